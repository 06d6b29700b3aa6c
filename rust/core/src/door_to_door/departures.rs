//! The real trains on each leg of some routes, in the order of time.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::itineraries::Ride;
use super::problem::{Problem, SAME_MINUTE};
use super::routes::Route;
use super::timetable::DAY_MIN;

#[derive(Clone, Copy)]
pub struct Departure {
    pub ride: Ride,
    pub service: usize,
    pub leaves_min: f64,
    pub arrives_min: f64,
}

pub struct Departures(FxHashMap<usize, Vec<Departure>>);

impl Departures {
    pub fn new(context: &Context, routes: &[Route]) -> Self {
        let mut of_legs = FxHashMap::default();
        for &leg in routes.iter().flat_map(|route| &route.legs) {
            of_legs.entry(leg).or_insert_with(|| on_leg(context, leg));
        }
        Self(of_legs)
    }

    /// Those that a parcel can catch which is on the platform at this minute.
    pub fn from(&self, leg: usize, minute: f64) -> &[Departure] {
        let all = &self.0[&leg];
        &all[all.partition_point(|one| one.leaves_min < minute - SAME_MINUTE)..]
    }

    /// When the trains of a route's last leg arrive.
    pub fn arrivals(&self, route: &Route) -> impl Iterator<Item = f64> {
        let last_leg = route.legs.last().into_iter();
        last_leg
            .flat_map(|leg| &self.0[leg])
            .map(|one| one.arrives_min)
    }

    /// When a wave can first arrive by any of these routes.
    pub fn earliest(&self, problem: &Problem, routes: &[Route], wave: usize) -> f64 {
        let after = |minute: f64, &leg: &usize| {
            let arrivals = self.from(leg, minute).iter().map(|one| one.arrives_min);
            arrivals.fold(f64::INFINITY, f64::min) + problem.transfer_min
        };
        let by_route = |route: &Route| {
            let on_platform_min = problem.on_platform_min(route.entry, wave);
            route.legs.iter().fold(on_platform_min, after) - problem.transfer_min
        };
        routes.iter().map(by_route).fold(f64::INFINITY, f64::min)
    }
}

fn on_leg(context: &Context, leg: usize) -> Vec<Departure> {
    let timetable = context.real();
    let mut departures = Vec::new();
    for stretch in &context.railway.legs[leg].stretches {
        for &service in &timetable.services_of[stretch.pattern] {
            let first = timetable.services[service].calls.start;
            let (board, alight) = (first + stretch.board, first + stretch.alight);
            departures.extend((0..timetable.days).map(|day| Departure {
                ride: Ride { board, alight, day },
                leaves_min: day as f64 * DAY_MIN + timetable.calls[board].first_min,
                arrives_min: day as f64 * DAY_MIN + timetable.calls[alight].first_min,
                service,
            }));
        }
    }
    departures.retain(|one| one.arrives_min <= timetable.horizon_min);
    departures.sort_by(|a, b| a.leaves_min.total_cmp(&b.leaves_min));
    departures
}
