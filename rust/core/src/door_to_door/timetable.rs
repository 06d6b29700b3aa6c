//! Trains as the searches see them: *services*, their calls, and the resources that parcels use.
//!
//! A service is one train, or several of one pattern summed. It may then be boarded at any time
//! from its first train's to its last's, and runs as fast as its fastest. So whatever the trains
//! can carry their service can, and a bound on services holds for trains.

use std::collections::BTreeMap;
use std::ops::Range;

use super::problem::{Problem, SAME_MINUTE, Stop};
use super::routes::Railway;
use crate::algorithms::lists::Lists;
use crate::types::{Load, Price};

pub const DAY_MIN: f64 = 1440.0;
/// Trains are summed over spans that end at so many of the deadlines, if those are this far apart.
const DEADLINE_MARKS: usize = 24;
const MIN_SPAN_MIN: f64 = 30.0;

pub struct Service {
    pub pattern: usize,
    pub trains: Vec<usize>,
    pub calls: Range<usize>,
}

/// A service at a station, whether it calls there or passes.
pub struct Call {
    pub service: usize,
    pub station: usize,
    pub calls: bool,
    pub first_min: f64,
    pub last_min: f64,
    /// From the stop before.
    pub running_min: f64,
    /// Of one train: on board to the next stop, and loaded and unloaded here.
    pub room: Load,
    pub room_moved: Load,
    /// A bit for each hour of the clock in which one of its trains is here.
    hours: u32,
}

impl Call {
    /// When a parcel that is on the platform leaves with it on a day, if it is in time.
    #[inline]
    pub fn departure(&self, minute: f64, day: usize) -> Option<f64> {
        let midnight = day as f64 * DAY_MIN;
        let is_in_time = minute <= midnight + self.last_min + SAME_MINUTE;
        is_in_time.then(|| minute.max(midnight + self.first_min))
    }

    /// When a parcel is here that was at the stop before at this minute.
    #[inline]
    pub fn arrival(&self, minute: f64, day: usize) -> f64 {
        (minute + self.running_min).max(day as f64 * DAY_MIN + self.first_min)
    }
}

/// What a parcel can do at a call. Entering has actions of its own, in `Timetable::entrances`.
#[derive(Clone, Copy)]
pub enum Step {
    RideOn,
    Exit,
    AlightToChange,
    BoardAfterChange,
}

impl Step {
    #[inline]
    pub fn at(self, call: usize) -> usize {
        4 * call + self as usize
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Parcels,
    /// Whole cages, where there are cages.
    Room,
    /// Room on board, from a call to the next.
    OnBoard {
        call: usize,
    },
    /// Implied by the others once its facility is open or closed; it only tightens the bound.
    Tie,
}

pub struct Resource {
    /// For each unit of its owner that is open.
    pub capacity: Load,
    /// A facility or, numbered after those, a service.
    pub owner: Option<usize>,
    pub measure: Measure,
}

impl Resource {
    /// The service that owns it, if one does.
    pub fn service(&self, problem: &Problem) -> Option<usize> {
        self.owner?.checked_sub(problem.facilities.len())
    }
}

#[derive(Default)]
pub struct Timetable {
    pub services: Vec<Service>,
    /// By pattern, in the order of time.
    pub services_of: Vec<Vec<usize>>,
    pub calls: Vec<Call>,
    /// By entry: each call at which its parcels can board, and that action.
    pub entrances: Vec<Vec<(usize, usize)>>,
    pub resources: Vec<Resource>,
    /// By action.
    pub uses: Lists<usize>,
    pub prices: Vec<Price>,
    /// Today's trains alone, or tomorrow's too.
    pub days: usize,
    /// No parcel may be under way after this.
    pub horizon_min: f64,
}

/// The resources that many services share. Each is `None` where it cannot bind.
struct Shared {
    intake: Vec<Option<usize>>,
    line: Vec<Option<usize>>,
    track: Vec<Option<usize>>,
    station: Vec<Option<usize>>,
    hub: Vec<Option<usize>>,
    /// By station: sets of hours, and its lifts over them.
    lifts: Vec<Vec<(u32, usize)>>,
}

impl Timetable {
    /// All trains, summed where neither the ready times nor the deadlines tell them apart much.
    pub fn summed(problem: &Problem, railway: &Railway) -> Self {
        let marks = span_marks(problem);
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (index, train) in problem.trains.iter().enumerate() {
            let stops = &train.stops;
            let midway = stops[stops.len() / 2].minute;
            let span = marks.partition_point(|&mark| mark <= midway);
            let room = stops[..stops.len() - 1].iter().map(|stop| stop.room);
            let room_class = (4.0 * room.sum::<f64>().log2()) as i64;
            let waves = waves_in_time(problem, train.line, stops);
            let kind = (railway.pattern_of[index], span, waves, room_class);
            groups.entry(kind).or_default().push(index);
        }
        Self::new(problem, railway, groups.into_values())
    }

