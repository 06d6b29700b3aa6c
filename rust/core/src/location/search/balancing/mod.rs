//! Simulated annealing of the assignment and the routes together, where much of the railway is
//! full.
//!
//! A few cuts cannot describe dozens of full hubs. So here each client's parcels from each depot
//! hold one route, and capacities are soft: tolls rise where the load stays above them, and fall
//! where it stays below. The last stages are routed exactly, which may split those parcels.

use rand::RngExt;

use super::walk::Walk;
use crate::Error;
use crate::algorithms::penalty::Penalty;
use crate::control::Control;
use crate::location::bound::Duals;
use crate::location::{Metro, Problem, Solution};
use crate::numbers::least_by;
use crate::random::{Random, exponential};
use crate::routing::{RouteId, RoutePool, Router};
use crate::types::{ArcId, ClientId, Cost, DepotId, Load, Price, ResourceId, Work};

/// The stages of cooling. Each starts with new routes, and the last few end with a routing.
const STAGES: Work = 30;
const ROUTED_STAGES: Work = 5;
/// The last temperature, as a share of the first.
const COOLING: f64 = 0.1;
/// How many of its best sites a client may take.
const SITES_PER_CLIENT: usize = 16;
const ROUTES_PER_COMMODITY: usize = 5;
/// A load of twice its capacity raises a resource's price by a parcel's mean cost at first, and by
/// so many times that at the end.
const STIFFENING: f64 = 4.0;
/// After each sweep over the clients, the tolls move this share of the way to those prices.
const TOLL_STEP: f64 = 0.015;
/// A move is not tried on the routes if the tolls alone put it so many temperatures too high.
const SCREENING_MARGIN: f64 = 3.0;
/// A sweep reroutes one in so many clients where it is.
const CLIENTS_PER_REROUTING: usize = 16;

/// A client's parcels from one depot.
#[derive(Clone, Copy)]
struct DepotFlow {
    depot: DepotId,
    parcels: Load,
    /// None where the station is out of reach.
    route: Option<RouteId>,
}

pub struct Balancing<'a> {
    problem: &'a Problem,
    metro: &'a Metro,
    start: &'a Solution,
    duals: &'a Duals,
    walk: Walk<'a>,
    pool: RoutePool<'a, ROUTES_PER_COMMODITY>,
    /// By resource.
    penalties: Vec<Penalty>,
    limited: Vec<ResourceId>,
    /// By client.
    flows: Vec<Vec<DepotFlow>>,
    /// By arc: the cost of the client's whole demand, under the tolls at the start of the stage.
    arc_cost: Vec<Cost>,
    /// The routes that the move under trial has replaced, in order.
    old_routes: Vec<Option<RouteId>>,
    pub work: Work,
}

impl<'a> Balancing<'a> {
    /// `start` overloads no site.
    pub fn new(
        problem: &'a Problem,
        metro: &'a Metro,
        start: &'a Solution,
        duals: &'a Duals,
    ) -> Self {
        let network = &metro.network;
        let mean_price = start.cost.max(1e-9 * problem.big_m) / problem.total_demand;
        let mean_flow = problem.total_demand / metro.mix.len() as f64;
        let is_limited = |resource| network.capacity(resource).is_finite();
        let penalty = |resource| match network.capacity(resource) {
            Load::INFINITY => Penalty::new(0.0, 1.0, -Load::INFINITY),
            capacity => Penalty::new(
                duals.tolls[resource],
                mean_price / capacity.max(mean_flow),
                -capacity,
            ),
        };
        let flows_of = |client: ClientId| {
            let shares = network.depots().zip(metro.mix_of(client));
            let flow = |(depot, share): (DepotId, &f64)| {
                let parcels = share * problem.demand[client];
                (parcels > 0.0).then_some(DepotFlow {
                    depot,
                    parcels,
                    route: None,
                })
            };
            shares.filter_map(flow).collect()
        };
        let mut balancing = Self {
            problem,
            metro,
            start,
            duals,
            walk: Walk::new(problem, start),
            pool: RoutePool::new(network, is_limited),
            penalties: network.resources().map(penalty).collect(),
            limited: network
                .resources()
                .filter(|&resource| is_limited(resource))
                .collect(),
            flows: problem.arcs.clients().map(flows_of).collect(),
            arc_cost: vec![0.0; problem.arcs.count()],
            old_routes: Vec::new(),
            work: 0,
        };
        balancing.reprice();
        for (client, &arc) in problem.arcs.clients().zip(&start.arcs) {
            balancing.put_on(client, arc);
        }
        balancing
    }

    pub fn tolls(&self) -> Vec<Price> {
        self.penalties.iter().map(Penalty::multiplier).collect()
    }

    /// Cools over `budget` work, and returns the best solution routed, unless it is stopped first.
    pub fn run(
        &mut self,
        first_temperature: Cost,
        budget: Work,
        router: &mut Option<Router>,
        control: &Control,
        random: &mut Random,
    ) -> Result<Option<Solution>, Error> {
        let per_stage = |factor: f64| factor.powf(1.0 / STAGES as f64);
        let mut temperature = first_temperature;
        let mut best: Option<Solution> = None;
        let mut last_routed = Vec::new();
        for stage in 1..=STAGES {
            if control.stopped() {
                break;
            }
            let until = self.work + budget / STAGES;
            while self.work < until {
                self.sweep(temperature, random);
            }
            if stage + ROUTED_STAGES > STAGES && self.walk.arcs != last_routed {
                last_routed.clone_from(&self.walk.arcs);
                let open_hubs = self.start.open_hubs.clone();
                let solution =
                    self.problem
                        .evaluate(open_hubs, last_routed.clone(), router, &self.tolls())?;
                if best.as_ref().is_none_or(|best| solution.score < best.score) {
                    best = Some(solution);
                }
            }
            temperature *= per_stage(COOLING);
            for &resource in &self.limited {
                self.penalties[resource].stiffen(per_stage(STIFFENING));
            }
            self.reprice();
        }
        Ok(best)
    }

