//! What each arc costs in the relaxation, with its cheapest routes under the multipliers.

use rayon::prelude::*;

use super::items_per_task;
use super::multipliers::MultiplierLayout;
use crate::location::{Metro, Problem};
use crate::routing::ShortestPaths;
use crate::types::{ClientId, Cost, DepotId, Price, Work};

/// The cheapest routes from one depot, and their prices by station.
#[derive(Default)]
struct DepotTree {
    paths: ShortestPaths,
    prices: Vec<Price>,
}

#[derive(Default)]
struct ClientPricing {
    /// By depot; empty while there are no hub duals.
    trees: Vec<ShortestPaths>,
    /// In the order of the client's arcs.
    costs: Vec<Cost>,
    work: Work,
}

pub struct ArcPricing<'a> {
    problem: &'a Problem,
    /// By depot. While there are no hub duals, all clients take these.
    shared_trees: Vec<DepotTree>,
    clients: Vec<ClientPricing>,
    /// By arc: the cost of the client's whole demand.
    pub cost: Vec<Cost>,
    /// The work of the last update.
    pub work: Work,
}

/// What the pricing of every client reads.
struct Inputs<'a> {
    problem: &'a Problem,
    metro: &'a Metro,
    layout: &'a MultiplierLayout,
    multipliers: &'a [f64],
    open_hubs: &'a [bool],
    shared_trees: &'a [DepotTree],
}

impl<'a> ArcPricing<'a> {
    /// Without the railway, until the first update.
    pub fn new(problem: &'a Problem) -> Self {
        let arcs = &problem.arcs;
        let cost = |(price, &client): (&Price, &ClientId)| price * problem.demand[client];
        Self {
            problem,
            shared_trees: (0..problem.depot_count())
                .map(|_| DepotTree::default())
                .collect(),
            clients: arcs.clients().map(|_| ClientPricing::default()).collect(),
            cost: arcs.price.iter().zip(&arcs.client).map(cost).collect(),
            work: 0,
        }
    }

    /// The routes that a client's parcels from a depot took in the last update.
    pub fn tree(&self, client: ClientId, depot: DepotId) -> &ShortestPaths {
        let own = self.clients[client].trees.get(depot.index());
        own.unwrap_or(&self.shared_trees[depot].paths)
    }

    pub fn update(&mut self, layout: &MultiplierLayout, multipliers: &[f64], open_hubs: &[bool]) {
        let problem = self.problem;
        let Some(metro) = &problem.metro else {
            return;
        };
        let network = &metro.network;
        let last_work = std::mem::take(&mut self.work);
        if layout.priced_hubs.is_empty() {
            for (depot, DepotTree { paths, prices }) in network.depots().zip(&mut self.shared_trees)
            {
                paths.grow(network, depot, open_hubs, &multipliers[layout.tolls()]);
                prices.clear();
                prices.extend(
                    network
                        .stations()
                        .map(|station| paths.price(network, station)),
                );
                self.work += std::mem::take(&mut paths.work) + 4 * prices.len() as Work;
            }
        }
        let shared_trees = &self.shared_trees;
        let inputs = Inputs {
            problem,
            metro,
            layout,
            multipliers,
            open_hubs,
            shared_trees,
        };
        self.clients
            .par_iter_mut()
            .with_min_len(items_per_task(problem.client_count(), last_work))
            .enumerate()
            .for_each(|(client, pricing)| pricing.update(ClientId::new(client), &inputs));
        for (client, pricing) in problem.arcs.clients().zip(&self.clients) {
            for (&arc, &cost) in problem.arcs.of_client(client).iter().zip(&pricing.costs) {
                self.cost[arc] = cost;
            }
            self.work += pricing.work;
        }
    }
}

impl ClientPricing {
    fn update(&mut self, client: ClientId, inputs: &Inputs) {
        let Inputs {
            problem,
            metro,
            layout,
            multipliers,
            ..
        } = *inputs;
        let network = &metro.network;
        let arcs = problem.arcs.of_client(client);
        let demand = problem.demand[client];
        self.costs.clear();
        self.costs
            .extend(arcs.iter().map(|&arc| demand * problem.arcs.price[arc]));
        self.work = 3 * arcs.len() as Work;
        let shared_tolls = &multipliers[layout.tolls()];
        let mut tolls = Vec::new();
        if !layout.priced_hubs.is_empty() {
            self.trees
                .resize_with(network.depot_count(), ShortestPaths::default);
            tolls.extend(shared_tolls);
        }
        for (depot, &share) in network.depots().zip(metro.mix_of(client)) {
            if share == 0.0 {
                continue;
            }
            let parcels = share * demand;
            let rail_cost = |price: Price| {
                if price.is_finite() {
                    parcels * price
                } else {
                    2.0 * problem.big_m
                }
            };
            let costs = self.costs.iter_mut().zip(problem.arcs.sites_of(client));
            if let Some(tree) = self.trees.get_mut(depot.index()) {
                let hub_duals = &multipliers[layout.hub_duals_of(client, depot)];
                for (&hub, dual) in layout.priced_hubs.iter().zip(hub_duals) {
                    let resource = network.hub_resource(hub);
                    tolls[resource] = shared_tolls[resource] + dual / parcels;
                }
                tree.grow(network, depot, inputs.open_hubs, &tolls);
                for (cost, site) in costs {
                    *cost += rail_cost(tree.price(network, site));
                }
                self.work += std::mem::take(&mut tree.work) + 4 * arcs.len() as Work;
            } else {
                let prices = &inputs.shared_trees[depot].prices;
                for (cost, site) in costs {
                    *cost += rail_cost(prices[site]);
                }
                self.work += 2 * arcs.len() as Work;
            }
        }
    }
}
