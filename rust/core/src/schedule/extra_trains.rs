//! Where one more train looks most useful. It runs like an existing train, at another time.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::day::{DAY_S, Stop};
use super::loading::{Aim, Loading};
use super::network::{Departure, Limit};
use super::params::Params;
use super::problem::Problem;

const MINUTE_S: f64 = 60.0;

#[derive(Debug, Clone, PartialEq)]
pub struct ExtraTrain {
    /// The train whose stops and running times it has.
    pub like: usize,
    /// The stops of that train that it makes: all, or one lap of a ring.
    pub stops: RangeInclusive<usize>,
    /// Its time at the first of them.
    pub starts_s: f64,
}

impl ExtraTrain {
    pub(super) fn timetable(&self, problem: &Problem) -> Vec<Stop> {
        let stops = &problem.network.trains[self.like][self.stops.clone()];
        let shift_s = self.starts_s - stops[0].time_s;
        stops
            .iter()
            .map(|stop| Stop {
                time_s: stop.time_s + shift_s,
                ..*stop
            })
            .collect()
    }

    /// The copy of a train that leaves one of its stops at a time.
    fn leaving(problem: &Problem, like: usize, stop: usize, time_s: f64) -> Self {
        let stops = &problem.network.trains[like];
        let is_here = |other: &Stop| other.platform == stops[stop].platform;
        let lap = stops[stop + 1..].iter().position(is_here);
        let made = lap.map_or(0..=stops.len() - 1, |lap| stop..=stop + lap + 1);
        let run_s = stops[stop].time_s - stops[*made.start()].time_s;
        Self {
            like,
            stops: made,
            starts_s: (time_s - run_s).rem_euclid(DAY_S),
        }
    }
}

/// Parcels that would be on time if a train took them over one leg between two times.
struct Want {
    leg: usize,
    from_s: f64,
    by_s: f64,
    parcels: f64,
}

/// The extra trains worth a trial, the most promising first.
pub fn candidates(
    problem: &Problem,
    loading: &Loading,
    tolls: &[f64],
    params: &Params,
) -> Vec<ExtraTrain> {
    let mut wants = wants(problem, loading);
    wants.sort_by(|a, b| b.parcels.total_cmp(&a.parcels));
    let mut wants_on = vec![Vec::new(); problem.day.legs.len()];
    for want in &wants {
        wants_on[want.leg].push(want);
    }

    let mut estimated: Vec<(ExtraTrain, f64)> = Vec::new();
    for want in &wants {
        if estimated.len() == params.estimated_trains {
            break;
        }
        let Some(train) = first_train_for(problem, want) else {
            continue;
        };
        if estimated.iter().all(|(known, _)| *known != train) {
            let parcels = estimate(problem, &train, &wants_on);
            estimated.push((train, parcels));
        }
    }
    estimated.sort_by(|a, b| b.1.total_cmp(&a.1));

    let mut chosen = Vec::from_iter(copy_of_the_dearest(problem, tolls));
    for (train, _) in estimated {
        let is_near = |known: &ExtraTrain| {
            known.timetable(problem)[0].platform == train.timetable(problem)[0].platform
                && (known.starts_s - train.starts_s).abs() < params.trial_spacing_s
        };
        if chosen.len() < params.trial_trains && !chosen.iter().any(is_near) {
            chosen.push(train);
        }
    }
    chosen
}

