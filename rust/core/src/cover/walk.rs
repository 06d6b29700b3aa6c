//! A walk toward fewer terminals, by swaps of sites.
//!
//! Customers that stay short gain weight, so the search leaves any trap in time: the row weighting
//! of Gao, Yao, Weise and Li (2015), here with capacities. Swaps are ranked by a quick estimate,
//! and the best few are tried on the flow itself.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Cover;
use super::fewest::Shrinker;

use crate::algorithms::max_flow::MaxFlow;
use crate::control::Control;
use crate::numbers::least_by;
use crate::random::Random;
use crate::types::{ArcId, ClientId, Load, SiteId, Work};

/// How many swaps are tried on the flow itself in each step.
const SWAPS_TRIED: usize = 4;
/// The most steps for which a site that closed, or that opened, may not change again.
const CLOSED_TENURE: u64 = 3;
const OPENED_TENURE: u64 = 2;
/// A short customer counts for this much, and for the rest by the share that is unserved.
const BASE_SHORTAGE: f64 = 0.3;
/// In the estimate of what closing a site loses: the weight of parcels that could go elsewhere,
/// and the share of the room there that is taken to be theirs.
const DISPLACED_WEIGHT: f64 = 0.5;
const USABLE_ROOM: f64 = 0.3;
/// Added to what a swap regains at a site, to mark that site as seen.
const MARK: f64 = 1e-9;
/// The estimate's weight beside the true shortage after a swap: it only breaks ties.
const TIE_WEIGHT: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Swap {
    close: SiteId,
    open: SiteId,
    /// The change in the weighted shortage, as estimated.
    estimate: f64,
}

pub struct SwapWalk<'a> {
    cover: &'a Cover,
    flow: MaxFlow<'a>,
    pub sites: Vec<SiteId>,
    /// By customer.
    pub weight: Vec<f64>,
    /// By site: the last step in which it may not change.
    tabu_until: Vec<u64>,
    step: u64,
    /// The estimated weighted shortage from closing each open site, and from each of its arcs.
    site_loss: Vec<f64>,
    arc_loss: Vec<f64>,
    /// By open site: the part of its loss that the site being considered would make good.
    regained: Vec<f64>,
    /// By customer: the estimated gain from reaching it.
    gain: Vec<f64>,
    random: Random,
}

/// Mostly the share of a short customer that is unserved, but any shortage counts.
fn shortage(cover: &Cover, flow: &MaxFlow, customer: ClientId) -> f64 {
    let by_share = (1.0 - BASE_SHORTAGE) * flow.unserved[customer] / cover.demand[customer];
    BASE_SHORTAGE + by_share
}

impl<'a> SwapWalk<'a> {
    pub fn new(cover: &'a Cover, sites: &[SiteId], weight: Vec<f64>, random: Random) -> Self {
        let site_count = cover.arcs.site_count();
        let customers = cover.demand.len();
        Self {
            cover,
            flow: cover.max_flow(sites),
            sites: sites.to_vec(),
            weight,
            tabu_until: vec![0; site_count],
            step: 0,
            site_loss: vec![0.0; site_count],
            arc_loss: vec![0.0; cover.arcs.count()],
            regained: vec![0.0; site_count],
            gain: vec![0.0; customers],
            random,
        }
    }

    pub fn work(&self) -> Work {
        self.flow.work
    }

    /// Swaps sites until they serve all demand, or so much work is done in all. Returns whether
    /// they do.
    pub fn repair(&mut self, until: Work, control: &Control) -> bool {
        while !self.flow.short_clients().is_empty() {
            if self.flow.work >= until || control.stopped() {
                return false;
            }
            self.estimate_losses();
            self.swap();
        }
        true
    }

    pub fn close_least_needed(&mut self) {
        self.estimate_losses();
        let least_needed = least_by(0..self.sites.len(), |&at| self.site_loss[self.sites[at]]);
        let closed = least_needed.map(|at| self.sites.swap_remove(at));
        self.flow.change(closed, &[]);
    }

    fn estimate_losses(&mut self) {
        let arcs = &self.cover.arcs;
        for &site in &self.sites {
            let mut site_loss = 0.0;
            for (arc, &customer) in arcs.of_site(site).zip(arcs.clients_of(site)) {
                let loss = self.lost_share(site, arc, customer) * self.weight[customer];
                self.arc_loss[arc] = loss;
                site_loss += loss;
            }
            self.site_loss[site] = site_loss;
            self.flow.work += 7 * arcs.span(site).len() as Work;
        }
    }

    /// The share of a customer that no other site reaches or is likely to have room for.
    #[inline]
    fn lost_share(&self, site: SiteId, arc: ArcId, customer: ClientId) -> f64 {
        let flow = &self.flow;
        let open_arcs = &flow.open_arcs[customer];
        if open_arcs.len() == 1 {
            return 1.0;
        }
        if flow.flow[arc] <= 0.0 {
            return 0.0;
        }
        let room_at = |&arc: &ArcId| flow.room[self.cover.arcs.site[arc]];
        let room_elsewhere = open_arcs.iter().map(room_at).sum::<Load>() - flow.room[site];
        let displaced = (flow.flow[arc] - USABLE_ROOM * room_elsewhere).max(0.0);
        DISPLACED_WEIGHT * displaced / self.cover.demand[customer]
    }

