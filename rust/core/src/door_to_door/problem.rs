//! What a door-to-door search is given. Costs are counted against sending every parcel direct.

use std::ops::Range;

use crate::algorithms::lists::Lists;
use crate::types::{Cost, Load, Price};
use crate::{Invalid, all_amounts, require};

/// Two times that differ by less than this many minutes are the same.
pub const SAME_MINUTE: f64 = 1e-7;

/// The part of a pair that is ready at one time.
#[derive(Clone, Debug)]
pub struct Lot {
    pub depot: usize,
    /// Which of its depot's ready times it has.
    pub wave: usize,
    pub parcels: Load,
    /// The most of them that lockers may take.
    pub pickup: Load,
}

/// A terminal that may serve a lot.
#[derive(Clone, Debug)]
pub struct Delivery {
    pub lot: usize,
    pub terminal: usize,
    /// From the terminal on, less the price of going direct.
    pub price: Price,
    /// The last minute at which a parcel may reach the terminal.
    pub latest_min: f64,
}

/// Whatever has a cost once it is open.
#[derive(Clone, Debug)]
pub struct Facility {
    pub fixed_cost: Cost,
    pub may_open: bool,
    pub must_open: bool,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub depot: usize,
    pub station: usize,
    pub line: usize,
    pub price: Price,
}

#[derive(Clone, Debug)]
pub struct Station {
    pub price: Price,
    pub capacity: Load,
    pub room_per_hour: Load,
}

#[derive(Clone, Debug)]
pub struct Hub {
    pub station: usize,
    pub price: Price,
    pub capacity: Load,
}

#[derive(Clone, Debug)]
pub struct Terminal {
    pub capacity: Load,
    pub is_lockers: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Haul {
    Access { entry: usize },
    Truck { depot: usize, terminal: usize },
    Feeder { station: usize, terminal: usize },
}

/// A haul by road. A tunnel, or a terminal at its station, is one whose trips cost nothing.
#[derive(Clone, Debug)]
pub struct Shuttle {
    pub haul: Haul,
    pub trip_cost: Cost,
    pub load: Load,
    pub minutes: f64,
}

impl Shuttle {
    /// A parcel's price on a full trip.
    pub fn rate(&self) -> Price {
        self.trip_cost / self.load
    }

    pub fn is_free(&self) -> bool {
        self.trip_cost == 0.0
    }
}

#[derive(Clone, Debug)]
pub struct Line {
    pub intake: Load,
    pub capacity: Load,
}

/// A link, one way.
#[derive(Clone, Debug)]
pub struct Track {
    pub price: Price,
    pub capacity: Load,
}

#[derive(Clone, Debug)]
pub struct Stop {
    pub station: usize,
    pub minute: f64,
    pub calls: bool,
    /// The track to the next stop, and the room on board over it. At the last stop, any.
    pub track: usize,
    pub room: Load,
    /// The room that can be loaded and unloaded here.
    pub room_moved: Load,
}

#[derive(Clone, Debug)]
pub struct Train {
    pub line: usize,
    pub stops: Vec<Stop>,
}

#[derive(Clone, Debug)]
pub struct Input {
    /// By depot, rising.
    pub ready_min: Vec<Vec<f64>>,
    /// In the order of their depots.
    pub lots: Vec<Lot>,
    /// In the order of their terminals, then lots.
    pub deliveries: Vec<Delivery>,
    /// The entries, then the stations, the hubs and the terminals.
    pub sites: Vec<Facility>,
    pub entries: Vec<Entry>,
    pub stations: Vec<Station>,
    pub hubs: Vec<Hub>,
    pub terminals: Vec<Terminal>,
    /// Each entry's access comes first, in the entries' order.
    pub shuttles: Vec<Shuttle>,
    pub lines: Vec<Line>,
    pub tracks: Vec<Track>,
    pub trains: Vec<Train>,
    /// If not, each train is a way along a line, and leaves whenever a parcel is there.
    pub has_clock: bool,
    pub train_cost: Cost,
    pub cage: Option<Load>,
    pub max_transfers: usize,
    pub transfer_min: f64,
    pub min_parcels: Load,
}

/// The input, checked and indexed. Its facilities are the sites, and then the shuttles.
pub struct Problem {
    input: Input,
    /// The money that its costs count in, so that a parcel's prices are near 1.
    pub unit: Cost,
    pub facilities: Vec<Facility>,
    pub hub_at: Vec<Option<usize>>,
    /// By depot: those that may open.
    pub entries_of: Lists<usize>,
    /// By terminal.
    pub shuttles_to: Lists<usize>,
    /// By station.
    pub feeders_from: Lists<usize>,
    /// By depot.
    pub supply: Vec<Load>,
    /// Where the deliveries of each terminal and depot start.
    delivery_starts: Vec<usize>,
}

impl std::ops::Deref for Problem {
    type Target = Input;

