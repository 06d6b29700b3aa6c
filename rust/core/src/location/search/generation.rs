//! One generation: every clone matures through a chain of mutations.

use std::sync::OnceLock;

use super::antibody::Antibody;
use super::context::Context;
use super::mutator::Mutator;
use super::operators::Operator;
use super::statistics::Statistics;
use crate::Error;
use crate::control::Control;
use crate::location::Solution;
use crate::location::bound::Duals;
use crate::random::{exponential, stream};
use crate::types::{Cost, Work};

/// What all clones of a generation see.
pub struct Generation<'a> {
    pub context: &'a Context<'a>,
    pub duals: &'a Duals,
    pub best: &'a Antibody,
    pub control: &'a Control,
    pub seed: u64,
    /// From 1.
    pub number: usize,
}

/// Where a clone's chain ended, and the best on its way.
pub struct MatureClone {
    pub last: Antibody,
    pub best: Antibody,
    pub statistics: Statistics,
}

impl Generation<'_> {
    /// Matures a clone of each antibody while `side_task` runs. Each thread takes the next task
    /// when it is free.
    pub fn run(
        &self,
        population: &[Antibody],
        side_task: impl FnOnce() + Send,
    ) -> Result<Vec<MatureClone>, Error> {
        let clones: Vec<_> = population.iter().map(|_| OnceLock::new()).collect();
        rayon::scope_fifo(|scope| {
            scope.spawn_fifo(|_| side_task());
            for &(rank, tenths) in &self.context.params.population.schedule {
                let clone = &clones[rank];
                let work = self.context.clone_work * tenths / 10;
                scope.spawn_fifo(move |_| {
                    clone.get_or_init(|| self.mature(&population[rank], rank, work));
                });
            }
        });
        clones
            .into_iter()
            .filter_map(|clone| clone.into_inner())
            .collect()
    }

    fn mature(&self, parent: &Antibody, rank: usize, work: Work) -> Result<MatureClone, Error> {
        let random = stream(self.seed, self.number, rank);
        let cost_per_site = self.context.cost_per_site(&self.best.solution);
        let mut mutator = Mutator::new(self.context, self.duals, cost_per_site, work, random);
        let temperature = self.temperature(cost_per_site, rank);

        let mut last = self
            .restart(&mut mutator, parent, rank)?
            .unwrap_or_else(|| parent.clone());
        let mut best = last.clone();
        if self.anneals(&last.solution, rank) {
            let leeway = 2.0 * self.context.params.annealing.temperature * cost_per_site;
            let threshold = last.score().max(self.best.score() + leeway);
            last = mutator
                .apply(Operator::Anneal, &last, threshold)?
                .unwrap_or(last);
        }
        loop {
            if last.score() < best.score() {
                best = last.clone();
            }
            if mutator.evaluator.work() >= work || self.control.stopped() {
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
    fn temperature(&self, cost_per_site: Cost, rank: usize) -> Cost {
        let params = &self.context.params.population;
        let ratio = params.max_temperature / params.min_temperature;
        let position = rank as f64 / (self.context.clone_count() - 1) as f64;
        cost_per_site * params.min_temperature * ratio.powf(position)
    }

    /// Now and then the least fit clones start elsewhere: from the relaxation, or from the best
    /// solution with other hubs.
    fn restart(
        &self,
        mutator: &mut Mutator,
        parent: &Antibody,
        rank: usize,
    ) -> Result<Option<Antibody>, Error> {
        let params = &self.context.params.population;
        let clones = self.context.clone_count();
        if self.number <= params.sampling_generations {
            if rank < clones / 2 {
                return Ok(None);
            }
            let sample = mutator.apply(Operator::Sample, parent, Cost::INFINITY)?;
            Ok(sample.filter(|sample| sample.score() < parent.score()))
        } else if rank == clones - 1 && self.number.is_multiple_of(params.sample_every) {
            mutator.apply(Operator::Sample, parent, Cost::INFINITY)
        } else if rank == clones - 2 && self.number.is_multiple_of(params.rehub_every) {
            let any_feasible = 0.999 * self.context.problem.big_m;
            mutator.apply(Operator::Rehub, self.best, any_feasible)
        } else {
            Ok(None)
        }
    }

    /// The more of the cost that the railway's capacities stand for, the more clones anneal.
    fn anneals(&self, solution: &Solution, rank: usize) -> bool {
        let clones = self.context.clone_count();
        let mut tolls = solution.flows.tolls.iter().chain(&self.duals.tolls);
        let capacities_bind = tolls.any(|&toll| toll > 0.0);
        let sites_have_room = solution.flows.overload == solution.overload;
        let factor = self.context.params.annealing.clones_per_capacity_share;
        let best_cost = self.best.solution.cost.max(Cost::MIN_POSITIVE);
        let share = factor * self.duals.capacity_value / best_cost;
        let annealers = (share * clones as f64).clamp(1.0, clones as f64 - 1.0) as usize;
        capacities_bind && sites_have_room && (rank + self.number) % clones < annealers
    }
}