    /// One service for each group of trains.
    pub fn new(
        problem: &Problem,
        railway: &Railway,
        groups: impl Iterator<Item = Vec<usize>>,
    ) -> Self {
        let latest = problem.deliveries.iter().map(|d| d.latest_min);
        let mut timetable = Self {
            services_of: vec![Vec::new(); railway.pattern_count],
            days: if problem.has_clock { 2 } else { 1 },
            horizon_min: latest.fold(0.0, f64::max),
            ..Self::default()
        };
        let start = |train: &usize| problem.trains[*train].stops[0].minute;
        let mut groups: Vec<_> = groups.collect();
        for trains in &mut groups {
            trains.sort_by(|a, b| start(a).total_cmp(&start(b)));
        }
        groups.sort_by(|a, b| start(&a[0]).total_cmp(&start(&b[0])));
        for trains in groups {
            timetable.add_service(problem, railway.pattern_of[trains[0]], trains);
        }
        let shared = timetable.add_shared_resources(problem);
        let at_calls: Vec<_> = (0..timetable.calls.len())
            .map(|call| timetable.add_actions(problem, &shared, call))
            .collect();
        for entry in 0..problem.entries.len() {
            timetable.add_entrances(problem, &shared, &at_calls, entry);
        }
        timetable
    }

    pub fn service_facility(problem: &Problem, service: usize) -> usize {
        problem.facilities.len() + service
    }

    /// Each action's price with the tolls on what it uses.
    pub fn tolled_prices(&self, tolls: &[Price], prices: &mut Vec<Price>) {
        let tolled = |(action, price): (usize, &Price)| {
            price + self.uses[action].iter().map(|&r| tolls[r]).sum::<Price>()
        };
        prices.clear();
        prices.extend(self.prices.iter().enumerate().map(tolled));
    }

    fn add_service(&mut self, problem: &Problem, pattern: usize, trains: Vec<usize>) {
        let first_call = self.calls.len();
        for (at, model) in problem.trains[trains[0]].stops.iter().enumerate() {
            let each = trains.iter().map(|&train| &problem.trains[train].stops);
            let most = |of: &dyn Fn(&[Stop]) -> f64| {
                each.clone().map(|stops| of(stops)).fold(f64::MIN, f64::max)
            };
            let hour_bit = |stops: &Vec<Stop>| 1 << ((stops[at].minute / 60.0) as u32 % 24);
            let (first_min, last_min) = if problem.has_clock {
                (-most(&|stops| -stops[at].minute), most(&|s| s[at].minute))
            } else {
                (f64::NEG_INFINITY, f64::INFINITY)
            };
            self.calls.push(Call {
                service: self.services.len(),
                station: model.station,
                calls: model.calls,
                first_min,
                last_min,
                running_min: -most(&|s| s[at.saturating_sub(1)].minute - s[at].minute),
                room: most(&|stops| stops[at].room),
                room_moved: most(&|stops| stops[at].room_moved),
                hours: each.clone().map(hour_bit).fold(0, |all, bit| all | bit),
            });
        }
        self.services_of[pattern].push(self.services.len());
        self.services.push(Service {
            pattern,
            trains,
            calls: first_call..self.calls.len(),
        });
    }

