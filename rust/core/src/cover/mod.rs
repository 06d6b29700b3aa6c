//! The terminal cover: customers with divisible demand, onto terminals of one capacity.

mod bound;
mod coarse_walk;
mod fewest;
mod last_mile;
mod walk;

pub use bound::{Bound, bound};
pub use fewest::shrink;
pub use last_mile::shorten;

use crate::algorithms::arcs::Arcs;
use crate::algorithms::max_flow::MaxFlow;
use crate::numbers::all_positive;
use crate::types::{Load, SiteId};
use crate::{Invalid, require};

/// A cover is dense if more sites than this reach the mean customer.
const DENSE_REACH: usize = 120;

pub struct Cover {
    /// From each possible site to the customers within its radius, priced in km.
    arcs: Arcs,
    /// By customer.
    demand: Vec<Load>,
    capacity: Load,
}

impl Cover {
    pub fn new(arcs: Arcs, demand: Vec<Load>, capacity: Load) -> Result<Self, Invalid> {
        require(
            demand.len() == arcs.client_count(),
            "each customer needs a demand",
        )?;
        require(
            !demand.is_empty() && all_positive(&demand),
            "demands must be positive",
        )?;
        require(capacity > 0.0, "the capacity must be positive")?;
        let capacity = capacity.min(demand.iter().sum());
        Ok(Self {
            arcs,
            demand,
            capacity,
        })
    }

    /// Those of `sites` that are too few for the customers that have no other. There are none if
    /// the sites can take all the demand in their reach.
    pub fn bottleneck(&self, sites: &[SiteId]) -> Result<Vec<SiteId>, Invalid> {
        self.check(sites)?;
        Ok(self.max_flow(sites).bottleneck().to_vec())
    }

    /// Whether so many sites reach each customer that a walk on the whole cover would be slow.
    fn is_dense(&self) -> bool {
        self.arcs.count() > DENSE_REACH * self.arcs.client_count()
    }

    fn max_flow(&self, sites: &[SiteId]) -> MaxFlow<'_> {
        MaxFlow::new(&self.arcs, &self.demand, self.capacity, sites)
    }

    fn check(&self, sites: &[SiteId]) -> Result<(), Invalid> {
        let are_known = sites
            .last()
            .is_some_and(|last| last.index() < self.arcs.site_count());
        let are_sorted = sites.is_sorted_by(|a, b| a < b);
        require(
            are_known && are_sorted,
            "sites must be known, sorted and distinct",
        )
    }
}

#[cfg(test)]
mod tests;
