//! When the search ends.

use super::context::SearchContext;
use crate::control::Control;
use crate::location::Solution;
use crate::location::bound::BranchAndBound;
use crate::types::Cost;

/// At an effort of 1 and without a time limit: the most generations, and the most work of one
/// clone in them all.
const MAX_GENERATIONS: f64 = 200.0;
const MAX_TOTAL_WORK: f64 = 1.5e9;
/// The most generations in a row without a gain, and the factor on that under a time limit.
const PATIENCE: f64 = 25.0;
const TIMED_PATIENCE_FACTOR: f64 = 40.0;
/// The share of the score that counts as a gain: for a feasible solution, and for another.
const MIN_GAIN: f64 = 1e-9;
const MIN_INFEASIBLE_GAIN: f64 = 1e-3;
/// An overloaded solution only tells the caller what to shed. So the search for a feasible one
/// gets this share of the time or, once there is proven to be none, of the patience.
const INFEASIBLE_TIME_SHARE: f64 = 0.4;
const INFEASIBLE_PATIENCE_SHARE: f64 = 0.2;

pub struct Stopping<'a> {
    control: &'a Control,
    /// In generations, at the run's effort.
    max_generations: f64,
    patience: f64,
    generations: usize,
    generations_without_gain: usize,
}

impl<'a> Stopping<'a> {
    pub fn new(context: &SearchContext<'a>, effort: f64, control: &'a Control) -> Self {
        let affordable = MAX_TOTAL_WORK / context.clone_work as f64;
        Self {
            control,
            max_generations: effort * MAX_GENERATIONS.min(affordable),
            patience: effort * PATIENCE,
            generations: 0,
            generations_without_gain: 0,
        }
    }

    /// Counts a generation of `length` times the usual work, which began with `old_score`.
    /// Returns whether it gained.
    pub fn record(&mut self, length: usize, old_score: Cost, best: &Solution) -> bool {
        let min_gain = if best.is_feasible() {
            MIN_GAIN
        } else {
            MIN_INFEASIBLE_GAIN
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
            patience_used / TIMED_PATIENCE_FACTOR
        } else {
            patience_used.max(self.generations as f64 / self.max_generations)
        };
        let is_settled = if best.is_feasible() {
            tree.proves_optimal(best)
        } else if self.control.past(INFEASIBLE_TIME_SHARE) {
            true
        } else {
            tree.proves_infeasible() && patience_used >= INFEASIBLE_PATIENCE_SHARE
        };
        self.control.report(share_done);
        is_settled || share_done >= 1.0
    }
}
