//! The tuned clonal search: clone, mutate and select, with the bound improving alongside.
//!
//! In each generation every clone matures through a chain of mutations, the fitter ones at lower
//! temperatures (de Castro and Von Zuben 2002). Clones do set work, counted and not timed, on
//! random streams of their own, so threads change only the speed.

mod annealing;
mod antibody;
mod construction;
mod context;
mod cut_descent;
mod cuts;
mod ejection_chains;
mod evaluator;
mod generation;
mod mutator;
mod operators;
mod statistics;
mod stopping;

pub use statistics::OperatorStatistics;

use self::antibody::Antibody;
use self::context::Context;
use self::generation::Generation;
use self::statistics::Statistics;
use self::stopping::Stopping;
use super::bound::BranchAndBound;
use super::{Params, Problem, Progress, SearchResult, Solution};
use crate::Error;
use crate::control::Control;

/// Searches from `start`, if given. `effort` scales the work: 1 is the default, and 0 gives the
/// first solution.
pub fn search(
    problem: &Problem,
    params: &Params,
    start: Option<Solution>,
    seed: u64,
    effort: f64,
    control: &Control,
) -> Result<SearchResult, Error> {
    let context = Context::new(problem, params);
    let mut best = construction::first_antibody(&context, start, seed)?;
    let mut tree = BranchAndBound::new(problem, &params.bound);
    let head_start = if effort > 0.0 {
        params.bound.head_start
    } else {
        0
    };
    tree.advance(head_start * context.clone_work, best.score(), control);

    let mut population = vec![best.clone(); context.clone_count()];
    let mut stopping = Stopping::new(&context, effort, control);
    let mut statistics = Statistics::default();
    let mut history = Vec::new();
    for number in 1.. {
        if best.solution.is_feasible() {
            let seconds = control.seconds();
            history.push(Progress {
                generation: number - 1,
                seconds,
                cost: best.solution.cost,
            });
        }
        if stopping.is_due(&best.solution, &tree) {
            break;
        }
        let duals = &tree.root_duals.clone();
        let generation = Generation {
            context: &context,
            duals,
            best: &best,
            control,
            seed,
            number,
        };
        let bound_work = params.bound.share * context.clone_work;
        let old_score = best.score();
        let clones =
            generation.run(&population, || tree.advance(bound_work, old_score, control))?;

        population.clear();
        for clone in clones {
            statistics.add(&clone.statistics);
            if clone.best.score() < best.score() {
                best = clone.best;
            }
            population.push(clone.last);
        }
        stopping.record(old_score, &best.solution);
        select(&mut population, &best, number, params);
    }
    Ok(SearchResult {
        solution: best.solution,
        bound: tree.bound(),
        arc_bounds: tree.arc_bounds,
        history,
        trials: statistics.mutations,
        operators: statistics.by_operator(),
    })
}

/// Ranks the clones. Now and then, the best so far replaces the worst.
fn select(population: &mut Vec<Antibody>, best: &Antibody, generation: usize, params: &Params) {
    population.sort_by(|a, b| a.score().total_cmp(&b.score()));
    if generation.is_multiple_of(params.population.elite_every) {
        population.pop();
        population.insert(0, best.clone());
    }
}

#[cfg(test)]
mod tests;
