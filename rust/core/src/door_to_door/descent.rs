//! A design's cost on the summed trains, and the way down from it, one move at a time.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::context::Context;
use super::design::Design;
use super::moves::{Move, moves};
use super::program::{Form, Program};
use crate::algorithms::simplex::{Basis, Key, Status};
use crate::types::{Cost, Load, Work};

/// Fewer parcels than this are rounding.
pub const NO_PARCELS: Load = 1e-6;
/// Where only the sites are given, a shuttle runs if it would fill this share of a trip.
const LEAST_TRIP: f64 = 0.2;
/// A move that failed is tried again once it promises this many times as much.
const RETRY_FACTOR: f64 = 1.25;

/// One descent may take this share of a whole search's work.
const MOST_WORK: f64 = 0.12;

/// A design in which all that is open is used, or held.
#[derive(Clone)]
pub struct Candidate {
    pub design: Design,
    pub cost: Cost,
    pub basis: Arc<Basis>,
    pub moves: Arc<Vec<Move>>,
}

/// What moves promised when they failed.
pub type Failures = FxHashMap<Key, Cost>;

pub struct Descent<'a> {
    context: &'a Context<'a>,
    /// The share of the time after which it stops.
    until: f64,
    pub failures: Failures,
    /// The facilities that stay as they are.
    pub held: Vec<usize>,
    /// Every design that it came by, with its cost.
    pub visited: Vec<(Cost, Design)>,
    pub work: Work,
    /// It takes no move after this much.
    pub most_work: Work,
}

impl<'a> Descent<'a> {
    pub fn new(context: &'a Context, until: f64, failures: Failures) -> Self {
        Self {
            context,
            until,
            failures,
            held: Vec::new(),
            visited: Vec::new(),
            work: 0,
            most_work: context.work(MOST_WORK),
        }
    }

    /// The design's candidate, if it costs less than the cutoff.
    pub fn evaluate(&mut self, design: &Design, start: &Basis, cutoff: Cost) -> Option<Candidate> {
        let problem = self.context.problem;
        let program = self.solve(design, Form::default(), start, cutoff)?;
        let is_used = used_facilities(self.context, &program);
        // Without its access, an entry that must be open would offer no move.
        let is_due = |f: usize| {
            problem
                .entry_reached_by(f)
                .is_some_and(|entry| problem.sites[entry].must_open)
        };
        let is_spare = |f: &usize| !is_used[*f] && !self.held.contains(f) && !is_due(*f);
        let trimmed = design.changed(
            problem,
            &[],
            &design.open().filter(is_spare).collect::<Vec<_>>(),
        );
        let shed = design.open().filter(|&facility| !trimmed.has(facility));
        let cost = program.cost() - shed.map(|f| problem.facilities[f].fixed_cost).sum::<Cost>();
        self.visited.push((cost, trimmed.clone()));
        self.work += 5 * problem.deliveries.len() as Work;
        Some(Candidate {
            moves: Arc::new(moves(self.context, &trimmed, &program)),
            basis: Arc::new(program.simplex.basis()),
            design: trimmed,
            cost,
        })
    }

    /// From a design as it is, or with just those shuttles that are worth a trip if that is less.
    pub fn descend_from(&mut self, design: &Design, start: &Basis) -> Option<Candidate> {
        let thinned = self.evaluate_sites(design, start)?;
        let candidate = self
            .evaluate(design, &thinned.basis, thinned.cost)
            .unwrap_or(thinned);
        Some(self.descend(candidate, usize::MAX))
    }

    fn evaluate_sites(&mut self, sites: &Design, start: &Basis) -> Option<Candidate> {
        let problem = self.context.problem;
        let form = Form {
            part_trips: true,
            ..Form::default()
        };
        let program = self.solve(sites, form, start, Cost::INFINITY)?;
        let trips = program.layout.trips.range(problem.entries.len()..);
        let idle = trips.filter(|(_, trips)| program.simplex.value(trips.1) < LEAST_TRIP);
        let closed: Vec<_> = idle
            .map(|(&shuttle, _)| problem.shuttle_facility(shuttle))
            .collect();
        let design = sites.changed(problem, &[], &closed);
        self.evaluate(&design, &program.simplex.basis(), Cost::INFINITY)
    }

    /// Takes moves that gain, until so many in a row have failed or none promises to.
    pub fn descend(&mut self, mut candidate: Candidate, patience: usize) -> Candidate {
        while let Some(better) = self.step(&candidate, patience) {
            candidate = better;
        }
        candidate
    }

    fn step(&mut self, from: &Candidate, mut patience: usize) -> Option<Candidate> {
        let context = self.context;
        for change in from
            .moves
            .iter()
            .take_while(|change| change.promise > context.same_cost)
        {
            let is_held = change
                .opened
                .iter()
                .chain(&change.closed)
                .any(|f| self.held.contains(f));
            let failed_at = self.failures.get(&change.key());
            if is_held || failed_at.is_some_and(|&promise| change.promise < RETRY_FACTOR * promise)
            {
                continue;
            }
            if patience == 0 || self.work >= self.most_work || context.control.past(self.until) {
                break;
            }
            let design = from
                .design
                .changed(context.problem, &change.opened, &change.closed);
            if let Some(better) = self.evaluate(&design, &from.basis, from.cost - context.same_cost)
            {
                return Some(better);
            }
            self.failures.insert(change.key(), change.promise);
            patience -= 1;
        }
        None
    }

    fn solve(
        &mut self,
        design: &Design,
        form: Form,
        start: &Basis,
        cutoff: Cost,
    ) -> Option<Program> {
        let mut program = Program::new(&self.context.summed_listing(), design, form, start);
        let status = program
            .simplex
            .solve_until(cutoff - program.cost_of_sites, || {
                self.context.control.past(self.until)
            });
        self.work += program.simplex.work;
        (status == Status::Optimal).then_some(program)
    }
}

/// By facility: whether any parcel passes it.
pub fn used_facilities(context: &Context, program: &Program) -> Vec<bool> {
    let (problem, layout) = (context.problem, &program.layout);
    let mut is_used = vec![false; problem.facilities.len()];
    let mut use_shuttle = |shuttle| {
        is_used[problem.shuttle_facility(shuttle)] = true;
        problem.ends_of(shuttle).for_each(|end| is_used[end] = true);
    };
    for way in layout
        .ways
        .iter()
        .filter(|way| program.simplex.value(way.column) > NO_PARCELS)
    {
        use_shuttle(way.shuttle);
    }
    let itineraries = layout.itineraries.iter().zip(program.parcels(problem));
    let routes: Vec<_> = itineraries
        .filter(|it| it.1 > NO_PARCELS)
        .map(|it| &layout.routes[it.0.route])
        .collect();
    routes.iter().for_each(|route| use_shuttle(route.entry));
    for route in routes {
        for &leg in &route.legs[..route.legs.len() - 1] {
            if let Some(hub) = problem.hub_at[context.railway.legs[leg].end] {
                is_used[problem.hub_facility(hub)] = true;
            }
        }
    }
    is_used
}
