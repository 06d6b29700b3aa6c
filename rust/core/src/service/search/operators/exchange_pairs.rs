//! Forces a client to another terminal, or a pair on or off the metro, and lets other clients
//! respond: a short ejection chain (Glover 1996), which packs whole pairs into the capacities.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::Context;
use super::steps::near;
use crate::random::Random;
use crate::service::PairId;
use crate::service::search::state::{Delivery, State};
use crate::types::ClientId;

/// The most clients that respond.
const RESPONSES: usize = 2;
/// The share of moves that change the client's terminal.
const REASSIGNED: f64 = 0.25;

pub fn apply(state: &mut State, _: &Context, random: &mut Random) -> Option<()> {
    let problem = state.problem;
    let id = PairId::new(random.random_range(0..problem.data.pairs.len()));
    let pair = &problem.data.pairs[id];
    let delivery = match state.deliveries[pair.client] {
        Some(present) if random.random_bool(REASSIGNED) => {
            let other = other_delivery(state, pair.client, random)?;
            state.drop_client(pair.client);
            state.serve_what_pays(pair.client, &other);
            present
        }
        Some(present) if state.route_of[id].is_some() => {
            state.drop_pair(id);
            present
        }
        present => {
            let delivery = present.or_else(|| other_delivery(state, pair.client, random))?;
            let route = state.least_bad_route(pair, &delivery)?;
            state.serve(id, &delivery, route);
            delivery
        }
    };
    for _ in 0..random.random_range(0..=RESPONSES) {
        let client = match random.random() {
            true => near(&problem.clients_of[delivery.site], random)?.client,
            false => ClientId::new(random.random_range(0..problem.data.clients)),
        };
        if client != pair.client {
            state.reassign(client);
        }
    }
    Some(())
}

fn other_delivery(state: &State, client: ClientId, random: &mut Random) -> Option<Delivery> {
    let present_site = state.deliveries[client].map(|delivery| delivery.site);
    let deliveries = state
        .problem
        .last_miles(client)
        .iter()
        .filter_map(|way| state.delivery(way));
    deliveries
        .filter(|delivery| Some(delivery.site) != present_site)
        .choose(random)
}
