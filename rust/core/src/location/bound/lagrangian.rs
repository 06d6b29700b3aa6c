//! The Lagrangian relaxation (Holmberg, Rönnqvist and Yuan 1999, with the railway added).
//!
//! Three kinds of constraint are priced instead of enforced:
//! - every client is served (a *client dual*), which leaves one knapsack for each site;
//! - the capacities of lines, hubs and links (a *toll*);
//! - a client's parcels from a depot pass a hub only if it is open (a *hub dual*). Capacity alone
//!   would let a hub that is a tenth open pass a tenth of its capacity; these close most of that
//!   gap.

use rayon::prelude::*;

use super::arc_pricing::ArcPricing;
use super::multipliers::MultiplierLayout;
use super::{Duals, items_per_task};
use crate::Status;
use crate::algorithms::knapsack::Knapsack;
use crate::algorithms::volume_algorithm::VolumeAlgorithm;
use crate::location::{Metro, Problem};
use crate::numbers::greatest_by;
use crate::routing::RoutePrices;
use crate::types::{ArcId, ClientId, Cost, HubId, Price, SiteId, Work};

/// The ascent aims at the best known cost, but at no more than this factor on its own value.
const MAX_TARGET_FACTOR: f64 = 1.2;
/// After the first run, a step weighs at most this in how often each site was open.
const MAX_SHARE_WEIGHT: f64 = 0.05;
/// Past this many hub duals there are none, to save memory.
const MAX_HUB_DUALS: usize = 4_000_000;
/// The share of the total demand that rounding may add to it.
const DEMAND_TOLERANCE: f64 = 1e-9;
/// The ascent's target is at least this share of the upper bound, so that it can leave zero.
const MIN_TARGET_SHARE: f64 = 1e-4;

#[derive(Clone, Copy)]
pub enum Facility {
    Site(SiteId),
    Hub(HubId),
}

/// A site or hub that a branch holds open or closed.
#[derive(Clone, Copy)]
pub struct Fixing {
    pub facility: Facility,
    pub status: Status,
}

/// The Lagrangian function at some multipliers, but for the choice of what to open.
struct ReducedCosts {
    constant: Cost,
    sites: Vec<Cost>,
    hubs: Vec<Cost>,
}

/// The sites and hubs of least total reduced cost.
struct Selection {
    reduced_cost: Cost,
    open_sites: Vec<bool>,
    open_hubs: Vec<bool>,
}

pub struct Lagrangian<'a> {
    problem: &'a Problem,
    layout: MultiplierLayout,
    pub volume: VolumeAlgorithm,
    subgradient: Vec<f64>,
    pricing: ArcPricing<'a>,
    /// By site: its choice of clients. They did so much work in the last step.
    knapsacks: Vec<Knapsack<ClientId>>,
    packing_work: Work,
    /// The choice of sites to close.
    site_knapsack: Knapsack<SiteId>,
    pub duals: Duals,
    has_restarted: bool,
    /// Under the fixings.
    site_status: Vec<Status>,
    hub_status: Vec<Status>,
    pub work: Work,
}

/// The least that a site or hub can add to the Lagrangian function.
fn least_contribution(status: Status, reduced_cost: Cost) -> Cost {
    match status {
        Status::Open => reduced_cost,
        Status::Candidate => reduced_cost.min(0.0),
        Status::Closed => 0.0,
    }
}

impl<'a> Lagrangian<'a> {
    /// Starts without hub duals, whose steps are dear, and with each client's least cost as its
    /// dual.
    pub fn new(problem: &'a Problem) -> Self {
        let layout = MultiplierLayout::new(problem, false);
        let scales = layout.scales(problem);
        let mut lagrangian = Self {
            problem,
            subgradient: vec![0.0; scales.len()],
            volume: VolumeAlgorithm::new(vec![0.0; scales.len()], scales),
            layout,
            pricing: ArcPricing::new(problem),
            knapsacks: problem.arcs.sites().map(|_| Knapsack::default()).collect(),
            packing_work: 0,
            site_knapsack: Knapsack::default(),
            duals: Duals {
                site_share: vec![0.0; problem.site_count()],
                hub_share: vec![1.0; problem.hub_count()],
                tolls: problem.no_tolls(),
                ..Duals::default()
            },
            has_restarted: false,
            site_status: problem.sites.status.clone(),
            hub_status: problem.hubs.status.clone(),
            work: 0,
        };
        lagrangian.price_arcs();
        for client in problem.arcs.clients() {
            let arcs = problem.arcs.of_client(client);
            let costs = arcs.iter().map(|&arc| lagrangian.pricing.cost[arc]);
            lagrangian.volume.trial[client] = costs.fold(Cost::INFINITY, Cost::min);
        }
        lagrangian
    }

