//! How the chains cool, and how their penalties stiffen.

use super::chain::Epoch;
use super::operators::Context;
use crate::control::Control;
use crate::service::bound::Guide;
use crate::service::params::Ramp;
use crate::service::{Params, Problem};
use crate::types::{Cost, Price, Work};

pub struct Schedule<'a> {
    pub params: &'a Params,
    /// What a parcel saves, on average.
    margin: Price,
    /// What a terminal saves, on average.
    pub earnings: Cost,
    epoch_work: Work,
    /// The share of the time limit that had passed when the search began.
    started_at: f64,
}

impl<'a> Schedule<'a> {
    pub fn new(
        problem: &Problem,
        guide: &Guide,
        context: &Context,
        params: &'a Params,
        control: &Control,
    ) -> Self {
        let chain_work = params.effort * params.chain_work(problem.data.pairs.len());
        Self {
            params,
            margin: guide.margin,
            earnings: guide.margin * context.catchments.mean_parcels(problem),
            epoch_work: (chain_work / params.epochs as f64) as Work,
            started_at: share_of_time(control),
        }
    }

    pub fn stiffness(&self, share_done: f64) -> Price {
        self.margin * self.along(&self.params.stiffness, share_done)
    }

    fn along(&self, ramp: &Ramp, share_done: f64) -> f64 {
        let packing_from = self.params.packing_from;
        if share_done <= packing_from {
            between(ramp.first, ramp.at_packing, share_done / packing_from)
        } else {
            between(
                ramp.at_packing,
                ramp.last,
                (share_done - packing_from) / (1.0 - packing_from),
            )
        }
    }

    /// The conditions for a chain that starts this epoch now. Under a time limit the chains share
    /// the epoch's time, and an epoch that is late takes the conditions of the clock.
    pub fn epoch(&self, number: usize, chains: usize, control: &Control) -> Epoch {
        let params = self.params;
        let now = share_of_time(control);
        let duration = params.search_until - self.started_at;
        let by_clock = (now - self.started_at) / duration;
        let share_done = (number as f64 / params.epochs as f64)
            .max(by_clock)
            .min(1.0);
        let turns = chains.div_ceil(rayon::current_num_threads());
        let epochs_left = params.epochs + 1 - number;
        let until = now + (params.search_until - now) / (epochs_left * turns) as f64;
        self.conditions(share_done, until)
    }

    pub fn conditions(&self, share_done: f64, until: f64) -> Epoch {
        let params = self.params;
        let temperature = self.along(&params.temperature, share_done);
        let stiffness = self.stiffness(share_done);
        Epoch {
            temperature: self.earnings * temperature,
            stiffness,
            multiplier_step: params.multiplier_step * self.stiffness(0.0) / stiffness,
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

/// Geometric interpolation.
fn between(first: f64, last: f64, share: f64) -> f64 {
    first * (last / first).powf(share)
}
