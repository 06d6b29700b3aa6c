//! Reassigning clients where the railway's capacities bind, by shifts and swaps.
//!
//! One set of route prices overshoots wherever a hub or line fills up. So this descends on the
//! highest of several cuts, and adds one after each routing, as in Kelley's (1960) method.

use super::cuts::{after_move, highest};
use crate::algorithms::arcs::OpenArcs;
use crate::location::{Problem, Solution};
use crate::routing::{RoutePrices, Router};
use crate::types::{ArcId, ClientId, Cost, Load, SiteId, Work};
use crate::{Error, excess};

/// The most passes over the clients in one descent.
const MAX_PASSES: usize = 6;
const CUTS: usize = 4;
/// A move must gain this share of the cost.
const MIN_GAIN: f64 = 1e-10;
/// The descent ends once the cuts foretell a routing's cost to within this share.
const CUT_TOLERANCE: f64 = 1e-9;

type CutValues = [Cost; CUTS];

/// A client's new arc and, in a swap, another's.
#[derive(Clone, Copy)]
struct ShiftOrSwap {
    first: ArcId,
    second: Option<ArcId>,
}

pub struct CutDescent<'a> {
    problem: &'a Problem,
    /// By arc: the cost of the client's whole demand. Current for open sites only.
    arc_cost: Vec<CutValues>,
    /// Infinite for a cut that is not set.
    capacity_value: CutValues,
    /// Of the assignment being improved: the cuts' values, and by site its load and its clients.
    values: CutValues,
    load: Vec<Load>,
    members: Vec<Vec<ClientId>>,
    pub work: Work,
}

impl<'a> CutDescent<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            arc_cost: Vec::new(),
            capacity_value: [Cost::INFINITY; CUTS],
            values: [0.0; CUTS],
            load: Vec::new(),
            members: vec![Vec::new(); problem.site_count()],
            work: 0,
        }
    }

    /// Improves a routed solution that came from `prices`, for as long as it might still score
    /// below `threshold`.
    pub fn improve(
        &mut self,
        mut best: Solution,
        open: &OpenArcs,
        prices: &RoutePrices,
        router: &mut Option<Router>,
        threshold: Cost,
    ) -> Result<Solution, Error> {
        let problem = self.problem;
        self.start(open, prices);
        let mut last = best.clone();
        for cut in 1..CUTS {
            let prices = problem.route_prices(router, &last.open_hubs, &last.flows.tolls);
            self.set_cut(cut, open, &prices);
            let mut arcs = last.arcs.clone();
            let value = self.descend(&mut arcs, open);
            let unrouted = problem.unrouted(last.open_hubs.clone(), arcs);
            let least_cost = problem.fixed_cost(&unrouted.open_sites, &unrouted.open_hubs) + value;
            if unrouted.arcs == last.arcs || least_cost >= threshold.min(best.score) {
                break;
            }
            last = problem.route(unrouted, router, &last.flows.tolls)?;
            if last.score < best.score {
                best = last.clone();
            }
            if last.score <= least_cost * (1.0 + CUT_TOLERANCE) {
                break;
            }
        }
        Ok(best)
    }

    /// Drops all cuts, and sets the first.
    fn start(&mut self, open: &OpenArcs, prices: &RoutePrices) {
        self.arc_cost.resize(self.problem.arcs.count(), [0.0; CUTS]);
        self.capacity_value = [Cost::INFINITY; CUTS];
        self.set_cut(0, open, prices);
    }

    fn set_cut(&mut self, cut: usize, open: &OpenArcs, prices: &RoutePrices) {
        let problem = self.problem;
        self.capacity_value[cut] = prices.capacity_value;
        for site in open.open_sites() {
            for arc in problem.arcs.of_site(site) {
                self.arc_cost[arc][cut] = problem.arc_cost(prices, arc);
            }
            self.work += problem.pricing_work(problem.arcs.span(site).len());
        }
    }

    /// Takes each client's best move in turn while that lowers the highest cut; returns its value.
    fn descend(&mut self, arcs: &mut [ArcId], open: &OpenArcs) -> Cost {
        let problem = self.problem;
        self.load = problem.loads(arcs);
        self.values = self.capacity_value.map(|value| -value);
        self.members.iter_mut().for_each(Vec::clear);
        for (client, &arc) in problem.arcs.clients().zip(arcs.iter()) {
            self.values = after_move(&self.values, &[0.0; CUTS], &self.arc_cost[arc]);
            self.members[problem.site_of(arc)].push(client);
        }
        let mut clients_without_move = 0;
        for client in problem.arcs.clients().cycle().take(MAX_PASSES * arcs.len()) {
            if let Some(ShiftOrSwap { first, second }) = self.best_move(client, arcs, open) {
                self.assign(arcs, first);
                if let Some(second) = second {
                    self.assign(arcs, second);
                }
                clients_without_move = 0;
            } else {
                clients_without_move += 1;
                if clients_without_move == arcs.len() {
                    break;
                }
            }
        }
        highest(&self.values)
    }

    fn assign(&mut self, arcs: &mut [ArcId], arc: ArcId) {
        let problem = self.problem;
        let client = problem.arcs.client[arc];
        let from = problem.site_of(arcs[client]);
        let to = problem.site_of(arc);
        self.values = self.values_after(&self.values, arcs[client], arc);
        self.load[from] -= problem.demand[client];
        self.load[to] += problem.demand[client];
        self.members[from].retain(|&member| member != client);
        self.members[to].push(client);
        arcs[client] = arc;
    }

    #[inline]
    fn values_after(&self, values: &CutValues, off: ArcId, on: ArcId) -> CutValues {
        after_move(values, &self.arc_cost[off], &self.arc_cost[on])
    }

    #[inline]
    fn can_take(&self, site: SiteId, more: Load) -> bool {
        more <= 0.0 || excess(self.load[site] + more, self.problem.capacity[site]) == 0.0
    }

    fn best_move(
        &mut self,
        client: ClientId,
        arcs: &[ArcId],
        open: &OpenArcs,
    ) -> Option<ShiftOrSwap> {
        let problem = self.problem;
        let from = problem.site_of(arcs[client]);
        let demand = problem.demand[client];
        let current = highest(&self.values);
        let top_cut = self.values.iter().position(|&value| value == current)?;
        let mut best = None;
        let mut best_value = current - MIN_GAIN * current.abs();
        for choice in open.choices(client) {
            let to = choice.site;
            let shifted = self.values_after(&self.values, arcs[client], choice.arc);
            // One half of any swap that gains lowers the top cut, and it is found from that half.
            if to == from || shifted[top_cut] >= current {
                continue;
            }
            if self.can_take(to, demand) && highest(&shifted) < best_value {
                best_value = highest(&shifted);
                best = Some(ShiftOrSwap {
                    first: choice.arc,
                    second: None,
                });
            }
            for &other in &self.members[to] {
                let more = demand - problem.demand[other];
                if self.can_take(to, more)
                    && self.can_take(from, -more)
                    && let Some(back) = problem.arcs.find(from, other)
                {
                    let value = highest(&self.values_after(&shifted, arcs[other], back));
                    if value < best_value {
                        best_value = value;
                        best = Some(ShiftOrSwap {
                            first: choice.arc,
                            second: Some(back),
                        });
                    }
                }
            }
            self.work += 10 * self.members[to].len() as Work;
        }
        self.work += 4 * open.choices(client).len() as Work;
        best
    }
}

#[cfg(test)]
mod tests;
