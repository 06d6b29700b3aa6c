//! Whole clients onto given open sites: ejection chains that pass through overloads, under
//! penalties that adapt (Yagiura, Ibaraki and Glover 2004).
//!
//! With the duals of the transportation problem, any feasible assignment costs that problem's
//! optimum plus a *gap*: the reduced costs of its arcs, and the dual value of the capacity that it
//! leaves empty. So only arcs of small reduced cost matter, and a chain can stop as soon as it has
//! lost more than it could regain.

use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::ROUNDING;
use crate::algorithms::arcs::OpenArcs;
use crate::location::Problem;
use crate::random::{Random, biased_index, exponential};
use crate::types::{ArcId, ClientId, Cost, Load, Price, SiteId, Work};

/// The longest chains are dear, so a repair tries them only after this many rounds.
const SHORT_ROUNDS: usize = 3;
/// The limits of the first repair: rounds, and work for each client that moved.
const REPAIR_ROUNDS: usize = 60;
const REPAIR_WORK_PER_CLIENT: Work = 25_000;
/// The limits of the repair after a kick.
const KICK_ROUNDS: usize = 12;
const KICK_WORK: Work = 100_000;
/// Shares of the total reduced cost: the kicks' temperature, and how far a repair may stray.
const KICK_TEMPERATURE: f64 = 0.007;
const KICK_SLACK: f64 = 0.3;
/// The penalty of a site that stays overloaded grows by a factor in this range.
const PENALTY_GROWTH: Range<f64> = 1.2..2.7;
/// The most clients that one chain moves.
const MAX_CHAIN: usize = 3;
/// Gains below this share of the amounts involved are rounding.
const NOISE: f64 = 1e-12;

/// A site that a client may take.
#[derive(Clone, Copy, Default)]
struct Placement {
    site: SiteId,
    arc: ArcId,
    /// For the client's whole demand.
    reduced_cost: Cost,
}

#[derive(Clone, Copy, Default)]
struct SiteState {
    /// Capacity less load.
    room: Load,
    tolerance: Load,
    dual: Price,
    /// The price of a unit of overload.
    penalty: Price,
}

impl SiteState {
    fn is_overloaded(&self) -> bool {
        self.room < -self.tolerance
    }

    /// What the site would cost with this room: the value of what is empty, or the penalty.
    #[inline]
    fn cost_with(&self, room: Load) -> Cost {
        (self.dual * room).max(-self.penalty * (room + self.tolerance))
    }
}

#[derive(Clone, Copy, Default)]
struct Move {
    client: ClientId,
    placement: Placement,
}

#[derive(Clone, Copy, Default)]
struct EjectionChain {
    moves: [Move; MAX_CHAIN],
    len: usize,
    /// The change in the gap and the penalties.
    delta: Cost,
}

pub struct EjectionChains<'a> {
    problem: &'a Problem,
    /// Client by client, each one's best first; and where each client's start.
    placements: Vec<Placement>,
    first_placement: Vec<usize>,
    /// By client.
    current: Vec<Placement>,
    sites: Vec<SiteState>,
    /// By site: its clients that have somewhere else to go, and the clients that could come to it.
    members: Vec<Vec<ClientId>>,
    candidates: Vec<Vec<ClientId>>,
    overloaded: Vec<SiteId>,
    /// The sites whose penalty is above the base.
    penalised: Vec<SiteId>,
    base_penalty: Price,
    gap: Cost,
    /// Gains below these are rounding: in the prices, and in the highest penalty.
    price_noise: Cost,
    penalty_noise: Cost,
    /// The clients from which a chain may gain.
    queue: Vec<ClientId>,
    is_queued: Vec<bool>,
    /// The client that a kick moved, which the repair leaves in place.
    pinned: Option<ClientId>,
    undo_log: Vec<Move>,
    /// The depth-first search for a chain.
    trial: [Move; MAX_CHAIN],
    best_chain: EjectionChain,
    max_len: usize,
    pub work: Work,
}

