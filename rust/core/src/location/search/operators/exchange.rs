//! Exchange: closes some sites that the relaxation doubts and opens some that it favours, anywhere.
//!
//! A relaxation picks the promising sites, as in the kernel search of Guastaroba and Speranza
//! (2014).

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{Antibody, Mutator, Rejection};
use crate::location::search::mutator::Area;
use crate::types::{Cost, SiteId};

const MAX_CLOSINGS: u32 = 3;
/// The chance that a site opens for one that closes, beyond those that the demand needs.
const OPENING_CHANCE: f64 = 0.6;
/// A site's odds of closing are this less its share in the relaxation, so that any may close.
const MAX_ODDS: f64 = 1.03;

pub fn apply(
    mutator: &mut Mutator,
    parent: &Antibody,
    threshold: Cost,
) -> Result<Antibody, Rejection> {
    let sites = draw_sites(
        mutator,
        &parent.solution.open_sites,
        &parent.railway.open_hubs,
    );
    mutator.evaluate(parent, &sites, parent.railway.clone(), threshold)
}

pub(super) fn draw_sites(mutator: &mut Mutator, present: &[bool], hubs: &[bool]) -> Vec<bool> {
    let duals = mutator.duals;
    let mut sites = present.to_vec();
    let candidates = mutator.context.candidate_sites.iter().copied();
    let may_close: Vec<SiteId> = candidates.filter(|&site| sites[site]).collect();
    let odds = |&site: &SiteId| MAX_ODDS - duals.site_share[site];
    for _ in 0..mutator.random.random_range(1..=MAX_CLOSINGS) {
        if let Ok(&site) = may_close.choose_weighted(&mut mutator.random, odds) {
            sites[site] = false;
        }
        if mutator.random.random_bool(OPENING_CHANCE) {
            mutator.open_one(&mut sites, hubs, Area::Anywhere);
        }
    }
    mutator.ensure_capacity(&mut sites, hubs, Area::Anywhere);
    sites
}
