//! Why parcels are late, or missed.

use super::loading::Loading;
use super::network::{Departure, Limit, LimitId};
use super::problem::{Itinerary, ScheduleProblem};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// No train runs a leg, or none leaves the depot's station soon enough.
    NoTrain,
    /// Trains would bring them, but have no room.
    FullTrain,
    /// Trains have no time to load or unload them, whether or not they have room.
    StopTooShort,
    /// A train leaves soon enough, but the next line's train does not connect.
    MissedChange,
    /// The fastest trains would be too slow, even with no waiting.
    WindowTooShort,
}

/// Why parcels on this itinerary are not on one that ends by their deadline.
pub fn why_late(
    problem: &ScheduleProblem,
    loading: &Loading,
    batch: usize,
    taken: &Itinerary,
    deadline_s: f64,
) -> Cause {
    let has_room = |limit| loading.has_room(limit) || taken.limits.contains(&limit);
    cause(problem, batch, taken.route, deadline_s, has_room)
}

/// Why some of a batch's parcels are on no train at all.
pub fn why_missed(problem: &ScheduleProblem, loading: &Loading, batch: usize) -> Cause {
    let mut routes = problem.day.batches[batch].routes.iter();
    match routes.find(|&&route| loading.has_room_in(problem, route)) {
        Some(&route) => cause(problem, batch, route, f64::INFINITY, |limit| {
            loading.has_room(limit)
        }),
        None => Cause::NoTrain,
    }
}

fn cause(
    problem: &ScheduleProblem,
    batch: usize,
    route: usize,
    deadline_s: f64,
    has_room: impl Fn(LimitId) -> bool,
) -> Cause {
    let network = &problem.network;
    let is_possible = |allows: &dyn Fn(LimitId) -> bool| {
        let is_usable = |departure: &Departure| {
            network
                .limits_of(network.ride(departure))
                .iter()
                .all(|&limit| allows(limit))
        };
        problem
            .earliest(batch, route, is_usable)
            .is_some_and(|way| way.arrives_s <= deadline_s)
    };
    let is_call = |limit: LimitId| matches!(network.limits[limit as usize], Limit::Call { .. });
    if !is_possible(&|_| true) {
        return timetable_cause(problem, batch, route, deadline_s);
    }
    let longer_stops_would_do = is_possible(&|limit| is_call(limit) || has_room(limit));
    let larger_trains_would_do = is_possible(&|limit| !is_call(limit) || has_room(limit));
    if !larger_trains_would_do || (longer_stops_would_do && !is_possible(&has_room)) {
        Cause::StopTooShort
    } else {
        Cause::FullTrain
    }
}

/// Why even empty trains would not end a route by a deadline.
fn timetable_cause(
    problem: &ScheduleProblem,
    batch: usize,
    route: usize,
    deadline_s: f64,
) -> Cause {
    let start_s = problem.day.batches[batch].start_s;
    let route = &problem.day.routes[route];
    let mut least_s = Vec::new();
    for step in &route.steps {
        let Some(fastest) = problem.fastest(step.leg) else {
            return Cause::NoTrain;
        };
        least_s.push(step.change_s + fastest.arrives_s - fastest.leaves_s);
    }
    least_s.push(route.last_change_s);
    if start_s + least_s.iter().sum::<f64>() > deadline_s {
        return Cause::WindowTooShort;
    }
    let after_first_s: f64 = least_s[1..].iter().sum();
    let first_ride = route
        .steps
        .first()
        .and_then(|step| problem.first_arrival(step.leg, start_s + step.change_s, |_| true));
    match first_ride {
        Some(ride) if ride.arrives_s + after_first_s <= deadline_s => Cause::MissedChange,
        _ => Cause::NoTrain,
    }
}
