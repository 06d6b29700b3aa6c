//! Fewer terminals: drop one, then swap sites until all demand is served again.
//!
//! Customers that stay short gain weight, so the search leaves any trap in time. Swaps are ranked by a quick
//! estimate, and the best few are tried on the flow itself.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::Cover;
use super::flow::Flow;
use crate::Invalid;
use crate::control::Control;
use crate::random::{Random, stream};

const WALKS: usize = 2;
const ROUNDS: u64 = 40;
/// How many swaps are tried on the flow in each step.
const TRIES: usize = 4;

struct Walk<'a> {
    cover: &'a Cover,
    flow: Flow<'a>,
    sites: Vec<usize>,
    weight: Vec<f64>,
    /// The step until which each site may not change.
    frozen: Vec<u64>,
    step: u64,
    /// What closing each open site, or leaving each customer to the others, is reckoned to lose.
    site_loss: Vec<f64>,
    arc_loss: Vec<f64>,
    regained: Vec<f64>,
    /// What reaching each customer is reckoned to gain.
    worth: Vec<f64>,
    random: Random,
    best: Vec<usize>,
}

/// The smallest cover found from `sites` in `budget` work for each walk, stopping at `enough` sites.
pub fn shrink(
    cover: &Cover,
    sites: &[usize],
    enough: usize,
    budget: u64,
    seed: u64,
    control: &Control,
) -> Result<Vec<usize>, Invalid> {
    cover.check(sites)?;
    let mut walks: Vec<Walk> = (0..WALKS)
        .map(|walk| Walk::new(cover, sites, stream(seed, 0, walk)))
        .collect();
    let mut best = sites.to_vec();
    for round in 1..=ROUNDS {
        if best.len() <= enough.max(1) || control.stopped() {
            break;
        }
        walks
            .par_iter_mut()
            .for_each(|walk| walk.run(enough.max(1), budget * round / ROUNDS, control));
        for walk in walks.iter().filter(|walk| !walk.best.is_empty()) {
            if walk.best.len() < best.len() {
                best.clone_from(&walk.best);
            }
        }
        control.report(round as f64 / ROUNDS as f64);
    }
    best.sort_unstable();
    Ok(best)
}

impl<'a> Walk<'a> {
    fn new(cover: &'a Cover, sites: &[usize], random: Random) -> Self {
        let (count, customers) = (cover.arcs.sites(), cover.demand.len());
        let mut flow = Flow::new(cover);
        flow.change(None, sites);
        Self {
            cover,
            flow,
            sites: sites.to_vec(),
            weight: vec![1.0; customers],
            frozen: vec![0; count],
            step: 0,
            site_loss: vec![0.0; count],
            arc_loss: vec![0.0; cover.arcs.count()],
            regained: vec![0.0; count],
            worth: vec![0.0; customers],
            random,
            best: Vec::new(),
        }
    }

    fn run(&mut self, enough: usize, until_work: u64, control: &Control) {
        while self.flow.work < until_work && !control.stopped() {
            self.reckon();
            if !self.flow.short().is_empty() {
                self.swap();
                continue;
            }
            self.best.clone_from(&self.sites);
            if self.sites.len() <= enough {
                return;
            }
            let loss = |&at: &usize| self.site_loss[self.sites[at]];
            let at = (0..self.sites.len())
                .min_by(|a, b| loss(a).total_cmp(&loss(b)))
                .unwrap_or(0);
            self.flow.change(Some(self.sites.swap_remove(at)), &[]);
        }
    }

