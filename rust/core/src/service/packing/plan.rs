//! A plan that keeps every capacity, and pays for just what it uses. Every change can be undone.

use crate::ROUNDING;
use crate::routing::ShortestPaths;
use crate::service::limits::{LimitId, Limits};
use crate::service::{Design, PairId, Service, ServiceProblem, Share};
use crate::types::{
    ClientId, Cost, DepotId, HubId, Load, Price, ResourceId, SiteId, StationId, Work,
};

/// A limit is full once less than this share of it is left.
const FULL: f64 = 1e-9;

/// Some parcels of a client that go through a terminal.
#[derive(Clone, Copy)]
pub struct Part {
    pub site: SiteId,
    pub station: StationId,
    pub parcels: Load,
}

/// A client's served pairs, and all that they take. Loads of 0 hold things open.
#[derive(Clone, Default)]
pub struct Booking {
    pub pairs: Vec<PairId>,
    pub depots: Vec<DepotId>,
    pub parts: Vec<Part>,
    pub loads: Vec<(LimitId, Load)>,
    /// Against the road, and without fixed costs.
    pub cost: Cost,
}

/// A limit or a depot. It is paid for while it has a use.
#[derive(Clone, Copy, Default)]
struct Asset {
    uses: u32,
    fixed_cost: Cost,
    capital: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub running_cost: Cost,
    pub fixed_cost: Cost,
    /// As a share of the budget.
    capital: f64,
}

impl Totals {
    /// Adds a use or takes one away. Returns whether that opens or closes the asset.
    #[inline]
    fn count(&mut self, asset: &mut Asset, sign: i32) -> bool {
        let was_open = asset.uses > 0;
        asset.uses = asset.uses.wrapping_add_signed(sign);
        let changes = was_open != (asset.uses > 0);
        if changes {
            self.fixed_cost += f64::from(sign) * asset.fixed_cost;
            self.capital += f64::from(sign) * asset.capital;
        }
        changes
    }
}

pub struct Plan<'a> {
    pub problem: &'a ServiceProblem<'a>,
    /// By client.
    pub bookings: Vec<Booking>,
    replaced: Vec<(ClientId, Booking)>,
    /// By site.
    pub feeds: Vec<Option<StationId>>,
    terminal_count: usize,
    /// By limit.
    assets: Vec<Asset>,
    load: Vec<Load>,
    depots: Vec<Asset>,
    pub hubs: Vec<bool>,
    pub totals: Totals,
    /// By resource: infinite if it is full, and otherwise 0.
    tolls: Vec<Price>,
    /// By depot: the cheapest routes that have room, unless they are stale.
    pub paths: Vec<ShortestPaths>,
    is_stale: Vec<bool>,
    pub work: Work,
}

impl<'a> Plan<'a> {
    /// With what must be open, and the depots that cost nothing.
    pub fn new(problem: &'a ServiceProblem<'a>) -> Self {
        let ServiceProblem {
            network,
            limits,
            data,
            ..
        } = problem;
        let capital = data.capital.as_ref();
        let asset = |fixed_cost, capital: Option<f64>| Asset {
            uses: 0,
            fixed_cost,
            capital: capital.unwrap_or(0.0),
        };
        let mut assets = vec![Asset::default(); limits.capacity.len()];
        let mut forced = Booking::default();
        for hub in network.hubs() {
            let limit = problem.hub_limit(hub);
            assets[limit] = asset(data.hubs.fixed_cost[hub], capital.map(|c| c.hubs[hub]));
            if data.hubs.status[hub].must_open() {
                forced.loads.push((limit, 0.0));
            }
        }
        for station in network.stations() {
            let limit = limits.station(station);
            let share = capital.map(|capital| capital.stations[station]);
            assets[limit] = asset(data.stations.fixed_cost[station], share);
            if data.stations.status[station].must_open() {
                forced.loads.push((limit, 0.0));
            }
        }
        for site in problem.sites() {
            assets[limits.site(site)] = asset(data.terminal_cost, None);
        }
        let of_depot = |depot| asset(data.depot_cost[depot], capital.map(|c| c.depots[depot]));
        let is_free = |&depot: &DepotId| data.depot_cost[depot] == 0.0;
        forced.depots.extend(network.depots().filter(is_free));

        let mut plan = Self {
            problem,
            bookings: vec![Booking::default(); data.clients],
            replaced: Vec::new(),
            feeds: vec![None; data.sites],
            terminal_count: 0,
            load: vec![0.0; assets.len()],
            assets,
            depots: network.depots().map(of_depot).collect(),
            hubs: vec![false; network.hub_count()],
            totals: Totals::default(),
            tolls: vec![0.0; network.resource_count()],
            paths: network.depots().map(|_| ShortestPaths::default()).collect(),
            is_stale: vec![true; network.depot_count()],
            work: 0,
        };
        for resource in network.resources() {
            plan.set_toll(resource);
        }
        plan.count(&forced, 1);
        plan
    }

    #[inline]
    pub fn room(&self, limit: LimitId) -> Load {
        let capacity = self.problem.limits.capacity[limit];
        let room = capacity - self.load[limit];
        if room < FULL * capacity { 0.0 } else { room }
    }

    #[inline]
    pub fn is_used(&self, limit: LimitId) -> bool {
        self.assets[limit].uses > 0
    }

