//! A node of the branch and bound: what is fixed, and what its relaxation says.

use super::relaxation::Relaxation;
use crate::Status;
use crate::algorithms::volume_algorithm::VolumeAlgorithm;
use crate::numbers::greatest_by;
use crate::service::ServiceProblem;
use crate::types::{Cost, DepotId, HubId, StationId};

/// Every so many steps the relaxation looks at all candidates, and makes its shortlist anew.
const STEPS_BETWEEN_FULL: usize = 10;
/// The relaxation is looser on hubs than on stations, so a hub's doubt counts so many times.
const HUB_PRIORITY: f64 = 4.0;
/// An ascent aims at most this share of the scale of the costs above its bound.
const REACH: f64 = 0.2;
/// The ascent aims beyond the cutoff by this share of its reach, or it would never get there.
const OVERSHOOT: f64 = 0.02;
/// A share this near to 0 or 1 is whole.
const WHOLE: f64 = 0.02;
/// A round of a dive closes and opens up to these shares of the hubs in doubt. It also opens any
/// that is surely open.
const CLOSED_SHARE: f64 = 0.13;
const OPENED_SHARE: f64 = 0.06;
const SURE: f64 = 0.9;

#[derive(Clone)]
pub struct Statuses {
    pub stations: Vec<Status>,
    pub hubs: Vec<Status>,
    pub depots: Vec<Status>,
}

impl Statuses {
    pub fn given(problem: &ServiceProblem) -> Self {
        let data = &problem.data;
        let of_depot = |&cost: &Cost| {
            if cost > 0.0 {
                Status::Candidate
            } else {
                Status::Open
            }
        };
        Self {
            stations: data.stations.status.clone(),
            hubs: data.hubs.status.clone(),
            depots: data.depot_cost.iter().map(of_depot).collect(),
        }
    }

    fn with(&self, problem: &ServiceProblem, choice: Decision, status: Status) -> Self {
        let mut statuses = self.clone();
        let is_opened = status == Status::Open;
        match choice {
            Decision::Depot(depot) => statuses.depots[depot] = status,
            Decision::Hub(hub) => {
                statuses.hubs[hub] = status;
                if is_opened {
                    statuses.stations[problem.network.layout.hub_station[hub]] = Status::Closed;
                }
            }
            Decision::Station(station) => {
                statuses.stations[station] = status;
                if let Some(hub) = problem.hub_at[station].filter(|_| is_opened) {
                    statuses.hubs[hub] = Status::Closed;
                }
            }
        }
        statuses
    }
}

/// How far each thing is open, from 0 to 1.
#[derive(Clone)]
pub struct Openings {
    pub depots: Vec<f64>,
    pub hubs: Vec<f64>,
    pub stations: Vec<f64>,
    pub sites: Vec<f64>,
}

impl Openings {
    pub fn none(problem: &ServiceProblem) -> Self {
        Self {
            depots: vec![0.0; problem.network.depot_count()],
            hubs: vec![0.0; problem.network.hub_count()],
            stations: vec![0.0; problem.network.station_count()],
            sites: vec![0.0; problem.data.sites],
        }
    }

