//! Reassigning clients where the railway's capacities bind.
//!
//! The routing cost is convex in the assignment, and every tariff is a plane beneath it. One tariff overshoots
//! wherever a hub or line fills up, so this descends on the highest of several, and adds one after each routing.

use super::{Design, Problem};
use crate::arcs::OpenArcs;
use crate::excess;
use crate::routing::{Router, Tariff};

const PLANES: usize = 4;
type Heights = [f64; PLANES];

fn highest(heights: &Heights) -> f64 {
    heights.iter().fold(
        f64::NEG_INFINITY,
        |most, &height| if height > most { height } else { most },
    )
}

fn moved(heights: &Heights, off: &Heights, on: &Heights) -> Heights {
    std::array::from_fn(|plane| heights[plane] - off[plane] + on[plane])
}

pub(super) struct Settler<'a> {
    problem: &'a Problem,
    /// By arc: the cost of the client's whole demand under each tariff.
    cost: Vec<Heights>,
    refund: Heights,
    members: Vec<Vec<usize>>,
    pub work: u64,
}

impl<'a> Settler<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let members = vec![Vec::new(); problem.capacity.len()];
        Self {
            problem,
            cost: Vec::new(),
            refund: [0.0; PLANES],
            members,
            work: 0,
        }
    }

    /// Improves a routed design that came from `tariff`, for as long as it might still score below `threshold`.
    pub fn settle(
        &mut self,
        mut best: Design,
        open: &OpenArcs,
        tariff: &Tariff,
        router: &mut Option<Router>,
        threshold: f64,
    ) -> Design {
        let problem = self.problem;
        self.cost.resize(problem.arcs.count(), [0.0; PLANES]);
        self.refund = [f64::INFINITY; PLANES];
        self.set_plane(0, open, tariff);
        let mut last = best.clone();
        for plane in 1..PLANES {
            self.set_plane(
                plane,
                open,
                &problem.tariff(router, &last.hubs, &last.flows.tolls),
            );
            let mut arcs = last.arcs.clone();
            let height = self.descend(&mut arcs, open);
            let design = problem.price_sites(last.hubs.clone(), arcs);
            let least = problem.fixed_cost(&design.open, &design.hubs) + height;
            if design.arcs == last.arcs || least >= threshold.min(best.score) {
                break;
            }
            last = problem.route(design, router, &last.flows.tolls);
            if last.score < best.score {
                best = last.clone();
            }
            if last.score <= least * (1.0 + 1e-9) {
                break;
            }
        }
        best
    }

    fn set_plane(&mut self, plane: usize, open: &OpenArcs, tariff: &Tariff) {
        let (problem, arcs) = (self.problem, &self.problem.arcs);
        self.refund[plane] = tariff.refund;
        for site in open.open_sites() {
            for arc in arcs.of_site(site) {
                let client = arcs.client[arc] as usize;
                self.cost[arc][plane] =
                    problem.demand[client] * (arcs.price[arc] + problem.fare(tariff, client, site));
            }
            self.work +=
                (arcs.of_site(site).len() * (4 + tariff.prices.len() / arcs.sites())) as u64;
        }
    }

    /// Takes the best shift or swap of each client in turn while that lowers the highest plane; returns its height.
    fn descend(&mut self, arcs: &mut [u32], open: &OpenArcs) -> f64 {
        let problem = self.problem;
        let mut load = problem.loads(arcs);
        let mut heights = self.refund.map(|refund| -refund);
        self.members.iter_mut().for_each(Vec::clear);
        for (client, &arc) in arcs.iter().enumerate() {
            heights = moved(&heights, &[0.0; PLANES], &self.cost[arc as usize]);
            self.members[problem.site_of(arc)].push(client);
        }
        let mut unchanged = 0;
        for client in (0..arcs.len()).cycle().take(6 * arcs.len()) {
            unchanged += 1;
            if unchanged > arcs.len() {
                break;
            }
            for (client, arc) in self
                .best_move(client, arcs, open, &load, &heights)
                .into_iter()
                .flatten()
            {
                let (from, to) = (problem.site_of(arcs[client]), problem.site_of(arc));
                heights = moved(
                    &heights,
                    &self.cost[arcs[client] as usize],
                    &self.cost[arc as usize],
                );
                load[from] -= problem.demand[client];
                load[to] += problem.demand[client];
                self.members[from].retain(|&member| member != client);
                self.members[to].push(client);
                (arcs[client], unchanged) = (arc, 0);
            }
        }
        highest(&heights)
    }

    fn best_move(
        &mut self,
        client: usize,
        arcs: &[u32],
        open: &OpenArcs,
        load: &[f64],
        heights: &Heights,
    ) -> [Option<(usize, u32)>; 2] {
        let problem = self.problem;
        let (from, demand, now) = (
            problem.site_of(arcs[client]),
            problem.demand[client],
            highest(heights),
        );
        let takes = |site: usize, more: f64| {
            more <= 0.0 || excess(load[site] + more, problem.capacity[site]) == 0.0
        };
        let top = heights
            .iter()
            .position(|&height| height == now)
            .unwrap_or(0);
        let mut best = (now - 1e-10 * now.abs(), [None, None]);
        for choice in open.choices(client) {
            let (to, first) = (choice.site as usize, Some((client, choice.arc)));
            let shifted = moved(
                heights,
                &self.cost[arcs[client] as usize],
                &self.cost[choice.arc as usize],
            );
            // One half of any swap that gains lowers the top plane, and the swap is found from that half.
            if to == from || shifted[top] >= now {
                continue;
            }
            if takes(to, demand) && highest(&shifted) < best.0 {
                best = (highest(&shifted), [first, None]);
            }
            for &other in &self.members[to] {
                let more = demand - problem.demand[other];
                if let Some(back) = problem
                    .arcs
                    .find(from, other)
                    .filter(|_| takes(to, more) && takes(from, -more))
                {
                    let height = highest(&moved(
                        &shifted,
                        &self.cost[arcs[other] as usize],
                        &self.cost[back],
                    ));
                    if height < best.0 {
                        best = (height, [first, Some((other, back as u32))]);
                    }
                }
            }
            self.work += 10 * self.members[to].len() as u64;
        }
        self.work += 4 * open.choices(client).len() as u64;
        best.1
    }
}
