//! From a chain's plan, which may overload a limit a little, to a solution that does not.

use super::state::{Delivery, State};
use crate::excess;
use crate::routing::RouteId;
use crate::service::{Design, Pair, PairId, Service, Share};
use crate::types::{ClientId, Price};

/// Makes a plan fit every capacity.
pub fn repair(state: &mut State) {
    shed_overload(state);
    fill_room(state);
    close_idle_terminals(state);
}

/// The solution of a plan that fits. It pays only for the hubs and depots that it uses.
pub fn solution_of(state: &mut State) -> Service {
    let mark = state.mark();
    close_idle_hubs_and_depots(state);
    let whole_share = |client: ClientId| {
        state.deliveries[client].map(|delivery: Delivery| Share {
            client,
            site: delivery.site,
            amount: 1.0,
        })
    };
    let solution = Service {
        design: Design {
            hubs: state.hubs.to_vec(),
            feeds: state.feeds.to_vec(),
        },
        served: state.route_of.iter().map(Option::is_some).collect(),
        shares: state.problem.clients().filter_map(whole_share).collect(),
        cost: state.cost,
        missing_relief: missing_relief(state),
    };
    state.undo_to(&mark);
    solution
}

/// A pair on a route, with what a parcel of it saves.
struct PairRide {
    pair: PairId,
    delivery: Delivery,
    route: RouteId,
    saving: Price,
    /// The saving with its relief at the relief's price.
    merit: Price,
}

impl PairRide {
    fn new(state: &State, id: PairId, delivery: Delivery, route: RouteId) -> Self {
        let pair = &state.problem.data.pairs[id];
        let saving = pair.road_price - delivery.leg.price - state.routes.cost(route);
        let relief_price = state.penalty(state.problem.limits.relief).multiplier();
        let merit = saving + relief_price * (pair.road_km - delivery.leg.km);
        Self {
            pair: id,
            delivery,
            route,
            saving,
            merit,
        }
    }

    /// Whether any of its limits is overloaded with `copies` more of it.
    fn overloads(&self, state: &State, copies: f64) -> bool {
        let pair = &state.problem.data.pairs[self.pair];
        let limits = state.limits_on(pair.depot, &self.delivery, self.route);
        limits.clone().any(|limit| {
            let uses = limits.clone().filter(|&used| used == limit).count();
            let load = state.load(limit) + copies * pair.parcels * uses as f64;
            excess(load, state.capacity(limit)) > 0.0
        })
    }
}

fn missing_relief(state: &State) -> f64 {
    let relief = state.problem.limits.relief;
    (state.load(relief) - state.capacity(relief)).max(0.0)
}

/// Drops pairs from the limits that are overloaded, those that save least first.
fn shed_overload(state: &mut State) {
    let pairs = &state.problem.data.pairs;
    let ride_of = |pair: PairId| {
        let route = state.route_of[pair]?;
        Some(PairRide::new(
            state,
            pair,
            state.deliveries[pairs[pair].client]?,
            route,
        ))
    };
    let rides = PairId::all(pairs.len()).filter_map(ride_of);
    let mut rides: Vec<_> = rides.filter(|ride| ride.overloads(state, 0.0)).collect();
    rides.sort_by(|a, b| a.merit.total_cmp(&b.merit));
    for ride in rides {
        if ride.overloads(state, 0.0) {
            state.drop_pair(ride.pair);
        }
    }
}

/// Serves the pairs that fit, and that pay or bring relief that is missing, the best first.
fn fill_room(state: &mut State) {
    let problem = state.problem;
    let pairs = &problem.data.pairs;
    let relief_km = |ride: &PairRide| pairs[ride.pair].road_km - ride.delivery.leg.km;
    let is_wanted = |state: &State, ride: &PairRide| match problem.asks_for_relief() {
        true => relief_km(ride) > 0.0 && (ride.saving > 0.0 || missing_relief(state) > 0.0),
        false => ride.saving > 0.0,
    };
    let mut rides = Vec::new();
    for client in problem.clients() {
        for delivery in problem
            .last_miles(client)
            .iter()
            .filter_map(|way| state.delivery(way))
        {
            for id in problem
                .pair_ids(client)
                .filter(|&id| state.route_of[id].is_none())
            {
                let routes = routes_of(state, &pairs[id], &delivery).iter();
                let offered = routes.map(|&route| PairRide::new(state, id, delivery, route));
                rides.extend(offered.filter(|ride| is_wanted(state, ride)));
            }
        }
    }
    rides.sort_by(|a, b| b.merit.total_cmp(&a.merit));
    for ride in rides {
        let present_delivery = state.deliveries[pairs[ride.pair].client];
        let is_free = state.route_of[ride.pair].is_none()
            && present_delivery.is_none_or(|delivery| delivery.site == ride.delivery.site);
        if is_free && is_wanted(state, &ride) && !ride.overloads(state, 1.0) {
            state.serve(ride.pair, &ride.delivery, ride.route);
        }
    }
}

fn routes_of<'s>(state: &'s State, pair: &Pair, delivery: &Delivery) -> &'s [RouteId] {
    let commodity = state
        .problem
        .network
        .commodity_index(delivery.station, pair.depot);
    if state.depots[pair.depot] {
        state.routes.routes_of(commodity)
    } else {
        &[]
    }
}

pub fn close_idle_terminals(state: &mut State) {
    let mut is_used = vec![false; state.problem.data.sites];
    for delivery in state.deliveries.iter().flatten() {
        is_used[delivery.site] = true;
    }
    for site in state.problem.sites() {
        if !is_used[site] && state.feeds[site].is_some() {
            state.set_feed(site, None);
        }
    }
}

/// This leaves their routes on offer, so the state is good only for reading after it.
fn close_idle_hubs_and_depots(state: &mut State) {
    let problem = state.problem;
    let mut hub_is_needed = problem.data.hubs.must_open();
    let mut depot_is_needed = vec![false; problem.network.depot_count()];
    for (pair, route) in problem.data.pairs.iter().zip(state.route_of.iter()) {
        if let Some(route) = *route {
            depot_is_needed[pair.depot] = true;
            state
                .routes
                .hubs(route)
                .for_each(|hub| hub_is_needed[hub] = true);
        }
    }
    for hub in problem.network.hubs() {
        state.set_hub(hub, hub_is_needed[hub]);
    }
    for depot in problem.network.depots() {
        state.set_depot(depot, depot_is_needed[depot]);
    }
}
