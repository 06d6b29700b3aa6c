//! The Lagrangian relaxation of the optimal service.
//!
//! A client may split among stations and sites in shares, and each of its pairs may ride up to
//! those shares. A terminal may have several stations. With the constraints of `Multipliers`
//! priced, what is left falls apart: each station takes the clients that save more than their
//! multipliers, the best sites get the terminals, and each hub and depot stands alone.

use rayon::prelude::*;

use super::bids::{Bidding, Market};
use super::candidates::Candidates;
use super::multipliers::Multipliers;
use super::node::{Openings, Statuses};
use crate::Status;
use crate::routing::Rides;
use crate::service::limits::{LimitId, Limits};
use crate::service::{Capital, PairId, ServiceProblem};
use crate::types::{Cost, Load, Price, SiteId, StationId, Work};

/// The fewest districts that are worth handing to a thread.
const DISTRICTS_AT_ONCE: usize = 12;

/// Evaluates the relaxation, in buffers that are reused.
pub struct Relaxation<'a> {
    problem: &'a ServiceProblem<'a>,
    layout: &'a Multipliers,
    candidates: &'a Candidates,
    rides: Rides,
    /// By district; and the fares of all of them, if they pay no fees.
    markets: Vec<Market>,
    shared: Market,
    /// By station, then depot: what those two add to a parcel's fare, and the parcels sent.
    at_ends: Vec<Price>,
    parcels: Vec<Load>,
    /// By pair: what a parcel is worth off the road.
    worth: Vec<Price>,
    /// The last evaluation's solution, and its violation of each priced constraint.
    pub openings: Openings,
    pub subgradient: Vec<f64>,
    pub work: Work,
}

impl<'a> Relaxation<'a> {
    pub fn new(
        problem: &'a ServiceProblem,
        layout: &'a Multipliers,
        candidates: &'a Candidates,
    ) -> Self {
        let network = problem.network;
        let commodities = network.station_count() * network.depot_count();
        Self {
            problem,
            layout,
            candidates,
            rides: Rides::default(),
            markets: layout.districts.iter().map(|_| Market::default()).collect(),
            shared: Market::default(),
            at_ends: vec![0.0; commodities],
            parcels: vec![0.0; commodities],
            worth: vec![0.0; problem.data.pairs.len()],
            openings: Openings::none(problem),
            subgradient: vec![0.0; layout.scale.len()],
            work: 0,
        }
    }

    /// The relaxation's value. It is a bound only if the evaluation `is_full`; otherwise it looks
    /// at the shortlist alone, and may be too high.
    pub fn evaluate(&mut self, multipliers: &[f64], statuses: &Statuses, is_full: bool) -> Cost {
        self.set_rides(multipliers, statuses);
        self.set_worth(multipliers);
        let savings = self.collect_bids(multipliers, is_full);
        let mut cost = self.open_stations_and_hubs(&savings, statuses, multipliers);
        cost += self.open_terminals(multipliers);
        cost += self.connect_depots(multipliers, statuses);
        cost += self.carry_bids(multipliers);
        self.subtract_allowances();
        self.count_capital();
        self.work += 8 * multipliers.len() as Work;
        let priced = multipliers
            .iter()
            .zip(&self.subgradient)
            .map(|(m, violation)| m * violation);
        cost + priced.sum::<Cost>()
    }

    fn set_rides(&mut self, multipliers: &[f64], statuses: &Statuses) {
        let ServiceProblem {
            network, limits, ..
        } = self.problem;
        let hubs: Vec<_> = statuses
            .hubs
            .iter()
            .map(|&status| status != Status::Closed)
            .collect();
        self.rides
            .update(network, &hubs, &multipliers[..network.resource_count()]);
        self.work += std::mem::take(&mut self.rides.work) + 3 * self.at_ends.len() as Work;
        for station in network.stations() {
            for depot in network.depots() {
                let is_closed = statuses.depots[depot] == Status::Closed
                    || statuses.stations[station] == Status::Closed;
                self.at_ends[network.commodity_index(station, depot)] = match is_closed {
                    true => Price::INFINITY,
                    false => {
                        multipliers[limits.intake(depot)] + multipliers[limits.station(station)]
                    }
                };
            }
        }
        if self.layout.fees_per_district == 0 {
            let no_fees = vec![0.0; network.hub_count() * network.depot_count()];
            self.work += self
                .shared
                .set_fares(network, &self.rides, &no_fees, &self.at_ends, true);
        }
    }