    /// Goes on from these multipliers with fresh step sizes, under these fixings and with hub
    /// duals.
    pub fn restart(&mut self, multipliers: &[f64], fixings: &[Fixing]) {
        let problem = self.problem;
        let count = problem.client_count() * problem.hub_count() * problem.depot_count();
        let chooses_hubs = problem.all_hubs().any(|hub| problem.is_candidate_hub(hub));
        self.layout = MultiplierLayout::new(problem, chooses_hubs && count <= MAX_HUB_DUALS);
        let scales = self.layout.scales(problem);
        let mut start = multipliers.to_vec();
        start.resize(scales.len(), 0.0);
        self.subgradient.resize(scales.len(), 0.0);
        self.volume = VolumeAlgorithm::new(start, scales);
        self.has_restarted = true;
        self.site_status.clone_from(&problem.sites.status);
        self.hub_status.clone_from(&problem.hubs.status);
        for &fixing in fixings {
            self.fix(fixing);
        }
    }

    /// Opening a station as a site closes it as a hub, and the reverse.
    fn fix(&mut self, Fixing { facility, status }: Fixing) {
        match facility {
            Facility::Site(site) => {
                self.site_status[site] = status;
                if let Some(hub) = self.problem.hub_at[site]
                    && status == Status::Open
                {
                    self.hub_status[hub] = Status::Closed;
                }
            }
            Facility::Hub(hub) => {
                self.hub_status[hub] = status;
                if status == Status::Open {
                    self.site_status[self.problem.hub_site[hub]] = Status::Closed;
                }
            }
        }
    }

    /// The candidate site or hub whose fixed cost is most in doubt.
    pub fn most_fractional(&self) -> Option<Facility> {
        let problem = self.problem;
        let doubt = |&facility: &Facility| {
            let (status, share, fixed_cost) = match facility {
                Facility::Site(site) => (
                    self.site_status[site],
                    self.duals.site_share[site],
                    problem.sites.fixed_cost[site],
                ),
                Facility::Hub(hub) => (
                    self.hub_status[hub],
                    self.duals.hub_share[hub],
                    problem.hubs.fixed_cost[hub],
                ),
            };
            if status == Status::Candidate {
                share.min(1.0 - share) * fixed_cost
            } else {
                0.0
            }
        };
        let sites = problem.arcs.sites().map(Facility::Site);
        let hubs = problem.all_hubs().map(Facility::Hub);
        greatest_by(sites.chain(hubs), doubt).filter(|facility| doubt(facility) > 0.0)
    }

    /// For each arc, the least that a solution with it can cost. This ends the current run.
    pub fn arc_bounds(&mut self) -> Vec<Cost> {
        let arcs = &self.problem.arcs;
        self.volume.trial.clone_from(&self.volume.best);
        self.price_arcs();
        let reduced = self.reduced_costs();
        let least_total = |status: &[Status], reduced_cost: &[Cost]| {
            let least = |(&status, &cost)| least_contribution(status, cost);
            status.iter().zip(reduced_cost).map(least).sum::<Cost>()
        };
        let bound = reduced.constant
            + least_total(&self.site_status, &reduced.sites)
            + least_total(&self.hub_status, &reduced.hubs);
        let arc_bound = |arc: ArcId| {
            let site = arcs.site[arc];
            let counted = least_contribution(self.site_status[site], reduced.sites[site]);
            let reduced_cost = self.pricing.cost[arc] - self.volume.best[arcs.client[arc]];
            bound + reduced.sites[site] - counted + reduced_cost.max(0.0)
        };
        ArcId::all(arcs.count()).map(arc_bound).collect()
    }

