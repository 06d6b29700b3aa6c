//! How long the chains run, how they cool, and how their penalties stiffen.

use super::chain::Epoch;
use super::operators::Context;
use crate::control::Control;
use crate::numbers::between;
use crate::service::ServiceProblem;
use crate::service::bound::Guide;
use crate::types::{Cost, Price, Work};

/// The work of one chain: for each pair, at the least, and at the most.
const WORK_PER_PAIR: f64 = 2e5;
const MIN_WORK: f64 = 2e6;
const MAX_WORK: f64 = 6e9;
/// Small problems get more chains, up to this work in all, within these numbers.
const POPULATION_WORK: f64 = 1e9;
const MIN_CHAINS: usize = 2;
const MAX_CHAINS: usize = 16;
/// After each epoch a chain updates its multipliers and routes, and cools.
pub const EPOCHS: usize = 80;
/// Under a time limit, the search ends at this share of it.
pub const SEARCH_UNTIL: f64 = 0.8;
/// The share of the epochs after which the chains pack their pairs into the capacities.
const PACKING_FROM: f64 = 0.8;
/// As a share of what a terminal earns.
pub const TEMPERATURE: Ramp = Ramp {
    first: 0.03,
    at_packing: 0.001,
    last: 0.0001,
};
/// A limit's price rises by so many mean margins as its load grows by its capacity.
const STIFFNESS: Ramp = Ramp {
    first: 1.5,
    at_packing: 8.0,
    last: 1000.0,
};
/// How far a multiplier moves toward its limit's present price in one update, at first.
const MULTIPLIER_STEP: f64 = 0.3;

/// A value at the first epoch, when packing starts, and at the last. In between it is geometric.
pub struct Ramp {
    first: f64,
    pub at_packing: f64,
    last: f64,
}

impl Ramp {
    fn at(&self, share_done: f64) -> f64 {
        if share_done <= PACKING_FROM {
            between(self.first, self.at_packing, share_done / PACKING_FROM)
        } else {
            let share = (share_done - PACKING_FROM) / (1.0 - PACKING_FROM);
            between(self.at_packing, self.last, share)
        }
    }
}

/// At an effort of 1.
pub fn chain_work(problem: &ServiceProblem) -> f64 {
    (WORK_PER_PAIR * problem.data.pairs.len() as f64).clamp(MIN_WORK, MAX_WORK)
}

/// An even number, which shares out well among threads.
pub fn chain_count(problem: &ServiceProblem) -> usize {
    let twos = (0.5 * POPULATION_WORK / chain_work(problem)).round() as usize;
    (2 * twos).clamp(MIN_CHAINS, MAX_CHAINS)
}

/// Of all chains, at an effort of 1.
pub fn work(problem: &ServiceProblem) -> f64 {
    chain_work(problem) * chain_count(problem) as f64
}

pub struct Cooling {
    pub effort: f64,
    /// What a parcel saves, on average.
    margin: Price,
    /// What a terminal saves, on average.
    pub earnings: Cost,
    epoch_work: Work,
    /// The share of the time limit that had passed when the search began.
    started_at: f64,
}

impl Cooling {
    pub fn new(
        problem: &ServiceProblem,
        guide: &Guide,
        context: &Context,
        effort: f64,
        control: &Control,
    ) -> Self {
        Self {
            effort,
            margin: guide.margin,
            earnings: guide.margin * context.catchments.mean_parcels(problem),
            epoch_work: (effort * chain_work(problem) / EPOCHS as f64) as Work,
            started_at: share_of_time(control),
        }
    }

    pub fn stiffness(&self, share_done: f64) -> Price {
        self.margin * STIFFNESS.at(share_done)
    }

    /// The conditions for a chain that starts this epoch now. Under a time limit the chains share
    /// the epoch's time, and an epoch that is late takes the conditions of the clock.
    pub fn epoch(&self, number: usize, chains: usize, control: &Control) -> Epoch {
        let now = share_of_time(control);
        let by_clock = (now - self.started_at) / (SEARCH_UNTIL - self.started_at);
        let share_done = (number as f64 / EPOCHS as f64).max(by_clock).min(1.0);
        let turns = chains.div_ceil(rayon::current_num_threads());
        let epochs_left = EPOCHS + 1 - number;
        let until = now + (SEARCH_UNTIL - now) / (epochs_left * turns) as f64;
        self.conditions(share_done, until)
    }

    pub fn conditions(&self, share_done: f64, until: f64) -> Epoch {
        let stiffness = self.stiffness(share_done);
        Epoch {
            temperature: self.earnings * TEMPERATURE.at(share_done),
            stiffness,
            multiplier_step: MULTIPLIER_STEP * self.stiffness(0.0) / stiffness,
            work: self.epoch_work,
            until,
        }
    }
}

/// 0 without a time limit. Under one the search reports no progress, which leaves the clock's.
fn share_of_time(control: &Control) -> f64 {
    if control.is_timed() {
        control.progress()
    } else {
        0.0
    }
}
