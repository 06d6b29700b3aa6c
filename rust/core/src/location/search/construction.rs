//! The first solution.

use std::sync::Arc;

use super::antibody::{Antibody, accepted};
use super::context::SearchContext;
use super::evaluator::Evaluator;
use crate::location::{Problem, Solution};
use crate::random::stream;
use crate::types::{ArcId, Cost, HubId, SiteId};
use crate::{Error, Status};

/// The better of `start` and a solution with everything open that may be, which is feasible if
/// anything easily is.
pub fn first_antibody(
    context: &SearchContext,
    start: Option<Solution>,
    seed: u64,
) -> Result<Antibody, Error> {
    let problem = context.problem;
    let mut evaluator = Evaluator::new(problem, 0);
    let all_open = with_all_open(problem, &mut evaluator, seed)?;
    let all_open = without_idle_hubs(problem, &mut evaluator, all_open)?;
    let solution = start
        .filter(|start| start.score <= all_open.score)
        .unwrap_or(all_open);
    let tolls = if solution.is_feasible() {
        solution.flows.tolls.clone()
    } else {
        problem.no_tolls()
    };
    let railway = evaluator.railway(solution.open_hubs.clone(), tolls);
    Ok(Antibody {
        solution,
        railway,
        basis: Arc::default(),
        integrality_gap: 0.0,
    })
}

/// Opens every hub but those at a client's only sites, and every other site.
fn with_all_open(
    problem: &Problem,
    evaluator: &mut Evaluator,
    seed: u64,
) -> Result<Solution, Error> {
    let mut open_hubs = problem.hubs.may_open();
    let mut any_arcs = Vec::new();
    for client in problem.arcs.clients() {
        let arcs = problem.arcs.of_client(client);
        let is_no_hub = |&&arc: &&ArcId| !problem.is_hub(problem.site_of(arc), &open_hubs);
        let arc = *arcs.iter().find(is_no_hub).unwrap_or(&arcs[0]);
        if let Some(hub) = problem.hub_at[problem.site_of(arc)] {
            open_hubs[hub] = false;
        }
        any_arcs.push(arc);
    }
    let may_open = |site: SiteId| {
        problem.sites.status[site] != Status::Closed && !problem.is_hub(site, &open_hubs)
    };
    let sites: Vec<bool> = problem.arcs.sites().map(may_open).collect();
    let railway = evaluator.railway(open_hubs.clone(), problem.no_tolls());
    let attempt = evaluator.evaluate(
        None,
        &sites,
        railway,
        Cost::INFINITY,
        &mut stream(seed, 0, 0),
    );
    match accepted(attempt)? {
        Some(antibody) => Ok(antibody.solution),
        None => problem.evaluate(
            open_hubs,
            any_arcs,
            &mut evaluator.router,
            &problem.no_tolls(),
        ),
    }
}

fn without_idle_hubs(
    problem: &Problem,
    evaluator: &mut Evaluator,
    solution: Solution,
) -> Result<Solution, Error> {
    let Some(network) = problem.network() else {
        return Ok(solution);
    };
    let stays_open = |hub: HubId| {
        let is_idle = solution.flows.load[network.hub_resource(hub)] == 0.0;
        solution.open_hubs[hub] && !(is_idle && problem.is_candidate_hub(hub))
    };
    let open_hubs = network.hubs().map(stays_open).collect();
    problem.evaluate(
        open_hubs,
        solution.arcs,
        &mut evaluator.router,
        &solution.flows.tolls,
    )
}