    fn set_worth(&mut self, multipliers: &[f64]) {
        let relief_price = multipliers[self.problem.limits.relief];
        for (id, pair) in PairId::all(self.worth.len()).zip(&self.problem.data.pairs) {
            self.worth[id] = pair.road_price + relief_price * pair.road_km;
            if self.layout.prices_pairs {
                self.worth[id] -= multipliers[self.layout.pair(id)] / pair.parcels;
            }
        }
    }

    /// Returns what each station would gain by its bids.
    fn collect_bids(&mut self, multipliers: &[f64], is_full: bool) -> Vec<Cost> {
        let bidding = Bidding {
            problem: self.problem,
            layout: self.layout,
            multipliers,
            fares: &self.shared.fares,
            worth: &self.worth,
        };
        let collect = |(number, market): (usize, &mut Market)| {
            let network = self.problem.network;
            let fees = &multipliers[self.layout.fees(number)];
            let mut work = 0;
            if !fees.is_empty() {
                work += market.set_fares(network, &self.rides, fees, &self.at_ends, is_full);
            }
            let candidates = is_full.then_some(self.candidates);
            work + market.collect_bids(&self.layout.districts[number], bidding, candidates)
        };
        let markets = self.markets.par_iter_mut().with_min_len(DISTRICTS_AT_ONCE);
        self.work += markets.enumerate().map(collect).sum::<Work>();
        let mut gains = vec![0.0; self.problem.network.station_count()];
        for bid in self.markets.iter().flat_map(|market| &market.bids) {
            gains[bid.station] += bid.gain;
        }
        gains
    }

    /// What a capacity earns at its price. An unlimited one has no price.
    fn rent(&self, limit: LimitId, multipliers: &[f64]) -> Cost {
        let price = multipliers[limit];
        if price > 0.0 {
            price * self.layout.capacity[limit]
        } else {
            0.0
        }
    }

    /// What something's share of the budget costs at its price.
    fn capital_charge(&self, multipliers: &[f64], share_of: impl Fn(&Capital) -> f64) -> Cost {
        let priced = self.problem.data.capital.as_ref().zip(self.layout.budget);
        priced.map_or(0.0, |(capital, budget)| {
            multipliers[budget] * share_of(capital)
        })
    }

    fn count_capital(&mut self) {
        let Some((capital, budget)) = self.problem.data.capital.as_ref().zip(self.layout.budget)
        else {
            return;
        };
        let taken = |shares: &[f64], openings: &[f64]| -> f64 {
            shares
                .iter()
                .zip(openings)
                .map(|(share, open)| share * open)
                .sum()
        };
        self.subgradient[budget] = taken(&capital.depots, &self.openings.depots)
            + taken(&capital.stations, &self.openings.stations)
            + taken(&capital.hubs, &self.openings.hubs)
            - 1.0;
    }

    /// By hub: what it earns from the fees if it is open.
    fn fees_earned(&self, multipliers: &[f64]) -> Vec<Cost> {
        let network = self.problem.network;
        let mut earned = vec![0.0; network.hub_count()];
        for (number, district) in self.layout.districts.iter().enumerate() {
            let by_hub = multipliers[self.layout.fees(number)].chunks(network.depot_count());
            for (earned, fees) in earned.iter_mut().zip(by_hub) {
                let paid = fees
                    .iter()
                    .zip(&district.supply)
                    .map(|(fee, supply)| fee * supply);
                *earned += paid.sum::<Cost>();
            }
        }
        earned
    }

