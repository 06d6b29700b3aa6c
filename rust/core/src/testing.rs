//! Small inputs for the tests, and ways to solve them that share no logic with the core.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::algorithms::arcs::Arcs;
use crate::random::{Random, stream};
use crate::routing::{Layout, Network};
use crate::types::{ClientId, DepotId, Load, PlatformId, Price, ResourceId, SiteId, StationId};

pub const UNLIMITED: Load = Load::INFINITY;

/// A random stream for each of so many cases.
pub fn cases(count: u64) -> impl Iterator<Item = Random> {
    (0..count).map(|seed| stream(seed, 0, 0))
}

/// A whole number, so that ties and exact fits are common.
pub fn whole(random: &mut Random, range: std::ops::Range<u32>) -> f64 {
    random.random_range(range).into()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    let is_close = (found - expected).abs() <= 1e-7 * (1.0 + expected.abs().min(found.abs()));
    assert!(found == expected || is_close, "{found} is not {expected}");
}

pub fn ids<Id: From<i64>>(indices: &[usize]) -> Vec<Id> {
    indices
        .iter()
        .map(|&index| Id::from(index as i64))
        .collect()
}

/// Every way to set so many flags.
pub fn subsets(count: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1 << count).map(move |bits| (0..count).map(|bit| bits >> bit & 1 == 1).collect())
}

/// From prices by site, then client. An infinite price is no arc.
pub fn arcs_of(prices: &[Vec<Price>]) -> Arcs {
    let mut sites = Vec::new();
    let mut clients = Vec::new();
    let mut finite = Vec::new();
    for (site, row) in prices.iter().enumerate() {
        for (client, &price) in row
            .iter()
            .enumerate()
            .filter(|(_, price)| price.is_finite())
        {
            sites.push(SiteId::new(site));
            clients.push(ClientId::new(client));
            finite.push(price);
        }
    }
    Arcs::new(prices.len(), prices[0].len(), sites, clients, finite).unwrap()
}

/// Prices by site, then client, with about this share of the arcs, and one for every client.
pub fn random_prices(
    random: &mut Random,
    sites: usize,
    clients: usize,
    density: f64,
) -> Vec<Vec<Price>> {
    let mut prices = vec![vec![Price::INFINITY; clients]; sites];
    for client in 0..clients {
        let certain = random.random_range(0..sites);
        for (site, row) in prices.iter_mut().enumerate() {
            if site == certain || random.random_bool(density) {
                row[client] = whole(random, 0..20);
            }
        }
    }
    prices
}

/// The most demand that open sites of one capacity can take: the least cut, over all cuts.
pub fn least_cut(prices: &[Vec<Price>], demand: &[Load], capacity: Load, is_open: &[bool]) -> Load {
    let cut = |is_cut: Vec<bool>| {
        let escapes = |&client: &usize| {
            let leads_on = |site: usize| is_open[site] && !is_cut[site];
            (0..prices.len()).any(|site| leads_on(site) && prices[site][client].is_finite())
        };
        let clients: Load = (0..demand.len())
            .filter(escapes)
            .map(|client| demand[client])
            .sum();
        clients + capacity * is_cut.iter().filter(|&&is_cut| is_cut).count() as f64
    };
    subsets(prices.len())
        .map(cut)
        .fold(Load::INFINITY, Load::min)
}

/// Lines through these stations, with tracks both ways at a cost of 1. Each station on two lines
/// is a hub with a cost of 10. Each depot is at a platform, with a cost of 100. Nothing is limited.
pub fn layout_of(stations: usize, lines: &[Vec<usize>], depot_platforms: &[usize]) -> Layout {
    let mut layout = Layout {
        stations,
        max_transfers: 2,
        ..Layout::default()
    };
    for (line, stops) in lines.iter().enumerate() {
        for (position, &station) in stops.iter().enumerate() {
            let platform = layout.platform_line.len();
            layout.platform_line.push(ResourceId::new(line));
            layout.platform_station.push(StationId::new(station));
            if position > 0 {
                layout
                    .track_from
                    .extend(ids::<PlatformId>(&[platform - 1, platform]));
                layout
                    .track_to
                    .extend(ids::<PlatformId>(&[platform, platform - 1]));
            }
        }
    }
    let is_interchange = |station: &StationId| {
        lines
            .iter()
            .filter(|stops| stops.contains(&station.index()))
            .count()
            > 1
    };
    layout.hub_station = StationId::all(stations).filter(is_interchange).collect();
    layout.hub_cost = vec![10.0; layout.hub_station.len()];
    layout.track_cost = vec![1.0; layout.track_to.len()];
    layout.depot_platform = ids(depot_platforms);
    layout.depot_cost = vec![100.0; depot_platforms.len()];
    layout.capacity = vec![UNLIMITED; lines.len() + layout.hub_cost.len() + layout.track_to.len()];
    layout
}

