//! Random streams. Each task has its own, so no result depends on which thread ran it.

use rand::{RngExt, SeedableRng};

pub type Random = rand_pcg::Pcg64Mcg;

/// The stream of one task in one round of a run.
pub fn stream(seed: u64, round: usize, task: usize) -> Random {
    let base: u64 = Random::seed_from_u64(seed).random();
    Random::seed_from_u64(base ^ ((round as u64) << 32) ^ task as u64)
}

/// An exponential variate of mean 1. Times a temperature, it is how much worse a step may be and
/// still be taken by the Metropolis rule.
pub fn exponential(random: &mut Random) -> f64 {
    -(1.0 - random.random::<f64>()).ln()
}

/// An index below `len`, the low ones more likely.
pub fn biased_index(random: &mut Random, len: usize) -> usize {
    (random.random::<f64>().powi(2) * len as f64) as usize
}
