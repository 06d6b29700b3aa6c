//! The rides that the trains offer on each leg, and the limits that those rides share.

use std::collections::HashMap;
use std::ops::Range;

use super::day::{DAY_S, Day, Stop};

pub type LimitId = u32;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Limit {
    /// What the plan gives a route.
    Route,
    /// The room on a train, on a link where it is at its fullest.
    Section { train: usize },
    /// What a train can load and unload at one call.
    Call { platform: usize },
}

/// A leg on one train. `board` and `alight` are indices in the train's stops.
#[derive(Debug, Clone)]
pub struct Ride {
    pub train: usize,
    pub leg: usize,
    pub board: usize,
    pub alight: usize,
    limits: Range<usize>,
}

/// A ride on one day: 0 is today, 1 tomorrow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Departure {
    pub ride: u32,
    pub day: u8,
    pub leaves_s: f64,
    pub arrives_s: f64,
}

#[derive(Clone)]
pub struct TrainNetwork {
    pub trains: Vec<Vec<Stop>>,
    pub rides: Vec<Ride>,
    /// By leg, in the order in which they leave.
    pub departures: Vec<Vec<Departure>>,
    pub limits: Vec<Limit>,
    /// By limit, and finite.
    pub capacity: Vec<f64>,
    /// By route, where it has a limit.
    pub route_limit: Vec<Option<LimitId>>,
    ride_limits: Vec<LimitId>,
    legs_from: HashMap<usize, Vec<usize>>,
}

impl TrainNetwork {
    pub fn new(day: &Day) -> Self {
        let mut network = Self {
            trains: Vec::new(),
            rides: Vec::new(),
            departures: vec![Vec::new(); day.legs.len()],
            limits: Vec::new(),
            capacity: Vec::new(),
            route_limit: Vec::new(),
            ride_limits: Vec::new(),
            legs_from: HashMap::new(),
        };
        for (index, leg) in day.legs.iter().enumerate() {
            network
                .legs_from
                .entry(leg.platforms[0])
                .or_default()
                .push(index);
        }
        for route in &day.routes {
            let is_limited = route.parcels.is_finite();
            let limit = is_limited.then(|| network.add_limit(Limit::Route, route.parcels));
            network.route_limit.push(limit);
        }
        network.add_trains(day, &day.trains);
        network
    }

    /// Every ride and limit that is already there keeps its index.
    pub fn add_trains(&mut self, day: &Day, trains: &[Vec<Stop>]) {
        for stops in trains {
            self.add_train(day, stops);
        }
        for departures in &mut self.departures {
            departures.sort_by(|a, b| a.leaves_s.total_cmp(&b.leaves_s));
        }
    }

    pub fn ride(&self, departure: &Departure) -> &Ride {
        &self.rides[departure.ride as usize]
    }

    pub fn limits_of(&self, ride: &Ride) -> &[LimitId] {
        &self.ride_limits[ride.limits.clone()]
    }

    /// A leg's departures at or after a time.
    pub fn leaving_from(&self, leg: usize, time_s: f64) -> &[Departure] {
        let departures = &self.departures[leg];
        &departures[departures.partition_point(|departure| departure.leaves_s < time_s)..]
    }

    fn add_limit(&mut self, limit: Limit, capacity: f64) -> LimitId {
        self.limits.push(limit);
        self.capacity.push(capacity);
        (self.limits.len() - 1) as LimitId
    }

    fn add_train(&mut self, day: &Day, stops: &[Stop]) {
        let train = self.trains.len();
        let rides = self.rides_on(day, train, stops);
        let mut boards = vec![false; stops.len()];
        let mut alights = vec![false; stops.len()];
        for ride in &rides {
            boards[ride.board] = true;
            alights[ride.alight] = true;
        }

        // A train is at its fullest just before the first unloading that follows a loading. The
        // limits on those links imply the limits on all others.
        let mut section_after = vec![None; stops.len()];
        let mut has_loaded = false;
        for stop in 1..stops.len() {
            has_loaded |= boards[stop - 1];
            if has_loaded && alights[stop] {
                let section = self.add_limit(Limit::Section { train }, day.capacity);
                section_after[stop - 1] = Some(section);
                has_loaded = false;
            }
        }

        let mut call_at = vec![None; stops.len()];
        for stop in 1..stops.len().saturating_sub(1) {
            let trainloads = u8::from(boards[stop]) + u8::from(alights[stop]);
            if day.parcels_per_stop < f64::from(trainloads) * day.capacity {
                let call = Limit::Call {
                    platform: stops[stop].platform,
                };
                call_at[stop] = Some(self.add_limit(call, day.parcels_per_stop));
            }
        }

        for mut ride in rides {
            let first = self.ride_limits.len();
            self.ride_limits
                .extend(section_after[ride.board..ride.alight].iter().flatten());
            self.ride_limits.extend(call_at[ride.board]);
            self.ride_limits.extend(call_at[ride.alight]);
            ride.limits = first..self.ride_limits.len();
            self.add_ride(ride, stops);
        }
        self.trains.push(stops.to_vec());
    }

    /// The legs that a train runs whole, and at both ends of which it calls.
    pub fn rides_on(&self, day: &Day, train: usize, stops: &[Stop]) -> Vec<Ride> {
        let mut rides = Vec::new();
        for (board, stop) in stops.iter().enumerate().filter(|(_, stop)| stop.calls) {
            for &leg in self.legs_from.get(&stop.platform).into_iter().flatten() {
                let alight = board + day.legs[leg].platforms.len() - 1;
                let Some(run) = stops.get(board..=alight) else {
                    continue;
                };
                let runs_the_leg = run
                    .iter()
                    .map(|stop| &stop.platform)
                    .eq(&day.legs[leg].platforms);
                if runs_the_leg && stops[alight].calls {
                    rides.push(Ride {
                        train,
                        leg,
                        board,
                        alight,
                        limits: 0..0,
                    });
                }
            }
        }
        rides
    }

    fn add_ride(&mut self, ride: Ride, stops: &[Stop]) {
        for day in [0, 1] {
            let midnight_s = f64::from(day) * DAY_S;
            self.departures[ride.leg].push(Departure {
                ride: self.rides.len() as u32,
                day,
                leaves_s: midnight_s + stops[ride.board].time_s,
                arrives_s: midnight_s + stops[ride.alight].time_s,
            });
        }
        self.rides.push(ride);
    }
}
