//! Routes from depots to stations: the cheapest ones, and the cheapest flows within capacities.
//!
//! A *resource* is a line, a hub or a track. Its *toll* is the dual price of its capacity: what a
//! parcel should pay for using it. A route's *price* is its cost plus its tolls.

mod multicommodity;
mod network;
mod rides;
mod route_pool;
mod route_prices;
mod shortest_paths;

pub use multicommodity::{Flows, RouteFlow, Router};
pub use network::{Layout, Network};
pub use rides::{Rides, Transfers};
pub use route_pool::{PoolMark, RouteId, RoutePool};
pub use route_prices::RoutePrices;
pub use shortest_paths::ShortestPaths;

#[cfg(test)]
mod tests;
