//! Cheapest routes for many senders that each pay fees of their own at the hubs.
//!
//! A route is a ride from its depot, and then one from each hub where it changes line. The rides
//! are the same for all senders. So a sender needs no search of the railway, only a pass over the
//! hubs for each transfer, and that for all depots at once.

use super::{Network, ShortestPaths};
use crate::types::{DepotId, HubId, Price, ResourceId, StationId, Work};

/// The cheapest rides without a transfer, under some tolls.
#[derive(Default)]
pub struct Rides {
    from_depots: Vec<ShortestPaths>,
    from_hubs: Vec<ShortestPaths>,
    /// By station, then depot.
    direct: Vec<Price>,
    /// By station: the open hubs on its lines, with the price of changing there and riding on.
    onward: Vec<Vec<(HubId, Price)>>,
    pub work: Work,
}

impl Rides {
    pub fn update(&mut self, network: &Network, open_hubs: &[bool], tolls: &[Price]) {
        let (depots, hubs) = (network.depot_count(), network.hub_count());
        self.from_depots.resize_with(depots, ShortestPaths::default);
        self.from_hubs.resize_with(hubs, ShortestPaths::default);
        self.direct.clear();
        self.direct
            .resize(network.station_count() * depots, Price::INFINITY);
        self.onward.resize(network.station_count(), Vec::new());
        self.onward.iter_mut().for_each(Vec::clear);

        for (depot, paths) in network.depots().zip(&mut self.from_depots) {
            paths.ride_from_depot(network, depot, tolls);
            for (station, price) in paths.arrivals(network) {
                self.direct[network.commodity_index(station, depot)] = price;
            }
            self.work += std::mem::take(&mut paths.work);
        }
        for hub in network.hubs().filter(|&hub| open_hubs[hub]) {
            let paths = &mut self.from_hubs[hub];
            paths.ride_from_hub(network, hub, tolls);
            for (station, price) in paths.arrivals(network) {
                let onward = &mut self.onward[station];
                let is_listed = onward.last().is_some_and(|&(last, _)| last == hub);
                if station != network.layout.hub_station[hub] && !is_listed {
                    onward.push((hub, price));
                }
            }
            self.work += std::mem::take(&mut paths.work);
        }
    }

    /// By depot: the least price to a station, directly or from the hubs at the prices in `ready`.
    #[inline]
    fn arrive(&self, station: StationId, ready: &[Price], prices: &mut [Price]) -> Work {
        let depots = prices.len();
        prices.copy_from_slice(&self.direct[station.index() * depots..][..depots]);
        if ready.is_empty() {
            return 5;
        }
        for &(hub, ride) in &self.onward[station] {
            for (price, ready) in prices.iter_mut().zip(&ready[hub.index() * depots..]) {
                let through = ready + ride;
                *price = if through < *price { through } else { *price };
            }
        }
        (5 + self.onward[station].len() * (6 + depots) / 3) as Work
    }
}

/// One sender's cheapest ways to the hubs, with its fees paid.
#[derive(Default)]
pub struct Transfers {
    /// By round, then hub, then depot. Each round allows one more transfer on the way.
    ready: Vec<Price>,
    round_size: usize,
}

impl Transfers {
    /// `fees` are for a parcel, by hub and then depot, and not negative.
    pub fn update(&mut self, network: &Network, rides: &Rides, fees: &[Price]) -> Work {
        let depots = network.depot_count();
        let size = fees.len();
        let mut work = 0;
        self.round_size = size;
        self.ready.clear();
        for round in 0..network.layout.max_transfers.min(network.hub_count()) {
            self.ready.resize((round + 1) * size, 0.0);
            let (earlier, ready) = self.ready.split_at_mut(round * size);
            let last = &earlier[earlier.len().saturating_sub(size)..];
            for (&station, prices) in network
                .layout
                .hub_station
                .iter()
                .zip(ready.chunks_mut(depots))
            {
                work += rides.arrive(station, last, prices);
            }
            ready
                .iter_mut()
                .zip(fees)
                .for_each(|(price, fee)| *price += fee);
            work += size as Work;
            if ready == last {
                break;
            }
        }
        work
    }

    /// The round that ends at this position in `ready`. At 0 it is empty.
    #[inline]
    fn round_before(&self, end: usize) -> &[Price] {
        &self.ready[end.saturating_sub(self.round_size)..end]
    }

    /// Sets a parcel's price to a station from each depot, which is infinite without a route.
    #[inline]
    pub fn price(&self, rides: &Rides, station: StationId, prices: &mut [Price]) -> Work {
        rides.arrive(station, self.round_before(self.ready.len()), prices)
    }

    /// Visits each line, hub and limited track on the route to a station, once for each use.
    pub fn visit_resources(
        &self,
        network: &Network,
        rides: &Rides,
        depot: DepotId,
        mut station: StationId,
        mut visit: impl FnMut(ResourceId),
    ) {
        let mut end = self.ready.len();
        while end > 0 {
            let ready = &self.round_before(end)[depot.index()..];
            let mut least = rides.direct[network.commodity_index(station, depot)];
            let mut last_hub = None;
            for &(hub, ride) in &rides.onward[station] {
                let through = ready[hub.index() * network.depot_count()] + ride;
                if through < least {
                    least = through;
                    last_hub = Some(hub);
                }
            }
            let Some(hub) = last_hub else {
                break;
            };
            rides.from_hubs[hub].visit_resources(network, station, &mut visit);
            station = network.layout.hub_station[hub];
            end -= self.round_size;
        }
        rides.from_depots[depot].visit_resources(network, station, visit);
    }
}
