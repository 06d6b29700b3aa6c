//! The search for designs: kick the design in hand, descend, and keep what gains.

use std::sync::Arc;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::context::Context;
use super::descent::{Candidate, Descent, Failures};
use super::design::Design;
use super::moves::closing_with;
use crate::algorithms::simplex::Basis;
use crate::random::{Random, biased_index, exponential, stream};
use crate::types::{Cost, Work};

/// A round's kicks all start from one design, on any number of threads.
const KICKS_IN_A_ROUND: usize = 8;
/// A descent after a kick ends after so many failures in a row.
const PATIENCE: usize = 3;
/// A round's best is taken if it is worse than the best of all by about this share of one site's saving.
const TEMPERATURE: f64 = 0.05;
const WORK_PER_KICK: f64 = 5e8;
/// So many of the cheapest designs are remembered.
const POOL_SIZE: usize = 200;

/// Facilities to open and to close. A descent may not undo it at first.
type Kick = (Vec<usize>, Vec<usize>);

pub struct Search<'a> {
    context: &'a Context<'a>,
    pub best: Candidate,
    /// The cheapest designs met, and the cheapest first.
    pub pool: Vec<(Cost, Design)>,
    pub work: Work,
    rounds: usize,
}

impl<'a> Search<'a> {
    /// From the design in which all go direct.
    pub fn new(context: &'a Context) -> Self {
        let design = Design::of_sites(context.problem, |_| false);
        let shuttles: Vec<_> =
            (context.problem.sites.len()..context.problem.facilities.len()).collect();
        let design = design.changed(context.problem, &[], &shuttles);
        let best = Candidate {
            cost: Cost::INFINITY,
            basis: Arc::default(),
            moves: Arc::default(),
            design,
        };
        Self {
            context,
            best,
            pool: Vec::new(),
            work: 0,
            rounds: 0,
        }
    }

    /// Descends from each choice of sites. Returns where that led, the cheapest first.
    pub fn start_from(&mut self, starts: &[Design], until: f64) -> Vec<Candidate> {
        let (context, basis) = (self.context, &self.best.basis);
        let is_first = self.pool.is_empty();
        let descend = |sites: &Design| {
            let mut descent = Descent::new(context, until, Failures::default());
            let is_due = is_first || !context.control.past(until);
            let start = is_due
                .then(|| descent.evaluate_sites(sites, basis))
                .flatten();
            (
                start.map(|start| descent.descend(start, 2 * PATIENCE)),
                descent,
            )
        };
        let ends = starts.par_iter().map(descend).collect();
        self.record(ends)
    }

    /// Kicks a design until so many kicks for each of its sites have found none better.
    pub fn improve(&mut self, start: Candidate, kicks_per_site: f64, until: f64) {
        let context = self.context;
        let mut descent = Descent::new(context, until, Failures::default());
        let mut current = descent.descend(start, usize::MAX);
        let mut least = current.cost;
        let mut fruitless = 0.0;
        let most_work = self.work + (kicks_per_site * context.effort * WORK_PER_KICK) as Work;
        loop {
            let sites = current
                .design
                .open()
                .filter(|&f| f < context.problem.sites.len());
            let size = (sites.count() + context.problem.entries.len()).max(KICKS_IN_A_ROUND) as f64;
            let is_spent = self.work + descent.work >= most_work;
            if fruitless >= kicks_per_site * context.effort * size
                || is_spent
                || context.control.past(until)
            {
                break;
            }
            let found = self.round(&current, &descent.failures, until);
            let mut random = stream(context.seed, self.rounds, KICKS_IN_A_ROUND);
            let allowance = TEMPERATURE * least.abs() / size * exponential(&mut random);
            if let Some(next) = merged(context, &mut descent, &current, &found)
                && next.cost < least + allowance
            {
                current = descent.descend(next, usize::MAX);
            }
            fruitless += KICKS_IN_A_ROUND as f64;
            if current.cost < least - context.same_cost {
                // A small gain buys less time than a large one.
                let gain_share = (least - current.cost) / (TEMPERATURE * least.abs() / size);
                fruitless *= 1.0 - gain_share.min(1.0);
                least = current.cost;
                self.offer(&current);
            }
        }
        self.record(vec![(Some(current), descent)]);
    }

    /// The other designs that a round's kicks lead to, the cheapest first.
    fn round(&mut self, from: &Candidate, failures: &Failures, until: f64) -> Vec<Candidate> {
        self.rounds += 1;
        let (context, round) = (self.context, self.rounds);
        let kicked = |task| {
            let mut descent = Descent::new(context, until, failures.clone());
            let kick = kick(context, from, &mut stream(context.seed, round, task));
            (
                kick.and_then(|kick| recover(context, &mut descent, from, kick)),
                descent,
            )
        };
        let ends = (0..KICKS_IN_A_ROUND)
            .into_par_iter()
            .with_max_len(1)
            .map(kicked)
            .collect();
        let mut found = self.record(ends);
        found.retain(|candidate| candidate.design != from.design);
        found
    }

    fn offer(&mut self, candidate: &Candidate) {
        if candidate.cost < self.best.cost {
            self.best = candidate.clone();
        }
    }

    fn record(&mut self, ends: Vec<(Option<Candidate>, Descent)>) -> Vec<Candidate> {
        let mut found = Vec::new();
        for (end, descent) in ends {
            self.work += descent.work;
            self.pool.extend(descent.visited);
            found.extend(end);
        }
        self.pool.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut known = FxHashSet::default();
        self.pool
            .retain(|(_, design)| known.len() < POOL_SIZE && known.insert(design.clone()));
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        found.dedup_by(|a, b| a.design == b.design);
        found.iter().for_each(|candidate| self.offer(candidate));
        found
    }

