//! Closes a station, whose terminals go to others: the drop of Feldman, Lehrer and Ray (1966).

use super::steps::{evacuate, settle, weak_terminal};
use super::{Context, open_terminal};
use crate::random::Random;
use crate::service::search::state::State;

/// So many terminals are then tried elsewhere, as those that lost their station may be weak.
const NEW_TERMINALS: usize = 2;

pub fn apply(state: &mut State, context: &Context, random: &mut Random) -> Option<()> {
    let station = state.feeds[weak_terminal(state, random)?]?;
    if state.problem.data.stations.status[station].must_open() {
        return None;
    }
    let sites = evacuate(state, context, station);
    settle(state, context, &sites, random);
    for _ in 0..NEW_TERMINALS {
        state.try_change(|state| _ = open_terminal::apply(state, context, random));
    }
    Some(())
}