    fn add(&mut self, capacity: Load, owner: Option<usize>, measure: Measure) -> Option<usize> {
        capacity.is_finite().then(|| {
            self.resources.push(Resource {
                capacity,
                owner,
                measure,
            });
            self.resources.len() - 1
        })
    }

    fn add_shared_resources(&mut self, problem: &Problem) -> Shared {
        let total = problem.total_parcels();
        let most_uses = total * (problem.max_transfers + 1) as f64;
        let mut limit = |capacity: Load| {
            let can_bind = capacity < most_uses;
            can_bind.then(|| self.add(capacity, None, Measure::Parcels))?
        };
        let intake = problem.lines.iter().map(|l| limit(l.intake)).collect();
        let line = problem.lines.iter().map(|l| limit(l.capacity)).collect();
        let track = problem.tracks.iter().map(|t| limit(t.capacity)).collect();
        let lifts = (0..problem.stations.len()).map(|s| self.add_lifts(problem, s));
        let lifts: Vec<_> = lifts.collect();
        let mut of_site = |capacity: Load, station: usize, lifted: f64, facility| {
            let implied = total.min(self.lifted_in_a_day(problem, station) / lifted);
            let measure = if capacity < implied {
                Measure::Parcels
            } else {
                Measure::Tie
            };
            self.add(capacity.min(implied), Some(facility), measure)
        };
        let stations = problem.stations.iter().enumerate();
        let station =
            stations.map(|(i, s)| of_site(s.capacity, i, 1.0, problem.station_facility(i)));
        let station = station.collect();
        let hubs = problem.hubs.iter().enumerate();
        let hub = hubs.map(|(i, h)| of_site(h.capacity, h.station, 2.0, problem.hub_facility(i)));
        let hub = hub.collect();
        Shared {
            intake,
            line,
            track,
            station,
            hub,
            lifts,
        }
    }

    fn hours_at(&self, station: usize) -> impl Iterator<Item = u32> {
        let calls = self
            .calls
            .iter()
            .filter(move |c| c.station == station && c.calls);
        calls.map(|call| call.hours)
    }

    fn lifted_in_a_day(&self, problem: &Problem, station: usize) -> Load {
        let hours = self.hours_at(station).fold(0, |all, hours| all | hours);
        problem.stations[station].room_per_hour * f64::from(hours.count_ones().max(1))
    }

    /// The calls that lie within a set of hours share the lifts of those hours.
    fn add_lifts(&mut self, problem: &Problem, station: usize) -> Vec<(u32, usize)> {
        let per_hour = problem.stations[station].room_per_hour;
        let mut sets: Vec<_> = self.hours_at(station).collect();
        if sets.iter().any(|hours| hours.count_ones() > 1) {
            sets.push(sets.iter().fold(0, |all, hours| all | hours));
        }
        sets.sort_unstable();
        sets.dedup();
        let lifts = |hours: u32| {
            let capacity = per_hour * f64::from(hours.count_ones());
            Some((hours, self.add(capacity, None, Measure::Room)?))
        };
        sets.into_iter().filter_map(lifts).collect()
    }

    /// Holds what a site moves at a call, with this room on board, to how far it is open.
    fn add_tie(&mut self, call: usize, room: Load, site: usize) -> Option<usize> {
        let call = &self.calls[call];
        let trains = self.services[call.service].trains.len() as f64;
        self.add(trains * room.min(call.room_moved), Some(site), Measure::Tie)
    }

    fn add_action(&mut self, price: Price, at_call: &[usize], more: &[Option<usize>]) -> usize {
        self.uses
            .push(at_call.iter().chain(more.iter().flatten()).copied());
        self.prices.push(price);
        self.prices.len() - 1
    }

