//! Door to door: entries, stations, hubs, terminals, shuttles, trains and cages, with a bound.
//!
//! Designs are searched with the trains summed over spans of time. The best few are then put on
//! the real trains. A Lagrangian relaxation proposes designs, and proves the bound.

mod context;
mod descent;
mod design;
mod fares;
mod itineraries;
mod loading;
mod moves;
pub mod problem;
mod program;
mod relaxation;
mod routes;
mod search;
pub mod solution;
mod timetable;
mod tree;

use rayon::prelude::*;

use crate::Error;
use crate::control::Control;
use crate::random::stream;
use crate::types::Cost;
use context::Context;
use design::Design;
use loading::Loading;
use problem::Problem;
use search::Search;
use solution::Solution;
use tree::Tree;

pub struct Request {
    pub seed: u64,
    /// Scales the work of every stage.
    pub effort: f64,
    /// Sites to start from: each is a list of those that are open.
    pub starts: Vec<Vec<usize>>,
    /// Without a proof, the search has no designs from the relaxation either.
    pub proves: bool,
}

pub struct Outcome {
    pub solution: Solution,
    /// No solution costs less.
    pub bound: Cost,
}

pub fn solve(problem: &Problem, request: &Request, control: &Control) -> Result<Outcome, Error> {
    let context = &Context::new(problem, control, request.seed, request.effort);
    let mut search = Search::new(context);
    let starts = request
        .starts
        .iter()
        .map(|open| Design::of_sites(problem, |site| open.contains(&site)));
    let mut starts: Vec<_> = starts.collect();
    if starts.is_empty() {
        starts.push(Design::of_sites(problem, |_| false));
    }
    search.start_from(&starts, 0.1);
    search.improve(search.best.clone(), 0.5, 0.15);
    let mut tree = request
        .proves
        .then(|| Tree::new(context, search.best.cost, 0.3));
    control.report(0.1);
    if let Some(tree) = &mut tree {
        let dived = tree.dive(search.best.cost, 0.35);
        search.start_from(&Vec::from_iter(dived), 0.4);
        tree.grow(context.scaled(16), search.best.cost, search.best.cost, 0.45);
        let found = search.start_from(&tree.designs(context.scaled(6)), 0.5);
        for start in found.into_iter().take(2) {
            search.improve(start, 1.0, 0.55);
        }
    }
    control.report(0.3);
    search.improve(search.best.clone(), 8.0, 0.65);
    control.report(0.5);
    let mut solution = load(context, &search).ok_or(Error::IterationLimit)?;
    control.report(0.7);
    let goal = solution.cost - 0.002 * solution.cost.abs() - context.same_cost;
    if let Some(tree) = &mut tree {
        tree.grow(context.scaled(60), solution.cost, goal, 1.0);
    }
    solution.cost *= problem.unit;
    Ok(Outcome {
        bound: problem.unit * tree.map_or(Cost::NEG_INFINITY, |tree| tree.bound()),
        solution,
    })
}

fn load(context: &Context, search: &Search) -> Option<Solution> {
    let mut loadings: Vec<Loading> = Vec::new();
    let mut work = 0;
    for (round, designs) in search.pool.chunks(4).enumerate() {
        let least = loadings
            .first()
            .map_or(Cost::INFINITY, |loading| loading.best.cost);
        let is_spent = work as f64 > 1e9 * context.effort || context.control.past(0.72);
        if designs[0].0 >= least - context.same_cost || (is_spent && least.is_finite()) {
            break;
        }
        let dive = |(task, (_, design)): (usize, &(Cost, Design))| {
            Loading::new(
                context,
                design,
                search.basis(),
                least,
                &mut stream(context.seed, round, task),
            )
        };
        let dived: Vec<_> = designs
            .par_iter()
            .enumerate()
            .with_max_len(1)
            .filter_map(dive)
            .collect();
        work += dived.iter().map(Loading::work).sum::<u64>();
        loadings.extend(dived);
        loadings.sort_by(|a, b| a.best.cost.total_cmp(&b.best.cost));
        loadings.truncate(8);
    }
    for (round, (kept, tries)) in [(8, 0.5), (4, 1.5), (2, 8.0)].into_iter().enumerate() {
        loadings.truncate(kept);
        loadings
            .par_iter_mut()
            .enumerate()
            .with_max_len(1)
            .for_each(|(task, loading)| {
                loading.improve(tries, 0.85, &mut stream(context.seed, round, task));
            });
        loadings.sort_by(|a, b| a.best.cost.total_cmp(&b.best.cost));
    }
    loadings.into_iter().next().map(|loading| loading.best)
}
