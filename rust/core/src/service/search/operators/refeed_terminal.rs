//! Gives a terminal the best other station: the shift of assignment problems (Osman 1995).

use super::Context;
use super::steps::{any_terminal, feed};
use crate::random::Random;
use crate::service::search::state::State;

pub fn apply(state: &mut State, context: &Context, random: &mut Random) -> Option<()> {
    let site = any_terminal(state, random)?;
    let station = context
        .catchments
        .best_station(state, site, state.feeds[site])?;
    feed(state, site, station, random);
    Some(())
}
