//! The lower bound: a Lagrangian relaxation, and branching on the sites and hubs.

mod arc_pricing;
mod branch_and_bound;
mod duals;
mod lagrangian;
mod multipliers;

pub(super) use branch_and_bound::BranchAndBound;
pub(super) use duals::Duals;

use super::{Params, Problem};
use crate::control::Control;
use crate::types::{Cost, Price, Work};

/// A lower bound, and the tolls at its root, for a problem whose best known solution costs
/// `upper_bound`. `effort` scales the work.
pub fn bound(
    problem: &Problem,
    params: &Params,
    upper_bound: Cost,
    effort: f64,
    control: &Control,
) -> (Cost, Vec<Price>) {
    let params = &params.bound;
    let work = params.work_per_arc * problem.arcs.count() as f64;
    let work = effort * work.clamp(params.min_work, params.max_work);
    let mut tree = BranchAndBound::new(problem, params);
    tree.advance(work as Work, upper_bound, control);
    (tree.bound(), tree.root_duals.tolls)
}

/// The fewest of `count` items, which take `work` in all, that are worth handing to a thread.
fn items_per_task(count: usize, work: Work) -> usize {
    const MIN_TASK_WORK: Work = 50_000;
    count.div_ceil((work / MIN_TASK_WORK).max(1) as usize)
}
