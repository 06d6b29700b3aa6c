use rand::RngExt;

use crate::routing::{Rides, ShortestPaths, Transfers};
use crate::testing::{assert_close, cases, random_network, whole};

#[test]
fn a_senders_routes_are_the_cheapest_with_its_fees_added_to_the_tolls() {
    let mut changes_of_line = 0;
    for mut random in cases(100) {
        let network = &random_network(&mut random, 9, 5, 1..9);
        let depots = network.depot_count();
        let hubs: Vec<_> = network.hubs().map(|_| random.random_bool(0.8)).collect();
        let tolls: Vec<_> = network
            .resources()
            .map(|_| whole(&mut random, 0..4))
            .collect();
        let fees: Vec<_> = (0..hubs.len() * depots)
            .map(|_| whole(&mut random, 0..9))
            .collect();
        let mut rides = Rides::default();
        rides.update(network, &hubs, &tolls);
        let mut transfers = Transfers::default();
        transfers.update(network, &rides, &fees);

        for depot in network.depots() {
            let mut own_tolls = tolls.clone();
            for hub in network.hubs() {
                own_tolls[network.hub_resource(hub)] += fees[hub.index() * depots + depot.index()];
            }
            let mut paths = ShortestPaths::default();
            paths.grow(network, depot, &hubs, &own_tolls);
            for station in network.stations() {
                let mut prices = vec![0.0; depots];
                transfers.price(&rides, station, &mut prices);
                assert_close(prices[depot], paths.price(network, station));
                transfers.visit_resources(network, &rides, depot, station, |resource| {
                    if let Some(hub) = network.resource_hub(resource) {
                        assert!(hubs[hub]);
                        changes_of_line += 1;
                    }
                });
            }
        }
    }
    assert!(changes_of_line > 100);
}
