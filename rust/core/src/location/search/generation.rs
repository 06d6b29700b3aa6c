//! One generation: every clone matures through a chain of mutations.

use std::sync::OnceLock;

use super::antibody::Antibody;
use super::context::SearchContext;
use super::mutator::Mutator;
use super::operators::{Mutation, anneal};
use super::statistics::Statistics;
use crate::Error;
use crate::control::Control;
use crate::location::Solution;
use crate::location::bound::Duals;
use crate::random::{exponential, stream};
use crate::types::{Cost, Work};

/// A multiple of 4. With the bound, this is how many threads a search can keep busy.
pub const CLONES: usize = 16;
/// Of the fittest clone and of the least fit, as shares of what an open site costs.
const MIN_TEMPERATURE: f64 = 0.002;
const MAX_TEMPERATURE: f64 = 0.03;
/// The share of clones that anneal, for each share of the cost that the capacities stand for.
const CLONES_PER_CAPACITY_SHARE: f64 = 1.5;
/// At least this share do, and at least this share do not.
const MIN_CLONE_SHARE: f64 = 0.125;

/// What the clones of a generation do.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    /// Half of them start from the relaxation, and all descend.
    WarmUp,
    /// The usual generation.
    Mutation,
    /// All start from the relaxation.
    Restart,
    /// Each anneals its assignment and its routes together.
    Balancing,
    /// Each fits the clients anew to the sites of the fittest, or to sites like those.
    Repacking,
    /// Each looks for fuller sites than the fittest has, and packs them at length.
    Squeezing,
}

/// What all clones of a generation see.
pub struct Generation<'a> {
    pub context: &'a SearchContext<'a>,
    pub duals: &'a Duals,
    /// The fittest first.
    pub population: &'a [Antibody],

    pub control: &'a Control,
    /// These two choose the random streams.
    pub seed: u64,
    pub round: usize,
    pub phase: Phase,
    pub clone_work: Work,
}

/// Where a clone's chain ended, and the best on its way.
pub struct MatureClone {
    pub last: Antibody,
    pub best: Antibody,
    pub statistics: Statistics,
}

impl Generation<'_> {
    /// Matures a clone of each antibody while `side_task` runs. Each thread takes the next task
    /// when it is free. The least fit go first, as their restarts may overrun.
    pub fn run(&self, side_task: impl FnOnce() + Send) -> Result<Vec<MatureClone>, Error> {
        let clones: Vec<_> = self.population.iter().map(|_| OnceLock::new()).collect();
        rayon::scope_fifo(|scope| {
            scope.spawn_fifo(|_| side_task());
            for (rank, clone) in clones.iter().enumerate().rev() {
                scope.spawn_fifo(move |_| {
                    clone.get_or_init(|| self.mature(rank));
                });
            }
        });
        clones
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .collect()
    }

    fn elite(&self) -> &Antibody {
        &self.population[0]
    }

    fn mature(&self, rank: usize) -> Result<MatureClone, Error> {
        let Self {
            context,
            duals,
            population,
            clone_work,
            ..
        } = *self;
        let random = stream(self.seed, self.round, rank);
        let cost_per_site = context.cost_per_site(&self.elite().solution);
        let mut mutator = Mutator::new(
            context,
            self.control,
            duals,
            population,
            cost_per_site,
            clone_work,
            random,
        );
        let temperature = Self::temperature(cost_per_site, rank);

        let mut last = self.first_antibody(&mut mutator, rank)?;
        let mut best = last.clone();
        last = self.anneal(&mut mutator, &last, rank)?.unwrap_or(last);
        loop {
            if last.score() < best.score() {
                best = last.clone();
            }
            if mutator.evaluator.work() >= clone_work || self.control.stopped() {
                let statistics = mutator.statistics;
                return Ok(MatureClone {
                    last,
                    best,
                    statistics,
                });
            }
            let threshold = last.score() + temperature * exponential(&mut mutator.random);
            last = mutator.mutate(&last, threshold)?.unwrap_or(last);
        }
    }

    /// The temperatures rise with the rank, in equal ratios.
    fn temperature(cost_per_site: Cost, rank: usize) -> Cost {
        let ratio = MAX_TEMPERATURE / MIN_TEMPERATURE;
        let position = rank as f64 / (CLONES - 1) as f64;
        cost_per_site * MIN_TEMPERATURE * ratio.powf(position)
    }

    /// Where a clone's chain starts: mostly at its parent, but the less fit may start from the
    /// relaxation, or from a fitter antibody with other hubs.
    fn first_antibody(&self, mutator: &mut Mutator, rank: usize) -> Result<Antibody, Error> {
        let parent = &self.population[rank];
        let quarter = self.population.len() / 4;
        let chooses_hubs = !self.context.candidate_hubs.is_empty();
        let (operator, source) = match self.phase {
            _ if self.control.stopped() => return Ok(parent.clone()),
            Phase::WarmUp if rank >= 2 * quarter => (Mutation::Sample, parent),
            Phase::Restart => (Mutation::Sample, parent),
            Phase::Repacking => (Mutation::Repack, self.elite()),
            Phase::Squeezing => (Mutation::Squeeze, self.elite()),
            Phase::Balancing if rank >= 3 * quarter => (Mutation::Sample, parent),
            Phase::Balancing if rank >= quarter && chooses_hubs => {
                (Mutation::Rehub, &self.population[rank % quarter])
            }
            _ => return Ok(parent.clone()),
        };
        let start = mutator.apply(operator, source, Cost::INFINITY)?;
        Ok(start.unwrap_or_else(|| parent.clone()))
    }

    /// Where the railway's capacities bind, a chain may start with an annealing.
    fn anneal(
        &self,
        mutator: &mut Mutator,
        start: &Antibody,
        rank: usize,
    ) -> Result<Option<Antibody>, Error> {
        let overloads_a_site = start.solution.overload > start.solution.flows.overload;
        match self.phase {
            _ if overloads_a_site || self.control.stopped() => Ok(None),
            Phase::Balancing => mutator.apply(Mutation::Balance, start, Cost::INFINITY),
            Phase::Mutation | Phase::Restart
                if self.anneals(&start.solution, rank + self.round) =>
            {
                let leeway = 2.0 * anneal::TEMPERATURE * mutator.cost_per_site;
                let threshold = start.score().max(self.elite().score() + leeway);
                mutator.apply(Mutation::Anneal, start, threshold)
            }
            _ => Ok(None),
        }
    }

    /// The more of the cost that the railway's capacities stand for, the more clones anneal.
    /// They take turns.
    fn anneals(&self, solution: &Solution, turn: usize) -> bool {
        let clones = self.population.len();
        let mut tolls = solution.flows.tolls.iter().chain(&self.duals.tolls);
        let capacities_bind = tolls.any(|&toll| toll > 0.0);
        let best_cost = self.elite().solution.cost.max(Cost::MIN_POSITIVE);
        let share = CLONES_PER_CAPACITY_SHARE * self.duals.capacity_value / best_cost;
        let share = share.clamp(MIN_CLONE_SHARE, 1.0 - MIN_CLONE_SHARE);
        capacities_bind && turn % clones < (share * clones as f64) as usize
    }
}
