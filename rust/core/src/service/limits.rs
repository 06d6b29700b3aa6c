//! Every limit on the parcels, in one list.

use super::Data;
use crate::routing::Network;
use crate::types::{DepotId, HubId, Load, ResourceId, SiteId, StationId, index_type};

/// A plan's relief is about this share of the full relief.
const RELIEF_SIZE: f64 = 0.3;
/// A capacity of next to nothing counts as this share of the parcels.
const MIN_SIZE: f64 = 1e-3;

index_type! {
    /// The railway's resources, then the lines' intakes, the stations, the sites, and the relief.
    LimitId
}

/// The kinds of limit that can keep a plan from saving more.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum LimitKind {
    Line,
    Hub,
    Link,
    Intake,
    Station,
    Terminal,
    /// The limit on the number of terminals, which has no `LimitId`.
    TerminalCount,
}

impl LimitKind {
    pub const ALL: [Self; 7] = [
        Self::Line,
        Self::Hub,
        Self::Link,
        Self::Intake,
        Self::Station,
        Self::Terminal,
        Self::TerminalCount,
    ];
}

pub struct Limits {
    /// Infinite where the parcels could never fill it. The relief is a limit like the others, on
    /// its negative: its load is minus the parcel-km removed.
    pub capacity: Vec<Load>,
    /// By depot: the most that it can send.
    pub supply: Vec<Load>,
    pub relief: LimitId,
    /// The road relief if all parcels were spared their whole way, and their mean km then.
    pub full_relief: f64,
    pub mean_road_km: f64,
    intake_of: Vec<LimitId>,
    first_hub: usize,
    first_link: usize,
    first_intake: usize,
    first_station: usize,
    first_site: usize,
}

impl Limits {
    pub fn new(network: &Network, data: &Data) -> Self {
        let layout = &network.layout;
        let line_of = |depot: DepotId| layout.platform_line[layout.depot_platform[depot]];
        let mut offered = vec![0.0; data.intake.len()];
        let mut supply = vec![0.0; network.depot_count()];
        let mut full_relief = 0.0;
        for pair in &data.pairs {
            offered[line_of(pair.depot)] += pair.parcels;
            supply[pair.depot] += pair.parcels;
            full_relief += pair.parcels * pair.road_km.abs();
        }
        for depot in network.depots() {
            supply[depot] = data.intake[line_of(depot)].min(supply[depot]);
        }
        let parcels: Load = offered.iter().sum();

        let binding = |capacity: Load, most: Load| match capacity < most {
            true => capacity,
            false => Load::INFINITY,
        };
        let most_uses = parcels * (layout.max_transfers + 1) as f64;
        let mut capacity: Vec<_> = layout
            .capacity
            .iter()
            .map(|&c| binding(c, most_uses))
            .collect();
        let first_intake = capacity.len();
        capacity.extend(
            data.intake
                .iter()
                .zip(&offered)
                .map(|(&c, &most)| binding(c, most)),
        );
        let first_station = capacity.len();
        capacity.extend(data.station_capacity.iter().map(|&c| binding(c, parcels)));
        let first_site = capacity.len();
        capacity.resize(
            first_site + data.sites,
            binding(data.terminal_capacity, parcels),
        );
        let relief = LimitId::new(capacity.len());
        capacity.push(-data.min_relief);

        let intake_of = |depot| LimitId::new(first_intake + line_of(depot).index());
        let first_hub = network.hub_resource(HubId::new(0)).index();
        let full_relief = if full_relief > 0.0 {
            full_relief
        } else {
            parcels
        };
        Self {
            capacity,
            supply,
            relief,
            full_relief,
            mean_road_km: full_relief / parcels,
            intake_of: network.depots().map(intake_of).collect(),
            first_hub,
            first_link: first_hub + network.hub_count(),
            first_intake,
            first_station,
            first_site,
        }
    }

    pub fn all(&self) -> impl Iterator<Item = LimitId> + use<> {
        LimitId::all(self.capacity.len())
    }

    pub fn of_kind(&self, kind: LimitKind) -> impl Iterator<Item = LimitId> + use<> {
        let range = match kind {
            LimitKind::Line => 0..self.first_hub,
            LimitKind::Hub => self.first_hub..self.first_link,
            LimitKind::Link => self.first_link..self.first_intake,
            LimitKind::Intake => self.first_intake..self.first_station,
            LimitKind::Station => self.first_station..self.first_site,
            LimitKind::Terminal => self.first_site..self.relief.index(),
            LimitKind::TerminalCount => 0..0,
        };
        range.map(LimitId::new)
    }

    #[inline]
    pub fn can_bind(&self, limit: LimitId) -> bool {
        self.capacity[limit].is_finite()
    }

    /// The load at which a price of 1 a parcel would weigh as much on every limit.
    pub fn size(&self, limit: LimitId) -> f64 {
        if limit == self.relief {
            return RELIEF_SIZE * self.full_relief * self.mean_road_km;
        }
        let parcels = self.full_relief / self.mean_road_km;
        self.capacity[limit].clamp(MIN_SIZE * parcels, parcels)
    }

    #[inline]
    pub fn resource(resource: ResourceId) -> LimitId {
        LimitId::new(resource.index())
    }

    #[inline]
    pub fn intake(&self, depot: DepotId) -> LimitId {
        self.intake_of[depot]
    }

    #[inline]
    pub fn station(&self, station: StationId) -> LimitId {
        LimitId::new(self.first_station + station.index())
    }

    #[inline]
    pub fn site(&self, site: SiteId) -> LimitId {
        LimitId::new(self.first_site + site.index())
    }
}
