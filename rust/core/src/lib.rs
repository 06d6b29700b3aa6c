//! The numerical core of mulsrs: routing on a metro, facility location, and the terminal cover.
//!
//! Everything here is indices and flat arrays. Ids, files and units belong to the Python package.

pub mod admission;
pub mod arcs;
pub mod control;
pub mod cover;
mod knapsack;
pub mod location;
mod random;
pub mod routing;
pub mod streets;
mod transport;
mod volume;

/// Input that the core cannot work with, in words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Invalid(pub &'static str);

impl std::fmt::Display for Invalid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for Invalid {}

fn require(holds: bool, otherwise: &'static str) -> Result<(), Invalid> {
    if holds {
        Ok(())
    } else {
        Err(Invalid(otherwise))
    }
}

fn all_amounts(values: &[f64]) -> bool {
    values
        .iter()
        .all(|value| value.is_finite() && *value >= 0.0)
}

/// The share of a volume that rounding may add to or take from it.
const ROUNDING: f64 = 1e-10;

/// What `load` has beyond `capacity`, rounding aside.
fn excess(load: f64, capacity: f64) -> f64 {
    if load > capacity * (1.0 + ROUNDING) {
        load - capacity
    } else {
        0.0
    }
}
