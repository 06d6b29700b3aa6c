//! The search for designs: kick the design in hand, descend, and keep what gains.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::closings::closing_with;
use super::context::Context;
use super::descent::{Candidate, Descent, Failures};
use super::design::Design;
use super::moves::{Move, hubs_in_reach};
use super::problem::Haul;
use crate::algorithms::simplex::Basis;
use crate::random::{Random, biased_index, exponential, stream};
use crate::types::{Cost, Work};

/// A round's kicks all start from one design, on any number of threads.
const KICKS_IN_A_ROUND: usize = 8;
/// A round may always take this share of a whole search's work.
const LEAST_ROUND_WORK: f64 = 0.02;
/// A descent after a kick ends after so many failures in a row.
const PATIENCE: usize = 3;
/// A round's best may be worse than the best of all by about this share of one site's saving.
const TEMPERATURE: f64 = 0.05;
/// A search ends once so many kicks for each open site have found nothing.
const FRUITLESS_KICKS: f64 = 10.0;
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
    pub fn new(context: &'a Context) -> Option<Self> {
        let problem = context.problem;
        let shuttles: Vec<_> = (problem.sites.len()..problem.facilities.len()).collect();
        let design = Design::of_sites(problem, |_| false).changed(problem, &[], &shuttles);
        let mut descent = Descent::new(context, f64::INFINITY, Failures::default());
        let best = descent.evaluate(&design, &Basis::default(), Cost::INFINITY)?;
        Some(Self {
            context,
            best,
            pool: descent.visited,
            work: 0,
            rounds: 0,
        })
    }

    /// Descends from each design.
    pub fn start_from(&mut self, starts: &[Design], until: f64) {
        let context = self.context;
        let descend = |start: &Design| {
            let mut descent = Descent::new(context, until, Failures::default());
            (descent.descend_from(start, &self.best.basis), descent)
        };
        let ends = starts.par_iter().map(descend).collect();
        self.record(ends);
    }

    /// Kicks the best design for this share of a whole search's work, or until that finds nothing.
    pub fn improve(&mut self, share: f64, until: f64) {
        let context = self.context;
        let most_work = self.work + context.work(share);
        let mut descent = Descent::new(context, until, Failures::default());
        descent.most_work = context.work(share);
        let mut current = descent.descend(self.best.clone(), usize::MAX);
        let mut fruitless = 0.0;
        self.offer(&current);
        loop {
            let least = self.best.cost;
            let sites = current
                .design
                .open()
                .filter(|&f| f < context.problem.sites.len());
            let size = (sites.count() + context.problem.entries.len()).max(KICKS_IN_A_ROUND) as f64;
            let work_left = most_work.saturating_sub(self.work + descent.work);
            let is_spent = work_left == 0 || context.control.past(until);
            if is_spent || fruitless >= FRUITLESS_KICKS * size {
                break;
            }
            let found = self.round(&current, &descent.failures, work_left, until);
            let mut random = stream(context.seed, self.rounds, KICKS_IN_A_ROUND);
            let temperature = TEMPERATURE * least.abs() / size;
            if let Some(next) = merged(context, &mut descent, &current, &found)
                && next.cost < least + temperature * exponential(&mut random)
            {
                current = descent.descend(next, PATIENCE);
                self.offer(&current);
            }
            // A small gain buys less time than a large one.
            let gain_share = (least - self.best.cost) / (temperature + context.same_cost);
            fruitless = (fruitless + KICKS_IN_A_ROUND as f64) * (1.0 - gain_share.min(1.0));
        }
        self.record(vec![(Some(current), descent)]);
    }

    /// The other designs that a round's kicks lead to, the cheapest first.
    fn round(
        &mut self,
        from: &Candidate,
        failures: &Failures,
        work: Work,
        until: f64,
    ) -> Vec<Candidate> {
        self.rounds += 1;
        let (context, round) = (self.context, self.rounds);
        let kicked = |task| {
            let mut descent = Descent::new(context, until, failures.clone());
            descent.most_work = work.max(context.work(LEAST_ROUND_WORK)) / KICKS_IN_A_ROUND as Work;
            let random = &mut stream(context.seed, round, task);
            let kick = kick(context, from, random);
            (
                kick.and_then(|kick| recover(context, &mut descent, from, kick, random)),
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
    kick: Kick,
    random: &mut Random,
) -> Option<Candidate> {
    let problem = context.problem;
    let (opened, closed) = kick;
    let of_stations = problem.station_facility(0)..problem.hub_facility(0);
    let is_new_way = |f: &usize| *f < problem.terminal_facility(0) && !of_stations.contains(f);
    // An entry or a hub may pay only with stations that would not pay alone.
    let stations = if opened.iter().any(is_new_way) {
        random.random_range(0..=2)
    } else {
        0
    };
    let design = from.design.changed(problem, &opened, &closed);
    descent.held = [opened, closed].concat();
    let mut kicked = descent.evaluate(&design, &from.basis, Cost::INFINITY)?;
    let opens_station = |change: &&Move| change.opened.iter().any(|f| of_stations.contains(f));
    for _ in 0..stations {
        let best: Vec<_> = kicked.moves.iter().filter(opens_station).collect();
        if let Some(change) = best.get(biased_index(random, best.len().min(4))) {
            descent.held.extend(&change.opened);
            let design = kicked.design.changed(problem, &change.opened, &[]);
            kicked = descent.evaluate(&design, &kicked.basis, Cost::INFINITY)?;
        }
    }
    let adapted = descent.descend(kicked, PATIENCE);
    descent.held.clear();
    let undoes_kick = |change: &Move| {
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
        8..15 => force_openings(from, random),
        15..17 => change_entries(context, from, random),
        _ => change_hubs(context, from, random),
    })
}

/// Closes a station, a terminal or a truck, and now and then a second.
fn close_sites(context: &Context, from: &Candidate, random: &mut Random) -> Option<Kick> {
    let problem = context.problem;
    let may_close = |&facility: &usize| match facility.checked_sub(problem.sites.len()) {
        Some(shuttle) => matches!(problem.shuttles[shuttle].haul, Haul::Truck { .. }),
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

/// Takes an opening that does not promise to pay, and now and then a second.
fn force_openings(from: &Candidate, random: &mut Random) -> Option<Kick> {
    let openings: Vec<_> = from
        .moves
        .iter()
        .filter(|change| change.closed.is_empty())
        .collect();
    let count = if random.random_bool(0.25) { 2 } else { 1 };
    let chosen = (0..count).filter_map(|_| openings.get(biased_index(random, openings.len())));
    let opened: Vec<_> = chosen
        .flat_map(|opening| &opening.opened)
        .copied()
        .collect();
    (!opened.is_empty()).then_some((opened, Vec::new()))
}

/// Gives a depot or two another entry or none: and with it a hub, or one truck less.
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
    if let Some(entry) = opened.first().map(|&entry| &problem.entries[entry])
        && random.random_bool(0.4)
    {
        let is_own = |&shuttle: &usize| match problem.shuttles[shuttle].haul {
            Haul::Truck { depot, .. } => depot == entry.depot,
            _ => false,
        };
        let trucks = (0..problem.shuttles.len())
            .filter(is_own)
            .map(|truck| problem.shuttle_facility(truck));
        let trucks: Vec<_> = trucks.filter(|&truck| from.design.has(truck)).collect();
        closed.extend(trucks.choose(random));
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
