//! Simulated annealing of the assignment and the sites together, through overloads of the railway.
//!
//! The walk runs on a few cuts beneath the cost, at nanoseconds a move. Only a promising assignment
//! is routed, which adds a cut. The cuts of overloaded routings are as steep as the penalty: the
//! walk feels them damped, and so can cross them.

use rand::RngExt;

use super::cuts::{after_move, highest};
use crate::location::bound::Duals;
use crate::location::params::AnnealingParams;
use crate::location::{Problem, Solution, Status};
use crate::random::{Random, biased_index, exponential};
use crate::routing::{Router, Tariff};
use crate::types::{ArcId, ClientId, Cost, Load, SiteId, Work};
use crate::{Error, excess};

/// The first cuts come from feasible routings, and the others from overloaded ones.
const CUTS: usize = 8;
const FEASIBLE_CUTS: usize = 4;
/// The most clients that leave a site together.
const MAX_MOVED: usize = 8;
const WORK_PER_MOVE: Work = 65;
/// A move that is so many temperatures worse is refused without a draw.
const MAX_TEMPERATURES: f64 = 12.0;
/// Costs within this share are the same.
const COST_TOLERANCE: f64 = 1e-9;
/// A routing that the cuts foretold to within this share adds none.
const CUT_TOLERANCE: f64 = 1e-7;
/// A closed site is a client's candidate as if it cost this share of its reduced cost more.
const OPENING_SHARE: f64 = 0.5;

type ByCut = [Cost; CUTS];

/// What follows a client's move to another site. A kind that does not apply gives way to the next.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// The other clients of its old site each go to one of their own candidates.
    Scatter,
    /// They all come along.
    Merge,
    /// A client of the new site goes to the old one.
    Swap,
    /// A client of the new site goes to one of its own candidates.
    Eject,
    Shift,
}

/// Each as often as it is listed.
const KINDS: [Kind; 8] = [
    Kind::Scatter,
    Kind::Merge,
    Kind::Merge,
    Kind::Swap,
    Kind::Eject,
    Kind::Eject,
    Kind::Shift,
    Kind::Shift,
];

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

/// What a move does to one site.
#[derive(Clone, Copy, Default)]
struct SiteChange {
    site: SiteId,
    load: Load,
    clients: isize,
}

pub struct Annealing<'a> {
    problem: &'a Problem,
    params: &'a AnnealingParams,
    start: &'a Solution,
    /// By arc: the cost of the client's whole demand.
    arc_cost: Vec<ByCut>,
    /// The order in which the cuts were set.
    cut_age: [u32; CUTS],
    /// By client: the arcs that it may take, the best first.
    candidates: Vec<Vec<ArcId>>,
    /// The current assignment, its cost, and by site its load and its clients.
    arcs: Vec<ArcId>,
    estimate: Estimate,
    load: Vec<Load>,
    members: Vec<Vec<ClientId>>,
    /// The move under trial: each client that it moves, and its new arc.
    proposal: Vec<(ClientId, ArcId)>,
    pub work: Work,
}

impl<'a> Annealing<'a> {
    /// `tariff` is for the hubs of `start`, which overloads no site.
    pub fn new(
        problem: &'a Problem,
        params: &'a AnnealingParams,
        start: &'a Solution,
        tariff: &Tariff,
        duals: &Duals,
    ) -> Self {
        let mut members = vec![Vec::new(); problem.site_count()];
        for (client, &arc) in problem.arcs.clients().zip(&start.arcs) {
            members[problem.site_of(arc)].push(client);
        }
        let mut annealing = Self {
            problem,
            params,
            start,
            arc_cost: vec![[0.0; CUTS]; problem.arcs.count()],
            cut_age: [0; CUTS],
            candidates: Vec::new(),
            arcs: start.arcs.clone(),
            estimate: Estimate {
                cuts: [Cost::NEG_INFINITY; CUTS],
                fixed_cost: problem.fixed_cost(&start.open_sites, &start.open_hubs),
            },
            load: problem.loads(&start.arcs),
            members,
            proposal: Vec::new(),
            work: 50 * problem.arcs.count() as Work,
        };
        annealing.set_cut(0, tariff);
        let candidates = problem
            .arcs
            .clients()
            .map(|client| annealing.best_arcs(client, duals));
        annealing.candidates = candidates.collect();
        annealing
    }

    fn best_arcs(&self, client: ClientId, duals: &Duals) -> Vec<ArcId> {
        let problem = self.problem;
        let cost = |arc: ArcId| {
            let site = problem.site_of(arc);
            let is_open = self.start.open_sites[site];
            let opening = if is_open {
                0.0
            } else {
                duals.site_reduced_cost[site].max(0.0)
            };
            self.arc_cost[arc][0] + OPENING_SHARE * opening
        };
        let by_cost = |a: &ArcId, b: &ArcId| cost(*a).total_cmp(&cost(*b));
        let mut arcs = problem.arcs.of_client(client).to_vec();
        arcs.retain(|&arc| !problem.is_hub(problem.site_of(arc), &self.start.open_hubs));
        if arcs.len() > self.params.sites_per_client {
            arcs.select_nth_unstable_by(self.params.sites_per_client, by_cost);
            arcs.truncate(self.params.sites_per_client);
        }
        arcs.sort_by(by_cost);
        arcs
    }

