//! Squeeze: for a large problem whose sites are all but full. It takes much of a time limit.
//!
//! Sites with little room to spare lose every quick comparison, as whole clients are slow to fit
//! to them. So it first anneals the sites as if clients were divisible, and only then packs those.

use std::ops::Range;

use rand::RngExt;

use super::{Antibody, Mutator, Rejection, exchange};
use crate::algorithms::transportation::Basis;
use crate::location::search::antibody::accepted;
use crate::location::search::mutator::Area;
use crate::location::search::packing::Packing;
use crate::numbers::{between, sum_where};
use crate::random::exponential;
use crate::types::{ClientId, Cost, SiteId};

/// The shares of the time limit at which the choice of sites ends, and the packing.
const SITES_UNTIL: f64 = 0.37;
const PACKING_UNTIL: f64 = 0.72;
/// The first and the last temperature for the sites, as shares of what an open site costs.
const FIRST_TEMPERATURE: f64 = 0.02;
const LAST_TEMPERATURE: f64 = 0.003;
/// The sites keep room to spare for about so many mean clients.
const SPARE_CLIENTS: Range<f64> = 0.5..1.5;
/// A move is an exchange by this chance. Otherwise it changes sites near up to so many clients.
const EXCHANGE_CHANCE: f64 = 0.3;
const MAX_PLACES: usize = 3;
/// The chance that a site closes in such a place, and that one opens.
const CHANGE_CHANCE: f64 = 0.8;

/// Open sites, and their optimum with divisible clients.
#[derive(Clone)]
struct Siting {
    sites: Vec<bool>,
    basis: Basis,
    cost: Cost,
}

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let Siting { sites, basis, .. } = cheapest_sites(mutator, parent)?;
    let problem = mutator.context.problem;
    let mut packing = Packing::new(problem, &parent.railway.prices, &sites, &basis);
    let open_count = parent
        .solution
        .open_sites
        .iter()
        .filter(|&&is_open| is_open)
        .count();
    let gap_per_site = parent.integrality_gap / open_count as f64;
    let arcs = packing.anneal(
        gap_per_site,
        mutator.control,
        PACKING_UNTIL,
        &mut mutator.random,
    );
    let arcs = arcs.ok_or(Rejection::Infeasible)?;
    mutator
        .evaluator
        .with_assignment(parent, arcs, threshold, &mut mutator.random)
}

fn cheapest_sites(mutator: &mut Mutator, parent: &Antibody) -> Result<Siting, Rejection> {
    let problem = mutator.context.problem;
    let mean_demand = problem.total_demand / problem.client_count() as f64;
    let least_capacity =
        problem.total_demand + mean_demand * mutator.random.random_range(SPARE_CLIENTS);
    let mut present = Siting {
        sites: parent.solution.open_sites.clone(),
        basis: Basis::clone(&parent.basis),
        cost: parent.solution.cost - parent.integrality_gap,
    };
    let mut best = present.clone();
    let control = mutator.control;
    for share_done in control.shares_until(SITES_UNTIL) {
        let temperature = between(FIRST_TEMPERATURE, LAST_TEMPERATURE, share_done);
        let threshold =
            present.cost + mutator.cost_per_site * temperature * exponential(&mut mutator.random);
        let sites = draw_sites(mutator, parent, &present.sites);
        if sites == present.sites
            || sum_where(&problem.capacity, &sites) < least_capacity
            || mutator
                .check_bound(&sites, &parent.railway.open_hubs, parent.score())
                .is_err()
        {
            continue;
        }
        let relaxed = mutator.evaluator.relax(
            &sites,
            &parent.railway,
            &present.basis,
            threshold,
            &mut mutator.random,
        );
        if let Some((cost, basis)) = accepted(relaxed)? {
            let sites = basis.duals.iter().map(|dual| dual.is_finite()).collect();
            present = Siting { sites, basis, cost };
            if cost < best.cost {
                best = present.clone();
            }
        }
    }
    Ok(best)
}

/// With no room to spare, a site can shrink only as another grows. So several change at once.
fn draw_sites(mutator: &mut Mutator, parent: &Antibody, present: &[bool]) -> Vec<bool> {
    let problem = mutator.context.problem;
    let hubs = &parent.railway.open_hubs;
    if mutator.random.random_bool(EXCHANGE_CHANCE) {
        return exchange::draw_sites(mutator, present, hubs);
    }
    let mut sites = present.to_vec();
    for _ in 0..mutator.random.random_range(1..=MAX_PLACES) {
        let may_close = |_: &Mutator, site: SiteId| sites[site] && problem.is_candidate_site(site);
        let mut place = || {
            let client = ClientId::new(mutator.random.random_range(0..problem.client_count()));
            let site = mutator.draw_near(client, 0.5, may_close);
            (
                site.map_or(1.0, |site| mutator.duals.site_share[site]),
                client,
                site,
            )
        };
        let (one, other) = (place(), place());
        let (_, client, site) = if one.0 < other.0 { one } else { other };
        if let Some(site) = site.filter(|_| mutator.random.random_bool(CHANGE_CHANCE)) {
            sites[site] = false;
        }
        if mutator.random.random_bool(CHANGE_CHANCE) {
            mutator.open_one(
                &mut sites,
                hubs,
                Area::Near {
                    client,
                    tabu: present,
                },
            );
        }
    }
    sites
}
