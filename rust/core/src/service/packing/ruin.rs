//! The first half of a move: it puts some clients back on the road, and holds some things open for
//! whoever then wants them. What nobody takes up is not paid for.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::plan::{Booking, Part, Plan};
use crate::random::{Random, biased_index};
use crate::service::Design;
use crate::service::limits::LimitId;
use crate::types::{ClientId, DepotId, HubId, SiteId, StationId, Work};

/// The most clients that lose their place with one limit.
const MAX_EVICTED: usize = 30;
/// The chances of freeing a hub or a depot, and of offering a hub, a depot or a terminal.
const CLOSING_CHANCE: f64 = 0.08;
const HUB_CHANCE: f64 = 0.2;
const DEPOT_CHANCE: f64 = 0.15;
const TERMINAL_CHANCE: f64 = 0.4;
/// The chance of doing the same once more.
const REPEAT_CHANCE: f64 = 0.5;
/// The chance that a site or a station which is emptied may not be used again in this move.
const BAN_CHANCE: f64 = 0.4;

pub struct Ruin<'p, 'a> {
    plan: &'p mut Plan<'a>,
    random: &'p mut Random,
    served: Vec<ClientId>,
    held: Booking,
    banned: Option<LimitId>,
}

/// Returns what it holds, for the caller to give back, and what it bans.
pub fn ruin(plan: &mut Plan, random: &mut Random) -> (Booking, Option<LimitId>) {
    let mut ruin = Ruin::new(plan, random);
    ruin.hold_hubs_and_depots();
    ruin.evict_some();
    ruin.repeat(REPEAT_CHANCE, Ruin::evict_some);
    ruin.repeat(HUB_CHANCE, Ruin::offer_hub);
    ruin.repeat(DEPOT_CHANCE, Ruin::offer_depot);
    ruin.repeat(TERMINAL_CHANCE, Ruin::offer_terminal);
    (ruin.held, ruin.banned)
}

/// Holds a design open on an empty plan, with these depots. The caller must give it back.
pub fn hold_design(
    plan: &mut Plan,
    design: &Design,
    depots: Vec<DepotId>,
    random: &mut Random,
) -> Booking {
    let problem = plan.problem;
    let mut ruin = Ruin::new(plan, random);
    let hubs = problem.network.hubs().filter(|&hub| design.hubs[hub]);
    ruin.hold_all(hubs.collect(), depots);
    for site in problem.sites() {
        if let Some(station) = design.feeds[site] {
            ruin.hold_terminal(site, station);
        }
    }
    ruin.held
}

impl<'p, 'a> Ruin<'p, 'a> {
    fn new(plan: &'p mut Plan<'a>, random: &'p mut Random) -> Self {
        let is_served = |&client: &ClientId| !plan.bookings[client].pairs.is_empty();
        let served = plan.problem.clients().filter(is_served).collect();
        plan.work += 500 + 3 * plan.bookings.len() as Work;
        Self {
            plan,
            random,
            served,
            held: Booking::default(),
            banned: None,
        }
    }

    fn repeat(&mut self, first_chance: f64, step: impl Fn(&mut Self) -> Option<()>) {
        let mut chance = first_chance;
        while self.random.random_bool(chance) {
            step(self);
            chance = REPEAT_CHANCE;
        }
    }

    fn hold(&mut self, more: Booking) {
        self.plan.count(&more, 1);
        self.held.depots.extend(more.depots);
        self.held.parts.extend(more.parts);
        self.held.loads.extend(more.loads);
    }

    fn hold_all(&mut self, hubs: Vec<HubId>, depots: Vec<DepotId>) {
        let problem = self.plan.problem;
        let loads = hubs.iter().map(|&hub| (problem.hub_limit(hub), 0.0));
        self.hold(Booking {
            depots,
            loads: loads.collect(),
            ..Booking::default()
        });
    }

    fn hold_terminal(&mut self, site: SiteId, station: StationId) {
        let limits = &self.plan.problem.limits;
        self.hold(Booking {
            parts: vec![Part {
                site,
                station,
                parcels: 0.0,
            }],
            loads: vec![(limits.site(site), 0.0), (limits.station(station), 0.0)],
            ..Booking::default()
        });
    }

