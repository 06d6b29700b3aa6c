//! The service against brute force, on problems of a few pairs.

use rand::RngExt;

use super::{Capital, Data, LastMile, Pair, RoadLeg, ServiceProblem, solve};
use crate::control::Control;
use crate::numbers::sum_where;
use crate::random::Random;
use crate::routing::{Network, ShortestPaths};
use crate::testing::{UNLIMITED, assert_close, cases, layout_of, random_network, subsets, whole};
use crate::types::{ClientId, Cost, DepotId, SiteId, StationId};
use crate::{Facilities, Status};

const STATIONS: usize = 4;
const EFFORT: f64 = 0.1;

/// Every client has a pair from each depot, and reaches its own site and maybe others.
pub fn random_data(random: &mut Random, network: &Network, clients: usize) -> Data {
    let mut leg = |most| RoadLeg {
        price: whole(random, 0..most),
        km: whole(random, 0..most),
    };
    let feeders = (0..clients * network.station_count())
        .map(|_| leg(6))
        .collect();
    let mut data = Data {
        clients,
        sites: clients,
        feeders,
        ..Data::default()
    };
    for client in ClientId::all(clients) {
        for depot in network.depots() {
            let parcels = whole(random, 1..6);
            let road_price = whole(random, 8..30);
            let road_km = whole(random, 2..20);
            data.pairs.push(Pair {
                client,
                depot,
                parcels,
                road_price,
                road_km,
            });
        }
        for site in SiteId::all(clients) {
            if site.index() == client.index() || random.random_bool(0.4) {
                let leg = RoadLeg {
                    price: whole(random, 0..4),
                    km: whole(random, 0..4),
                };
                data.last_miles.push(LastMile { site, client, leg });
            }
        }
    }
    let mut candidates = |count| Facilities {
        fixed_cost: (0..count).map(|_| whole(random, 0..40)).collect(),
        status: vec![Status::Candidate; count],
    };
    data.stations = candidates(network.station_count());
    data.hubs = candidates(network.hub_count());
    data.station_capacity = network.stations().map(|_| whole(random, 3..25)).collect();
    data.depot_cost = network
        .depots()
        .map(|_| 15.0 * whole(random, 0..3))
        .collect();
    data.intake = (0..3).map(|_| whole(random, 4..25)).collect();
    data.terminal_cost = whole(random, 0..8);
    data.terminal_capacity = whole(random, 6..20);
    data.max_terminals = random.random_range(1..=clients);
    data.min_relief = if random.random() {
        whole(random, 0..120)
    } else {
        f64::NEG_INFINITY
    };
    data
}

fn unlimited_network(random: &mut Random) -> Network {
    let mut layout = random_network(random, STATIONS, 3, 1..2).layout;
    layout.capacity.fill(UNLIMITED);
    Network::new(layout).unwrap()
}

/// Every way to choose one of `0..counts[i]` for each `i`.
fn choices(counts: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    (0..counts.iter().product()).map(move |mut number: usize| {
        let digit = |&count: &usize| {
            let digit = number % count;
            number /= count;
            digit
        };
        counts.iter().map(digit).collect()
    })
}

/// A plan in which each client has one terminal.
struct Plan<'a> {
    hubs: &'a [bool],
    /// By depot, then station.
    fares: &'a [Vec<f64>],
    /// By site: its station.
    feeds: &'a [usize],
    /// By client: which of its last miles it takes.
    ways: &'a [usize],
    served: &'a [bool],
}

