//! A design on the real trains: which run, and with how many cages.
//!
//! The counts come from a packing or, where trains are few, from a dive. Then some trains at a time
//! are set free, and dived again.

mod dive;
mod starts;

use std::borrow::Cow;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::context::Context;
use super::descent::{NO_PARCELS, used_facilities};
use super::design::Design;
use super::program::Program;
use super::solution::{Consignment, Flow, Solution, TrainRide};
use super::timetable::Timetable;
use crate::algorithms::simplex::Status;
use crate::random::{Random, exponential};
use crate::types::{Cost, Work};

const TRIES_PER_TRAIN: usize = 10;
/// The most trains that are set free at once.
const MOST_FREED: usize = 24;
/// A loading is taken if it is dearer than the best by about this share of what whole counts cost.
const TEMPERATURE: f64 = 0.01;

pub struct Loading<'a> {
    context: &'a Context<'a>,
    design: Design,
    timetable: Cow<'a, Timetable>,
    program: Program,
    /// The columns to make whole, in this order: trains by pattern, trains, cages by bundle, cages.
    counts: [Vec<usize>; 4],
    /// By column, as the program was made.
    widest: Vec<[f64; 2]>,
    /// By column: its value in the loading in hand.
    kept: Vec<f64>,
    kept_cost: Cost,
    /// With no count made whole.
    relaxed_cost: Cost,
    /// Beyond this work, a dive rounds all that is left at once.
    most_work: Work,
    pub best: Solution,
}

impl<'a> Loading<'a> {
    fn new(
        context: &'a Context,
        design: &Design,
        timetable: Cow<'a, Timetable>,
        program: Program,
    ) -> Self {
        let layout = &program.layout;
        let has_cages = !layout.bundles.is_empty();
        let counts = [
            layout.pattern_columns.clone(),
            layout.service_columns.iter().flatten().copied().collect(),
            layout
                .bundles
                .iter()
                .map(|bundle| bundle.cages_column)
                .collect(),
            layout
                .itinerary_columns
                .iter()
                .copied()
                .filter(|_| has_cages)
                .collect(),
        ];
        let columns = counts.iter().flatten().max().map_or(0, |last| last + 1);
        Self {
            context,
            design: design.clone(),
            widest: (0..columns)
                .map(|column| program.simplex.bounds(column))
                .collect(),
            kept: vec![0.0; columns],
            kept_cost: Cost::INFINITY,
            relaxed_cost: Cost::NEG_INFINITY,
            most_work: Work::MAX,
            best: Solution::none(),
            timetable,
            program,
            counts,
        }
    }

    pub fn work(&self) -> Work {
        self.program.simplex.work
    }

    /// Tries again for so much work, or until nothing is left to gain.
    pub fn improve(&mut self, work: Work, until: f64, random: &mut Random) {
        let trains = self.loaded_services().len();
        self.most_work = self.work() + work;
        for _ in 0..TRIES_PER_TRAIN * trains {
            let excess = self.best.cost - self.relaxed_cost;
            let is_spent = self.work() >= self.most_work || self.context.control.past(until);
            if excess <= self.context.same_cost || is_spent {
                return;
            }
            let freed = self.services_to_free(random);
            self.free(&freed);
            let allowance =
                TEMPERATURE * excess * exponential(random) / (1.0 + trains as f64 / 50.0);
            let cutoff = self.kept_cost.max(self.best.cost + allowance) + self.context.same_cost;
            let noise = random.random();
            if self.solve(cutoff).is_some() && self.dive(cutoff, noise, random) {
                self.keep();
            }
        }
    }

    fn solve(&mut self, cutoff: Cost) -> Option<Cost> {
        let status = self
            .program
            .simplex
            .solve(cutoff - self.program.cost_of_sites);
        (status == Status::Optimal).then(|| self.program.cost())
    }

    fn keep(&mut self) {
        for &column in self.counts.iter().flatten() {
            self.kept[column] = self.program.simplex.value(column).round();
        }
        self.kept_cost = self.program.cost();
        let solution = self.solution();
        if solution.cost < self.best.cost {
            self.best = solution;
        }
    }

    /// The services that have a count above 0 in the loading in hand.
    fn loaded_services(&self) -> Vec<usize> {
        let layout = &self.program.layout;
        let mut is_loaded: Vec<_> = layout
            .service_columns
            .iter()
            .map(|c| c.is_some_and(|c| self.kept[c] > 0.0))
            .collect();
        for (itinerary, &column) in layout.itineraries.iter().zip(&self.counts[3]) {
            for ride in itinerary.rides.iter().filter(|_| self.kept[column] > 0.0) {
                is_loaded[self.timetable.calls[ride.board].service] = true;
            }
        }
        (0..is_loaded.len())
            .filter(|&service| is_loaded[service])
            .collect()
    }

