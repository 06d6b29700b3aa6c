//! Days worked by hand, and random days against enumeration. Times here are in minutes.

use std::collections::HashMap;

use rand::RngExt;

use super::pricing::Pricer;
use super::*;
use crate::random::{Random, stream};

const UNLIMITED: f64 = f64::INFINITY;

/// A train that calls at consecutive platforms, ten minutes apart.
fn train(platforms: &[usize], starts_min: f64) -> Vec<Stop> {
    let stop = |(at, &platform): (usize, &usize)| Stop {
        platform,
        time_s: 60.0 * (starts_min + 10.0 * at as f64),
        calls: true,
    };
    platforms.iter().enumerate().map(stop).collect()
}

/// A day of trains that hold 100 parcels, and of no parcels yet.
fn day_with(trains: Vec<Vec<Stop>>) -> Day {
    Day {
        trains,
        legs: Vec::new(),
        routes: Vec::new(),
        batches: Vec::new(),
        lots: Vec::new(),
        capacity: 100.0,
        parcels_per_stop: UNLIMITED,
    }
}

/// Adds a route on which each change of line takes five minutes.
fn add_route(day: &mut Day, legs: &[&[usize]], parcels: f64) -> usize {
    let mut steps = Vec::new();
    for leg in legs {
        let change_s = if steps.is_empty() { 0.0 } else { 300.0 };
        steps.push(Step {
            leg: day.legs.len(),
            change_s,
        });
        day.legs.push(Leg {
            platforms: leg.to_vec(),
            running_s: 900.0,
        });
    }
    day.routes.push(Route {
        steps,
        last_change_s: 0.0,
        parcels,
    });
    day.routes.len() - 1
}

fn add_lot(day: &mut Day, routes: Vec<usize>, parcels: f64, start_min: f64, deadline_min: f64) {
    day.lots.push(Lot {
        batch: day.batches.len(),
        parcels,
        deadline_s: 60.0 * deadline_min,
    });
    day.batches.push(Batch {
        routes,
        start_s: 60.0 * start_min,
    });
}

fn send(day: &mut Day, legs: &[&[usize]], parcels: f64, start_min: f64, deadline_min: f64) {
    let route = add_route(day, legs, UNLIMITED);
    add_lot(day, vec![route], parcels, start_min, deadline_min);
}

fn solved(day: &Day) -> Schedule {
    let found = schedule(day, 1, &Control::new(None)).unwrap();
    assert_valid(day, &found);
    found
}

fn on_time(found: &Schedule) -> f64 {
    found
        .loads
        .iter()
        .filter(|load| load.late_because.is_none())
        .map(|load| load.parcels)
        .sum()
}

fn carried(found: &Schedule) -> f64 {
    found.loads.iter().map(|load| load.parcels).sum()
}

fn late_causes(found: &Schedule) -> Vec<Cause> {
    found
        .loads
        .iter()
        .filter_map(|load| load.late_because)
        .collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-3, "{found} is not {expected}");
}

/// Follows every load over every link and stop, without the search's sections.
fn assert_valid(day: &Day, found: &Schedule) {
    let mut used = HashMap::new();
    let mut take = |what: (&'static str, usize, usize), parcels: f64, limit: f64| {
        let total = used.entry(what).or_insert(0.0);
        *total += parcels;
        assert!(*total <= limit + 1e-6, "{what:?} takes {total}");
    };
    for load in &found.loads {
        let lot = day.lots[load.lot];
        let route = &day.routes[load.route];
        take(("lot", load.lot, 0), load.parcels, lot.parcels);
        take(("route", load.route, 0), load.parcels, route.parcels);
        assert_eq!(load.rides.len(), route.steps.len());
        let mut now_s = day.batches[lot.batch].start_s;
        for (ride, step) in load.rides.iter().zip(&route.steps) {
            let stops = &day.trains[ride.train];
            let platforms = stops[ride.board..=ride.alight]
                .iter()
                .map(|stop| stop.platform);
            assert_eq!(platforms.collect::<Vec<_>>(), day.legs[step.leg].platforms);
            let midnight_s = 86_400.0 * f64::from(ride.day);
            assert!(midnight_s + stops[ride.board].time_s >= now_s + step.change_s);
            now_s = midnight_s + stops[ride.alight].time_s;
            for link in ride.board..ride.alight {
                take(("link", ride.train, link), load.parcels, day.capacity);
            }
            for stop in [ride.board, ride.alight] {
                assert!(stops[stop].calls);
                if stop > 0 && stop < stops.len() - 1 {
                    take(
                        ("stop", ride.train, stop),
                        load.parcels,
                        day.parcels_per_stop,
                    );
                }
            }
        }
        assert_eq!(
            now_s + route.last_change_s > lot.deadline_s,
            load.late_because.is_some()
        );
    }
    let missed: f64 = found.missed.iter().map(|missed| missed.parcels).sum();
    assert_close(
        carried(found) + missed,
        day.lots.iter().map(|lot| lot.parcels).sum(),
    );
}

