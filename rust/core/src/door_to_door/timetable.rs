//! Trains as the searches see them: *services* and their calls.
//!
//! A service is one train, or several of one pattern summed. It may then be boarded at any time
//! from its first train's to its last's, and runs as fast as its fastest. So whatever the trains
//! can carry their service can, and a bound on services holds for trains.

use std::collections::BTreeMap;
use std::ops::Range;

use super::actions::Actions;
use super::problem::{Problem, SAME_MINUTE, Stop};
use super::routes::Railway;
use crate::types::Load;

pub const DAY_MIN: f64 = 1440.0;
/// Trains are summed over spans that end at so many of the deadlines, if those are this far apart.
const DEADLINE_MARKS: usize = 24;
const MIN_SPAN_MIN: f64 = 30.0;

#[derive(Clone)]
pub struct Service {
    pub pattern: usize,
    pub trains: Vec<usize>,
    pub calls: Range<usize>,
}

/// A service at a station, whether it calls there or passes.
#[derive(Clone)]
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

#[derive(Clone, Default)]
pub struct Timetable {
    pub services: Vec<Service>,
    /// By pattern, in the order of time.
    pub services_of: Vec<Vec<usize>>,
    pub calls: Vec<Call>,
    pub actions: Actions,
    /// Today's trains alone, or tomorrow's too.
    pub days: usize,
    /// No parcel may be under way after this.
    pub horizon_min: f64,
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
        timetable.actions = Actions::new(problem, &timetable);
        timetable
    }

    fn add_service(&mut self, problem: &Problem, pattern: usize, trains: Vec<usize>) {
        let first_call = self.calls.len();
        for (at, model) in problem.trains[trains[0]].stops.iter().enumerate() {
            let each = trains.iter().map(|&train| &problem.trains[train].stops);
            let most = |of: &dyn Fn(&[Stop]) -> f64| {
                each.clone().map(|stops| of(stops)).fold(f64::MIN, f64::max)
            };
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
            });
        }
        self.services_of[pattern].push(self.services.len());
        self.services.push(Service {
            pattern,
            trains,
            calls: first_call..self.calls.len(),
        });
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