    /// Some trains like one in use, some others in use, and those that their cages change to.
    fn services_to_free(&self, random: &mut Random) -> Vec<bool> {
        let Timetable {
            services, calls, ..
        } = &*self.timetable;
        let mut is_free = vec![false; services.len()];
        let loaded = self.loaded_services();
        let line_of =
            |service: usize| self.context.problem.trains[services[service].trains[0]].line;
        let seeds = random.random_range(1..=2);
        for &seed in loaded.sample(random, seeds).collect::<Vec<_>>() {
            let is_alike = |service: &usize| line_of(*service) == line_of(seed);
            let all: Vec<_> = (0..services.len()).filter(is_alike).collect();
            let in_use: Vec<_> = loaded.iter().copied().filter(is_alike).collect();
            let count = random.random_range(2..=MOST_FREED / seeds);
            let chosen: Vec<_> = in_use
                .sample(random, count)
                .chain(all.sample(random, count / 2))
                .collect();
            for &service in chosen.into_iter().chain([&seed]) {
                is_free[service] = true;
            }
        }
        let first_freed = is_free.clone();
        for (itinerary, &column) in self.program.layout.itineraries.iter().zip(&self.counts[3]) {
            let ridden = itinerary.rides.iter().map(|ride| calls[ride.board].service);
            if self.kept[column] > 0.0 && ridden.clone().any(|service| first_freed[service]) {
                ridden.for_each(|service| is_free[service] = true);
            }
        }
        is_free
    }

    /// Holds every count at the loading in hand, but those of some services.
    fn free(&mut self, is_free: &[bool]) {
        let Program {
            simplex, layout, ..
        } = &mut self.program;
        let mut set = |column: usize, is_free: bool| {
            let bounds = if is_free {
                self.widest[column]
            } else {
                [self.kept[column]; 2]
            };
            simplex.set_bounds(column, bounds);
        };
        self.counts[0]
            .iter()
            .chain(&self.counts[2])
            .for_each(|&sum| set(sum, true));
        for (column, &is_free) in layout.service_columns.iter().zip(is_free) {
            column.iter().for_each(|&column| set(column, is_free));
        }
        for (itinerary, &column) in layout.itineraries.iter().zip(&self.counts[3]) {
            let mut ridden = itinerary
                .rides
                .iter()
                .map(|r| self.timetable.calls[r.board].service);
            set(column, ridden.any(|service| is_free[service]));
        }
    }

    /// What the program holds now, without the facilities that no parcel passes.
    fn solution(&self) -> Solution {
        let (problem, program) = (self.context.problem, &self.program);
        let layout = &program.layout;
        let is_used = used_facilities(self.context, program);
        let is_spare = |&f: &usize| !is_used[f] && !problem.facilities[f].must_open;
        let shed: Vec<_> = self.design.open().filter(is_spare).collect();
        let flows = layout.ways.iter().map(|way| Flow {
            delivery: way.delivery,
            shuttle: way.shuttle,
            parcels: program.simplex.value(way.column),
        });
        let itineraries = layout.itineraries.iter().zip(program.parcels(problem));
        let consignments =
            itineraries
                .filter(|it| it.1 > NO_PARCELS)
                .map(|(itinerary, parcels)| {
                    let rides = itinerary.rides.iter().map(|ride| {
                        let service =
                            &self.timetable.services[self.timetable.calls[ride.board].service];
                        let [board, alight] =
                            [ride.board, ride.alight].map(|c| c - service.calls.start);
                        TrainRide {
                            train: service.trains[0],
                            day: ride.day,
                            board,
                            alight,
                        }
                    });
                    Consignment {
                        entry: layout.routes[itinerary.route].entry,
                        wave: itinerary.wave,
                        arrives_min: itinerary.arrives_min,
                        rides: rides.collect(),
                        parcels,
                    }
                });
        Solution {
            cost: program.cost()
                - shed
                    .iter()
                    .map(|&f| problem.facilities[f].fixed_cost)
                    .sum::<Cost>(),
            flows: flows.filter(|flow| flow.parcels > NO_PARCELS).collect(),
            consignments: consignments.collect(),
        }
    }
}
