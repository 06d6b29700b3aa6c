//! Where one more train looks most useful.

use super::day::{DAY_S, Leg, Stop};
use super::loading::{Aim, Loading};
use super::network::{Departure, Limit};
use super::problem::ScheduleProblem;

/// How many extra trains get an estimate of their gain, and how many of those a trial.
const ESTIMATED_TRAINS: usize = 200;
const TRIAL_TRAINS: usize = 6;
/// Two extra trains from one platform are tried only if they are at least this far apart.
const TRIAL_SPACING_S: f64 = 900.0;
const MINUTE_S: f64 = 60.0;

/// Parcels that would be on time if a train took them over one leg between two times.
struct Want {
    leg: usize,
    from_s: f64,
    by_s: f64,
    parcels: f64,
}

/// The extra trains worth a trial, the most promising first.
pub fn candidates(problem: &ScheduleProblem, loading: &Loading, tolls: &[f64]) -> Vec<Vec<Stop>> {
    let mut wants = wants(problem, loading);
    wants.sort_by(|a, b| b.parcels.total_cmp(&a.parcels));
    let mut wants_on = vec![Vec::new(); problem.day.legs.len()];
    for want in &wants {
        wants_on[want.leg].push(want);
    }

    let mut estimated: Vec<(Vec<Stop>, f64)> = Vec::new();
    for want in &wants {
        if estimated.len() == ESTIMATED_TRAINS {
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
        let is_near = |known: &Vec<Stop>| {
            known[0].platform == train[0].platform
                && (known[0].time_s - train[0].time_s).abs() < TRIAL_SPACING_S
        };
        if chosen.len() < TRIAL_TRAINS && !chosen.iter().any(is_near) {
            chosen.push(train);
        }
    }
    chosen
}

/// For each leg of the parcels that are not on time: when a train on it would do, given the room
/// that their other legs have.
fn wants(problem: &ScheduleProblem, loading: &Loading) -> Vec<Want> {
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

/// A train that leaves on the first minute at which the parcels can, if that is in time. It runs
/// like the leg's fastest train or, if there is none, over just that leg.
fn first_train_for(problem: &ScheduleProblem, want: &Want) -> Option<Vec<Stop>> {
    let leaves_s = (want.from_s / MINUTE_S).ceil() * MINUTE_S;
    let (train, riding_s) = match problem.fastest(want.leg) {
        Some(fastest) => {
            let ride = problem.network.ride(fastest);
            let train = copy(&problem.network.trains[ride.train], ride.board, leaves_s);
            (train, fastest.arrives_s - fastest.leaves_s)
        }
        None => {
            let leg = &problem.day.legs[want.leg];
            (copy(&nonstop(leg), 0, leaves_s), leg.running_s)
        }
    };
    (leaves_s + riding_s <= want.by_s).then_some(train)
}

fn nonstop(leg: &Leg) -> Vec<Stop> {
    let last = leg.platforms.len() - 1;
    let stop = |(at, &platform): (usize, &usize)| Stop {
        platform,
        time_s: leg.running_s * at as f64 / last as f64,
        calls: at == 0 || at == last,
    };
    leg.platforms.iter().enumerate().map(stop).collect()
}

/// A train's copy that leaves one of its stops at a time of day. Of a train that circles a ring,
/// it makes one lap.
fn copy(stops: &[Stop], stop: usize, time_s: f64) -> Vec<Stop> {
    let is_here = |other: &Stop| other.platform == stops[stop].platform;
    let lap = stops[stop + 1..].iter().position(is_here);
    let made = lap.map_or(stops, |lap| &stops[stop..=stop + lap + 1]);
    let starts_s = (time_s - (stops[stop].time_s - made[0].time_s)).rem_euclid(DAY_S);
    let shifted = |stop: &Stop| Stop {
        time_s: starts_s + (stop.time_s - made[0].time_s),
        ..*stop
    };
    made.iter().map(shifted).collect()
}

/// The wanting parcels that a train would take, if it were loaded greedily.
fn estimate(problem: &ScheduleProblem, stops: &[Stop], wants_on: &[Vec<&Want>]) -> f64 {
    let day = problem.day;
    let mut room_after = vec![day.capacity; stops.len()];
    let mut room_at = vec![day.parcels_per_stop; stops.len()];
    room_at[0] = f64::INFINITY;
    room_at[stops.len() - 1] = f64::INFINITY;
    let mut taken = 0.0;
    for ride in problem
        .network
        .rides_on(day, problem.network.trains.len(), stops)
    {
        let suits = |want: &&&Want| {
            [0.0, DAY_S].iter().any(|midnight_s| {
                want.from_s <= midnight_s + stops[ride.board].time_s
                    && midnight_s + stops[ride.alight].time_s <= want.by_s
            })
        };
        let wanted: f64 = wants_on[ride.leg]
            .iter()
            .filter(suits)
            .map(|want| want.parcels)
            .sum();
        let on_board = &mut room_after[ride.board..ride.alight];
        let rooms = on_board
            .iter()
            .chain([&room_at[ride.board], &room_at[ride.alight]]);
        let parcels = rooms.copied().fold(wanted, f64::min);
        for room in on_board {
            *room -= parcels;
        }
        room_at[ride.board] -= parcels;
        room_at[ride.alight] -= parcels;
        taken += parcels;
    }
    taken
}

/// A second train beside the one whose room has the highest toll. Its gain may come from moving
/// other parcels, which the estimates do not see.
fn copy_of_the_dearest(problem: &ScheduleProblem, tolls: &[f64]) -> Option<Vec<Stop>> {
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
    let stops = &problem.network.trains[train];
    (*toll > 0.0).then(|| copy(stops, 0, stops[0].time_s))
}
