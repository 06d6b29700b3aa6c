//! Reassigning clients where the railway's capacities bind, by annealing through overloads.
//!
//! The routing cost is convex in the assignment, and every tariff is a plane beneath it. So the walk runs on the
//! highest of a few planes, at nanoseconds a move, and only a promising assignment is routed, which adds a plane.
//! The planes of overloaded routings are as steep as the penalty: the walk feels them damped, and so can cross them.

use rand::RngExt;

use super::relaxation::Advice;
use super::{Design, Problem, Status};
use crate::excess;
use crate::random::{Random, allowance, early};
use crate::routing::{Router, Tariff};

/// Half of the planes come from routings that fit, and half from overloaded ones.
const HALF: usize = 4;
type Heights = [f64; 2 * HALF];
const CANDIDATES: usize = 12;
const MOST_MOVED: usize = 8;
const WORK_PER_MOVE: u64 = 65;

fn highest(heights: &[f64]) -> f64 {
    heights.iter().fold(
        f64::NEG_INFINITY,
        |most, &height| if height > most { height } else { most },
    )
}

pub(super) struct Annealer<'a> {
    problem: &'a Problem,
    hubs: Vec<bool>,
    /// By arc: the cost of the client's whole demand under each tariff.
    cost: Vec<Heights>,
    /// Without the fixed costs.
    heights: Heights,
    fixed_cost: f64,
    /// The order in which the planes were set.
    age: [u32; 2 * HALF],
    candidates: Vec<Vec<u32>>,
    arcs: Vec<u32>,
    load: Vec<f64>,
    members: Vec<Vec<usize>>,
    moves: Vec<(usize, u32)>,
    pub work: u64,
}

impl<'a> Annealer<'a> {
    /// `tariff` is for the hubs of `start`, which overloads no site.
    pub fn new(problem: &'a Problem, start: &Design, tariff: &Tariff, advice: &Advice) -> Self {
        let mut members = vec![Vec::new(); problem.capacity.len()];
        start
            .arcs
            .iter()
            .enumerate()
            .for_each(|(client, &arc)| members[problem.site_of(arc)].push(client));
        let mut annealer = Self {
            problem,
            hubs: start.hubs.clone(),
            cost: vec![[0.0; 2 * HALF]; problem.arcs.count()],
            heights: [f64::NEG_INFINITY; 2 * HALF],
            fixed_cost: problem.fixed_cost(&start.open, &start.hubs),
            age: [0; 2 * HALF],
            candidates: Vec::new(),
            arcs: start.arcs.clone(),
            load: problem.loads(&start.arcs),
            members,
            moves: Vec::new(),
            work: 50 * problem.arcs.count() as u64,
        };
        annealer.set_plane(0, tariff);
        let candidates = |client: usize| {
            let is_free = |&arc: &u32| !problem.is_hub(problem.site_of(arc), &start.hubs);
            let doubt = |site: usize| {
                if start.open[site] {
                    0.0
                } else {
                    0.5 * advice.site_margin[site].max(0.0)
                }
            };
            let cost = |arc: u32| annealer.cost[arc as usize][0] + doubt(problem.site_of(arc));
            let mut arcs: Vec<u32> = problem
                .arcs
                .of_client(client)
                .iter()
                .copied()
                .filter(is_free)
                .collect();
            if arcs.len() > CANDIDATES {
                arcs.select_nth_unstable_by(CANDIDATES, |&a, &b| cost(a).total_cmp(&cost(b)));
                arcs.truncate(CANDIDATES);
            }
            arcs.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
            arcs
        };
        annealer.candidates = (0..start.arcs.len()).map(candidates).collect();
        annealer
    }

    /// Cools from `heat` over `budget` work, and returns the best design seen other than the start.
    pub fn run(
        &mut self,
        start: &Design,
        heat: f64,
        budget: u64,
        router: &mut Option<Router>,
        random: &mut Random,
    ) -> Option<Design> {
        const STAGES: u64 = 12;
        let problem = self.problem;
        let damping = 0.25 * start.cost / problem.total_demand / problem.penalty
            * random.random_range(0.5..2.0);
        let mut tolls = start.flows.tolls.clone();
        let mut best: Option<Design> = None;
        for stage in 1..=STAGES {
            let temperature = heat * 0.45_f64.powf(stage as f64 / STAGES as f64);
            let mut promising: (f64, Vec<u32>) = (
                best.as_ref().map_or(f64::INFINITY, |best| best.score),
                Vec::new(),
            );
            let mut felt = self.felt(&self.heights, damping) + self.fixed_cost;
            while self.work < budget * stage / STAGES {
                self.work += WORK_PER_MOVE;
                let Some((heights, fixed_cost)) = self.propose(random) else {
                    continue;
                };
                let next = self.felt(&heights, damping) + fixed_cost;
                if next > felt
                    && (next > felt + 12.0 * temperature
                        || next > felt + temperature * allowance(random))
                {
                    continue;
                }
                self.accept(heights, fixed_cost);
                felt = next;
                let least = highest(&heights) + fixed_cost;
                if least < promising.0 * (1.0 - 1e-9)
                    && (least - start.score).abs() > 1e-9 * start.score
                {
                    promising.0 = least;
                    promising.1.clone_from(&self.arcs);
                }
            }
            let arcs = if promising.1.is_empty() {
                self.arcs.clone()
            } else {
                promising.1
            };
            let design = problem.price(self.hubs.clone(), arcs, router, &tolls);
            self.learn(&design, router);
            tolls.clone_from(&design.flows.tolls);
            if design.arcs != start.arcs
                && best.as_ref().is_none_or(|best| design.score < best.score)
            {
                best = Some(design);
            }
        }
        best
    }

