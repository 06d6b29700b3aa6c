//! Regroup: closes up to three sites and opens up to two, all near one client.
//!
//! These are the add and drop moves of Kuehn and Hamburger (1963), several at a time.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::{Antibody, Mutator, Rejection};
use crate::location::search::mutator::Area;
use crate::types::{ClientId, Cost, SiteId, Work};

/// How many sites to close, and how many to open.
const SHAPES: [(usize, usize); 6] = [(1, 0), (0, 1), (2, 1), (1, 2), (2, 2), (3, 2)];
/// The mean rank, among the client's open sites, of a further one to close.
const MEAN_CLOSING_RANK: f64 = 1.5;

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let &(closings, openings) = SHAPES
        .choose(&mut mutator.random)
        .ok_or(Rejection::NoMove)?;
    replace_sites(mutator, parent, closings, openings, threshold)
}

/// Closes and opens so many sites, around a random open site and one of its clients.
pub fn replace_sites(
    mutator: &mut Mutator,
    parent: &Antibody,
    closings: usize,
    openings: usize,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let problem = mutator.context.problem;
    let old = &parent.solution;
    let random = &mut mutator.random;
    let open_sites = problem.arcs.sites().filter(|&site| old.open_sites[site]);
    let centre = open_sites.choose(random).ok_or(Rejection::NoMove)?;
    let is_member = |&client: &ClientId| problem.site_of(old.arcs[client]) == centre;
    let client = match problem.arcs.clients().filter(is_member).choose(random) {
        Some(member) => member,
        None => ClientId::new(random.random_range(0..problem.client_count())),
    };
    mutator.evaluator.own_work += 300 + 2 * problem.client_count() as Work;

    let mut sites = old.open_sites.clone();
    for count in 0..closings {
        let may_close = |_: &Mutator, site: SiteId| sites[site] && problem.is_candidate_site(site);
        let closing = if count == 0 && problem.is_candidate_site(centre) {
            Some(centre)
        } else {
            mutator.draw_near(client, MEAN_CLOSING_RANK, may_close)
        };
        if let Some(site) = closing {
            sites[site] = false;
        }
    }
    let area = Area::Near {
        client,
        tabu: &old.open_sites,
    };
    for _ in 0..openings {
        mutator.open_one(&mut sites, &old.open_hubs, area);
    }
    mutator.ensure_capacity(&mut sites, &old.open_hubs, area);
    mutator.evaluate(parent, &sites, parent.railway.clone(), threshold)
}
