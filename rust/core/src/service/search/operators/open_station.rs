//! Opens a station, and gives it the terminals that gain by it and some new ones: the add of
//! Kuehn and Hamburger (1963).

use super::steps::{among_nearest, favoured, feed, settle, terminals_of};
use super::{Context, fit_budget};
use crate::random::Random;
use crate::service::search::state::State;
use crate::types::StationId;

/// So many new terminals are tried, each among so many sites nearest to the station.
const NEW_TERMINALS: usize = 4;
const CANDIDATES: usize = 16;

pub fn apply_within_budget(
    state: &mut State,
    context: &Context,
    random: &mut Random,
) -> Option<()> {
    apply(state, context, random)?;
    fit_budget::after_opening(state, context, random);
    Some(())
}

pub fn apply(state: &mut State, context: &Context, random: &mut Random) -> Option<()> {
    let network = state.problem.network;
    let is_vacant = |&station: &StationId| !state.is_open(station) && state.may_open(station);
    let vacant: Vec<_> = network.stations().filter(is_vacant).collect();
    let station = favoured(
        &vacant,
        |station| context.guide.openings.stations[station],
        random,
    )?;
    open(state, context, station, random);
    state.is_open(station).then_some(())
}

pub fn open(state: &mut State, context: &Context, station: StationId, random: &mut Random) {
    let problem = state.problem;
    state.claim(station);
    for site in state.terminals().to_vec() {
        let saving = |station| context.catchments.saving(state, site, station);
        if state.feeds[site].is_some_and(|present| saving(station) > saving(present)) {
            state.try_change(|state| feed(state, site, station, random));
        }
    }
    for _ in 0..NEW_TERMINALS {
        if let Some(site) = among_nearest(&problem.sites_near[station], CANDIDATES, random)
            && state.feeds[site] != Some(station)
        {
            state.try_change(|state| feed(state, site, station, random));
        }
    }
    settle(state, context, &terminals_of(state, station), random);
    state.release(station);
}
