//! Cheapest routes from one depot, with a limit on transfers and tolls on resources.

use super::Network;

const NONE: u32 = u32::MAX;

/// One way of arriving at a platform. Labels never change, so a route stays whole when a later round,
/// with one more transfer, finds a cheaper way to a platform on it.
#[derive(Clone, Copy)]
struct Label {
    platform: u32,
    parent: u32,
    /// The track or hub taken to get here.
    resource: u32,
    /// The last label on the way here, this one included, that boards a line or takes a track of limited capacity.
    last_use: u32,
}

#[derive(Default)]
pub struct Paths {
    labels: Vec<Label>,
    price: Vec<f64>,
    best: Vec<u32>,
    arrivals: Vec<(usize, f64, u32)>,
    pub work: u64,
}

impl Paths {
    /// Finds the cheapest route to every platform. `tolls` has one price per resource, none negative.
    pub fn grow(&mut self, network: &Network, depot: usize, open_hubs: &[bool], tolls: &[f64]) {
        let layout = &network.layout;
        self.labels.clear();
        self.price.clear();
        self.price.resize(layout.platform_line.len(), f64::INFINITY);
        self.best.resize(layout.platform_line.len(), NONE);
        let entry = layout.depot_platform[depot];
        self.offer(
            entry,
            layout.depot_cost[depot] + tolls[layout.platform_line[entry]],
            NONE,
            NONE,
            true,
        );
        let mut round_start = 0;
        for transfers in 0..=layout.max_transfers {
            self.ride(network, tolls, round_start);
            if transfers == layout.max_transfers || round_start == self.labels.len() {
                break;
            }
            self.arrivals.clear();
            for hub in (0..network.hubs()).filter(|&hub| open_hubs[hub]) {
                if let Some((price, label)) = self.arrival(network, layout.hub_station[hub])
                    && label as usize >= round_start
                {
                    self.arrivals.push((hub, price, label));
                }
            }
            round_start = self.labels.len();
            for at in 0..self.arrivals.len() {
                let (hub, price, label) = self.arrivals[at];
                let resource = network.hub_resource(hub);
                for &platform in &network.platforms[layout.hub_station[hub]] {
                    let change = layout.hub_cost[hub]
                        + tolls[resource]
                        + tolls[layout.platform_line[platform]];
                    self.offer(platform, price + change, label, resource as u32, true);
                }
            }
        }
        self.work += 100 + (18 * self.labels.len() + 15 * network.hubs()) as u64;
    }

    fn offer(&mut self, platform: usize, price: f64, parent: u32, resource: u32, is_use: bool) {
        if price < self.price[platform] {
            (self.price[platform], self.best[platform]) = (price, self.labels.len() as u32);
            let last_use = if is_use {
                self.best[platform]
            } else {
                self.labels[parent as usize].last_use
            };
            self.labels.push(Label {
                platform: platform as u32,
                parent,
                resource,
                last_use,
            });
        }
    }

    /// Extends the labels from `next` on along their lines; the list of labels is its own queue.
    fn ride(&mut self, network: &Network, tolls: &[f64], mut next: usize) {
        while let Some(label) = self.labels.get(next) {
            let platform = label.platform as usize;
            if self.best[platform] as usize == next {
                for track in &network.tracks[platform] {
                    let price = self.price[platform] + track.cost + tolls[track.resource as usize];
                    self.offer(
                        track.to as usize,
                        price,
                        next as u32,
                        track.resource,
                        track.is_limited,
                    );
                }
            }
            next += 1;
        }
    }

    fn arrival(&self, network: &Network, station: usize) -> Option<(f64, u32)> {
        let mut best = (f64::INFINITY, NONE);
        for &platform in &network.platforms[station] {
            if self.price[platform] < best.0 {
                best = (self.price[platform], self.best[platform]);
            }
        }
        best.0.is_finite().then_some(best)
    }

    /// The price of a parcel to a station, tolls included; infinite if there is no route.
    pub fn price(&self, network: &Network, station: usize) -> f64 {
        self.arrival(network, station)
            .map_or(f64::INFINITY, |arrival| arrival.0)
    }

    fn end(&self, network: &Network, station: usize) -> Option<&Label> {
        self.arrival(network, station)
            .map(|arrival| &self.labels[arrival.1 as usize])
    }

    /// The platforms of the route to a station, from its end to its start.
    pub fn platforms(&self, network: &Network, station: usize) -> impl Iterator<Item = u32> {
        std::iter::successors(self.end(network, station), |label| {
            self.labels.get(label.parent as usize)
        })
        .map(|label| label.platform)
    }

    /// Visits each line, hub and limited track that the route to a station uses, once per use.
    pub fn visit_resources(&self, network: &Network, station: usize, mut visit: impl FnMut(usize)) {
        let mut at = self.end(network, station);
        while let Some(label) = at.map(|label| &self.labels[label.last_use as usize]) {
            at = self.labels.get(label.parent as usize);
            if label.resource != NONE {
                visit(label.resource as usize);
            }
            if label.resource == NONE || network.resource_hub(label.resource as usize).is_some() {
                visit(network.layout.platform_line[label.platform as usize]);
            }
        }
    }
}

/// Route prices under given tolls. With the `refund` taken off, they never overstate what routing costs.
#[derive(Clone, Default)]
pub struct Tariff {
    /// By station, then depot.
    pub prices: Vec<f64>,
    /// The tolls that all capacity would earn if it were full.
    pub refund: f64,
}

impl Tariff {
    /// `stranded` is the price where there is no route.
    pub fn new(
        network: &Network,
        paths: &mut Paths,
        open_hubs: &[bool],
        tolls: &[f64],
        stranded: f64,
    ) -> Self {
        let (depots, stations) = (network.depots(), network.layout.stations);
        let mut prices = vec![0.0; depots * stations];
        for depot in 0..depots {
            paths.grow(network, depot, open_hubs, tolls);
            for station in 0..stations {
                let price = paths.price(network, station);
                prices[station * depots + depot] = if price.is_finite() { price } else { stranded };
            }
        }
        paths.work += 4 * prices.len() as u64;
        let in_use =
            |&r: &usize| tolls[r] > 0.0 && network.resource_hub(r).is_none_or(|hub| open_hubs[hub]);
        let refund = (0..network.resources())
            .filter(in_use)
            .map(|r| tolls[r] * network.layout.capacity[r])
            .sum();
        Self { prices, refund }
    }
}
