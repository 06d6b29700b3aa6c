//! The bound: a Lagrangian relaxation, and best-first branching on depots, hubs and stations.

mod bids;
mod candidates;
mod districts;
mod multipliers;
mod node;
mod relaxation;

use rayon::prelude::*;

use super::limits::Limits;
use super::search;
use super::{Pair, Service, ServiceProblem};
use crate::Status;
use crate::algorithms::volume_algorithm::VolumeAlgorithm;
use crate::control::Control;
use crate::types::{Cost, Price, Work};
use candidates::{Candidate, Candidates};
use multipliers::Multipliers;
pub use node::Openings;
use node::{Ascent, Node, Statuses};
use relaxation::Relaxation;

/// The most steps of the volume algorithm: at the root, in a round of the dive, and at a node.
const ROOT_STEPS: usize = 800;
const DIVE_STEPS: usize = 25;
const NODE_STEPS: usize = 100;
/// The first steps show how many the root can afford. Its patience is this share of those, so that
/// its steps have shrunk by the end.
const FIRST_STEPS: usize = 20;
const PATIENCE_SHARE: f64 = 0.012;
const LEAST_PATIENCE: usize = 6;
/// The most work at the root, in the dive and in branching; the last also as a share of the
/// search's.
const ROOT_WORK: f64 = 8.5e9;
const DIVE_WORK: f64 = 9e9;
const BRANCHING_WORK: f64 = 1.5e9;
const BRANCHING_SHARE: f64 = 0.4;
/// If the root took so many times the work of all branching, its few nodes would gain nothing.
const HOPELESS_ROOT: f64 = 3.0;
/// Under a time limit, the root and the dive end at these shares of it.
const ROOT_UNTIL: f64 = 0.2;
const DIVE_UNTIL: f64 = 0.3;
/// So many nodes are split at a time, whatever the number of threads.
const BATCH: usize = 2;
/// A bound within this share of the scale of the costs closes a node.
const TOLERANCE: f64 = 1e-9;
/// The most multipliers that the open nodes may hold between them.
const MAX_STORED: usize = 30_000_000;
/// A client's multiplier starts at this share of the most that it could save.
const FIRST_CLIENT_SHARE: f64 = 0.8;

/// What the relaxation tells the search.
pub struct Guide {
    pub openings: Openings,
    /// The same once a dive has decided every hub.
    pub dived: Openings,
    /// By limit.
    pub prices: Vec<Price>,
    /// What a parcel saves on its best way, on average over those that save anything.
    pub margin: Price,
    /// By pair: the most that a parcel could save, with its relief at the relief's price.
    pub margins: Vec<Price>,
}

pub struct Tree<'a> {
    problem: &'a ServiceProblem<'a>,
    effort: f64,
    layout: Multipliers,
    fares: Vec<Price>,
    candidates: Candidates,
    dived: Openings,
    root_work: Work,
    /// The leaves that may yet be split.
    open: Vec<Node>,
    /// The least bound of the other leaves.
    closed_bound: Cost,
    /// Every plan that makes no needless detour costs less.
    ceiling: Cost,
    /// What the clients would save if they were free to: the scale of the costs.
    scale: Cost,
}

impl<'a> Tree<'a> {
    /// Solves the relaxation at the root, and dives from there.
    pub fn new(problem: &'a ServiceProblem, effort: f64, control: &Control) -> Self {
        let fares = candidates::least_fares(problem);
        let mut tree = Self {
            problem,
            effort,
            layout: Multipliers::new(problem),
            candidates: candidates::candidates(problem, &fares),
            fares,
            dived: Openings::none(problem),
            root_work: 0,
            open: Vec::new(),
            closed_bound: Cost::INFINITY,
            ceiling: ceiling(problem),
            scale: 0.0,
        };
        let road_cost: Cost = problem
            .data
            .pairs
            .iter()
            .map(|p| p.parcels * p.road_price)
            .sum();
        let savings = tree.best_savings(0.0);
        tree.scale = savings
            .iter()
            .map(|&(saving, _)| saving)
            .sum::<Cost>()
            .max(0.01 * road_cost);
        if tree.scale <= 0.0 {
            tree.scale = tree.ceiling;
        }

        let mut root = Node {
            statuses: Statuses::given(problem),
            multipliers: tree.first_multipliers(&savings),
            bound: Cost::NEG_INFINITY,
            openings: Openings::none(problem),
        };
        let max_work = (effort * ROOT_WORK) as Work;
        let is_over =
            |relaxation: &Relaxation| relaxation.work > max_work || control.past(ROOT_UNTIL);
        let cutoff = if problem.data.min_relief > 0.0 {
            tree.ceiling
        } else {
            problem.data.stations.forced_cost() + problem.data.hubs.forced_cost()
        };
        let mut relaxation = tree.relaxation();
        let mut volume = tree.volume(&root);
        let first_steps = tree.ascent(FIRST_STEPS, cutoff, &is_over);
        root.ascend(&mut relaxation, &mut volume, &first_steps);
        let affordable_steps = FIRST_STEPS as f64 * max_work as f64 / relaxation.work as f64;
        let patience = (PATIENCE_SHARE * affordable_steps) as usize;
        volume.patience = patience.clamp(LEAST_PATIENCE, volume.patience);
        let ascent = tree.ascent(ROOT_STEPS, cutoff, &is_over);
        root.ascend(&mut relaxation, &mut volume, &ascent);

        let root_work = relaxation.work;
        tree.dived = tree.dive(root.clone(), relaxation, volume, cutoff, control);
        tree.root_work = root_work;
        tree.open.push(root);
        tree
    }