    /// Reckons what closing each site would lose: the customers that no other site reaches or has room for.
    fn reckon(&mut self) {
        let (arcs, flow) = (&self.cover.arcs, &self.flow);
        let mut work = 0;
        for &site in &self.sites {
            self.site_loss[site] = 0.0;
            for arc in arcs.of_site(site) {
                let customer = arcs.client[arc] as usize;
                let open = &flow.open_arcs[customer];
                let loss = if open.len() == 1 {
                    1.0
                } else if flow.parcels(arc) > 0.0 {
                    let room: f64 = open
                        .iter()
                        .map(|&other| flow.room(arcs.site[other as usize] as usize))
                        .sum();
                    0.5 * (flow.parcels(arc) - 0.3 * (room - flow.room(site))).max(0.0)
                        / self.cover.demand[customer]
                } else {
                    0.0
                };
                self.arc_loss[arc] = loss * self.weight[customer];
                self.site_loss[site] += self.arc_loss[arc];
            }
            work += 7 * arcs.of_site(site).len() as u64;
        }
        self.flow.work += work;
    }

    fn swap(&mut self) {
        let (cover, arcs) = (self.cover, &self.cover.arcs);
        self.step += 1;
        let Some(&target) = self.flow.short().choose(&mut self.random) else {
            return;
        };
        // A customer that is reached but short is helped by any site that relieves one of its own.
        let mut helped = target;
        if let Some(&arc) = self.flow.open_arcs[target].choose(&mut self.random) {
            let full = arcs.of_site(arcs.site[arc as usize] as usize);
            helped = arcs.client[self.random.random_range(full)] as usize;
        }
        self.flow.short().iter().for_each(|&customer| {
            self.worth[customer] = self.weight[customer] * Self::lack(cover, &self.flow, customer)
        });
        let loss = |a: &usize, b: &usize| self.site_loss[*a].total_cmp(&self.site_loss[*b]);
        let idlest = self
            .sites
            .iter()
            .copied()
            .filter(|&site| self.frozen[site] < self.step)
            .min_by(loss);

        let (mut swaps, mut touched) = (Vec::new(), Vec::new());
        for new in cover
            .sites(helped)
            .filter(|&site| !self.flow.is_open[site] && self.frozen[site] < self.step)
        {
            let mut gain = 0.0;
            touched.extend(idlest);
            for customer in cover.customers(new) {
                gain += self.worth[customer];
                for &arc in &self.flow.open_arcs[customer] {
                    let old = arcs.site[arc as usize] as usize;
                    if self.regained[old] == 0.0 && Some(old) != idlest {
                        touched.push(old);
                    }
                    self.regained[old] += self.arc_loss[arc as usize] + 1e-9;
                }
            }
            for old in touched.drain(..) {
                let change = self.site_loss[old] - std::mem::take(&mut self.regained[old]) - gain;
                if self.frozen[old] < self.step {
                    swaps.push((change + 0.01 * self.random.random::<f64>(), old, new));
                }
            }
        }
        self.flow.work +=
            200 + 40 * swaps.len() as u64 + 10 * (arcs.of_client(helped).len() as u64).pow(2);
        self.flow
            .short()
            .iter()
            .for_each(|&customer| self.worth[customer] = 0.0);
        if swaps.len() > TRIES {
            swaps.select_nth_unstable_by(TRIES, |a, b| a.0.total_cmp(&b.0));
            swaps.truncate(TRIES);
        }
        let weight = &self.weight;
        let lack = |flow: &Flow| {
            flow.short()
                .iter()
                .map(|&c| weight[c] * Self::lack(cover, flow, c))
                .sum()
        };
        swaps
            .iter_mut()
            .for_each(|swap| swap.0 = self.flow.try_swap(swap.1, swap.2, lack) + 1e-6 * swap.0);
        if let Some(&(_, old, new)) = swaps.iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
            self.flow.change(Some(old), &[new]);
            self.sites
                .iter_mut()
                .filter(|site| **site == old)
                .for_each(|site| *site = new);
            self.frozen[old] = self.step + self.random.random_range(1..=3);
            self.frozen[new] = self.step + self.random.random_range(1..=2);
        }
        self.flow
            .short()
            .iter()
            .for_each(|&customer| self.weight[customer] += 1.0);
    }

    /// Mostly the share that is unserved, but any shortage counts.
    fn lack(cover: &Cover, flow: &Flow, customer: usize) -> f64 {
        0.3 + 0.7 * flow.unserved(customer) / cover.demand[customer]
    }
}
