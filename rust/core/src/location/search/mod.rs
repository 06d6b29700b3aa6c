//! The tuned clonal search: clone, mutate and select, with the bound improving alongside.
//!
//! In each generation every clone matures through a chain of mutations, the fitter ones at lower
//! temperatures (de Castro and Von Zuben 2002). Clones do set work, counted and not timed, on
//! random streams of their own, so threads change only the speed.

mod annealing;
mod antibody;
mod balancing;
mod construction;
mod context;
mod cut_descent;
mod cuts;
mod ejection_chains;
mod evaluator;
mod generation;
mod mutator;
mod operators;
mod packing;
mod population;
mod statistics;
mod termination;
mod walk;

pub use statistics::MutationStatistics;

use self::antibody::Antibody;
use self::context::SearchContext;
use self::generation::{CLONES, Generation, Phase};
use self::population::Population;
use self::statistics::Statistics;
use self::termination::Stopping;
use super::bound::BranchAndBound;

use super::{Problem, Progress, SearchResult, Solution};
use crate::Error;
use crate::control::Control;
use crate::types::Work;

/// The bound works as much as so many clones: before the first generation, and in each.
const BOUND_HEAD_START: Work = 20;
const BOUND_SHARE: Work = 6;
/// The bound's work before the first round of the warm-up, and the clones of such a round.
const FIRST_WORK: Work = 1_000_000;
const WARM_UP_CLONES: usize = 4;
/// A generation of balancing or of repacking has the work of so many others.
const LONG_GENERATION: usize = 8;
/// Balancing runs only where so many resources have a toll, their capacities stand for this share
/// of the cost, and the gap is above this share.
const MIN_TOLLS: usize = 5;
const MIN_CAPACITY_SHARE: f64 = 0.3;
const MIN_GAP: f64 = 0.01;
/// After one without a gain, it waits until so many other generations have had none.
const BALANCING_PAUSE: usize = 4;
/// A search squeezes at this share of its time limit, if it has at least so many open sites, and
/// if whole clients add this share to the cost.
const SQUEEZING_FROM: f64 = 0.15;
const MIN_SQUEEZED_SITES: usize = 30;
const MIN_INTEGRALITY_GAP: f64 = 0.005;

/// Searches from `start`, if given. `effort` scales the work: 1 is the default, and 0 gives the
/// first solution.
pub fn search(
    problem: &Problem,
    start: Option<Solution>,
    seed: u64,
    effort: f64,
    control: &Control,
) -> Result<SearchResult, Error> {
    let context = &SearchContext::new(problem);
    let mut search = ClonalSearch {
        context,
        control,
        seed,
        best: construction::first_antibody(context, start, seed)?,
        tree: BranchAndBound::new(problem),
        statistics: Statistics::default(),
        history: Vec::new(),
        generations: 0,
    };
    search.record();
    search.tree.advance(0, search.best.score(), control);
    if effort > 0.0 {
        search.warm_up()?;
        search.evolve(Stopping::new(context, effort, control))?;
    }
    Ok(SearchResult {
        solution: search.best.solution,
        bound: search.tree.bound(),
        arc_bounds: search.tree.arc_bounds,
        history: search.history,
        trials: search.statistics.mutations,
        operators: search.statistics.by_operator(),
    })
}

struct ClonalSearch<'a> {
    context: &'a SearchContext<'a>,
    control: &'a Control,
    seed: u64,
    best: Antibody,
    tree: BranchAndBound<'a>,
    statistics: Statistics,
    history: Vec<Progress>,
    generations: usize,
}

