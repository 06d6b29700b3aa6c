//! Whole clients onto given open sites: ejection chains that pass through overloads, under weights that adapt.
//!
//! With the transportation problem's rents, any assignment that fits costs that problem's optimum plus its *waste*:
//! the reduced costs of its arcs and the rent of the capacity that it leaves empty. So only arcs of small reduced
//! cost matter, and a chain can stop as soon as it has wasted more than it could regain.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Problem;
use crate::ROUNDING;
use crate::arcs::OpenArcs;
use crate::random::{Random, allowance, early};

const MAX_CHAIN: usize = 3;
/// The longest chains are dear, so a repair tries them only after this many rounds without.
const SHORT_ROUNDS: usize = 3;
/// The most rounds and work of a first repair, the work being for each client in focus; and of one after a kick.
const FIT_LIMITS: (usize, u64) = (60, 25_000);
const KICK_LIMITS: (usize, u64) = (12, 100_000);

#[derive(Clone, Copy, Default)]
struct Spot {
    site: u32,
    arc: u32,
    waste: f64,
}

#[derive(Clone, Default)]
struct Site {
    /// Capacity less load.
    room: f64,
    rounding: f64,
    rent: f64,
    /// The price of a unit of overload.
    weight: f64,
}

impl Site {
    fn is_over(&self) -> bool {
        self.room < -self.rounding
    }

    fn charge(&self, room: f64) -> f64 {
        (self.rent * room).max(-self.weight * (room + self.rounding))
    }
}

#[derive(Clone, Copy, Default)]
struct Chain {
    moves: [(u32, Spot); MAX_CHAIN],
    len: usize,
}

pub(super) struct Packer<'a> {
    problem: &'a Problem,
    spots: Vec<Spot>,
    first_spot: Vec<usize>,
    at: Vec<Spot>,
    sites: Vec<Site>,
    /// Each site's clients that have somewhere else to go.
    members: Vec<Vec<u32>>,
    /// The clients that could come to each site.
    suitors: Vec<Vec<u32>>,
    overloaded: Vec<usize>,
    weighted: Vec<usize>,
    base_weight: f64,
    waste: f64,
    /// Gains below these are rounding: in the prices, and in the heaviest weight.
    noise: f64,
    weight_noise: f64,
    queue: Vec<u32>,
    queued: Vec<bool>,
    pinned: u32,
    undo: Vec<(u32, Spot)>,
    chain: Chain,
    best: (f64, Chain),
    depth: usize,
    pub work: u64,
}

