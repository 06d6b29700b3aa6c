use rand::RngExt;

use super::two_hubs;
use crate::routing::{Network, RoutePrices, ShortestPaths};
use crate::testing::{all_walks, cases, layout_of, least_price, random_network, whole};
use crate::types::{DepotId, PlatformId, Price, StationId};

fn price_to(network: &Network, open_hubs: &[bool], station: usize) -> Price {
    let mut paths = ShortestPaths::default();
    paths.grow(
        network,
        DepotId::new(0),
        open_hubs,
        &vec![0.0; network.resource_count()],
    );
    paths.price(network, StationId::new(station))
}

#[test]
fn a_route_changes_line_only_at_an_open_hub() {
    let network = Network::new(two_hubs()).unwrap();
    assert_eq!(
        price_to(&network, &[true, true], 3),
        100.0 + 1.0 + 10.0 + 1.0
    );
    assert_eq!(
        price_to(&network, &[false, true], 3),
        100.0 + 2.0 + 10.0 + 1.0
    );
    assert_eq!(price_to(&network, &[false, false], 3), Price::INFINITY);
}

#[test]
fn a_route_takes_no_more_transfers_than_allowed() {
    let mut layout = layout_of(4, &[vec![0, 1], vec![1, 2], vec![2, 3]], &[0]);
    assert_eq!(
        price_to(&Network::new(layout.clone()).unwrap(), &[true; 2], 3),
        123.0
    );
    layout.max_transfers = 1;
    assert_eq!(
        price_to(&Network::new(layout).unwrap(), &[true; 2], 3),
        Price::INFINITY
    );
}

#[test]
fn each_route_is_the_cheapest_of_all_and_lists_what_it_uses() {
    let mut paths = ShortestPaths::default();
    for mut random in cases(60) {
        let network = random_network(&mut random, 7, 4, 1..9);
        let layout = &network.layout;
        let hubs: Vec<bool> = network.hubs().map(|_| random.random_bool(0.8)).collect();
        let tolls: Vec<Price> = network
            .resources()
            .map(|_| whole(&mut random, 0..4))
            .collect();
        let first_track = network.resource_count() - layout.track_to.len();
        for depot in network.depots() {
            let walks = all_walks(layout, depot, &hubs);
            paths.grow(&network, depot, &hubs, &tolls);
            for station in network.stations() {
                let price = least_price(layout, &walks, station, &tolls);
                assert_eq!(paths.price(&network, station), price);
                if price.is_infinite() {
                    continue;
                }
                let mut platforms: Vec<PlatformId> = paths.platforms(&network, station).collect();
                platforms.reverse();
                let walk = walks
                    .iter()
                    .find(|walk| walk.platforms == platforms)
                    .unwrap();
                assert_eq!((walk.end(layout), walk.price(&tolls)), (station, price));

                let mut expected = walk.resources.clone();
                expected.retain(|&used| used < first_track || layout.capacity[used].is_finite());
                let mut visited = Vec::new();
                paths.visit_resources(&network, station, |used| visited.push(used.index()));
                expected.sort_unstable();
                visited.sort_unstable();
                assert_eq!(visited, expected);
            }
        }
    }
}

#[test]
fn route_prices_value_only_the_capacity_that_is_open() {
    let mut layout = two_hubs();
    layout.capacity[..4].copy_from_slice(&[50.0, f64::INFINITY, 7.0, 9.0]);
    let network = Network::new(layout).unwrap();
    let mut tolls = vec![0.0; 12];
    tolls[..4].copy_from_slice(&[2.0, 0.0, 3.0, 4.0]);
    let prices =
        |hubs| RoutePrices::new(&network, &mut ShortestPaths::default(), hubs, &tolls, 999.0);
    assert_eq!(
        prices(&[true, false]).by_commodity,
        [102.0, 103.0, 104.0, 117.0]
    );
    assert_eq!(
        prices(&[true, false]).capacity_value,
        2.0 * 50.0 + 3.0 * 7.0
    );
    assert_eq!(prices(&[false, false]).by_commodity[3], 999.0);
}

#[test]
fn a_route_rides_through_a_passed_platform_but_never_starts_ends_or_changes_there() {
    let passing = |platform: usize| {
        let mut layout = two_hubs();
        layout.passed_platforms.push(PlatformId::new(platform));
        let network = Network::new(layout).unwrap();
        [1, 3].map(|station| price_to(&network, &[true; 2], station))
    };
    assert_eq!(
        passing(1),
        [100.0 + 2.0 + 10.0 + 2.0, 100.0 + 2.0 + 10.0 + 1.0]
    );
    assert_eq!(passing(0), [Price::INFINITY; 2]);
}
