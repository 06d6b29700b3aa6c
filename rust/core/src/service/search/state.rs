//! A chain's present plan, and the elementary changes to it. Every change can be undone.

use super::penalties::Penalties;
use crate::algorithms::penalty::Penalty;
use crate::algorithms::trail::Trail;
use crate::routing::{PoolMark, RouteId, RoutePool};
use crate::service::capital::Spending;
use crate::service::limits::{LimitId, Limits};
use crate::service::{Capital, PairId, RoadLeg, ServiceProblem};
use crate::types::{ClientId, Cost, DepotId, HubId, Load, Price, SiteId, StationId, Work};

/// To break the budget costs at least so many times what all pairs cost by road.
const FINE: f64 = 1e6;
const ROUTES_PER_COMMODITY: usize = 4;

/// A client's way from the railway.
#[derive(Clone, Copy, Default)]
pub struct Delivery {
    pub site: SiteId,
    pub station: StationId,
    /// The feeder and the last mile together.
    pub leg: RoadLeg,
}

#[derive(Clone, Copy)]
pub struct Mark {
    feeds: usize,
    terminals: usize,
    claims: usize,
    hubs: usize,
    depots: usize,
    deliveries: usize,
    route_of: usize,
    limits: usize,
    routes: PoolMark,
    terminal_count: usize,
    cost: Cost,
    penalty: Cost,
    spending: Spending,
}

impl Mark {
    pub fn value(&self) -> Cost {
        self.cost + self.penalty + self.spending.fine
    }
}

/// A change of design leaves the clients as they are, for the caller to reassign.
#[derive(Clone)]
pub struct State<'a> {
    pub problem: &'a ServiceProblem<'a>,
    /// By site: the station that feeds its terminal.
    pub feeds: Trail<Option<StationId>>,
    /// The sites that have a terminal are the first `terminal_count`.
    terminals: Trail<SiteId>,
    terminal_count: usize,
    pub max_terminals: usize,
    /// By station: how many terminals and other reasons keep it open.
    claims: Trail<u32>,
    pub hubs: Trail<bool>,
    pub depots: Trail<bool>,
    /// By client; none if no pair of it is served.
    pub deliveries: Trail<Option<Delivery>>,
    /// By pair; none if it stays on the road.
    pub route_of: Trail<Option<RouteId>>,
    pub routes: RoutePool<'a, ROUTES_PER_COMMODITY>,
    pub penalties: Penalties,
    pub spending: Spending,
    least_fine: Cost,
    pub cost: Cost,
    pub work: Work,
}

impl<'a> State<'a> {
    /// With what must be open, and the depots that cost nothing.
    pub fn new(problem: &'a ServiceProblem<'a>, penalties: Penalties) -> Self {
        let data = &problem.data;
        let network = problem.network;
        let road_cost: Cost = data.pairs.iter().map(|p| p.parcels * p.road_price).sum();
        let mut state = Self {
            problem,
            feeds: Trail::new(vec![None; data.sites]),
            terminals: Trail::new(vec![SiteId::default(); data.sites]),
            terminal_count: 0,
            max_terminals: data.max_terminals,
            claims: Trail::new(vec![0; network.station_count()]),
            hubs: Trail::new(vec![false; network.hub_count()]),
            depots: Trail::new(data.depot_cost.iter().map(|&cost| cost == 0.0).collect()),
            deliveries: Trail::new(vec![None; data.clients]),
            route_of: Trail::new(vec![None; data.pairs.len()]),
            routes: RoutePool::new(network, |resource| {
                problem.limits.can_bind(Limits::resource(resource))
            }),
            penalties,
            spending: Spending::default(),
            least_fine: FINE * road_cost.max(1.0),
            cost: 0.0,
            work: 0,
        };
        for station in network
            .stations()
            .filter(|&station| data.stations.status[station].must_open())
        {
            state.claim(station);
        }
        for hub in network
            .hubs()
            .filter(|&hub| data.hubs.status[hub].must_open())
        {
            state.set_hub(hub, true);
        }
        state
    }

    /// What the search minimises.
    #[inline]
    pub fn value(&self) -> Cost {
        self.cost + self.penalties.total + self.spending.fine
    }

    #[inline]
    pub fn penalty(&self, limit: LimitId) -> &Penalty {
        &self.penalties.limits[limit].penalty
    }

    pub fn load(&self, limit: LimitId) -> Load {
        self.penalties.limits[limit].load
    }

    /// Infinite if it is lifted.
    pub fn capacity(&self, limit: LimitId) -> Load {
        self.penalties.limits[limit].capacity
    }

