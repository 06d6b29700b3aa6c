//! The prices of all routes under given tolls.

use super::{Network, ShortestPaths};
use crate::types::{Cost, Price, ResourceId, Work};

/// A linear function of the parcels that never overstates what routing them costs: their prices,
/// less the value of the capacities. It is a Benders cut, and is exact at the routing's own tolls.
#[derive(Clone, Default)]
pub struct RoutePrices {
    /// By station, then depot.
    pub by_commodity: Vec<Price>,
    /// The tolls that the lines, tracks and open hubs would earn if they were full.
    pub capacity_value: Cost,
}

impl RoutePrices {
    /// `unreachable` is the price where there is no route.
    pub fn new(
        network: &Network,
        paths: &mut ShortestPaths,
        open_hubs: &[bool],
        tolls: &[Price],
        unreachable: Price,
    ) -> Self {
        let mut prices = vec![unreachable; network.station_count() * network.depot_count()];
        for depot in network.depots() {
            paths.grow(network, depot, open_hubs, tolls);
            for station in network.stations() {
                let price = paths.price(network, station);
                if price.is_finite() {
                    prices[network.commodity_index(station, depot)] = price;
                }
            }
        }
        paths.work += 4 * prices.len() as Work;
        let capacity_value = Self::capacity_value(network, open_hubs, tolls);
        Self {
            by_commodity: prices,
            capacity_value,
        }
    }

    /// The tolls that the lines, tracks and open hubs would earn if they were full.
    pub fn capacity_value(network: &Network, open_hubs: &[bool], tolls: &[Price]) -> Cost {
        let earns = |&resource: &ResourceId| {
            tolls[resource] > 0.0 && network.is_available(resource, open_hubs)
        };
        let earnings = |resource: ResourceId| tolls[resource] * network.capacity(resource);
        network.resources().filter(earns).map(earnings).sum()
    }
}