    /// Evaluates the next multipliers. `upper_bound` is the score of the best solution so far.
    pub fn step(&mut self, upper_bound: Cost) {
        self.price_arcs();
        let reduced = self.reduced_costs();
        let selection = self.select(&reduced);
        self.set_subgradient(&selection);
        let value = reduced.constant + selection.reduced_cost;
        let reach = MAX_TARGET_FACTOR * value.max(self.volume.best_value).abs()
            + MIN_TARGET_SHARE * upper_bound.min(self.problem.big_m);
        if self
            .volume
            .step(value, &self.subgradient, upper_bound.min(reach))
        {
            self.record_duals(reduced, &selection);
        }
        self.record_shares(&selection);
        self.work += 8 * self.subgradient.len() as Work;
        self.work += std::mem::take(&mut self.site_knapsack.work);
    }

    fn record_duals(&mut self, reduced: ReducedCosts, selection: &Selection) {
        let duals = &mut self.duals;
        duals.constant = reduced.constant;
        duals.site_reduced_cost = reduced.sites;
        duals.hub_reduced_cost = reduced.hubs;
        duals
            .tolls
            .copy_from_slice(&self.volume.best[self.layout.tolls()]);
        if let Some(network) = self.problem.network() {
            duals.capacity_value =
                RoutePrices::capacity_value(network, &selection.open_hubs, &duals.tolls);
        }
    }

    fn record_shares(&mut self, selection: &Selection) {
        let mut weight = self.volume.weight;
        if self.has_restarted {
            weight = weight.min(MAX_SHARE_WEIGHT);
        }
        let sites = self.duals.site_share.iter_mut().zip(&selection.open_sites);
        let hubs = self.duals.hub_share.iter_mut().zip(&selection.open_hubs);
        for (share, &is_open) in sites.chain(hubs) {
            *share += weight * (f64::from(is_open) - *share);
        }
    }

    fn price_arcs(&mut self) {
        let may_open = |&status: &Status| status != Status::Closed;
        let hubs: Vec<bool> = self.hub_status.iter().map(may_open).collect();
        self.pricing.update(&self.layout, &self.volume.trial, &hubs);
        self.work += self.pricing.work;
    }

    fn reduced_costs(&mut self) -> ReducedCosts {
        let problem = self.problem;
        let sites = self.pack_sites();
        let trial = &self.volume.trial;
        let mut constant: Cost = trial[self.layout.client_duals()].iter().sum();
        let mut hubs = problem.hubs.fixed_cost.clone();
        if let Some(metro @ Metro { network, .. }) = &problem.metro {
            for (resource, &toll) in network.resources().zip(&trial[self.layout.tolls()]) {
                if toll > 0.0 {
                    let value = toll * network.capacity(resource);
                    match network.resource_hub(resource) {
                        Some(hub) => hubs[hub] -= value,
                        None => constant -= value,
                    }
                }
            }
            for client in problem.arcs.clients() {
                let by_hub = trial[self.layout.hub_duals_of(client)].chunks(network.depot_count());
                for (cost, fees) in hubs.iter_mut().zip(by_hub) {
                    let paid = fees
                        .iter()
                        .zip(metro.mix_of(client))
                        .map(|(fee, share)| fee * share);
                    *cost -= problem.demand[client] * paid.sum::<Price>();
                }
            }
        }
        ReducedCosts {
            constant,
            sites,
            hubs,
        }
    }

    /// Each site's reduced cost: its fixed cost, less the most that it can earn from the duals.
    fn pack_sites(&mut self) -> Vec<Cost> {
        let problem = self.problem;
        let pack = |(site, knapsack): (usize, &mut Knapsack<ClientId>)| {
            let site = SiteId::new(site);
            let costs = &self.pricing.cost[problem.arcs.span(site)];
            for (&client, cost) in problem.arcs.clients_of(site).iter().zip(costs) {
                knapsack.add(
                    client,
                    problem.demand[client],
                    self.volume.trial[client] - cost,
                );
            }
            problem.sites.fixed_cost[site] - knapsack.solve(problem.capacity[site])
        };
        let sites_per_task = items_per_task(problem.site_count(), self.packing_work);
        let knapsacks = self.knapsacks.par_iter_mut().with_min_len(sites_per_task);
        let reduced_costs = knapsacks.enumerate().map(pack).collect();
        self.packing_work = 2 * problem.arcs.count() as Work;
        for knapsack in &mut self.knapsacks {
            self.packing_work += std::mem::take(&mut knapsack.work);
        }
        self.work += self.packing_work;
        reduced_costs
    }

