//! The first loading of a design, from its solved program on the summed trains.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Loading;
use crate::door_to_door::context::Context;
use crate::door_to_door::descent::NO_PARCELS;
use crate::door_to_door::design::Design;
use crate::door_to_door::itineraries::Listing;
use crate::door_to_door::packing::Packing;
use crate::door_to_door::program::{Form, Program};
use crate::door_to_door::timetable::Timetable;
use crate::random::Random;
use crate::types::{Cost, Work};

/// Of each summed service, so many times the trains that it needs are offered, and so many more.
const TRAINS_FACTOR: f64 = 1.5;
const SPARE_TRAINS: f64 = 2.0;
/// A packing starts with a train for this share of a load.
const LEAST_TRAIN: f64 = 0.3;
/// A dive among more itineraries than this would take too long.
const MOST_ITINERARIES: usize = 2000;
/// After a change, so many of the next trains are tried.
const CONNECTIONS: usize = 4;
/// With no more itineraries than this on the summed trains, idle routes are offered too.
const FEW_ITINERARIES: usize = 150;

impl<'a> Loading<'a> {
    /// By a dive.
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

    /// By packing its cages for so much work.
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