impl<'a> EjectionChains<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let clients = problem.client_count();
        let sites = problem.site_count();
        Self {
            problem,
            placements: Vec::new(),
            first_placement: vec![0; clients + 1],
            current: vec![Placement::default(); clients],
            sites: vec![SiteState::default(); sites],
            members: vec![Vec::new(); sites],
            candidates: vec![Vec::new(); sites],
            overloaded: Vec::new(),
            penalised: Vec::new(),
            base_penalty: 0.0,
            gap: 0.0,
            price_noise: 0.0,
            penalty_noise: 0.0,
            queue: Vec::new(),
            is_queued: vec![false; clients],
            pinned: None,
            undo_log: Vec::new(),
            trial: Default::default(),
            best_chain: EjectionChain::default(),
            max_len: MAX_CHAIN,
            work: 0,
        }
    }

    /// Starts from `arcs`, all on open sites, toward an assignment with a gap below `max_gap`.
    /// Each client may take its `breadth` best sites.
    pub fn load(
        &mut self,
        open: &OpenArcs,
        duals: &[Price],
        arcs: &[ArcId],
        max_gap: Cost,
        breadth: usize,
    ) {
        let problem = self.problem;
        self.placements.clear();
        self.overloaded.clear();
        self.penalised.clear();
        for site in open.open_sites() {
            let room = problem.capacity[site];
            let tolerance = 0.5 * ROUNDING * room;
            self.sites[site] = SiteState {
                room,
                tolerance,
                dual: duals[site],
                penalty: 0.0,
            };
            self.members[site].clear();
            self.candidates[site].clear();
        }

        let mut regret = 0.0;
        let mut paid = 0.0;
        for (client, &arc) in problem.arcs.clients().zip(arcs) {
            let least_cost = self.load_client(open, duals, client, arc, max_gap, breadth);
            let second_best = self.placements_of(client).get(1);
            regret += second_best
                .map_or(max_gap, |second| second.reduced_cost)
                .min(least_cost);
            paid += least_cost;
        }
        self.base_penalty = (0.5 * regret + 1e-9 * problem.big_m) / problem.total_demand;
        self.price_noise = NOISE * paid + Cost::MIN_POSITIVE;
        self.penalty_noise = NOISE * self.base_penalty * problem.total_demand;

        self.gap = self
            .current
            .iter()
            .map(|placement| placement.reduced_cost)
            .sum();
        for site in open.open_sites() {
            let state = &mut self.sites[site];
            state.penalty = self.base_penalty;
            self.gap += state.dual * state.room;
            if state.is_overloaded() {
                self.overloaded.push(site);
            }
        }
    }

    /// Lists a client's placements and puts it on `arc`. Returns its least cost, with the duals.
    #[inline]
    fn load_client(
        &mut self,
        open: &OpenArcs,
        duals: &[Price],
        client: ClientId,
        arc: ArcId,
        max_gap: Cost,
        breadth: usize,
    ) -> Cost {
        let choices = open.choices(client);
        let demand = self.problem.demand[client];
        let prices = choices
            .iter()
            .map(|choice| choice.price + duals[choice.site]);
        let least_price = prices.fold(Price::INFINITY, Price::min);
        let placement = |site: SiteId, arc: ArcId, price: Price| {
            let reduced_cost = demand * (price + duals[site] - least_price);
            Placement {
                site,
                arc,
                reduced_cost,
            }
        };

        let first = self.placements.len();
        let mut cutoff = max_gap;
        for choice in choices {
            let new = placement(choice.site, choice.arc, choice.price);
            if new.reduced_cost <= cutoff {
                let is_no_worse = |old: &Placement| old.reduced_cost <= new.reduced_cost;
                let rank = self.placements[first..].partition_point(is_no_worse);
                self.placements.insert(first + rank, new);
                self.placements.truncate(first + breadth);
                if let Some(last) = self.placements.get(first + breadth - 1) {
                    cutoff = last.reduced_cost;
                }
            }
        }
        self.first_placement[client.index() + 1] = self.placements.len();
        for placement in &self.placements[first..] {
            self.candidates[placement.site].push(client);
        }

        let site = self.problem.site_of(arc);
        self.current[client] = placement(site, arc, open.price[arc]);
        self.sites[site].room -= demand;
        if self.placements[first..]
            .iter()
            .any(|other| other.arc != arc)
        {
            self.members[site].push(client);
        }
        self.work += 60 + 4 * choices.len() as Work;
        demand * least_price
    }

    /// By client.
    fn arcs(&self) -> Vec<ArcId> {
        self.current.iter().map(|placement| placement.arc).collect()
    }

    /// What the assignment costs beyond the optimum of the transportation problem.
    pub fn gap(&self) -> Cost {
        self.gap
    }

    /// Looks for a feasible assignment, from the clients in `focus` on. Gives up beyond `max_gap`.
    pub fn make_feasible(
        &mut self,
        focus: &[ClientId],
        max_gap: Cost,
        random: &mut Random,
    ) -> bool {
        for &client in focus {
            self.enqueue(client);
        }
        let budget = REPAIR_WORK_PER_CLIENT * (focus.len() as Work + 10);
        self.repair(max_gap, REPAIR_ROUNDS, budget, random)
    }

    /// Iterated local search from a feasible assignment: each kick pushes a client near `focus`
    /// elsewhere, and repairs. Returns the best assignment.
    pub fn improve(
        &mut self,
        focus: &[ClientId],
        kicks: usize,
        budget: Work,
        random: &mut Random,
    ) -> Vec<ArcId> {
        let until = self.work + budget;
        let temperature = KICK_TEMPERATURE * self.gap;
        let mut best_gap = self.gap;
        let mut best_arcs = self.arcs();
        for _ in 0..kicks {
            if self.work >= until {
                break;
            }
            let Some(kick) = self.draw_kick(focus, random) else {
                continue;
            };
            let threshold = self.gap + temperature * exponential(random);
            self.undo_log.clear();
            for site in self.penalised.drain(..) {
                self.sites[site].penalty = self.base_penalty;
            }
            self.pinned = Some(kick.client);
            self.apply(kick);
            let max_gap = threshold + KICK_SLACK * best_gap;
            let is_feasible = self.repair(max_gap, KICK_ROUNDS, KICK_WORK, random);
            self.pinned = None;
            if !is_feasible || self.gap > threshold {
                while let Some(undo) = self.undo_log.pop() {
                    self.place(undo);
                }
            } else if self.gap < best_gap - self.price_noise {
                best_gap = self.gap;
                best_arcs = self.arcs();
            }
        }
        best_arcs
    }

    fn draw_kick(&self, focus: &[ClientId], random: &mut Random) -> Option<Move> {
        let &near = focus.choose(random)?;
        let &client = self.candidates[self.current[near].site].choose(random)?;
        let is_elsewhere = |placement: &&Placement| placement.arc != self.current[client].arc;
        let mut others = self.placements_of(client).iter().filter(is_elsewhere);
        let rank = biased_index(random, others.clone().count());
        let &placement = others.nth(rank)?;
        Some(Move { client, placement })
    }

    #[inline]
    fn placement_span(&self, client: ClientId) -> Range<usize> {
        self.first_placement[client]..self.first_placement[client.index() + 1]
    }

    fn placements_of(&self, client: ClientId) -> &[Placement] {
        &self.placements[self.placement_span(client)]
    }

    /// Descends, and raises the penalties of the sites that stay overloaded, until none does.
    fn repair(&mut self, max_gap: Cost, rounds: usize, budget: Work, random: &mut Random) -> bool {
        let until = self.work + budget;
        for round in 0..rounds {
            let is_early = round < SHORT_ROUNDS;
            self.max_len = if is_early { MAX_CHAIN - 1 } else { MAX_CHAIN };
            while self.work < until
                && let Some(client) = self.queue.pop()
            {
                self.is_queued[client] = false;
                if Some(client) != self.pinned {
                    let chain = self.best_chain_from(client);
                    for &step in &chain.moves[..chain.len] {
                        self.apply(step);
                    }
                }
            }
            if self.overloaded.is_empty() || self.gap > max_gap || self.work >= until {
                break;
            }
            self.raise_penalties(random);
        }
        for client in self.queue.drain(..) {
            self.is_queued[client] = false;
        }
        self.overloaded.is_empty()
    }

    fn raise_penalties(&mut self, random: &mut Random) {
        let problem = self.problem;
        for at in 0..self.overloaded.len() {
            let site = self.overloaded[at];
            let growth = random.random_range(PENALTY_GROWTH);
            let penalty = (self.sites[site].penalty * growth).min(problem.penalty);
            self.sites[site].penalty = penalty;
            self.penalty_noise = self
                .penalty_noise
                .max(NOISE * penalty * problem.total_demand);
            self.penalised.push(site);
            self.enqueue_members(site);
        }
    }

    #[inline]
    fn enqueue(&mut self, client: ClientId) {
        if !self.is_queued[client] {
            self.is_queued[client] = true;
            self.queue.push(client);
        }
    }

    fn enqueue_members(&mut self, site: SiteId) {
        for at in 0..self.members[site].len() {
            self.enqueue(self.members[site][at]);
        }
    }

    /// The best chain that starts by ejecting this client. It is empty if none gains.
    fn best_chain_from(&mut self, client: ClientId) -> EjectionChain {
        let Placement {
            site, reduced_cost, ..
        } = self.current[client];
        let origin = self.sites[site];
        let room = origin.room + self.problem.demand[client];
        let delta = origin.cost_with(room) - origin.cost_with(origin.room) - reduced_cost;
        let max_regain = origin.dual * room.max(0.0);
        self.best_chain.len = 0;
        self.best_chain.delta = -self.price_noise - self.penalty_noise;
        self.sites[site].room = room;
        self.extend(client, delta, max_regain, 0);
        self.sites[site].room = origin.room;
        self.best_chain
    }

    /// Puts an ejected client on each of its other sites. Where that is too full, it ejects each
    /// client there in turn. `max_regain` is what filling the room at the chain's origin could
    /// gain.
    fn extend(&mut self, client: ClientId, delta: Cost, max_regain: Cost, depth: usize) {
        let demand = self.problem.demand[client];
        let from = self.current[client].site;
        self.work += 12;
        for at in self.placement_span(client) {
            let placement = self.placements[at];
            let to = placement.site;
            let site = self.sites[to];
            let delta = delta + placement.reduced_cost - site.cost_with(site.room);
            self.work += 5;
            if to == from || delta - max_regain >= self.best_chain.delta {
                continue;
            }
            let room = site.room - demand;
            self.trial[depth] = Move { client, placement };
            let delta_if_last = delta + site.cost_with(room);
            if delta_if_last < self.best_chain.delta {
                self.best_chain = EjectionChain {
                    moves: self.trial,
                    len: depth + 1,
                    delta: delta_if_last,
                };
            }
            if room >= 0.0 || depth + 1 == self.max_len {
                continue;
            }
            self.work += 4 * self.members[to].len() as Work;
            for member in 0..self.members[to].len() {
                let next = self.members[to][member];
                let room = room + self.problem.demand[next];
                let delta = delta + site.cost_with(room) - self.current[next].reduced_cost;
                if delta - max_regain < self.best_chain.delta && self.may_eject(next, depth) {
                    self.sites[to].room = room;
                    self.extend(next, delta, max_regain, depth + 1);
                }
            }
            self.sites[to].room = site.room;
        }
    }

    #[inline]
    fn may_eject(&self, client: ClientId, depth: usize) -> bool {
        Some(client) != self.pinned && self.trial[..depth].iter().all(|step| step.client != client)
    }

    /// Moves a client, and queues those for whom that may open a chain.
    fn apply(&mut self, step: Move) {
        let old = self.current[step.client];
        self.undo_log.push(Move {
            client: step.client,
            placement: old,
        });
        self.place(step);
        self.enqueue_members(step.placement.site);
        if self.sites[old.site].room > 0.0 {
            for at in 0..self.candidates[old.site].len() {
                self.enqueue(self.candidates[old.site][at]);
            }
        } else {
            self.enqueue_members(old.site);
        }
    }

    fn place(&mut self, Move { client, placement }: Move) {
        let old = std::mem::replace(&mut self.current[client], placement);
        let demand = self.problem.demand[client];
        self.members[old.site].retain(|&member| member != client);
        self.members[placement.site].push(client);
        self.gap += placement.reduced_cost - old.reduced_cost;
        self.add_room(old.site, demand);
        self.add_room(placement.site, -demand);
        self.work += 80;
    }

    #[inline]
    fn add_room(&mut self, site: SiteId, room: Load) {
        let state = &mut self.sites[site];
        let was_overloaded = state.is_overloaded();
        state.room += room;
        self.gap += state.dual * room;
        match (was_overloaded, state.is_overloaded()) {
            (false, true) => self.overloaded.push(site),
            (true, false) => self.overloaded.retain(|&other| other != site),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests;