    /// The limits that a depot's parcels pass on a route and through a delivery, once for each use.
    #[inline]
    pub fn limits_on(
        &self,
        depot: DepotId,
        delivery: &Delivery,
        route: RouteId,
    ) -> impl Iterator<Item = LimitId> + Clone {
        let limits = &self.problem.limits;
        let at_ends = [
            limits.intake(depot),
            limits.station(delivery.station),
            limits.site(delivery.site),
        ];
        let on_route = self
            .routes
            .uses(route)
            .iter()
            .copied()
            .map(Limits::resource);
        at_ends.into_iter().chain(on_route)
    }

    pub fn terminals(&self) -> &[SiteId] {
        &self.terminals[..self.terminal_count]
    }

    pub fn has_room_for_terminal(&self) -> bool {
        self.terminal_count < self.max_terminals
    }

    #[inline]
    pub fn is_open(&self, station: StationId) -> bool {
        self.claims[station] > 0
    }

    /// Whether a station may handle freight, with the hubs as they are.
    #[inline]
    pub fn may_open(&self, station: StationId) -> bool {
        let is_hub = self.problem.hub_at[station].is_some_and(|hub| self.hubs[hub]);
        self.problem.data.stations.status[station].may_open() && !is_hub
    }

    /// Whether the budget has room for a station that is closed.
    #[inline]
    pub fn can_afford(&self, station: StationId) -> bool {
        let capital = self.problem.data.capital.as_ref();
        capital.is_none_or(|capital| self.spending.has_room_for(capital.stations[station]))
    }

    #[inline]
    fn spend(&mut self, share_of: impl FnOnce(&Capital) -> f64) {
        if let Some(capital) = &self.problem.data.capital {
            self.spending.add(share_of(capital), self.least_fine);
        }
    }

    /// Keeps a station open until it is released.
    pub fn claim(&mut self, station: StationId) {
        if !self.is_open(station) {
            self.cost += self.problem.data.stations.fixed_cost[station];
            self.spend(|capital| capital.stations[station]);
        }
        *self.claims.edit(station.index()) += 1;
    }

    pub fn release(&mut self, station: StationId) {
        *self.claims.edit(station.index()) -= 1;
        if !self.is_open(station) {
            self.cost -= self.problem.data.stations.fixed_cost[station];
            self.spend(|capital| -capital.stations[station]);
        }
    }

    /// Opens a terminal, closes it, or gives it another station.
    pub fn set_feed(&mut self, site: SiteId, station: Option<StationId>) {
        if let Some(station) = station {
            self.claim(station);
        }
        let old_station = std::mem::replace(self.feeds.edit(site.index()), station);
        if let Some(old_station) = old_station {
            self.release(old_station);
        }
        if old_station.is_none() && station.is_some() {
            *self.terminals.edit(self.terminal_count) = site;
            self.terminal_count += 1;
            self.cost += self.problem.data.terminal_cost;
        } else if station.is_none()
            && let Some(position) = self.terminals().iter().position(|&open| open == site)
        {
            self.terminal_count -= 1;
            *self.terminals.edit(position) = self.terminals[self.terminal_count];
            self.cost -= self.problem.data.terminal_cost;
        }
    }

    pub fn set_hub(&mut self, hub: HubId, is_open: bool) {
        let was_open = std::mem::replace(self.hubs.edit(hub.index()), is_open);
        self.cost += change(was_open, is_open) * self.problem.data.hubs.fixed_cost[hub];
        self.spend(|capital| change(was_open, is_open) * capital.hubs[hub]);
    }

    pub fn set_depot(&mut self, depot: DepotId, is_connected: bool) {
        let was_connected = std::mem::replace(self.depots.edit(depot.index()), is_connected);
        self.cost += change(was_connected, is_connected) * self.problem.data.depot_cost[depot];
        self.spend(|capital| change(was_connected, is_connected) * capital.depots[depot]);
    }

    /// Serves a pair that is on the road. If its client has a delivery, it must be this one.
    #[inline]
    pub fn serve(&mut self, pair: PairId, delivery: &Delivery, route: RouteId) {
        let client = self.problem.data.pairs[pair].client;
        if self.deliveries[client].is_none() {
            *self.deliveries.edit(client.index()) = Some(*delivery);
        }
        *self.route_of.edit(pair.index()) = Some(route);
        self.count(pair, delivery, route, 1.0);
    }