    #[inline]
    fn deref(&self) -> &Input {
        &self.input
    }
}

impl Problem {
    pub fn new(mut input: Input) -> Result<Self, Invalid> {
        input.check()?;
        let unit = input.typical_price();
        input.for_each_cost(|cost| *cost /= unit);
        let depots = input.ready_min.len();
        let as_facility = |shuttle: &Shuttle| Facility {
            fixed_cost: shuttle.trip_cost,
            may_open: true,
            must_open: false,
        };
        let shuttles = input.shuttles.iter().map(as_facility);
        let mut hub_at = vec![None; input.stations.len()];
        for (index, hub) in input.hubs.iter().enumerate() {
            hub_at[hub.station] = Some(index);
        }
        let mut supply = vec![0.0; depots];
        for lot in &input.lots {
            supply[lot.depot] += lot.parcels;
        }
        let group = |d: &Delivery| d.terminal * depots + input.lots[d.lot].depot;
        let start = |at| input.deliveries.partition_point(|d| group(d) < at);
        let entries = input.entries.iter().enumerate();
        let entries = entries.filter(|(index, _)| input.sites[*index].may_open);
        let hauls = input.shuttles.iter().map(|s| s.haul).enumerate();
        let to_terminal = |(index, haul)| match haul {
            Haul::Truck { terminal, .. } | Haul::Feeder { terminal, .. } => Some((terminal, index)),
            Haul::Access { .. } => None,
        };
        let from_station = |(index, haul)| match haul {
            Haul::Feeder { station, .. } => Some((station, index)),
            _ => None,
        };
        let to_terminals = hauls.clone().filter_map(to_terminal);
        Ok(Self {
            facilities: input.sites.iter().cloned().chain(shuttles).collect(),
            entries_of: Lists::grouped(depots, entries.map(|(index, e)| (e.depot, index))),
            shuttles_to: Lists::grouped(input.terminals.len(), to_terminals),
            feeders_from: Lists::grouped(input.stations.len(), hauls.filter_map(from_station)),
            delivery_starts: (0..=input.terminals.len() * depots).map(start).collect(),
            unit,
            hub_at,
            supply,
            input,
        })
    }

    pub fn depot_count(&self) -> usize {
        self.ready_min.len()
    }

    /// An entry's facility has the entry's own index.
    pub fn station_facility(&self, station: usize) -> usize {
        self.entries.len() + station
    }

    pub fn hub_facility(&self, hub: usize) -> usize {
        self.station_facility(self.stations.len()) + hub
    }

    pub fn terminal_facility(&self, terminal: usize) -> usize {
        self.hub_facility(self.hubs.len()) + terminal
    }

    pub fn shuttle_facility(&self, shuttle: usize) -> usize {
        self.sites.len() + shuttle
    }

    /// Of a facility that is the access to an entry.
    pub fn entry_reached_by(&self, facility: usize) -> Option<usize> {
        facility
            .checked_sub(self.sites.len())
            .filter(|&shuttle| shuttle < self.entries.len())
    }

    /// The facilities that a shuttle runs between. A depot is none.
    pub fn ends_of(&self, shuttle: usize) -> impl Iterator<Item = usize> + use<> {
        let (first, second) = match self.shuttles[shuttle].haul {
            Haul::Access { entry } => (entry, None),
            Haul::Truck { terminal, .. } => (self.terminal_facility(terminal), None),
            Haul::Feeder { station, terminal } => (
                self.terminal_facility(terminal),
                Some(self.station_facility(station)),
            ),
        };
        std::iter::once(first).chain(second)
    }

    pub fn deliveries_from(&self, terminal: usize) -> Range<usize> {
        let first = |terminal: usize| self.delivery_starts[terminal * self.depot_count()];
        first(terminal)..first(terminal + 1)
    }

    /// The deliveries from a terminal to the lots of a depot.
    pub fn deliveries_of(&self, terminal: usize, depot: usize) -> Range<usize> {
        let group = terminal * self.depot_count() + depot;
        self.delivery_starts[group]..self.delivery_starts[group + 1]
    }

    /// The most parcels that a delivery can take.
    #[inline]
    pub fn size_of(&self, delivery: &Delivery) -> Load {
        let lot = &self.lots[delivery.lot];
        if self.terminals[delivery.terminal].is_lockers {
            lot.pickup
        } else {
            lot.parcels
        }
    }

    #[inline]
    pub fn truck_is_on_time(&self, delivery: &Delivery, truck: &Shuttle) -> bool {
        let lot = &self.lots[delivery.lot];
        self.ready_min[lot.depot][lot.wave] + truck.minutes <= delivery.latest_min + SAME_MINUTE
    }

