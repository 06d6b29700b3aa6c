//! Books a client's pairs, in shares: each takes the cheapest way with room, until that is full.

use rand::RngExt;

use super::plan::{Booking, Part, Plan};
use crate::random::Random;
use crate::service::limits::{LimitId, Limits};
use crate::service::{LastMile, PairId, RoadLeg};
use crate::types::{ClientId, Load, Price, StationId, Work};

/// A new terminal is at one of so many vacant sites nearest to the client.
const VACANT_SITES: usize = 6;
/// A share that falls short of the rest by less than this part of it takes the rest.
const WHOLE: f64 = 1e-11;

/// How one move weighs the ways. It is drawn anew for each, so that no plan is out of reach.
#[derive(Clone, Copy)]
pub struct Bias {
    /// The share of a fixed cost that the first to need it must pay.
    pub fixed_cost_share: f64,
    pub relief_price: Price,
    /// The chance of overlooking a way or a pair.
    pub blink: f64,
    /// Whether the pairs of a client take the best routes in turn, or share them alike.
    pub routes_in_turn: bool,
    /// A site or a station that may not be used.
    pub banned: Option<LimitId>,
}

#[derive(Clone, Copy)]
struct Way {
    last_mile: LastMile,
    station: StationId,
    leg: RoadLeg,
}

/// Buffers that are reused from one client to the next.
#[derive(Default)]
pub struct Inserter {
    /// By station: the mean fare of the client's parcels, or NaN until it is needed.
    fares: Vec<Price>,
    step: Booking,
}

impl Inserter {
    /// Replaces the client's booking. If the pairs do not fit, the caller must undo that.
    pub fn book(
        &mut self,
        plan: &mut Plan,
        client: ClientId,
        pairs: &[PairId],
        bias: &Bias,
        random: &mut Random,
    ) -> bool {
        let problem = plan.problem;
        plan.cancel(client);
        let mut left = 1.0;
        while left > 0.0 {
            for &pair in pairs {
                plan.find_routes(problem.data.pairs[pair].depot);
            }
            let Some(way) = self.cheapest_way(plan, client, pairs, left, bias, random) else {
                return false;
            };
            let share = if pairs.len() > 1 && bias.routes_in_turn {
                self.send_in_turn(plan, client, pairs, left, &way)
            } else {
                self.send(plan, client, pairs, left, &way)
            };
            if share == 0.0 {
                return false;
            }
            left -= share;
        }
        let depots = pairs.iter().map(|&pair| problem.data.pairs[pair].depot);
        let served = Booking {
            pairs: pairs.to_vec(),
            depots: depots.collect(),
            ..Booking::default()
        };
        plan.extend(client, &served);
        true
    }

    /// Sends as much of `left` as fits on the cheapest routes, and returns that share.
    fn send(
        &mut self,
        plan: &mut Plan,
        client: ClientId,
        pairs: &[PairId],
        left: f64,
        way: &Way,
    ) -> f64 {
        let parcels = self.load_whole(plan, pairs, way);
        let share = self.share_that_fits(plan, left);
        if share > 0.0 {
            self.scale_to(share, share * parcels, way);
            plan.extend(client, &self.step);
        }
        share
    }

    /// Sends as much of `left` as the terminal and the station hold, one pair after another, so
    /// that the first gets the best routes. Returns that share, or 0 if the railway is too full.
    fn send_in_turn(
        &mut self,
        plan: &mut Plan,
        client: ClientId,
        pairs: &[PairId],
        left: f64,
        way: &Way,
    ) -> f64 {
        let (limits, data) = (&plan.problem.limits, &plan.problem.data);
        let parcels: Load = pairs.iter().map(|&pair| data.pairs[pair].parcels).sum();
        let room = plan
            .room(limits.site(way.last_mile.site))
            .min(plan.room(limits.station(way.station)));
        let share = or_the_rest(room / parcels, left);
        for &pair in pairs {
            let mut unsent = share;
            while unsent > 0.0 {
                plan.find_routes(data.pairs[pair].depot);
                let sent = self.send(plan, client, &[pair], unsent, way);
                if sent == 0.0 {
                    return 0.0;
                }
                unsent -= sent;
            }
        }
        share
    }