    /// Finds the routes, and the candidates, that suit the current prices and tolls.
    fn reprice(&mut self) {
        let problem = self.problem;
        let network = &self.metro.network;
        let hubs = &self.start.open_hubs;
        let prices: Vec<Price> = self.penalties.iter().map(Penalty::price).collect();
        let tolls = self.tolls();
        let changed = &mut vec![false; network.station_count()];
        self.work += self.pool.generate(hubs, &prices, changed);
        self.work += 2 * self.pool.generate(hubs, &tolls, changed);
        self.pool.commit();
        let prices = problem.route_prices(&mut problem.router(), hubs, &tolls);
        for (arc, cost) in ArcId::all(problem.arcs.count()).zip(&mut self.arc_cost) {
            *cost = problem.arc_cost(&prices, arc);
        }
        self.walk
            .set_candidates(SITES_PER_CLIENT, self.duals, |arc| self.arc_cost[arc]);
        self.work += 2 * problem.pricing_work(problem.arcs.count());
    }

    /// As many moves as there are clients, a few reroutings, and a step of the tolls.
    fn sweep(&mut self, temperature: Cost, random: &mut Random) {
        let clients = self.problem.client_count();
        for _ in 0..clients {
            self.work += 65;
            if self.walk.propose(random).is_some() {
                let threshold = temperature * exponential(random);
                self.try_proposal(threshold, SCREENING_MARGIN * temperature);
            }
        }
        for _ in 0..clients.div_ceil(CLIENTS_PER_REROUTING) {
            let client = ClientId::new(random.random_range(0..clients));
            self.take_off(client);
            self.put_on(client, self.walk.arcs[client]);
        }
        for &resource in &self.limited {
            self.penalties[resource].update_multiplier(TOLL_STEP);
        }
        self.work += 3 * self.limited.len() as Work;
    }

    /// Makes the walk's proposed move if it adds less than `threshold`, and returns what it added.
    fn try_proposal(&mut self, threshold: Cost, margin: Cost) -> Option<Cost> {
        let mut delta = self.walk.fixed_cost_change()?;
        let by_tolls = |&(client, arc): &(ClientId, ArcId)| {
            self.arc_cost[arc] - self.arc_cost[self.walk.arcs[client]]
        };
        if delta + self.walk.proposal.iter().map(by_tolls).sum::<Cost>() > threshold + margin {
            return None;
        }
        self.old_routes.clear();
        let moved = self.walk.proposal.len();
        for at in 0..moved {
            let (client, _) = self.walk.proposal[at];
            self.old_routes
                .extend(self.flows[client].iter().map(|old| old.route));
            delta += self.take_off(client);
        }
        for at in 0..moved {
            let (client, arc) = self.walk.proposal[at];
            let prices = &self.problem.arcs.price;
            delta += self.problem.demand[client] * (prices[arc] - prices[self.walk.arcs[client]]);
            delta += self.put_on(client, arc);
        }
        if delta < threshold {
            self.walk.accept();
            return Some(delta);
        }
        self.restore_routes();
        None
    }

    fn restore_routes(&mut self) {
        let mut old_routes = 0..self.old_routes.len();
        for moved in 0..self.walk.proposal.len() {
            let (client, _) = self.walk.proposal[moved];
            for (at, old) in (0..self.flows[client].len()).zip(&mut old_routes) {
                let DepotFlow { parcels, route, .. } = self.flows[client][at];
                self.carry(route, -parcels);
                self.carry(self.old_routes[old], parcels);
                self.flows[client][at].route = self.old_routes[old];
            }
        }
    }

    /// Adds parcels to a route, or takes them off, and returns the change in cost.
    #[inline]
    fn carry(&mut self, route: Option<RouteId>, parcels: Load) -> Cost {
        self.work += 25;
        let Some(route) = route else {
            return parcels * self.problem.penalty;
        };
        let uses = self.pool.uses(route).iter();
        let charges = uses.map(|&used| self.penalties[used].add(parcels));
        charges.sum::<Cost>() + parcels * self.pool.cost(route)
    }

    /// Takes a client's parcels off the railway, and returns the change in cost.
    fn take_off(&mut self, client: ClientId) -> Cost {
        let mut delta = 0.0;
        for at in 0..self.flows[client].len() {
            let DepotFlow { parcels, route, .. } = self.flows[client][at];
            delta += self.carry(route, -parcels);
        }
        delta
    }

    /// Puts them on the cheapest routes to an arc's site, and returns the change in cost.
    fn put_on(&mut self, client: ClientId, arc: ArcId) -> Cost {
        let site = self.problem.site_of(arc);
        let mut delta = 0.0;
        for at in 0..self.flows[client].len() {
            let DepotFlow { depot, parcels, .. } = self.flows[client][at];
            let routes = self
                .pool
                .routes_of(self.metro.network.commodity_index(site, depot));
            let mean_price = |used: ResourceId| self.penalties[used].price_with(0.5 * parcels);
            let priced = routes
                .iter()
                .map(|&route| (route, self.pool.price(route, mean_price)));
            let route = least_by(priced, |&(_, price)| price).map(|(route, _)| route);
            self.work += 10 + 18 * routes.len() as Work;
            self.flows[client][at].route = route;
            delta += self.carry(route, parcels);
        }
        delta
    }
}

#[cfg(test)]
mod tests;