/// For each leg of the parcels that are not on time: when a train on it would do, given the room
/// that their other legs have.
fn wants(problem: &Problem, loading: &Loading) -> Vec<Want> {
    let has_room = |departure: &Departure| loading.has_room_on(problem, departure);
    let mut wants = Vec::new();
    for (index, commodity) in problem.commodities.iter().enumerate() {
        let parcels = loading.shortfall(problem, index, Aim::OnTime);
        if parcels == 0.0 {
            continue;
        }
        let batch = &problem.day.batches[commodity.batch];
        for &route in batch
            .routes
            .iter()
            .filter(|&&route| loading.has_room_in(problem, route))
        {
            let route = &problem.day.routes[route];
            let mut by_s = vec![f64::NEG_INFINITY; route.steps.len()];
            let mut latest_s = commodity.deadline_s - route.last_change_s;
            for (number, step) in route.steps.iter().enumerate().rev() {
                by_s[number] = latest_s;
                let departures = problem.network.departures[step.leg].iter().rev();
                let mut in_time = departures.filter(|departure| departure.arrives_s <= latest_s);
                let Some(last) = in_time.find(|departure| has_room(departure)) else {
                    break;
                };
                latest_s = last.leaves_s - step.change_s;
            }
            let mut now_s = batch.start_s;
            for (step, by_s) in route.steps.iter().zip(by_s) {
                let from_s = now_s + step.change_s;
                if from_s < by_s {
                    wants.push(Want {
                        leg: step.leg,
                        from_s,
                        by_s,
                        parcels,
                    });
                }
                let Some(first) = problem.first_arrival(step.leg, from_s, has_room) else {
                    break;
                };
                now_s = first.arrives_s;
            }
        }
    }
    wants
}

/// A copy of the leg's fastest train that leaves on the first minute at which the parcels can.
fn first_train_for(problem: &Problem, want: &Want) -> Option<ExtraTrain> {
    let fastest = problem.fastest(want.leg)?;
    let leaves_s = (want.from_s / MINUTE_S).ceil() * MINUTE_S;
    let is_in_time = leaves_s + fastest.arrives_s - fastest.leaves_s <= want.by_s;
    let ride = problem.network.ride(fastest);
    is_in_time.then(|| ExtraTrain::leaving(problem, ride.train, ride.board, leaves_s))
}

/// The wanting parcels that a train would take, if it were loaded greedily.
fn estimate(problem: &Problem, train: &ExtraTrain, wants_on: &[Vec<&Want>]) -> f64 {
    let network = &problem.network;
    let stops = &network.trains[train.like];
    let shift_s = train.starts_s - stops[*train.stops.start()].time_s;
    let mut room = HashMap::new();
    let mut taken = 0.0;
    for ride in network.rides_of(train.like) {
        if !train.stops.contains(&ride.board) || !train.stops.contains(&ride.alight) {
            continue;
        }
        let suits = |want: &&&Want| {
            [shift_s, shift_s + DAY_S].iter().any(|shift_s| {
                want.from_s <= stops[ride.board].time_s + shift_s
                    && stops[ride.alight].time_s + shift_s <= want.by_s
            })
        };
        let suited = wants_on[ride.leg].iter().filter(suits);
        let mut parcels: f64 = suited.map(|want| want.parcels).sum();
        for &limit in network.limits_of(ride) {
            parcels = parcels.min(
                *room
                    .entry(limit)
                    .or_insert(network.capacity[limit as usize]),
            );
        }
        for limit in network.limits_of(ride) {
            room.entry(*limit).and_modify(|room| *room -= parcels);
        }
        taken += parcels;
    }
    taken
}

/// A second train beside the one whose room has the highest toll. Its gain may come from moving
/// other parcels, which the estimates do not see.
fn copy_of_the_dearest(problem: &Problem, tolls: &[f64]) -> Option<ExtraTrain> {
    let mut toll_of_train = vec![0.0; problem.network.trains.len()];
    for (limit, toll) in problem.network.limits.iter().zip(tolls) {
        if let Limit::Section { train } = limit {
            toll_of_train[*train] += toll;
        }
    }
    let (train, toll) = toll_of_train
        .iter()
        .enumerate()
        .max_by(|a, b| a.1.total_cmp(b.1))?;
    (*toll > 0.0).then(|| {
        let starts_s = problem.network.trains[train][0].time_s;
        ExtraTrain::leaving(problem, train, 0, starts_s)
    })
}
