//! Simulated annealing of the assignment and the sites together, through overloads of the railway.
//!
//! The walk runs on a few cuts beneath the cost, at nanoseconds a move. Only a promising assignment
//! is routed, which adds a cut. The cuts of overloaded routings are as steep as the penalty: the
//! walk feels them damped, and so can cross them.

use std::ops::Range;

use rand::RngExt;

use super::cuts::{after_move, highest};
use super::walk::Walk;
use crate::Error;
use crate::location::bound::Duals;
use crate::location::{Problem, Solution};
use crate::random::{Random, exponential};
use crate::routing::{RoutePrices, Router};
use crate::types::{ArcId, Cost, Work};

/// The stages of cooling, each of which ends with a routing; and the last temperature, as a share
/// of the first.
const STAGES: Work = 12;
const COOLING: f64 = 0.45;
/// How many of its best sites a client may take.
const SITES_PER_CLIENT: usize = 12;
/// What a parcel of overload seems to cost, as a share of a parcel's mean cost, is drawn from this.
const OVERLOAD_PRICE: Range<f64> = 0.125..0.5;
/// The first cuts come from feasible routings, and the others from overloaded ones.
const CUTS: usize = 8;
const FEASIBLE_CUTS: usize = 4;
const WORK_PER_MOVE: Work = 65;
/// A move that is so many temperatures worse is refused without a draw.
const MAX_TEMPERATURES: f64 = 12.0;
/// Costs within this share are the same.
const COST_TOLERANCE: f64 = 1e-9;
/// A routing that the cuts foretold to within this share adds none.
const CUT_TOLERANCE: f64 = 1e-7;

type ByCut = [Cost; CUTS];

/// The cost of an assignment, as far as the cuts know it.
#[derive(Clone, Copy)]
struct Estimate {
    cuts: ByCut,
    fixed_cost: Cost,
}

impl Estimate {
    fn lower_bound(&self) -> Cost {
        highest(&self.cuts) + self.fixed_cost
    }

    /// With overloads at this share of their penalty.
    fn damped(&self, damping: f64) -> Cost {
        let (feasible, overloaded) = self.cuts.split_at(FEASIBLE_CUTS);
        let cost = highest(feasible);
        let penalty: Cost = overloaded.iter().map(|value| (value - cost).max(0.0)).sum();
        cost + damping * penalty + self.fixed_cost
    }
}

pub struct Annealing<'a> {
    problem: &'a Problem,
    start: &'a Solution,
    /// By arc: the cost of the client's whole demand.
    arc_cost: Vec<ByCut>,
    /// The order in which the cuts were set.
    cut_age: [u32; CUTS],
    walk: Walk<'a>,
    estimate: Estimate,
    pub work: Work,
}

impl<'a> Annealing<'a> {
    /// `prices` is for the hubs of `start`, which overloads no site.
    pub fn new(
        problem: &'a Problem,
        start: &'a Solution,
        prices: &RoutePrices,
        duals: &Duals,
    ) -> Self {
        let mut annealing = Self {
            problem,
            start,
            arc_cost: vec![[0.0; CUTS]; problem.arcs.count()],
            cut_age: [0; CUTS],
            walk: Walk::new(problem, start),
            estimate: Estimate {
                cuts: [Cost::NEG_INFINITY; CUTS],
                fixed_cost: problem.fixed_cost(&start.open_sites, &start.open_hubs),
            },
            work: 50 * problem.arcs.count() as Work,
        };
        annealing.set_cut(0, prices);
        let cost = |arc: ArcId| annealing.arc_cost[arc][0];
        annealing.walk.set_candidates(SITES_PER_CLIENT, duals, cost);
        annealing
    }

    /// Cools over `budget` work, and returns the best solution seen other than the start.
    pub fn run(
        &mut self,
        first_temperature: Cost,
        budget: Work,
        router: &mut Option<Router>,
        random: &mut Random,
    ) -> Result<Option<Solution>, Error> {
        let Self { problem, start, .. } = *self;
        let mean_price = start.cost / problem.total_demand;
        let damping = random.random_range(OVERLOAD_PRICE) * mean_price / problem.penalty;
        let mut tolls = start.flows.tolls.clone();
        let mut best: Option<Solution> = None;
        for stage in 1..=STAGES {
            let cooled = COOLING.powf(stage as f64 / STAGES as f64);
            let until = budget * stage / STAGES;
            let best_score = best.as_ref().map_or(Cost::INFINITY, |best| best.score);
            let arcs = self.run_stage(
                first_temperature * cooled,
                damping,
                until,
                best_score,
                random,
            );
            let solution = problem.evaluate(start.open_hubs.clone(), arcs, router, &tolls)?;
            self.add_cut(&solution, router);
            tolls.clone_from(&solution.flows.tolls);
            if solution.arcs != start.arcs && solution.score < best_score {
                best = Some(solution);
            }
        }
        Ok(best)
    }

