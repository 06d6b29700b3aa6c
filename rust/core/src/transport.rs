//! The transportation problem: divisible demand onto open sites, by shortest augmenting paths from a warm start.
//!
//! Each site has a rent per unit of capacity. A client uses only the sites where price plus rent is least, and
//! a site charges rent only when full. The dual value rises with every step, so a hopeless design is dropped early.

use crate::ROUNDING;
use crate::arcs::OpenArcs;

/// Part of a client's demand, on an arc.
#[derive(Clone, Copy)]
pub struct Piece {
    pub arc: u32,
    pub amount: f64,
}

/// What one solve hands to the next.
#[derive(Clone, Default)]
pub struct Basis {
    /// By site; infinite where the site was closed.
    pub rent: Vec<f64>,
    pub pieces: Vec<Piece>,
}

#[derive(Debug, PartialEq)]
pub enum Outcome {
    Solved(f64),
    TooDear,
    DoesNotFit,
}

/// Flow moves from one arc of a client to another, which ties a site to the one before it in the search tree.
#[derive(Clone, Copy, Default)]
struct Step {
    off: u32,
    on: u32,
}

pub struct Transport<'a> {
    demand: &'a [f64],
    capacity: &'a [f64],
    pub rent: Vec<f64>,
    /// Each client's pieces.
    pub pieces: Vec<Vec<Piece>>,
    /// Each site's arcs with flow.
    used: Vec<Vec<u32>>,
    load: Vec<f64>,
    least: Vec<(f64, u32)>,
    gains: Vec<(f64, f64)>,
    distance: Vec<f64>,
    via: Vec<Step>,
    frontier: Vec<usize>,
    settled: Vec<usize>,
    dust: f64,
    pub work: u64,
}

impl<'a> Transport<'a> {
    pub fn new(demand: &'a [f64], capacity: &'a [f64]) -> Self {
        let sites = capacity.len();
        Self {
            demand,
            capacity,
            rent: vec![f64::INFINITY; sites],
            pieces: vec![Vec::new(); demand.len()],
            used: vec![Vec::new(); sites],
            load: vec![0.0; sites],
            least: vec![(0.0, 0); demand.len()],
            gains: Vec::new(),
            distance: vec![f64::INFINITY; sites],
            via: vec![Step::default(); sites],
            frontier: Vec::new(),
            settled: Vec::new(),
            dust: 0.01 * ROUNDING * demand.iter().fold(0.0, |most, &d| d.max(most)),
            work: 0,
        }
    }

    pub fn basis(&self) -> Basis {
        Basis {
            rent: self.rent.clone(),
            pieces: self.pieces.iter().flatten().copied().collect(),
        }
    }

    /// Every client must have an open site. Unless the outcome is `TooDear`, `pieces` then hold all demand.
    pub fn solve(&mut self, open: &OpenArcs, warm: &Basis, cutoff: f64) -> Outcome {
        let mut value = self.set_rents(open, warm);
        if value >= cutoff {
            return Outcome::TooDear;
        }
        self.place(open, warm);
        let mut fits = true;
        for pushing in [true, false] {
            for site in open.open_sites() {
                loop {
                    let over = self.load[site] - self.capacity[site];
                    let amount = if pushing { over } else { -over };
                    if amount <= self.dust || (!pushing && self.rent[site] <= 0.0) {
                        break;
                    }
                    let length = if pushing {
                        self.push(open, site)
                    } else {
                        Some(self.pull(open, site))
                    };
                    let Some(length) = length else {
                        fits &= amount <= ROUNDING * self.capacity[site];
                        break;
                    };
                    value += length * amount;
                    if value >= cutoff {
                        return Outcome::TooDear;
                    }
                }
            }
        }
        if !fits {
            return Outcome::DoesNotFit;
        }
        Outcome::Solved(
            self.pieces
                .iter()
                .flatten()
                .map(|piece| piece.amount * open.price[piece.arc as usize])
                .sum(),
        )
    }

    /// Keeps the old rents, gives each new site the rent at which it just fills, and returns the dual value.
    fn set_rents(&mut self, open: &OpenArcs, warm: &Basis) -> f64 {
        for (site, rent) in self.rent.iter_mut().enumerate() {
            *rent = if open.is_open[site] {
                warm.rent.get(site).copied().unwrap_or(0.0)
            } else {
                f64::INFINITY
            };
        }
        for (client, least) in self.least.iter_mut().enumerate() {
            let mut best = (f64::INFINITY, 0);
            for choice in open.choices(client) {
                let price = choice.price + self.rent[choice.site as usize];
                if price < best.0 {
                    best = (price, choice.arc);
                }
            }
            *least = best;
            self.work += 12 + 2 * open.choices(client).len() as u64;
        }
        let mut rents = 0.0;
        for site in open.open_sites() {
            if self.rent[site].is_infinite() {
                self.admit(open, site);
            }
            rents += self.rent[site] * self.capacity[site];
        }
        self.least
            .iter()
            .zip(self.demand)
            .map(|(least, demand)| least.0 * demand)
            .sum::<f64>()
            - rents
    }