    pub fn is_connected(&self, depot: DepotId) -> bool {
        self.depots[depot].uses > 0
    }

    /// What a first use would add.
    #[inline]
    pub fn opening_cost(&self, limit: LimitId) -> Cost {
        let asset = &self.assets[limit];
        if asset.uses > 0 {
            0.0
        } else {
            asset.fixed_cost
        }
    }

    pub fn has_room_for_terminal(&self) -> bool {
        self.terminal_count < self.problem.data.max_terminals
    }

    /// Whether a station that is not closed may handle freight, with the hubs as they are.
    #[inline]
    pub fn may_open(&self, station: StationId) -> bool {
        self.problem.hub_at[station].is_none_or(|hub| !self.hubs[hub])
    }

    pub fn may_open_hub(&self, hub: HubId) -> bool {
        let problem = self.problem;
        let station = problem.network.layout.hub_station[hub];
        problem.data.hubs.status[hub].may_open() && !self.is_used(problem.limits.station(station))
    }

    pub fn is_within_budget(&self) -> bool {
        self.totals.capital <= 1.0 + ROUNDING
    }

    pub fn cost(&self) -> Cost {
        self.totals.running_cost + self.totals.fixed_cost
    }

    pub fn missing_relief(&self) -> f64 {
        let limits = &self.problem.limits;
        (self.load[limits.relief] - limits.capacity[limits.relief]).max(0.0)
    }

    /// Brings a depot's `paths` up to date.
    #[inline]
    pub fn find_routes(&mut self, depot: DepotId) {
        if std::mem::take(&mut self.is_stale[depot]) {
            let paths = &mut self.paths[depot];
            paths.grow(self.problem.network, depot, &self.hubs, &self.tolls);
            self.work += std::mem::take(&mut paths.work);
        }
    }

    /// Adds what a booking takes, or with a `sign` of -1 gives it back.
    pub fn count(&mut self, booking: &Booking, sign: i32) {
        let ServiceProblem {
            network, limits, ..
        } = self.problem;
        self.totals.running_cost += f64::from(sign) * booking.cost;
        for &depot in &booking.depots {
            self.totals.count(&mut self.depots[depot], sign);
        }
        for &(limit, amount) in &booking.loads {
            self.load[limit] += f64::from(sign) * amount;
            let toggles = self.totals.count(&mut self.assets[limit], sign);
            if limit.index() < self.tolls.len() {
                let resource = ResourceId::new(limit.index());
                self.set_toll(resource);
                if toggles && let Some(hub) = network.resource_hub(resource) {
                    self.hubs[hub] = sign > 0;
                    self.is_stale.fill(true);
                }
            }
        }
        for part in &booking.parts {
            let feed = self.is_used(limits.site(part.site)).then_some(part.station);
            self.terminal_count += usize::from(feed.is_some());
            self.terminal_count -= usize::from(self.feeds[part.site].is_some());
            self.feeds[part.site] = feed;
        }
        self.work += 15 + 6 * booking.loads.len() as Work;
    }

    #[inline]
    fn set_toll(&mut self, resource: ResourceId) {
        let has_room = self.room(Limits::resource(resource)) > 0.0;
        let toll = if has_room { 0.0 } else { Price::INFINITY };
        if toll != self.tolls[resource] {
            self.tolls[resource] = toll;
            self.is_stale.fill(true);
        }
    }

    /// Puts a client back on the road.
    pub fn cancel(&mut self, client: ClientId) {
        let booking = std::mem::take(&mut self.bookings[client]);
        self.count(&booking, -1);
        self.replaced.push((client, booking));
    }

    /// Adds to the booking of a client that was cancelled since the last mark.
    pub fn extend(&mut self, client: ClientId, more: &Booking) {
        self.count(more, 1);
        let booking = &mut self.bookings[client];
        booking.pairs.extend(&more.pairs);
        booking.depots.extend(&more.depots);
        booking.parts.extend(&more.parts);
        booking.loads.extend(&more.loads);
        booking.cost += more.cost;
        self.work += 60;
    }

    pub fn mark(&self) -> usize {
        self.replaced.len()
    }

    /// The clients that were cancelled since the last commit, each with the booking that it had.
    pub fn cancelled(&self) -> &[(ClientId, Booking)] {
        &self.replaced
    }

    pub fn undo_to(&mut self, mark: usize) {
        while self.replaced.len() > mark
            && let Some((client, old)) = self.replaced.pop()
        {
            let new = std::mem::take(&mut self.bookings[client]);
            self.count(&new, -1);
            self.count(&old, 1);
            self.bookings[client] = old;
        }
    }

    pub fn commit(&mut self) {
        self.replaced.clear();
    }

    pub fn solution(&self) -> Service {
        let mut served = vec![false; self.problem.data.pairs.len()];
        let mut shares = Vec::new();
        for (client, booking) in self.problem.clients().zip(&self.bookings) {
            booking.pairs.iter().for_each(|&pair| served[pair] = true);
            let parcels: Load = booking.parts.iter().map(|part| part.parcels).sum();
            shares.extend(booking.parts.iter().map(|part| Share {
                client,
                site: part.site,
                amount: part.parcels / parcels,
            }));
        }
        Service {
            design: Design {
                hubs: self.hubs.clone(),
                feeds: self.feeds.clone(),
            },
            served,
            shares,
            cost: self.cost(),
            missing_relief: self.missing_relief(),
        }
    }
}
