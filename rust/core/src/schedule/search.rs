//! Runs the relaxation toward an aim, and keeps the best valid schedule and the least bound.

use std::ops::Range;

use super::loading::{Aim, Flow, Loading};
use super::problem::ScheduleProblem;
use super::relaxation::{ItineraryProgram, Values, upper_bound};
use crate::control::Control;
use crate::random::{Random, stream};

/// A gap under this share of all the parcels proves a result.
pub const PROVEN_GAP: f64 = 1e-8;
/// The toll that a limit adds when it is overloaded by its whole capacity, for each aim.
const ON_TIME_STIFFNESS: f64 = 0.3;
const CARRIED_STIFFNESS: f64 = 0.1;
/// Soft tolls move the flows fast, and stiff ones the multipliers. So the stiffness is multiplied
/// by each of these in turn, from one check to the next.
const STIFFNESS_CYCLE: [f64; 5] = [1.0, 3.0, 9.0, 27.0, 81.0];
/// Sweeps over the known itineraries for each search for new ones.
const SWEEPS_PER_ROUND: usize = 4;
/// Rounds for each check: a bound, and a repair of the flows into a valid schedule.
const ROUNDS_PER_CHECK: usize = 5;
/// What a late parcel is worth to the second aim, where one on time is worth 1.
const LATE_VALUE: f64 = 0.05;

/// When a search stops, if it has not proved its result. Work counts the limits looked at.
#[derive(Clone, Copy)]
pub struct Effort {
    /// After this much work, a gap of `good_gap` will do.
    pub polishing_work: u64,
    /// A share of all the parcels.
    pub good_gap: f64,
    /// After this much work, any gap will do.
    pub most_work: u64,
}

#[derive(Clone)]
pub struct AimResult {
    pub loading: Loading,
    /// No valid schedule is worth more, at the aim's values.
    pub bound: f64,
    /// The tolls that prove the bound.
    pub tolls: Vec<f64>,
}

pub struct AimSearch<'a> {
    pub aim: Aim,
    pub effort: Effort,
    /// It stops at a schedule that is worth this much.
    pub target: f64,
    pub seed: u64,
    pub control: &'a Control,
    /// The part of the whole run's progress, and of its time, that this search has. If that is
    /// empty, it reports no progress.
    pub span: Range<f64>,
}

impl AimSearch<'_> {
    /// Improves a loading. It starts from tolls, which may be poor, or be for fewer limits.
    pub fn run(&self, problem: &ScheduleProblem, start: Loading, tolls: &[f64]) -> AimResult {
        let no_tolls = vec![0.0; problem.network.limits.len()];
        let mut tolls = tolls.to_vec();
        tolls.resize(no_tolls.len(), 0.0);
        let mut relaxation = ItineraryProgram::new(problem, self.values(), &start, &tolls);
        let (bound, mut checking_work) = upper_bound(problem, self.values(), &no_tolls);
        let mut best = AimResult {
            loading: start,
            bound,
            tolls: no_tolls,
        };
        checking_work += self.check_tolls(problem, &mut best, tolls);
        let mut random = stream(self.seed, 0, 0);

        // Each result is checked beside the next rounds.
        let mut unchecked = None;
        for factor in STIFFNESS_CYCLE.iter().cycle() {
            if self.is_done(problem, &best, relaxation.work() + checking_work) {
                break;
            }
            relaxation.set_stiffness(factor * self.stiffness());
            let (next, work) = rayon::join(
                || {
                    (
                        self.run_rounds(&mut relaxation, &mut random),
                        relaxation.flows(),
                    )
                },
                || self.check(problem, &mut best, unchecked.take()),
            );
            unchecked = Some(next);
            checking_work += work;
        }
        self.check(problem, &mut best, unchecked);
        best
    }

    /// Keeps what is better in some tolls and flows, and returns its work.
    fn check(
        &self,
        problem: &ScheduleProblem,
        best: &mut AimResult,
        result: Option<(Vec<f64>, Vec<Vec<Flow>>)>,
    ) -> u64 {
        let Some((tolls, flows)) = result else {
            return 0;
        };
        let (repaired, work) = rayon::join(
            || Loading::repaired(problem, &flows, self.aim),
            || self.check_tolls(problem, best, tolls),
        );
        if self.worth(problem, &repaired) > self.worth(problem, &best.loading) {
            best.loading = repaired;
        }
        work
    }

    fn check_tolls(&self, problem: &ScheduleProblem, best: &mut AimResult, tolls: Vec<f64>) -> u64 {
        let (bound, work) = upper_bound(problem, self.values(), &tolls);
        if bound < best.bound {
            best.bound = bound;
            best.tolls = tolls;
        }
        work
    }

    /// Returns the mean of the rounds' multipliers, which proves more than the last alone.
    fn run_rounds(&self, relaxation: &mut ItineraryProgram, random: &mut Random) -> Vec<f64> {
        let mut mean = relaxation.multipliers();
        for round in 1..=ROUNDS_PER_CHECK {
            if self.is_out_of_time() {
                break;
            }
            relaxation.round(SWEEPS_PER_ROUND, random);
            let weight = 1.0 / round as f64;
            for (mean, multiplier) in mean.iter_mut().zip(relaxation.multipliers()) {
                *mean = (1.0 - weight) * *mean + weight * multiplier;
            }
        }
        mean
    }

    pub fn is_out_of_time(&self) -> bool {
        self.control.past(self.span.end)
    }

    fn is_done(&self, problem: &ScheduleProblem, best: &AimResult, work: u64) -> bool {
        let share_done = (work as f64 / self.effort.most_work as f64).min(1.0);
        if !self.span.is_empty() {
            let Range { start, end } = self.span;
            self.control.report(start + share_done * (end - start));
        }

        let worth_of_a_parcel = match self.aim {
            Aim::OnTime => Values::ON_TIME,
            Aim::Carried => LATE_VALUE,
        };
        let worth_of_all = worth_of_a_parcel * problem.parcels;
        let gap = best.bound.min(self.target) - self.worth(problem, &best.loading);
        gap <= PROVEN_GAP * worth_of_all
            || (gap <= self.effort.good_gap * worth_of_all && work >= self.effort.polishing_work)
            || work >= self.effort.most_work
            || self.is_out_of_time()
    }

    fn values(&self) -> Values {
        match self.aim {
            Aim::OnTime => Values { late: 0.0 },
            Aim::Carried => Values { late: LATE_VALUE },
        }
    }

    fn stiffness(&self) -> f64 {
        match self.aim {
            Aim::OnTime => ON_TIME_STIFFNESS,
            Aim::Carried => CARRIED_STIFFNESS,
        }
    }

    fn worth(&self, problem: &ScheduleProblem, loading: &Loading) -> f64 {
        let on_time = loading.total(problem, Aim::OnTime);
        let late = loading.total(problem, Aim::Carried) - on_time;
        Values::ON_TIME * on_time + self.values().late * late
    }
}
