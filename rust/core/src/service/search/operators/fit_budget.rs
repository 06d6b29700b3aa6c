//! Brings a plan within its budget, by closing what earns least for its capital.

use rand::seq::IndexedRandom;

use super::steps::evacuate;
use super::{Context, toggle_hub};
use crate::numbers::least_by;
use crate::random::Random;
use crate::service::Capital;
use crate::service::search::state::State;
use crate::types::{DepotId, HubId, StationId};

/// What closes is the weakest of so many drawn at random: in a move, and in a chain's first plan.
const DRAWN_IN_A_MOVE: usize = 3;
const DRAWN_AT_FIRST: usize = 32;

#[derive(Clone, Copy)]
enum Built {
    Depot(DepotId),
    Station(StationId),
    Hub(HubId),
}

pub fn fit_first_plan(state: &mut State, context: &Context, random: &mut Random) {
    fit(state, context, DRAWN_AT_FIRST, random);
    state.commit();
}

/// This makes a move that opens something into an exchange.
pub(super) fn after_opening(state: &mut State, context: &Context, random: &mut Random) {
    fit(state, context, DRAWN_IN_A_MOVE, random);
}

fn fit(state: &mut State, context: &Context, drawn: usize, random: &mut Random) {
    let Some(capital) = &state.problem.data.capital else {
        return;
    };
    while !state.spending.has_room_for(0.0) {
        let built = built_with_capital(state, capital);
        let loss_for_capital = |&(built, share): &(Built, f64)| {
            let mark = state.mark();
            let before = state.cost + state.penalties.total;
            close(state, context, built);
            let loss = state.cost + state.penalties.total - before;
            state.undo_to(&mark);
            (loss / share, built)
        };
        let losses = built.sample(random, drawn).map(loss_for_capital);
        let Some((_, weakest)) = least_by(losses, |&(loss, _)| loss) else {
            return;
        };
        close(state, context, weakest);
    }
}

/// Each with its share of the budget.
fn built_with_capital(state: &State, capital: &Capital) -> Vec<(Built, f64)> {
    let network = state.problem.network;
    let depots = network.depots().filter(|&depot| state.depots[depot]);
    let stations = network.stations().filter(|&station| state.is_open(station));
    let hubs = network.hubs().filter(|&hub| state.hubs[hub]);
    depots
        .map(|depot| (Built::Depot(depot), capital.depots[depot]))
        .chain(stations.map(|station| (Built::Station(station), capital.stations[station])))
        .chain(hubs.map(|hub| (Built::Hub(hub), capital.hubs[hub])))
        .filter(|&(_, share)| share > 0.0)
        .collect()
}

fn close(state: &mut State, context: &Context, built: Built) {
    match built {
        Built::Depot(depot) => {
            state.set_depot(depot, false);
            state.reassign_all();
        }
        Built::Station(station) => _ = evacuate(state, context, station),
        Built::Hub(hub) => {
            let mut changed = vec![false; state.problem.network.station_count()];
            toggle_hub::close(state, hub, &mut changed);
            state.generate_routes(&mut changed);
            toggle_hub::reassign_changed(state, &changed);
        }
    }
}
