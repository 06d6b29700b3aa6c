//! A lower bound on the number of terminals, by Lagrangian relaxation of the customers' cover
//! (Beasley 1990). Each site is then a fractional knapsack, and opens if it earns more than 1.

use super::{Cover, Params};
use crate::algorithms::volume_algorithm::VolumeAlgorithm;
use crate::control::Control;
use crate::types::{ClientId, Load, SiteId};

/// What rounding may have added to a bound.
const TOLERANCE: f64 = 1e-6;

/// A customer in a site's knapsack.
struct Item {
    customer: ClientId,
    /// Its dual for each parcel.
    density: f64,
}

/// No cover has fewer terminals than this. `upper_bound` is the size of one.
pub fn bound(cover: &Cover, params: &Params, upper_bound: usize, control: &Control) -> usize {
    let customers = cover.demand.len();
    let by_capacity = cover
        .demand
        .iter()
        .map(|demand| demand / cover.capacity)
        .collect();
    let mut volume = VolumeAlgorithm::new(by_capacity, vec![1.0; customers]);
    let mut relaxation = Relaxation::new(cover);
    loop {
        let value = relaxation.evaluate(&volume.trial);
        volume.step(value, &relaxation.subgradient, upper_bound as f64);
        let bound = (volume.best_value - TOLERANCE).ceil().max(1.0) as usize;
        let has_ended = volume.has_converged() || volume.steps >= params.bound_steps;
        if has_ended || bound >= upper_bound || control.stopped() {
            return bound;
        }
    }
}

struct Relaxation<'a> {
    cover: &'a Cover,
    /// By site: whether the demand in its reach exceeds its capacity.
    can_fill: Vec<bool>,
    items: Vec<Item>,
    subgradient: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    fn new(cover: &'a Cover) -> Self {
        let can_fill = |site: SiteId| {
            let customers = cover.arcs.clients_of(site).iter();
            customers
                .map(|&customer| cover.demand[customer])
                .sum::<Load>()
                > cover.capacity
        };
        Self {
            cover,
            can_fill: cover.arcs.sites().map(can_fill).collect(),
            items: Vec::new(),
            subgradient: vec![0.0; cover.demand.len()],
        }
    }

    /// The Lagrangian function at these duals of the customers. It sets the subgradient.
    fn evaluate(&mut self, duals: &[f64]) -> f64 {
        let cover = self.cover;
        let mut value: f64 = duals.iter().sum();
        self.subgradient.fill(1.0);
        for site in cover.arcs.sites() {
            let customers = cover.arcs.clients_of(site);
            if customers
                .iter()
                .map(|&customer| duals[customer])
                .sum::<f64>()
                <= 1.0
            {
                continue;
            }
            self.items.clear();
            self.items.extend(customers.iter().map(|&customer| {
                let density = duals[customer] / cover.demand[customer];
                Item { customer, density }
            }));
            if self.can_fill[site] {
                self.items
                    .sort_unstable_by(|a, b| b.density.total_cmp(&a.density));
            }
            let packed = shares(cover, &self.items);
            let earned: f64 = packed
                .map(|(customer, share)| share * duals[customer])
                .sum();
            if earned > 1.0 {
                value -= earned - 1.0;
                for (customer, share) in shares(cover, &self.items) {
                    self.subgradient[customer] -= share;
                }
            }
        }
        value
    }
}

/// The share of each customer that a site takes, in this order, until it is full.
fn shares(cover: &Cover, items: &[Item]) -> impl Iterator<Item = (ClientId, f64)> {
    let mut room = cover.capacity;
    items.iter().map_while(move |item| {
        let demand = cover.demand[item.customer];
        let share = (room / demand).min(1.0);
        room -= demand;
        (share > 0.0).then_some((item.customer, share))
    })
}
