//! Graft: takes over one group of another antibody's sites, in place of those that it replaces.
//!
//! The groups are the connected parts of the two solutions' difference, as in the partition
//! crossover of Whitley, Hains and Howe (2009). So what clones gain in different areas adds up.

use rand::seq::{IndexedRandom, IteratorRandom};

use super::{Antibody, Mutator, Rejection};
use crate::location::search::mutator::Area;
use crate::types::{ArcId, Cost, SiteId, Work};

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let problem = mutator.context.problem;
    let own = &parent.solution;
    let donor = &mutator
        .population
        .choose(&mut mutator.random)
        .ok_or(Rejection::NoMove)?
        .solution;
    let differs = |site: SiteId| {
        own.open_sites[site] != donor.open_sites[site] && !problem.is_hub(site, &own.open_hubs)
    };
    let differing = problem.arcs.sites().filter(|&site| differs(site));
    let first = differing
        .choose(&mut mutator.random)
        .ok_or(Rejection::NoMove)?;

    // A client links its site to the one that it has in the donor, if each solution lacks the
    // other.
    let sites_of =
        |(&own, &donor): (&ArcId, &ArcId)| [problem.site_of(own), problem.site_of(donor)];
    let pairs = own.arcs.iter().zip(&donor.arcs).map(sites_of);
    let links: Vec<[SiteId; 2]> = pairs.filter(|&[a, b]| differs(a) && differs(b)).collect();
    let mut sites = own.open_sites.clone();
    let mut waiting = vec![first];
    while let Some(site) = waiting.pop() {
        if sites[site] != donor.open_sites[site] {
            sites[site] = donor.open_sites[site];
            waiting.extend(links.iter().filter(|link| link.contains(&site)).flatten());
            mutator.evaluator.own_work += links.len() as Work;
        }
    }
    mutator.evaluator.own_work += 3 * problem.client_count() as Work;
    mutator.ensure_capacity(&mut sites, &own.open_hubs, Area::Anywhere);
    mutator.evaluate(parent, &sites, parent.railway.clone(), threshold)
}
