//! What a given solution costs.

use crate::location::testing::{candidates, metro_starts};
use crate::location::{Metro, Problem};
use crate::routing::Network;
use crate::testing::{arcs_of, assert_close, ids, layout_of};
use crate::types::Load;
use crate::{Facilities, Invalid, Status};

/// Lines 0-1 and 1-2, with a depot at each end, and clients of 4 and 6 parcels. The first gets a
/// quarter of them from depot 0, and the second all.
fn two_lines(hub_capacity: Load, sites: Facilities) -> Result<Problem, Invalid> {
    let mut layout = layout_of(3, &[vec![0, 1], vec![1, 2]], &[0, 3]);
    layout.capacity[2] = hub_capacity;
    let metro = Metro {
        network: Network::new(layout)?,
        mix: vec![0.25, 0.75, 1.0, 0.0],
    };
    let arcs = arcs_of(&[vec![1.0, 2.0], vec![3.0, 4.0], vec![5.0, 6.0]]);
    let hubs = candidates(vec![7000.0]);
    Problem::new(
        arcs,
        vec![4.0, 6.0],
        vec![8.0, 20.0, 20.0],
        sites,
        hubs,
        Some(metro),
    )
}

fn sites() -> Facilities {
    candidates(vec![10_000.0, 20_000.0, 40_000.0])
}

#[test]
fn the_cost_is_that_of_sites_hubs_arcs_and_rail() {
    let solution = two_lines(9.0, sites())
        .unwrap()
        .solution(vec![true], &ids(&[0, 2]))
        .unwrap();
    // One parcel stays at its depot's station, and nine ride two tracks and change line.
    let rail = 100.0 + 9.0 * 112.0;
    assert_eq!(
        solution.cost,
        50_000.0 + 7000.0 + 4.0 * 1.0 + 6.0 * 6.0 + rail
    );
    assert!(solution.is_feasible());
}

#[test]
fn parcels_beyond_a_hubs_capacity_are_an_overload() {
    let problem = two_lines(7.0, sites()).unwrap();
    let overloaded = problem.solution(vec![true], &ids(&[0, 2])).unwrap();
    let dearer = problem.solution(vec![true], &ids(&[2, 2])).unwrap();
    assert_eq!((overloaded.overload, dearer.overload), (2.0, 0.0));
    assert!(overloaded.score > problem.big_m && dearer.score < problem.big_m);
}

#[test]
fn parcels_beyond_a_sites_capacity_are_an_overload() {
    let solution = two_lines(9.0, sites())
        .unwrap()
        .solution(vec![true], &ids(&[0, 0]))
        .unwrap();
    assert_eq!(solution.overload, 2.0);
}

#[test]
fn a_hub_serves_no_client() {
    let problem = two_lines(9.0, sites()).unwrap();
    assert!(problem.solution(vec![true], &ids(&[1, 1])).is_err());
    assert!(problem.solution(vec![false], &ids(&[1, 1])).is_ok());
    assert!(problem.solution(vec![false], &ids(&[1, 3])).is_err());
}

#[test]
fn a_site_that_must_be_open_is_paid_for_though_idle() {
    let mut forced = sites();
    forced.status[2] = Status::Open;
    let cost = |sites| {
        two_lines(9.0, sites)
            .unwrap()
            .solution(vec![false], &ids(&[1, 1]))
            .unwrap()
            .cost
    };
    assert_eq!(cost(forced), cost(sites()) + 40_000.0);
}

#[test]
fn contradictory_statuses_are_refused() {
    for (site, status) in [(1, Status::Open), (0, Status::Closed)] {
        let mut sites = sites();
        sites.status[site] = status;
        assert!(two_lines(9.0, sites).is_err());
    }
}

#[test]
fn a_prices_never_overstates_a_routing_and_is_exact_at_its_own_tolls() {
    let mut with_tolls = 0;
    for (problem, routed, _) in metro_starts(400).filter(|(_, start, _)| start.is_feasible()) {
        let unrouted = problem.unrouted(routed.open_hubs.clone(), routed.arcs.clone());
        let least_score = |factor: f64| {
            let tolls: Vec<_> = routed
                .flows
                .tolls
                .iter()
                .map(|toll| factor * toll)
                .collect();
            let prices = problem.route_prices(&mut problem.router(), &routed.open_hubs, &tolls);
            problem.least_score(&unrouted, &prices)
        };
        assert_close(least_score(1.0), routed.cost);
        assert!(least_score(0.0).max(least_score(3.0)) <= routed.cost + 1e-6);
        with_tolls += usize::from(routed.flows.tolls.iter().any(|&toll| toll > 0.0));
    }
    assert!(with_tolls > 0);
}
