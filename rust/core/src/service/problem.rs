//! The data of the optimal service, checked and indexed.

use std::ops::Range;

use super::Capital;
use super::limits::{LimitId, Limits};
use crate::routing::Network;
use crate::types::{ClientId, Cost, DepotId, HubId, Load, Price, SiteId, StationId, index_type};
use crate::{Facilities, Invalid, all_amounts, require};

index_type! {
    /// A depot's parcels for a client.
    PairId
}

/// So many of the nearest stations of a site, and sites of a station, are listed.
const NEAREST: usize = 48;

#[derive(Clone, Copy)]
pub struct Pair {
    pub client: ClientId,
    pub depot: DepotId,
    pub parcels: Load,
    /// What a parcel costs if it stays on the road.
    pub road_price: Price,
    /// The road km that a parcel is spared before it leaves its station.
    pub road_km: f64,
}

/// A parcel's way by road. Its price includes the handling where it starts.
#[derive(Clone, Copy, Default)]
pub struct RoadLeg {
    pub price: Price,
    pub km: f64,
}

impl RoadLeg {
    #[inline]
    pub fn then(self, next: Self) -> Self {
        Self {
            price: self.price + next.price,
            km: self.km + next.km,
        }
    }

    /// Its price where each km of road also costs `relief_price`.
    #[inline]
    pub fn priced(self, relief_price: Price) -> Price {
        self.price + relief_price * self.km
    }
}

/// A client within reach of a site.
#[derive(Clone, Copy)]
pub struct LastMile {
    pub site: SiteId,
    pub client: ClientId,
    pub leg: RoadLeg,
}

#[derive(Clone, Default)]
pub struct Data {
    pub clients: usize,
    pub sites: usize,
    /// In the order of their clients.
    pub pairs: Vec<Pair>,
    /// In the order of their clients, and for each the nearest first.
    pub last_miles: Vec<LastMile>,
    /// By site, then station. The price is infinite where the station may not feed the site.
    pub feeders: Vec<RoadLeg>,
    pub stations: Facilities,
    pub station_capacity: Vec<Load>,
    pub hubs: Facilities,
    /// By depot: what it costs a day if it is connected.
    pub depot_cost: Vec<Cost>,
    /// By line.
    pub intake: Vec<Load>,
    pub terminal_cost: Cost,
    pub terminal_capacity: Load,
    pub max_terminals: usize,
    /// Whether a client may use several sites.
    pub may_split: bool,
    /// In parcel-km a day; minus infinity if none is asked for.
    pub min_relief: f64,
    /// None without a budget.
    pub capital: Option<Capital>,
}

impl Data {
    fn validate(&self, network: &Network) -> Result<(), Invalid> {
        self.stations.validate(network.station_count())?;
        self.hubs.validate(network.hub_count())?;
        let lengths_agree = self.station_capacity.len() == network.station_count()
            && self.depot_cost.len() == network.depot_count()
            && self.feeders.len() == self.sites * network.station_count();
        require(lengths_agree, "the service's arrays differ in length")?;

        if let Some(capital) = &self.capital {
            require(
                capital.is_sound(network),
                "the capital's shares are unsound",
            )?;
            let is_free_if_forced = |facilities: &Facilities, shares: &[f64]| {
                let mut both = facilities.status.iter().zip(shares);
                both.all(|(status, &share)| !status.must_open() || share == 0.0)
            };
            let mut depots = self.depot_cost.iter().zip(&capital.depots);
            let can_close_all = is_free_if_forced(&self.stations, &capital.stations)
                && is_free_if_forced(&self.hubs, &capital.hubs)
                && depots.all(|(&cost, &share)| cost > 0.0 || share == 0.0);
            require(can_close_all, "what must be open can take no capital")?;
        }

        let is_client = |client: ClientId| client.index() < self.clients;
        let is_in_range = network
            .layout
            .platform_line
            .iter()
            .all(|l| l.index() < self.intake.len())
            && self.pairs.iter().all(|pair| is_client(pair.client))
            && self
                .pairs
                .iter()
                .all(|pair| pair.depot.index() < network.depot_count())
            && self.last_miles.iter().all(|way| is_client(way.client))
            && self
                .last_miles
                .iter()
                .all(|way| way.site.index() < self.sites);
        require(is_in_range, "an index of the service is out of range")?;

        let is_sorted = self.pairs.is_sorted_by_key(|pair| pair.client)
            && self.last_miles.is_sorted_by_key(|way| way.client);
        require(
            is_sorted,
            "pairs and last miles must be in the order of their clients",
        )?;
        require(
            !self.pairs.is_empty() && self.sites > 0,
            "the service needs a pair and a site",
        )?;

        let is_sound = |pair: &Pair| {
            pair.parcels > 0.0 && (pair.parcels + pair.road_price + pair.road_km).is_finite()
        };
        let mut capacities = self.station_capacity.iter().chain(&self.intake);
        let amounts_are_sound = self.pairs.iter().all(is_sound)
            && self
                .last_miles
                .iter()
                .all(|way| all_amounts(&[way.leg.price, way.leg.km]))
            && self
                .feeders
                .iter()
                .all(|leg| leg.price >= 0.0 && all_amounts(&[leg.km]))
            && all_amounts(&self.depot_cost)
            && all_amounts(&[self.terminal_cost])
            && capacities.all(|&capacity| capacity >= 0.0)
            && self.terminal_capacity >= 0.0
            && self.min_relief < f64::INFINITY;
        require(
            amounts_are_sound,
            "the service's amounts must be numbers, and not negative",
        )
    }
}

