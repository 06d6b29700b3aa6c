//! Retoll: moves the tolls that steer clients toward the routing's own, or the relaxation's.
//!
//! Going only part of the way is the dual smoothing of Wentges (1997).

use std::ops::Range;

use rand::RngExt;

use super::{Antibody, Mutator, Rejection};
use crate::types::{Cost, Price};

/// The chance of moving toward the routing's own tolls.
const OWN_TOLLS_CHANCE: f64 = 0.7;
/// The share of the way is drawn from this range; beyond 1, it is all the way.
const STEP: Range<f64> = 0.1..1.3;
/// An overloaded resource's own toll is the penalty, which would drive every client off it at once.
/// So a toll at most doubles, and rises by this share of a parcel's mean cost.
const MAX_RISE_SHARE: f64 = 0.2;

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let solution = &parent.solution;
    let goal = if mutator.random.random_bool(OWN_TOLLS_CHANCE) {
        &solution.flows.tolls
    } else {
        &mutator.duals.tolls
    };
    let max_rise = MAX_RISE_SHARE * solution.cost / mutator.context.problem.total_demand;
    let step = mutator.random.random_range(STEP).min(1.0);
    let toward = |(old, goal): (&Price, &Price)| old + step * (goal - old).min(old + max_rise);
    let tolls: Vec<Price> = parent.railway.tolls.iter().zip(goal).map(toward).collect();
    if tolls == parent.railway.tolls {
        return Err(Rejection::NoMove);
    }
    let railway = mutator.evaluator.railway(solution.open_hubs.clone(), tolls);
    mutator.evaluate(parent, &solution.open_sites, railway, threshold)
}
