//! The metro as a graph. A *platform* is a station on one line; a *track* is a link in one direction.

use crate::{Invalid, all_amounts, require};

/// The arrays that describe a network. Costs are per parcel.
#[derive(Clone, Default)]
pub struct Layout {
    pub stations: usize,
    pub platform_station: Vec<usize>,
    pub platform_line: Vec<usize>,
    pub track_from: Vec<usize>,
    pub track_to: Vec<usize>,
    pub track_cost: Vec<f64>,
    pub hub_station: Vec<usize>,
    pub hub_cost: Vec<f64>,
    pub depot_platform: Vec<usize>,
    pub depot_cost: Vec<f64>,
    /// One for each *resource*: the lines, then the hubs, then the tracks.
    pub capacity: Vec<f64>,
    pub max_transfers: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Track {
    pub to: u32,
    pub resource: u32,
    pub cost: f64,
    pub is_limited: bool,
}

#[derive(Clone)]
pub struct Network {
    pub layout: Layout,
    pub(super) tracks: Vec<Vec<Track>>,
    pub(super) platforms: Vec<Vec<usize>>,
    lines: usize,
}

impl Network {
    pub fn new(layout: Layout) -> Result<Self, Invalid> {
        let (platforms, hubs, tracks) = (
            layout.platform_line.len(),
            layout.hub_station.len(),
            layout.track_to.len(),
        );
        let lines = layout
            .capacity
            .len()
            .checked_sub(hubs + tracks)
            .ok_or(Invalid("too few capacities"))?;
        let lengths = [
            (layout.platform_station.len(), platforms),
            (layout.track_from.len(), tracks),
            (layout.track_cost.len(), tracks),
            (layout.hub_cost.len(), hubs),
            (layout.depot_cost.len(), layout.depot_platform.len()),
        ];
        require(
            lengths.iter().all(|(a, b)| a == b),
            "network arrays differ in length",
        )?;
        let indices = [
            (&layout.platform_station, layout.stations),
            (&layout.hub_station, layout.stations),
            (&layout.platform_line, lines),
            (&layout.track_from, platforms),
            (&layout.track_to, platforms),
            (&layout.depot_platform, platforms),
        ];
        require(
            indices.iter().all(|(all, end)| all.iter().all(|i| i < end)),
            "a network index is out of range",
        )?;
        let costs = [&layout.track_cost, &layout.hub_cost, &layout.depot_cost];
        require(
            costs.iter().all(|costs| all_amounts(costs)),
            "network costs must be finite and not negative",
        )?;
        require(
            layout.capacity.iter().all(|&c| c >= 0.0),
            "capacities must not be negative",
        )?;

        let mut leaving = vec![Vec::new(); platforms];
        for track in 0..tracks {
            let (to, resource) = (layout.track_to[track] as u32, (lines + hubs + track) as u32);
            leaving[layout.track_from[track]].push(Track {
                to,
                resource,
                cost: layout.track_cost[track],
                is_limited: layout.capacity[resource as usize].is_finite(),
            });
        }
        let mut at_station = vec![Vec::new(); layout.stations];
        for (platform, &station) in layout.platform_station.iter().enumerate() {
            at_station[station].push(platform);
        }
        Ok(Self {
            layout,
            tracks: leaving,
            platforms: at_station,
            lines,
        })
    }

    pub fn depots(&self) -> usize {
        self.layout.depot_platform.len()
    }

    pub fn hubs(&self) -> usize {
        self.layout.hub_station.len()
    }

    pub fn resources(&self) -> usize {
        self.layout.capacity.len()
    }

    pub fn hub_resource(&self, hub: usize) -> usize {
        self.lines + hub
    }

    /// The hub that a resource stands for, if it is one.
    pub fn resource_hub(&self, resource: usize) -> Option<usize> {
        resource
            .checked_sub(self.lines)
            .filter(|&hub| hub < self.hubs())
    }

    /// No cheapest route costs more than this per parcel.
    pub fn dearest_route(&self) -> f64 {
        let tunnel = self
            .layout
            .depot_cost
            .iter()
            .fold(0.0, |most, &cost| cost.max(most));
        tunnel
            + self
                .layout
                .track_cost
                .iter()
                .chain(&self.layout.hub_cost)
                .sum::<f64>()
    }
}
