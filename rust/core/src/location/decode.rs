//! From the priorities of the paper's antibodies to a design.
//!
//! Hubs, then stations, are open from a priority of one half. Clients, largest first, take the cheapest open
//! station with room; failing that, they open the station of highest priority that has it.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use super::{Design, Problem, Status};
use crate::routing::{Router, Tariff};
use crate::{ROUNDING, excess};

/// The most route prices that a run remembers, over all sets of hubs.
const MOST_REMEMBERED: usize = 1 << 22;

/// What all decoders of a run share.
pub(super) struct Shared {
    largest_first: Vec<usize>,
    /// By client, then site, infinite where there is no arc. Empty if most would be.
    prices: Vec<f64>,
    /// By set of hubs. Clones mostly keep their parent's.
    tariffs: RwLock<HashMap<Vec<bool>, Arc<Tariff>>>,
}

impl Shared {
    pub fn new(problem: &Problem) -> Self {
        let arcs = &problem.arcs;
        let mut largest_first: Vec<usize> = (0..arcs.clients()).collect();
        largest_first.sort_by(|&a, &b| problem.demand[b].total_cmp(&problem.demand[a]));
        let mut prices = Vec::new();
        if 4 * arcs.count() >= arcs.clients() * arcs.sites() {
            prices.resize(arcs.clients() * arcs.sites(), f64::INFINITY);
            for (arc, &price) in arcs.price.iter().enumerate() {
                prices[arcs.client[arc] as usize * arcs.sites() + arcs.site[arc] as usize] = price;
            }
        }
        Self {
            largest_first,
            prices,
            tariffs: RwLock::default(),
        }
    }

    fn tariff(&self, hubs: &[bool], make: impl FnOnce() -> Tariff) -> Arc<Tariff> {
        if let Some(known) = self
            .tariffs
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(hubs)
        {
            return known.clone();
        }
        let tariff = Arc::new(make());
        let mut known = self.tariffs.write().unwrap_or_else(PoisonError::into_inner);
        if known.len() * tariff.prices.len() > MOST_REMEMBERED {
            known.clear();
        }
        known.insert(hubs.to_vec(), tariff.clone());
        tariff
    }
}

pub(super) struct Decoder<'a> {
    problem: &'a Problem,
    shared: &'a Shared,
    tolls: &'a [f64],
    router: Option<Router<'a>>,
    /// The hubs that `tariff` is for.
    hubs: Option<Vec<bool>>,
    tariff: Arc<Tariff>,
    /// Each site's place in the list of open ones.
    slot: Vec<Option<usize>>,
    /// The open sites, their room, and their fares by depot: side by side, so that pricing them all vectorises.
    sites: Vec<usize>,
    room: Vec<f64>,
    fares: Vec<Vec<f64>>,
    offers: Vec<f64>,
}

impl<'a> Decoder<'a> {
    pub fn new(problem: &'a Problem, shared: &'a Shared, tolls: &'a [f64]) -> Self {
        Self {
            problem,
            shared,
            tolls,
            router: problem.router(),
            hubs: None,
            tariff: Arc::default(),
            slot: vec![None; problem.capacity.len()],
            sites: Vec::new(),
            room: Vec::new(),
            fares: vec![
                Vec::new();
                problem
                    .metro
                    .as_ref()
                    .map_or(0, |metro| metro.network.depots())
            ],
            offers: Vec::new(),
        }
    }