    /// Cools over `budget` work, and returns the best solution seen other than the start.
    pub fn run(
        &mut self,
        first_temperature: Cost,
        budget: Work,
        router: &mut Option<Router>,
        random: &mut Random,
    ) -> Result<Option<Solution>, Error> {
        let Self {
            problem,
            params,
            start,
            ..
        } = *self;
        let overload_price = params.overload_price * start.cost / problem.total_demand;
        let spread = random.random_range(params.overload_price_spread.clone());
        let damping = overload_price / problem.penalty * spread;
        let mut tolls = start.flows.tolls.clone();
        let mut best: Option<Solution> = None;
        for stage in 1..=params.stages {
            let cooled = params.cooling.powf(stage as f64 / params.stages as f64);
            let until = budget * stage / params.stages;
            let best_score = best.as_ref().map_or(Cost::INFINITY, |best| best.score);
            let arcs = self.walk(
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
    fn walk(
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
            let Some(estimate) = self.propose(random).and_then(|()| self.estimate_proposal())
            else {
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
                most_promising.clone_from(&self.arcs);
            }
        }
        if most_promising.is_empty() {
            self.arcs.clone()
        } else {
            most_promising
        }
    }

    /// Puts a routed solution's cut in place of the oldest of its kind, unless the cuts foretold
    /// its score. The first cut always stays.
    fn add_cut(&mut self, solution: &Solution, router: &mut Option<Router>) {
        let problem = self.problem;
        let mut foretold = self.estimate.cuts;
        for (&off, &on) in self.arcs.iter().zip(&solution.arcs) {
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
            let tariff = problem.tariff(router, &solution.open_hubs, &solution.flows.tolls);
            self.set_cut(oldest, &tariff);
        }
    }

    fn set_cut(&mut self, cut: usize, tariff: &Tariff) {
        let problem = self.problem;
        for (arc, cost) in ArcId::all(problem.arcs.count()).zip(&mut self.arc_cost) {
            cost[cut] = problem.arc_cost(tariff, arc);
        }
        let paid: Cost = self.arcs.iter().map(|&arc| self.arc_cost[arc][cut]).sum();
        self.estimate.cuts[cut] = paid - tariff.capacity_value;
        self.cut_age[cut] = self.cut_age.iter().max().map_or(0, |newest| newest + 1);
        self.work += problem.pricing_work(problem.arcs.count());
    }

    #[inline]
    fn draw_arc(&self, client: ClientId, random: &mut Random) -> ArcId {
        let candidates = &self.candidates[client];
        candidates[biased_index(random, candidates.len())]
    }

    /// Draws a move into `proposal`. None if it would change nothing, or lacks an arc.
    #[inline]
    fn propose(&mut self, random: &mut Random) -> Option<()> {
        let arcs = &self.problem.arcs;
        let client = ClientId::new(random.random_range(0..self.arcs.len()));
        let arc = self.draw_arc(client, random);
        let from = arcs.site[self.arcs[client]];
        let to = arcs.site[arc];
        if from == to {
            return None;
        }
        let kind = KINDS[random.random_range(0..KINDS.len())];
        let residents = &self.members[to];
        self.proposal.clear();
        self.proposal.push((client, arc));
        if matches!(kind, Kind::Scatter | Kind::Merge) && self.members[from].len() <= MAX_MOVED {
            let scatters = kind == Kind::Scatter && !residents.is_empty();
            for &other in self.members[from].iter().filter(|&&other| other != client) {
                let arc = if scatters {
                    self.draw_arc(other, random)
                } else {
                    arcs.find(to, other)?
                };
                self.proposal.push((other, arc));
            }
        } else if kind != Kind::Shift && !residents.is_empty() {
            let other = residents[random.random_range(0..residents.len())];
            let arc = match kind {
                Kind::Swap => arcs.find(from, other)?,
                _ => self.draw_arc(other, random),
            };
            self.proposal.push((other, arc));
        }
        Some(())
    }

    /// The cost after the proposed move. None if it overloads a site.
    #[inline]
    fn estimate_proposal(&self) -> Option<Estimate> {
        let problem = self.problem;
        let mut estimate = self.estimate;
        let mut changes = [SiteChange::default(); 2 * MAX_MOVED];
        let mut count = 0;
        for &(client, on) in &self.proposal {
            let off = self.arcs[client];
            estimate.cuts = after_move(&estimate.cuts, &self.arc_cost[off], &self.arc_cost[on]);
            for (site, sign) in [(problem.site_of(off), -1), (problem.site_of(on), 1)] {
                let known = changes[..count]
                    .iter()
                    .position(|change| change.site == site);
                let at = known.unwrap_or(count);
                count = count.max(at + 1);
                changes[at].site = site;
                changes[at].load += sign as f64 * problem.demand[client];
                changes[at].clients += sign;
            }
        }
        for &SiteChange {
            site,
            load,
            clients,
        } in &changes[..count]
        {
            if load > 0.0 && excess(self.load[site] + load, problem.capacity[site]) > 0.0 {
                return None;
            }
            if problem.sites.status[site] != Status::Open {
                let before = self.members[site].len() as isize;
                let openings = f64::from(before + clients > 0) - f64::from(before > 0);
                estimate.fixed_cost += openings * problem.sites.fixed_cost[site];
            }
        }
        Some(estimate)
    }

    fn accept(&mut self, estimate: Estimate) {
        let problem = self.problem;
        for &(client, arc) in &self.proposal {
            let from = problem.site_of(self.arcs[client]);
            let to = problem.site_of(arc);
            self.load[from] -= problem.demand[client];
            self.load[to] += problem.demand[client];
            self.members[from].retain(|&member| member != client);
            self.members[to].push(client);
            self.arcs[client] = arc;
        }
        self.estimate = estimate;
        self.work += WORK_PER_MOVE;
    }
}

#[cfg(test)]
mod tests;
