//! Repack: spends all of a clone's work on fitting whole clients to one set of sites.
//!
//! It rounds the transportation problem afresh, again and again, and keeps the better parts of each
//! rounding by the partition crossover of Whitley, Hains and Howe (2009). The sites are the
//! parent's, or ones that would be cheaper if clients were divisible. Those are fewer and fuller,
//! so they lose every quick comparison with an assignment that has had generations of care.

use rand::RngExt;

use super::{Antibody, Mutator, Rejection, exchange, recombine};
use crate::location::search::antibody::accepted;
use crate::types::{Cost, Work};

/// The chance of looking for other sites, and the share of the work that this may take.
const OTHER_SITES_CHANCE: f64 = 0.5;
const MAX_WORK_ON_SITES: f64 = 0.5;

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let any_feasible = mutator.context.any_feasible();
    let mut best = parent.clone();
    if mutator.random.random_bool(OTHER_SITES_CHANCE)
        && let Some(sites) = cheaper_sites(mutator, parent)
    {
        best = mutator.evaluate(parent, &sites, parent.railway.clone(), any_feasible)?;
    }
    let sites = best.solution.open_sites.clone();
    while has_work_left(mutator, 1.0) {
        let railway = best.railway.clone();
        let evaluator = &mut mutator.evaluator;
        let fresh = evaluator.evaluate(None, &sites, railway, any_feasible, &mut mutator.random);
        if let Some(fresh) = accepted(fresh)? {
            best = best_of_both(mutator, best, fresh)?;
        }
    }
    match best.score() < threshold {
        true => Ok(best),
        false => Err(Rejection::TooDear),
    }
}

fn has_work_left(mutator: &Mutator, share: f64) -> bool {
    let evaluator = &mutator.evaluator;
    (evaluator.work() as f64) < share * evaluator.budget as f64 && !mutator.control.stopped()
}

fn cheaper_sites(mutator: &mut Mutator, parent: &Antibody) -> Option<Vec<bool>> {
    let present = &parent.solution.open_sites;
    let cost = parent.solution.cost - parent.integrality_gap;
    while has_work_left(mutator, MAX_WORK_ON_SITES) {
        let sites = exchange::draw_sites(mutator, present, &parent.railway.open_hubs);
        let Mutator {
            evaluator, random, ..
        } = mutator;
        evaluator.own_work += 200 + 4 * sites.len() as Work;
        if sites != *present
            && evaluator
                .relax(&sites, &parent.railway, &parent.basis, cost, random)
                .is_ok()
        {
            return Some(sites);
        }
    }
    None
}

fn best_of_both(mutator: &mut Mutator, a: Antibody, b: Antibody) -> Result<Antibody, Rejection> {
    let (better, worse) = if b.score() < a.score() {
        (b, a)
    } else {
        (a, b)
    };
    let child = recombine::cross(mutator, &better, &worse, better.score());
    Ok(accepted(child)?.unwrap_or(better))
}
