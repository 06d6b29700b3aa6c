//! Routes from depots to stations: the cheapest ones, and the cheapest flows within capacities.

mod flows;
mod lu;
mod network;
mod paths;

pub use flows::{Flows, Router};
pub use network::{Layout, Network};
pub use paths::{Paths, Tariff};