    fn admit(&mut self, open: &OpenArcs, site: usize) {
        let column = || {
            open.arcs
                .of_site(site)
                .map(|arc| (arc, open.arcs.client[arc] as usize))
        };
        self.gains.clear();
        let gains = column()
            .map(|(arc, client)| (self.least[client].0 - open.price[arc], self.demand[client]));
        self.gains.extend(gains.filter(|gain| gain.0 > 0.0));
        self.gains.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut room = self.capacity[site];
        let last = self.gains.iter().find(|gain| {
            room -= gain.1;
            room < 0.0 && gain.0.is_finite()
        });
        self.rent[site] = last.map_or(0.0, |gain| gain.0);
        for (arc, client) in column() {
            if open.price[arc] + self.rent[site] < self.least[client].0 {
                self.least[client] = (open.price[arc] + self.rent[site], arc as u32);
            }
        }
        self.work += 4 * open.arcs.of_site(site).len() as u64 + 30 * self.gains.len() as u64;
    }

    /// Keeps the old pieces that are still on a cheapest arc, and moves the others to one.
    fn place(&mut self, open: &OpenArcs, warm: &Basis) {
        self.pieces.iter_mut().for_each(Vec::clear);
        self.used.iter_mut().for_each(Vec::clear);
        self.load.fill(0.0);
        for piece in &warm.pieces {
            let arc = piece.arc as usize;
            let (least, cheapest) = self.least[open.arcs.client[arc] as usize];
            let holds =
                open.price[arc] + self.rent[open.arcs.site[arc] as usize] <= least * (1.0 + 1e-12);
            self.add(open, if holds { piece.arc } else { cheapest }, piece.amount);
        }
        if warm.pieces.is_empty() {
            for client in 0..self.demand.len() {
                self.add(open, self.least[client].1, self.demand[client]);
            }
        }
        self.work += 20 * self.demand.len() as u64;
    }

    fn add(&mut self, open: &OpenArcs, arc: u32, amount: f64) {
        let site = open.arcs.site[arc as usize] as usize;
        let pieces = &mut self.pieces[open.arcs.client[arc as usize] as usize];
        self.load[site] += amount;
        match pieces.iter().position(|piece| piece.arc == arc) {
            None => {
                pieces.push(Piece { arc, amount });
                self.used[site].push(arc);
            }
            Some(at) if pieces[at].amount + amount > 0.0 => pieces[at].amount += amount,
            Some(at) => {
                pieces.swap_remove(at);
                self.used[site].retain(|&other| other != arc);
            }
        }
    }

    fn reach(&mut self, site: usize, distance: f64, via: Step) {
        if self.distance[site].is_infinite() {
            self.frontier.push(site);
        }
        (self.distance[site], self.via[site]) = (distance, via);
    }

    fn nearest(&mut self) -> Option<usize> {
        let by_distance = |a: &usize, b: &usize| {
            self.distance[self.frontier[*a]].total_cmp(&self.distance[self.frontier[*b]])
        };
        let at = (0..self.frontier.len()).min_by(by_distance)?;
        self.work += 30 + 3 * self.frontier.len() as u64;
        let site = self.frontier.swap_remove(at);
        self.settled.push(site);
        Some(site)
    }

    /// Moves flow from an overloaded site to the nearest one with room, and returns the length of the way.
    fn push(&mut self, open: &OpenArcs, source: usize) -> Option<f64> {
        self.reach(source, 0.0, Step::default());
        while let Some(site) = self.nearest() {
            let (here, room) = (self.distance[site], self.capacity[site] - self.load[site]);
            if room > self.dust {
                self.shift(
                    open,
                    source,
                    site,
                    room.min(self.load[source] - self.capacity[source]),
                    true,
                );
                self.finish(here, 1.0);
                return Some(here);
            }
            for at in 0..self.used[site].len() {
                let off = self.used[site][at];
                let paid = open.price[off as usize] + self.rent[site];
                let choices = open.choices(open.arcs.client[off as usize] as usize);
                for choice in choices {
                    let next = choice.site as usize;
                    let distance = here + (choice.price + self.rent[next] - paid).max(0.0);
                    if distance < self.distance[next] {
                        self.reach(
                            next,
                            distance,
                            Step {
                                off,
                                on: choice.arc,
                            },
                        );
                    }
                }
                self.work += 10 + 4 * choices.len() as u64;
            }
        }
        self.finish(0.0, 0.0);
        None
    }

