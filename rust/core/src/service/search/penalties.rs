//! The limits as prices: an augmented Lagrangian (Hestenes 1969, Rockafellar 1973).
//!
//! At its capacity, a limit's price is its multiplier. The price rises in a straight line with
//! the load, and is never negative. A move is thus charged about what the rest of the plan would
//! lose in making room for it, without that room being made.

use super::trail::Trail;
use crate::excess;
use crate::service::limits::{LimitId, Limits};
use crate::service::positive;
use crate::types::{Cost, Load, Price};

#[derive(Clone, Copy)]
pub struct Gauge {
    pub load: Load,
    pub capacity: Load,
    pub multiplier: Price,
    /// The rise in price for each unit of load.
    slope: f64,
    half_inverse_slope: f64,
}

impl Gauge {
    #[inline]
    fn price_with(&self, extra: Load) -> Price {
        positive(self.multiplier + self.slope * (self.load + extra - self.capacity))
    }

    #[inline]
    pub fn price(&self) -> Price {
        self.price_with(0.0)
    }

    /// What `amount` adds to the penalty, on top of a load of `pending` that is not yet counted.
    #[inline]
    pub fn charge(&self, pending: Load, amount: Load) -> Cost {
        let before = self.price_with(pending);
        let after = self.price_with(pending + amount);
        (after - before) * (after + before) * self.half_inverse_slope
    }

    fn penalty(&self) -> Cost {
        (self.price().powi(2) - self.multiplier.powi(2)) * self.half_inverse_slope
    }

    pub fn is_overloaded_with(&self, extra: Load) -> bool {
        excess(self.load + extra, self.capacity) > 0.0
    }
}

#[derive(Clone)]
pub struct Penalties {
    pub gauges: Trail<Gauge>,
    /// The sum of the penalties.
    pub total: Cost,
}

impl Penalties {
    /// With no load. `stiffness` is as in `set_stiffness`.
    pub fn new(limits: &Limits, multipliers: &[Price], stiffness: Price) -> Self {
        let gauge = |limit: LimitId| Gauge {
            load: 0.0,
            capacity: limits.capacity[limit],
            multiplier: if limits.can_bind(limit) {
                multipliers[limit]
            } else {
                0.0
            },
            slope: 1.0,
            half_inverse_slope: 0.5,
        };
        let gauges = Trail::new(limits.all().map(gauge).collect());
        let mut penalties = Self { gauges, total: 0.0 };
        penalties.set_stiffness(limits, stiffness);
        penalties
    }

    /// Makes each price rise by `stiffness` as its load grows by the size of its limit.
    pub fn set_stiffness(&mut self, limits: &Limits, stiffness: Price) {
        for limit in limits.all() {
            let gauge = self.gauges.edit(limit.index());
            gauge.slope = stiffness / limits.size(limit);
            gauge.half_inverse_slope = 0.5 / gauge.slope;
        }
        self.add_up();
    }

    /// Moves each multiplier by `step` times its slope times its overload.
    pub fn update_multipliers(&mut self, step: f64) {
        for limit in 0..self.gauges.len() {
            let gauge = self.gauges.edit(limit);
            let change = step * gauge.slope * (gauge.load - gauge.capacity);
            gauge.multiplier = positive(gauge.multiplier + change);
        }
        self.add_up();
    }

    /// Makes a capacity unlimited.
    pub fn lift(&mut self, limit: LimitId) {
        self.set_multiplier(limit, 0.0);
        let gauge = self.gauges.edit(limit.index());
        self.total -= gauge.penalty();
        gauge.capacity = Load::INFINITY;
    }

    fn add_up(&mut self) {
        self.total = self.gauges.iter().map(Gauge::penalty).sum();
    }

    #[inline]
    pub fn add(&mut self, limit: LimitId, amount: Load) {
        let gauge = self.gauges.edit(limit.index());
        self.total += gauge.charge(0.0, amount);
        gauge.load += amount;
    }

    /// Moves a multiplier to the limit that takes over its parcels.
    pub fn hand_over(&mut self, from: LimitId, to: LimitId) {
        let multiplier = self.gauges[from].multiplier;
        if multiplier > 0.0 && self.gauges[to].capacity.is_finite() {
            self.set_multiplier(from, 0.0);
            self.set_multiplier(to, multiplier);
        }
    }

    fn set_multiplier(&mut self, limit: LimitId, multiplier: Price) {
        let gauge = self.gauges.edit(limit.index());
        self.total -= gauge.penalty();
        gauge.multiplier = multiplier;
        self.total += gauge.penalty();
    }
}
