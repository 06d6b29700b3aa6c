//! Balance: changes the assignment, the sites and the routes together, under the same hubs.
//!
//! It is simulated annealing on an augmented Lagrangian (Rockafellar 1973) of the capacities.

use super::{Antibody, Mutator, Rejection};
use crate::location::search::balancing::Balancing;
use crate::types::Cost;

/// At first, as a share of what an open site costs.
const TEMPERATURE: f64 = 0.06;

/// The parent must overload no site.
pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let problem = mutator.context.problem;
    let metro = problem.metro.as_ref().ok_or(Rejection::NoMove)?;
    let evaluator = &mut mutator.evaluator;
    let mut balancing = Balancing::new(problem, metro, &parent.solution, mutator.duals);
    let solution = balancing.run(
        TEMPERATURE * mutator.cost_per_site,
        evaluator.budget,
        &mut evaluator.router,
        mutator.control,
        &mut mutator.random,
    )?;
    evaluator.own_work += balancing.work;
    let solution = solution.ok_or(Rejection::NoMove)?;
    if solution.score >= threshold {
        return Err(Rejection::TooDear);
    }
    let railway = evaluator.railway(solution.open_hubs.clone(), balancing.tolls());
    Ok(Antibody {
        solution,
        railway,
        ..parent.clone()
    })
}
