//! What one more train, or a longer stop, would gain. Each gain is measured, by a trial.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::day::Stop;
use super::extra_trains::candidates;
use super::loading::{Aim, Loading};
use super::network::Limit;
use super::problem::ScheduleProblem;
use super::search::{AimResult, AimSearch};

/// A longer stop handles this many times the parcels.
pub const LONGER_STOP_FACTOR: f64 = 2.0;
/// How many longer stops get a trial.
const TRIAL_STOPS: usize = 3;
/// A gain under this share of the parcels may be the search's own rounding.
const LEAST_GAIN_SHARE: f64 = 1e-7;

#[derive(Debug, Clone, PartialEq)]
pub enum Change {
    ExtraTrain(Vec<Stop>),
    /// Every call at this platform handles `LONGER_STOP_FACTOR` times the parcels.
    LongerStop {
        platform: usize,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub struct Gain {
    pub change: Change,
    /// At least this many more parcels would be on time.
    pub parcels: f64,
}

/// Tries the most promising changes on the result of the first aim, while there is time.
pub fn measure(problem: &ScheduleProblem, base: &AimResult, search: &AimSearch) -> Vec<Gain> {
    let trains = candidates(problem, &base.loading, &base.tolls);
    let platforms = dearest_platforms(problem, &base.tolls);
    let longer_stops = platforms
        .into_iter()
        .map(|platform| Change::LongerStop { platform });
    let changes: Vec<_> = trains
        .into_iter()
        .map(Change::ExtraTrain)
        .chain(longer_stops)
        .collect();
    let mut gains: Vec<_> = changes
        .into_par_iter()
        .filter(|_| !search.is_out_of_time())
        .map(|change| Gain {
            parcels: trial(problem, base, &change, search),
            change,
        })
        .collect();
    gains.sort_by(|a, b| b.parcels.total_cmp(&a.parcels));
    gains
}

fn trial(problem: &ScheduleProblem, base: &AimResult, change: &Change, search: &AimSearch) -> f64 {
    let changed = changed(problem, change);
    let on_time = |loading: &Loading| loading.total(&changed, Aim::OnTime);
    let filled = Loading::repaired(&changed, &base.loading.flows, Aim::OnTime);
    let by_filling = on_time(&filled) - on_time(&base.loading);

    // A further search might also close the base's own gap, so it counts only beyond the bound.
    let searched = search.run(&changed, filled, &base.tolls);
    let by_searching = on_time(&searched.loading) - base.bound;
    let gain = by_filling.max(by_searching);
    if gain > LEAST_GAIN_SHARE * problem.parcels {
        gain
    } else {
        0.0
    }
}

fn changed<'a>(problem: &ScheduleProblem<'a>, change: &Change) -> ScheduleProblem<'a> {
    let mut changed = problem.clone();
    let network = &mut changed.network;
    match change {
        Change::ExtraTrain(train) => network.add_trains(problem.day, std::slice::from_ref(train)),
        &Change::LongerStop { platform } => {
            for (limit, capacity) in network.limits.iter().zip(&mut network.capacity) {
                if *limit == (Limit::Call { platform }) {
                    *capacity *= LONGER_STOP_FACTOR;
                }
            }
        }
    }
    changed
}

/// The platforms whose calls have the highest tolls. Where they have none, the bound would stay.
fn dearest_platforms(problem: &ScheduleProblem, tolls: &[f64]) -> Vec<usize> {
    let mut toll_at = BTreeMap::new();
    for (limit, &toll) in problem.network.limits.iter().zip(tolls) {
        if let Limit::Call { platform } = limit
            && toll > 0.0
        {
            *toll_at.entry(*platform).or_insert(0.0) += toll;
        }
    }
    let mut platforms: Vec<_> = toll_at.into_iter().collect();
    platforms.sort_by(|a, b| b.1.total_cmp(&a.1));
    platforms
        .into_iter()
        .take(TRIAL_STOPS)
        .map(|(platform, _)| platform)
        .collect()
}
