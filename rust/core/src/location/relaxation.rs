//! The Lagrangian relaxation: a proven lower bound, and advice on which sites and hubs are promising.
//!
//! Three kinds of constraint are priced instead of enforced:
//! - every client is served (a *reward* per client), which leaves one knapsack per site;
//! - capacities of lines, hubs and links (a *toll* per resource);
//! - a client's parcels from a depot pass a hub only if it is open (a *fee* per client, depot and hub). Capacity
//!   alone would let a hub that is a tenth open pass a tenth of its capacity; the fees close most of that gap.

use super::{Metro, Problem, Sites, Status};
use crate::knapsack::Knapsack;
use crate::routing::Paths;
use crate::volume::Volume;

/// Fees need a tree of routes for each client and depot. Past this many platforms in all trees, they are left out.
const MAX_TREE_PLATFORMS: usize = 4_000_000;

#[derive(Clone, Copy)]
pub(super) enum Decision {
    Site(usize),
    Hub(usize),
}

/// A decision, held at yes or no.
pub(super) type Fixing = (Decision, bool);

#[derive(Clone, Default)]
pub(super) struct Advice {
    /// A design that fits costs at least this, plus the margins of its open sites and hubs.
    pub base: f64,
    pub site_margin: Vec<f64>,
    pub hub_margin: Vec<f64>,
    /// How often each was open lately, from 0 to 1.
    pub site_share: Vec<f64>,
    pub hub_share: Vec<f64>,
    pub tolls: Vec<f64>,
    /// What the tolls earn on the lines, links and hubs in use: a measure of how much their capacities matter.
    pub refund: f64,
}

impl Advice {
    pub fn least_cost(&self, open: &[bool], hubs: &[bool]) -> f64 {
        let margins = self
            .site_margin
            .iter()
            .zip(open)
            .chain(self.hub_margin.iter().zip(hubs));
        self.base
            + margins
                .map(|(&margin, &open)| if open { margin } else { 0.0 })
                .sum::<f64>()
    }
}

pub(super) struct Relaxation<'a> {
    problem: &'a Problem,
    /// The multipliers: rewards, then tolls, then fees by client, depot and free hub.
    pub volume: Volume,
    slope: Vec<f64>,
    /// The hubs that have fees.
    free_hubs: Vec<usize>,
    /// By depot, or with fees by client and depot.
    trees: Vec<Paths>,
    /// By arc: the cost of the client's whole demand.
    cost: Vec<f64>,
    knapsack: Knapsack,
    packed: Vec<Vec<u32>>,
    pub advice: Advice,
    has_restarted: bool,
    /// The problem's sites and hubs, under the fixings.
    sites: Sites,
    hubs: Sites,
    pub work: u64,
}

/// How far each multiplier moves per unit of subgradient, with so many hubs that have fees.
fn scales(problem: &Problem, free_hubs: usize) -> Vec<f64> {
    let mean = problem.total_demand / problem.demand.len() as f64;
    let mut scale: Vec<f64> = problem
        .demand
        .iter()
        .map(|demand| (demand / mean).max(0.1))
        .collect();
    if let Some(Metro { network, mix }) = &problem.metro {
        scale.extend(
            network
                .layout
                .capacity
                .iter()
                .map(|capacity| 0.5 / (mean * capacity.max(mean))),
        );
        for (at, share) in mix.iter().enumerate() {
            scale.extend(std::iter::repeat_n(
                1.5 * share * problem.demand[at / network.depots()] / mean,
                free_hubs,
            ));
        }
    }
    scale
}

