//! Sample: a new antibody, with each site and hub open about as often as in the relaxation.
//!
//! This is randomised rounding of the volume algorithm's estimate (Barahona and Chudak 2005).

use std::ops::Range;

use rand::RngExt;

use super::{Antibody, Mutator, Rejection};
use crate::location::search::mutator::Area;
use crate::types::Cost;

/// Each opens if its share is above a number drawn from this range.
const HUB_CUTOFF: Range<f64> = 0.05..0.6;
const SITE_CUTOFF: Range<f64> = 0.2..0.8;

pub fn apply(mutator: &mut Mutator, threshold: Cost) -> Result<Antibody, Rejection> {
    let context = mutator.context;
    let duals = mutator.duals;
    let mut hubs = context.problem.hubs.must_open();
    for &hub in &context.candidate_hubs {
        hubs[hub] = duals.hub_share[hub] > mutator.random.random_range(HUB_CUTOFF);
    }
    let mut sites = context.problem.sites.must_open();
    for &site in &context.candidate_sites {
        if mutator.may_open(site, &hubs) {
            sites[site] = duals.site_share[site] > mutator.random.random_range(SITE_CUTOFF);
        }
    }
    mutator.ensure_capacity(&mut sites, &hubs, Area::Anywhere);
    let railway = mutator.evaluator.railway(hubs, duals.tolls.clone());
    mutator
        .evaluator
        .evaluate(None, &sites, railway, threshold, &mut mutator.random)
}
