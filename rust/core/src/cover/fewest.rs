//! Fewer terminals: drop one, then swap sites until all demand is served again.

use rayon::prelude::*;

use super::coarse_walk::CoarseWalk;
use super::walk::SwapWalk;
use super::{Bound, Cover};
use crate::control::Control;
use crate::random::stream;
use crate::types::{SiteId, Work};
use crate::{Invalid, require};

/// The independent walks, and how often they compare results.
const WALKS: usize = 2;
const ROUNDS: u64 = 40;

/// One of the independent searches for a smaller cover.
pub trait Shrinker: Send {
    /// Searches until it has done so much work in all, or has a cover of `enough` sites.
    /// Returns the smallest cover that it found on the way.
    fn shrink(&mut self, enough: usize, until: Work, control: &Control) -> Option<Vec<SiteId>>;
}

/// The smallest cover found from `sites`, in `budget` work for each walk. It stops at `enough`.
/// The cover's bound, if it is known, guides a dense one's samples.
pub fn shrink(
    cover: &Cover,
    sites: &[SiteId],
    enough: usize,
    guide: Option<&Bound>,
    budget: Work,
    seed: u64,
    control: &Control,
) -> Result<Vec<SiteId>, Invalid> {
    cover.check(sites)?;
    let sizes = (cover.arcs.site_count(), cover.arcs.client_count());
    let fits = |guide: &Bound| (guide.openings.len(), guide.duals.len()) == sizes;
    require(guide.is_none_or(fits), "the bound must be this cover's")?;
    let enough = enough.max(1);
    if sites.len() <= enough || control.stopped() {
        return Ok(sites.to_vec());
    }
    let new_walk = |walk: usize| -> Box<dyn Shrinker> {
        let random = stream(seed, 0, walk);
        if cover.is_dense() {
            Box::new(CoarseWalk::new(cover, sites, guide, random))
        } else {
            Box::new(SwapWalk::new(
                cover,
                sites,
                vec![1.0; cover.demand.len()],
                random,
            ))
        }
    };
    let mut walks: Vec<_> = (0..WALKS).map(new_walk).collect();
    let mut best = sites.to_vec();
    for round in 1..=ROUNDS {
        let until = budget * round / ROUNDS;
        let run = |walk: &mut Box<dyn Shrinker>| walk.shrink(enough, until, control);
        for found in walks.par_iter_mut().filter_map(run).collect::<Vec<_>>() {
            if found.len() < best.len() {
                best = found;
            }
        }
        if best.len() <= enough || control.stopped() {
            break;
        }
        control.report(round as f64 / ROUNDS as f64);
    }
    best.sort_unstable();
    Ok(best)
}
