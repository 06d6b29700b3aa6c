//! Where each multiplier of the relaxation stands in the volume algorithm's one vector.

use std::ops::Range;

use crate::location::Problem;
use crate::types::{ClientId, DepotId, HubId};

/// How far tolls and hub duals move in a step, relative to the clients' duals.
const TOLL_SCALE: f64 = 0.5;
const HUB_DUAL_SCALE: f64 = 1.5;

/// First a dual for each client, then a toll for each resource, then the hub duals: one for each
/// client, depot and priced hub.
pub struct MultiplierLayout {
    clients: usize,
    resources: usize,
    depots: usize,
    /// The hubs that have duals, in order.
    pub priced_hubs: Vec<HubId>,
}

impl MultiplierLayout {
    pub fn new(problem: &Problem, priced_hubs: Vec<HubId>) -> Self {
        Self {
            clients: problem.client_count(),
            resources: problem.resource_count(),
            depots: problem.depot_count(),
            priced_hubs,
        }
    }

    pub fn client_duals(&self) -> Range<usize> {
        0..self.clients
    }

    pub fn tolls(&self) -> Range<usize> {
        self.clients..self.clients + self.resources
    }

    pub fn hub_duals(&self) -> Range<usize> {
        let start = self.tolls().end;
        start..start + self.clients * self.depots * self.priced_hubs.len()
    }

    /// Those of one client's parcels from one depot, in the order of `priced_hubs`.
    pub fn hub_duals_of(&self, client: ClientId, depot: DepotId) -> Range<usize> {
        let count = self.priced_hubs.len();
        let start = self.tolls().end + (client.index() * self.depots + depot.index()) * count;
        start..start + count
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
            for client in problem.arcs.clients() {
                for share in metro.mix_of(client) {
                    let scale = HUB_DUAL_SCALE * share * problem.demand[client] / mean;
                    scales.extend(std::iter::repeat_n(scale, self.priced_hubs.len()));
                }
            }
        }
        scales
    }
}
