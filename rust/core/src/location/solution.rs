//! A solution of the location problem, and its full evaluation.

use super::Problem;
use crate::routing::{Flows, RoutePrices, Router};
use crate::types::{ArcId, ClientId, Cost, Load, Price, SiteId, Work};
use crate::{Error, Invalid, Status, excess, require};

#[derive(Clone, Default)]
pub struct Solution {
    pub open_sites: Vec<bool>,
    pub open_hubs: Vec<bool>,
    /// By client.
    pub(super) arcs: Vec<ArcId>,
    pub cost: Cost,
    pub overload: Load,
    /// The cost, plus penalties that put any overloaded solution behind all feasible ones.
    pub(super) score: Cost,
    pub(super) flows: Flows,
}

impl Solution {
    pub fn is_feasible(&self) -> bool {
        self.overload == 0.0
    }
}

impl Problem {
    /// Each client's site.
    pub fn assignment(&self, solution: &Solution) -> Vec<SiteId> {
        solution.arcs.iter().map(|&arc| self.site_of(arc)).collect()
    }

    /// The solution with these hubs and this site for each client.
    pub fn solution(&self, open_hubs: Vec<bool>, assignment: &[SiteId]) -> Result<Solution, Error> {
        let suits = open_hubs.len() == self.hub_count() && assignment.len() == self.client_count();
        require(suits, "the solution is misshapen")?;
        let arc_of = |(client, &site): (ClientId, &SiteId)| {
            let is_allowed = site.index() < self.site_count() && !self.is_hub(site, &open_hubs);
            if is_allowed {
                self.arcs.find(site, client)
            } else {
                None
            }
        };
        let arcs: Option<_> = self.arcs.clients().zip(assignment).map(arc_of).collect();
        let arcs = arcs.ok_or(Invalid("the solution uses a site that it may not"))?;
        self.evaluate(open_hubs, arcs, &mut self.router(), &self.no_tolls())
    }

    /// Prices and routes an assignment. The routing starts from `first_tolls`.
    pub(super) fn evaluate(
        &self,
        open_hubs: Vec<bool>,
        arcs: Vec<ArcId>,
        router: &mut Option<Router>,
        first_tolls: &[Price],
    ) -> Result<Solution, Error> {
        self.route(self.unrouted(open_hubs, arcs), router, first_tolls)
    }

    /// By site.
    pub(super) fn loads(&self, arcs: &[ArcId]) -> Vec<Load> {
        let mut load = vec![0.0; self.site_count()];
        for (&arc, demand) in arcs.iter().zip(&self.demand) {
            load[self.site_of(arc)] += demand;
        }
        load
    }

    /// A solution but for the railway's part. Only the sites in use, or that must be, are open.
    pub(super) fn unrouted(&self, open_hubs: Vec<bool>, arcs: Vec<ArcId>) -> Solution {
        let load = self.loads(&arcs);
        let is_open = |(&load, &status): (&Load, &Status)| load > 0.0 || status == Status::Open;
        let open_sites: Vec<bool> = load.iter().zip(&self.sites.status).map(is_open).collect();
        let paid = |(&arc, demand): (&ArcId, &Load)| demand * self.arcs.price[arc];
        let arc_costs: Cost = arcs.iter().zip(&self.demand).map(paid).sum();
        let cost = arc_costs + self.fixed_cost(&open_sites, &open_hubs);
        let overload_at = |(&load, &capacity): (&Load, &Load)| excess(load, capacity);
        let overload = load.iter().zip(&self.capacity).map(overload_at).sum();
        let score = self.score(cost, overload);
        Solution {
            open_sites,
            open_hubs,
            arcs,
            cost,
            overload,
            score,
            flows: Flows::default(),
        }
    }

    fn score(&self, cost: Cost, overload: Load) -> Cost {
        if overload > 0.0 {
            cost + self.big_m + self.penalty * overload
        } else {
            cost
        }
    }

    /// The least that an unrouted solution can score once it is routed.
    pub(super) fn least_score(&self, unrouted: &Solution, prices: &RoutePrices) -> Cost {
        let paid = |(client, &arc): (ClientId, &ArcId)| {
            self.demand[client] * self.rail_price(prices, client, self.site_of(arc))
        };
        let rail: Cost = self.arcs.clients().zip(&unrouted.arcs).map(paid).sum();
        unrouted.score + rail - prices.capacity_value
    }

    /// Adds the railway's part to an unrouted solution.
    pub(super) fn route(
        &self,
        mut solution: Solution,
        router: &mut Option<Router>,
        first_tolls: &[Price],
    ) -> Result<Solution, Error> {
        let (Some(metro), Some(router)) = (&self.metro, router) else {
            return Ok(solution);
        };
        let depots = self.depot_count();
        let mut parcels = vec![0.0; self.site_count() * depots];
        for (client, &arc) in self.arcs.clients().zip(&solution.arcs) {
            let by_depot = &mut parcels[self.site_of(arc).index() * depots..];
            for (parcels, share) in by_depot.iter_mut().zip(metro.mix_of(client)) {
                *parcels += self.demand[client] * share;
            }
        }
        router.work += (metro.mix.len() + 2 * parcels.len()) as Work;
        solution.flows = router.solve(&solution.open_hubs, &parcels, first_tolls)?;
        solution.cost += solution.flows.cost;
        solution.overload += solution.flows.overload;
        solution.score = self.score(solution.cost, solution.overload);
        Ok(solution)
    }
}
