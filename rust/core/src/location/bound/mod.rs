//! The lower bound: a Lagrangian relaxation, and branching on the sites and hubs.

mod arc_pricing;
mod branch_and_bound;
mod duals;
mod lagrangian;
mod multipliers;

pub(super) use branch_and_bound::BranchAndBound;
pub(super) use duals::Duals;

use super::Problem;
use crate::control::Control;
use crate::types::{Cost, Price, Work};

/// The work of a bound without a search: for each arc, at the least, and at the most.
const WORK_PER_ARC: f64 = 2e5;
const MIN_WORK: f64 = 1e7;
const MAX_WORK: f64 = 5e9;

/// A lower bound, and the tolls at its root, for a problem whose best known solution costs
/// `upper_bound`. `effort` scales the work.
pub fn bound(
    problem: &Problem,
    upper_bound: Cost,
    effort: f64,
    control: &Control,
) -> (Cost, Vec<Price>) {
    let work = WORK_PER_ARC * problem.arcs.count() as f64;
    let work = effort * work.clamp(MIN_WORK, MAX_WORK);
    let mut tree = BranchAndBound::new(problem);
    tree.advance(work as Work, upper_bound, control);
    (tree.bound(), tree.root_duals.tolls)
}

/// The fewest of `count` items, which take `work` in all, that are worth handing to a thread.
fn items_per_task(count: usize, work: Work) -> usize {
    const MIN_TASK_WORK: Work = 50_000;
    count.div_ceil((work / MIN_TASK_WORK).max(1) as usize)
}
