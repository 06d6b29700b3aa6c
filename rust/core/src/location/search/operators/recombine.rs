//! Recombine: takes over another antibody's assignment wherever that is cheaper.
//!
//! A client that the two assign differently links its two sites. Each connected group of sites then
//! serves the same clients in both, so either's assignment can be taken for it without overloading
//! a site. This is the partition crossover of Whitley, Hains and Howe (2009).

use rand::seq::IndexedRandom;

use super::{Antibody, Mutator, Rejection};
use crate::types::{ArcId, Cost, SiteId, Work};

/// A group must save this share of the cost.
const MIN_GAIN: f64 = 1e-9;

/// A union-find structure over the sites.
struct Groups {
    parent: Vec<SiteId>,
}

impl Groups {
    fn of(&mut self, mut site: SiteId) -> SiteId {
        while self.parent[site] != site {
            self.parent[site] = self.parent[self.parent[site]];
            site = self.parent[site];
        }
        site
    }

    fn join(&mut self, a: SiteId, b: SiteId) {
        let group = self.of(a);
        self.parent[group] = self.of(b);
    }
}

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let donor = mutator.population.choose(&mut mutator.random);
    cross(mutator, parent, donor.ok_or(Rejection::NoMove)?, threshold)
}

pub(super) fn cross(
    mutator: &mut Mutator,
    parent: &Antibody,
    donor: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let problem = mutator.context.problem;
    let own = &parent.solution;
    let donor = &donor.solution;
    if donor.open_hubs != own.open_hubs || !donor.is_feasible() {
        return Err(Rejection::NoMove);
    }
    let pairs = own.arcs.iter().copied().zip(donor.arcs.iter().copied());
    let differences: Vec<(ArcId, ArcId)> = pairs.filter(|(off, on)| off != on).collect();
    let mut groups = Groups {
        parent: problem.arcs.sites().collect(),
    };
    for &(off, on) in &differences {
        groups.join(problem.site_of(off), problem.site_of(on));
    }

    // By group: what the donor's assignment would add to the cost, under the parent's route prices.
    let prices = &parent.railway.prices;
    let mut delta = vec![0.0; problem.site_count()];
    for &(off, on) in &differences {
        let group = groups.of(problem.site_of(off));
        delta[group] += problem.arc_cost(prices, on) - problem.arc_cost(prices, off);
    }
    for site in problem.arcs.sites() {
        let openings = f64::from(donor.open_sites[site]) - f64::from(own.open_sites[site]);
        delta[groups.of(site)] += openings * problem.sites.fixed_cost[site];
    }
    let mut arcs = own.arcs.clone();
    for &(off, on) in &differences {
        if delta[groups.of(problem.site_of(off))] < -MIN_GAIN * own.cost {
            arcs[problem.arcs.client[on]] = on;
        }
    }
    mutator.evaluator.own_work +=
        3 * arcs.len() as Work + 4 * problem.pricing_work(differences.len());
    // A copy of the donor would only thin the population out.
    if arcs == own.arcs || arcs == donor.arcs {
        return Err(Rejection::NoMove);
    }
    mutator
        .evaluator
        .with_assignment(parent, arcs, threshold, &mut mutator.random)
}