    /// By client: the most that it could save with everything open, and the parcels that do so.
    fn best_savings(&self, relief_price: Price) -> Vec<(Cost, f64)> {
        let problem = self.problem;
        let of_client = |client| {
            let through = |candidate: &Candidate| {
                let mut total = (0.0, 0.0);
                for pair in problem.pairs(client) {
                    let commodity = problem
                        .network
                        .commodity_index(candidate.station, pair.depot);
                    let price = self.fares[commodity] + candidate.least.priced(relief_price);
                    let margin = pair.road_price + relief_price * pair.road_km - price;
                    if margin > 0.0 {
                        total.0 += pair.parcels * margin;
                        total.1 += pair.parcels;
                    }
                }
                total
            };
            let savings = self.candidates[client].iter().map(through);
            crate::numbers::greatest_by(savings, |&(saving, _)| saving).unwrap_or_default()
        };
        problem.clients().map(of_client).collect()
    }

    /// Each hub and depot starts by spreading its fixed cost over all that it could carry.
    fn first_multipliers(&self, savings: &[(Cost, f64)]) -> Vec<f64> {
        let ServiceProblem { network, data, .. } = self.problem;
        let mut multipliers = vec![0.0; self.layout.scale.len()];
        for client in self.problem.clients() {
            multipliers[self.layout.client(client)] = FIRST_CLIENT_SHARE * savings[client].0;
        }
        for hub in network
            .hubs()
            .filter(|&hub| !data.hubs.status[hub].must_open())
        {
            let limit = Limits::resource(network.hub_resource(hub));
            if self.layout.capacity[limit] > 0.0 {
                multipliers[limit] = data.hubs.fixed_cost[hub] / self.layout.capacity[limit];
            }
        }
        multipliers
    }

    /// Decides the hubs a few at a time, going on with the root's ascent after each round.
    fn dive(
        &self,
        mut node: Node,
        mut relaxation: Relaxation,
        mut volume: VolumeAlgorithm,
        cutoff: Cost,
        control: &Control,
    ) -> Openings {
        let max_work = relaxation.work + (self.effort * DIVE_WORK) as Work;
        let is_over =
            |relaxation: &Relaxation| relaxation.work > max_work || control.past(DIVE_UNTIL);
        let ascent = self.ascent(DIVE_STEPS, cutoff, &is_over);
        while !is_over(&relaxation) && node.decide_some_hubs(self.problem) {
            volume.resume();
            node.ascend(&mut relaxation, &mut volume, &ascent);
        }
        for (share, &status) in node.openings.hubs.iter_mut().zip(&node.statuses.hubs) {
            if status != Status::Candidate {
                *share = f64::from(status.must_open());
            }
        }
        node.openings
    }

