//! Closes a weak terminal: the drop of Feldman, Lehrer and Ray (1966).

use super::Context;
use super::steps::{close, weak_terminal};
use crate::random::Random;
use crate::service::search::state::State;

pub fn apply(state: &mut State, _: &Context, random: &mut Random) -> Option<()> {
    close(state, weak_terminal(state, random)?);
    Some(())
}