    /// Puts a pair back on the road.
    pub fn drop_pair(&mut self, pair: PairId) {
        let client = self.problem.data.pairs[pair].client;
        if let (Some(delivery), Some(route)) = (self.deliveries[client], self.route_of[pair]) {
            *self.route_of.edit(pair.index()) = None;
            self.count(pair, &delivery, route, -1.0);
            if self
                .problem
                .pair_ids(client)
                .all(|other| self.route_of[other].is_none())
            {
                *self.deliveries.edit(client.index()) = None;
            }
        }
    }

    /// Puts all of a client's pairs back on the road.
    #[inline]
    pub fn drop_client(&mut self, client: ClientId) {
        let Some(delivery) = self.deliveries[client] else {
            return;
        };
        for pair in self.problem.pair_ids(client) {
            if let Some(route) = self.route_of[pair] {
                *self.route_of.edit(pair.index()) = None;
                self.count(pair, &delivery, route, -1.0);
            }
        }
        *self.deliveries.edit(client.index()) = None;
    }

    /// Adds a pair's cost and loads, or with a `sign` of -1 takes them off.
    #[inline]
    fn count(&mut self, pair: PairId, delivery: &Delivery, route: RouteId, sign: f64) {
        let limits = &self.problem.limits;
        let pair = &self.problem.data.pairs[pair];
        let parcels = sign * pair.parcels;
        self.cost += parcels * (self.routes.cost(route) + delivery.leg.price - pair.road_price);
        self.penalties.add(limits.intake(pair.depot), parcels);
        self.penalties.add(limits.site(delivery.site), parcels);
        self.penalties
            .add(limits.station(delivery.station), parcels);
        if self.problem.asks_for_relief() {
            self.penalties
                .add(limits.relief, parcels * (delivery.leg.km - pair.road_km));
        }
        let used = self.routes.uses(route);
        for &resource in used {
            self.penalties.add(Limits::resource(resource), parcels);
        }
        self.work += 30 + 8 * used.len() as Work;
    }

    /// Offers the routes that are cheapest without tolls, and under the present prices.
    /// Flags the stations that get a new one.
    pub fn generate_routes(&mut self, changed: &mut [bool]) {
        let resources = &self.penalties.limits[..self.problem.network.resource_count()];
        let mut tolls: Vec<Price> = resources
            .iter()
            .map(|limit| limit.penalty.price())
            .collect();
        self.work += self.routes.generate(&self.hubs, &tolls, changed);
        if tolls.iter().any(|&toll| toll > 0.0) {
            tolls.fill(0.0);
            self.work += self.routes.generate(&self.hubs, &tolls, changed);
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            feeds: self.feeds.mark(),
            terminals: self.terminals.mark(),
            claims: self.claims.mark(),
            hubs: self.hubs.mark(),
            depots: self.depots.mark(),
            deliveries: self.deliveries.mark(),
            route_of: self.route_of.mark(),
            limits: self.penalties.limits.mark(),
            routes: self.routes.mark(),
            terminal_count: self.terminal_count,
            cost: self.cost,
            penalty: self.penalties.total,
            spending: self.spending,
        }
    }

    pub fn undo_to(&mut self, mark: &Mark) {
        self.feeds.undo_to(mark.feeds);
        self.terminals.undo_to(mark.terminals);
        self.claims.undo_to(mark.claims);
        self.hubs.undo_to(mark.hubs);
        self.depots.undo_to(mark.depots);
        self.deliveries.undo_to(mark.deliveries);
        self.route_of.undo_to(mark.route_of);
        self.penalties.limits.undo_to(mark.limits);
        self.routes.undo_to(mark.routes);
        self.terminal_count = mark.terminal_count;
        self.cost = mark.cost;
        self.penalties.total = mark.penalty;
        self.spending = mark.spending;
    }

    /// Makes the changes so far final. No earlier mark may be used after this.
    pub fn commit(&mut self) {
        self.feeds.commit();
        self.terminals.commit();
        self.claims.commit();
        self.hubs.commit();
        self.depots.commit();
        self.deliveries.commit();
        self.route_of.commit();
        self.penalties.limits.commit();
        self.routes.commit();
    }

    /// Keeps a change only if it lowers the value, and says whether it did.
    pub fn try_change(&mut self, change: impl FnOnce(&mut Self)) -> bool {
        let mark = self.mark();
        change(self);
        let is_better = self.value() < mark.value();
        if !is_better {
            self.undo_to(&mark);
        }
        is_better
    }
}

fn change(before: bool, after: bool) -> f64 {
    f64::from(u8::from(after)) - f64::from(u8::from(before))
}