    fn blend(&mut self, latest: &Self, weight: f64) {
        let means = [
            &mut self.depots,
            &mut self.hubs,
            &mut self.stations,
            &mut self.sites,
        ];
        let values = [
            &latest.depots,
            &latest.hubs,
            &latest.stations,
            &latest.sites,
        ];
        for (means, values) in means.into_iter().zip(values) {
            for (mean, value) in means.iter_mut().zip(values) {
                *mean += weight * (value - *mean);
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Decision {
    Depot(DepotId),
    Hub(HubId),
    Station(StationId),
}

/// When an ascent ends, and what it aims for.
pub struct Ascent<'a> {
    pub steps: usize,
    /// The cost of a plan or, if none is known, more than any plan costs.
    pub cutoff: Cost,
    /// The scale of the costs.
    pub scale: Cost,
    pub is_over: &'a (dyn Fn(&Relaxation) -> bool + Sync),
}

#[derive(Clone)]
pub struct Node {
    pub statuses: Statuses,
    pub multipliers: Vec<f64>,
    pub bound: Cost,
    /// The running mean of the relaxation's solutions, which tends to the LP's.
    pub openings: Openings,
}

impl Node {
    /// Raises the bound by the volume algorithm.
    pub fn ascend(
        &mut self,
        relaxation: &mut Relaxation,
        volume: &mut VolumeAlgorithm,
        ascent: &Ascent,
    ) {
        let first_step = volume.steps;
        // The multipliers that are best on a full evaluation are `self.multipliers`.
        let mut proven = Cost::NEG_INFINITY;
        loop {
            let is_last = volume.steps >= first_step + ascent.steps
                || volume.has_converged()
                || (ascent.is_over)(relaxation);
            let may_be_cut_off = volume.best_value >= ascent.cutoff;
            let is_due = volume.steps.is_multiple_of(STEPS_BETWEEN_FULL);
            if volume.steps == first_step
                || volume.best_value > proven && (is_due || is_last || may_be_cut_off)
            {
                let value = relaxation.evaluate(&volume.best, &self.statuses, true);
                if value > proven {
                    proven = value;
                    self.multipliers.clone_from(&volume.best);
                } else {
                    volume.best.clone_from(&self.multipliers);
                }
                volume.best_value = proven;
            }
            if is_last || proven >= ascent.cutoff {
                break;
            }
            let value = relaxation.evaluate(&volume.trial, &self.statuses, false);
            let best_value = volume.best_value.max(value);
            let reach = REACH * ascent.scale.max(best_value);
            let target = (ascent.cutoff + OVERSHOOT * reach).min(best_value + reach);
            volume.step(value, &relaxation.subgradient, target);
            self.openings.blend(&relaxation.openings, volume.weight);
        }
        self.bound = self.bound.max(proven);
    }

    /// Closes the hubs that the relaxation uses least, and opens those that it is sure of.
    /// Returns whether any was left to decide.
    pub fn decide_some_hubs(&mut self, problem: &ServiceProblem) -> bool {
        let share = |hub: HubId| self.openings.hubs[hub];
        let is_free = |&hub: &HubId| self.statuses.hubs[hub] == Status::Candidate;
        let mut free: Vec<_> = problem.network.hubs().filter(is_free).collect();
        free.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
        let unused = free.partition_point(|&hub| share(hub) < WHOLE);
        let weakest = unused + (CLOSED_SHARE * (free.len() - unused) as f64).ceil() as usize;
        let strongest = free.len() - (OPENED_SHARE * (free.len() - unused) as f64).ceil() as usize;
        for (rank, &hub) in free.iter().enumerate() {
            let status = match share(hub) {
                share if share < 0.5 && rank < weakest => Status::Closed,
                share if share >= SURE || (share >= 0.5 && rank >= strongest) => Status::Open,
                _ => continue,
            };
            self.statuses = self.statuses.with(problem, Decision::Hub(hub), status);
        }
        !free.is_empty()
    }

    /// The node with its most doubtful depot, hub or station open, and with it closed.
    pub fn children(&self, problem: &ServiceProblem) -> Option<[Self; 2]> {
        let ServiceProblem { network, data, .. } = problem;
        let Self {
            statuses, openings, ..
        } = self;
        let doubt = |status: Status, share: f64, fixed_cost: Cost| {
            let fraction = share.min(1.0 - share);
            (status == Status::Candidate && fraction > WHOLE).then_some(fraction * fixed_cost)
        };
        let depots = network.depots().map(|d| {
            (
                Decision::Depot(d),
                doubt(statuses.depots[d], openings.depots[d], data.depot_cost[d]),
            )
        });
        let hubs = network.hubs().map(|hub| {
            let weight = HUB_PRIORITY * data.hubs.fixed_cost[hub];
            (
                Decision::Hub(hub),
                doubt(statuses.hubs[hub], openings.hubs[hub], weight),
            )
        });
        let stations = network.stations().map(|s| {
            let fixed_cost = data.stations.fixed_cost[s];
            (
                Decision::Station(s),
                doubt(statuses.stations[s], openings.stations[s], fixed_cost),
            )
        });
        let choices = depots.chain(hubs).chain(stations);
        let doubtful = choices.filter_map(|(choice, doubt)| Some((choice, doubt?)));
        let (choice, _) = greatest_by(doubtful, |&(_, doubt)| doubt)?;
        let child = |status| Self {
            statuses: statuses.with(problem, choice, status),
            ..self.clone()
        };
        Some([Status::Open, Status::Closed].map(child))
    }
}