/// Infinite if the plan breaks a rule. Only what is used is paid for, but for the hubs.
fn cost_of(problem: &ServiceProblem, plan: &Plan) -> Cost {
    let ServiceProblem { network, data, .. } = problem;
    let mut at_site = vec![0.0; data.sites];
    let mut at_station = [0.0; STATIONS];
    let mut from_depot = [0.0; 2];
    let mut cost = sum_where(&data.hubs.fixed_cost, plan.hubs);
    let mut relief = 0.0;
    for (pair, _) in data
        .pairs
        .iter()
        .zip(plan.served)
        .filter(|&(_, &is_served)| is_served)
    {
        let way = problem.last_miles(pair.client)[plan.ways[pair.client]];
        let station = plan.feeds[way.site];
        let feeder = problem.feeders(way.site)[station];
        let price = plan.fares[pair.depot][station] + feeder.price + way.leg.price;
        cost += pair.parcels * (price - pair.road_price);
        relief += pair.parcels * (pair.road_km - feeder.km - way.leg.km);
        at_site[way.site.index()] += pair.parcels;
        at_station[station] += pair.parcels;
        from_depot[pair.depot.index()] += pair.parcels;
    }
    let terminals = at_site.iter().filter(|&&load| load > 0.0).count();
    let mut is_valid = terminals <= data.max_terminals
        && at_site.iter().all(|&load| load <= data.terminal_capacity)
        && relief >= data.min_relief;
    cost += data.terminal_cost * terminals as f64;
    for station in (0..STATIONS).filter(|&station| at_station[station] > 0.0) {
        cost += data.stations.fixed_cost[station];
        is_valid &= at_station[station] <= data.station_capacity[station];
        is_valid &= problem.hub_at[station].is_none_or(|hub| !plan.hubs[hub]);
    }
    for depot in (0..2).filter(|&depot| from_depot[depot] > 0.0) {
        let line = network.layout.platform_line[network.layout.depot_platform[depot]];
        cost += data.depot_cost[depot];
        is_valid &= from_depot[depot] <= data.intake[line];
    }
    if let Some(capital) = &data.capital {
        let in_use = |loads: &[f64]| loads.iter().map(|&load| load > 0.0).collect::<Vec<_>>();
        let spent = sum_where(&capital.depots, &in_use(&from_depot))
            + sum_where(&capital.stations, &in_use(&at_station))
            + sum_where(&capital.hubs, plan.hubs);
        is_valid &= spent <= 1.0;
    }
    if is_valid { cost } else { Cost::INFINITY }
}

fn brute_force(problem: &ServiceProblem) -> Cost {
    let network = problem.network;
    let no_tolls = vec![0.0; network.resource_count()];
    let way_counts: Vec<_> = problem
        .clients()
        .map(|c| problem.last_miles(c).len())
        .collect();
    let all_served: Vec<_> = subsets(problem.data.pairs.len()).collect();
    let mut least = Cost::INFINITY;
    for hubs in &subsets(network.hub_count()).collect::<Vec<_>>() {
        let fares_from = |depot: DepotId| {
            let mut paths = ShortestPaths::default();
            paths.grow(network, depot, hubs, &no_tolls);
            network
                .stations()
                .map(|station: StationId| paths.price(network, station))
                .collect()
        };
        let fares: &Vec<_> = &network.depots().map(fares_from).collect();
        for feeds in choices(vec![STATIONS; problem.data.sites]) {
            for ways in choices(way_counts.clone()) {
                for served in &all_served {
                    let plan = Plan {
                        hubs,
                        fares,
                        feeds: &feeds,
                        ways: &ways,
                        served,
                    };
                    least = least.min(cost_of(problem, &plan));
                }
            }
        }
    }
    least
}

#[test]
fn the_search_finds_the_optimum_and_the_bound_is_never_above_it() {
    let mut proven = 0;
    let mut out_of_reach = 0;
    for mut random in cases(60) {
        let network = unlimited_network(&mut random);
        let problem = ServiceProblem::new(&network, random_data(&mut random, &network, 3)).unwrap();
        let optimum = brute_force(&problem);
        let outcome = solve(&problem, None, 1, EFFORT, &Control::new(None));
        let best = &outcome.solutions[0];
        assert!(
            outcome.bound <= optimum + 1e-6,
            "{} is above {optimum}",
            outcome.bound
        );
        if optimum.is_finite() {
            assert_eq!(best.missing_relief, 0.0);
            assert_close(best.cost, optimum);
            proven += usize::from(outcome.bound > optimum - 0.5);
        } else {
            assert!(best.missing_relief > 0.0);
            out_of_reach += usize::from(outcome.bound.is_infinite());
        }
    }
    assert!(
        proven >= 10 && out_of_reach >= 3,
        "{proven} proven, {out_of_reach} out of reach"
    );
}

/// In eighths of the budget. A depot that costs nothing is always connected, so it takes none.
fn random_capital(random: &mut Random, data: &Data) -> Capital {
    let mut shares = |costs: &[Cost]| -> Vec<f64> {
        let share = |&cost: &Cost| match cost > 0.0 {
            true => whole(random, 1..7) / 8.0,
            false => 0.0,
        };
        costs.iter().map(share).collect()
    };
    Capital {
        depots: shares(&data.depot_cost),
        stations: shares(&data.stations.fixed_cost),
        hubs: shares(&data.hubs.fixed_cost),
    }
}

