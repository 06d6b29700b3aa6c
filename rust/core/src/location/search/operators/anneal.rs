//! Anneal: changes the assignment and the sites together, under the same hubs.
//!
//! It is simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) on cuts beneath the cost.

use std::ops::Range;

use rand::RngExt;

use super::{Antibody, Mutator, Rejection};
use crate::location::search::annealing::Annealing;
use crate::types::{Cost, Work};

/// The first temperature, as a share of what an open site costs, and a random factor on it.
pub const TEMPERATURE: f64 = 0.12;
const SPREAD: Range<f64> = 0.4..1.4;
/// The tenths of its work that a clone spends on it.
const WORK_TENTHS: Work = 9;

/// The parent must overload no site.
pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let context = mutator.context;
    let evaluator = &mut mutator.evaluator;
    let random = &mut mutator.random;
    let spread = random.random_range(SPREAD);
    let temperature = mutator.cost_per_site * TEMPERATURE * spread;
    // The relaxation's tolls suit the parent's hubs only if those are given.
    let railway = if context.candidate_hubs.is_empty() {
        evaluator.railway(
            parent.solution.open_hubs.clone(),
            mutator.duals.tolls.clone(),
        )
    } else {
        parent.railway.clone()
    };

    let start = &parent.solution;
    let mut annealing = Annealing::new(context.problem, start, &railway.prices, mutator.duals);
    let budget = evaluator.budget * WORK_TENTHS / 10;
    let solution = annealing.run(temperature, budget, &mut evaluator.router, random)?;
    evaluator.own_work += annealing.work;
    let solution = solution.ok_or(Rejection::NoMove)?;
    if solution.score >= threshold {
        return Err(Rejection::TooDear);
    }
    Ok(Antibody {
        solution,
        railway,
        ..parent.clone()
    })
}
