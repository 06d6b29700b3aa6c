//! The hot loops of the terminal cover: customers with divisible demand, onto terminals of one capacity.

mod bound;
mod flow;
mod last_mile;
mod shrink;

pub use bound::bound;
pub use last_mile::{Market, shorten};
pub use shrink::shrink;

use crate::arcs::Arcs;
use crate::{Invalid, require};

pub struct Cover {
    /// From each possible site to the customers within its radius, priced in km.
    arcs: Arcs,
    demand: Vec<f64>,
    capacity: f64,
}

impl Cover {
    pub fn new(arcs: Arcs, demand: Vec<f64>, capacity: f64) -> Result<Self, Invalid> {
        require(
            demand.len() == arcs.clients(),
            "each customer needs a demand",
        )?;
        require(
            !demand.is_empty() && demand.iter().all(|d| d.is_finite() && *d > 0.0),
            "demands must be positive",
        )?;
        require(capacity > 0.0, "the capacity must be positive")?;
        Ok(Self {
            arcs,
            capacity: capacity.min(demand.iter().sum()),
            demand,
        })
    }

    /// Those of `sites` that are too few for the customers that have no other: none if they can take all in reach.
    pub fn bottleneck(&self, sites: &[usize]) -> Result<Vec<usize>, Invalid> {
        self.check(sites)?;
        let mut flow = flow::Flow::new(self);
        flow.change(None, sites);
        Ok(flow.reached)
    }

    fn customers(&self, site: usize) -> impl Iterator<Item = usize> + '_ {
        self.arcs.client[self.arcs.of_site(site)]
            .iter()
            .map(|&customer| customer as usize)
    }

    fn sites(&self, customer: usize) -> impl Iterator<Item = usize> + '_ {
        self.arcs
            .of_client(customer)
            .iter()
            .map(|&arc| self.arcs.site[arc as usize] as usize)
    }

    fn check(&self, sites: &[usize]) -> Result<(), Invalid> {
        let in_range = sites.last().is_some_and(|&last| last < self.arcs.sites());
        require(
            in_range && sites.is_sorted_by(|a, b| a < b),
            "sites must be known, sorted and distinct",
        )
    }
}
