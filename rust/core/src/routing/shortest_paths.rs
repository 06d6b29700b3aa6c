//! Cheapest routes from one depot, with a limit on transfers and tolls on resources.
//!
//! The search corrects labels in rounds, one for each transfer, as RAPTOR does (Delling, Pajor
//! and Werneck 2015).

use super::Network;
use crate::types::{DepotId, HubId, PlatformId, Price, ResourceId, StationId, Work};

/// A position in the list of labels.
type LabelIndex = u32;
/// Past the end of any list of labels.
const NO_LABEL: LabelIndex = LabelIndex::MAX;

/// One way of arriving at a platform. Labels never change, so a route stays whole when a later
/// round, with one more transfer, finds a cheaper way to a platform on it.
#[derive(Clone, Copy)]
struct Label {
    platform: PlatformId,
    parent: LabelIndex,
    /// The track or hub taken to get here; at the depot, the line boarded.
    resource: ResourceId,
    /// The last label on the way here, this one included, that boards a line or takes a track of
    /// limited capacity.
    last_use: LabelIndex,
}

/// The cheapest way to a station.
#[derive(Clone, Copy)]
struct Arrival {
    price: Price,
    label: LabelIndex,
}

/// A tree of cheapest routes, in buffers that are reused.
#[derive(Default)]
pub struct ShortestPaths {
    labels: Vec<Label>,
    /// By platform: its least price, and the label that has it.
    price: Vec<Price>,
    best_label: Vec<LabelIndex>,
    /// The open hubs that the last round made cheaper.
    transfers: Vec<(HubId, Arrival)>,
    pub work: Work,
}

impl ShortestPaths {
    /// Finds the cheapest route to every platform. `tolls` are by resource, and not negative.
    pub fn grow(&mut self, network: &Network, depot: DepotId, open_hubs: &[bool], tolls: &[Price]) {
        self.ride_from_depot(network, depot, tolls);
        let first_ride = self.labels.len();
        let mut round_start = 0;
        for _ in 0..network.layout.max_transfers {
            let round_end = self.labels.len();
            if round_start == round_end {
                break;
            }
            self.change_lines(network, open_hubs, tolls, round_start);
            self.ride(network, tolls, round_end);
            round_start = round_end;
        }
        self.work += (18 * (self.labels.len() - first_ride) + 15 * network.hub_count()) as Work;
    }

    /// Finds the cheapest rides along a depot's own line.
    pub fn ride_from_depot(&mut self, network: &Network, depot: DepotId, tolls: &[Price]) {
        let layout = &network.layout;
        self.clear(network);
        let entry = layout.depot_platform[depot];
        if network.has_calls(entry) {
            let line = layout.platform_line[entry];
            let price = layout.depot_cost[depot] + tolls[line];
            self.relax(entry, price, NO_LABEL, line, true);
            self.ride(network, tolls, 0);
        }
        self.work += 100 + 18 * self.labels.len() as Work;
    }

    /// Finds the cheapest rides that start with a change of line at a hub.
    pub fn ride_from_hub(&mut self, network: &Network, hub: HubId, tolls: &[Price]) {
        self.clear(network);
        let from_nowhere = Arrival {
            price: 0.0,
            label: NO_LABEL,
        };
        self.board(network, hub, from_nowhere, tolls);
        self.ride(network, tolls, 0);
        self.work += 100 + 25 * self.labels.len() as Work;
    }

    fn clear(&mut self, network: &Network) {
        self.labels.clear();
        self.price.clear();
        self.price.resize(network.platform_count(), Price::INFINITY);
        self.best_label.resize(network.platform_count(), NO_LABEL);
    }

    /// Adds a label, if it is the cheapest yet at its platform.
    #[inline]
    fn relax(
        &mut self,
        platform: PlatformId,
        price: Price,
        parent: LabelIndex,
        resource: ResourceId,
        is_use: bool,
    ) {
        if price < self.price[platform] {
            let label = self.labels.len() as LabelIndex;
            let last_use = if is_use {
                label
            } else {
                self.labels[parent as usize].last_use
            };
            self.price[platform] = price;
            self.best_label[platform] = label;
            self.labels.push(Label {
                platform,
                parent,
                resource,
                last_use,
            });
        }
    }

