//! The Lagrangian relaxation of the optimal service.
//!
//! A client may split among stations and sites in shares, and each of its pairs may ride up to
//! those shares. A terminal may have several stations. With the constraints of `Multipliers`
//! priced, what is left falls apart: each station takes the clients that save more than their
//! multipliers, the best sites get the terminals, and each hub and depot stands alone.

use super::bids::{Bid, Bidding};
use super::candidates::Candidates;
use super::multipliers::Multipliers;
use super::node::{Openings, Statuses};
use crate::Status;
use crate::routing::ShortestPaths;
use crate::service::limits::{LimitId, Limits};
use crate::service::{Capital, PairId, ServiceProblem};
use crate::types::{Cost, Load, Price, SiteId, Work};

/// Evaluates the relaxation, in buffers that are reused.
pub struct Relaxation<'a> {
    problem: &'a ServiceProblem<'a>,
    layout: &'a Multipliers,
    candidates: &'a Candidates,
    /// The candidates that were near to paying at the last full evaluation.
    shortlist: Candidates,
    /// By depot.
    paths: Vec<ShortestPaths>,
    /// By station, then depot: a parcel's price up to the street, and the parcels sent.
    fares: Vec<Price>,
    parcels: Vec<Load>,
    /// By pair: what a parcel is worth off the road.
    worth: Vec<Price>,
    bids: Vec<Bid>,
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
            shortlist: vec![Vec::new(); problem.data.clients],
            paths: network.depots().map(|_| ShortestPaths::default()).collect(),
            fares: vec![0.0; commodities],
            parcels: vec![0.0; commodities],
            worth: vec![0.0; problem.data.pairs.len()],
            bids: Vec::new(),
            openings: Openings::none(problem),
            subgradient: vec![0.0; layout.scale.len()],
            work: 0,
        }
    }

    /// The relaxation's value. It is a bound only if the evaluation `is_full`; otherwise it looks
    /// at the shortlist alone, and may be too high.
    pub fn evaluate(&mut self, multipliers: &[f64], statuses: &Statuses, is_full: bool) -> Cost {
        self.set_fares(multipliers, statuses);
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

    fn set_fares(&mut self, multipliers: &[f64], statuses: &Statuses) {
        let ServiceProblem {
            network, limits, ..
        } = self.problem;
        let hubs: Vec<_> = statuses
            .hubs
            .iter()
            .map(|&status| status != Status::Closed)
            .collect();
        let mut tolls = multipliers[..network.resource_count()].to_vec();
        for (depot, paths) in network.depots().zip(&mut self.paths) {
            for hub in network.hubs() {
                let resource = network.hub_resource(hub);
                let passage = multipliers[self.layout.passage(hub, depot)];
                tolls[resource] = multipliers[resource] + passage;
            }
            paths.grow(network, depot, &hubs, &tolls);
            self.work += std::mem::take(&mut paths.work) + 5 * network.station_count() as Work;
            for station in network.stations() {
                let is_closed = statuses.depots[depot] == Status::Closed
                    || statuses.stations[station] == Status::Closed;
                let at_ends =
                    multipliers[limits.intake(depot)] + multipliers[limits.station(station)];
                self.fares[network.commodity_index(station, depot)] = match is_closed {
                    true => Price::INFINITY,
                    false => paths.price(network, station) + at_ends,
                };
            }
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
            fares: &self.fares,
            worth: &self.worth,
        };
        if is_full {
            self.work += bidding.shortlist(self.candidates, &mut self.shortlist);
        }
        let (bids, work) = bidding.bids(&self.shortlist);
        self.bids = bids;
        self.work += work;
        let mut gains = vec![0.0; self.problem.network.station_count()];
        for bid in &self.bids {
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
        let mut cost = 0.0;
        for station in network.stations() {
            let fixed_cost = data.stations.fixed_cost[station];
            let earned = savings[station] + self.rent(limits.station(station), multipliers)
                - self.capital_charge(multipliers, |capital| capital.stations[station]);
            let as_station = gain(statuses.stations[station], earned - fixed_cost);
            let mut as_hub = 0.0;
            if let Some(hub) = self.problem.hub_at[station] {
                let passage = |d| multipliers[self.layout.passage(hub, d)] * limits.supply[d];
                let earned = self.rent(Limits::resource(network.hub_resource(hub)), multipliers)
                    + network.depots().map(passage).sum::<Cost>()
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
        let problem = self.problem;
        let ServiceProblem {
            network,
            limits,
            data,
            ..
        } = problem;
        let used = &mut self.subgradient;
        used.fill(0.0);
        self.parcels.fill(0.0);
        let mut cost = 0.0;
        for bid in self
            .bids
            .iter()
            .filter(|bid| self.openings.stations[bid.station] > 0.0)
        {
            let way = &data.last_miles[bid.last_mile];
            let leg = problem.feeders(way.site)[bid.station].then(way.leg);
            used[self.layout.client(bid.client)] += 1.0;
            used[self.layout.last_mile(bid.last_mile)] += 1.0;
            for id in problem.pair_ids(bid.client) {
                let pair = &data.pairs[id];
                let commodity = network.commodity_index(bid.station, pair.depot);
                if self.worth[id] - self.fares[commodity] > bid.price {
                    cost += pair.parcels * (leg.price - pair.road_price);
                    self.parcels[commodity] += pair.parcels;
                    used[limits.site(way.site)] += pair.parcels;
                    used[limits.relief] += pair.parcels * (leg.km - pair.road_km);
                    if self.layout.prices_pairs {
                        used[self.layout.pair(id)] += 1.0;
                    }
                }
            }
        }
        for (depot, paths) in network.depots().zip(&self.paths) {
            for station in network.stations() {
                let parcels = self.parcels[network.commodity_index(station, depot)];
                if parcels == 0.0 {
                    continue;
                }
                used[limits.intake(depot)] += parcels;
                used[limits.station(station)] += parcels;
                cost += parcels * paths.price(network, station);
                paths.visit_resources(network, station, |resource| {
                    used[resource] += parcels;
                    cost -= parcels * multipliers[resource];
                    if let Some(hub) = network.resource_hub(resource) {
                        let passage = self.layout.passage(hub, depot);
                        used[passage] += parcels;
                        cost -= parcels * multipliers[passage];
                    }
                });
            }
        }
        cost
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
            for depot in network.depots() {
                used[layout.passage(hub, depot)] -= openings.hubs[hub] * limits.supply[depot];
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
