use super::*;
use crate::location::testing::{metro_starts, no_duals};
use crate::testing::assert_close;

/// The whole cost, with the congestion of the loads counted from nothing.
fn full_cost(balancing: &Balancing) -> Cost {
    let open_hubs = balancing.start.open_hubs.clone();
    let mut cost = balancing
        .problem
        .unrouted(open_hubs, balancing.walk.arcs.clone())
        .cost;
    let network = &balancing.metro.network;
    let mut overloads: Vec<Load> = network
        .layout
        .capacity
        .iter()
        .map(|capacity| -capacity)
        .collect();
    for &DepotFlow { parcels, route, .. } in balancing.flows.iter().flatten() {
        cost += parcels
            * route.map_or(balancing.problem.penalty, |route| {
                balancing.pool.cost(route)
            });
        for &used in route.map_or(&[][..], |route| balancing.pool.uses(route)) {
            overloads[used] += parcels;
        }
    }
    let anew = |(old, overload): (&Penalty, Load)| {
        Penalty::new(old.multiplier(), old.slope(), overload).cost()
    };
    cost + balancing
        .penalties
        .iter()
        .zip(overloads)
        .map(anew)
        .sum::<Cost>()
}

#[test]
fn an_accepted_move_costs_its_delta_and_a_refused_one_nothing() {
    let mut accepted = 0;
    let mut refused = 0;
    for (problem, start, mut random) in metro_starts(20) {
        let metro = problem.metro.as_ref().unwrap();
        let duals = no_duals(&problem);
        let mut balancing = Balancing::new(&problem, metro, &start, &duals);
        for _ in 0..100 {
            if balancing.walk.propose(&mut random).is_none() {
                continue;
            }
            let before = full_cost(&balancing);
            let delta = balancing.try_proposal(30.0, Cost::INFINITY);
            assert_close(full_cost(&balancing), before + delta.unwrap_or(0.0));
            accepted += usize::from(delta.is_some());
            refused += usize::from(delta.is_none());
        }
    }
    assert!(accepted > 50 && refused > 50);
}
