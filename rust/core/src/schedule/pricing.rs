//! The cheapest itineraries of a batch at given tolls, for every deadline at once.
//!
//! A label-setting pass over each route's legs keeps the arrivals that no other beats in both
//! time and toll.

use super::network::{Departure, LimitId};
use super::problem::{Itinerary, ScheduleProblem};

#[derive(Clone, Copy)]
pub struct TimedLabel {
    pub time_s: f64,
    pub toll: f64,
    route: usize,
    /// The ride that led here, and the index of the label from which it was boarded.
    last_ride: Option<(Departure, usize)>,
}

#[derive(Default)]
pub struct Pricer {
    /// The labels from which some ride was tried.
    settled: Vec<TimedLabel>,
    /// The labels at the end of the leg in hand.
    reached: Vec<TimedLabel>,
    /// The labels at the end of the batch's routes: ever later, and ever cheaper.
    ends: Vec<TimedLabel>,
    pub work: u64,
}

impl Pricer {
    /// Finds the batch's itineraries whose toll is under `most_toll`.
    pub fn price(
        &mut self,
        problem: &ScheduleProblem,
        batch: usize,
        most_toll: f64,
        toll_of: impl Fn(LimitId) -> f64,
    ) {
        self.settled.clear();
        self.ends.clear();
        let batch = &problem.day.batches[batch];
        for &route in &batch.routes {
            let toll = problem.network.route_limit[route].map_or(0.0, &toll_of);
            self.reached.push(TimedLabel {
                time_s: batch.start_s,
                toll,
                route,
                last_ride: None,
            });
            for step in &problem.day.routes[route].steps {
                self.ride(problem, step.leg, step.change_s, most_toll, &toll_of);
            }
            for mut label in self.reached.drain(..) {
                label.time_s += problem.day.routes[route].last_change_s;
                self.ends.push(label);
            }
        }
        keep_undominated(&mut self.ends);
    }

    /// The cheapest of the priced itineraries that end by a time.
    pub fn cheapest_by(&self, deadline_s: f64) -> Option<&TimedLabel> {
        self.ends[..self.ends.partition_point(|end| end.time_s <= deadline_s)].last()
    }

    pub fn itinerary(
        &self,
        problem: &ScheduleProblem,
        batch: usize,
        end: &TimedLabel,
    ) -> Itinerary {
        let mut departures = Vec::new();
        let mut label = end;
        while let Some((departure, before)) = label.last_ride {
            departures.push(departure);
            label = &self.settled[before];
        }
        departures.reverse();
        problem.itinerary(batch, end.route, departures)
    }

    /// Takes the reached labels over one more leg.
    fn ride(
        &mut self,
        problem: &ScheduleProblem,
        leg: usize,
        change_s: f64,
        most_toll: f64,
        toll_of: impl Fn(LimitId) -> f64,
    ) {
        let (Some(&first), Some(&cheapest)) = (self.reached.first(), self.reached.last()) else {
            return;
        };
        let mut boarding = self.settled.len();
        self.settled.append(&mut self.reached);
        let network = &problem.network;
        let mut best_toll = most_toll;
        let mut best_time_s = f64::NEG_INFINITY;
        for departure in network.leaving_from(leg, first.time_s + change_s) {
            if best_toll <= cheapest.toll && departure.leaves_s >= best_time_s {
                break;
            }
            let is_there = |label: &TimedLabel| label.time_s + change_s <= departure.leaves_s;
            while self.settled.get(boarding + 1).is_some_and(is_there) {
                boarding += 1;
            }
            let limits = network.limits_of(network.ride(departure));
            self.work += limits.len() as u64;
            let from = &self.settled[boarding];
            let toll = from.toll + limits.iter().map(|&limit| toll_of(limit)).sum::<f64>();
            if toll < best_toll {
                best_toll = toll;
                best_time_s = departure.arrives_s;
            } else if departure.arrives_s >= best_time_s || toll >= most_toll {
                continue;
            }
            let last_ride = Some((*departure, boarding));
            self.reached.push(TimedLabel {
                time_s: departure.arrives_s,
                toll,
                last_ride,
                ..*from
            });
        }
        keep_undominated(&mut self.reached);
    }
}

/// Sorts labels by time, and keeps each that is cheaper than all before it.
fn keep_undominated(labels: &mut Vec<TimedLabel>) {
    labels.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    let mut least_toll = f64::INFINITY;
    labels.retain(|label| {
        let is_cheaper = label.toll < least_toll;
        least_toll = least_toll.min(label.toll);
        is_cheaper
    });
}
