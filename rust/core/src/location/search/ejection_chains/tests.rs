use super::*;
use crate::Facilities;
use crate::algorithms::transportation::{Basis, Transportation, Transported};
use crate::location::Problem;
use crate::location::testing::{candidates, random_problem};
use crate::testing::{arcs_of, assert_close, cases, ids};

fn all_open(problem: &Problem) -> OpenArcs<'_> {
    let mut open = OpenArcs::new(&problem.arcs);
    for site in problem.arcs.sites() {
        open.open(site, |_| 0.0);
    }
    open
}

fn arc_costs(problem: &Problem, arcs: &[ArcId]) -> Cost {
    arcs.iter()
        .zip(&problem.demand)
        .map(|(&arc, demand)| demand * problem.arcs.price[arc])
        .sum()
}

/// Runs a check from each client's first arc, and gives it the transportation problem's optimum.
fn on_random_problems(mut check: impl FnMut(&Problem, EjectionChains, Cost, &mut Random)) {
    for mut random in cases(60) {
        let problem = random_problem(&mut random, 4, 12, false);
        let open = all_open(&problem);
        let mut relaxed = Transportation::new(&problem.demand, &problem.capacity);
        if let Transported::Optimal(optimum) =
            relaxed.solve(&open, &Basis::default(), Cost::INFINITY)
        {
            let first_arc = |client| problem.arcs.of_client(client)[0];
            let arcs: Vec<ArcId> = problem.arcs.clients().map(first_arc).collect();
            let mut chains = EjectionChains::new(&problem);
            chains.load(&open, &relaxed.duals, &arcs, Cost::INFINITY, 4);
            check(&problem, chains, optimum, &mut random);
        }
    }
}

#[test]
fn a_chains_delta_is_the_change_in_the_penalised_cost() {
    let mut by_length = [0; MAX_CHAIN + 1];
    on_random_problems(|problem, mut chains, _, _| {
        // An overloaded site pays its penalty, and has no empty capacity for its dual to value.
        let penalised_cost = |chains: &EjectionChains| {
            let arcs = chains.arcs();
            let load = problem.loads(&arcs);
            let penalty = |site: SiteId| {
                let overload = (load[site] - problem.capacity[site]).max(0.0);
                overload * (chains.sites[site].penalty + chains.sites[site].dual)
            };
            arc_costs(problem, &arcs) + problem.arcs.sites().map(penalty).sum::<Cost>()
        };
        for client in problem.arcs.clients().cycle().take(40) {
            let before = penalised_cost(&chains);
            let chain = chains.best_chain_from(client);
            for &step in &chain.moves[..chain.len] {
                chains.apply(step);
            }
            assert_close(penalised_cost(&chains), before + chain.delta);
            assert!(chain.delta < 0.0);
            by_length[chain.len] += 1;
        }
    });
    assert!(by_length.iter().all(|&count| count > 0), "{by_length:?}");
}

#[test]
fn the_gap_is_the_cost_beyond_the_relaxation_after_repairs_and_kicks() {
    let mut repaired = 0;
    on_random_problems(|problem, mut chains, optimum, random| {
        let everyone: Vec<ClientId> = problem.arcs.clients().collect();
        if !chains.make_feasible(&everyone, Cost::INFINITY, random) {
            return;
        }
        repaired += 1;
        let repaired_cost = arc_costs(problem, &chains.arcs());
        assert_close(optimum + chains.gap(), repaired_cost);
        let best = chains.improve(&everyone, 20, 10_000_000, random);
        assert_close(optimum + chains.gap(), arc_costs(problem, &chains.arcs()));
        assert!(arc_costs(problem, &best) <= repaired_cost);
        assert!(problem.unrouted(Vec::new(), best).is_feasible());
    });
    assert!(repaired > 50);
}

#[test]
fn three_clients_rotate_where_no_two_can_swap() {
    // Each site holds one client, and each client is cheaper at the next site and barred from the
    // third.
    let none = Price::INFINITY;
    let arcs = arcs_of(&[
        vec![5.0, none, 1.0],
        vec![1.0, 5.0, none],
        vec![none, 1.0, 5.0],
    ]);
    let sites = candidates(vec![0.0; 3]);
    let problem = Problem::new(
        arcs,
        vec![1.0; 3],
        vec![1.0; 3],
        sites,
        Facilities::default(),
        None,
    )
    .unwrap();
    let start = problem.solution(Vec::new(), &ids(&[0, 1, 2])).unwrap();
    let mut chains = EjectionChains::new(&problem);
    chains.load(
        &all_open(&problem),
        &[1.0; 3],
        &start.arcs,
        Cost::INFINITY,
        4,
    );
    let chain = chains.best_chain_from(ClientId::new(0));
    assert_eq!(chain.len, 3);
    assert_close(chain.delta, -12.0);
}
