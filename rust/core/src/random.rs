//! Random streams. Each task has its own, so no result depends on which thread ran it.

use rand::{RngExt, SeedableRng};

pub type Random = rand_pcg::Pcg64Mcg;

pub fn stream(seed: u64, round: usize, task: usize) -> Random {
    let base: u64 = Random::seed_from_u64(seed).random();
    Random::seed_from_u64(base ^ ((round as u64) << 32) ^ task as u64)
}

/// How much worse a step may be and still be taken, at a temperature of 1.
pub fn allowance(random: &mut Random) -> f64 {
    -(1.0 - random.random::<f64>()).ln()
}

/// An index below `len`, the early ones more likely.
pub fn early(random: &mut Random, len: usize) -> usize {
    (random.random::<f64>().powi(2) * len as f64) as usize
}
