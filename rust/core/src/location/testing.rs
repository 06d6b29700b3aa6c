//! Small location problems, and their optima by enumeration.

use rand::RngExt;

use super::bound::Duals;
use super::{Metro, Problem, Solution};
use crate::random::Random;
use crate::testing::{arcs_of, cases, random_network, random_prices, subsets, whole};
use crate::types::{ArcId, Cost, Load, SiteId};
use crate::{Facilities, Status};

pub fn candidates(fixed_cost: Vec<Cost>) -> Facilities {
    let status = vec![Status::Candidate; fixed_cost.len()];
    Facilities { fixed_cost, status }
}

/// Each site holds about a third of the demand. One site in four problems must be open.
pub fn random_problem(
    random: &mut Random,
    sites: usize,
    clients: usize,
    on_metro: bool,
) -> Problem {
    let arcs = arcs_of(&random_prices(random, sites, clients, 0.8));
    let demand: Vec<Load> = (0..clients).map(|_| whole(random, 2..12)).collect();
    let total = demand.iter().sum::<Load>() as u32;
    let capacity = (0..sites)
        .map(|_| whole(random, total / 4..total * 2 / 3))
        .collect();
    let mut facilities = candidates((0..sites).map(|_| whole(random, 10..150)).collect());
    let metro = on_metro.then(|| {
        let network = random_network(random, sites, sites * 2 / 3, total / 4..total);
        let shares = (0..clients).map(|_| whole(random, 0..5) / 4.0);
        let mix = shares.flat_map(|share| [share, 1.0 - share]).collect();
        Metro { network, mix }
    });
    let hub_sites = metro
        .iter()
        .flat_map(|metro| &metro.network.layout.hub_station);
    let hubs = candidates(hub_sites.clone().map(|_| whole(random, 5..60)).collect());
    if random.random_bool(0.25) && hub_sites.clone().all(|site| site.index() > 0) {
        facilities.status[0] = Status::Open;
    }
    Problem::new(arcs, demand, capacity, facilities, hubs, metro).unwrap()
}

/// Problems small enough to enumerate, without a metro and on one in turn.
pub fn tiny_problems(count: u64) -> impl Iterator<Item = Problem> {
    let problem = |(case, mut random)| random_problem(&mut random, 5, 4 + case % 2, case % 2 == 0);
    cases(count).enumerate().map(problem)
}

/// Every feasible solution.
pub fn all_feasible(problem: &Problem) -> Vec<Solution> {
    let mut assignments: Vec<Vec<SiteId>> = vec![Vec::new()];
    for client in problem.arcs.clients() {
        let extended = |sites: &Vec<SiteId>| -> Vec<_> {
            problem
                .arcs
                .sites_of(client)
                .map(|site| [&sites[..], &[site]].concat())
                .collect()
        };
        assignments = assignments.iter().flat_map(extended).collect();
    }
    let mut solutions = Vec::new();
    for hubs in subsets(problem.hub_count()) {
        for assignment in &assignments {
            if assignment.iter().all(|&site| !problem.is_hub(site, &hubs)) {
                solutions.push(problem.solution(hubs.clone(), assignment).unwrap());
            }
        }
    }
    solutions.retain(Solution::is_feasible);
    solutions
}

/// Infinite if there are none.
pub fn least_cost<'a>(solutions: impl IntoIterator<Item = &'a Solution>) -> Cost {
    solutions
        .into_iter()
        .map(|solution| solution.cost)
        .fold(Cost::INFINITY, Cost::min)
}

/// An assignment priced and routed from nothing.
pub fn evaluated_anew(problem: &Problem, open_hubs: &[bool], arcs: &[ArcId]) -> Solution {
    let assignment: Vec<SiteId> = arcs.iter().map(|&arc| problem.site_of(arc)).collect();
    problem.solution(open_hubs.to_vec(), &assignment).unwrap()
}

/// Problems on a metro, each with a random assignment that overloads no site.
pub fn metro_starts(count: u64) -> impl Iterator<Item = (Problem, Solution, Random)> {
    cases(count).filter_map(|mut random| {
        let problem = random_problem(&mut random, 8, 10, true);
        let hubs: Vec<bool> = problem
            .all_hubs()
            .map(|_| random.random_bool(0.6))
            .collect();
        let mut room = problem.capacity.clone();
        let mut assignment = Vec::new();
        for client in problem.arcs.clients() {
            let demand = problem.demand[client];
            let fits = |&site: &SiteId| !problem.is_hub(site, &hubs) && room[site] >= demand;
            let sites = problem.arcs.sites_of(client).filter(fits);
            let site = sites.max_by_key(|_| random.random::<u32>())?;
            room[site] -= demand;
            assignment.push(site);
        }
        let start = problem.solution(hubs, &assignment).unwrap();
        Some((problem, start, random))
    })
}

/// Duals that favour nothing.
pub fn no_duals(problem: &Problem) -> Duals {
    Duals {
        site_reduced_cost: vec![0.0; problem.site_count()],
        tolls: problem.no_tolls(),
        ..Duals::default()
    }
}
