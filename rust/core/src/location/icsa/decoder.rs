//! From the priorities of the paper's antibodies to a solution.
//!
//! Hubs, then stations, are open from a priority of one half. Clients, largest first, take the
//! cheapest open station with room; failing that, they open the station of highest priority that
//! has it.

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use crate::location::{Problem, Solution};
use crate::numbers::least_by;
use crate::routing::{RoutePrices, Router};
use crate::types::{ArcId, ClientId, Cost, Load, Price, SiteId};
use crate::{ROUNDING, Status, excess};

/// The most route prices that a run remembers, over all sets of hubs.
const MAX_CACHED_PRICES: usize = 1 << 22;
/// Prices are kept as a matrix if at least one in so many of its cells is an arc.
const DENSE_ONE_IN: usize = 4;
const OPENING_PRIORITY: f64 = 0.5;

/// What all decoders of a run share.
pub struct SharedTables {
    largest_first: Vec<ClientId>,
    /// By client, then site; infinite where there is no arc. None if most would be.
    price_matrix: Option<Vec<Price>>,
    /// By set of hubs. Clones mostly keep their parent's.
    pricess: RwLock<HashMap<Vec<bool>, Arc<RoutePrices>>>,
}

impl SharedTables {
    pub fn new(problem: &Problem) -> Self {
        let arcs = &problem.arcs;
        let mut largest_first: Vec<ClientId> = arcs.clients().collect();
        largest_first.sort_by(|&a, &b| problem.demand[b].total_cmp(&problem.demand[a]));
        let cells = arcs.client_count() * arcs.site_count();
        let price_matrix = (DENSE_ONE_IN * arcs.count() >= cells).then(|| {
            let mut prices = vec![Price::INFINITY; cells];
            for arc in ArcId::all(arcs.count()) {
                let row_start = arcs.client[arc].index() * arcs.site_count();
                prices[row_start..][arcs.site[arc]] = arcs.price[arc];
            }
            prices
        });
        Self {
            largest_first,
            price_matrix,
            pricess: RwLock::default(),
        }
    }

    fn prices(&self, open_hubs: &[bool], make: impl FnOnce() -> RoutePrices) -> Arc<RoutePrices> {
        let cache = self.pricess.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = cache.get(open_hubs) {
            return known.clone();
        }
        drop(cache);
        let prices = Arc::new(make());
        let mut cache = self.pricess.write().unwrap_or_else(PoisonError::into_inner);
        if cache.len() * prices.by_commodity.len() > MAX_CACHED_PRICES {
            cache.clear();
        }
        cache.insert(open_hubs.to_vec(), prices.clone());
        prices
    }
}

fn is_chosen(status: Status, priority: f64) -> bool {
    match status {
        Status::Open => true,
        Status::Candidate => priority >= OPENING_PRIORITY,
        Status::Closed => false,
    }
}

pub struct Decoder<'a> {
    problem: &'a Problem,
    tables: &'a SharedTables,
    tolls: &'a [Price],
    router: Option<Router<'a>>,
    /// The hubs that `prices` is for.
    open_hubs: Option<Vec<bool>>,
    prices: Arc<RoutePrices>,
    /// By site: its place in the list of open ones.
    slot: Vec<Option<usize>>,
    /// The open sites, their room, and for each depot their rail prices: side by side, so that
    /// pricing them all vectorises.
    open_sites: Vec<SiteId>,
    room: Vec<Load>,
    rail_prices: Vec<Vec<Price>>,
    offers: Vec<Price>,
}

impl<'a> Decoder<'a> {
    pub fn new(problem: &'a Problem, tables: &'a SharedTables, tolls: &'a [Price]) -> Self {
        Self {
            problem,
            tables,
            tolls,
            router: problem.router(),
            open_hubs: None,
            prices: Arc::default(),
            slot: vec![None; problem.site_count()],
            open_sites: Vec::new(),
            room: Vec::new(),
            rail_prices: vec![Vec::new(); problem.depot_count()],
            offers: Vec::new(),
        }
    }