    /// Extends the labels from `next` on along their lines. The list of labels is its own queue.
    fn ride(&mut self, network: &Network, tolls: &[Price], mut next: usize) {
        while let Some(&Label { platform, .. }) = self.labels.get(next) {
            let label = next as LabelIndex;
            if self.best_label[platform] == label {
                for track in &network.tracks[platform] {
                    let price = self.price[platform] + track.cost + tolls[track.resource];
                    self.relax(track.to, price, label, track.resource, track.is_limited);
                }
            }
            next += 1;
        }
    }

    /// Boards every line at the open hubs whose cheapest label is from `round_start` on.
    fn change_lines(
        &mut self,
        network: &Network,
        open_hubs: &[bool],
        tolls: &[Price],
        round_start: usize,
    ) {
        let layout = &network.layout;
        self.transfers.clear();
        for hub in network.hubs().filter(|&hub| open_hubs[hub]) {
            if let Some(arrival) = self.arrival(network, layout.hub_station[hub])
                && arrival.label as usize >= round_start
            {
                self.transfers.push((hub, arrival));
            }
        }
        for at in 0..self.transfers.len() {
            let (hub, arrival) = self.transfers[at];
            self.board(network, hub, arrival, tolls);
        }
    }

    #[inline]
    fn board(&mut self, network: &Network, hub: HubId, arrival: Arrival, tolls: &[Price]) {
        let layout = &network.layout;
        let resource = network.hub_resource(hub);
        for &platform in &network.platforms[layout.hub_station[hub]] {
            let line = layout.platform_line[platform];
            let transfer = layout.hub_cost[hub] + tolls[resource] + tolls[line];
            self.relax(
                platform,
                arrival.price + transfer,
                arrival.label,
                resource,
                true,
            );
        }
    }

    #[inline]
    fn arrival(&self, network: &Network, station: StationId) -> Option<Arrival> {
        let mut best = Arrival {
            price: Price::INFINITY,
            label: NO_LABEL,
        };
        for &platform in &network.platforms[station] {
            if self.price[platform] < best.price {
                best.price = self.price[platform];
                best.label = self.best_label[platform];
            }
        }
        best.price.is_finite().then_some(best)
    }

    /// The price of a parcel to a station, tolls included; infinite if there is no route.
    #[inline]
    pub fn price(&self, network: &Network, station: StationId) -> Price {
        let arrival = self.arrival(network, station);
        arrival.map_or(Price::INFINITY, |arrival| arrival.price)
    }

    /// The stations on the routes, some of them more than once, each with its `price`.
    pub fn arrivals(&self, network: &Network) -> impl Iterator<Item = (StationId, Price)> {
        self.labels.iter().filter_map(|label| {
            let station = network.layout.platform_station[label.platform];
            Some((station, self.arrival(network, station)?.price))
        })
    }

    fn last_label(&self, network: &Network, station: StationId) -> Option<&Label> {
        let arrival = self.arrival(network, station)?;
        Some(&self.labels[arrival.label as usize])
    }

    fn parent(&self, label: &Label) -> Option<&Label> {
        self.labels.get(label.parent as usize)
    }

    /// The platforms of the route to a station, from its end to its start.
    pub fn platforms(
        &self,
        network: &Network,
        station: StationId,
    ) -> impl Iterator<Item = PlatformId> {
        let last = self.last_label(network, station);
        std::iter::successors(last, |label| self.parent(label)).map(|label| label.platform)
    }

    /// Visits each line, hub and limited track that the route to a station uses, once for each use.
    pub fn visit_resources(
        &self,
        network: &Network,
        station: StationId,
        mut visit: impl FnMut(ResourceId),
    ) {
        let mut rest = self.last_label(network, station);
        while let Some(end) = rest {
            let label = &self.labels[end.last_use as usize];
            visit(label.resource);
            if network.resource_hub(label.resource).is_some() {
                visit(network.layout.platform_line[label.platform]);
            }
            rest = self.parent(label);
        }
    }
}
