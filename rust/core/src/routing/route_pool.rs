//! The few routes that are on offer from each depot to each station.
//!
//! They are the cheapest under the present tolls and under earlier ones, as in column generation.
//! Every change can be undone.

use super::{Network, ShortestPaths};
use crate::algorithms::trail::Trail;
use crate::numbers::greatest_by;
use crate::types::{DepotId, HubId, Price, ResourceId, StationId, Work, index_type};

index_type! {
    /// A position among the routes that were ever on offer.
    RouteId
}

/// A price within this factor of another is the same but for rounding.
const SAME: f64 = 1.0 + 1e-12;

#[derive(Clone, Copy)]
struct PooledRoute {
    cost: Price,
    /// In `RoutePool::uses`: from `start`, its tolled resources; from `middle`, its hubs.
    start: u32,
    middle: u32,
    end: u32,
}

/// The routes from one depot to one station.
#[derive(Clone, Copy)]
struct Offer<const N: usize> {
    least_cost: Price,
    routes: [RouteId; N],
    count: usize,
}

impl<const N: usize> Offer<N> {
    const EMPTY: Self = Self {
        least_cost: Price::INFINITY,
        routes: [RouteId::new(0); N],
        count: 0,
    };
}

#[derive(Clone, Copy)]
pub struct PoolMark {
    offers: usize,
    routes: usize,
    uses: usize,
}

/// Up to `N` routes for each commodity: a station and a depot, as in `Network::commodity_index`.
#[derive(Clone)]
pub struct RoutePool<'a, const N: usize> {
    network: &'a Network,
    /// By resource: whether it may have a toll.
    is_tolled: Vec<bool>,
    offers: Trail<Offer<N>>,
    routes: Vec<PooledRoute>,
    uses: Vec<ResourceId>,
}

impl<'a, const N: usize> RoutePool<'a, N> {
    pub fn new(network: &'a Network, is_tolled: impl Fn(ResourceId) -> bool) -> Self {
        let commodities = network.station_count() * network.depot_count();
        Self {
            network,
            is_tolled: network.resources().map(is_tolled).collect(),
            offers: Trail::new(vec![Offer::EMPTY; commodities]),
            routes: Vec::new(),
            uses: Vec::new(),
        }
    }

    #[inline]
    pub fn routes_of(&self, commodity: usize) -> &[RouteId] {
        let offer = &self.offers[commodity];
        &offer.routes[..offer.count]
    }

    /// Infinite if there is no route.
    #[inline]
    pub fn least_cost(&self, commodity: usize) -> Price {
        self.offers[commodity].least_cost
    }

    #[inline]
    pub fn cost(&self, route: RouteId) -> Price {
        self.routes[route].cost
    }

    /// The resources that may have a toll, once for each use.
    #[inline]
    pub fn uses(&self, route: RouteId) -> &[ResourceId] {
        let route = &self.routes[route];
        &self.uses[route.start as usize..route.middle as usize]
    }

    /// Its cost and its tolls.
    #[inline]
    pub fn price(&self, route: RouteId, toll: impl Fn(ResourceId) -> Price) -> Price {
        let tolls = self.uses(route).iter().map(|&used| toll(used));
        self.cost(route) + tolls.sum::<Price>()
    }

    #[inline]
    pub fn hubs(&self, route: RouteId) -> impl Iterator<Item = HubId> {
        let route = &self.routes[route];
        let hubs = self.uses[route.middle as usize..route.end as usize].iter();
        hubs.filter_map(|&resource| self.network.resource_hub(resource))
    }

    /// Offers the routes that are cheapest under `tolls`, and flags the stations with a new one.
    pub fn generate(&mut self, open_hubs: &[bool], tolls: &[Price], changed: &mut [bool]) -> Work {
        let network = self.network;
        let mut paths = ShortestPaths::default();
        for depot in network.depots() {
            paths.grow(network, depot, open_hubs, tolls);
            for station in network.stations() {
                changed[station] |= self.add(&paths, depot, station, tolls);
            }
        }
        paths.work + 15 * self.offers.len() as Work
    }

    /// Offers the route of a tree that was grown under `tolls`, unless one on offer is as cheap.
    /// If there is no room, the dearest gives way. Returns whether it did.
    pub fn add(
        &mut self,
        paths: &ShortestPaths,
        depot: DepotId,
        station: StationId,
        tolls: &[Price],
    ) -> bool {
        let price = paths.price(self.network, station);
        let commodity = self.network.commodity_index(station, depot);
        let price_of = |&route: &RouteId| self.price(route, |resource| tolls[resource]);
        let old = self.routes_of(commodity).iter().copied();
        if price.is_infinite() || old.clone().any(|route| price_of(&route) <= price * SAME) {
            return false;
        }
        let dearest = greatest_by(old, price_of);
        let is_full = self.offers[commodity].count == N;
        let route = self.record(paths, station, tolls);
        let old = self.routes_of(commodity).iter().copied();
        let kept = old.filter(|&old| !is_full || Some(old) != dearest);
        *self.offers.edit(commodity) = self.offer_of(kept.chain([route]));
        true
    }

    /// Takes the routes through a hub off offer, and flags the stations that they led to.
    pub fn withdraw(&mut self, hub: HubId, changed: &mut [bool]) {
        for commodity in 0..self.offers.len() {
            let avoids_hub = |&route: &RouteId| self.hubs(route).all(|used| used != hub);
            let kept = self.offer_of(self.routes_of(commodity).iter().copied().filter(avoids_hub));
            if kept.count < self.offers[commodity].count {
                *self.offers.edit(commodity) = kept;
                changed[commodity / self.network.depot_count()] = true;
            }
        }
    }

    pub fn mark(&self) -> PoolMark {
        PoolMark {
            offers: self.offers.mark(),
            routes: self.routes.len(),
            uses: self.uses.len(),
        }
    }

    pub fn undo_to(&mut self, mark: PoolMark) {
        self.offers.undo_to(mark.offers);
        self.routes.truncate(mark.routes);
        self.uses.truncate(mark.uses);
    }

    /// Makes the changes so far final.
    pub fn commit(&mut self) {
        self.offers.commit();
    }

    fn record(&mut self, paths: &ShortestPaths, station: StationId, tolls: &[Price]) -> RouteId {
        let network = self.network;
        let start = self.uses.len() as u32;
        let mut cost = paths.price(network, station);
        paths.visit_resources(network, station, |resource| {
            cost -= tolls[resource];
            if self.is_tolled[resource] {
                self.uses.push(resource);
            }
        });
        let middle = self.uses.len() as u32;
        paths.visit_resources(network, station, |resource| {
            if network.resource_hub(resource).is_some() {
                self.uses.push(resource);
            }
        });
        let end = self.uses.len() as u32;
        self.routes.push(PooledRoute {
            cost,
            start,
            middle,
            end,
        });
        RouteId::new(self.routes.len() - 1)
    }

    fn offer_of(&self, routes: impl Iterator<Item = RouteId>) -> Offer<N> {
        let mut offer = Offer::EMPTY;
        for route in routes {
            offer.routes[offer.count] = route;
            offer.count += 1;
            offer.least_cost = offer.least_cost.min(self.cost(route));
        }
        offer
    }
}
