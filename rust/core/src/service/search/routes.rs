//! The few routes that are on offer from each depot to each station.
//!
//! They are the cheapest under the tolls of the present and of earlier epochs, as in column
//! generation. Each pair takes one of them, so a depot's parcels for a station can split.

use super::trail::Trail;
use crate::routing::ShortestPaths;
use crate::service::Problem;
use crate::service::limits::{LimitId, Limits};
use crate::types::{DepotId, HubId, Price, ResourceId, StationId, Work, index_type};

index_type! {
    /// A position among the routes that were ever on offer.
    RouteId
}

/// A price within this factor of another is the same but for rounding.
const SAME: f64 = 1.0 + 1e-12;
/// From one depot to one station.
const MAX_OFFERED: usize = 4;

#[derive(Clone, Copy)]
struct Route {
    cost: Price,
    /// In `Routes::uses`: from `start`, the limits that can bind; from `middle`, the hubs.
    start: u32,
    middle: u32,
    end: u32,
}

/// The routes from one depot to one station.
#[derive(Clone, Copy)]
pub struct Offer {
    /// Infinite if there is none.
    pub least_cost: Price,
    routes: [RouteId; MAX_OFFERED],
    count: usize,
}

impl Offer {
    const EMPTY: Self = Self {
        least_cost: Price::INFINITY,
        routes: [RouteId::new(0); MAX_OFFERED],
        count: 0,
    };

    #[inline]
    pub fn routes(&self) -> &[RouteId] {
        &self.routes[..self.count]
    }
}

#[derive(Clone, Copy)]
pub struct RoutesMark {
    offers: usize,
    routes: usize,
    uses: usize,
}

#[derive(Clone)]
pub struct Routes {
    /// By station, then depot.
    pub offers: Trail<Offer>,
    routes: Vec<Route>,
    uses: Vec<LimitId>,
}

impl Routes {
    pub fn new(problem: &Problem) -> Self {
        let count = problem.network.station_count() * problem.network.depot_count();
        Self {
            offers: Trail::new(vec![Offer::EMPTY; count]),
            routes: Vec::new(),
            uses: Vec::new(),
        }
    }

    #[inline]
    pub fn cost(&self, route: RouteId) -> Price {
        self.routes[route].cost
    }

    /// The limits that can bind, once for each use.
    #[inline]
    pub fn limits(&self, route: RouteId) -> &[LimitId] {
        let route = &self.routes[route];
        &self.uses[route.start as usize..route.middle as usize]
    }

    pub fn hubs(&self, problem: &Problem, route: RouteId) -> impl Iterator<Item = HubId> {
        let route = &self.routes[route];
        let hub_of = |limit: &LimitId| problem.network.resource_hub(ResourceId::new(limit.index()));
        self.uses[route.middle as usize..route.end as usize]
            .iter()
            .filter_map(hub_of)
    }

    pub fn mark(&self) -> RoutesMark {
        RoutesMark {
            offers: self.offers.mark(),
            routes: self.routes.len(),
            uses: self.uses.len(),
        }
    }

    pub fn undo_to(&mut self, mark: RoutesMark) {
        self.offers.undo_to(mark.offers);
        self.routes.truncate(mark.routes);
        self.uses.truncate(mark.uses);
    }

    /// Takes the routes through a hub off offer, and flags the stations that they led to.
    pub fn withdraw(&mut self, problem: &Problem, hub: HubId, changed: &mut [bool]) {
        for commodity in 0..self.offers.len() {
            let offer = self.offers[commodity];
            let avoids_hub = |&route: &RouteId| self.hubs(problem, route).all(|used| used != hub);
            let kept = self.offer_of(offer.routes().iter().copied().filter(avoids_hub));
            if kept.count < offer.count {
                *self.offers.edit(commodity) = kept;
                changed[commodity / problem.network.depot_count()] = true;
            }
        }
    }

    /// Offers the routes that are cheapest under `tolls`, and flags the stations with a new one.
    pub fn generate(
        &mut self,
        problem: &Problem,
        hubs: &[bool],
        tolls: &[Price],
        changed: &mut [bool],
    ) -> Work {
        let network = problem.network;
        let mut paths = ShortestPaths::default();
        for depot in network.depots() {
            paths.grow(network, depot, hubs, tolls);
            for station in network.stations() {
                let price = paths.price(network, station);
                let commodity = network.commodity_index(station, depot);
                let offer = self.offers[commodity];
                let is_as_cheap = |&route: &RouteId| self.price(route, tolls) <= price * SAME;
                if price.is_finite() && !offer.routes().iter().any(is_as_cheap) {
                    let route = self.record(problem, &paths, depot, station, tolls);
                    *self.offers.edit(commodity) = self.with(offer, route, tolls);
                    changed[station] = true;
                }
            }
        }
        paths.work + 15 * self.offers.len() as Work
    }

    /// A route's cost and its tolls on the railway.
    fn price(&self, route: RouteId, tolls: &[Price]) -> Price {
        let toll = |limit: &LimitId| tolls.get(limit.index());
        self.cost(route) + self.limits(route).iter().filter_map(toll).sum::<Price>()
    }

    fn record(
        &mut self,
        problem: &Problem,
        paths: &ShortestPaths,
        depot: DepotId,
        station: StationId,
        tolls: &[Price],
    ) -> RouteId {
        let Problem {
            network, limits, ..
        } = problem;
        let start = self.uses.len() as u32;
        let mut cost = paths.price(network, station);
        if limits.can_bind(limits.intake(depot)) {
            self.uses.push(limits.intake(depot));
        }
        paths.visit_resources(network, station, |resource| {
            cost -= tolls[resource];
            if limits.can_bind(Limits::resource(resource)) {
                self.uses.push(Limits::resource(resource));
            }
        });
        let middle = self.uses.len() as u32;
        paths.visit_resources(network, station, |resource| {
            if network.resource_hub(resource).is_some() {
                self.uses.push(Limits::resource(resource));
            }
        });
        self.routes.push(Route {
            cost,
            start,
            middle,
            end: self.uses.len() as u32,
        });
        RouteId::new(self.routes.len() - 1)
    }

    /// The offer with one more route, in place of the dearest if it is full.
    fn with(&self, offer: Offer, route: RouteId, tolls: &[Price]) -> Offer {
        let routes = offer.routes().iter().copied();
        let dearest = crate::numbers::greatest_by(routes.clone(), |&old| self.price(old, tolls));
        let is_kept = |&old: &RouteId| offer.count < MAX_OFFERED || Some(old) != dearest;
        self.offer_of(routes.filter(is_kept).chain([route]))
    }

    fn offer_of(&self, routes: impl Iterator<Item = RouteId>) -> Offer {
        let mut offer = Offer::EMPTY;
        for route in routes {
            offer.routes[offer.count] = route;
            offer.count += 1;
            offer.least_cost = offer.least_cost.min(self.cost(route));
        }
        offer
    }
}
