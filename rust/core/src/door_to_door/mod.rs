//! Door to door: entries, stations, hubs, terminals, shuttles, trains and cages, with a bound.
//!
//! Designs are searched with the trains summed over spans of time. The best few are then put on
//! the real trains. A Lagrangian relaxation proposes designs, and proves the bound.

mod actions;
mod approaches;
mod cages;
mod closings;
mod context;
mod departures;
mod descent;
mod design;
mod fares;
mod finals;
mod itineraries;
mod loading;
mod margins;
mod moves;
mod openings;
mod packing;
pub mod problem;
mod program;
mod relaxation;
mod room;
mod routes;
mod search;
pub mod solution;
mod timetable;
mod tree;

use crate::Error;
use crate::control::Control;
use crate::types::Cost;
use context::Context;
use design::Design;
use problem::{Facility, Problem};
use search::Search;
use solution::Solution;
use tree::Tree;

/// How far a search goes beyond its starts.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Reach {
    Local,
    /// It also starts from designs that the relaxation proposes.
    Guided,
    /// It also closes the gap as far as its work allows.
    Proven,
}

pub struct Request {
    pub seed: u64,
    /// Scales the work of every stage.
    pub effort: f64,
    /// Each has the facilities that are open in it. One without shuttles gets those that pay.
    pub starts: Vec<Vec<usize>>,
    pub reach: Reach,
}

pub struct Outcome {
    pub solution: Solution,
    /// No solution costs less.
    pub bound: Cost,
}

/// A stage's share of the work of a whole search, and the share of the time by which it ends.
struct Stage(f64, f64);

const FIRST_KICKS: Stage = Stage(0.02, 0.2);
const ENTRIES: Stage = Stage(0.1, 0.35);
/// Each round dives from the best leaves, and then kicks while the tree grows.
const ROUNDS: [Stage; 2] = [Stage(0.1, 0.55), Stage(0.12, 0.75)];
const DIVES_IN_A_ROUND: usize = 2;
/// With only the shuttles to choose, this share of the kicks is enough.
const KICKS_ON_GIVEN_SITES: f64 = 0.15;
/// A search that has done this share of its work dives no more.
const DIVING_WORK: f64 = 0.25;
const LOADING: Stage = Stage(0.16, 0.92);
/// The tree's work in each round, during the loading, and after it.
const PROOF_WORK: f64 = 0.06;

pub fn solve(problem: &Problem, request: &Request, control: &Control) -> Result<Outcome, Error> {
    let context = &Context::new(problem, control, request.seed, request.effort);
    let mut search = Search::new(context).ok_or(Error::IterationLimit)?;
    let starts = request
        .starts
        .iter()
        .map(|open| start_design(problem, open));
    search.start_from(&starts.collect::<Vec<_>>(), ROUNDS[1].1);
    let mut tree = (request.reach > Reach::Local).then(|| root(context, &mut search));
    let proof_work = if request.reach == Reach::Proven {
        PROOF_WORK
    } else {
        0.0
    };
    let prove = |tree: &mut Option<Tree>, target, until| {
        tree.iter_mut()
            .for_each(|tree| tree.grow(proof_work, target, until, |_| false));
    };
    let is_free = |site: &Facility| site.may_open && !site.must_open;
    let kicks = if problem.sites.iter().any(is_free) {
        1.0
    } else {
        KICKS_ON_GIVEN_SITES
    };
    for Stage(work, until) in ROUNDS {
        if let Some(tree) = tree
            .as_mut()
            .filter(|tree| !tree.has_dived() || search.work < context.work(DIVING_WORK))
        {
            let designs = tree.dives(DIVES_IN_A_ROUND, search.best.cost, until);
            search.start_from(&designs, until);
        }
        let target = search.best.cost;
        rayon::join(
            || search.improve(kicks * work, until),
            || prove(&mut tree, target, until),
        );
        control.report(until);
    }
    let Stage(work, until) = LOADING;
    let (loaded, ()) = rayon::join(
        || finals::load_best(context, &search, work, until),
        || prove(&mut tree, search.best.cost, until),
    );
    let mut solution = loaded.ok_or(Error::IterationLimit)?;
    control.report(until);
    prove(&mut tree, solution.cost, 1.0);
    solution.cost *= problem.unit;
    let bound = tree.map_or(Cost::NEG_INFINITY, |tree| problem.unit * tree.bound());
    Ok(Outcome { solution, bound })
}

fn start_design(problem: &Problem, open: &[usize]) -> Design {
    let known = open
        .iter()
        .copied()
        .filter(|&f| f < problem.facilities.len());
    let open: Vec<_> = known.collect();
    if open.iter().all(|&facility| facility < problem.sites.len()) {
        Design::of_sites(problem, |site| open.contains(&site))
    } else {
        Design::of_facilities(problem, &open)
    }
}

/// The tree, as far as its best leaf has its entries.
fn root<'a>(context: &'a Context, search: &mut Search) -> Tree<'a> {
    let Stage(work, until) = FIRST_KICKS;
    // The ascent needs a target of the right size, which a first round of kicks gives.
    search.improve(0.1 * work, until);
    let target = search.best.cost;
    let (mut tree, ()) = rayon::join(
        || Tree::new(context, target, until),
        || search.improve(work, until),
    );
    context.control.report(until);
    let Stage(work, until) = ENTRIES;
    tree.grow(work, search.best.cost, until, Tree::has_settled_entries);
    context.control.report(until);
    tree
}
