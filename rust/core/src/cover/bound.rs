//! A lower bound on the number of terminals, from a dual price on each customer's cover.
//!
//! The duals come from multiplicative steps on the linear relaxation, primal and dual in turn (the
//! entropic form of Chambolle and Pock 2016). Each site is open by a fraction, which grows while
//! the site earns more than 1; a customer's dual grows while less than all of it is covered. A
//! subgradient method would stall where thousands of sites are nearly alike, as it opens them all
//! at once. The bound is the Lagrangian function at those duals, so it holds whatever they are.

use rayon::prelude::*;

use super::Cover;
use crate::control::Control;
use crate::types::{ClientId, Load, SiteId};

/// The most steps. The bound is worked out once in so many.
const MAX_STEPS: usize = 1500;
const STEPS_PER_CHECK: usize = 100;
/// It ends once it is this share above the sum of the sites' openings.
const ESTIMATE_MARGIN: f64 = 0.001;
/// The sizes of the steps, for the openings and for the duals. Their product must be below 1.
const OPENING_STEP: f64 = 2.0;
const DUAL_STEP: f64 = 0.4;
/// The greater this is, the sooner the mean of the duals forgets the early steps.
const MEAN_DECAY: f64 = 6.0;
/// The sites are worked on in up to so many groups, whatever the number of threads.
const MAX_GROUPS: usize = 16;
/// What a site earns, or how far a customer is covered, counts as within this range.
const MIN_RATIO: f64 = 0.2;
const MAX_RATIO: f64 = 5.0;
/// Nothing falls below this share of its start, so that it can grow again.
const FLOOR: f64 = 1e-4;
/// Where the sites cannot hold the demand, the duals would grow without end.
const MAX_DUAL: f64 = 1e6;
/// What rounding may have added to a bound.
const TOLERANCE: f64 = 1e-6;
/// The fewest arcs that are worth a thread.
const MIN_TASK_ARCS: usize = 10_000;

struct Site {
    id: SiteId,
    first_opening: f64,
    opening: f64,
    /// The share of each of its customers that it takes. Empty if it has room for them all.
    shares: Vec<f32>,
    /// The dual of its capacity.
    price: f32,
}

/// A customer, as the sites see it in one step.
#[derive(Clone, Copy)]
struct CustomerDual {
    dual: f32,
    /// As a share of a terminal's capacity.
    demand: f32,
    /// The dual over the demand.
    density: f32,
}

impl Site {
    fn new(cover: &Cover, id: SiteId) -> Self {
        let customers = cover.arcs.clients_of(id);
        let in_reach: Load = customers
            .iter()
            .map(|&customer| cover.demand[customer])
            .sum();
        let share = cover.capacity / in_reach;
        let shares = if share < 1.0 {
            vec![share as f32; customers.len()]
        } else {
            Vec::new()
        };
        let opening = 1.0 / (share.min(1.0) * customers.len().max(1) as f64).max(1.0);
        Self {
            id,
            first_opening: opening,
            opening,
            shares,
            price: 1.0,
        }
    }

    /// Shifts the shares toward the customers that pay most for a parcel, and returns the earnings.
    fn respond(&mut self, customers: &[ClientId], offers: &[CustomerDual]) -> f64 {
        if self.shares.is_empty() {
            return customers
                .iter()
                .map(|&customer| offers[customer].dual)
                .sum::<f32>()
                .into();
        }
        let mut load = 0.0;
        let mut flexible_load = 0.0;
        for (share, &customer) in self.shares.iter_mut().zip(customers) {
            let offer = offers[customer];
            *share = (*share * offer.density / self.price).max(FLOOR as f32);
            load += share.min(1.0) * offer.demand;
            flexible_load += if *share < 1.0 {
                *share * offer.demand
            } else {
                0.0
            };
        }
        // One Newton step toward the price of capacity at which the site is just full.
        let factor = (1.0 + (1.0 - load) / flexible_load.max(0.1)).clamp(0.5, 2.0);
        self.price = (self.price / factor).max(FLOOR as f32);
        let mut earned = 0.0;
        for (share, &customer) in self.shares.iter_mut().zip(customers) {
            *share = (*share * factor).min(1.0);
            earned += *share * offers[customer].dual;
        }
        earned.into()
    }

    /// One step. It adds what it covers of each customer to `covered`.
    fn step(&mut self, cover: &Cover, offers: &[CustomerDual], covered: &mut [f32]) {
        let customers = cover.arcs.clients_of(self.id);
        let earned = self.respond(customers, offers).clamp(MIN_RATIO, MAX_RATIO);
        self.opening *= earned.powf(OPENING_STEP);
        self.opening = self.opening.clamp(FLOOR * self.first_opening, 1.0);
        let opening = self.opening as f32;
        if self.shares.is_empty() {
            for &customer in customers {
                covered[customer] += opening;
            }
        }
        for (&customer, share) in customers.iter().zip(&self.shares) {
            covered[customer] += opening * share;
        }
    }
}

/// The bound, and the relaxation's solution, which shows where a small cover is to be sought.
pub struct Bound {
    /// No cover has fewer.
    pub terminals: usize,
    /// By site: how far it is open.
    pub openings: Vec<f64>,
    /// By customer: the share of a terminal that it stands for.
    pub duals: Vec<f64>,
}