#[test]
fn two_short_trips_beat_the_long_one_that_greed_takes_first() {
    let mut day = day_with(vec![train(&[0, 1, 2], 60.0)]);
    send(&mut day, &[&[0, 1, 2]], 100.0, 0.0, 90.0);
    send(&mut day, &[&[0, 1]], 100.0, 0.0, 200.0);
    send(&mut day, &[&[1, 2]], 100.0, 0.0, 200.0);
    let found = solved(&day);
    assert_close(on_time(&found), 200.0);
    assert_close(found.on_time_bound, 200.0);
    assert_eq!(found.missed[0].cause, Cause::FullTrain);
}

#[test]
fn three_trips_that_each_share_two_of_three_trains_fill_them_by_halves() {
    let trains = vec![
        train(&[0, 1], 0.0),
        train(&[2, 3], 20.0),
        train(&[4, 5], 40.0),
    ];
    let mut day = day_with(trains);
    send(&mut day, &[&[0, 1], &[2, 3]], 100.0, 0.0, 99.0);
    send(&mut day, &[&[2, 3], &[4, 5]], 100.0, 0.0, 99.0);
    send(&mut day, &[&[0, 1], &[4, 5]], 100.0, 0.0, 99.0);
    let found = solved(&day);
    assert_close(on_time(&found), 150.0);
    assert_close(found.on_time_bound, 150.0);
}

#[test]
fn a_parcel_on_time_is_not_given_up_for_two_late_ones() {
    let mut day = day_with(vec![train(&[0, 1, 2], 60.0)]);
    send(&mut day, &[&[0, 1, 2]], 100.0, 0.0, 90.0);
    send(&mut day, &[&[0, 1]], 100.0, 0.0, 5.0);
    send(&mut day, &[&[1, 2]], 100.0, 0.0, 5.0);
    let found = solved(&day);
    assert_close(on_time(&found), 100.0);
    assert_close(carried(&found), 100.0);
}

#[test]
fn parcels_on_time_change_trains_to_make_room_for_late_ones() {
    let mut day = day_with(vec![train(&[0, 1, 2], 60.0), train(&[0, 1], 120.0)]);
    send(&mut day, &[&[0, 1]], 100.0, 0.0, 200.0);
    send(&mut day, &[&[0, 1, 2]], 100.0, 0.0, 5.0);
    let found = solved(&day);
    assert_close(on_time(&found), 100.0);
    assert_close(carried(&found), 200.0);
}

#[test]
fn todays_and_tomorrows_loads_share_a_train() {
    let mut day = day_with(vec![train(&[0, 1], 60.0)]);
    send(&mut day, &[&[0, 1]], 70.0, 0.0, UNLIMITED);
    send(&mut day, &[&[0, 1]], 70.0, 600.0, UNLIMITED);
    assert_close(carried(&solved(&day)), 100.0);
}

#[test]
fn no_route_carries_more_than_the_plan_gives_it() {
    let mut day = day_with(vec![train(&[0, 1], 0.0), train(&[0, 2, 1], 0.0)]);
    let fast = add_route(&mut day, &[&[0, 1]], 30.0);
    let slow = add_route(&mut day, &[&[0, 2, 1]], 50.0);
    add_lot(&mut day, vec![fast, slow], 80.0, 0.0, 15.0);
    let found = solved(&day);
    assert_close(on_time(&found), 30.0);
    assert_close(carried(&found), 80.0);
}

