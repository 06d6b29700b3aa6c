//! When the search ends.

use super::context::Context;
use crate::control::Control;
use crate::location::Solution;
use crate::location::bound::BranchAndBound;
use crate::location::params::StoppingParams;
use crate::types::Cost;

pub struct Stopping<'a> {
    params: &'a StoppingParams,
    control: &'a Control,
    /// In generations, at the run's effort.
    max_generations: f64,
    patience: f64,
    generations: usize,
    generations_without_gain: usize,
}

impl<'a> Stopping<'a> {
    pub fn new(context: &Context<'a>, effort: f64, control: &'a Control) -> Self {
        let params = &context.params.stopping;
        let affordable = params.max_total_work / context.clone_work as f64;
        Self {
            params,
            control,
            max_generations: effort * params.max_generations.min(affordable),
            patience: effort * params.patience,
            generations: 0,
            generations_without_gain: 0,
        }
    }

    /// Counts a generation of `length` times the usual work, which began with `old_score`.
    /// Returns whether it gained.
    pub fn record(&mut self, length: usize, old_score: Cost, best: &Solution) -> bool {
        let params = self.params;
        let min_gain = if best.is_feasible() {
            params.min_gain
        } else {
            params.min_infeasible_gain
        };
        self.generations += length;
        let has_gained = best.score < old_score * (1.0 - min_gain);
        if has_gained {
            self.generations_without_gain = 0;
        } else {
            self.generations_without_gain += length;
        }
        has_gained
    }

    /// In whole generations.
    pub fn patience(&self) -> usize {
        self.patience.ceil() as usize
    }

    /// Whether to stop now. If not, it reports the share done.
    pub fn is_due(&self, best: &Solution, tree: &BranchAndBound) -> bool {
        if self.control.stopped() {
            return true;
        }
        let patience_used = self.generations_without_gain as f64 / self.patience;
        let share_done = if self.control.is_timed() && best.is_feasible() {
            patience_used / self.params.timed_patience_factor
        } else {
            patience_used.max(self.generations as f64 / self.max_generations)
        };
        let is_settled = if best.is_feasible() {
            tree.proves_optimal(best)
        } else if self.control.past(self.params.infeasible_time_share) {
            true
        } else {
            tree.proves_infeasible() && patience_used >= self.params.infeasible_patience_share
        };
        self.control.report(share_done);
        is_settled || share_done >= 1.0
    }
}
