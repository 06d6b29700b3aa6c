//! The limits as prices: each one's load, and its penalty.

use crate::algorithms::penalty::Penalty;
use crate::algorithms::trail::Trail;
use crate::service::limits::{LimitId, Limits};
use crate::types::{Cost, Load, Price};

#[derive(Clone, Copy)]
pub struct SoftLimit {
    pub load: Load,
    pub capacity: Load,
    pub penalty: Penalty,
}

#[derive(Clone)]
pub struct Penalties {
    pub limits: Trail<SoftLimit>,
    /// The sum of the penalties.
    pub total: Cost,
}

impl Penalties {
    /// With no load. `stiffness` is as in `set_stiffness`.
    pub fn new(limits: &Limits, multipliers: &[Price], stiffness: Price) -> Self {
        let empty = |limit: LimitId| {
            let multiplier = if limits.can_bind(limit) {
                multipliers[limit]
            } else {
                0.0
            };
            let capacity = limits.capacity[limit];
            let penalty = Penalty::new(multiplier, stiffness / limits.size(limit), -capacity);
            SoftLimit {
                load: 0.0,
                capacity,
                penalty,
            }
        };
        let limits = Trail::new(limits.all().map(empty).collect());
        let mut penalties = Self { limits, total: 0.0 };
        penalties.add_up();
        penalties
    }

    /// Makes each price rise by `stiffness` as its load grows by the size of its limit.
    pub fn set_stiffness(&mut self, limits: &Limits, stiffness: Price) {
        for id in limits.all() {
            let SoftLimit {
                load,
                capacity,
                penalty,
            } = self.limits.edit(id.index());
            let slope = stiffness / limits.size(id);
            *penalty = Penalty::new(penalty.multiplier(), slope, *load - *capacity);
        }
        self.add_up();
    }

    pub fn update_multipliers(&mut self, step: f64) {
        for limit in 0..self.limits.len() {
            self.limits.edit(limit).penalty.update_multiplier(step);
        }
        self.add_up();
    }

    /// Makes a capacity unlimited.
    pub fn lift(&mut self, limit: LimitId) {
        let limit = self.limits.edit(limit.index());
        self.total -= limit.penalty.cost();
        limit.capacity = Load::INFINITY;
        limit.penalty = Penalty::new(0.0, limit.penalty.slope(), -Load::INFINITY);
    }

    fn add_up(&mut self) {
        self.total = self.limits.iter().map(|limit| limit.penalty.cost()).sum();
    }

    #[inline]
    pub fn add(&mut self, limit: LimitId, amount: Load) {
        let limit = self.limits.edit(limit.index());
        self.total += limit.penalty.add(amount);
        limit.load += amount;
    }
}
