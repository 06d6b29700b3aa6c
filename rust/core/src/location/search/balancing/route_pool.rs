//! A few good routes from each depot to each station.

use std::ops::Range;

use crate::routing::{Network, ShortestPaths, Tariff};
use crate::types::{Price, ResourceId, Work, index_type};

index_type! {
    /// A route that is or was in the pool.
    RouteId
}

struct Route {
    cost: Price,
    /// Its limited resources, in `RoutePool::uses`.
    uses: Range<usize>,
}

pub struct RoutePool<'a> {
    network: &'a Network,
    open_hubs: &'a [bool],
    routes: Vec<Route>,
    uses: Vec<ResourceId>,
    /// By station, then depot. A station out of reach has one route, which uses nothing.
    by_commodity: Vec<Vec<RouteId>>,
    /// The cost of such a route.
    unreachable: Price,
    paths: ShortestPaths,
    pub work: Work,
}

impl<'a> RoutePool<'a> {
    pub fn new(network: &'a Network, open_hubs: &'a [bool], unreachable: Price) -> Self {
        Self {
            network,
            open_hubs,
            routes: Vec::new(),
            uses: Vec::new(),
            by_commodity: vec![Vec::new(); network.station_count() * network.depot_count()],
            unreachable,
            paths: ShortestPaths::default(),
            work: 0,
        }
    }

    #[inline]
    pub fn routes_of(&self, commodity: usize) -> &[RouteId] {
        &self.by_commodity[commodity]
    }

    #[inline]
    pub fn cost(&self, route: RouteId) -> Price {
        self.routes[route].cost
    }

    #[inline]
    pub fn uses(&self, route: RouteId) -> &[ResourceId] {
        &self.uses[self.routes[route].uses.clone()]
    }

    /// Puts the routes that are cheapest under these tolls first, keeps `most` for each commodity,
    /// and returns their prices.
    pub fn add_cheapest(&mut self, tolls: &[Price], most: usize) -> Tariff {
        let network = self.network;
        let mut prices = vec![0.0; self.by_commodity.len()];
        let mut uses = Vec::new();
        for depot in network.depots() {
            self.paths.grow(network, depot, self.open_hubs, tolls);
            for station in network.stations() {
                let commodity = network.commodity_index(station, depot);
                let price = self.paths.price(network, station);
                prices[commodity] = if price.is_finite() {
                    price
                } else {
                    self.unreachable
                };
                uses.clear();
                self.paths.visit_resources(network, station, |resource| {
                    if network.capacity(resource).is_finite() {
                        uses.push(resource);
                    }
                });
                let paid: Price = uses.iter().map(|&resource| tolls[resource]).sum();
                self.put_first(commodity, prices[commodity] - paid, &uses);
                self.by_commodity[commodity].truncate(most);
            }
        }
        self.work += std::mem::take(&mut self.paths.work) + 60 * prices.len() as Work;
        let capacity_value = Tariff::capacity_value(network, self.open_hubs, tolls);
        Tariff {
            prices,
            capacity_value,
        }
    }

    fn put_first(&mut self, commodity: usize, cost: Price, uses: &[ResourceId]) {
        let known = self
            .routes_of(commodity)
            .iter()
            .position(|&route| self.uses(route) == uses);
        let route = match known {
            Some(at) => self.by_commodity[commodity].remove(at),
            None => {
                let start = self.uses.len();
                self.uses.extend(uses);
                self.routes.push(Route {
                    cost,
                    uses: start..self.uses.len(),
                });
                RouteId::new(self.routes.len() - 1)
            }
        };
        self.by_commodity[commodity].insert(0, route);
    }
}
