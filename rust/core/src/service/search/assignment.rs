//! A client's best response: the terminal, pairs and routes that pay at the present prices.

use super::state::{Delivery, State};
use crate::routing::RouteId;
use crate::service::limits::Limits;
use crate::service::{LastMile, Pair};
use crate::types::{ClientId, Cost, Load, SiteId, Work};

/// What a client's earlier pairs would add to the limits that all its pairs share.
#[derive(Default)]
struct Pending {
    parcels: Load,
    relief: f64,
}

impl State<'_> {
    /// The way over a last mile, if its site has a terminal.
    #[inline]
    pub fn delivery(&self, last_mile: &LastMile) -> Option<Delivery> {
        let station = self.feeds[last_mile.site]?;
        let leg = self.problem.feeders(last_mile.site)[station].then(last_mile.leg);
        Some(Delivery {
            site: last_mile.site,
            station,
            leg,
        })
    }

    pub fn reassign(&mut self, client: ClientId) {
        self.drop_client(client);
        if let Some(delivery) = self.best_delivery(client) {
            self.serve_what_pays(client, &delivery);
        }
    }

    pub fn reassign_all(&mut self) {
        for client in self.problem.clients() {
            self.reassign(client);
        }
    }

    /// Reassigns the clients of a terminal that was closed.
    pub fn reassign_clients_of(&mut self, site: SiteId) {
        for last_mile in &self.problem.clients_of[site] {
            if self.deliveries[last_mile.client].is_some_and(|delivery| delivery.site == site) {
                self.reassign(last_mile.client);
            }
        }
    }

    /// Reassigns a terminal's own clients, and those that it might win.
    pub fn reassign_around(&mut self, site: SiteId) {
        let problem = self.problem;
        for last_mile in &problem.clients_of[site] {
            let is_content = |own: Delivery| {
                own.site != site
                    && self.feeds[own.site] == Some(own.station)
                    && self.penalty(problem.limits.site(own.site)).price() == 0.0
                    && self.delivery(last_mile).is_some_and(|offered| {
                        offered.station == own.station && offered.leg.price >= own.leg.price
                    })
            };
            if !self.deliveries[last_mile.client].is_some_and(is_content) {
                self.reassign(last_mile.client);
            }
        }
    }

    pub fn serve_what_pays(&mut self, client: ClientId, delivery: &Delivery) {
        for id in self.problem.pair_ids(client) {
            let pair = &self.problem.data.pairs[id];
            if let Some((_, route)) = self.best_route(pair, delivery, &Pending::default(), 0.0) {
                self.serve(id, delivery, route);
            }
        }
    }

    /// The route on which a pair loses least, even if it does not pay.
    pub fn least_bad_route(&self, pair: &Pair, delivery: &Delivery) -> Option<RouteId> {
        let best = self.best_route(pair, delivery, &Pending::default(), Cost::NEG_INFINITY);
        best.map(|(_, route)| route)
    }

    fn best_delivery(&mut self, client: ClientId) -> Option<Delivery> {
        let last_miles = self.problem.last_miles(client);
        let pair_count = self.problem.pairs(client).len();
        let mut work = 20 + last_miles.len() + 6 * pair_count;
        let mut deliveries = last_miles
            .iter()
            .filter_map(|last_mile| self.delivery(last_mile));
        let mut best = deliveries.next();
        let mut best_saving = None;
        while let (Some(incumbent), Some(delivery)) = (best, deliveries.next()) {
            let to_beat = *best_saving.get_or_insert_with(|| self.saving(client, &incumbent));
            let saving = self.saving(client, &delivery);
            if saving > to_beat {
                best = Some(delivery);
                best_saving = Some(saving);
            }
            work += 20 + 12 * pair_count;
        }
        self.work += work as Work;
        best
    }

    fn saving(&self, client: ClientId, delivery: &Delivery) -> Cost {
        let mut pending = Pending::default();
        let mut total = 0.0;
        for pair in self.problem.pairs(client) {
            if let Some((saving, _)) = self.best_route(pair, delivery, &pending, 0.0) {
                total += saving;
                pending.parcels += pair.parcels;
                pending.relief += pair.parcels * (pair.road_km - delivery.leg.km);
            }
        }
        total
    }

    /// The route that saves most, and its saving, if that is more than `floor`.
    #[inline]
    fn best_route(
        &self,
        pair: &Pair,
        delivery: &Delivery,
        pending: &Pending,
        floor: Cost,
    ) -> Option<(Cost, RouteId)> {
        let problem = self.problem;
        let limits = &problem.limits;
        let parcels = pair.parcels;
        let commodity = problem
            .network
            .commodity_index(delivery.station, pair.depot);

        let mut worth = parcels * (pair.road_price - delivery.leg.price);
        if problem.asks_for_relief() {
            let relief = parcels * (pair.road_km - delivery.leg.km);
            worth -= self.penalty(limits.relief).charge(-pending.relief, -relief);
        }
        if worth - parcels * self.routes.least_cost(commodity) <= floor || !self.depots[pair.depot]
        {
            return None;
        }
        worth -= self
            .penalty(limits.site(delivery.site))
            .charge(pending.parcels, parcels);
        worth -= self
            .penalty(limits.station(delivery.station))
            .charge(pending.parcels, parcels);

        worth -= self.penalty(limits.intake(pair.depot)).charge(0.0, parcels);

        let mut best = None;
        let mut to_beat = floor;
        for &route in self.routes.routes_of(commodity) {
            let mut saving = worth - parcels * self.routes.cost(route);
            if saving > to_beat {
                for &used in self.routes.uses(route) {
                    saving -= self.penalty(Limits::resource(used)).charge(0.0, parcels);
                }
                if saving > to_beat {
                    to_beat = saving;
                    best = Some((saving, route));
                }
            }
        }
        best
    }
}