    /// For the share of the pairs that is `left`.
    fn cheapest_way(
        &mut self,
        plan: &mut Plan,
        client: ClientId,
        pairs: &[PairId],
        left: f64,
        bias: &Bias,
        random: &mut Random,
    ) -> Option<Way> {
        let problem = plan.problem;
        let (limits, data) = (&problem.limits, &problem.data);
        let parcels: Load = pairs.iter().map(|&pair| data.pairs[pair].parcels).sum();
        let wanted = left * parcels;
        let least_room = if data.may_split {
            0.0
        } else {
            wanted * (1.0 - WHOLE)
        };
        let first_part = plan.bookings[client].parts.first();
        let only_site = first_part.filter(|_| !data.may_split).map(|part| part.site);
        self.fares.clear();
        self.fares
            .resize(problem.network.station_count(), Price::NAN);

        let mut vacant_left = if plan.has_room_for_terminal() {
            VACANT_SITES
        } else {
            0
        };
        let mut best = None;
        let mut least_price = Price::INFINITY;
        let mut work = 40 + self.fares.len() / 4;
        for &last_mile in problem.last_miles(client) {
            let site = limits.site(last_mile.site);
            work += 3;
            if bias.banned == Some(site) || only_site.is_some_and(|only| only != last_mile.site) {
                continue;
            }
            let stations = match &plan.feeds[last_mile.site] {
                Some(station) => std::slice::from_ref(station),
                None if vacant_left == 0 => continue,
                None => {
                    vacant_left -= 1;
                    &problem.stations_near[last_mile.site]
                }
            };
            work += (6 + pairs.len()) * stations.len();
            for &station in stations {
                let leg = problem.feeders(last_mile.site)[station].then(last_mile.leg);
                let price =
                    leg.priced(bias.relief_price) + self.fare(plan, pairs, parcels, station);
                let at_station = limits.station(station);
                if price >= least_price || bias.banned == Some(at_station) {
                    continue;
                }
                let room = plan.room(site).min(plan.room(at_station));
                if room <= least_room || !plan.may_open(station) {
                    continue;
                }
                let fixed_cost = plan.opening_cost(site) + plan.opening_cost(at_station);
                let price = price + bias.fixed_cost_share * fixed_cost / room.min(wanted);
                if price < least_price && (best.is_none() || !random.random_bool(bias.blink)) {
                    least_price = price;
                    best = Some(Way {
                        last_mile,
                        station,
                        leg,
                    });
                }
            }
        }
        plan.work += work as Work;
        best
    }

    #[inline]
    fn fare(&mut self, plan: &Plan, pairs: &[PairId], parcels: Load, station: StationId) -> Price {
        if self.fares[station].is_nan() {
            let paid = |&pair: &PairId| {
                let pair = &plan.problem.data.pairs[pair];
                pair.parcels * plan.paths[pair.depot].price(plan.problem.network, station)
            };
            self.fares[station] = pairs.iter().map(paid).sum::<Price>() / parcels;
        }
        self.fares[station]
    }

    /// Makes the step what all of the pairs would take on a way, and returns their parcels. Its
    /// last load is the relief's.
    fn load_whole(&mut self, plan: &Plan, pairs: &[PairId], way: &Way) -> Load {
        let problem = plan.problem;
        let limits = &problem.limits;
        let step = &mut self.step;
        step.loads.clear();
        step.cost = 0.0;
        let mut parcels = 0.0;
        let mut relief = 0.0;
        for &pair in pairs {
            let pair = &problem.data.pairs[pair];
            let mut add = |limit| match step.loads.iter_mut().find(|(used, _)| *used == limit) {
                Some((_, load)) => *load += pair.parcels,
                None => step.loads.push((limit, pair.parcels)),
            };
            add(limits.intake(pair.depot));
            let paths = &plan.paths[pair.depot];
            paths.visit_resources(problem.network, way.station, |used| {
                add(Limits::resource(used))
            });
            parcels += pair.parcels;
            relief += pair.parcels * (pair.road_km - way.leg.km);
            let fare = paths.price(problem.network, way.station);
            step.cost += pair.parcels * (fare + way.leg.price - pair.road_price);
        }
        step.loads.push((limits.site(way.last_mile.site), parcels));
        step.loads.push((limits.station(way.station), parcels));
        step.loads.push((limits.relief, -relief));
        parcels
    }

    fn share_that_fits(&self, plan: &Plan, left: f64) -> f64 {
        let capacities = &self.step.loads[..self.step.loads.len() - 1];
        let shares = capacities
            .iter()
            .map(|&(limit, load)| plan.room(limit) / load);
        let has_routes = self.step.cost.is_finite();
        if has_routes {
            or_the_rest(shares.fold(left, f64::min), left)
        } else {
            0.0
        }
    }

    fn scale_to(&mut self, share: f64, parcels: Load, way: &Way) {
        let step = &mut self.step;
        step.cost *= share;
        step.loads.iter_mut().for_each(|(_, load)| *load *= share);
        step.parts.clear();
        step.parts.push(Part {
            site: way.last_mile.site,
            station: way.station,
            parcels,
        });
    }
}

fn or_the_rest(share: f64, left: f64) -> f64 {
    if share >= left * (1.0 - WHOLE) {
        left
    } else {
        share
    }
}
