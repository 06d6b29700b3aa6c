use super::*;
use crate::location::testing::{evaluated_anew, metro_starts};
use crate::testing::assert_close;

fn no_duals(problem: &Problem) -> Duals {
    Duals {
        site_reduced_cost: vec![0.0; problem.site_count()],
        ..Duals::default()
    }
}

#[test]
fn each_moves_estimate_is_the_cost_under_the_tariff() {
    let params = AnnealingParams::default();
    let mut group_moves = 0;
    for (problem, start, mut random) in metro_starts(20) {
        let tariff = problem.tariff(&mut problem.router(), &start.open_hubs, &start.flows.tolls);
        let mut annealing = Annealing::new(&problem, &params, &start, &tariff, &no_duals(&problem));
        for _ in 0..200 {
            let proposal = annealing.propose(&mut random);
            let Some(estimate) = proposal.and_then(|()| annealing.estimate_proposal()) else {
                continue;
            };
            group_moves += usize::from(annealing.proposal.len() > 2);
            annealing.accept(estimate);
            let unrouted = problem.unrouted(start.open_hubs.clone(), annealing.arcs.clone());
            assert!(unrouted.is_feasible());
            assert_close(
                estimate.lower_bound(),
                problem.least_score(&unrouted, &tariff),
            );
        }
    }
    assert!(group_moves > 0);
}

#[test]
fn a_cold_walk_improves_a_random_assignment_and_its_cuts_stay_beneath_the_cost() {
    let params = AnnealingParams::default();
    let mut runs = 0;
    let mut wins = 0;
    for (problem, start, mut random) in
        metro_starts(100).filter(|(_, start, _)| start.is_feasible())
    {
        let mut router = problem.router();
        let tariff = problem.tariff(&mut router, &start.open_hubs, &problem.no_tolls());
        let mut annealing = Annealing::new(&problem, &params, &start, &tariff, &no_duals(&problem));
        let best = annealing
            .run(1.0, 300_000, &mut router, &mut random)
            .unwrap();
        wins += usize::from(best.is_some_and(|best| best.score < start.score));
        let last = evaluated_anew(&problem, &start.open_hubs, &annealing.arcs);
        assert!(annealing.estimate.lower_bound() <= last.score + 1e-6);
        runs += 1;
    }
    assert!(wins > runs * 3 / 4, "{wins} of {runs}");
}
