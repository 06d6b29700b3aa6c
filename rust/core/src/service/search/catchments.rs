//! Which station should feed a site: an estimate from the demand within its reach.

use super::state::State;
use crate::numbers::{greatest_by, positive};
use crate::service::ServiceProblem;
use crate::service::limits::Limits;
use crate::types::{Cost, Load, Price, SiteId, StationId, Work};

/// The parcels by which a cheaper way wins where the savings are equal.
const TIE_BREAK: f64 = 1e-9;
/// So many of a site's nearest stations are considered even if they are closed.
const CLOSED_CANDIDATES: usize = 3;

/// One depot's parcels within reach of a site.
#[derive(Clone, Copy, Default)]
struct Demand {
    parcels: Load,
    /// Means for a parcel: its price by road less its last mile, and the same in km.
    road_price: Price,
    road_km: f64,
}

/// By site, then depot; scaled down to what a terminal can hold.
pub struct Catchments(Vec<Demand>);

impl Catchments {
    pub fn new(problem: &ServiceProblem) -> Self {
        let depots = problem.network.depot_count();
        let largest_station = problem
            .data
            .station_capacity
            .iter()
            .copied()
            .fold(0.0, Load::max);
        let capacity = problem.data.terminal_capacity.min(largest_station);
        let mut demands = vec![Demand::default(); problem.data.sites * depots];
        for (clients, by_depot) in problem.clients_of.iter().zip(demands.chunks_mut(depots)) {
            for last_mile in clients {
                for pair in problem.pairs(last_mile.client) {
                    let demand = &mut by_depot[pair.depot];
                    demand.parcels += pair.parcels;
                    demand.road_price += pair.parcels * (pair.road_price - last_mile.leg.price);
                    demand.road_km += pair.parcels * (pair.road_km - last_mile.leg.km);
                }
            }
            let parcels: Load = by_depot.iter().map(|demand| demand.parcels).sum();
            let share_held = (capacity / parcels).min(1.0);
            for demand in by_depot.iter_mut().filter(|demand| demand.parcels > 0.0) {
                demand.road_price /= demand.parcels;
                demand.road_km /= demand.parcels;
                demand.parcels *= share_held;
            }
        }
        Self(demands)
    }

    /// The mean of the parcels that a terminal could have.
    pub fn mean_parcels(&self, problem: &ServiceProblem) -> Load {
        let sites = problem
            .clients_of
            .iter()
            .filter(|clients| !clients.is_empty())
            .count();
        self.0.iter().map(|demand| demand.parcels).sum::<Load>() / sites.max(1) as f64
    }

    /// What a terminal at `site` would save, if it had all clients within its reach.
    /// Minus infinity if the station may not feed it.
    pub fn saving(&self, state: &State, site: SiteId, station: StationId) -> Cost {
        let problem = state.problem;
        let feeder = problem.feeders(site)[station];
        if feeder.price.is_infinite() {
            return Cost::NEG_INFINITY;
        }
        let relief_price = state.penalty(problem.limits.relief).multiplier();
        let at_station = state.penalty(problem.limits.station(station)).price();
        let price = feeder.priced(relief_price) + at_station;

        let depots = problem.network.depot_count();
        let demands = &self.0[site.index() * depots..][..depots];
        let toll = |used| state.penalty(Limits::resource(used)).multiplier();
        let mut saving = 0.0;
        for (depot, demand) in problem.network.depots().zip(demands) {
            let commodity = problem.network.commodity_index(station, depot);
            let intake = state.penalty(problem.limits.intake(depot)).multiplier();
            let margin = demand.road_price + relief_price * demand.road_km - price - intake;
            if state.depots[depot] && margin > state.routes.least_cost(commodity) {
                let routes = state.routes.routes_of(commodity).iter();
                let fares = routes.map(|&route| state.routes.price(route, toll));
                saving +=
                    demand.parcels * positive(margin - fares.fold(Price::INFINITY, Price::min));
            }
        }
        // Where nothing pays, the nearest station is still the best.
        saving - TIE_BREAK * price
    }

    /// The best station for a site but `shunned`. A closed one has to earn its fixed cost.
    pub fn best_station(
        &self,
        state: &mut State,
        site: SiteId,
        shunned: Option<StationId>,
    ) -> Option<StationId> {
        let problem = state.problem;
        let nearest = &problem.stations_near[site];
        let is_candidate = |&(rank, &station): &(usize, &StationId)| {
            let is_near =
                rank < CLOSED_CANDIDATES && state.may_open(station) && state.can_afford(station);
            (state.is_open(station) || is_near) && Some(station) != shunned
        };
        let mut tried = 0;
        let net_saving = |(_, &station): (usize, &StationId)| {
            let fixed_cost = problem.data.stations.fixed_cost[station];
            let to_earn = if state.is_open(station) {
                0.0
            } else {
                fixed_cost
            };
            tried += 1;
            (self.saving(state, site, station) - to_earn, station)
        };
        let savings = nearest
            .iter()
            .enumerate()
            .filter(is_candidate)
            .map(net_saving);
        let best = greatest_by(savings, |&(saving, _)| saving);
        state.work += (nearest.len() + tried * (10 + 4 * problem.network.depot_count())) as Work;
        best.map(|(_, station)| station)
    }
}
