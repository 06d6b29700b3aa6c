//! The input: a day's trains, a plan's routes, and the parcels that want them.
//!
//! Times are seconds after the midnight that starts today. A platform is a station on one line.

use crate::Invalid;

pub const DAY_S: f64 = 86_400.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stop {
    pub platform: usize,
    pub time_s: f64,
    /// False where the train passes through.
    pub calls: bool,
}

/// A stretch that a route rides on one train.
#[derive(Debug, Clone)]
pub struct Leg {
    pub platforms: Vec<usize>,
    /// What an extra train would take over it, if no train of the day runs it.
    pub running_s: f64,
}

/// One ride of a route.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub leg: usize,
    /// The time spent changing line before boarding.
    pub change_s: f64,
}

#[derive(Debug, Clone)]
pub struct Route {
    /// Empty where parcels leave the metro at the station at which they joined it.
    pub steps: Vec<Step>,
    /// The time spent changing line after the last ride.
    pub last_change_s: f64,
    /// The most that it may carry in a day. May be infinite.
    pub parcels: f64,
}

/// The parcels of one depot for one station that are ready at one time.
#[derive(Debug, Clone)]
pub struct Batch {
    pub routes: Vec<usize>,
    /// When they reach the depot's platform.
    pub start_s: f64,
}

/// The part of a batch that is for one customer, through one terminal.
#[derive(Debug, Clone, Copy)]
pub struct Lot {
    pub batch: usize,
    pub parcels: f64,
    /// They are on time if they end their route by then. May be infinite.
    pub deadline_s: f64,
}

#[derive(Debug, Clone)]
pub struct Day {
    /// Each train's stops, in running order. The same trains run tomorrow.
    pub trains: Vec<Vec<Stop>>,
    pub legs: Vec<Leg>,
    pub routes: Vec<Route>,
    pub batches: Vec<Batch>,
    pub lots: Vec<Lot>,
    /// Parcels on board at once.
    pub capacity: f64,
    /// Parcels loaded plus unloaded at a call between a train's ends. May be infinite.
    pub parcels_per_stop: f64,
}

impl Day {
    pub(super) fn validate(&self) -> Result<(), Invalid> {
        let runs_forward = |stops: &Vec<Stop>| {
            stops.iter().all(|stop| is_amount(stop.time_s))
                && stops.is_sorted_by_key(|stop| stop.time_s)
        };
        let is_leg = |leg: &Leg| leg.platforms.len() >= 2 && is_amount(leg.running_s);
        let is_route = |route: &Route| {
            let is_step = |step: &Step| step.leg < self.legs.len() && is_amount(step.change_s);
            route.parcels >= 0.0
                && is_amount(route.last_change_s)
                && route.steps.iter().all(is_step)
        };
        let is_batch = |batch: &Batch| {
            batch.start_s.is_finite() && batch.routes.iter().all(|&route| route < self.routes.len())
        };
        let is_lot = |lot: &Lot| {
            lot.batch < self.batches.len() && is_amount(lot.parcels) && !lot.deadline_s.is_nan()
        };
        let rules = [
            (
                is_amount(self.capacity),
                "a train's capacity is not a finite amount",
            ),
            (
                self.parcels_per_stop >= 0.0,
                "the parcels per stop are negative",
            ),
            (
                self.trains.iter().all(runs_forward),
                "a train goes back in time",
            ),
            (
                self.legs.iter().all(is_leg),
                "a leg has fewer than two stops or no running time",
            ),
            (
                self.routes.iter().all(is_route),
                "a route has an unknown leg or a negative amount",
            ),
            (
                self.batches.iter().all(is_batch),
                "a batch has an unknown route or no start",
            ),
            (
                self.lots.iter().all(is_lot),
                "a lot has an unknown batch or a negative amount",
            ),
        ];
        match rules.iter().find(|(holds, _)| !holds) {
            Some((_, fault)) => Err(Invalid(fault)),
            None => Ok(()),
        }
    }
}

fn is_amount(value: f64) -> bool {
    value.is_finite() && value >= 0.0
}