    fn is_tabu(&self, site: SiteId) -> bool {
        self.tabu_until[site] >= self.step
    }

    /// Makes the best swap near a short customer, and raises the weights of those still short.
    fn swap(&mut self) {
        self.step += 1;
        let Some(customer) = self.draw_customer() else {
            return;
        };
        let mut swaps = self.estimate_swaps(customer);
        if swaps.len() > SWAPS_TRIED {
            let by_estimate = |a: &Swap, b: &Swap| a.estimate.total_cmp(&b.estimate);
            swaps.select_nth_unstable_by(SWAPS_TRIED, by_estimate);
            swaps.truncate(SWAPS_TRIED);
        }
        let tried = swaps.iter().map(|&swap| (swap, self.shortage_after(swap)));
        if let Some((swap, _)) = least_by(tried, |&(_, shortage)| shortage) {
            self.apply(swap);
        }
        for &customer in self.flow.short_clients() {
            self.weight[customer] += 1.0;
        }
    }

    /// A short customer or, if it is within reach of a site, any customer of that site: whatever
    /// relieves the site helps it.
    fn draw_customer(&mut self) -> Option<ClientId> {
        let arcs = &self.cover.arcs;
        let &short = self.flow.short_clients().choose(&mut self.random)?;
        let Some(&arc) = self.flow.open_arcs[short].choose(&mut self.random) else {
            return Some(short);
        };
        Some(arcs.client[self.random.random_range(arcs.span(arcs.site[arc]))])
    }

    /// The swaps that open a site near a customer, and close one near that or the least needed.
    fn estimate_swaps(&mut self, near: ClientId) -> Vec<Swap> {
        let arcs = &self.cover.arcs;
        for &customer in self.flow.short_clients() {
            let shortage = shortage(self.cover, &self.flow, customer);
            self.gain[customer] = self.weight[customer] * shortage;
        }
        let may_close = self
            .sites
            .iter()
            .copied()
            .filter(|&site| !self.is_tabu(site));
        let least_needed = least_by(may_close, |&site| self.site_loss[site]);

        let mut visits = 0;
        let mut swaps = Vec::new();
        let mut rivals = Vec::new();
        for open in arcs.sites_of(near) {
            if self.flow.is_open[open] || self.is_tabu(open) {
                continue;
            }
            visits += arcs.span(open).len();
            let mut gain = 0.0;
            rivals.extend(least_needed);
            for &customer in arcs.clients_of(open) {
                gain += self.gain[customer];
                for &arc in &self.flow.open_arcs[customer] {
                    let rival = arcs.site[arc];
                    if self.regained[rival] == 0.0 && Some(rival) != least_needed {
                        rivals.push(rival);
                    }
                    self.regained[rival] += self.arc_loss[arc] + MARK;
                }
            }
            for close in rivals.drain(..) {
                let loss = self.site_loss[close] - std::mem::take(&mut self.regained[close]);
                if !self.is_tabu(close) {
                    swaps.push(Swap {
                        close,
                        open,
                        estimate: loss - gain,
                    });
                }
            }
        }
        for &customer in self.flow.short_clients() {
            self.gain[customer] = 0.0;
        }
        self.flow.work += (200 + 40 * swaps.len() + 10 * visits) as Work;
        swaps
    }

    /// The weighted shortage after a swap.
    fn shortage_after(&mut self, swap: Swap) -> f64 {
        let weighted_shortage = |flow: &MaxFlow| {
            let weighted =
                |&customer: &ClientId| self.weight[customer] * shortage(self.cover, flow, customer);
            flow.short_clients().iter().map(weighted).sum()
        };
        self.flow.try_swap(swap.close, swap.open, weighted_shortage) + TIE_WEIGHT * swap.estimate
    }

    fn apply(&mut self, Swap { close, open, .. }: Swap) {
        self.flow.change(Some(close), &[open]);
        if let Some(site) = self.sites.iter_mut().find(|site| **site == close) {
            *site = open;
        }
        self.tabu_until[close] = self.step + self.random.random_range(1..=CLOSED_TENURE);
        self.tabu_until[open] = self.step + self.random.random_range(1..=OPENED_TENURE);
    }
}

impl Shrinker for SwapWalk<'_> {
    fn shrink(&mut self, enough: usize, until: Work, control: &Control) -> Option<Vec<SiteId>> {
        let mut best = None;
        while self.work() < until && !control.stopped() && self.repair(until, control) {
            best = Some(self.sites.clone());
            if self.sites.len() <= enough {
                break;
            }
            self.close_least_needed();
        }
        best
    }
}
