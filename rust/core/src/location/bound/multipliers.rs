//! Where each multiplier of the relaxation stands in the volume algorithm's one vector.

use std::ops::Range;

use crate::location::Problem;
use crate::types::ClientId;

/// How far tolls and hub duals move in a step, relative to the clients' duals.
const TOLL_SCALE: f64 = 0.5;
const HUB_DUAL_SCALE: f64 = 1.5;

/// First a dual for each client, then a toll for each resource, then the hub duals: a fee for a
/// parcel, by client, hub and depot.
pub struct MultiplierLayout {
    clients: usize,
    resources: usize,
    /// Hubs × depots, or 0 without hub duals.
    fees_per_client: usize,
}

impl MultiplierLayout {
    pub fn new(problem: &Problem, prices_hubs: bool) -> Self {
        Self {
            clients: problem.client_count(),
            resources: problem.resource_count(),
            fees_per_client: usize::from(prices_hubs) * problem.hub_count() * problem.depot_count(),
        }
    }

    pub fn prices_hubs(&self) -> bool {
        self.fees_per_client > 0
    }

    pub fn client_duals(&self) -> Range<usize> {
        0..self.clients
    }

    pub fn tolls(&self) -> Range<usize> {
        self.clients..self.clients + self.resources
    }

    /// By hub, then depot.
    pub fn hub_duals_of(&self, client: ClientId) -> Range<usize> {
        let start = self.tolls().end + client.index() * self.fees_per_client;
        start..start + self.fees_per_client
    }

    /// How far each multiplier moves for each unit of subgradient.
    pub fn scales(&self, problem: &Problem) -> Vec<f64> {
        let mean = problem.total_demand / self.clients as f64;
        let client_scale = |demand: &f64| (demand / mean).max(0.1);
        let mut scales: Vec<f64> = problem.demand.iter().map(client_scale).collect();
        if let Some(metro) = &problem.metro {
            for capacity in &metro.network.layout.capacity {
                scales.push(TOLL_SCALE / (mean * capacity.max(mean)));
            }
            for client in problem.arcs.clients().filter(|_| self.prices_hubs()) {
                for hub in problem.all_hubs() {
                    let scale = |&share: &f64| match share > 0.0 && problem.is_candidate_hub(hub) {
                        true => HUB_DUAL_SCALE / (mean * share * problem.demand[client]),
                        false => 0.0,
                    };
                    scales.extend(metro.mix_of(client).iter().map(scale));
                }
            }
        }
        scales
    }
}