    /// Returns their fixed costs. A station is not both a hub and open for freight.
    fn open_stations_and_hubs(
        &mut self,
        savings: &[Cost],
        statuses: &Statuses,
        multipliers: &[f64],
    ) -> Cost {
        let ServiceProblem {
            network,
            limits,
            data,
            ..
        } = self.problem;
        let fees_earned = self.fees_earned(multipliers);
        let mut cost = 0.0;
        for station in network.stations() {
            let fixed_cost = data.stations.fixed_cost[station];
            let earned = savings[station] + self.rent(limits.station(station), multipliers)
                - self.capital_charge(multipliers, |capital| capital.stations[station]);
            let as_station = gain(statuses.stations[station], earned - fixed_cost);
            let mut as_hub = 0.0;
            if let Some(hub) = self.problem.hub_at[station] {
                let earned = self.rent(Limits::resource(network.hub_resource(hub)), multipliers)
                    + fees_earned[hub]
                    - self.capital_charge(multipliers, |capital| capital.hubs[hub]);
                as_hub = gain(statuses.hubs[hub], earned - data.hubs.fixed_cost[hub]);
                self.openings.hubs[hub] = one_if(as_hub > 0.0 && as_hub >= as_station);
                cost += self.openings.hubs[hub] * data.hubs.fixed_cost[hub];
            }
            self.openings.stations[station] = one_if(as_station > 0.0 && as_station > as_hub);
            cost += self.openings.stations[station] * fixed_cost;
        }
        cost
    }

    /// Returns their fixed costs.
    fn open_terminals(&mut self, multipliers: &[f64]) -> Cost {
        let ServiceProblem { limits, data, .. } = self.problem;
        let net_rent = |site| self.rent(limits.site(site), multipliers) - data.terminal_cost;
        let mut gains: Vec<(Cost, SiteId)> = self
            .problem
            .sites()
            .map(|site| (net_rent(site), site))
            .collect();
        for (way, due) in data
            .last_miles
            .iter()
            .zip(&multipliers[self.layout.last_mile(0)..])
        {
            gains[way.site].0 += due;
        }
        gains.retain(|&(gain, _)| gain >= 0.0);
        if gains.len() > data.max_terminals {
            let order = |a: &(Cost, SiteId), b: &(Cost, SiteId)| b.0.total_cmp(&a.0);
            gains.select_nth_unstable_by(data.max_terminals, order);
            gains.truncate(data.max_terminals);
        }
        self.openings.sites.fill(0.0);
        for &(_, site) in &gains {
            self.openings.sites[site] = 1.0;
        }
        data.terminal_cost * gains.len() as f64
    }

    /// Returns their fixed costs.
    fn connect_depots(&mut self, multipliers: &[f64], statuses: &Statuses) -> Cost {
        let ServiceProblem { network, data, .. } = self.problem;
        let mut earned = vec![0.0; network.depot_count()];
        if self.layout.prices_pairs {
            for (id, pair) in PairId::all(data.pairs.len()).zip(&data.pairs) {
                earned[pair.depot] += multipliers[self.layout.pair(id)];
            }
        }
        let mut cost = 0.0;
        for depot in network.depots() {
            let charge = self.capital_charge(multipliers, |capital| capital.depots[depot]);
            let gain = gain(
                statuses.depots[depot],
                earned[depot] - charge - data.depot_cost[depot],
            );
            self.openings.depots[depot] = one_if(gain > 0.0);
            cost += self.openings.depots[depot] * data.depot_cost[depot];
        }
        cost
    }

    /// Sets the subgradient to what the open stations' bids use, and returns their true cost.
    fn carry_bids(&mut self, multipliers: &[f64]) -> Cost {
        self.subgradient.fill(0.0);
        let mut cost = 0.0;
        for district in 0..self.markets.len() {
            cost += self.deliver(district) + self.send_by_rail(district, multipliers);
        }
        cost
    }

    /// The market that has a district's fares and routes.
    fn priced<'m>(own: &'m Market, shared: &'m Market) -> &'m Market {
        if own.fares.is_empty() { shared } else { own }
    }