#[test]
fn an_express_that_leaves_later_arrives_sooner() {
    let mut express = train(&[0, 1, 2], 62.0);
    express[1] = Stop {
        platform: 1,
        time_s: 60.0 * 66.0,
        calls: false,
    };
    express[2].time_s = 60.0 * 70.0;
    let mut day = day_with(vec![train(&[0, 1, 2], 60.0), express]);
    send(&mut day, &[&[0, 1, 2]], 10.0, 0.0, 75.0);
    send(&mut day, &[&[0, 1]], 20.0, 0.0, 68.0);
    assert_close(on_time(&solved(&day)), 10.0);
}

#[test]
fn parcels_that_can_wait_share_one_train_and_it_is_the_earliest_that_will_do() {
    let mut day = day_with([60.0, 120.0, 180.0].map(|min| train(&[0, 1], min)).to_vec());
    send(&mut day, &[&[0, 1]], 30.0, 0.0, 500.0);
    send(&mut day, &[&[0, 1]], 40.0, 100.0, 500.0);
    let found = solved(&day);
    assert!(
        found
            .loads
            .iter()
            .all(|load| load.rides[0].train == 1 && load.rides[0].day == 0)
    );
}

#[test]
fn each_cause_is_told_from_the_others() {
    let cause_of = |legs: &[&[usize]], start_min, deadline_min, parcels_per_stop| {
        let first_line = [60.0, 120.0].map(|min| train(&[0, 1, 2], min));
        let second_line = [82.0, 300.0].map(|min| train(&[3, 4], min));
        let mut day = Day {
            parcels_per_stop,
            ..day_with([first_line, second_line].concat())
        };
        send(&mut day, legs, 110.0, start_min, deadline_min);
        late_causes(&solved(&day))[0]
    };
    assert_eq!(cause_of(&[&[0, 1]], 0.0, 75.0, UNLIMITED), Cause::FullTrain);
    assert_eq!(cause_of(&[&[0, 1]], 0.0, 75.0, 60.0), Cause::StopTooShort);
    assert_eq!(cause_of(&[&[0, 1]], 0.0, 50.0, UNLIMITED), Cause::NoTrain);
    assert_eq!(
        cause_of(&[&[0, 1]], 55.0, 64.0, UNLIMITED),
        Cause::WindowTooShort
    );
    assert_eq!(
        cause_of(&[&[0, 1, 2], &[3, 4]], 0.0, 100.0, UNLIMITED),
        Cause::MissedChange
    );
}

#[test]
fn a_leg_that_no_train_runs_is_missed_for_want_of_one() {
    let mut day = day_with(vec![train(&[0, 1], 60.0)]);
    send(&mut day, &[&[1, 0]], 10.0, 0.0, UNLIMITED);
    let found = solved(&day);
    assert_eq!(
        found.missed,
        [Missed {
            lot: 0,
            parcels: 10.0,
            cause: Cause::NoTrain
        }]
    );
    assert_close(found.on_time_bound, 0.0);
    assert_close(found.gains[0].parcels, 10.0);
}

#[test]
fn one_more_train_leaves_when_the_parcels_are_there_and_gains_a_trainload() {
    let mut day = day_with(vec![train(&[0, 1, 2], 600.0)]);
    send(&mut day, &[&[1, 2]], 130.0, 99.5, 200.0);
    let best = &solved(&day).gains[0];
    assert_eq!(best.change, Change::ExtraTrain(train(&[0, 1, 2], 90.0)));
    assert_close(best.parcels, 100.0);
}

#[test]
fn a_longer_stop_gains_where_the_stop_binds() {
    let mut day = Day {
        parcels_per_stop: 30.0,
        ..day_with(vec![train(&[0, 1, 2, 3], 60.0)])
    };
    send(&mut day, &[&[0, 1]], 20.0, 0.0, 99.0);
    send(&mut day, &[&[0, 1, 2]], 55.0, 0.0, 99.0);
    let gains = solved(&day).gains;
    let is_a_stop = |gain: &&Gain| matches!(gain.change, Change::LongerStop { .. });
    let best = gains.iter().find(is_a_stop).unwrap();
    assert_eq!(best.change, Change::LongerStop { platform: 2 });
    assert_close(best.parcels, 25.0);
}

