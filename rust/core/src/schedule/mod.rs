//! The operating day: which parcels ride which train.
//!
//! The aims are, in order: the most parcels on time, the most carried, few trains, and early
//! arrivals. The first two are linear programs over all itineraries, which `relaxation` solves
//! approximately and `loading` repairs into valid schedules. `last_aims` serves the last two.
//! Then `causes` says why parcels are not on time, and `gains` what would help.

mod causes;
mod day;
mod extra_trains;
mod flow_groups;
mod gains;
mod last_aims;
mod loading;
mod loads;
mod network;
mod pricing;
mod problem;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;

pub use causes::Cause;
pub use day::{Batch, Day, Leg, Lot, Route, Step, Stop};
pub use gains::{Change, Gain, LONGER_STOP_FACTOR};
pub use loads::{Missed, RideTaken, TrainLoad};

use crate::Invalid;
use crate::control::Control;
use loading::{Aim, Loading};
use problem::ScheduleProblem;
use search::{AimResult, AimSearch, Effort, PROVEN_GAP};

/// The share of an amount below which a remainder is only rounding.
const ROUNDING: f64 = 1e-9;
/// For the first aim, for the second, and for measuring a gain.
const ON_TIME_EFFORT: Effort = Effort {
    polishing_work: 30_000_000,
    good_gap: 1e-4,
    most_work: 500_000_000,
};
const CARRIED_EFFORT: Effort = Effort {
    polishing_work: 10_000_000,
    good_gap: 2e-3,
    most_work: 150_000_000,
};
const TRIAL_EFFORT: Effort = Effort {
    polishing_work: 1_000_000,
    good_gap: 1e-4,
    most_work: 3_000_000,
};
/// The share of the run's time, and of its progress, by which each part ends.
const ON_TIME_ENDS: f64 = 0.5;
const CARRIED_ENDS: f64 = 0.7;
const REGAINING_ENDS: f64 = 0.8;
const TIDYING_ENDS: f64 = 0.9;

#[derive(Debug, Clone, PartialEq)]
pub struct Schedule {
    pub loads: Vec<TrainLoad>,
    pub missed: Vec<Missed>,
    /// No schedule on these trains has more parcels on time.
    pub on_time_bound: f64,
    /// The changes that were tried, the best first.
    pub gains: Vec<Gain>,
}

/// Puts the day's parcels on its trains. A run that is stopped returns the best so far.
pub fn schedule(day: &Day, seed: u64, control: &Control) -> Result<Schedule, Invalid> {
    day.validate()?;
    let problem = ScheduleProblem::new(day);
    let search = AimSearch {
        aim: Aim::OnTime,
        effort: ON_TIME_EFFORT,
        target: f64::INFINITY,
        seed,
        control,
        span: 0.0..ON_TIME_ENDS,
    };
    let mut greedy = Loading::empty(&problem);
    greedy.fill(&problem, Aim::OnTime);
    let on_time = search.run(&problem, greedy, &[]);

    let later_aims = || {
        let mut loading = most_carried(&problem, &on_time, &search);
        last_aims::tidy(&problem, &mut loading, control, TIDYING_ENDS);
        loads::share_among_lots(&problem, &loading)
    };
    let trials = AimSearch {
        effort: TRIAL_EFFORT,
        span: 1.0..1.0,
        ..search
    };
    let gains = || gains::measure(&problem, &on_time, &trials);
    let ((loads, missed), gains) = rayon::join(later_aims, gains);
    Ok(Schedule {
        loads,
        missed,
        on_time_bound: on_time.bound,
        gains,
    })
}

/// A loading that carries as many parcels as it can, with no fewer on time than the first aim's.
fn most_carried(problem: &ScheduleProblem, first: &AimResult, search: &AimSearch) -> Loading {
    let mut filled = first.loading.clone();
    filled.fill(problem, Aim::Carried);
    if !can_carry_more(problem, &filled) {
        return filled;
    }
    let weighing = AimSearch {
        aim: Aim::Carried,
        effort: CARRIED_EFFORT,
        span: ON_TIME_ENDS..CARRIED_ENDS,
        ..*search
    };
    let weighed = weighing.run(problem, filled.clone(), &first.tolls).loading;

    // That search weighs the two aims, so it may have given up a few parcels on time.
    let target = first.loading.total(problem, Aim::OnTime);
    let effort = Effort {
        good_gap: 0.0,
        ..CARRIED_EFFORT
    };
    let regaining = AimSearch {
        effort,
        target,
        span: CARRIED_ENDS..REGAINING_ENDS,
        ..*search
    };
    let on_time_part = Loading::repaired(problem, &weighed.flows, Aim::OnTime);
    let mut regained = regaining.run(problem, on_time_part, &first.tolls).loading;
    if regained.total(problem, Aim::OnTime) < target - PROVEN_GAP * problem.parcels {
        regained = first.loading.clone();
    }
    regained.top_up(problem, &weighed.flows, Aim::Carried);

    let carried = |loading: &Loading| loading.total(problem, Aim::Carried);
    if carried(&regained) > carried(&filled) {
        regained
    } else {
        filled
    }
}

/// Whether some parcels are missed that empty trains would carry.
fn can_carry_more(problem: &ScheduleProblem, loading: &Loading) -> bool {
    problem
        .commodities
        .iter()
        .enumerate()
        .any(|(index, commodity)| {
            let has_trains = |&route| problem.earliest(commodity.batch, route, |_| true).is_some();
            loading.shortfall(problem, index, Aim::Carried) > 0.0
                && problem.day.batches[commodity.batch]
                    .routes
                    .iter()
                    .any(has_trains)
        })
}
