//! The ways through the railway, whatever the time: patterns, legs and routes.

use rustc_hash::FxHashMap;

use super::design::Design;
use super::problem::{Problem, Train};
use crate::algorithms::simplex::{Key, key};
use crate::types::Price;

/// A design's program has so many routes from a depot to a station; more on a small network.
const ROUTES_TO_A_STATION: usize = 3;
const ROUTES_ON_A_SMALL_NETWORK: usize = 12;
const SMALL_NETWORK_STATIONS: usize = 40;

/// A leg on the trains of one pattern, between two of their stops.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub pattern: usize,
    pub board: usize,
    pub alight: usize,
}

/// A way along a line that some train runs without a change.
pub struct Leg {
    pub line: usize,
    pub end: usize,
    pub price: Price,
    pub stretches: Vec<Stretch>,
}

#[derive(Clone)]
pub struct Route {
    pub entry: usize,
    pub station: usize,
    pub legs: Vec<usize>,
    /// From the depot to the street, without shuttles and trains.
    pub price: Price,
}

impl Route {
    pub fn key(&self) -> Key {
        key((self.entry, &self.legs))
    }
}

/// Trains with the same stops and calls have one *pattern*.
pub struct Railway {
    pub pattern_of: Vec<usize>,
    pub pattern_count: usize,
    pub legs: Vec<Leg>,
    legs_from: Vec<Vec<usize>>,
    /// What a full train costs a parcel.
    train_rate: Price,
    most_routes: usize,
}

impl Railway {
    pub fn new(problem: &Problem) -> Self {
        let stops = problem.trains.iter().flat_map(|train| &train.stops);
        let most_room = stops.map(|stop| stop.room).fold(1.0, f64::max);
        let mut railway = Self {
            pattern_of: Vec::new(),
            pattern_count: 0,
            most_routes: if problem.stations.len() <= SMALL_NETWORK_STATIONS {
                ROUTES_ON_A_SMALL_NETWORK
            } else {
                ROUTES_TO_A_STATION
            },
            legs: Vec::new(),
            legs_from: vec![Vec::new(); problem.stations.len()],
            train_rate: problem.train_cost / most_room,
        };
        let mut patterns = FxHashMap::default();
        let mut known_legs = FxHashMap::default();
        for train in &problem.trains {
            let stops: Vec<_> = train.stops.iter().map(|s| (s.station, s.calls)).collect();
            let next = railway.pattern_count;
            let pattern = *patterns.entry((train.line, stops)).or_insert(next);
            railway.pattern_of.push(pattern);
            if pattern == next {
                railway.pattern_count += 1;
                railway.add_legs(problem, train, pattern, &mut known_legs);
            }
        }
        railway
    }

    fn add_legs(
        &mut self,
        problem: &Problem,
        train: &Train,
        pattern: usize,
        known: &mut FxHashMap<Vec<usize>, usize>,
    ) {
        let stops = &train.stops;
        for board in (0..stops.len()).filter(|&stop| stops[stop].calls) {
            let mut tracks = Vec::new();
            for alight in board + 1..stops.len() {
                let end = stops[alight].station;
                tracks.push(stops[alight - 1].track);
                let has_called = stops[board + 1..alight]
                    .iter()
                    .any(|s| s.station == end && s.calls);
                if has_called || !stops[alight].calls {
                    continue;
                }
                let leg = *known.entry(tracks.clone()).or_insert(self.legs.len());
                if leg == self.legs.len() {
                    self.legs_from[stops[board].station].push(leg);
                    self.legs.push(Leg {
                        line: train.line,
                        end,
                        price: tracks.iter().map(|&t| problem.tracks[t].price).sum(),
                        stretches: Vec::new(),
                    });
                }
                self.legs[leg].stretches.push(Stretch {
                    pattern,
                    board,
                    alight,
                });
            }
        }
    }

    /// The lines that leave a station, some more than once.
    pub fn lines_at(&self, station: usize) -> impl Iterator<Item = usize> {
        self.legs_from[station]
            .iter()
            .map(|&leg| self.legs[leg].line)
    }

    /// By station: the cheapest few routes from an entry over a design's hubs, to its stations.
    pub fn routes(&self, problem: &Problem, design: &Design, entry: usize) -> Vec<Vec<Route>> {
        let origin = &problem.entries[entry];
        let mut found = vec![Vec::new(); problem.stations.len()];
        let mut at_hubs = vec![Route {
            entry,
            station: origin.station,
            legs: Vec::new(),
            price: origin.price,
        }];
        for transfers in 0..=problem.max_transfers {
            let mut next = vec![Vec::new(); problem.hubs.len()];
            for route in &at_hubs {
                for leg in self.legs_after(route, origin.line) {
                    let end = self.legs[leg].end;
                    if design.has(problem.station_facility(end)) && end != origin.station {
                        self.offer(&mut found[end], route, leg, problem.stations[end].price);
                    }
                    if let Some(hub) = problem.hub_at[end]
                        && transfers < problem.max_transfers
                        && design.has(problem.hub_facility(hub))
                    {
                        self.offer(&mut next[hub], route, leg, problem.hubs[hub].price);
                    }
                }
            }
            at_hubs = next.concat();
        }
        found
    }

    fn legs_after(&self, route: &Route, first_line: usize) -> impl Iterator<Item = usize> {
        let last_line = route.legs.last().map(|&leg| self.legs[leg].line);
        let may_follow = move |&leg: &usize| match last_line {
            None => self.legs[leg].line == first_line,
            Some(line) => self.legs[leg].line != line,
        };
        self.legs_from[route.station]
            .iter()
            .copied()
            .filter(may_follow)
    }

    /// Adds a route with one more leg to the best, if it is among them.
    fn offer(&self, best: &mut Vec<Route>, route: &Route, leg: usize, handling: Price) {
        let price = route.price + self.legs[leg].price + handling;
        let rank = |price: Price, legs: usize| price + self.train_rate * legs as f64;
        let own_rank = rank(price, route.legs.len() + 1);
        let place = best.partition_point(|other| rank(other.price, other.legs.len()) <= own_rank);
        if place < self.most_routes {
            let longer = Route {
                entry: route.entry,
                station: self.legs[leg].end,
                legs: [&route.legs[..], &[leg]].concat(),
                price,
            };
            best.insert(place, longer);
            best.truncate(self.most_routes);
        }
    }
}
