//! The searches and the bounds, against the enumeration of every solution.

use std::sync::LazyLock;

use crate::control::Control;
use crate::location::bound::BranchAndBound;
use crate::location::testing::{
    all_feasible, evaluated_anew, least_cost, random_problem, tiny_problems,
};
use crate::location::{IcsaParams, Problem, SearchResult, Solution, bound, icsa, search};
use crate::testing::{assert_close, cases};
use crate::types::{ArcId, Cost};

const TOLERANCE: Cost = 1e-6;

struct Enumerated {
    problem: Problem,
    solutions: Vec<Solution>,
    /// Infinite if there is no feasible solution.
    optimum: Cost,
}

static ENUMERATED: LazyLock<Vec<Enumerated>> = LazyLock::new(|| {
    let enumerate = |problem: Problem| {
        let solutions = all_feasible(&problem);
        Enumerated {
            optimum: least_cost(&solutions),
            problem,
            solutions,
        }
    };
    tiny_problems(160).map(enumerate).collect()
});

fn feasible() -> impl Iterator<Item = &'static Enumerated> {
    ENUMERATED.iter().filter(|case| case.optimum.is_finite())
}

fn searched(problem: &Problem, start: Option<Solution>, effort: f64) -> SearchResult {
    search(problem, start, 1, effort, &Control::new(None)).unwrap()
}

#[test]
fn the_search_nearly_always_finds_the_optimum_and_always_bounds_it() {
    assert!(
        feasible()
            .filter(|case| case.problem.metro.is_some())
            .count()
            > 20
    );
    let mut misses = 0;
    for Enumerated {
        problem, optimum, ..
    } in feasible()
    {
        let result = searched(problem, None, 1.0);
        assert!(result.solution.is_feasible());
        assert!(result.solution.cost >= optimum - TOLERANCE);
        assert!(result.bound <= optimum + TOLERANCE);
        misses += usize::from(result.solution.cost > optimum + TOLERANCE);
    }
    assert!(misses <= feasible().count() / 30, "{misses} misses");
}

#[test]
fn the_search_reports_an_overload_where_nothing_is_feasible() {
    let infeasible: Vec<_> = ENUMERATED
        .iter()
        .filter(|case| case.solutions.is_empty())
        .collect();
    assert!(!infeasible.is_empty());
    for case in infeasible {
        let result = searched(&case.problem, None, 1.0);
        assert!(result.solution.overload > 0.0 && result.history.is_empty());
    }
}

#[test]
fn the_bound_nears_the_optimum_and_never_passes_it_whatever_it_aims_at() {
    let mut gaps = Vec::new();
    for Enumerated {
        problem, optimum, ..
    } in feasible()
    {
        for known in [1.3 * optimum, Cost::INFINITY] {
            let (bound, _) = bound(problem, known, 1.0, &Control::new(None));
            assert!(bound <= optimum + TOLERANCE, "{bound} is above {optimum}");
            gaps.push(1.0 - bound / optimum);
        }
    }
    let mean_gap = gaps.iter().sum::<f64>() / gaps.len() as f64;
    assert!(mean_gap < 0.03, "{mean_gap}");
}

fn advanced(case: &Enumerated) -> BranchAndBound<'_> {
    let mut tree = BranchAndBound::new(&case.problem);
    tree.advance(20_000_000, 1.1 * case.optimum, &Control::new(None));
    tree
}

#[test]
fn no_solution_is_cheaper_than_the_bound_of_an_arc_that_it_uses() {
    for case in feasible() {
        let arc_bounds = advanced(case).arc_bounds;
        for arc in ArcId::all(case.problem.arcs.count()) {
            let users = case
                .solutions
                .iter()
                .filter(|solution| solution.arcs.contains(&arc));
            assert!(arc_bounds[arc] <= least_cost(users) + TOLERANCE);
        }
    }
}

#[test]
fn no_solution_is_cheaper_than_the_duals_say_of_its_sites_and_hubs() {
    for case in feasible() {
        let duals = advanced(case).root_duals;
        for solution in &case.solutions {
            let bound = duals.lower_bound(&solution.open_sites, &solution.open_hubs);
            assert!(bound <= solution.cost + TOLERANCE);
        }
    }
}

#[test]
fn a_start_is_never_made_worse() {
    for case in feasible() {
        let start = case
            .solutions
            .iter()
            .find(|solution| solution.cost == case.optimum);
        assert_close(
            searched(&case.problem, start.cloned(), 0.0).solution.cost,
            case.optimum,
        );
    }
}

#[test]
fn the_papers_algorithm_prices_its_solutions_truly_and_nears_the_optimum() {
    let mut near = 0;
    for Enumerated {
        problem, optimum, ..
    } in feasible()
    {
        let params = IcsaParams {
            population: 20,
            generations: 10,
            omega: 0.2,
            tolls: problem.no_tolls(),
        };
        let result = icsa(problem, &params, 1, &Control::new(None)).unwrap();
        let found = result.solution;
        assert_close(
            found.score,
            evaluated_anew(problem, &found.open_hubs, &found.arcs).score,
        );
        assert!(
            result
                .history
                .is_sorted_by(|earlier, later| earlier.cost >= later.cost)
        );
        near += usize::from(found.score <= 1.1 * optimum);
    }
    assert!(near > feasible().count() * 2 / 3);
}

#[test]
fn one_seed_gives_one_result_at_any_number_of_threads() {
    for mut random in cases(3) {
        let problem = random_problem(&mut random, 12, 30, true);
        let outcome = |threads: usize| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let result = pool.install(|| searched(&problem, None, 0.2));
            (
                result.solution.arcs,
                result.solution.open_hubs,
                result.bound,
                result.operators,
            )
        };
        assert_eq!(outcome(1), outcome(5));
    }
}

#[test]
fn a_cancelled_search_still_gives_a_solution_and_a_true_bound() {
    for case in feasible() {
        let control = Control::new(None);
        control.cancel();
        let result = search(&case.problem, None, 1, 1.0, &control).unwrap();
        assert_eq!(result.trials, 0);
        assert!(result.solution.score >= case.optimum - TOLERANCE);
        assert!(result.bound <= case.optimum + TOLERANCE);
    }
}