    fn felt(&self, heights: &Heights, damping: f64) -> f64 {
        let cost = highest(&heights[..HALF]);
        cost + damping
            * heights[HALF..]
                .iter()
                .map(|height| (height - cost).max(0.0))
                .sum::<f64>()
    }

    /// Puts a routed design's plane in place of the oldest of its half, unless the planes foretold its score.
    fn learn(&mut self, design: &Design, router: &mut Option<Router>) {
        let problem = self.problem;
        let mut heights = self.heights;
        for (&now, &then) in self.arcs.iter().zip(&design.arcs) {
            heights = self.moved(&heights, now, then);
        }
        let routed = design.cost + problem.penalty * design.overload
            - problem.fixed_cost(&design.open, &design.hubs);
        if highest(&heights) < routed * (1.0 - 1e-7) {
            let half = if design.fits() {
                1..HALF
            } else {
                HALF..2 * HALF
            };
            let plane = half.min_by_key(|&plane| self.age[plane]).unwrap_or(0);
            self.set_plane(
                plane,
                &problem.tariff(router, &self.hubs, &design.flows.tolls),
            );
        }
    }

    fn set_plane(&mut self, plane: usize, tariff: &Tariff) {
        let (problem, arcs) = (self.problem, &self.problem.arcs);
        for (arc, cost) in self.cost.iter_mut().enumerate() {
            let client = arcs.client[arc] as usize;
            cost[plane] = problem.demand[client]
                * (arcs.price[arc] + problem.fare(tariff, client, arcs.site[arc] as usize));
        }
        self.heights[plane] = self
            .arcs
            .iter()
            .map(|&arc| self.cost[arc as usize][plane])
            .sum::<f64>()
            - tariff.refund;
        self.age[plane] = self.age.iter().max().map_or(0, |most| most + 1);
        self.work += (arcs.count() * (4 + tariff.prices.len() / arcs.sites())) as u64;
    }

    fn moved(&self, heights: &Heights, off: u32, on: u32) -> Heights {
        let (off, on) = (&self.cost[off as usize], &self.cost[on as usize]);
        std::array::from_fn(|plane| heights[plane] - off[plane] + on[plane])
    }

    /// Draws `moves`: a client shifts, trades places, pushes another on, or takes all of its site along.
    fn propose(&mut self, random: &mut Random) -> Option<(Heights, f64)> {
        let problem = self.problem;
        let client = random.random_range(0..self.arcs.len());
        let pick = |client: usize, random: &mut Random| {
            self.candidates[client][early(random, self.candidates[client].len())]
        };
        let arc = pick(client, random);
        let (from, to) = (problem.site_of(self.arcs[client]), problem.site_of(arc));
        if from == to {
            return None;
        }
        let kind = random.random_range(0..8);
        self.moves.clear();
        self.moves.push((client, arc));
        if kind < 3 && self.members[from].len() <= MOST_MOVED {
            for &other in self.members[from].iter().filter(|&&other| other != client) {
                let arc = if kind == 0 && !self.members[to].is_empty() {
                    pick(other, random)
                } else {
                    problem.arcs.find(to, other)? as u32
                };
                self.moves.push((other, arc));
            }
        } else if kind < 6 && !self.members[to].is_empty() {
            let other = self.members[to][random.random_range(0..self.members[to].len())];
            self.moves.push((
                other,
                if kind == 3 {
                    problem.arcs.find(from, other)? as u32
                } else {
                    pick(other, random)
                },
            ));
        }

        let (mut heights, mut fixed_cost) = (self.heights, self.fixed_cost);
        let mut touched = [(0, 0.0, 0_isize); 2 * MOST_MOVED];
        let mut count = 0;
        for &(client, arc) in &self.moves {
            heights = self.moved(&heights, self.arcs[client], arc);
            for (site, sign) in [
                (problem.site_of(self.arcs[client]), -1),
                (problem.site_of(arc), 1),
            ] {
                let at = touched[..count]
                    .iter()
                    .position(|entry| entry.0 == site)
                    .unwrap_or(count);
                count = count.max(at + 1);
                touched[at] = (
                    site,
                    touched[at].1 + sign as f64 * problem.demand[client],
                    touched[at].2 + sign,
                );
            }
        }
        for &(site, more, arrivals) in &touched[..count] {
            if more > 0.0 && excess(self.load[site] + more, problem.capacity[site]) > 0.0 {
                return None;
            }
            let before = self.members[site].len() as isize;
            if problem.sites.status[site] != Status::Open {
                fixed_cost += (f64::from(before + arrivals > 0) - f64::from(before > 0))
                    * problem.sites.fixed_cost[site];
            }
        }
        Some((heights, fixed_cost))
    }

    fn accept(&mut self, heights: Heights, fixed_cost: f64) {
        let problem = self.problem;
        for &(client, arc) in &self.moves {
            let (from, to) = (problem.site_of(self.arcs[client]), problem.site_of(arc));
            self.load[from] -= problem.demand[client];
            self.load[to] += problem.demand[client];
            self.members[from].retain(|&member| member != client);
            self.members[to].push(client);
            self.arcs[client] = arc;
        }
        (self.heights, self.fixed_cost) = (heights, fixed_cost);
        self.work += WORK_PER_MOVE;
    }
}