impl ClonalSearch<'_> {
    /// Gives the bound its head start in growing steps. Beside each, a few clones round the
    /// relaxation and descend, so that there is a good solution whenever the time runs out.
    fn warm_up(&mut self) -> Result<(), Error> {
        let head_start = BOUND_HEAD_START * self.context.clone_work;
        let mut work = FIRST_WORK.min(head_start);
        let mut done = work;
        self.tree.advance(work, self.best.score(), self.control);
        while done < head_start
            && !self.tree.proves_optimal(&self.best.solution)
            && !self.control.stopped()
        {
            work = (2 * work).min(head_start - done);
            done += work;
            let mut population = Population::new(WARM_UP_CLONES, &self.best);
            let clone_work = work / WARM_UP_CLONES as Work;
            self.run_generation(Phase::WarmUp, &mut population, clone_work, work)?;
        }
        Ok(())
    }

    fn evolve(&mut self, mut stopping: Stopping) -> Result<(), Error> {
        let mut population = Population::new(CLONES, &self.best);
        // Balancing goes on while it gains. Then mutation has its turn, for as long as that does.
        let mut pause: usize = 0;
        let mut last_phase = Phase::WarmUp;
        let mut may_squeeze = self.control.is_timed();
        while !stopping.is_due(&self.best.solution, &self.tree) {
            if may_squeeze && self.control.past(SQUEEZING_FROM) {
                may_squeeze = false;
                if self.is_tight() {
                    let mut few = Population::new(rayon::current_num_threads(), &self.best);
                    self.run_generation(Phase::Squeezing, &mut few, 0, 0)?;
                    population = Population::new(CLONES, &self.best);
                }
            }
            let phase = if pause == 0 && self.is_congested() {
                Phase::Balancing
            } else {
                match population.next_phase(&self.best) {
                    Phase::Restart if self.may_repack(last_phase) => Phase::Repacking,
                    phase => phase,
                }
            };
            let length = match phase {
                Phase::Balancing => LONG_GENERATION.min(stopping.patience()),
                Phase::Repacking => LONG_GENERATION,
                _ => 1,
            };
            let clone_work = length as Work * self.context.clone_work;
            let old_score = self.best.score();
            self.run_generation(phase, &mut population, clone_work, BOUND_SHARE * clone_work)?;
            let has_gained = stopping.record(length, old_score, &self.best.solution);
            pause = match phase {
                _ if has_gained => pause,
                Phase::Balancing => BALANCING_PAUSE,
                _ => pause.saturating_sub(1),
            };
            last_phase = phase;
        }
        Ok(())
    }

    /// Repacking is slow, so it is only for a search that has time to use. It knows nothing of
    /// the railway's capacities but their tolls.
    fn may_repack(&self, last_phase: Phase) -> bool {
        self.control.is_timed() && last_phase != Phase::Repacking && !self.is_congested()
    }

    /// Whether fitting whole clients to many full sites is what the search has left to do.
    fn is_tight(&self) -> bool {
        let solution = &self.best.solution;
        let open_sites = solution
            .open_sites
            .iter()
            .filter(|&&is_open| is_open)
            .count();
        solution.is_feasible()
            && open_sites >= MIN_SQUEEZED_SITES
            && self.best.integrality_gap >= MIN_INTEGRALITY_GAP * solution.cost
            && self.context.candidate_hubs.is_empty()
            && self.tree.root_duals.capacity_value == 0.0
    }

    /// Whether more of the railway is full than a few cuts can describe, and the gap is wide.
    fn is_congested(&self) -> bool {
        let duals = &self.tree.root_duals;
        let tolls = duals.tolls.iter().filter(|&&toll| toll > 0.0).count();
        let tolls_matter = duals.capacity_value >= MIN_CAPACITY_SHARE * self.best.solution.cost;
        let has_gap = self.tree.bound() < (1.0 - MIN_GAP) * self.best.score();
        tolls >= MIN_TOLLS && tolls_matter && has_gap && !self.tree.proves_infeasible()
    }

    /// Matures a clone of each antibody beside the bound, and selects among them.
    fn run_generation(
        &mut self,
        phase: Phase,
        population: &mut Population,
        clone_work: Work,
        bound_work: Work,
    ) -> Result<(), Error> {
        self.generations += 1;
        let generation = Generation {
            context: self.context,
            duals: &self.tree.root_duals.clone(),
            population: &population.antibodies,
            control: self.control,
            seed: self.seed,
            round: self.generations,
            phase,
            clone_work,
        };
        let upper_bound = self.best.score();
        let clones = generation.run(|| self.tree.advance(bound_work, upper_bound, self.control))?;
        for clone in &clones {
            self.statistics.add(&clone.statistics);
        }
        population.select(phase, clones);
        if population.antibodies[0].score() < self.best.score() {
            self.best = population.antibodies[0].clone();
        }
        self.record();
        Ok(())
    }

    fn record(&mut self) {
        if self.best.solution.is_feasible() {
            self.history.push(Progress {
                generation: self.generations,
                seconds: self.control.seconds(),
                cost: self.best.solution.cost,
            });
        }
    }
}

#[cfg(test)]
mod tests;
