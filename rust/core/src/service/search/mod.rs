//! The search: chains of simulated annealing over the design, in which the best replace the
//! worst, as in "go with the winners" (Aldous and Vazirani 1994).
//!
//! A move changes the design in one place. The clients there then choose their terminals, pairs
//! and routes anew, at prices that stand in for the limits.

mod assignment;
mod binding_limits;
mod catchments;
mod chain;
mod construction;
mod cooling;
mod operators;
mod penalties;
mod repair;
mod state;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub use binding_limits::Relaxed;
pub use cooling::work;
pub use operators::OperatorStatistics;

use super::bound::Guide;
use super::{Design, Service, ServiceProblem};
use crate::control::Control;
use crate::random::stream;
use crate::types::Cost;
use chain::Chain;
use cooling::{Cooling, EPOCHS, SEARCH_UNTIL, chain_count};
use operators::{Context, fit_first_plan};
use penalties::Penalties;
use state::State;

/// After every so many epochs, copies of the best chains replace this share of the chains.
const EPOCHS_TO_SELECT: usize = 10;
const REPLACED_SHARE: f64 = 0.25;
/// A chain that starts from a given design is never hotter than this share of a terminal's saving.
const WARM_TEMPERATURE: f64 = 0.005;

pub struct Found {
    /// One from each chain, the best first.
    pub solutions: Vec<Service>,
    pub relaxed: Vec<Relaxed>,
    pub statistics: Vec<OperatorStatistics>,
}

/// Half of the chains begin at the dive. The others begin at `start`, or else at the root.
pub fn search(
    problem: &ServiceProblem,
    guide: &Guide,
    start: Option<&Design>,
    seed: u64,
    effort: f64,
    control: &Control,
) -> Found {
    let context = Context::new(problem, guide);
    let cooling = Cooling::new(problem, guide, &context, effort, control);
    let first_plan = |task: usize| {
        let penalties = Penalties::new(&problem.limits, &guide.prices, cooling.stiffness(0.0));
        let mut state = State::new(problem, penalties);
        let random = &mut stream(seed, 0, task);
        if let Some(design) = start.filter(|_| task.is_multiple_of(2)) {
            construction::rebuild(&mut state, design, &context.catchments);
            fit_first_plan(&mut state, &context, random);
            return Chain::new(state, WARM_TEMPERATURE * cooling.earnings);
        }
        let openings = [&guide.openings, &guide.dived][task % 2];
        construction::round(&mut state, openings, &context.catchments, random);
        fit_first_plan(&mut state, &context, random);
        Chain::new(state, Cost::INFINITY)
    };
    let tasks = 0..chain_count(problem);
    let mut chains: Vec<_> = tasks.into_par_iter().map(first_plan).collect();

    for number in 1..=EPOCHS {
        if control.past(SEARCH_UNTIL) {
            break;
        }
        let count = chains.len();
        chains.par_iter_mut().enumerate().for_each(|(task, chain)| {
            let epoch = cooling.epoch(number, count, control);
            chain.run(&epoch, &context, &mut stream(seed, number, task), control);
        });
        if number.is_multiple_of(EPOCHS_TO_SELECT) {
            replace_worst(&mut chains);
        }
        if !control.is_timed() {
            control.report(SEARCH_UNTIL * number as f64 / EPOCHS as f64);
        }
    }

    let statistics = OperatorStatistics::sum(chains.iter().map(|chain| &chain.statistics[..]));
    chains.sort_by(|a, b| a.best.order(&b.best));
    let relaxed = binding_limits::relax_limits(&chains[0], &context, &cooling, seed, control);
    let solutions = chains.into_iter().map(|chain| chain.best).collect();
    Found {
        solutions,
        relaxed,
        statistics,
    }
}

/// A chain that is replaced keeps its best solution and its statistics.
fn replace_worst(chains: &mut [Chain]) {
    chains.sort_by(|a, b| a.state.value().total_cmp(&b.state.value()));
    let replaced = (REPLACED_SHARE * chains.len() as f64).round() as usize;
    let (kept, worst) = chains.split_at_mut(chains.len() - replaced);
    for (chain, winner) in worst.iter_mut().zip(kept.iter()) {
        chain.state = winner.state.clone();
        chain.max_temperature = winner.max_temperature;
    }
}