#[test]
fn bad_input_is_refused() {
    let mut day = day_with(vec![train(&[0, 1], 60.0)]);
    send(&mut day, &[&[0, 1]], 10.0, 0.0, 99.0);
    let faults: [fn(&mut Day); 5] = [
        |day| day.trains[0][1].time_s = 0.0,
        |day| day.legs[0].platforms.truncate(1),
        |day| day.routes[0].steps[0].leg = 1,
        |day| day.lots[0].batch = 1,
        |day| day.capacity = f64::NAN,
    ];
    for fault in faults {
        let mut faulty = day.clone();
        fault(&mut faulty);
        assert!(schedule(&faulty, 1, &Control::new(None)).is_err());
    }
}

/// Two lines of four platforms, with stopping trains of uneven speed, and too many parcels.
fn random_day(random: &mut Random) -> Day {
    let mut trains = Vec::new();
    for line in [[0, 1, 2, 3], [4, 5, 6, 7]].repeat(5) {
        let mut stops = train(&line, random.random_range(0.0..300.0));
        let mut delay_s = 0.0;
        for stop in &mut stops {
            delay_s += random.random_range(0.0..1500.0);
            stop.time_s += delay_s;
            stop.calls = random.random_bool(0.9);
        }
        trains.push(stops);
    }
    let mut day = Day {
        parcels_per_stop: random.random_range(40.0..150.0),
        ..day_with(trains)
    };
    for _ in 0..12 {
        let mut leg = |first: usize| {
            let board = first + random.random_range(0..3);
            Vec::from_iter(board..=random.random_range(board + 1..first + 4))
        };
        let legs = [leg(0), leg(4)];
        let legs: Vec<_> = legs
            .iter()
            .take(random.random_range(1..3))
            .map(Vec::as_slice)
            .collect();
        let start_min = random.random_range(0.0..200.0);
        let deadline_min = start_min + random.random_range(60.0..400.0);
        send(
            &mut day,
            &legs,
            random.random_range(10.0..200.0),
            start_min,
            deadline_min,
        );
    }
    day
}

#[test]
fn random_days_get_valid_schedules_that_meet_their_bounds() {
    for seed in 0..20 {
        let day = random_day(&mut stream(seed, 0, 0));
        let found = solved(&day);
        assert_close(on_time(&found), found.on_time_bound);
    }
}

#[test]
fn pricing_agrees_with_listing_every_itinerary() {
    for seed in 0..50 {
        let random = &mut stream(seed, 0, 0);
        let day = random_day(random);
        let problem = ScheduleProblem::new(&day);
        let network = &problem.network;
        let toll = |_| random.random_range(-0.2..0.2_f64).max(0.0);
        let tolls: Vec<_> = network.limits.iter().map(toll).collect();
        let mut pricer = Pricer::default();
        for (index, batch) in day.batches.iter().enumerate() {
            let mut ends = vec![(batch.start_s, 0.0)];
            for step in &day.routes[batch.routes[0]].steps {
                let mut next = Vec::new();
                for departure in &network.departures[step.leg] {
                    let limits = network.limits_of(network.ride(departure));
                    let toll: f64 = limits.iter().map(|&limit| tolls[limit as usize]).sum();
                    let there = ends
                        .iter()
                        .filter(|end| end.0 + step.change_s <= departure.leaves_s);
                    next.extend(there.map(|end| (departure.arrives_s, end.1 + toll)));
                }
                ends = next;
            }
            pricer.price(&problem, index, UNLIMITED, |limit| tolls[limit as usize]);
            for &(deadline_s, _) in &ends {
                let in_time = ends.iter().filter(|end| end.0 <= deadline_s);
                let least = in_time.map(|end| end.1).fold(UNLIMITED, f64::min);
                assert!((pricer.cheapest_by(deadline_s).unwrap().toll - least).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn a_cancelled_run_still_gives_a_valid_schedule_and_a_true_bound() {
    let day = random_day(&mut stream(1, 0, 0));
    let control = Control::new(None);
    control.cancel();
    let early = schedule(&day, 1, &control).unwrap();
    assert_valid(&day, &early);
    assert!(on_time(&early) > 0.0);
    assert!(early.on_time_bound >= on_time(&solved(&day)));
}

#[test]
fn a_seed_always_gives_the_same_schedule() {
    let day = random_day(&mut stream(2, 0, 0));
    assert_eq!(solved(&day), solved(&day));
}