    /// Opens sites with room for all demand, and hubs, with no station as both. It starts with
    /// every site open, and a knapsack closes those that the spare capacity allows.
    fn select(&mut self, reduced: &ReducedCosts) -> Selection {
        let problem = self.problem;
        let is_chosen = |hub: HubId| match self.hub_status[hub] {
            Status::Open => true,
            Status::Candidate => reduced.hubs[hub] < 0.0,
            Status::Closed => false,
        };
        let mut open_hubs: Vec<bool> = problem.all_hubs().map(is_chosen).collect();
        let chosen_hubs = problem.all_hubs().filter(|&hub| open_hubs[hub]);
        let mut reduced_cost: Cost = chosen_hubs.map(|hub| reduced.hubs[hub]).sum();

        let may_open = |&status: &Status| status != Status::Closed;
        let mut open_sites: Vec<bool> = self.site_status.iter().map(may_open).collect();
        let mut spare = -problem.total_demand;
        for site in problem.arcs.sites().filter(|&site| open_sites[site]) {
            let displaced_hub = problem.hub_at[site].filter(|&hub| open_hubs[hub]);
            let cost = reduced.sites[site] - displaced_hub.map_or(0.0, |hub| reduced.hubs[hub]);
            reduced_cost += cost;
            spare += problem.capacity[site];
            if self.site_status[site] == Status::Candidate {
                self.site_knapsack.add(site, problem.capacity[site], cost);
            }
        }
        let tolerance = DEMAND_TOLERANCE * problem.total_demand;
        if spare < -tolerance {
            reduced_cost += 2.0 * problem.big_m;
        }
        reduced_cost -= self.site_knapsack.solve(spare.max(0.0) + tolerance);
        for &site in &self.site_knapsack.packed {
            open_sites[site] = false;
        }
        for hub in problem.all_hubs() {
            open_hubs[hub] &= !open_sites[problem.hub_site[hub]];
        }
        Selection {
            reduced_cost,
            open_sites,
            open_hubs,
        }
    }

    /// How far a selection breaks each priced constraint.
    fn set_subgradient(&mut self, selection: &Selection) {
        let problem = self.problem;
        let layout = &self.layout;
        let subgradient = &mut self.subgradient;
        let open_sites = problem
            .arcs
            .sites()
            .filter(|&site| selection.open_sites[site]);
        subgradient[layout.client_duals()].fill(1.0);
        for site in open_sites.clone() {
            for &client in &self.knapsacks[site].packed {
                subgradient[client] -= 1.0;
            }
        }
        let Some(metro) = &problem.metro else {
            return;
        };
        let network = &metro.network;
        for (resource, slope) in network.resources().zip(&mut subgradient[layout.tolls()]) {
            let capacity = network.capacity(resource);
            let counts =
                capacity.is_finite() && network.is_available(resource, &selection.open_hubs);
            *slope = if counts { -capacity } else { 0.0 };
        }
        for client in problem.arcs.clients() {
            let by_hub = subgradient[layout.hub_duals_of(client)].chunks_mut(network.depot_count());
            for (slopes, &is_open) in by_hub.zip(&selection.open_hubs) {
                let allowed = f64::from(is_open) * problem.demand[client];
                for (slope, share) in slopes.iter_mut().zip(metro.mix_of(client)) {
                    *slope = -allowed * share;
                }
            }
        }
        for site in open_sites {
            for &client in &self.knapsacks[site].packed {
                for (depot, &share) in network.depots().zip(metro.mix_of(client)) {
                    if share == 0.0 {
                        continue;
                    }
                    let parcels = share * problem.demand[client];
                    self.pricing
                        .visit_resources(network, (client, depot, site), |resource| {
                            subgradient[layout.tolls()][resource] += parcels;
                            if let Some(hub) = network.resource_hub(resource)
                                && layout.prices_hubs()
                            {
                                let at = hub.index() * network.depot_count() + depot.index();
                                subgradient[layout.hub_duals_of(client)][at] += parcels;
                            }
                        });
                    self.work += 80;
                }
            }
        }
    }
}
