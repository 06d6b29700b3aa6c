//! The volume algorithm (Barahona and Anbil 2000): subgradient ascent on a Lagrangian dual, along
//! a running mean of the subgradients.

use std::ops::Range;

use rayon::prelude::*;

use crate::types::Cost;

/// The step size is a share of the way to the target: at first, and at the most.
const FIRST_STEP_SIZE: f64 = 0.1;
const MAX_STEP_SIZE: f64 = 2.0;
/// It grows after a gain along the direction, and shrinks after each run of steps without a gain.
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.66;
const PATIENCE: usize = 15;
/// It also grows when the function changes.
const RESUMED_GROWTH: f64 = 2.0;
/// The cap on a subgradient's weight in the mean: at first, and at the least.
const FIRST_WEIGHT_CAP: f64 = 0.1;
const MIN_WEIGHT_CAP: f64 = 0.01;
/// Progress is measured every so many steps, as a share of the gap to the target that is left.
/// If it is slow, the cap on the weight is halved. If it is slower yet, the ascent has converged.
const CHECK_EVERY: usize = 100;
const SLOW_PROGRESS: f64 = 0.1;
const NO_PROGRESS: f64 = 0.003;
/// A direction whose squared length is below this is zero.
const MIN_NORM: f64 = 1e-12;
/// Threads share the multipliers in blocks of this size, so that no sum depends on their number.
const BLOCK: usize = 25_000;

/// Maximises a concave function of multipliers that are not negative. The caller evaluates it.
pub struct VolumeAlgorithm {
    /// The multipliers to evaluate next.
    pub trial: Vec<f64>,
    /// The best multipliers so far, and their value.
    pub best: Vec<f64>,
    pub best_value: Cost,
    /// The weight that the last subgradient got in the mean.
    pub weight: f64,
    pub steps: usize,
    /// The steps without a gain after which the step size shrinks. A short ascent needs fewer.
    pub patience: usize,
    scale: Vec<f64>,
    direction: Vec<f64>,
    step_size: f64,
    weight_cap: f64,
    failures: usize,
    value_at_last_check: Cost,
    has_converged: bool,
}

/// The scaled inner products of a subgradient and the direction.
#[derive(Default)]
struct Products {
    subgradient_squared: f64,
    mixed: f64,
    direction_squared: f64,
}

impl VolumeAlgorithm {
    /// `scale` is how far each multiplier moves per unit of subgradient, relative to the others.
    pub fn new(start: Vec<f64>, scale: Vec<f64>) -> Self {
        Self {
            best: start.clone(),
            direction: vec![0.0; start.len()],
            trial: start,
            best_value: Cost::NEG_INFINITY,
            weight: 1.0,
            steps: 0,
            patience: PATIENCE,
            scale,
            step_size: FIRST_STEP_SIZE,
            weight_cap: FIRST_WEIGHT_CAP,
            failures: 0,
            value_at_last_check: Cost::NEG_INFINITY,
            has_converged: false,
        }
    }

    /// Goes on after a small change to the function, with the direction and the size of step that
    /// it has come to.
    pub fn resume(&mut self) {
        self.best_value = Cost::NEG_INFINITY;
        self.value_at_last_check = Cost::NEG_INFINITY;
        self.weight_cap = FIRST_WEIGHT_CAP;
        self.step_size = (self.step_size * RESUMED_GROWTH).min(MAX_STEP_SIZE);
        self.has_converged = false;
    }

    pub fn has_converged(&self) -> bool {
        self.has_converged
    }