#[test]
fn within_a_budget_the_search_finds_the_optimum_and_the_bound_is_never_above_it() {
    let mut held_back = 0;
    for mut random in cases(30) {
        let network = unlimited_network(&mut random);
        let mut data = random_data(&mut random, &network, 3);
        data.min_relief = f64::NEG_INFINITY;
        let without_budget = brute_force(&ServiceProblem::new(&network, data.clone()).unwrap());
        data.capital = Some(random_capital(&mut random, &data));
        let problem = ServiceProblem::new(&network, data).unwrap();
        let optimum = brute_force(&problem);
        let outcome = solve(&problem, None, 1, EFFORT, &Control::new(None));
        assert!(outcome.bound <= optimum + 1e-6);
        assert_close(outcome.solutions[0].cost, optimum);
        held_back += usize::from(optimum > without_budget);
    }
    assert!(held_back >= 5, "the budget bound only {held_back} times");
}

#[test]
fn a_client_that_no_terminal_holds_is_served_whole_through_several() {
    let network = Network::new(layout_of(2, &[vec![0, 1]], &[0])).unwrap();
    let client = ClientId::new(0);
    let leg = |price| RoadLeg { price, km: 0.0 };
    let last_mile = |site: SiteId| LastMile {
        site,
        client,
        leg: leg(site.index() as f64),
    };
    let data = Data {
        clients: 1,
        sites: 4,
        pairs: vec![Pair {
            client,
            depot: DepotId::new(0),
            parcels: 25.0,
            road_price: 110.0,
            road_km: 1.0,
        }],
        last_miles: SiteId::all(4).map(last_mile).collect(),
        feeders: vec![leg(0.0); 8],
        stations: Facilities {
            fixed_cost: vec![7.0; 2],
            status: vec![Status::Candidate; 2],
        },
        station_capacity: vec![UNLIMITED; 2],
        depot_cost: vec![0.0],
        intake: vec![UNLIMITED],
        terminal_capacity: 10.0,
        max_terminals: 4,
        may_split: true,
        min_relief: f64::NEG_INFINITY,
        ..Data::default()
    };
    let problem = ServiceProblem::new(&network, data).unwrap();
    let outcome = solve(&problem, None, 1, EFFORT, &Control::new(None));
    // A parcel saves 10, less its last mile: 0 for ten of them, 1 for ten, and 2 for five.
    assert_close(
        outcome.solutions[0].cost,
        7.0 - 25.0 * 10.0 + 10.0 + 5.0 * 2.0,
    );
}

#[test]
fn a_seed_gives_the_same_outcome_on_any_number_of_threads() {
    for mut random in cases(3) {
        let network = random_network(&mut random, 9, 6, 20..200);
        let problem =
            ServiceProblem::new(&network, random_data(&mut random, &network, 70)).unwrap();
        let on_threads = |count| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(count)
                .build()
                .unwrap();
            let outcome = pool.install(|| solve(&problem, None, 7, 0.03, &Control::new(None)));
            let best = outcome.solutions.into_iter().next().unwrap();
            (
                outcome.bound.to_bits(),
                best.cost.to_bits(),
                best.served,
                best.design.feeds,
            )
        };
        assert_eq!(on_threads(1), on_threads(3));
    }
}

#[test]
fn a_cancelled_run_still_has_a_solution_and_a_true_bound() {
    for mut random in cases(10) {
        let network = unlimited_network(&mut random);
        let problem = ServiceProblem::new(&network, random_data(&mut random, &network, 3)).unwrap();
        let control = Control::new(None);
        control.cancel();
        let outcome = solve(&problem, None, 1, EFFORT, &control);
        let best = &outcome.solutions[0];
        let optimum = brute_force(&problem);
        assert!(outcome.bound <= optimum + 1e-6);
        assert!(best.missing_relief > 0.0 || best.cost >= optimum - 1e-6);
    }
}

#[test]
fn data_that_is_unsorted_out_of_range_or_not_a_number_is_refused() {
    let mut random = cases(1).next().unwrap();
    let network = unlimited_network(&mut random);
    let sound = random_data(&mut random, &network, 3);
    let faults: [fn(&mut Data); 5] = [
        |data| data.pairs.reverse(),
        |data| data.last_miles[0].site = SiteId::new(3),
        |data| data.pairs[0].parcels = f64::NAN,
        |data| data.terminal_cost = -1.0,
        |data| data.feeders.truncate(1),
    ];
    for fault in faults {
        let mut data = sound.clone();
        fault(&mut data);
        assert!(ServiceProblem::new(&network, data).is_err());
    }
}