    /// When a wave of an entry's depot is on the platform.
    pub fn on_platform_min(&self, entry: usize, wave: usize) -> f64 {
        self.ready_min[self.entries[entry].depot][wave] + self.shuttles[entry].minutes
    }

    pub fn total_parcels(&self) -> Load {
        self.supply.iter().sum()
    }
}

impl Input {
    /// A power of two, by which costs divide exactly.
    fn typical_price(&self) -> Price {
        let sum: Price = self.deliveries.iter().map(|d| d.price.abs()).sum();
        let mean = sum / self.deliveries.len() as f64;
        if mean.is_normal() {
            mean.log2().round().exp2()
        } else {
            1.0
        }
    }

    fn for_each_cost(&mut self, mut visit: impl FnMut(&mut Cost)) {
        self.deliveries.iter_mut().for_each(|d| visit(&mut d.price));
        self.sites.iter_mut().for_each(|s| visit(&mut s.fixed_cost));
        self.entries.iter_mut().for_each(|e| visit(&mut e.price));
        self.stations.iter_mut().for_each(|s| visit(&mut s.price));
        self.hubs.iter_mut().for_each(|h| visit(&mut h.price));
        self.shuttles
            .iter_mut()
            .for_each(|s| visit(&mut s.trip_cost));
        self.tracks.iter_mut().for_each(|t| visit(&mut t.price));
        visit(&mut self.train_cost);
    }

    fn check(&self) -> Result<(), Invalid> {
        require(self.has_known_indices(), "an index is out of range")?;
        let kinds = [
            self.entries.len(),
            self.stations.len(),
            self.hubs.len(),
            self.terminals.len(),
        ];
        let has_each_site = self.sites.len() == kinds.iter().sum();
        require(has_each_site, "the sites do not match their kinds")?;
        let access = |entry: usize| self.shuttles.get(entry).map(|s| s.haul);
        let has_access =
            (0..self.entries.len()).all(|e| access(e) == Some(Haul::Access { entry: e }));
        require(has_access, "the entries' access must come first")?;
        let is_sorted = self.lots.is_sorted_by_key(|lot| lot.depot)
            && self.deliveries.is_sorted_by_key(|d| (d.terminal, d.lot))
            && self.ready_min.iter().all(|times| times.is_sorted());
        require(is_sorted, "lots, deliveries or times are out of order")?;
        require(
            self.has_sound_amounts(),
            "a cost or an amount is not finite",
        )
    }

    fn has_known_indices(&self) -> bool {
        let is_depot = |depot| depot < self.ready_min.len();
        let is_station = |station| station < self.stations.len();
        let is_terminal = |terminal| terminal < self.terminals.len();
        let is_lot = |lot: &Lot| is_depot(lot.depot) && lot.wave < self.ready_min[lot.depot].len();
        let is_delivery = |d: &Delivery| d.lot < self.lots.len() && is_terminal(d.terminal);
        let is_entry =
            |e: &Entry| is_depot(e.depot) && is_station(e.station) && e.line < self.lines.len();
        let is_shuttle = |shuttle: &Shuttle| match shuttle.haul {
            Haul::Access { entry } => entry < self.entries.len(),
            Haul::Truck { depot, terminal } => is_depot(depot) && is_terminal(terminal),
            Haul::Feeder { station, terminal } => is_station(station) && is_terminal(terminal),
        };
        let is_stop = |stop: &Stop| is_station(stop.station) && stop.track < self.tracks.len();
        let is_train = |train: &Train| {
            train.line < self.lines.len()
                && train.stops.len() > 1
                && train.stops.iter().all(is_stop)
        };
        self.lots.iter().all(is_lot)
            && self.deliveries.iter().all(is_delivery)
            && self.entries.iter().all(is_entry)
            && self.hubs.iter().all(|hub| is_station(hub.station))
            && self.shuttles.iter().all(is_shuttle)
            && self.trains.iter().all(is_train)
    }

    fn has_sound_amounts(&self) -> bool {
        let is_sound = |shuttle: &Shuttle| {
            shuttle.load > 0.0 && all_amounts(&[shuttle.trip_cost, shuttle.load, shuttle.minutes])
        };
        all_amounts(&[self.train_cost, self.transfer_min, self.min_parcels])
            && self.cage.is_none_or(|cage| cage > 0.0)
            && self
                .lots
                .iter()
                .all(|l| all_amounts(&[l.parcels, l.pickup]))
            && self.deliveries.iter().all(|d| d.price.is_finite())
            && self
                .sites
                .iter()
                .all(|site| all_amounts(&[site.fixed_cost]))
            && self.shuttles.iter().all(is_sound)
    }
}