    /// Those in use, but for any that this move closes.
    fn hold_hubs_and_depots(&mut self) {
        let problem = self.plan.problem;
        let network = problem.network;
        let mut hubs: Vec<_> = network.hubs().filter(|&hub| self.plan.hubs[hub]).collect();
        let mut depots: Vec<_> = network
            .depots()
            .filter(|&d| self.plan.is_connected(d))
            .collect();
        if !hubs.is_empty() && self.random.random_bool(CLOSING_CHANCE) {
            let hub = hubs.swap_remove(self.random.random_range(0..hubs.len()));
            self.evict_from(problem.hub_limit(hub));
        }
        if !depots.is_empty() && self.random.random_bool(CLOSING_CHANCE) {
            let depot = depots.swap_remove(self.random.random_range(0..depots.len()));
            self.evict(|booking| booking.depots.contains(&depot));
        }
        self.hold_all(hubs, depots);
    }

    fn evict(&mut self, is_concerned: impl Fn(&Booking) -> bool) {
        let concerned = self.served.iter().copied();
        let concerned = concerned.filter(|&client| is_concerned(&self.plan.bookings[client]));
        for client in concerned.sample(self.random, MAX_EVICTED) {
            self.plan.cancel(client);
        }
        self.plan.work += 50 + 12 * self.served.len() as Work;
    }

    fn evict_from(&mut self, limit: LimitId) {
        self.evict(|booking| booking.loads.iter().any(|&(used, _)| used == limit));
    }

    fn any_part(&mut self) -> Option<Part> {
        let &client = self.served.choose(self.random)?;
        self.plan.bookings[client]
            .parts
            .choose(self.random)
            .copied()
    }

    /// One client, a terminal's clients, a station's, or those of any limit in use.
    fn evict_some(&mut self) -> Option<()> {
        let limits = &self.plan.problem.limits;
        let limit = match self.random.random_range(0..5) {
            0 | 1 => {
                self.plan.cancel(*self.served.choose(self.random)?);
                return Some(());
            }
            2 => limits.site(self.any_part()?.site),
            3 => limits.station(self.any_part()?.station),
            _ => {
                let &client = self.served.choose(self.random)?;
                self.plan.bookings[client].loads.choose(self.random)?.0
            }
        };
        self.evict_from(limit);
        if self.random.random_bool(BAN_CHANCE) {
            self.banned = Some(limit);
        }
        Some(())
    }

    fn offer_hub(&mut self) -> Option<()> {
        let problem = self.plan.problem;
        let is_closed = |&hub: &HubId| !self.plan.hubs[hub];
        let hub = problem
            .network
            .hubs()
            .filter(is_closed)
            .choose(self.random)?;
        self.evict_from(
            problem
                .limits
                .station(problem.network.layout.hub_station[hub]),
        );
        self.plan
            .may_open_hub(hub)
            .then(|| self.hold_all(vec![hub], Vec::new()))
    }

    fn offer_depot(&mut self) -> Option<()> {
        let depots = self.plan.problem.network.depots();
        let depot = depots
            .filter(|&d| !self.plan.is_connected(d))
            .choose(self.random)?;
        self.hold_all(Vec::new(), vec![depot]);
        Some(())
    }

    /// At the limit, another terminal makes way.
    fn offer_terminal(&mut self) -> Option<()> {
        let problem = self.plan.problem;
        let site = SiteId::new(self.random.random_range(0..problem.data.sites));
        let stations = &problem.stations_near[site];
        let station = match self.random.random() {
            true => *stations.get(biased_index(self.random, stations.len()))?,
            false => self.any_part()?.station,
        };
        if !self.plan.may_open(station) || problem.feeders(site)[station].price.is_infinite() {
            return None;
        }
        for way in problem.clients_of[site].iter().take(MAX_EVICTED) {
            if self.random.random() {
                self.plan.cancel(way.client);
            }
        }
        if self.plan.feeds[site].is_some() {
            self.evict_from(problem.limits.site(site));
        } else if !self.plan.has_room_for_terminal() {
            let other = self.any_part()?.site;
            self.evict_from(problem.limits.site(other));
        }
        let is_vacant = self.plan.feeds[site].is_none() && self.plan.has_room_for_terminal();
        is_vacant.then(|| self.hold_terminal(site, station))
    }
}
