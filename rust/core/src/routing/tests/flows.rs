use rand::RngExt;

use super::two_hubs;
use crate::random::Random;
use crate::routing::{Flows, Network, RoutePrices, Router, ShortestPaths};
use crate::testing::{all_walks, assert_close, cases, ids, least_price, random_network, whole};
use crate::types::{Cost, Load, Price};

const PENALTY: Price = 500.0;

/// Routes ten parcels to station 3, with these capacities at the two hubs.
fn through_hubs(capacities: [Load; 2], open_hubs: [bool; 2]) -> Flows {
    let mut layout = two_hubs();
    layout.capacity[2..4].copy_from_slice(&capacities);
    let network = Network::new(layout).unwrap();
    let parcels = [0.0, 0.0, 0.0, 10.0];
    Router::new(&network, PENALTY)
        .solve(&open_hubs, &parcels, &[0.0; 12])
        .unwrap()
}

#[test]
fn a_full_hub_sends_the_rest_round_and_its_toll_is_the_detour() {
    let flows = through_hubs([6.0, 20.0], [true; 2]);
    assert_eq!(
        (flows.cost, flows.overload),
        (6.0 * 112.0 + 4.0 * 113.0, 0.0)
    );
    assert_eq!(flows.load[2..4], [6.0, 4.0]);
    assert_eq!(flows.tolls[2..4], [1.0, 0.0]);
}

#[test]
fn what_no_hub_can_take_is_an_overload_on_the_cheapest_route() {
    let flows = through_hubs([6.0, 1.0], [true; 2]);
    assert_eq!((flows.cost, flows.overload), (9.0 * 112.0 + 113.0, 3.0));
    assert_eq!(flows.tolls[2..4], [PENALTY, PENALTY - 1.0]);
}

#[test]
fn parcels_without_a_route_are_an_overload() {
    let flows = through_hubs([20.0; 2], [false; 2]);
    assert_eq!((flows.cost, flows.overload), (0.0, 10.0));
}

#[test]
fn a_long_detour_is_preferred_to_an_overload() {
    let mut layout = two_hubs();
    layout.capacity[2] = 6.0;
    layout.hub_cost[1] = 1e6;
    let network = Network::new(layout).unwrap();
    let (flows, routes) = Router::routes(&network, &[true; 2], &[0.0, 0.0, 0.0, 10.0]).unwrap();
    assert_eq!(flows.overload, 0.0);
    let listed: Vec<_> = routes
        .into_iter()
        .map(|route| (route.parcels, route.platforms))
        .collect();
    assert_eq!(
        listed,
        [(6.0, ids(&[0, 1, 3, 4])), (4.0, ids(&[0, 1, 2, 5, 4]))]
    );
}

/// A network, its open hubs, and parcels for the stations that they can reach.
fn random_routing(random: &mut Random) -> (Network, Vec<bool>, Vec<Load>) {
    let network = random_network(random, 6, 4, 5..40);
    let hubs: Vec<bool> = network.hubs().map(|_| random.random_bool(0.8)).collect();
    let mut parcels = vec![0.0; 12];
    for depot in network.depots() {
        for walk in all_walks(&network.layout, depot, &hubs) {
            let station = walk.end(&network.layout);
            parcels[2 * station.index() + depot.index()] = whole(random, 0..9);
        }
    }
    (network, hubs, parcels)
}

#[test]
fn the_tolls_prove_the_flows_optimal_over_all_routes() {
    let mut with_tolls = 0;
    for mut random in cases(150) {
        let (network, hubs, parcels) = random_routing(&mut random);
        let layout = &network.layout;
        let walks: Vec<_> = network
            .depots()
            .map(|depot| all_walks(layout, depot, &hubs))
            .collect();
        let limited = || {
            network
                .resources()
                .filter(|&used| layout.capacity[used].is_finite())
        };
        let mut router = Router::new(&network, PENALTY);
        let mut first_tolls = vec![0.0; network.resource_count()];
        for _ in 0..2 {
            let flows = router.solve(&hubs, &parcels, &first_tolls).unwrap();
            let tolls = &flows.tolls;
            let capacity_value = limited().map(|used| tolls[used] * layout.capacity[used]);
            let mut dual = -capacity_value.sum::<Cost>();
            for (at, &parcels) in parcels
                .iter()
                .enumerate()
                .filter(|(_, parcels)| **parcels > 0.0)
            {
                dual +=
                    parcels * least_price(layout, &walks[at % 2], (at as i64 / 2).into(), tolls);
            }
            assert_close(flows.cost + PENALTY * flows.overload, dual);
            with_tolls += usize::from(tolls.iter().any(|toll| (1e-9..PENALTY).contains(toll)));
            for resource in limited() {
                first_tolls[resource] = whole(&mut random, 0..9);
            }
        }
    }
    assert!(with_tolls > 50);
}

#[test]
fn large_networks_with_awkward_numbers_reach_the_bound_of_their_tolls() {
    for mut random in cases(150) {
        let mut layout = random_network(&mut random, 14, 10, 10..80).layout;
        for amounts in [
            &mut layout.track_cost,
            &mut layout.hub_cost,
            &mut layout.capacity,
        ] {
            amounts.iter_mut().for_each(|amount| *amount /= 0.7);
        }
        let network = Network::new(layout).unwrap();
        let hubs = vec![true; network.hub_count()];
        let parcels: Vec<Load> = (0..28).map(|_| whole(&mut random, 1..20) / 3.0).collect();
        let no_tolls = vec![0.0; network.resource_count()];
        let flows = Router::new(&network, PENALTY)
            .solve(&hubs, &parcels, &no_tolls)
            .unwrap();
        let prices = RoutePrices::new(
            &network,
            &mut ShortestPaths::default(),
            &hubs,
            &flows.tolls,
            PENALTY,
        );
        let paid: Cost = parcels
            .iter()
            .zip(&prices.by_commodity)
            .map(|(parcels, price)| parcels * price)
            .sum();
        assert_close(
            flows.cost + PENALTY * flows.overload,
            paid - prices.capacity_value,
        );
    }
}

#[test]
fn the_listed_routes_carry_every_parcel_at_the_stated_cost_and_overload() {
    for mut random in cases(60) {
        let (network, hubs, mut parcels) = random_routing(&mut random);
        let layout = &network.layout;
        let walks: Vec<_> = network
            .depots()
            .map(|depot| all_walks(layout, depot, &hubs))
            .collect();
        let (flows, routes) = Router::routes(&network, &hubs, &parcels).unwrap();
        let mut cost = 0.0;
        let mut room = layout.capacity.clone();
        for route in routes {
            let mut allowed = walks[route.depot].iter();
            let walk = allowed
                .find(|walk| walk.platforms == route.platforms)
                .unwrap();
            assert!(route.parcels > 0.0);
            cost += route.parcels * walk.cost;
            parcels[2 * walk.end(layout).index() + route.depot.index()] -= route.parcels;
            for &resource in &walk.resources {
                room[resource] -= route.parcels;
            }
        }
        assert!(parcels.iter().all(|left| left.abs() < 1e-9));
        assert_close(flows.cost, cost);
        assert_close(
            flows.overload,
            room.iter().map(|room| (-room).max(0.0)).sum(),
        );
    }
}
