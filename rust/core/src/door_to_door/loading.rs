//! A design on the real trains: which run, and with how many cages.
//!
//! The counts come from a packing or, where trains are few, from a dive that makes them whole one
//! after another, each the cheaper way. Then some trains at a time are set free, and dived again.

use std::borrow::Cow;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rustc_hash::FxHashMap;

use super::context::Context;
use super::descent::{NO_PARCELS, used_facilities};
use super::design::Design;
use super::itineraries::Listing;
use super::packing::Packing;
use super::program::{Form, Program};
use super::solution::{Consignment, Flow, Solution, TrainRide};
use super::timetable::Timetable;
use crate::algorithms::simplex::Status;
use crate::numbers::greatest_by;
use crate::random::{Random, exponential};
use crate::types::{Cost, Work};

/// A count this near a whole number is whole.
const WHOLE: f64 = 1e-6;
/// Of each summed service, so many times the trains that it needs are offered, and so many more.
const TRAINS_FACTOR: f64 = 1.5;
const SPARE_TRAINS: f64 = 2.0;
/// A packing starts with a train for this share of a load.
const LEAST_TRAIN: f64 = 0.3;
/// A dive among more itineraries than this would take too long.
const MOST_ITINERARIES: usize = 2000;
const TRIES_PER_TRAIN: usize = 10;
/// After a change, so many of the next trains are tried.
const CONNECTIONS: usize = 4;
/// With no more itineraries than this on the summed trains, idle routes are offered too.
const FEW_ITINERARIES: usize = 150;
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
    /// From a solved program on the summed trains, by a dive.
    ///
    /// `None` if it would take more than this work, or if the design cannot beat the cutoff.
    pub fn dived(
        context: &'a Context,
        design: &Design,
        summed: &Program,
        cutoff: Cost,
        work: Work,
        random: &mut Random,
    ) -> Option<Self> {
        let problem = context.problem;
        let parcels = summed.parcels(problem);
        let itineraries = summed.layout.itineraries.iter().zip(&parcels);
        let used = itineraries.filter(|it| *it.1 > NO_PARCELS || parcels.len() <= FEW_ITINERARIES);
        let routes: Vec<_> = used
            .map(|it| summed.layout.routes[it.0.route].key())
            .collect();

        let trains = enough_trains(context, summed, |needed| {
            (TRAINS_FACTOR * needed).ceil() + SPARE_TRAINS
        });
        let timetable = Timetable::new(
            problem,
            &context.railway,
            trains.into_iter().map(|t| vec![t]),
        );
        let listing = Listing {
            timetable: &timetable,
            connections: CONNECTIONS,
            ..context.summed_listing()
        };
        let form = Form {
            counts: true,
            changing_routes: Some(&routes),
            ..Form::default()
        };
        let program = Program::new(&listing, design, form, &summed.simplex.basis());
        let is_small = program.layout.itineraries.len() <= MOST_ITINERARIES || !problem.has_clock;
        is_small.then_some(())?;
        let mut loading = Self::new(context, design, Cow::Owned(timetable), program);
        loading.relaxed_cost = loading.solve(cutoff)?;
        loading.most_work = work;
        loading
            .dive(Cost::INFINITY, 0.0, random)
            .then(|| loading.keep())?;
        Some(loading)
    }

    /// From a solved program on the summed trains, by packing its cages for so much work.
    pub fn packed(
        context: &'a Context,
        design: &Design,
        summed: &Program,
        work: Work,
        until: f64,
        random: &mut Random,
    ) -> Option<Self> {
        let trains = enough_trains(context, summed, |needed| (needed - LEAST_TRAIN).ceil());
        let mut packing = Packing::new(context, summed, &trains, random);
        packing.improve(work, until, random);
        let mut given: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut cages = FxHashMap::default();
        for (itinerary, count) in packing.itineraries() {
            let route = summed.layout.routes[itinerary.route].key();
            cages.insert((route, itinerary.rides.clone()), count as f64);
            given.entry(route).or_default().push(itinerary);
        }
        let listing = Listing {
            timetable: context.real(),
            given: Some(&given),
            ..context.summed_listing()
        };
        let form = Form {
            counts: true,
            ..Form::default()
        };
        let mut program = Program::new(&listing, design, form, &summed.simplex.basis());
        program.simplex.work += packing.work;
        let mut loading = Self::new(context, design, Cow::Borrowed(context.real()), program);
        let layout = &loading.program.layout;
        for (itinerary, &column) in layout.itineraries.iter().zip(&loading.counts[3]) {
            let count = cages[&(
                layout.routes[itinerary.route].key(),
                itinerary.rides.clone(),
            )];
            loading.kept[column] = count.min(loading.widest[column][1].round());
        }
        loading.counts[1]
            .iter()
            .for_each(|&train| loading.kept[train] = 1.0);
        loading.free(&vec![false; context.real().services.len()]);
        loading.relaxed_cost = loading.solve(Cost::INFINITY)?;
        loading.keep();
        Some(loading)
    }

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

    /// Returns whether it made all counts whole below the cutoff.
    fn dive(&mut self, cutoff: Cost, noise: f64, random: &mut Random) -> bool {
        while let Some(column) = self.next_column(noise, random) {
            if self.context.control.stopped() || self.work() >= self.most_work {
                return self.round_safely(cutoff);
            }
            if !self.branch(column, cutoff, noise, random) && !self.back_off(column, cutoff) {
                return false;
            }
        }
        true
    }

    /// The fractional count of the first kind that is nearest to the whole number above it.
    fn next_column(&self, noise: f64, random: &mut Random) -> Option<usize> {
        self.counts.iter().find_map(|columns| {
            let fractions = columns
                .iter()
                .map(|&c| (c, self.program.simplex.value(c).fract()));
            let fractional = fractions.filter(|(_, part)| (WHOLE..1.0 - WHOLE).contains(part));
            let ranked: Vec<_> = fractional
                .map(|(c, part)| (c, part + noise * random.random::<f64>()))
                .collect();
            greatest_by(ranked, |ranked| ranked.1).map(|ranked| ranked.0)
        })
    }

    /// Rounds a count the cheaper way, or by chance the first way that stays below the cutoff.
    fn branch(&mut self, column: usize, cutoff: Cost, noise: f64, random: &mut Random) -> bool {
        let before = self.program.cost();
        let value = self.program.simplex.value(column);
        let [lower, upper] = self.program.simplex.bounds(column);
        let mut sides = [[value.ceil(), upper], [lower, value.floor()]];
        let is_by_chance = random.random_bool(0.2 * noise);
        if is_by_chance {
            sides.shuffle(random);
        }
        self.program.simplex.set_bounds(column, sides[0]);
        let first = self.solve(cutoff);
        if first.is_some_and(|cost| is_by_chance || cost <= before + self.context.same_cost) {
            return true;
        }
        self.program.simplex.set_bounds(column, sides[1]);
        if self.solve(first.unwrap_or(cutoff)).is_some() {
            return true;
        }
        if first.is_none() {
            return false;
        }
        self.program.simplex.set_bounds(column, sides[0]);
        self.solve(cutoff).is_some()
    }

    /// Where neither way is open, the sums that were rounded before give way.
    fn back_off(&mut self, column: usize, cutoff: Cost) -> bool {
        if cutoff.is_finite() {
            return false;
        }
        for &sum in self.counts[0].iter().chain(&self.counts[2]) {
            let upper = self.program.simplex.bounds(sum)[1];
            let is_of_trains = self.counts[0].contains(&sum);
            let upper = if is_of_trains {
                self.widest[sum][1]
            } else {
                upper
            };
            self.program.simplex.set_bounds(sum, [0.0, upper]);
        }
        let upper = self.program.simplex.bounds(column)[1];
        self.program.simplex.set_bounds(column, [0.0, upper]);
        self.solve(cutoff).is_some()
    }

    /// Rounds all trains up and all cages down at once, which always fits.
    fn round_safely(&mut self, cutoff: Cost) -> bool {
        let simplex = &mut self.program.simplex;
        let [patterns, trains, bundles, cages] = &self.counts;
        let trains = trains
            .iter()
            .map(|&c| (c, [(simplex.value(c) - WHOLE).ceil(); 2]));
        let cages = cages
            .iter()
            .map(|&c| (c, [(simplex.value(c) + WHOLE).floor(); 2]));
        let sums = patterns.iter().chain(bundles).map(|&c| (c, self.widest[c]));
        for (column, bounds) in trains.chain(cages).chain(sums).collect::<Vec<_>>() {
            simplex.set_bounds(column, bounds);
        }
        self.solve(cutoff).is_some()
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

/// Of each summed service that an itinerary could ride, some trains, evenly spread.
///
/// `wanted` says how many, from the number that its load would fill.
fn enough_trains(context: &Context, summed: &Program, wanted: impl Fn(f64) -> f64) -> Vec<usize> {
    let (problem, timetable) = (context.problem, &context.summed);
    let mut loads = vec![0.0; timetable.actions.resources.len()];
    let mut needed = vec![None; timetable.services.len()];
    for (itinerary, parcels) in summed
        .layout
        .itineraries
        .iter()
        .zip(summed.parcels(problem))
    {
        let entry = summed.layout.routes[itinerary.route].entry;
        itinerary.for_each_action(timetable, entry, |action| {
            timetable.actions.uses[action]
                .iter()
                .for_each(|&resource| loads[resource] += parcels);
        });
        for ride in &itinerary.rides {
            let pattern = timetable.services[timetable.calls[ride.board].service].pattern;
            timetable.services_of[pattern]
                .iter()
                .for_each(|&service| needed[service] = Some(0.0));
        }
    }
    for (resource, load) in timetable.actions.resources.iter().zip(loads) {
        if let Some(service) = resource.service(problem).filter(|_| load > NO_PARCELS) {
            needed[service] =
                needed[service].map(|trains: f64| trains.max(load / resource.capacity));
        }
    }
    let mut offered = Vec::new();
    for (service, needed) in timetable.services.iter().zip(needed) {
        let all = service.trains.len();
        let count = all.min(needed.map_or(0.0, &wanted) as usize);
        offered
            .extend((0..count).map(|place| service.trains[place * (all - 1) / (count - 1).max(1)]));
    }
    offered
}
