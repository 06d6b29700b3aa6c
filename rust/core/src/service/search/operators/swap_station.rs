//! Opens a station in place of one near by: the interchange of Teitz and Bart (1968).

use super::Context;
use super::steps::{among_nearest, any_terminal, evacuate, settle};
use crate::random::Random;
use crate::service::search::state::State;

/// The new station is one of so many nearest to a terminal of the old one.
const CANDIDATES: usize = 10;

pub fn apply(state: &mut State, context: &Context, random: &mut Random) -> Option<()> {
    let problem = state.problem;
    let site = any_terminal(state, random)?;
    let old_station = state.feeds[site]?;
    let station = among_nearest(&problem.stations_near[site], CANDIDATES, random)?;
    if state.is_open(station) || !state.may_open(station) {
        return None;
    }
    state.claim(station);
    let sites = evacuate(state, context, old_station);
    settle(state, context, &sites, random);
    state.release(station);
    Some(())
}