/// `upper_bound` is the size of a cover.
pub fn bound(cover: &Cover, upper_bound: usize, control: &Control) -> Bound {
    let mut relaxation = CoverRelaxation::new(cover);
    let mut bound = rounded_up(relaxation.demand.iter().sum());
    while bound < upper_bound && relaxation.steps < MAX_STEPS && !control.stopped() {
        for _ in 0..STEPS_PER_CHECK {
            if !control.stopped() {
                relaxation.step();
            }
        }
        bound = bound.max(rounded_up(relaxation.value()));
        let optimum_estimate: f64 = relaxation.sites.iter().map(|site| site.opening).sum();
        if bound as f64 >= optimum_estimate * (1.0 + ESTIMATE_MARGIN) {
            break;
        }
        control.report(relaxation.steps as f64 / MAX_STEPS as f64);
    }
    Bound {
        terminals: bound,
        openings: relaxation.sites.iter().map(|site| site.opening).collect(),
        duals: relaxation.mean,
    }
}

fn rounded_up(value: f64) -> usize {
    (value - TOLERANCE).ceil().max(1.0) as usize
}

struct CoverRelaxation<'a> {
    cover: &'a Cover,
    sites: Vec<Site>,
    /// By customer, as a share of a terminal's capacity.
    demand: Vec<f64>,
    /// By customer: its dual, that one step further on, and its mean over the later steps.
    duals: Vec<f64>,
    extrapolated: Vec<f64>,
    mean: Vec<f64>,
    steps: usize,
}

impl<'a> CoverRelaxation<'a> {
    fn new(cover: &'a Cover) -> Self {
        let demand: Vec<f64> = cover
            .demand
            .iter()
            .map(|demand| demand / cover.capacity)
            .collect();
        Self {
            cover,
            sites: cover
                .arcs
                .sites()
                .map(|site| Site::new(cover, site))
                .collect(),
            duals: demand.clone(),
            extrapolated: demand.clone(),
            mean: demand.clone(),
            demand,
            steps: 0,
        }
    }

    fn step(&mut self) {
        let cover = self.cover;
        let offer = |(&dual, &demand): (&f64, &f64)| CustomerDual {
            dual: dual as f32,
            demand: demand as f32,
            density: (dual / demand.max(1e-12)) as f32,
        };
        let offers: Vec<CustomerDual> = self
            .extrapolated
            .iter()
            .zip(&self.demand)
            .map(offer)
            .collect();
        let step_group = |group: &mut [Site]| {
            let mut covered = vec![0.0; offers.len()];
            for site in group {
                site.step(cover, &offers, &mut covered);
            }
            covered
        };
        let groups = (cover.arcs.count() / MIN_TASK_ARCS).clamp(1, MAX_GROUPS);
        let group_size = self.sites.len().div_ceil(groups);
        let covered: Vec<Vec<f32>> = self
            .sites
            .par_chunks_mut(group_size)
            .map(step_group)
            .collect();

        let weight = MEAN_DECAY / (MEAN_DECAY + self.steps as f64);
        for customer in cover.arcs.clients() {
            let covered: f32 = covered.iter().map(|group| group[customer]).sum();
            let growth = f64::from(covered)
                .clamp(MIN_RATIO, MAX_RATIO)
                .powf(-DUAL_STEP);
            let dual = (self.duals[customer] * growth).max(FLOOR * self.demand[customer]);
            let dual = dual.min(MAX_DUAL);
            self.duals[customer] = dual;
            self.extrapolated[customer] = dual * growth;
            self.mean[customer] += weight * (dual - self.mean[customer]);
        }
        self.steps += 1;
    }

    /// The Lagrangian function: the duals, less what the sites earn beyond 1. Many sites earn a
    /// little more, so each dual is first divided by the most that any of its sites earns. A site
    /// that is wholly open is meant to earn more, and counts as earning 1.
    fn value(&self) -> f64 {
        let arcs = &self.cover.arcs;
        let mut earned = earnings(self.cover, &self.mean);
        for site in self.sites.iter().filter(|site| site.opening == 1.0) {
            earned[site.id] = 1.0;
        }
        let mut most_earned = vec![f64::MIN_POSITIVE; self.mean.len()];
        for (&site, &customer) in arcs.site.iter().zip(&arcs.client) {
            most_earned[customer] = most_earned[customer].max(earned[site]);
        }
        let duals: Vec<f64> = self
            .mean
            .iter()
            .zip(most_earned)
            .map(|(dual, most)| dual / most)
            .collect();
        let profits = earnings(self.cover, &duals)
            .into_iter()
            .map(|earned| (earned - 1.0).max(0.0));
        duals.iter().sum::<f64>() - profits.sum::<f64>()
    }
}

/// The most that each site can earn from these duals: a fractional knapsack.
fn earnings(cover: &Cover, duals: &[f64]) -> Vec<f64> {
    let earned_at = |site: usize| {
        let customers = cover.arcs.clients_of(SiteId::new(site));
        let item = |&customer: &ClientId| {
            (
                duals[customer] / cover.demand[customer],
                cover.demand[customer],
            )
        };
        let mut items: Vec<(f64, Load)> = customers.iter().map(item).collect();
        if items.iter().map(|(_, demand)| demand).sum::<Load>() > cover.capacity {
            items.sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));
        }
        let mut room = cover.capacity;
        let mut earned = 0.0;
        for (density, demand) in items {
            let taken = demand.min(room);
            earned += density * taken;
            room -= taken;
        }
        earned
    };
    (0..cover.arcs.site_count())
        .into_par_iter()
        .map(earned_at)
        .collect()
}
