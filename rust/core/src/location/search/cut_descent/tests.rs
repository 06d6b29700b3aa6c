use super::*;
use crate::location::testing::{evaluated_anew, metro_starts};
use crate::testing::assert_close;

fn sites_of<'a>(problem: &'a Problem, solution: &Solution) -> OpenArcs<'a> {
    let mut open = OpenArcs::new(&problem.arcs);
    for site in problem
        .arcs
        .sites()
        .filter(|&site| solution.open_sites[site])
    {
        open.open(site, |_| 0.0);
    }
    open
}

#[test]
fn the_descent_ends_where_no_shift_or_swap_lowers_the_highest_cut() {
    for (problem, start, _) in metro_starts(30) {
        let open = sites_of(&problem, &start);
        let prices =
            |tolls: &[f64]| problem.route_prices(&mut problem.router(), &start.open_hubs, tolls);
        let pricess = [prices(&problem.no_tolls()), prices(&start.flows.tolls)];
        let value_of = |arcs: &[ArcId]| {
            let cut = |prices: &RoutePrices| {
                let paid: Cost = arcs.iter().map(|&arc| problem.arc_cost(prices, arc)).sum();
                paid - prices.capacity_value
            };
            let fits = problem
                .unrouted(start.open_hubs.clone(), arcs.to_vec())
                .is_feasible();
            if fits {
                cut(&pricess[0]).max(cut(&pricess[1]))
            } else {
                Cost::INFINITY
            }
        };
        let mut descent = CutDescent::new(&problem);
        descent.start(&open, &pricess[0]);
        descent.set_cut(1, &open, &pricess[1]);
        let mut arcs = start.arcs.clone();
        let value = descent.descend(&mut arcs, &open);
        assert_close(value, value_of(&arcs));

        for client in problem.arcs.clients() {
            for choice in open.choices(client) {
                let mut shifted = arcs.clone();
                shifted[client] = choice.arc;
                assert!(value_of(&shifted) > value - 1e-4);
                for other in problem.arcs.clients() {
                    if problem.site_of(arcs[other]) == choice.site
                        && let Some(back) = problem.arcs.find(problem.site_of(arcs[client]), other)
                    {
                        let mut swapped = shifted.clone();
                        swapped[other] = back;
                        assert!(value_of(&swapped) > value - 1e-4);
                    }
                }
            }
        }
    }
}

#[test]
fn the_descent_relieves_an_overloaded_railway_and_never_does_harm() {
    let mut relieved = 0;
    for (problem, start, _) in metro_starts(60) {
        let mut router = problem.router();
        let prices = problem.route_prices(&mut router, &start.open_hubs, &problem.no_tolls());
        let open = sites_of(&problem, &start);
        let mut descent = CutDescent::new(&problem);
        let best = descent
            .improve(start.clone(), &open, &prices, &mut router, Cost::INFINITY)
            .unwrap();
        assert!(best.score <= start.score);
        assert_close(
            best.score,
            evaluated_anew(&problem, &best.open_hubs, &best.arcs).score,
        );
        relieved += usize::from(best.is_feasible() && !start.is_feasible());
    }
    assert!(relieved > 5);
}
