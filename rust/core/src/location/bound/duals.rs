//! What the relaxation tells the search.

use crate::types::{Cost, Price};

#[derive(Clone, Default)]
pub struct Duals {
    /// A feasible solution costs at least this, plus the reduced costs of its open sites and hubs.
    pub constant: Cost,
    pub site_reduced_cost: Vec<Cost>,
    pub hub_reduced_cost: Vec<Cost>,
    /// How often each was open lately, from 0 to 1: an estimate of the fractional optimum.
    pub site_share: Vec<f64>,
    pub hub_share: Vec<f64>,
    pub tolls: Vec<Price>,
    /// What the tolls earn on the resources in use: a measure of how much their capacities matter.
    pub capacity_value: Cost,
}

impl Duals {
    /// No feasible solution with just these sites and hubs costs less.
    pub fn lower_bound(&self, open_sites: &[bool], open_hubs: &[bool]) -> Cost {
        let sites = self.site_reduced_cost.iter().zip(open_sites);
        let hubs = self.hub_reduced_cost.iter().zip(open_hubs);
        let paid = |(&cost, &is_open): (&Cost, &bool)| if is_open { cost } else { 0.0 };
        self.constant + sites.chain(hubs).map(paid).sum::<Cost>()
    }
}