    /// The part from the stations on. It leaves the `parcels` for the railway.
    fn deliver(&mut self, district: usize) -> Cost {
        let problem = self.problem;
        let (limits, data) = (&problem.limits, &problem.data);
        let market = &self.markets[district];
        let fares = &Self::priced(market, &self.shared).fares;
        let used = &mut self.subgradient;
        let mut cost = 0.0;
        for bid in &market.bids {
            if self.openings.stations[bid.station] == 0.0 {
                continue;
            }
            let way = &data.last_miles[bid.last_mile];
            let leg = problem.feeders(way.site)[bid.station].then(way.leg);
            used[self.layout.client(bid.client)] += 1.0;
            used[self.layout.last_mile(bid.last_mile)] += 1.0;
            for id in problem.pair_ids(bid.client) {
                let pair = &data.pairs[id];
                let commodity = problem.network.commodity_index(bid.station, pair.depot);
                if self.worth[id] - fares[commodity] > bid.price {
                    let fare = fares[commodity] - self.at_ends[commodity];
                    cost += pair.parcels * (fare + leg.price - pair.road_price);
                    self.parcels[commodity] += pair.parcels;
                    used[limits.site(way.site)] += pair.parcels;
                    used[limits.relief] += pair.parcels * (leg.km - pair.road_km);
                    if self.layout.prices_pairs {
                        used[self.layout.pair(id)] += 1.0;
                    }
                }
            }
        }
        cost
    }

    /// Uses up the `parcels`, and returns minus the tolls and fees in their fares.
    fn send_by_rail(&mut self, district: usize, multipliers: &[f64]) -> Cost {
        let (network, limits) = (self.problem.network, &self.problem.limits);
        let market = &self.markets[district];
        let transfers = &Self::priced(market, &self.shared).transfers;
        let fees = self.layout.fees(district);
        let used = &mut self.subgradient;
        let mut paid = 0.0;
        let is_open = |&&station: &&StationId| self.openings.stations[station] > 0.0;
        for &station in market.stations.iter().filter(is_open) {
            for depot in network.depots() {
                let parcels =
                    std::mem::take(&mut self.parcels[network.commodity_index(station, depot)]);
                if parcels == 0.0 {
                    continue;
                }
                used[limits.intake(depot)] += parcels;
                used[limits.station(station)] += parcels;
                let mut pass = |at: usize| {
                    used[at] += parcels;
                    paid += parcels * multipliers[at];
                };
                transfers.visit_resources(network, &self.rides, depot, station, |resource| {
                    pass(resource.index());
                    if let Some(hub) = network.resource_hub(resource).filter(|_| !fees.is_empty()) {
                        pass(fees.start + hub.index() * network.depot_count() + depot.index());
                    }
                });
                self.work += 80;
            }
        }
        -paid
    }

    /// Takes what each constraint allows off what is used of it.
    fn subtract_allowances(&mut self) {
        let problem = self.problem;
        let ServiceProblem {
            network,
            limits,
            data,
            ..
        } = problem;
        let Self {
            layout,
            openings,
            subgradient: used,
            ..
        } = self;
        let mut is_open = vec![1.0; layout.capacity.len()];
        for hub in network.hubs() {
            is_open[network.hub_resource(hub)] = openings.hubs[hub];
        }
        for (number, district) in layout.districts.iter().enumerate() {
            let by_hub = used[layout.fees(number)].chunks_mut(network.depot_count());
            for (used, _) in by_hub.zip(&openings.hubs).filter(|&(_, &open)| open > 0.0) {
                used.iter_mut()
                    .zip(&district.supply)
                    .for_each(|(used, supply)| *used -= supply);
            }
        }
        for station in network.stations() {
            is_open[limits.station(station)] = openings.stations[station];
        }
        for site in problem.sites() {
            is_open[limits.site(site)] = openings.sites[site];
        }
        for limit in limits
            .all()
            .filter(|&limit| layout.capacity[limit].is_finite())
        {
            used[limit] -= is_open[limit] * layout.capacity[limit];
        }
        for client in problem.clients() {
            used[layout.client(client)] -= 1.0;
        }
        for (position, way) in data.last_miles.iter().enumerate() {
            used[layout.last_mile(position)] -= openings.sites[way.site];
        }
        if layout.prices_pairs {
            for (id, pair) in PairId::all(data.pairs.len()).zip(&data.pairs) {
                used[layout.pair(id)] -= openings.depots[pair.depot];
            }
        }
    }
}

/// What opening gains, as far as the choice goes: it is taken if that is above 0.
fn gain(status: Status, if_candidate: Cost) -> Cost {
    match status {
        Status::Candidate => if_candidate,
        Status::Open => Cost::INFINITY,
        Status::Closed => Cost::NEG_INFINITY,
    }
}

fn one_if(condition: bool) -> f64 {
    f64::from(u8::from(condition))
}
