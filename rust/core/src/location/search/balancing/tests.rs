use super::*;
use crate::location::testing::{metro_starts, no_duals};
use crate::routing::Network;
use crate::testing::{assert_close, ids, layout_of};

/// The whole cost, with the congestion of the loads counted from nothing.
fn full_cost(balancing: &Balancing, mut empty: Congestion) -> Cost {
    let open_hubs = balancing.start.open_hubs.clone();
    let mut cost = balancing
        .problem
        .unrouted(open_hubs, balancing.walk.arcs.clone())
        .cost;
    for &Consignment { parcels, route, .. } in balancing.consignments.iter().flatten() {
        cost += parcels * balancing.pool.cost(route);
        cost += empty.add(balancing.pool.uses(route), parcels);
    }
    cost
}

#[test]
fn an_accepted_move_costs_its_delta_and_a_refused_one_nothing() {
    let mut accepted = 0;
    let mut refused = 0;
    for (problem, start, mut random) in metro_starts(20) {
        let metro = problem.metro.as_ref().unwrap();
        let duals = no_duals(&problem);
        let mut balancing = Balancing::new(&problem, metro, &start, &duals);
        let mut empty = balancing.congestion.clone();
        for consignment in balancing.consignments.iter().flatten() {
            empty.add(balancing.pool.uses(consignment.route), -consignment.parcels);
        }
        for _ in 0..100 {
            if balancing.walk.propose(&mut random).is_none() {
                continue;
            }
            let before = full_cost(&balancing, empty.clone());
            let delta = balancing.try_proposal(30.0, Cost::INFINITY);
            assert_close(
                full_cost(&balancing, empty.clone()),
                before + delta.unwrap_or(0.0),
            );
            accepted += usize::from(delta.is_some());
            refused += usize::from(delta.is_none());
        }
    }
    assert!(accepted > 50 && refused > 50);
}

#[test]
fn a_load_costs_the_area_under_its_price_and_draws_the_toll_after_it() {
    let mut layout = layout_of(2, &[vec![0, 1]], &[0]);
    layout.capacity[0] = 10.0;
    let network = Network::new(layout).unwrap();
    // The price is 2 at the capacity, so 0 up to a load of 6, and 4 at a load of 14.
    let mut congestion = Congestion::new(&network, &[2.0, 0.0, 0.0], |_| 0.5);
    assert_eq!(congestion.add(&ids(&[0]), 14.0), 0.5 * 8.0 * 4.0);
    assert_eq!(congestion.mean_price(&ids(&[0]), 4.0), 5.0);
    congestion.update_tolls(0.25);
    assert_eq!((congestion.tolls[0], congestion.prices()[0]), (2.5, 4.5));
    congestion.stiffen(2.0);
    assert_eq!(congestion.add(&ids(&[0]), 1.0), 7.0);
}
