//! The search for lumpy problems, where one pair fills much of a capacity: ruin and recreate
//! (Schrimpf et al. 2000), with the blinks of Christiaens and Vanden Berghe (2020).
//!
//! The chains price the limits, which suits many small pairs. Here every capacity is hard and every
//! pair whole, while a client may split among terminals, and its parcels among routes.

mod insertion;
mod plan;
mod ruin;
mod walk;

use rayon::prelude::*;

use super::bound::Guide;
use super::{Service, ServiceProblem};
use crate::control::Control;
use crate::numbers::between;
use crate::random::stream;
use crate::types::{Load, Work};
use walk::Walk;

/// A problem is lumpy if its best plan serves no more pairs than this.
const LUMPY_PAIRS: usize = 200;
/// The work of all walks: for the cube of the number of pairs, and at the most.
const WORK_PER_CUBE: f64 = 1e4;
const MAX_WORK: f64 = 1e9;
/// Where clients are larger than a terminal, it is at least so much for each pair.
const WORK_PER_LARGE_PAIR: f64 = 4e5;
/// The most walks. Each starts from a chain's plan.
const WALKS: usize = 8;
/// As shares of what a mean pair saves: the range of the walks' first temperatures, and the last.
const COLDEST: f64 = 0.06;
const HOTTEST: f64 = 1.0;
const LAST_TEMPERATURE: f64 = 0.005;
/// Under a time limit, the walks end at this share of it.
const PACKING_UNTIL: f64 = 0.96;
/// The chains' epochs use the rounds of the random streams below this.
const ROUND: usize = 1000;

pub fn is_lumpy(best: &Service) -> bool {
    best.served.iter().filter(|&&is_served| is_served).count() <= LUMPY_PAIRS
}

/// A solution from each of the first `starts`, which need not keep the capacities.
pub fn pack(
    problem: &ServiceProblem,
    guide: &Guide,
    starts: &[Service],
    seed: u64,
    effort: f64,
    control: &Control,
) -> Vec<Service> {
    let pairs = problem.data.pairs.len() as f64;
    let mut work = (WORK_PER_CUBE * pairs.powi(3)).min(MAX_WORK);
    if !is_lumpy(&starts[0]) {
        work = work.max(WORK_PER_LARGE_PAIR * pairs);
    }
    let starts = &starts[..WALKS.min(starts.len())];
    let work = (effort * work / starts.len() as f64) as Work;
    let parcels: Load = problem.data.pairs.iter().map(|pair| pair.parcels).sum();
    let pair_saving = guide.margin * parcels / pairs;

    let run = |(task, start): (usize, &Service)| {
        let mut walk = Walk::new(problem, guide, start, stream(seed, ROUND, task));
        let first = between(COLDEST, HOTTEST, task as f64 / WALKS as f64);
        while walk.plan.work < work && !control.past(PACKING_UNTIL) {
            let share_done = walk.plan.work as f64 / work as f64;
            walk.try_move(pair_saving * between(first, LAST_TEMPERATURE, share_done));
        }
        walk.best
    };
    starts
        .par_iter()
        .with_max_len(1)
        .enumerate()
        .map(run)
        .collect()
}
