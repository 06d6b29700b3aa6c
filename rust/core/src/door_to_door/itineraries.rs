//! The ways in which a route can be ridden on a timetable.

use rustc_hash::FxHashMap;

use super::actions::Step;
use super::problem::{Problem, SAME_MINUTE};
use super::routes::{Railway, Route};
use super::timetable::Timetable;
use crate::algorithms::simplex::Key;

/// A leg on one service. `board` and `alight` are calls.
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ride {
    pub board: usize,
    pub alight: usize,
    pub day: usize,
}

#[derive(Clone)]
pub struct Itinerary {
    /// Its place in the list of routes.
    pub route: usize,
    /// The last wave that is in time for it.
    pub wave: usize,
    pub arrives_min: f64,
    pub rides: Vec<Ride>,
}

impl Itinerary {
    pub fn for_each_action(
        &self,
        timetable: &Timetable,
        entry: usize,
        mut visit: impl FnMut(usize),
    ) {
        let entrances = &timetable.actions.entrances[entry];
        visit(entrances[entrances.partition_point(|e| e.0 < self.rides[0].board)].1);
        for (leg, ride) in self.rides.iter().enumerate() {
            if leg > 0 {
                visit(Step::BoardAfterChange.at(ride.board));
            }
            (ride.board..ride.alight).for_each(|call| visit(Step::RideOn.at(call)));
            let is_last = leg + 1 == self.rides.len();
            visit(
                if is_last {
                    Step::Exit
                } else {
                    Step::AlightToChange
                }
                .at(ride.alight),
            );
        }
    }
}

pub struct Listing<'a> {
    pub problem: &'a Problem,
    pub railway: &'a Railway,
    pub timetable: &'a Timetable,
    /// After a change, only so many of the next services are tried.
    pub connections: usize,
    /// If given, the only itineraries, by the key of their route.
    pub given: Option<&'a FxHashMap<Key, Vec<Itinerary>>>,
}

/// A ride, and when it leaves and arrives.
type Departure = (Ride, f64, f64);

impl Listing<'_> {
    /// Adds the itineraries of a route that arrive by a time.
    pub fn list(&self, index: usize, route: &Route, latest_min: f64, found: &mut Vec<Itinerary>) {
        if let Some(given) = self.given {
            let own = given.get(&route.key()).into_iter().flatten();
            let in_time = own.filter(|one| one.arrives_min <= latest_min + SAME_MINUTE);
            found.extend(in_time.map(|one| Itinerary {
                route: index,
                ..one.clone()
            }));
            return;
        }
        let waves = self.problem.ready_min[self.problem.entries[route.entry].depot].len();
        let start_min = |wave| self.problem.on_platform_min(route.entry, wave);
        for wave in 0..waves {
            for (ride, leaves_min, arrives_min) in
                self.departures(route.legs[0], start_min(wave), latest_min)
            {
                let suits_next_wave =
                    wave + 1 < waves && start_min(wave + 1) <= leaves_min + SAME_MINUTE;
                if !suits_next_wave {
                    let begun = Itinerary {
                        route: index,
                        wave,
                        arrives_min,
                        rides: vec![ride],
                    };
                    self.complete(begun, route, latest_min, found);
                }
            }
        }
    }

    fn complete(
        &self,
        begun: Itinerary,
        route: &Route,
        latest_min: f64,
        found: &mut Vec<Itinerary>,
    ) {
        let Some(&leg) = route.legs.get(begun.rides.len()) else {
            found.push(begun);
            return;
        };
        let on_platform_min = begun.arrives_min + self.problem.transfer_min;
        let mut departures = self.departures(leg, on_platform_min, latest_min);
        departures.sort_by(|a, b| a.2.total_cmp(&b.2));
        for (ride, _, arrives_min) in departures.into_iter().take(self.connections) {
            let rides = [&begun.rides[..], &[ride]].concat();
            self.complete(
                Itinerary {
                    arrives_min,
                    rides,
                    ..begun
                },
                route,
                latest_min,
                found,
            );
        }
    }

    /// Each service's first ride on a leg between two times.
    fn departures(&self, leg: usize, from_min: f64, latest_min: f64) -> Vec<Departure> {
        let Timetable {
            calls, services, ..
        } = self.timetable;
        let mut departures = Vec::new();
        for stretch in &self.railway.legs[leg].stretches {
            for &service in &self.timetable.services_of[stretch.pattern] {
                let board = services[service].calls.start + stretch.board;
                let alight = services[service].calls.start + stretch.alight;
                let on_day = |day| Some((day, calls[board].departure(from_min, day)?));
                let Some((day, leaves_min)) = (0..self.timetable.days).find_map(on_day) else {
                    continue;
                };
                let on_the_way = calls[board + 1..=alight].iter();
                let arrives_min = on_the_way.fold(leaves_min, |minute, c| c.arrival(minute, day));
                if arrives_min <= latest_min + SAME_MINUTE {
                    departures.push((Ride { board, alight, day }, leaves_min, arrives_min));
                }
            }
        }
        departures
    }
}
