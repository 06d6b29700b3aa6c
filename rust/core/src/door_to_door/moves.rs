//! Changes to a design that may pay, by the tolls of its program.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::context::Context;
use super::design::Design;
use super::margins::Margins;
use super::openings::Openings;
use super::program::Program;
use crate::algorithms::simplex::{Key, key};
use crate::types::Cost;

#[derive(Clone, Debug)]
pub struct Move {
    pub opened: Vec<usize>,
    pub closed: Vec<usize>,
    /// What it would gain if no toll changed, which is seldom less than what it does gain.
    pub promise: Cost,
}

impl Move {
    pub fn key(&self) -> Key {
        key((&self.opened, &self.closed))
    }
}

/// The most promising first.
pub fn moves(context: &Context, design: &Design, program: &Program) -> Vec<Move> {
    let margins = Margins::new(context.problem, program);
    let mut moves = margins.closings(design);
    moves.extend(Openings::new(context, design, &margins).all());
    moves.extend(hub_changes(context, design));
    moves.sort_by(|a, b| b.promise.partial_cmp(&a.promise).unwrap_or(Ordering::Equal));
    moves
}

/// The closed hubs at which some depot's parcels could change line.
pub fn hubs_in_reach(context: &Context, design: &Design) -> Vec<usize> {
    let problem = context.problem;
    let entries = (0..problem.depot_count()).filter_map(|depot| design.entry_of(problem, depot));
    let mut lines: Vec<_> = entries.map(|entry| problem.entries[entry].line).collect();
    let lines_at = |hub: usize| context.railway.lines_at(problem.hubs[hub].station);
    let (open, closed): (Vec<_>, Vec<_>) = (0..problem.hubs.len())
        .filter(|&hub| {
            problem.max_transfers > 0 && problem.sites[problem.hub_facility(hub)].may_open
        })
        .partition(|&hub| design.has(problem.hub_facility(hub)));
    let meets = |hub: usize, lines: &[usize]| lines_at(hub).any(|line| lines.contains(&line));
    for _ in 1..problem.max_transfers {
        let beyond = open
            .iter()
            .filter(|&&hub| meets(hub, &lines))
            .flat_map(|&hub| lines_at(hub));
        lines.extend(beyond.collect::<BTreeSet<_>>());
    }
    let in_reach = closed.into_iter().filter(|&hub| meets(hub, &lines));
    in_reach.map(|hub| problem.hub_facility(hub)).collect()
}

/// No toll says what a hub is worth, so each is tried once: closed before any is opened.
fn hub_changes(context: &Context, design: &Design) -> Vec<Move> {
    let problem = context.problem;
    let hubs = problem.hub_facility(0)..problem.terminal_facility(0);
    let open = hubs.filter(|&hub| design.has(hub) && !problem.sites[hub].must_open);
    let closing = |hub| Move {
        opened: Vec::new(),
        closed: vec![hub],
        promise: 3.0 * context.same_cost,
    };
    let opening = |hub| Move {
        opened: vec![hub],
        closed: Vec::new(),
        promise: 2.0 * context.same_cost,
    };
    open.map(closing)
        .chain(hubs_in_reach(context, design).into_iter().map(opening))
        .collect()
}