pub struct ServiceProblem<'a> {
    pub network: &'a Network,
    pub data: Data,
    pub(super) limits: Limits,
    /// By site: the clients within its reach, the nearest first.
    pub(super) clients_of: Vec<Vec<LastMile>>,
    /// By site: the nearest stations that may feed it.
    pub(super) stations_near: Vec<Vec<StationId>>,
    /// By station: the nearest sites that it may feed.
    pub(super) sites_near: Vec<Vec<SiteId>>,
    /// By station.
    pub(super) hub_at: Vec<Option<HubId>>,
    /// By client, and one more: where its pairs and its last miles start.
    first_pair: Vec<usize>,
    first_last_mile: Vec<usize>,
}

impl<'a> ServiceProblem<'a> {
    pub fn new(network: &'a Network, data: Data) -> Result<Self, Invalid> {
        data.validate(network)?;
        Ok(Self::indexed(network, data))
    }

    /// Of data that is known to be sound.
    pub(super) fn indexed(network: &'a Network, data: Data) -> Self {
        let mut clients_of = vec![Vec::new(); data.sites];
        for &last_mile in &data.last_miles {
            clients_of[last_mile.site].push(last_mile);
        }
        for clients in &mut clients_of {
            clients.sort_by(|a, b| a.leg.km.total_cmp(&b.leg.km));
        }
        let mut hub_at = vec![None; network.station_count()];
        for hub in network.hubs() {
            hub_at[network.layout.hub_station[hub]] = Some(hub);
        }

        let feeder_km = |site: SiteId, station: StationId| {
            let feeder = data.feeders[site.index() * network.station_count() + station.index()];
            let is_of_use =
                data.stations.status[station].may_open() && !clients_of[site].is_empty();
            (is_of_use && feeder.price.is_finite()).then_some(feeder.km)
        };
        let sites = SiteId::all(data.sites);
        let stations_of = |site| nearest(network.stations(), |station| feeder_km(site, station));
        let sites_of = |station| nearest(sites.clone(), |site| feeder_km(site, station));
        Self {
            network,
            limits: Limits::new(network, &data),
            stations_near: sites.clone().map(stations_of).collect(),
            sites_near: network.stations().map(sites_of).collect(),
            first_pair: starts(&data.pairs, data.clients, |pair| pair.client),
            first_last_mile: starts(&data.last_miles, data.clients, |way| way.client),
            clients_of,
            hub_at,
            data,
        }
    }

    pub(super) fn clients(&self) -> impl Iterator<Item = ClientId> + Clone + use<> {
        ClientId::all(self.data.clients)
    }

    pub(super) fn sites(&self) -> impl Iterator<Item = SiteId> + Clone + use<> {
        SiteId::all(self.data.sites)
    }

    #[inline]
    pub(super) fn pair_range(&self, client: ClientId) -> Range<usize> {
        self.first_pair[client]..self.first_pair[client.index() + 1]
    }

    #[inline]
    pub(super) fn pair_ids(&self, client: ClientId) -> impl Iterator<Item = PairId> + use<> {
        self.pair_range(client).map(PairId::new)
    }

    #[inline]
    pub(super) fn pairs(&self, client: ClientId) -> &[Pair] {
        &self.data.pairs[self.pair_range(client)]
    }

    #[inline]
    pub(super) fn last_mile_range(&self, client: ClientId) -> Range<usize> {
        self.first_last_mile[client]..self.first_last_mile[client.index() + 1]
    }

    #[inline]
    pub(super) fn last_miles(&self, client: ClientId) -> &[LastMile] {
        &self.data.last_miles[self.last_mile_range(client)]
    }

    /// By station.
    #[inline]
    pub(super) fn feeders(&self, site: SiteId) -> &[RoadLeg] {
        let count = self.network.station_count();
        &self.data.feeders[site.index() * count..][..count]
    }

    #[inline]
    pub(super) fn hub_limit(&self, hub: HubId) -> LimitId {
        Limits::resource(self.network.hub_resource(hub))
    }

    pub(super) fn asks_for_relief(&self) -> bool {
        self.data.min_relief.is_finite()
    }
}

/// The items that have a distance, the nearest first, up to `NEAREST`.
fn nearest<T: Copy + Ord>(items: impl Iterator<Item = T>, km: impl Fn(T) -> Option<f64>) -> Vec<T> {
    let order = |a: &(f64, T), b: &(f64, T)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let mut ranked: Vec<_> = items.filter_map(|item| Some((km(item)?, item))).collect();
    if ranked.len() > NEAREST {
        ranked.select_nth_unstable_by(NEAREST, order);
        ranked.truncate(NEAREST);
    }
    ranked.sort_by(order);
    ranked.iter().map(|&(_, item)| item).collect()
}

fn starts<T>(sorted: &[T], clients: usize, client_of: impl Fn(&T) -> ClientId) -> Vec<usize> {
    let start = |client| sorted.partition_point(|item| client_of(item) < client);
    ClientId::all(clients + 1).map(start).collect()
}