impl<'a> Relaxation<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (clients, sites, hubs) = (
            problem.demand.len(),
            problem.capacity.len(),
            problem.hubs.status.len(),
        );
        let scale = scales(problem, 0);
        let trees = problem
            .metro
            .as_ref()
            .map_or(0, |metro| metro.network.depots());
        let mut relaxation = Self {
            problem,
            slope: vec![0.0; scale.len()],
            volume: Volume::new(vec![0.0; scale.len()], scale),
            free_hubs: Vec::new(),
            has_restarted: false,
            sites: problem.sites.clone(),
            hubs: problem.hubs.clone(),
            trees: std::iter::repeat_with(Paths::default).take(trees).collect(),
            cost: vec![0.0; problem.arcs.count()],
            knapsack: Knapsack::default(),
            packed: vec![Vec::new(); sites],
            advice: Advice {
                site_share: vec![0.0; sites],
                hub_share: vec![1.0; hubs],
                tolls: vec![0.0; problem.resources()],
                ..Advice::default()
            },
            work: 0,
        };
        relaxation.set_costs();
        for client in 0..clients {
            let costs = problem
                .arcs
                .of_client(client)
                .iter()
                .map(|&arc| relaxation.cost[arc as usize]);
            relaxation.volume.trial[client] = costs.fold(f64::INFINITY, f64::min);
        }
        relaxation
    }

    /// The free site or hub whose fixed cost is most in doubt.
    pub fn most_undecided(&self) -> Option<Decision> {
        let advice = &self.advice;
        let doubt = |share: f64, stake: f64| share.min(1.0 - share) * stake;
        let free = |sites: &Sites| {
            (0..sites.status.len())
                .filter(|&site| sites.is_free(site))
                .collect::<Vec<_>>()
        };
        let sites = free(&self.sites).into_iter().map(|s| {
            (
                doubt(advice.site_share[s], self.sites.fixed_cost[s]),
                Decision::Site(s),
            )
        });
        let hubs = free(&self.hubs).into_iter().map(|h| {
            (
                doubt(advice.hub_share[h], self.hubs.fixed_cost[h]),
                Decision::Hub(h),
            )
        });
        let doubts = sites.chain(hubs).filter(|doubt| doubt.0 > 0.0);
        doubts
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|doubt| doubt.1)
    }

    /// For each arc, the least that a design can cost if it uses that arc, by the best multipliers. It ends the run.
    pub fn floors(&mut self) -> Vec<f64> {
        let problem = self.problem;
        self.volume.trial.clone_from(&self.volume.centre);
        self.set_costs();
        let (site_margin, (base, hub_margin)) = (self.pack_sites(), self.base_and_hub_margins());
        let least = |sites: &Sites, margin: &[f64], site: usize| match sites.status[site] {
            Status::Open => margin[site],
            Status::Candidate => margin[site].min(0.0),
            Status::Closed => 0.0,
        };
        let total = |sites: &Sites, margin: &[f64]| {
            (0..margin.len())
                .map(|site| least(sites, margin, site))
                .sum::<f64>()
        };
        let base = base + total(&self.sites, &site_margin) + total(&self.hubs, &hub_margin);
        let floor = |(arc, cost): (usize, &f64)| {
            let (site, reward) = (
                problem.site_of(arc as u32),
                self.volume.centre[problem.arcs.client[arc] as usize],
            );
            base + site_margin[site] - least(&self.sites, &site_margin, site)
                + (cost - reward).max(0.0)
        };
        self.cost.iter().enumerate().map(floor).collect()
    }

    fn fix(&mut self, (decision, yes): Fixing) {
        let (problem, status) = (
            self.problem,
            if yes { Status::Open } else { Status::Closed },
        );
        match decision {
            Decision::Site(site) => {
                self.sites.status[site] = status;
                problem.hub_at[site]
                    .filter(|_| yes)
                    .into_iter()
                    .for_each(|hub| self.hubs.status[hub] = Status::Closed);
            }
            Decision::Hub(hub) => {
                self.hubs.status[hub] = status;
                if yes {
                    self.sites.status[problem.hub_site(hub)] = Status::Closed;
                }
            }
        }
    }

    /// Goes on from these multipliers with fresh strides, under these fixings and, where hubs are chosen, with fees.
    pub fn restart(&mut self, multipliers: &[f64], fixings: &[Fixing]) {
        let problem = self.problem;
        if let Some(Metro { network, mix }) = &problem.metro
            && mix.len() * network.layout.platform_line.len() <= MAX_TREE_PLATFORMS
        {
            self.free_hubs = (0..network.hubs())
                .filter(|&hub| problem.hubs.is_free(hub))
                .collect();
            self.trees.resize_with(mix.len(), Paths::default);
        }
        let (scale, mut start) = (scales(problem, self.free_hubs.len()), multipliers.to_vec());
        start.resize(scale.len(), 0.0);
        self.slope.resize(scale.len(), 0.0);
        self.volume = Volume::new(start, scale);
        self.has_restarted = true;
        (self.sites, self.hubs) = (problem.sites.clone(), problem.hubs.clone());
        fixings.iter().for_each(|&fixing| self.fix(fixing));
    }

    /// Evaluates the next multipliers. `known` is the score of the best design so far.
    pub fn step(&mut self, known: f64) {
        let (problem, clients) = (self.problem, self.problem.demand.len());
        if problem.metro.is_some() {
            self.set_costs();
        }
        let site_margin = self.pack_sites();
        let (base, hub_margin) = self.base_and_hub_margins();
        let (choice, open, hubs) = self.choose(&site_margin, &hub_margin);
        self.set_slope(&open, &hubs);
        let value = base + choice;
        let target = known.min(
            (1.0 + 0.2) * value.max(self.volume.value).abs() + 1e-4 * known.min(problem.forfeit),
        );
        if self.volume.step(value, &self.slope, target) {
            self.advice
                .tolls
                .copy_from_slice(&self.volume.centre[clients..][..problem.resources()]);
            if let Some(Metro { network, .. }) = &problem.metro {
                let in_use = |&(r, &toll): &(usize, &f64)| {
                    toll > 0.0 && network.resource_hub(r).is_none_or(|hub| hubs[hub])
                };
                let tolls = self.advice.tolls.iter().enumerate().filter(in_use);
                self.advice.refund = tolls
                    .map(|(r, toll)| toll * network.layout.capacity[r])
                    .sum();
            }
            (
                self.advice.base,
                self.advice.site_margin,
                self.advice.hub_margin,
            ) = (base, site_margin, hub_margin);
        }
        let blend = if self.has_restarted {
            self.volume.blend.min(0.05)
        } else {
            self.volume.blend
        };
        let shares = self
            .advice
            .site_share
            .iter_mut()
            .zip(open)
            .chain(self.advice.hub_share.iter_mut().zip(hubs));
        shares.for_each(|(share, open)| *share += blend * (f64::from(open) - *share));
        self.work += 8 * self.slope.len() as u64
            + 2 * self.cost.len() as u64
            + std::mem::take(&mut self.knapsack.work);
    }

    fn tree(&self, client: usize, depot: usize, depots: usize) -> usize {
        if self.free_hubs.is_empty() {
            depot
        } else {
            client * depots + depot
        }
    }

    fn first_fee(&self) -> usize {
        self.problem.demand.len() + self.problem.resources()
    }

    fn set_costs(&mut self) {
        let (problem, arcs) = (self.problem, &self.problem.arcs);
        for (arc, cost) in self.cost.iter_mut().enumerate() {
            *cost = arcs.price[arc] * problem.demand[arcs.client[arc] as usize];
        }
        let Some(Metro { network, mix }) = &problem.metro else {
            return;
        };
        let (depots, first_fee) = (network.depots(), self.first_fee());
        let may_open: Vec<bool> = self
            .hubs
            .status
            .iter()
            .map(|&status| status != Status::Closed)
            .collect();
        let common = &self.volume.trial[problem.demand.len()..first_fee];
        let mut tolls = common.to_vec();
        if self.free_hubs.is_empty() {
            self.trees[..depots]
                .iter_mut()
                .enumerate()
                .for_each(|(depot, tree)| tree.grow(network, depot, &may_open, common));
        }
        for (at, share) in mix.iter().enumerate().filter(|(_, share)| **share > 0.0) {
            let (client, depot) = (at / depots, at % depots);
            let (parcels, tree) = (
                share * problem.demand[client],
                self.tree(client, depot, depots),
            );
            let tree = &mut self.trees[tree];
            if !self.free_hubs.is_empty() {
                for (&hub, fee) in self
                    .free_hubs
                    .iter()
                    .zip(&self.volume.trial[first_fee + at * self.free_hubs.len()..])
                {
                    tolls[network.hub_resource(hub)] =
                        common[network.hub_resource(hub)] + fee / parcels;
                }
                tree.grow(network, depot, &may_open, &tolls);
            }
            for &arc in arcs.of_client(client) {
                let price = tree.price(network, problem.site_of(arc));
                self.cost[arc as usize] += if price.is_finite() {
                    parcels * price
                } else {
                    2.0 * problem.forfeit
                };
            }
            self.work += std::mem::take(&mut tree.work) + 4 * arcs.of_client(client).len() as u64;
        }
    }

    /// Each site's fixed cost, less the most that it can earn from rewards.
    fn pack_sites(&mut self) -> Vec<f64> {
        let problem = self.problem;
        let mut margin = |site: usize| {
            for arc in problem.arcs.of_site(site) {
                let client = problem.arcs.client[arc] as usize;
                self.knapsack.offer(
                    client as u32,
                    problem.demand[client],
                    self.volume.trial[client] - self.cost[arc],
                );
            }
            let earned = self.knapsack.pack(problem.capacity[site]);
            self.packed[site].clone_from(&self.knapsack.packed);
            problem.sites.fixed_cost[site] - earned
        };
        (0..problem.capacity.len()).map(&mut margin).collect()
    }

    fn base_and_hub_margins(&self) -> (f64, Vec<f64>) {
        let (rewards, rest) = self.volume.trial.split_at(self.problem.demand.len());
        let (tolls, fees) = rest.split_at(self.problem.resources());
        let (mut base, mut margin) = (
            rewards.iter().sum::<f64>(),
            self.problem.hubs.fixed_cost.clone(),
        );
        if let Some(Metro { network, .. }) = &self.problem.metro {
            for (resource, toll) in tolls.iter().enumerate().filter(|(_, toll)| **toll > 0.0) {
                let payer = network
                    .resource_hub(resource)
                    .map_or(&mut base, |hub| &mut margin[hub]);
                *payer -= toll * network.layout.capacity[resource];
            }
        }
        fees.iter()
            .zip(self.free_hubs.iter().cycle())
            .for_each(|(fee, &hub)| margin[hub] -= fee);
        (base, margin)
    }

    /// The sites and hubs of least total margin, with room for all demand and no station both; and that total.
    fn choose(&mut self, site_margin: &[f64], hub_margin: &[f64]) -> (f64, Vec<bool>, Vec<bool>) {
        let problem = self.problem;
        let pays = |hub: usize| self.hubs.is_free(hub) && hub_margin[hub] < 0.0;
        let mut hubs: Vec<bool> = (0..hub_margin.len())
            .map(|h| pays(h) || self.hubs.status[h] == Status::Open)
            .collect();
        let mut total: f64 = hub_margin
            .iter()
            .zip(&hubs)
            .filter(|(_, open)| **open)
            .map(|(margin, _)| margin)
            .sum();
        let mut open: Vec<bool> = self
            .sites
            .status
            .iter()
            .map(|&status| status != Status::Closed)
            .collect();
        let mut spare = -problem.total_demand;
        for site in (0..open.len()).filter(|&site| open[site]) {
            let margin = site_margin[site]
                - problem.hub_at[site]
                    .filter(|&hub| hubs[hub])
                    .map_or(0.0, |h| hub_margin[h]);
            (total, spare) = (total + margin, spare + problem.capacity[site]);
            if self.sites.is_free(site) {
                self.knapsack
                    .offer(site as u32, problem.capacity[site], margin);
            }
        }
        if spare < -1e-9 * problem.total_demand {
            total += 2.0 * problem.forfeit;
        }
        total -= self
            .knapsack
            .pack(spare.max(0.0) + 1e-9 * problem.total_demand);
        self.knapsack
            .packed
            .iter()
            .for_each(|&site| open[site as usize] = false);
        hubs.iter_mut()
            .enumerate()
            .for_each(|(hub, is_open)| *is_open &= !open[problem.hub_site(hub)]);
        (total, open, hubs)
    }

    fn set_slope(&mut self, open: &[bool], hubs: &[bool]) {
        let (problem, clients, first_fee) =
            (self.problem, self.problem.demand.len(), self.first_fee());
        let served = || {
            (0..open.len())
                .filter(|&s| open[s])
                .flat_map(|s| self.packed[s].iter().map(move |&c| (s, c as usize)))
        };
        let mut slope = std::mem::take(&mut self.slope);
        slope[..clients].fill(1.0);
        served().for_each(|(_, client)| slope[client] -= 1.0);
        if let Some(Metro { network, mix }) = &problem.metro {
            for (resource, &capacity) in network.layout.capacity.iter().enumerate() {
                let counts = capacity.is_finite()
                    && network.resource_hub(resource).is_none_or(|hub| hubs[hub]);
                slope[clients + resource] = if counts { -capacity } else { 0.0 };
            }
            slope[first_fee..]
                .iter_mut()
                .zip(self.free_hubs.iter().cycle())
                .for_each(|(s, &h)| *s = -f64::from(hubs[h]));
            let depots = network.depots();
            for (site, client) in served() {
                for depot in (0..depots).filter(|depot| mix[client * depots + depot] > 0.0) {
                    let at = client * depots + depot;
                    self.trees[self.tree(client, depot, depots)].visit_resources(
                        network,
                        site,
                        |resource| {
                            slope[clients + resource] += mix[at] * problem.demand[client];
                            if let Some(free) = network
                                .resource_hub(resource)
                                .and_then(|h| self.free_hubs.binary_search(&h).ok())
                            {
                                slope[first_fee + at * self.free_hubs.len() + free] += 1.0;
                            }
                        },
                    );
                    self.work += 50;
                }
            }
        }
        self.slope = slope;
    }
}