/// Three lines of `stops` stops and two depots. Half of the capacities are in `capacities`.
pub fn random_network(
    random: &mut Random,
    stations: usize,
    stops: usize,
    capacities: std::ops::Range<u32>,
) -> Network {
    let mut order: Vec<usize> = (0..stations).collect();
    let mut line = || {
        order.shuffle(random);
        order[..stops].to_vec()
    };
    let lines = [line(), line(), line()];
    let depots = [
        random.random_range(0..stops),
        random.random_range(stops..3 * stops),
    ];
    let mut layout = layout_of(stations, &lines, &depots);
    layout.max_transfers = random
        .random_range(0..4_usize)
        .max(random.random_range(0..3));
    for costs in [
        &mut layout.track_cost,
        &mut layout.hub_cost,
        &mut layout.depot_cost,
    ] {
        costs.fill_with(|| whole(random, 1..6));
    }
    for capacity in &mut layout.capacity {
        if random.random_bool(0.5) {
            *capacity = whole(random, capacities.clone());
        }
    }
    Network::new(layout).unwrap()
}

/// A route that visits no platform twice.
#[derive(Clone)]
pub struct SimpleRoute {
    pub platforms: Vec<PlatformId>,
    pub cost: Price,
    /// Every line boarded, hub passed and track ridden.
    pub resources: Vec<usize>,
    transfers: usize,
}

impl SimpleRoute {
    pub fn end(&self, layout: &Layout) -> StationId {
        layout.platform_station[self.platforms[self.platforms.len() - 1]]
    }

    pub fn price(&self, tolls: &[Price]) -> Price {
        self.cost
            + self
                .resources
                .iter()
                .map(|&resource| tolls[resource])
                .sum::<Price>()
    }

    fn then(&self, platform: PlatformId, cost: Price, resources: &[usize]) -> Self {
        let mut walk = self.clone();
        walk.platforms.push(platform);
        walk.cost += cost;
        walk.resources.extend(resources);
        walk
    }
}

/// Every route from a depot that the rules allow.
pub fn all_walks(layout: &Layout, depot: DepotId, open_hubs: &[bool]) -> Vec<SimpleRoute> {
    let first_track = layout.capacity.len() - layout.track_to.len();
    let first_hub = first_track - layout.hub_station.len();
    let entry = layout.depot_platform[depot];
    let mut waiting = vec![SimpleRoute {
        platforms: vec![entry],
        cost: layout.depot_cost[depot],
        resources: vec![layout.platform_line[entry].index()],
        transfers: 0,
    }];
    let mut walks = Vec::new();
    while let Some(walk) = waiting.pop() {
        let here = walk.platforms[walk.platforms.len() - 1];
        let station = layout.platform_station[here];
        let hub = layout
            .hub_station
            .iter()
            .position(|&other| other == station);
        let hub = hub.filter(|&hub| open_hubs[hub] && walk.transfers < layout.max_transfers);
        for next in PlatformId::all(layout.platform_line.len()) {
            if walk.platforms.contains(&next) {
                continue;
            }
            let mut tracks = layout.track_from.iter().zip(&layout.track_to);
            if let Some(track) = tracks.position(|ends| ends == (&here, &next)) {
                waiting.push(walk.then(next, layout.track_cost[track], &[first_track + track]));
            } else if let Some(hub) = hub.filter(|_| layout.platform_station[next] == station) {
                let used = [first_hub + hub, layout.platform_line[next].index()];
                let changed = walk.then(next, layout.hub_cost[hub], &used);
                waiting.push(SimpleRoute {
                    transfers: walk.transfers + 1,
                    ..changed
                });
            }
        }
        walks.push(walk);
    }
    walks
}

/// The least price among the walks that end at a station.
pub fn least_price(
    layout: &Layout,
    walks: &[SimpleRoute],
    station: StationId,
    tolls: &[Price],
) -> Price {
    let arriving = walks.iter().filter(|walk| walk.end(layout) == station);
    arriving
        .map(|walk| walk.price(tolls))
        .fold(Price::INFINITY, Price::min)
}
