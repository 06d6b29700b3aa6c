//! The metro as a graph. A *platform* is a station on one line; a *track* is a link in one
//! direction.

use crate::types::{DepotId, HubId, Load, PlatformId, Price, ResourceId, StationId};
use crate::{Invalid, all_amounts, require};

/// The arrays that describe a network. Costs are for one parcel.
#[derive(Clone, Default)]
pub struct Layout {
    pub stations: usize,
    pub platform_station: Vec<StationId>,
    /// The lines are the first resources.
    pub platform_line: Vec<ResourceId>,
    pub track_from: Vec<PlatformId>,
    pub track_to: Vec<PlatformId>,
    pub track_cost: Vec<Price>,
    pub hub_station: Vec<StationId>,
    pub hub_cost: Vec<Price>,
    pub depot_platform: Vec<PlatformId>,
    pub depot_cost: Vec<Price>,
    /// By resource: the lines, then the hubs, then the tracks. It may be infinite.
    pub capacity: Vec<Load>,
    pub max_transfers: usize,
    /// Where no train calls. A route may ride through these, but not start, end or change there.
    pub passed_platforms: Vec<PlatformId>,
}

impl Layout {
    /// Checks the arrays against one another, and returns the number of lines.
    fn validate(&self) -> Result<usize, Invalid> {
        let platforms = self.platform_line.len();
        let hubs = self.hub_station.len();
        let tracks = self.track_to.len();
        let lines = self.capacity.len().checked_sub(hubs + tracks);
        let lines = lines.ok_or(Invalid("too few capacities"))?;

        let lengths_agree = self.platform_station.len() == platforms
            && self.track_from.len() == tracks
            && self.track_cost.len() == tracks
            && self.hub_cost.len() == hubs
            && self.depot_cost.len() == self.depot_platform.len();
        require(lengths_agree, "network arrays differ in length")?;

        let mut named_stations = self.platform_station.iter().chain(&self.hub_station);
        let track_ends = self.track_from.iter().chain(&self.track_to);
        let mut named_platforms = track_ends
            .chain(&self.depot_platform)
            .chain(&self.passed_platforms);
        let is_in_range = named_stations.all(|station| station.index() < self.stations)
            && named_platforms.all(|platform| platform.index() < platforms)
            && self.platform_line.iter().all(|line| line.index() < lines);
        require(is_in_range, "a network index is out of range")?;

        for costs in [&self.track_cost, &self.hub_cost, &self.depot_cost] {
            require(
                all_amounts(costs),
                "network costs must be finite and not negative",
            )?;
        }
        let capacities_are_sound = self.capacity.iter().all(|&capacity| capacity >= 0.0);
        require(capacities_are_sound, "capacities must not be negative")?;
        Ok(lines)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Track {
    pub to: PlatformId,
    pub resource: ResourceId,
    pub cost: Price,
    pub is_limited: bool,
}

#[derive(Clone)]
pub struct Network {
    pub layout: Layout,
    /// By platform: the tracks that leave it.
    pub(crate) tracks: Vec<Vec<Track>>,
    /// By station: those where trains call.
    pub(crate) platforms: Vec<Vec<PlatformId>>,
    line_count: usize,
}

impl Network {
    pub fn new(layout: Layout) -> Result<Self, Invalid> {
        let line_count = layout.validate()?;
        let first_track = line_count + layout.hub_station.len();
        let mut tracks = vec![Vec::new(); layout.platform_line.len()];
        for (track, &from) in layout.track_from.iter().enumerate() {
            let resource = ResourceId::new(first_track + track);
            tracks[from].push(Track {
                to: layout.track_to[track],
                resource,
                cost: layout.track_cost[track],
                is_limited: layout.capacity[resource].is_finite(),
            });
        }
        let mut platforms = vec![Vec::new(); layout.stations];
        for (platform, &station) in layout.platform_station.iter().enumerate() {
            platforms[station].push(PlatformId::new(platform));
        }
        for &passed in &layout.passed_platforms {
            platforms[layout.platform_station[passed]].retain(|&platform| platform != passed);
        }
        Ok(Self {
            layout,
            tracks,
            platforms,
            line_count,
        })
    }

    /// Whether trains call at a platform.
    pub fn has_calls(&self, platform: PlatformId) -> bool {
        self.platforms[self.layout.platform_station[platform]].contains(&platform)
    }

    pub fn station_count(&self) -> usize {
        self.layout.stations
    }

    pub fn platform_count(&self) -> usize {
        self.layout.platform_line.len()
    }

    pub fn depot_count(&self) -> usize {
        self.layout.depot_platform.len()
    }

    pub fn hub_count(&self) -> usize {
        self.layout.hub_station.len()
    }

    pub fn resource_count(&self) -> usize {
        self.layout.capacity.len()
    }

    pub fn stations(&self) -> impl Iterator<Item = StationId> + Clone + use<> {
        StationId::all(self.station_count())
    }

    pub fn depots(&self) -> impl Iterator<Item = DepotId> + Clone + use<> {
        DepotId::all(self.depot_count())
    }

    pub fn hubs(&self) -> impl Iterator<Item = HubId> + Clone + use<> {
        HubId::all(self.hub_count())
    }

    pub fn resources(&self) -> impl Iterator<Item = ResourceId> + Clone + use<> {
        ResourceId::all(self.resource_count())
    }

    #[inline]
    pub fn capacity(&self, resource: ResourceId) -> Load {
        self.layout.capacity[resource]
    }

    #[inline]
    pub fn hub_resource(&self, hub: HubId) -> ResourceId {
        ResourceId::new(self.line_count + hub.index())
    }

    /// The hub that a resource stands for, if it is one.
    #[inline]
    pub fn resource_hub(&self, resource: ResourceId) -> Option<HubId> {
        let hub = resource.index().checked_sub(self.line_count)?;
        (hub < self.hub_count()).then_some(HubId::new(hub))
    }

    /// Whether a resource is a line, a track or an open hub.
    #[inline]
    pub fn is_available(&self, resource: ResourceId, open_hubs: &[bool]) -> bool {
        self.resource_hub(resource).is_none_or(|hub| open_hubs[hub])
    }

    /// The position of a station and a depot in an array by station, then depot.
    #[inline]
    pub fn commodity_index(&self, station: StationId, depot: DepotId) -> usize {
        station.index() * self.depot_count() + depot.index()
    }

    /// No cheapest route costs more than this for a parcel.
    pub fn max_route_cost(&self) -> Price {
        let layout = &self.layout;
        let access = layout.depot_cost.iter().copied().fold(0.0, Price::max);
        access
            + layout
                .track_cost
                .iter()
                .chain(&layout.hub_cost)
                .sum::<Price>()
    }

    /// Checks the open hubs and the tolls that a caller gives.
    pub fn check_tolls(&self, open_hubs: &[bool], tolls: &[Price]) -> Result<(), Invalid> {
        self.check_amounts(open_hubs, tolls, self.resource_count())
    }

    /// Checks the open hubs and the parcels, by station and then depot, that a caller gives.
    pub fn check_parcels(&self, open_hubs: &[bool], parcels: &[Load]) -> Result<(), Invalid> {
        self.check_amounts(
            open_hubs,
            parcels,
            self.station_count() * self.depot_count(),
        )
    }

    fn check_amounts(&self, hubs: &[bool], amounts: &[f64], count: usize) -> Result<(), Invalid> {
        let suits = hubs.len() == self.hub_count() && amounts.len() == count;
        require(
            suits && all_amounts(amounts),
            "the arrays do not suit the network",
        )
    }
}
