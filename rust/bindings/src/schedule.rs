//! The search for the operating day.

use mulsrs_core::schedule::{self, Batch, Cause, Change, Day, Leg, Lot, Route, Step, Stop};
use pyo3::prelude::*;

use crate::refuse;
use crate::worker::run;

/// Each step's leg and the change before it; the change after the last; the most parcels.
type RouteRow = (Vec<(usize, f64)>, f64, f64);

#[derive(FromPyObject)]
pub struct DayRows {
    trains: Vec<Vec<(usize, f64, bool)>>,
    legs: Vec<(Vec<usize>, f64)>,
    routes: Vec<RouteRow>,
    batches: Vec<(Vec<usize>, f64)>,
    lots: Vec<(usize, f64, f64)>,
    capacity: f64,
    parcels_per_stop: f64,
}

impl From<DayRows> for Day {
    fn from(rows: DayRows) -> Self {
        let stop = |(platform, time_s, calls)| Stop {
            platform,
            time_s,
            calls,
        };
        let train = |stops: Vec<_>| stops.into_iter().map(stop).collect();
        let leg = |(platforms, running_s)| Leg {
            platforms,
            running_s,
        };
        let step = |(leg, change_s)| Step { leg, change_s };
        let route = |(steps, last_change_s, parcels): RouteRow| Route {
            steps: steps.into_iter().map(step).collect(),
            last_change_s,
            parcels,
        };
        let batch = |(routes, start_s)| Batch { routes, start_s };
        let lot = |(batch, parcels, deadline_s)| Lot {
            batch,
            parcels,
            deadline_s,
        };
        Self {
            trains: rows.trains.into_iter().map(train).collect(),
            legs: rows.legs.into_iter().map(leg).collect(),
            routes: rows.routes.into_iter().map(route).collect(),
            batches: rows.batches.into_iter().map(batch).collect(),
            lots: rows.lots.into_iter().map(lot).collect(),
            capacity: rows.capacity,
            parcels_per_stop: rows.parcels_per_stop,
        }
    }
}

#[pyclass(frozen, get_all, module = "mulsrs._core")]
#[derive(Default)]
pub struct LoadedTrains {
    loads: Vec<(usize, f64, usize, Option<&'static str>)>,
    rides: Vec<(usize, usize, u8, usize, usize)>,
    missed: Vec<(usize, f64, &'static str)>,
    on_time_bound: f64,
    extra_trains: Vec<(usize, usize, f64, f64)>,
    longer_stops: Vec<(usize, f64, f64)>,
}

impl From<schedule::Schedule> for LoadedTrains {
    fn from(found: schedule::Schedule) -> Self {
        let mut rows = Self {
            on_time_bound: found.on_time_bound,
            ..Self::default()
        };
        for (index, load) in found.loads.into_iter().enumerate() {
            rows.loads.push((
                load.lot,
                load.parcels,
                load.route,
                load.late_because.map(name),
            ));
            for ride in load.rides {
                rows.rides
                    .push((index, ride.train, ride.day, ride.board, ride.alight));
            }
        }
        for missed in found.missed {
            rows.missed
                .push((missed.lot, missed.parcels, name(missed.cause)));
        }
        for gain in found.gains {
            match gain.change {
                Change::ExtraTrain(stops) => {
                    let first = stops[0];
                    let last = stops[stops.len() - 1];
                    rows.extra_trains.push((
                        first.platform,
                        last.platform,
                        first.time_s,
                        gain.parcels,
                    ));
                }
                Change::LongerStop { platform } => {
                    rows.longer_stops
                        .push((platform, schedule::LONGER_STOP_FACTOR, gain.parcels));
                }
            }
        }
        rows
    }
}

fn name(cause: Cause) -> &'static str {
    match cause {
        Cause::NoTrain => "no_train",
        Cause::FullTrain => "full_train",
        Cause::StopTooShort => "stop_too_short",
        Cause::MissedChange => "missed_change",
        Cause::WindowTooShort => "window_too_short",
    }
}

#[pyfunction]
pub fn load_trains(day: DayRows, budget: &Bound<'_, PyAny>, seed: u64) -> PyResult<LoadedTrains> {
    let day = Day::from(day);
    let found = run(budget, |control| schedule::schedule(&day, seed, control))?;
    Ok(found.map_err(refuse)?.into())
}