    /// The unrouted solution of some genes, and the least that it can score once routed.
    pub fn decode(&mut self, genes: &[f64]) -> (Solution, Cost) {
        let problem = self.problem;
        let (site_genes, hub_genes) = genes.split_at(problem.site_count());
        let hubs = problem.hubs.status.iter().zip(hub_genes);
        let mut open_hubs: Vec<bool> = hubs
            .map(|(&status, &gene)| is_chosen(status, gene))
            .collect();
        self.set_hubs(&open_hubs);
        self.close_all();
        for site in problem.arcs.sites() {
            if is_chosen(problem.sites.status[site], site_genes[site])
                && !problem.is_hub(site, &open_hubs)
            {
                self.open(site);
            }
        }

        let mut arcs = vec![ArcId::default(); problem.client_count()];
        for &client in &self.tables.largest_first {
            let cheapest = self.cheapest_with_room(client);
            arcs[client] =
                cheapest.unwrap_or_else(|| self.fallback(client, site_genes, &open_hubs));
            let site = problem.site_of(arcs[client]);
            if let Some(hub) = problem.hub_at[site] {
                open_hubs[hub] = false;
            }
            let slot = self.slot[site].unwrap_or_else(|| self.open(site));
            self.room[slot] -= problem.demand[client];
        }
        self.set_hubs(&open_hubs);
        let solution = problem.unrouted(open_hubs, arcs);
        let least_score = problem.least_score(&solution, &self.prices);
        (solution, least_score)
    }

    fn set_hubs(&mut self, open_hubs: &[bool]) {
        if self.open_hubs.as_deref() != Some(open_hubs) {
            let make = || {
                self.problem
                    .route_prices(&mut self.router, open_hubs, self.tolls)
            };
            self.prices = self.tables.prices(open_hubs, make);
            self.open_hubs = Some(open_hubs.to_vec());
        }
    }

    fn close_all(&mut self) {
        self.slot.fill(None);
        self.open_sites.clear();
        self.room.clear();
        self.rail_prices.iter_mut().for_each(Vec::clear);
    }

    /// Opens a site, and returns its slot.
    fn open(&mut self, site: SiteId) -> usize {
        let slot = self.open_sites.len();
        let by_depot = &self.prices.by_commodity[site.index() * self.rail_prices.len()..];
        for (prices, &price) in self.rail_prices.iter_mut().zip(by_depot) {
            prices.push(price);
        }
        self.room
            .push(self.problem.capacity[site] * (1.0 + ROUNDING));
        self.open_sites.push(site);
        self.slot[site] = Some(slot);
        slot
    }

    /// A client's arc to the cheapest open site that has room for it.
    fn cheapest_with_room(&mut self, client: ClientId) -> Option<ArcId> {
        let problem = self.problem;
        if let Some(matrix) = &self.tables.price_matrix {
            let row = &matrix[client.index() * problem.site_count()..];
            return self.cheapest_in_row(client, row);
        }
        let has_room = |&arc: &ArcId| {
            let slot = self.slot[problem.site_of(arc)];
            slot.is_some_and(|slot| self.room[slot] >= problem.demand[client])
        };
        let arcs = problem.arcs.of_client(client).iter().copied();
        least_by(arcs.filter(has_room), |&arc| {
            problem.arc_price(&self.prices, arc)
        })
    }

    /// The same, from the client's prices by site.
    fn cheapest_in_row(&mut self, client: ClientId, prices: &[Price]) -> Option<ArcId> {
        let problem = self.problem;
        let demand = problem.demand[client];
        self.offers.clear();
        self.offers
            .extend(self.open_sites.iter().map(|&site| prices[site]));
        for (offer, &room) in self.offers.iter_mut().zip(&self.room) {
            *offer += if room < demand { Price::INFINITY } else { 0.0 };
        }
        if let Some(metro) = &problem.metro {
            for (rail_prices, share) in self.rail_prices.iter().zip(metro.mix_of(client)) {
                for (offer, price) in self.offers.iter_mut().zip(rail_prices) {
                    *offer += share * price;
                }
            }
        }
        // The bits of numbers from zero up are in their order, and an integer minimum needs no
        // branch.
        let offers = self.offers.iter().enumerate();
        let (slot, least) = offers.min_by_key(|(_, offer)| offer.to_bits())?;
        problem
            .arcs
            .find(self.open_sites[slot], client)
            .filter(|_| least.is_finite())
    }

    /// Prefers a site that is no hub, then the least overloaded, then that of highest priority.
    fn fallback(&self, client: ClientId, site_genes: &[f64], open_hubs: &[bool]) -> ArcId {
        let problem = self.problem;
        let merit = |arc: ArcId| {
            let site = problem.site_of(arc);
            let room = self.slot[site].map_or(problem.capacity[site], |slot| self.room[slot]);
            let overload = excess(problem.demand[client], room);
            (
                !problem.is_hub(site, open_hubs),
                -overload,
                site_genes[site],
            )
        };
        let better = |best: ArcId, &arc: &ArcId| if merit(arc) > merit(best) { arc } else { best };
        let arcs = problem.arcs.of_client(client);
        arcs[1..].iter().fold(arcs[0], better)
    }
}
