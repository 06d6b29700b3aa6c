//! Optimal service: the depots, hubs, stations, terminals and pairs that save most against the
//! road, and a bound on what any plan can save.
//!
//! A *client* is a set of pairs that share their way from the station: a customer or, where there
//! are no terminals, a customer's pairs on one line. Without terminals each station is the one
//! site that it feeds, at no cost. So the core knows nothing of scenarios.
//!
//! Every cost here is counted against the road: a pair that stays there costs 0, and a plan that
//! pays costs less than 0.

mod bound;
mod capital;
mod fragments;
mod limits;
mod packing;
mod problem;
mod search;
mod solution;
#[cfg(test)]
mod tests;

pub use capital::Capital;
pub use problem::{Data, LastMile, Pair, PairId, RoadLeg, ServiceProblem};
pub use search::{OperatorStatistics, Relaxed};
pub use solution::{Design, Service, Share};

use crate::control::Control;
use crate::types::Cost;
use bound::Tree;
use fragments::Fragments;

/// What a run found.
pub struct Outcome {
    /// Each is within every capacity. The best is first.
    pub solutions: Vec<Service>,
    /// No plan costs less. It is infinite if none can have the relief that was asked for.
    pub bound: Cost,
    /// Cheaper plans than the best that break some limits, which shows that those bind.
    pub relaxed: Vec<Relaxed>,
    pub statistics: Vec<OperatorStatistics>,
}

/// Relaxes the problem, searches from the relaxation and from `start`, and branches for a bound.
/// `effort` scales all work.
pub fn solve(
    problem: &ServiceProblem,
    start: Option<&Design>,
    seed: u64,
    effort: f64,
    control: &Control,
) -> Outcome {
    let mut tree = Tree::new(problem, effort, control);
    let guide = tree.guide();
    let fragments = Fragments::of(problem);
    let searched = fragments.as_ref().map_or(problem, |cut| &cut.problem);
    // Fragments make no more designs to search, so they get no more work.
    let work_share = (search::work(problem) / search::work(searched)).min(1.0);
    let mut found = search::search(searched, &guide, start, seed, work_share * effort, control);
    let pack = |starts: &[Service]| packing::pack(problem, &guide, starts, seed, effort, control);
    if let Some(fragments) = &fragments {
        let joined = |solution| fragments.joined(problem, solution);
        found.solutions = pack(&found.solutions.drain(..).map(joined).collect::<Vec<_>>());
        for pair in found.relaxed.iter_mut().flat_map(|plan| &mut plan.pairs) {
            *pair = fragments.pairs[*pair];
        }
    } else if packing::is_lumpy(&found.solutions[0]) && !tree.proves(&found.solutions[0]) {
        found.solutions.extend(pack(&found.solutions));
    }
    found.solutions.sort_by(Service::order);

    let best = &found.solutions[0];
    let upper_bound = (best.missing_relief == 0.0).then_some(best.cost);
    tree.branch(upper_bound, control);
    Outcome {
        solutions: found.solutions,
        bound: tree.bound(),
        relaxed: found.relaxed,
        statistics: found.statistics,
    }
}