    fn relaxation(&self) -> Relaxation<'_> {
        Relaxation::new(self.problem, &self.layout, &self.candidates)
    }

    fn volume(&self, node: &Node) -> VolumeAlgorithm {
        VolumeAlgorithm::new(node.multipliers.clone(), self.layout.scale.clone())
    }

    fn ascent<'o>(
        &self,
        steps: usize,
        cutoff: Cost,
        is_over: &'o (dyn Fn(&Relaxation) -> bool + Sync),
    ) -> Ascent<'o> {
        Ascent {
            steps,
            cutoff: cutoff - TOLERANCE * self.scale,
            scale: self.scale,
            is_over,
        }
    }

    /// The root's advice. It must be asked for before branching.
    pub fn guide(&self) -> Guide {
        let ServiceProblem {
            network,
            limits,
            data,
            ..
        } = self.problem;
        let root = &self.open[0];
        let mut prices = root.multipliers[..limits.capacity.len()].to_vec();
        for hub in network
            .hubs()
            .filter(|&hub| !data.hubs.status[hub].must_open())
        {
            // In the relaxation a hub's toll also pays for the hub.
            prices[network.hub_resource(hub)] = 0.0;
        }
        for site in self.problem.sites() {
            prices[limits.site(site)] = 0.0;
        }
        for station in network.stations() {
            prices[limits.station(station)] = 0.0;
        }
        let savings = self.best_savings(prices[limits.relief]);
        let saving: Cost = savings.iter().map(|&(saving, _)| saving).sum();
        let parcels: f64 = savings.iter().map(|&(_, parcels)| parcels).sum();
        let all_parcels = limits.full_relief / limits.mean_road_km;
        let margin = if parcels > 0.0 {
            saving / parcels
        } else {
            self.scale / all_parcels
        };
        Guide {
            openings: root.openings.clone(),
            dived: self.dived.clone(),
            margins: self.best_margins(prices[limits.relief]),
            prices,
            margin,
        }
    }

    fn best_margins(&self, relief_price: Price) -> Vec<Price> {
        let of_pair = |pair: &Pair| {
            let price = |way: &Candidate| {
                let commodity = self
                    .problem
                    .network
                    .commodity_index(way.station, pair.depot);
                self.fares[commodity] + way.least.priced(relief_price)
            };
            let prices = self.candidates[pair.client].iter().map(price);
            let least_price = prices.fold(Price::INFINITY, Price::min);
            pair.road_price + relief_price * pair.road_km - least_price
        };
        self.problem.data.pairs.iter().map(of_pair).collect()
    }

    pub fn proves(&self, solution: &Service) -> bool {
        solution.missing_relief == 0.0 && self.bound() >= solution.cost - TOLERANCE * self.scale
    }

    /// Splits the leaves of least bound, until none is below `known` or the work is done.
    pub fn branch(&mut self, known: Option<Cost>, control: &Control) {
        if self.root_work as f64 > HOPELESS_ROOT * self.effort * BRANCHING_WORK {
            return;
        }
        let search_work = search::work(self.problem);
        let max_work = (self.effort * BRANCHING_WORK.min(BRANCHING_SHARE * search_work)) as Work;
        let cutoff = known.unwrap_or(self.ceiling);
        let is_over = |relaxation: &Relaxation| relaxation.work > max_work / 4 || control.stopped();
        let mut work = 0;
        while work < max_work && !control.stopped() {
            self.open.sort_by(|a, b| b.bound.total_cmp(&a.bound));
            let mut children = Vec::new();
            while children.len() < 2 * BATCH
                && let Some(node) = self.open.pop()
            {
                let is_cut_off = node.bound >= cutoff - TOLERANCE * self.scale;
                match node.children(self.problem).filter(|_| !is_cut_off) {
                    Some(two) => children.extend(two),
                    None => self.closed_bound = self.closed_bound.min(node.bound),
                }
            }
            let ascend = |child: &mut Node| {
                let mut relaxation = self.relaxation();
                let ascent = self.ascent(NODE_STEPS, cutoff, &is_over);
                child.ascend(&mut relaxation, &mut self.volume(child), &ascent);
                relaxation.work
            };
            work += children.par_iter_mut().map(ascend).sum::<Work>();
            self.open.append(&mut children);
            let can_gain = self.open.iter().any(|node| node.bound < self.closed_bound);
            if !can_gain || self.open.len() * self.layout.scale.len() > MAX_STORED {
                break;
            }
        }
    }

    /// Infinite if no plan has the relief that was asked for.
    pub fn bound(&self) -> Cost {
        let bound = self
            .open
            .iter()
            .map(|node| node.bound)
            .fold(self.closed_bound, Cost::min);
        if bound >= self.ceiling - TOLERANCE * self.scale {
            Cost::INFINITY
        } else {
            bound
        }
    }
}

/// More than building everything and sending every parcel the dearest way.
fn ceiling(problem: &ServiceProblem) -> Cost {
    let ServiceProblem { network, data, .. } = problem;
    let fixed_costs = [
        &data.stations.fixed_cost,
        &data.hubs.fixed_cost,
        &data.depot_cost,
    ];
    let built =
        fixed_costs.into_iter().flatten().sum::<Cost>() + data.terminal_cost * data.sites as f64;
    let feeders = data
        .feeders
        .iter()
        .map(|leg| leg.price)
        .filter(|price| price.is_finite());
    let last_miles = data.last_miles.iter().map(|way| way.leg.price);
    let dearest = network.max_route_cost() * (network.layout.max_transfers + 1) as f64
        + feeders.fold(0.0, Price::max)
        + last_miles.fold(0.0, Price::max);
    let parcels: f64 = data.pairs.iter().map(|pair| pair.parcels).sum();
    2.0 * (built + parcels * dearest) + 1.0
}