    /// Walks at one temperature until so much work is done. Returns the assignment of least lower
    /// bound below `cutoff` or, if it met none, its last.
    fn run_stage(
        &mut self,
        temperature: Cost,
        damping: f64,
        until: Work,
        mut cutoff: Cost,
        random: &mut Random,
    ) -> Vec<ArcId> {
        let start_score = self.start.score;
        let mut most_promising = Vec::new();
        let mut current = self.estimate.damped(damping);
        while self.work < until {
            self.work += WORK_PER_MOVE;
            let Some(estimate) = self.propose(random) else {
                continue;
            };
            let next = estimate.damped(damping);
            let is_refused = next > current
                && (next > current + MAX_TEMPERATURES * temperature
                    || next > current + temperature * exponential(random));
            if is_refused {
                continue;
            }
            self.accept(estimate);
            current = next;
            let bound = estimate.lower_bound();
            let is_start = (bound - start_score).abs() <= COST_TOLERANCE * start_score;
            if bound < cutoff * (1.0 - COST_TOLERANCE) && !is_start {
                cutoff = bound;
                most_promising.clone_from(&self.walk.arcs);
            }
        }
        if most_promising.is_empty() {
            self.walk.arcs.clone()
        } else {
            most_promising
        }
    }

    /// Puts a routed solution's cut in place of the oldest of its kind, unless the cuts foretold
    /// its score. The first cut always stays.
    fn add_cut(&mut self, solution: &Solution, router: &mut Option<Router>) {
        let problem = self.problem;
        let mut foretold = self.estimate.cuts;
        for (&off, &on) in self.walk.arcs.iter().zip(&solution.arcs) {
            foretold = after_move(&foretold, &self.arc_cost[off], &self.arc_cost[on]);
        }
        let fixed_cost = problem.fixed_cost(&solution.open_sites, &solution.open_hubs);
        let actual = solution.cost + problem.penalty * solution.overload - fixed_cost;
        let of_its_kind = if solution.is_feasible() {
            1..FEASIBLE_CUTS
        } else {
            FEASIBLE_CUTS..CUTS
        };
        if highest(&foretold) < actual * (1.0 - CUT_TOLERANCE)
            && let Some(oldest) = of_its_kind.min_by_key(|&cut| self.cut_age[cut])
        {
            let prices = problem.route_prices(router, &solution.open_hubs, &solution.flows.tolls);
            self.set_cut(oldest, &prices);
        }
    }

    fn set_cut(&mut self, cut: usize, prices: &RoutePrices) {
        let problem = self.problem;
        for (arc, cost) in ArcId::all(problem.arcs.count()).zip(&mut self.arc_cost) {
            cost[cut] = problem.arc_cost(prices, arc);
        }
        let paid: Cost = self
            .walk
            .arcs
            .iter()
            .map(|&arc| self.arc_cost[arc][cut])
            .sum();
        self.estimate.cuts[cut] = paid - prices.capacity_value;
        self.cut_age[cut] = self.cut_age.iter().max().map_or(0, |newest| newest + 1);
        self.work += problem.pricing_work(problem.arcs.count());
    }

    /// Draws a move, and returns the cost after it. None if there is no such move.
    #[inline]
    fn propose(&mut self, random: &mut Random) -> Option<Estimate> {
        self.walk.propose(random)?;
        let mut estimate = self.estimate;
        estimate.fixed_cost += self.walk.fixed_cost_change()?;
        for &(client, on) in &self.walk.proposal {
            let off = self.walk.arcs[client];
            estimate.cuts = after_move(&estimate.cuts, &self.arc_cost[off], &self.arc_cost[on]);
        }
        Some(estimate)
    }

    fn accept(&mut self, estimate: Estimate) {
        self.walk.accept();
        self.estimate = estimate;
        self.work += WORK_PER_MOVE;
    }
}

#[cfg(test)]
mod tests;