impl<'a> Packer<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let (clients, sites) = (problem.demand.len(), problem.capacity.len());
        Self {
            problem,
            spots: Vec::new(),
            first_spot: vec![0; clients + 1],
            at: vec![Spot::default(); clients],
            sites: vec![Site::default(); sites],
            members: vec![Vec::new(); sites],
            suitors: vec![Vec::new(); sites],
            overloaded: Vec::new(),
            weighted: Vec::new(),
            base_weight: 0.0,
            waste: 0.0,
            noise: 0.0,
            weight_noise: 0.0,
            queue: Vec::new(),
            queued: vec![false; clients],
            pinned: u32::MAX,
            undo: Vec::new(),
            chain: Chain::default(),
            best: (0.0, Chain::default()),
            depth: MAX_CHAIN,
            work: 0,
        }
    }

    /// Starts from `arcs`, all on open sites, for an assignment that wastes less than `budget`.
    pub fn load(
        &mut self,
        open: &OpenArcs,
        rent: &[f64],
        arcs: &[u32],
        budget: f64,
        breadth: usize,
    ) {
        let problem = self.problem;
        self.spots.clear();
        self.overloaded.clear();
        self.weighted.clear();
        for site in open.open_sites() {
            let capacity = problem.capacity[site];
            self.sites[site] = Site {
                room: capacity,
                rounding: 0.5 * ROUNDING * capacity,
                rent: rent[site],
                weight: 0.0,
            };
            self.members[site].clear();
            self.suitors[site].clear();
        }
        let (mut regret, mut paid) = (0.0, 0.0);
        for (client, &arc) in arcs.iter().enumerate() {
            let (choices, demand, first) = (
                open.choices(client),
                problem.demand[client],
                self.spots.len(),
            );
            let least = choices
                .iter()
                .map(|c| c.price + rent[c.site as usize])
                .fold(f64::INFINITY, f64::min);
            let waste = |price: f64, site: usize| demand * (price + rent[site] - least);
            let site = problem.site_of(arc);
            self.at[client] = Spot {
                site: site as u32,
                arc,
                waste: waste(open.price[arc as usize], site),
            };
            let mut limit = budget;
            for choice in choices {
                let waste = waste(choice.price, choice.site as usize);
                if waste <= limit {
                    let rank =
                        first + self.spots[first..].partition_point(|spot| spot.waste <= waste);
                    self.spots.insert(
                        rank,
                        Spot {
                            site: choice.site,
                            arc: choice.arc,
                            waste,
                        },
                    );
                    self.spots.truncate(first + breadth);
                    limit = self
                        .spots
                        .get(first + breadth - 1)
                        .map_or(limit, |last| last.waste);
                }
            }
            self.first_spot[client + 1] = self.spots.len();
            self.spots[first..]
                .iter()
                .for_each(|spot| self.suitors[spot.site as usize].push(client as u32));
            self.sites[site].room -= demand;
            if self.spots[first..].iter().any(|spot| spot.arc != arc) {
                self.members[site].push(client as u32);
            }
            regret += self
                .spots
                .get(first + 1)
                .map_or(budget, |second| second.waste)
                .min(demand * least);
            paid += demand * least;
            self.work += 60 + 4 * choices.len() as u64;
        }
        self.noise = 1e-12 * paid + f64::MIN_POSITIVE;
        self.base_weight = (0.5 * regret + 1e-9 * problem.forfeit) / problem.total_demand;
        self.weight_noise = 1e-12 * self.base_weight * problem.total_demand;
        self.waste = self.at.iter().map(|spot| spot.waste).sum();
        for index in open.open_sites() {
            let site = &mut self.sites[index];
            site.weight = self.base_weight;
            self.waste += site.rent * site.room;
            if site.is_over() {
                self.overloaded.push(index);
            }
        }
    }

    pub fn arcs(&self) -> Vec<u32> {
        self.at.iter().map(|spot| spot.arc).collect()
    }

    /// Finds an assignment that fits, looking first at the clients in `focus`. Gives up beyond `most_waste`.
    pub fn fit(&mut self, focus: &[u32], most_waste: f64, random: &mut Random) -> bool {
        focus.iter().for_each(|&client| self.enqueue(client));
        self.repair(
            most_waste,
            FIT_LIMITS.0,
            FIT_LIMITS.1 * (focus.len() as u64 + 10),
            random,
        )
    }

    pub fn waste(&self) -> f64 {
        self.waste
    }

    /// From an assignment that fits: pushes a client of `focus` elsewhere and repairs, `kicks` times. Returns the best.
    pub fn improve(
        &mut self,
        focus: &[u32],
        kicks: usize,
        budget: u64,
        random: &mut Random,
    ) -> Vec<u32> {
        let until = self.work + budget;
        let mut best = (self.waste, self.arcs());
        let temperature = 0.02 * self.waste;
        for _ in 0..kicks {
            if self.work >= until {
                break;
            }
            let Some(&near) = focus.choose(random) else {
                break;
            };
            let Some(&client) = self.suitors[self.at[near as usize].site as usize].choose(random)
            else {
                continue;
            };
            let here = self.at[client as usize].arc;
            let others = || self.spots_of(client).iter().filter(|spot| spot.arc != here);
            let Some(&spot) = others().nth(early(random, others().count())) else {
                continue;
            };
            let limit = self.waste + temperature * allowance(random);
            self.undo.clear();
            self.weighted
                .drain(..)
                .for_each(|site| self.sites[site].weight = self.base_weight);
            self.pinned = client;
            self.shift(client, spot);
            let fits = self.repair(limit + 0.3 * best.0, KICK_LIMITS.0, KICK_LIMITS.1, random);
            self.pinned = u32::MAX;
            if !fits || self.waste > limit {
                while let Some((client, spot)) = self.undo.pop() {
                    self.place(client, spot);
                }
            } else if self.waste < best.0 - self.noise {
                best = (self.waste, self.arcs());
            }
        }
        best.1
    }

    fn spots_of(&self, client: u32) -> &[Spot] {
        &self.spots[self.first_spot[client as usize]..self.first_spot[client as usize + 1]]
    }

    /// Descends, and raises the weights of the sites that stay overloaded, until none does.
    fn repair(&mut self, most_waste: f64, rounds: usize, budget: u64, random: &mut Random) -> bool {
        let until = self.work + budget;
        for round in 0..rounds {
            self.depth = if round < SHORT_ROUNDS {
                MAX_CHAIN - 1
            } else {
                MAX_CHAIN
            };
            while self.work < until
                && let Some(client) = self.queue.pop()
            {
                self.queued[client as usize] = false;
                self.examine(client);
            }
            if self.overloaded.is_empty() || self.waste > most_waste || self.work >= until {
                break;
            }
            for at in 0..self.overloaded.len() {
                let site = self.overloaded[at];
                let weight = &mut self.sites[site].weight;
                *weight = (*weight * random.random_range(1.2..2.7)).min(self.problem.penalty);
                self.weight_noise = self
                    .weight_noise
                    .max(1e-12 * *weight * self.problem.total_demand);
                self.weighted.push(site);
                self.enqueue_members(site);
            }
        }
        self.queue
            .drain(..)
            .for_each(|client| self.queued[client as usize] = false);
        self.overloaded.is_empty()
    }

    fn enqueue(&mut self, client: u32) {
        if !std::mem::replace(&mut self.queued[client as usize], true) {
            self.queue.push(client);
        }
    }

    fn enqueue_members(&mut self, site: usize) {
        (0..self.members[site].len()).for_each(|at| self.enqueue(self.members[site][at]));
    }

    /// Applies the best chain that starts by lifting this client, if it gains.
    fn examine(&mut self, client: u32) {
        if client == self.pinned {
            return;
        }
        let Spot { site, waste, .. } = self.at[client as usize];
        let origin = &mut self.sites[site as usize];
        let room = origin.room;
        origin.room += self.problem.demand[client as usize];
        let change = origin.charge(origin.room) - origin.charge(room) - waste;
        let refill = origin.rent * origin.room.max(0.0);
        self.best.0 = -self.noise - self.weight_noise;
        self.best.1.len = 0;
        self.extend(client, change, refill, 0);
        self.sites[site as usize].room = room;
        let chain = self.best.1;
        chain.moves[..chain.len]
            .iter()
            .for_each(|&(client, spot)| self.shift(client, spot));
    }

    /// Sets a lifted client down on each of its other spots, and there lifts each client in turn if it is too full.
    /// `refill` is what the chain could regain by filling the gap at its origin.
    fn extend(&mut self, client: u32, change: f64, refill: f64, depth: usize) {
        let (demand, from) = (
            self.problem.demand[client as usize],
            self.at[client as usize].site,
        );
        self.work += 12;
        for index in self.first_spot[client as usize]..self.first_spot[client as usize + 1] {
            let spot = self.spots[index];
            let site = self.sites[spot.site as usize].clone();
            let change = change + spot.waste - site.charge(site.room);
            self.work += 5;
            if spot.site == from || change - refill >= self.best.0 {
                continue;
            }
            let room = site.room - demand;
            self.chain.moves[depth] = (client, spot);
            if change + site.charge(room) < self.best.0 {
                self.best = (
                    change + site.charge(room),
                    Chain {
                        len: depth + 1,
                        ..self.chain
                    },
                );
            }
            if room >= 0.0 || depth + 1 == self.depth {
                continue;
            }
            self.work += 4 * self.members[spot.site as usize].len() as u64;
            for at in 0..self.members[spot.site as usize].len() {
                let next = self.members[spot.site as usize][at];
                let room = room + self.problem.demand[next as usize];
                let change = change + site.charge(room) - self.at[next as usize].waste;
                let is_free = || {
                    next != self.pinned
                        && self.chain.moves[..depth].iter().all(|step| step.0 != next)
                };
                if change - refill < self.best.0 && is_free() {
                    self.sites[spot.site as usize].room = room;
                    self.extend(next, change, refill, depth + 1);
                }
            }
            self.sites[spot.site as usize].room = site.room;
        }
    }

    /// Moves a client, and queues those whom that may tempt.
    fn shift(&mut self, client: u32, spot: Spot) {
        let from = self.at[client as usize];
        self.undo.push((client, from));
        self.place(client, spot);
        self.enqueue_members(spot.site as usize);
        let left = from.site as usize;
        if self.sites[left].room > 0.0 {
            (0..self.suitors[left].len()).for_each(|at| self.enqueue(self.suitors[left][at]));
        } else {
            self.enqueue_members(left);
        }
    }

    fn place(&mut self, client: u32, spot: Spot) {
        let (from, demand) = (
            self.at[client as usize],
            self.problem.demand[client as usize],
        );
        self.members[from.site as usize].retain(|&member| member != client);
        self.members[spot.site as usize].push(client);
        self.at[client as usize] = spot;
        self.waste += spot.waste - from.waste;
        for (index, gain) in [(from.site as usize, demand), (spot.site as usize, -demand)] {
            let site = &mut self.sites[index];
            let was_over = site.is_over();
            site.room += gain;
            self.waste += site.rent * gain;
            match (was_over, site.is_over()) {
                (false, true) => self.overloaded.push(index),
                (true, false) => self.overloaded.retain(|&other| other != index),
                _ => {}
            }
        }
        self.work += 80;
    }
}