    /// Lowers the rent of a site with room until it draws flow or is free, and returns by how much.
    fn pull(&mut self, open: &OpenArcs, sink: usize) -> f64 {
        let (mut length, mut source) = (f64::INFINITY, sink);
        self.reach(sink, 0.0, Step::default());
        while let Some(site) = self.nearest() {
            let here = self.distance[site];
            if here + self.rent[site] < length {
                (length, source) = (here + self.rent[site], site);
            }
            if here >= length {
                break;
            }
            for on in open.arcs.of_site(site) {
                let client = open.arcs.client[on] as usize;
                let offer = open.price[on] + self.rent[site];
                for at in 0..self.pieces[client].len() {
                    let off = self.pieces[client][at].arc;
                    let next = open.arcs.site[off as usize] as usize;
                    let distance =
                        here + (offer - open.price[off as usize] - self.rent[next]).max(0.0);
                    if distance < self.distance[next] && distance < length {
                        self.reach(next, distance, Step { off, on: on as u32 });
                    }
                }
            }
            self.work += 7 * open.arcs.of_site(site).len() as u64;
        }
        self.shift(
            open,
            sink,
            source,
            self.capacity[sink] - self.load[sink],
            false,
        );
        self.finish(length, -1.0);
        self.rent[source] = 0.0;
        length
    }

    /// Moves up to `most` along the search tree between its root and `leaf`.
    fn shift(&mut self, open: &OpenArcs, root: usize, leaf: usize, mut most: f64, outward: bool) {
        for moving in [false, true] {
            let mut site = leaf;
            while site != root {
                let Step { off, on } = self.via[site];
                if moving {
                    self.add(open, off, -most);
                    self.add(open, on, most);
                } else {
                    let pieces = &self.pieces[open.arcs.client[off as usize] as usize];
                    most = pieces
                        .iter()
                        .filter(|piece| piece.arc == off)
                        .fold(most, |m, piece| m.min(piece.amount));
                }
                site = open.arcs.site[if outward { off } else { on } as usize] as usize;
            }
        }
    }

    /// Moves the rents of the sites nearer than `length` up or down, and clears the search.
    fn finish(&mut self, length: f64, direction: f64) {
        for site in self.settled.drain(..).chain(self.frontier.drain(..)) {
            self.rent[site] =
                (self.rent[site] + direction * (length - self.distance[site]).max(0.0)).max(0.0);
            self.distance[site] = f64::INFINITY;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::arcs::Arcs;

    /// With unit demands and whole capacities, some best solution splits no client.
    fn brute_force(prices: &[u32], capacity: &[f64], open: &[bool]) -> Option<f64> {
        let cost = |code: usize| {
            let sites: Vec<usize> = (0..5).map(|client| code >> (2 * client) & 3).collect();
            let load = |site: usize| sites.iter().filter(|&&s| s == site).count() as f64;
            let fits = sites
                .iter()
                .all(|&site| open[site] && load(site) <= capacity[site]);
            fits.then(|| {
                sites
                    .iter()
                    .enumerate()
                    .map(|(client, site)| prices[site * 5 + client])
                    .sum::<u32>()
            })
        };
        (0..1 << 10).filter_map(cost).min().map(f64::from)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn warm_starts_reach_the_optimum(
            prices in prop::collection::vec(0..20u32, 20),
            capacity in prop::collection::vec(0..5u32, 4),
            toggles in prop::collection::vec(1..4usize, 8),
        ) {
            let (site, client) = (0..20).map(|arc| (arc / 5, arc % 5)).unzip();
            let arcs = Arcs::new(4, 5, site, client, prices.iter().map(|&p| p.into()).collect()).unwrap();
            let capacity: Vec<f64> = capacity.into_iter().map(f64::from).collect();
            let (mut open, mut warm) = (OpenArcs::new(&arcs), Basis::default());
            let mut transport = Transport::new(&[1.0; 5], &capacity);
            open.open(0, |_| 0.0);
            for site in toggles {
                if open.is_open[site] { open.close(site) } else { open.open(site, |_| 0.0) }
                let expected = brute_force(&prices, &capacity, &open.is_open).map_or(Outcome::DoesNotFit, Outcome::Solved);
                let cutoff = if let Outcome::Solved(cost) = expected { cost + 0.5 } else { f64::INFINITY };
                prop_assert_eq!(transport.solve(&open, &warm, cutoff), expected);
                warm = transport.basis();
            }
        }
    }
}