    /// Adds a call's steps in their order. Returns what all loading and unloading there uses.
    fn add_actions(&mut self, problem: &Problem, shared: &Shared, call: usize) -> Vec<usize> {
        let Call {
            service,
            station,
            room,
            room_moved,
            hours,
            ..
        } = self.calls[call];
        let first_call = self.services[service].calls.start;
        let train = &problem.trains[self.services[service].trains[0]];
        let owner = Some(Self::service_facility(problem, service));
        let room_before = self.calls[call.saturating_sub(1).max(first_call)].room;

        let lifts = shared.lifts[station]
            .iter()
            .filter(|lift| hours & !lift.0 == 0);
        let mut at_call: Vec<_> = lifts.map(|lift| lift.1).collect();
        if room_moved < room_before + room {
            at_call.extend(self.add(room_moved, owner, Measure::Room));
        }
        let track = train.stops[call - first_call].track;
        let on_board = self.add(room, owner, Measure::OnBoard { call });
        self.add_action(
            problem.tracks[track].price,
            &[],
            &[on_board, shared.track[track]],
        );

        let tie = self.add_tie(call, room_before, problem.station_facility(station));
        let handling = problem.stations[station].price;
        self.add_action(handling, &at_call, &[tie, shared.station[station]]);

        if let Some(hub) = problem.hub_at[station] {
            let tie = self.add_tie(call, room_before, problem.hub_facility(hub));
            self.add_action(problem.hubs[hub].price, &at_call, &[tie, shared.hub[hub]]);
            let tie = self.add_tie(call, room, problem.hub_facility(hub));
            self.add_action(0.0, &at_call, &[tie, shared.line[train.line]]);
        } else {
            self.add_action(f64::INFINITY, &[], &[]);
            self.add_action(f64::INFINITY, &[], &[]);
        }
        at_call
    }

    fn add_entrances(
        &mut self,
        problem: &Problem,
        shared: &Shared,
        at_calls: &[Vec<usize>],
        index: usize,
    ) {
        let entry = &problem.entries[index];
        let most = problem.supply[entry.depot].min(self.lifted_in_a_day(problem, entry.station));
        let in_a_day = self.add(most, Some(index), Measure::Tie);
        let mut entrances = Vec::new();
        for (call, at_call) in at_calls.iter().enumerate() {
            let Call {
                service,
                station,
                calls,
                room,
                ..
            } = self.calls[call];
            let line = problem.trains[self.services[service].trains[0]].line;
            if calls && station == entry.station && line == entry.line {
                let tie = self.add_tie(call, room, index);
                let uses = [tie, in_a_day, shared.intake[line], shared.line[line]];
                entrances.push((call, self.add_action(entry.price, at_call, &uses)));
            }
        }
        self.entrances.push(entrances);
    }
}

/// How many waves are in time for a train, summed over the entries on its way.
fn waves_in_time(problem: &Problem, line: usize, stops: &[Stop]) -> usize {
    let entries = problem.entries.iter().enumerate();
    let mut count = 0;
    for (index, entry) in entries.filter(|(i, e)| e.line == line && problem.sites[*i].may_open) {
        for stop in stops.iter().filter(|stop| stop.station == entry.station) {
            let waves = 0..problem.ready_min[entry.depot].len();
            let is_in_time = |&wave: &usize| problem.on_platform_min(index, wave) <= stop.minute;
            count += waves.filter(is_in_time).count();
        }
    }
    count
}

/// The times of day at which spans end: where waves reach the railway, and where deadlines fall.
fn span_marks(problem: &Problem) -> Vec<f64> {
    let mut deadlines: Vec<_> = problem.deliveries.iter().map(|d| d.latest_min).collect();
    deadlines.sort_by(f64::total_cmp);
    let stride = deadlines.len().div_ceil(DEADLINE_MARKS).max(1);
    let mut marks: Vec<_> = deadlines.into_iter().step_by(stride).collect();
    for (index, entry) in problem.entries.iter().enumerate() {
        let waves = 0..problem.ready_min[entry.depot].len();
        marks.extend(waves.map(|wave| problem.on_platform_min(index, wave)));
    }
    marks.iter_mut().for_each(|mark| *mark %= DAY_MIN);
    marks.sort_by(f64::total_cmp);
    marks.dedup_by(|next, kept| *next < *kept + MIN_SPAN_MIN);
    marks
}