    pub fn basis(&self) -> &Basis {
        &self.best.basis
    }
}

/// The cheapest of some designs, with the changes of the others that gained, where they still do.
fn merged(
    context: &Context,
    descent: &mut Descent,
    from: &Candidate,
    found: &[Candidate],
) -> Option<Candidate> {
    let mut best = found.first()?.clone();
    for other in found[1..]
        .iter()
        .take_while(|other| other.cost < from.cost - context.same_cost)
    {
        let design = best
            .design
            .with_change(context.problem, &from.design, &other.design);
        best = descent
            .evaluate(&design, &best.basis, best.cost - context.same_cost)
            .unwrap_or(best);
    }
    Some(best)
}

fn recover(
    context: &Context,
    descent: &mut Descent,
    from: &Candidate,
    (opened, closed): Kick,
) -> Option<Candidate> {
    let design = from.design.changed(context.problem, &opened, &closed);
    descent.held = [opened, closed].concat();
    let kicked = descent.evaluate(&design, &from.basis, Cost::INFINITY)?;
    let adapted = descent.descend(kicked, PATIENCE);
    descent.held.clear();
    let undoes_kick = |change: &super::moves::Move| {
        adapted
            .design
            .changed(context.problem, &change.opened, &change.closed)
            == from.design
    };
    if adapted.moves.first().is_some_and(undoes_kick) {
        return Some(adapted);
    }
    Some(descent.descend(adapted, PATIENCE))
}

fn kick(context: &Context, from: &Candidate, random: &mut Random) -> Option<Kick> {
    const DRAWS: usize = 20;
    (0..DRAWS).find_map(|_| match random.random_range(0..20) {
        0..8 => close_sites(context, from, random),
        8..15 => force_opening(from, random),
        15..17 => change_entries(context, from, random),
        _ => change_hubs(context, from, random),
    })
}

/// Closes a station, a terminal or a truck, and now and then a second.
fn close_sites(context: &Context, from: &Candidate, random: &mut Random) -> Option<Kick> {
    let problem = context.problem;
    let may_close = |&facility: &usize| match facility.checked_sub(problem.sites.len()) {
        Some(shuttle) => matches!(
            problem.shuttles[shuttle].haul,
            super::problem::Haul::Truck { .. }
        ),
        None => !problem.sites[facility].must_open,
    };
    let hubs = problem.hub_facility(0)..problem.terminal_facility(0);
    let open = from
        .design
        .open()
        .filter(|f| *f >= problem.entries.len() && !hubs.contains(f));
    let open: Vec<_> = open.filter(may_close).collect();
    let count = if random.random_bool(0.25) { 2 } else { 1 };
    let chosen = open.sample(random, count);
    let closed: Vec<_> = chosen
        .flat_map(|&f| closing_with(problem, &from.design, f))
        .collect();
    (!closed.is_empty()).then_some((Vec::new(), closed))
}

fn force_opening(from: &Candidate, random: &mut Random) -> Option<Kick> {
    let openings: Vec<_> = from
        .moves
        .iter()
        .filter(|change| change.closed.is_empty())
        .collect();
    let opening = openings.get(biased_index(random, openings.len()))?;
    Some((opening.opened.clone(), Vec::new()))
}

/// Gives a depot another entry or none, and now and then a second depot too, or a hub with it.
fn change_entries(context: &Context, from: &Candidate, random: &mut Random) -> Option<Kick> {
    let problem = context.problem;
    let (mut opened, mut closed) = (Vec::new(), Vec::new());
    let entries: Vec<_> = (0..problem.entries.len())
        .filter(|&e| problem.sites[e].may_open)
        .collect();
    let count = if random.random_bool(0.3) { 2 } else { 1 };
    for &entry in entries.sample(random, count) {
        let access = problem.shuttle_facility(entry);
        let changed = if from.design.has(access) {
            &mut closed
        } else {
            &mut opened
        };
        changed.extend([entry, access]);
    }
    if !opened.is_empty() && random.random_bool(0.3) {
        let design = from.design.changed(problem, &opened, &closed);
        opened.extend(hubs_in_reach(context, &design).choose(random));
    }
    (!entries.is_empty()).then_some((opened, closed))
}

/// Opens a hub, closes one, or both.
fn change_hubs(context: &Context, from: &Candidate, random: &mut Random) -> Option<Kick> {
    let problem = context.problem;
    let hubs = problem.hub_facility(0)..problem.terminal_facility(0);
    let open: Vec<_> = hubs
        .filter(|&f| from.design.has(f) && !problem.sites[f].must_open)
        .collect();
    let mut perhaps = |hubs: &[usize], chance| {
        let count = usize::from(random.random_bool(chance));
        hubs.sample(random, count).copied().collect::<Vec<_>>()
    };
    let kick = (
        perhaps(&hubs_in_reach(context, &from.design), 0.75),
        perhaps(&open, 0.5),
    );
    (kick.0.len() + kick.1.len() > 0).then_some(kick)
}

/// The closed hubs at which some depot's parcels could change line.
fn hubs_in_reach(context: &Context, design: &Design) -> Vec<usize> {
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
        lines.extend(beyond.collect::<FxHashSet<_>>());
    }
    let in_reach = closed.into_iter().filter(|&hub| meets(hub, &lines));
    in_reach.map(|hub| problem.hub_facility(hub)).collect()
}
