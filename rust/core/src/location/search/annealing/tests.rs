use super::*;
use crate::location::testing::{evaluated_anew, metro_starts, no_duals};
use crate::testing::assert_close;

#[test]
fn each_moves_estimate_is_the_cost_under_the_prices() {
    let mut group_moves = 0;
    for (problem, start, mut random) in metro_starts(20) {
        let prices =
            problem.route_prices(&mut problem.router(), &start.open_hubs, &start.flows.tolls);
        let mut annealing = Annealing::new(&problem, &start, &prices, &no_duals(&problem));
        for _ in 0..200 {
            let Some(estimate) = annealing.propose(&mut random) else {
                continue;
            };
            group_moves += usize::from(annealing.walk.proposal.len() > 2);
            annealing.accept(estimate);
            let unrouted = problem.unrouted(start.open_hubs.clone(), annealing.walk.arcs.clone());
            assert!(unrouted.is_feasible());
            assert_close(
                estimate.lower_bound(),
                problem.least_score(&unrouted, &prices),
            );
        }
    }
    assert!(group_moves > 0);
}

#[test]
fn a_cold_walk_improves_a_random_assignment_and_its_cuts_stay_beneath_the_cost() {
    let mut runs = 0;
    let mut wins = 0;
    for (problem, start, mut random) in
        metro_starts(100).filter(|(_, start, _)| start.is_feasible())
    {
        let mut router = problem.router();
        let prices = problem.route_prices(&mut router, &start.open_hubs, &problem.no_tolls());
        let mut annealing = Annealing::new(&problem, &start, &prices, &no_duals(&problem));
        let best = annealing
            .run(1.0, 300_000, &mut router, &mut random)
            .unwrap();
        wins += usize::from(best.is_some_and(|best| best.score < start.score));
        let last = evaluated_anew(&problem, &start.open_hubs, &annealing.walk.arcs);
        assert!(annealing.estimate.lower_bound() <= last.score + 1e-6);
        runs += 1;
    }
    assert!(wins > runs * 3 / 4, "{wins} of {runs}");
}
