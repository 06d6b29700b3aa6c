//! Soft capacities: the augmented Lagrangian of the railway's limits.
//!
//! A resource's price is its toll at a load equal to its capacity, rises in proportion to the load,
//! and is never negative. What a load costs is the area under that price.

use crate::routing::Network;
use crate::types::{Cost, Load, Price, ResourceId};

#[derive(Clone, Copy, Default)]
struct Resource {
    /// The price at the current load, before it is held at zero.
    level: Price,
    /// What each parcel adds to it; 0 where the capacity is unlimited.
    slope: f64,
    /// 1 / (2 · slope).
    half_inverse_slope: f64,
}

#[derive(Clone)]
pub struct Congestion {
    /// By resource.
    pub tolls: Vec<Price>,
    resources: Vec<Resource>,
    limited: Vec<ResourceId>,
}

impl Congestion {
    /// Without load. `slope` is given a capacity.
    pub fn new(network: &Network, tolls: &[Price], slope: impl Fn(Load) -> f64) -> Self {
        let is_limited = |&resource: &ResourceId| network.capacity(resource).is_finite();
        let limited: Vec<ResourceId> = network.resources().filter(is_limited).collect();
        let mut resources = vec![Resource::default(); network.resource_count()];
        for &resource in &limited {
            let capacity = network.capacity(resource);
            let slope = slope(capacity);
            let level = tolls[resource] - slope * capacity;
            resources[resource] = Resource {
                level,
                slope,
                half_inverse_slope: 0.5 / slope,
            };
        }
        Self {
            tolls: tolls.to_vec(),
            resources,
            limited,
        }
    }

    pub fn limited_count(&self) -> usize {
        self.limited.len()
    }

    /// By resource, at the current loads.
    pub fn prices(&self) -> Vec<Price> {
        self.resources
            .iter()
            .map(|resource| resource.level.max(0.0))
            .collect()
    }

    /// About what each of so many more parcels would pay on these resources.
    #[inline]
    pub fn mean_price(&self, uses: &[ResourceId], parcels: Load) -> Price {
        let halfway = |&used: &ResourceId| {
            let resource = &self.resources[used];
            (resource.level + 0.5 * parcels * resource.slope).max(0.0)
        };
        uses.iter().map(halfway).sum()
    }

    /// Adds parcels to these resources, or takes them off, and returns the change in cost.
    #[inline]
    pub fn add(&mut self, uses: &[ResourceId], parcels: Load) -> Cost {
        let mut change = 0.0;
        for &used in uses {
            let resource = &mut self.resources[used];
            let before = resource.level.max(0.0);
            resource.level += resource.slope * parcels;
            let after = resource.level.max(0.0);
            change += (after - before) * (after + before) * resource.half_inverse_slope;
        }
        change
    }

    /// Moves each toll this share of the way to its price: the method of multipliers, damped.
    pub fn update_tolls(&mut self, step: f64) {
        for &resource in &self.limited {
            let level = &mut self.resources[resource].level;
            let change = step * (level.max(0.0) - self.tolls[resource]);
            self.tolls[resource] += change;
            *level += change;
        }
    }

    /// Multiplies every slope, at the same loads.
    pub fn stiffen(&mut self, factor: f64) {
        for &limited in &self.limited {
            let toll = self.tolls[limited];
            let resource = &mut self.resources[limited];
            resource.level = toll + factor * (resource.level - toll);
            resource.slope *= factor;
            resource.half_inverse_slope /= factor;
        }
    }
}
