//! A soft capacity: one term of an augmented Lagrangian (Hestenes 1969, Rockafellar 1973).
//!
//! At the capacity, the price is the multiplier. It rises in a straight line with the load, and is
//! never negative. What a load costs is the area under that price. A move is thus charged about
//! what the rest of a plan would lose in making room for it, without that room being made.

use crate::numbers::positive;
use crate::types::{Cost, Load, Price};

#[derive(Clone, Copy)]
pub struct Penalty {
    level: Price,
    multiplier: Price,
    slope: f64,
    half_inverse_slope: f64,
}

impl Penalty {
    /// `slope` is the rise in price for each unit of load. `overload` is the load less the
    /// capacity: minus infinity where that is unlimited.
    pub fn new(multiplier: Price, slope: f64, overload: Load) -> Self {
        Self {
            level: multiplier + slope * overload,
            multiplier,
            slope,
            half_inverse_slope: 0.5 / slope,
        }
    }

    /// The price, before it is held at zero.
    #[inline]
    pub fn level(&self) -> Price {
        self.level
    }

    #[inline]
    pub fn multiplier(&self) -> Price {
        self.multiplier
    }

    #[inline]
    pub fn slope(&self) -> f64 {
        self.slope
    }

    #[inline]
    pub fn price(&self) -> Price {
        positive(self.level)
    }

    #[inline]
    pub fn price_with(&self, more: Load) -> Price {
        positive(self.level + self.slope * more)
    }

    /// The term's value, which is 0 at the capacity.
    pub fn cost(&self) -> Cost {
        (self.price().powi(2) - self.multiplier.powi(2)) * self.half_inverse_slope
    }

    /// What `amount` would add to the cost, on top of a load of `pending` that is not yet counted.
    #[inline]
    pub fn charge(&self, pending: Load, amount: Load) -> Cost {
        let before = self.price_with(pending);
        let after = self.price_with(pending + amount);
        (after - before) * (after + before) * self.half_inverse_slope
    }

    /// Adds a load, or takes one off, and returns the change in cost.
    #[inline]
    pub fn add(&mut self, amount: Load) -> Cost {
        let before = self.price();
        self.level += self.slope * amount;
        (self.price() - before) * (self.price() + before) * self.half_inverse_slope
    }

    pub fn set_multiplier(&mut self, multiplier: Price) {
        self.level += multiplier - self.multiplier;
        self.multiplier = multiplier;
    }

    /// A step of the method of multipliers. One of size 1 makes the price the multiplier.
    pub fn update_multiplier(&mut self, step: f64) {
        self.set_multiplier(positive(
            self.multiplier + step * (self.level - self.multiplier),
        ));
    }

    /// Multiplies the slope, at the same load.
    pub fn stiffen(&mut self, factor: f64) {
        self.level = self.multiplier + factor * (self.level - self.multiplier);
        self.slope *= factor;
        self.half_inverse_slope /= factor;
    }
}