    /// Takes the value and a subgradient at `trial`, and moves that on toward the value `target`.
    /// Returns whether it was the best so far.
    pub fn step(&mut self, value: Cost, subgradient: &[f64], target: Cost) -> bool {
        let products = self.products(subgradient);
        self.turn_toward(subgradient, &products);

        let is_best = value > self.best_value;
        if is_best {
            self.best_value = value;
            self.best.copy_from_slice(&self.trial);
            self.failures = 0;
            if products.mixed >= 0.0 {
                self.step_size = (self.step_size * GROWTH).min(MAX_STEP_SIZE);
            }
        } else {
            self.failures += 1;
            if self.failures.is_multiple_of(self.patience) {
                self.step_size *= SHRINKAGE;
            }
        }
        self.steps += 1;
        if self.steps.is_multiple_of(CHECK_EVERY) {
            self.check_progress(target);
        }
        self.set_trial(target);
        is_best
    }

    /// What `of_block` gives for each block of multipliers, in order.
    fn by_block<T: Send>(&self, of_block: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
        let count = self.best.len();
        let block = |number: usize| of_block(number * BLOCK..count.min((number + 1) * BLOCK));
        (0..count.div_ceil(BLOCK))
            .into_par_iter()
            .map(block)
            .collect()
    }

    /// Over the multipliers that are free to move.
    fn products(&self, subgradient: &[f64]) -> Products {
        let of_block = |block: Range<usize>| {
            let mut products = Products::default();
            for i in block {
                let (slope, direction) = (subgradient[i], self.direction[i]);
                let is_free = (self.best[i] > 0.0) | (direction > 0.0) | (slope > 0.0);
                let scale = f64::from(is_free) * self.scale[i];
                products.subgradient_squared += scale * slope * slope;
                products.mixed += scale * slope * direction;
                products.direction_squared += scale * direction * direction;
            }
            products
        };
        let blocks = self.by_block(of_block);
        let sum = |part: fn(&Products) -> f64| blocks.iter().map(part).sum();
        Products {
            subgradient_squared: sum(|block| block.subgradient_squared),
            mixed: sum(|block| block.mixed),
            direction_squared: sum(|block| block.direction_squared),
        }
    }

    /// Blends a subgradient in, with the weight that leaves the direction shortest.
    fn turn_toward(&mut self, subgradient: &[f64], products: &Products) {
        let Products {
            subgradient_squared,
            mixed,
            direction_squared,
        } = products;
        let distance_squared = subgradient_squared - 2.0 * mixed + direction_squared;
        let shortest = (direction_squared - mixed) / distance_squared.max(f64::MIN_POSITIVE);
        self.weight = if self.steps == 0 {
            1.0
        } else {
            shortest.clamp(0.1 * self.weight_cap, self.weight_cap)
        };
        let slopes = self
            .direction
            .par_iter_mut()
            .zip(subgradient)
            .with_min_len(BLOCK);
        slopes.for_each(|(direction, slope)| *direction += self.weight * (slope - *direction));
    }

    fn check_progress(&mut self, target: Cost) {
        let gap = (target - self.best_value).max(f64::MIN_POSITIVE);
        let progress = (self.best_value - self.value_at_last_check) / gap;
        self.has_converged = progress < NO_PROGRESS;
        if progress < SLOW_PROGRESS {
            self.weight_cap = (0.5 * self.weight_cap).max(MIN_WEIGHT_CAP);
        }
        self.value_at_last_check = self.best_value;
    }

    /// Polyak's step, from the best multipliers.
    fn set_trial(&mut self, target: Cost) {
        let squared = |i: usize| {
            let is_free = (self.best[i] > 0.0) | (self.direction[i] > 0.0);
            f64::from(is_free) * self.scale[i] * self.direction[i].powi(2)
        };
        let norm: f64 = self
            .by_block(|block| block.map(squared).sum::<f64>())
            .iter()
            .sum();
        self.has_converged |= norm < MIN_NORM;
        let gap = (target - self.best_value).max(0.0);
        let length = self.step_size * gap / norm.max(MIN_NORM);
        let trials = self.trial.par_iter_mut().with_min_len(BLOCK).enumerate();
        trials.for_each(|(i, trial)| {
            *trial = (self.best[i] + length * self.scale[i] * self.direction[i]).max(0.0);
        });
    }
}