    /// The design of some genes but for its routing, and the least that it can score with it.
    pub fn decode(&mut self, genes: &[f64]) -> (Design, f64) {
        let problem = self.problem;
        let (site_genes, hub_genes) = genes.split_at(problem.capacity.len());
        let chosen = |status: Status, gene: f64| {
            status == Status::Open || status == Status::Candidate && gene >= 0.5
        };
        let mut hubs: Vec<bool> = problem
            .hubs
            .status
            .iter()
            .zip(hub_genes)
            .map(|(&s, &gene)| chosen(s, gene))
            .collect();
        self.set_hubs(&hubs);
        self.slot.fill(None);
        self.sites.clear();
        self.room.clear();
        self.fares.iter_mut().for_each(Vec::clear);
        for (site, &gene) in site_genes.iter().enumerate() {
            if chosen(problem.sites.status[site], gene) && !problem.is_hub(site, &hubs) {
                self.open(site);
            }
        }
        let mut arcs = vec![0; problem.demand.len()];
        for &client in &self.shared.largest_first {
            arcs[client] = self
                .cheapest(client)
                .unwrap_or_else(|| self.fallback(client, site_genes, &hubs));
            let site = problem.site_of(arcs[client]);
            problem.hub_at[site]
                .into_iter()
                .for_each(|hub| hubs[hub] = false);
            let slot = self.slot[site].unwrap_or_else(|| self.open(site));
            self.room[slot] -= problem.demand[client];
        }
        self.set_hubs(&hubs);
        let design = problem.price_sites(hubs, arcs);
        let least = problem.least_score(&design, &self.tariff);
        (design, least)
    }

    fn set_hubs(&mut self, hubs: &[bool]) {
        if self.hubs.as_deref() != Some(hubs) {
            self.tariff = self.shared.tariff(hubs, || {
                self.problem.tariff(&mut self.router, hubs, self.tolls)
            });
            self.hubs = Some(hubs.to_vec());
        }
    }

    fn open(&mut self, site: usize) -> usize {
        let prices = &self.tariff.prices[site * self.fares.len()..];
        self.fares
            .iter_mut()
            .zip(prices)
            .for_each(|(fares, &price)| fares.push(price));
        self.room
            .push(self.problem.capacity[site] * (1.0 + ROUNDING));
        self.sites.push(site);
        *self.slot[site].insert(self.sites.len() - 1)
    }

    /// A client's arc to the cheapest open site that has room for it.
    fn cheapest(&mut self, client: usize) -> Option<u32> {
        let (problem, demand) = (self.problem, self.problem.demand[client]);
        let Some(prices) = self.shared.prices.chunks_exact(self.slot.len()).nth(client) else {
            let has_room = |&arc: &u32| {
                self.slot[problem.site_of(arc)].is_some_and(|slot| self.room[slot] >= demand)
            };
            let price = |arc: u32| {
                problem.arcs.price[arc as usize]
                    + problem.fare(&self.tariff, client, problem.site_of(arc))
            };
            return problem
                .arcs
                .of_client(client)
                .iter()
                .copied()
                .filter(has_room)
                .min_by(|&a, &b| price(a).total_cmp(&price(b)));
        };
        self.offers.clear();
        self.offers
            .extend(self.sites.iter().map(|&site| prices[site]));
        self.offers
            .iter_mut()
            .zip(&self.room)
            .for_each(|(offer, &room)| *offer += if room < demand { f64::INFINITY } else { 0.0 });
        let mix = problem
            .metro
            .as_ref()
            .map_or(&[][..], |metro| &metro.mix[client * self.fares.len()..]);
        for (fares, share) in self.fares.iter().zip(mix) {
            self.offers
                .iter_mut()
                .zip(fares)
                .for_each(|(offer, fare)| *offer += share * fare);
        }
        // The bits of numbers from zero up are in their order, and an integer minimum needs no branch.
        let (slot, least) = self
            .offers
            .iter()
            .enumerate()
            .min_by_key(|(_, offer)| offer.to_bits())?;
        problem
            .arcs
            .find(self.sites[slot], client)
            .filter(|_| least.is_finite())
            .map(|arc| arc as u32)
    }

    /// The arc to a site that is no hub, then to the one least overloaded, then to the one of highest priority.
    fn fallback(&self, client: usize, site_genes: &[f64], hubs: &[bool]) -> u32 {
        let problem = self.problem;
        let merit = |arc: u32| {
            let site = problem.site_of(arc);
            let room = self.slot[site].map_or(problem.capacity[site], |slot| self.room[slot]);
            (
                !problem.is_hub(site, hubs),
                -excess(problem.demand[client], room),
                site_genes[site],
            )
        };
        let arcs = problem.arcs.of_client(client).iter().copied();
        arcs.reduce(|best, arc| if merit(arc) > merit(best) { arc } else { best })
            .unwrap_or(0)
    }
}
