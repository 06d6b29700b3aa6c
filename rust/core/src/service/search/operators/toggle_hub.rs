//! Opens a hub, closes one, or does both, as in local search for hub location (Klincewicz 1991).

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::steps::{evacuate, favoured, settle};
use super::{Context, close_station, fit_budget, open_station, refeed_terminal, swap_station};
use crate::random::Random;
use crate::service::search::state::State;
use crate::types::HubId;

/// A move here is as much work as hundreds of a terminal's.
const WEIGHT: f64 = 0.3;
/// Other hubs call for other stations, so each of these is then tried so many times.
const FOLLOW_UPS: usize = 2;

pub fn weight(context: &Context) -> f64 {
    if context.free_hubs.is_empty() {
        0.0
    } else {
        WEIGHT
    }
}

pub fn apply(state: &mut State, context: &Context, random: &mut Random) -> Option<()> {
    let problem = state.problem;
    let network = problem.network;
    let may_open = |&hub: &HubId| {
        !state.hubs[hub]
            && !problem.data.stations.status[network.layout.hub_station[hub]].must_open()
    };
    let closed: Vec<_> = context.free_hubs.iter().copied().filter(may_open).collect();
    let to_open = favoured(&closed, |hub| context.guide.openings.hubs[hub], random);
    let to_close = context
        .free_hubs
        .iter()
        .copied()
        .filter(|&hub| state.hubs[hub])
        .choose(random);
    let (to_open, to_close) = match random.random_range(0..3) {
        0 => (to_open, None),
        1 => (None, to_close),
        _ => (to_open, to_close),
    };
    to_open.or(to_close)?;

    let mut changed = vec![false; network.station_count()];
    if let Some(hub) = to_close {
        close(state, hub, &mut changed);
    }
    if let Some(hub) = to_open {
        state.set_hub(hub, true);
    }
    state.generate_routes(&mut changed);
    let displaced = match to_open {
        Some(hub) => evacuate(state, context, network.layout.hub_station[hub]),
        None => Vec::new(),
    };
    reassign_changed(state, &changed);
    settle(state, context, &displaced, random);
    fit_budget::after_opening(state, context, random);
    if let Some(hub) = to_close
        && state.may_open(network.layout.hub_station[hub])
    {
        let station = network.layout.hub_station[hub];
        state.try_change(|state| open_station::open(state, context, station, random));
    }
    follow_up(state, context, random);
    Some(())
}

/// Flags the stations that lose a route.
pub fn close(state: &mut State, hub: HubId, changed: &mut [bool]) {
    state.set_hub(hub, false);
    state.routes.withdraw(hub, changed);
    drop_pairs_through(state, hub, changed);
}

/// Reassigns the clients within reach of a station whose routes have changed.
pub fn reassign_changed(state: &mut State, changed: &[bool]) {
    let problem = state.problem;
    for client in problem.clients() {
        let mut stations = problem
            .last_miles(client)
            .iter()
            .filter_map(|way| state.feeds[way.site]);
        if stations.any(|station| changed[station]) {
            state.reassign(client);
        }
    }
}

/// A pair may ride a route that is no longer on offer, so each is looked at.
fn drop_pairs_through(state: &mut State, hub: HubId, changed: &mut [bool]) {
    let problem = state.problem;
    for client in problem.clients() {
        let Some(delivery) = state.deliveries[client] else {
            continue;
        };
        for pair in problem.pair_ids(client) {
            let passes_hub = |route| state.routes.hubs(route).any(|used| used == hub);
            if state.route_of[pair].is_some_and(passes_hub) {
                state.drop_pair(pair);
                changed[delivery.station] = true;
            }
        }
    }
}

pub fn follow_up(state: &mut State, context: &Context, random: &mut Random) {
    let moves = [
        open_station::apply,
        refeed_terminal::apply,
        swap_station::apply,
        close_station::apply,
    ];
    for _ in 0..FOLLOW_UPS {
        for apply in moves {
            state.try_change(|state| _ = apply(state, context, random));
        }
    }
}
