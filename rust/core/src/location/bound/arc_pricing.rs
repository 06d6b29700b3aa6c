//! What each arc costs in the relaxation, with its cheapest routes under the multipliers.

use rayon::prelude::*;

use super::items_per_task;
use super::multipliers::MultiplierLayout;
use crate::location::{Metro, Problem};
use crate::routing::{Network, Rides, Transfers};
use crate::types::{ClientId, Cost, DepotId, Price, ResourceId, SiteId, Work};

#[derive(Default)]
struct ClientPricing {
    /// None while there are no hub duals.
    transfers: Option<Transfers>,
    /// In the order of the client's arcs.
    costs: Vec<Cost>,
    work: Work,
}

pub struct ArcPricing<'a> {
    problem: &'a Problem,
    rides: Rides,
    /// The routes without hub duals, and their prices by station and then depot.
    shared: Transfers,
    shared_prices: Vec<Price>,
    clients: Vec<ClientPricing>,
    /// By arc: the cost of the client's whole demand. Beyond the client's dual, it may be less.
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
    rides: &'a Rides,
    shared_prices: &'a [Price],
}

impl<'a> ArcPricing<'a> {
    /// Without the railway, until the first update.
    pub fn new(problem: &'a Problem) -> Self {
        let arcs = &problem.arcs;
        let cost = |(price, &client): (&Price, &ClientId)| price * problem.demand[client];
        Self {
            problem,
            rides: Rides::default(),
            shared: Transfers::default(),
            shared_prices: Vec::new(),
            clients: arcs.clients().map(|_| ClientPricing::default()).collect(),
            cost: arcs.price.iter().zip(&arcs.client).map(cost).collect(),
            work: 0,
        }
    }

    /// Visits what a client's parcels from a depot to a site used in the last update.
    pub fn visit_resources(
        &self,
        network: &Network,
        (client, depot, site): (ClientId, DepotId, SiteId),
        visit: impl FnMut(ResourceId),
    ) {
        let transfers = self.clients[client]
            .transfers
            .as_ref()
            .unwrap_or(&self.shared);
        transfers.visit_resources(network, &self.rides, depot, site, visit);
    }

    pub fn update(&mut self, layout: &MultiplierLayout, multipliers: &[f64], open_hubs: &[bool]) {
        let problem = self.problem;
        let Some(metro) = &problem.metro else {
            return;
        };
        let network = &metro.network;
        let last_work = std::mem::take(&mut self.work);
        self.rides
            .update(network, open_hubs, &multipliers[layout.tolls()]);
        self.work += std::mem::take(&mut self.rides.work);
        let depots = network.depot_count();
        let no_fees = vec![0.0; network.hub_count() * depots];
        self.work += self.shared.update(network, &self.rides, &no_fees);
        self.shared_prices
            .resize(network.station_count() * depots, 0.0);
        for (station, prices) in network
            .stations()
            .zip(self.shared_prices.chunks_mut(depots))
        {
            self.work += self.shared.price(&self.rides, station, prices);
        }
        let inputs = Inputs {
            problem,
            metro,
            layout,
            multipliers,
            rides: &self.rides,
            shared_prices: &self.shared_prices,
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
        let mix = metro.mix_of(client);
        self.work = (arcs.len() * (4 + mix.len())) as Work;
        if layout.prices_hubs() {
            let fees = &multipliers[layout.hub_duals_of(client)];
            let transfers = self.transfers.get_or_insert_default();
            self.work += transfers.update(network, inputs.rides, fees);
        }
        let mut own_prices = vec![0.0; mix.len()];
        self.costs.clear();
        for (&arc, site) in arcs.iter().zip(problem.arcs.sites_of(client)) {
            let cost_at = |prices: &[Price]| {
                let sent = mix.iter().zip(prices).filter(|&(&share, _)| share > 0.0);
                let rail: Price = sent.map(|(share, price)| share * price).sum();
                match rail.is_finite() {
                    true => demand * (problem.arcs.price[arc] + rail),
                    false => 2.0 * problem.big_m,
                }
            };
            let mut cost = cost_at(&inputs.shared_prices[site.index() * mix.len()..]);
            // Hub duals only add to a cost, and no site takes an arc beyond its client's dual.
            if let Some(transfers) = self
                .transfers
                .as_ref()
                .filter(|_| cost < multipliers[client])
            {
                self.work += transfers.price(inputs.rides, site, &mut own_prices);
                cost = cost_at(&own_prices);
            }
            self.costs.push(cost);
        }
    }
}
