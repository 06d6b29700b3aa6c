//! The linear program of a design's flows.
//!
//! A *way* takes a lot's parcels by one shuttle to one terminal. Those from a station draw on the
//! depot's *stock* there, which itineraries fill. Stock is kept by wave and deadline: what would
//! take a later wave, or came earlier, may stand in.

use std::collections::BTreeMap;

use super::actions::Measure;
use super::design::Design;
use super::itineraries::{Itinerary, Listing};
use super::problem::{Haul, Problem, SAME_MINUTE};
use super::routes::Route;
use super::timetable::Timetable;
use crate::algorithms::simplex::{Basis, Cell, Key, LinearProgram, Simplex, key};
use crate::types::{Cost, Load, Price};

/// How a program departs from the rules.
#[derive(Clone, Copy, Default)]
pub struct Form<'a> {
    /// A shuttle may make less than one trip.
    pub part_trips: bool,
    /// It has the columns that count trains and cages, for a search to make whole.
    pub counts: bool,
    /// If given, the only routes with a change of line.
    pub changing_routes: Option<&'a [Key]>,
}

#[derive(Clone)]
pub struct Way {
    pub delivery: usize,
    pub shuttle: usize,
    pub column: usize,
    pub stock_row: Option<usize>,
}

/// The itineraries of one route that fill one stock.
#[derive(Clone)]
pub struct Bundle {
    pub itineraries: Vec<usize>,
    pub parcels_column: usize,
    pub cages_column: usize,
}

#[derive(Clone, Default)]
pub struct Layout {
    pub ways: Vec<Way>,
    pub routes: Vec<Route>,
    pub itineraries: Vec<Itinerary>,
    /// By itinerary: its cages if it is in a bundle, or else its parcels.
    pub itinerary_columns: Vec<usize>,
    pub bundles: Vec<Bundle>,
    /// By service: its trains in use, where they cost.
    pub service_columns: Vec<Option<usize>>,
    /// The trains in use of each pattern.
    pub pattern_columns: Vec<usize>,
    /// By shuttle: its row, and the column of its trips.
    pub trips: BTreeMap<usize, (usize, usize)>,
    pub lot_rows: Vec<Option<usize>>,
    pub pickup_rows: Vec<Option<usize>>,
    pub terminal_rows: Vec<Option<usize>>,
    pub resource_rows: Vec<Option<usize>>,
    /// The row of the least number of parcels by metro, and the column of what is missing.
    pub shortfall: Option<(usize, usize)>,
}

#[derive(Clone)]
pub struct Program {
    pub simplex: Simplex,
    pub layout: Layout,
    pub cost_of_sites: Cost,
}

#[derive(Hash)]
enum Kind {
    Lot,
    Pickup,
    Terminal,
    Shuttle,
    Trips,
    Resource,
    Lifted,
    InHour,
    Service,
    Pattern,
    PatternSum,
    Stock,
    Earlier,
    Kept,
    Way,
    Itinerary,
    Filled,
    Packed,
    Parcels,
    Cages,
    MinParcels,
    Shortfall,
}

struct Builder<'a> {
    problem: &'a Problem,
    listing: &'a Listing<'a>,
    design: &'a Design,
    form: Form<'a>,
    lp: LinearProgram,
    layout: Layout,
    /// By itinerary.
    stock_rows: Vec<usize>,
    shuttle_rows: BTreeMap<usize, usize>,
    /// Of the calls that span several hours.
    call_rows: BTreeMap<usize, usize>,
    cells: Vec<Cell>,
}

impl Program {
    pub fn new(listing: &Listing, design: &Design, form: Form, start: &Basis) -> Self {
        let problem = listing.problem;
        let mut builder = Builder {
            problem,
            listing,
            design,
            form,
            lp: LinearProgram::default(),
            layout: Layout::default(),
            stock_rows: Vec::new(),
            shuttle_rows: BTreeMap::new(),
            call_rows: BTreeMap::new(),
            cells: Vec::new(),
        };
        builder.add_shuttles();
        builder.add_shortfall();
        builder.list_ways_by_truck();
        for depot in 0..problem.depot_count() {
            builder.list_ways_by_metro(depot);
        }
        builder.add_ways();
        builder.add_itineraries();
        builder.add_services();
        Self {
            simplex: Simplex::new(builder.lp, start),
            layout: builder.layout,
            cost_of_sites: design.cost_of_sites(problem),
        }
    }

    pub fn cost(&self) -> Cost {
        self.cost_of_sites + self.simplex.objective()
    }

    pub fn toll(&self, row: Option<usize>) -> Price {
        row.map_or(0.0, |row| self.simplex.toll(row).max(0.0))
    }

    /// By itinerary. A bundle's parcels fill its cages one after another.
    pub fn parcels(&self, problem: &Problem) -> Vec<Load> {
        let columns = self.layout.itinerary_columns.iter();
        let mut parcels: Vec<_> = columns.map(|&column| self.simplex.value(column)).collect();
        for bundle in &self.layout.bundles {
            let mut left = self.simplex.value(bundle.parcels_column);
            for &itinerary in &bundle.itineraries {
                let room = parcels[itinerary].round() * problem.cage.unwrap_or(0.0);
                parcels[itinerary] = left.min(room);
                left -= parcels[itinerary];
            }
        }
        parcels
    }
}

/// What each parcel short of the least number by metro is taken to cost: more than any remedy.
pub fn shortfall_price(problem: &Problem) -> Price {
    let dearest_site = problem
        .facilities
        .iter()
        .map(|f| f.fixed_cost)
        .fold(0.0, f64::max);
    let dearest_delivery = problem
        .deliveries
        .iter()
        .map(|d| d.price)
        .fold(1.0, f64::max);
    10.0 * (dearest_site + problem.train_cost + dearest_delivery) / problem.min_parcels.min(1.0)
}

impl Builder<'_> {
    fn column(&mut self, name: impl std::hash::Hash, cost: Cost, bounds: [f64; 2]) -> usize {
        self.lp.column(key(name), cost, bounds, &mut self.cells)
    }

    fn count(&mut self, row: Option<usize>, coefficient: f64) {
        self.cells.extend(row.map(|row| (row, coefficient)));
    }

    fn open_shuttles(&self, among: &[usize]) -> Vec<usize> {
        let is_open = |&shuttle: &usize| self.design.has(self.problem.shuttle_facility(shuttle));
        among.iter().copied().filter(is_open).collect()
    }

    fn add_shuttles(&mut self) {
        let problem = self.problem;
        for (index, shuttle) in problem.shuttles.iter().enumerate() {
            if self.design.has(problem.shuttle_facility(index)) && !shuttle.is_free() {
                let row = self.lp.row(key((Kind::Shuttle, index)), 0.0);
                let least = if self.form.part_trips { 0.0 } else { 1.0 };
                let most = 1.0 + problem.total_parcels() / shuttle.load;
                self.cells.push((row, -shuttle.load));
                let column = self.column((Kind::Trips, index), shuttle.trip_cost, [least, most]);
                self.shuttle_rows.insert(index, row);
                self.layout.trips.insert(index, (row, column));
            }
        }
    }

    fn add_shortfall(&mut self) {
        let least = self.problem.min_parcels;
        if least > 0.0 {
            let row = self.lp.row(key(Kind::MinParcels), -least);
            self.cells.push((row, -1.0));
            let column = self.column(Kind::Shortfall, shortfall_price(self.problem), [0.0, least]);
            self.layout.shortfall = Some((row, column));
        }
    }

    fn list_ways_by_truck(&mut self) {
        let problem = self.problem;
        for shuttle in self.open_shuttles(problem.shuttles_to.items()) {
            let truck = &problem.shuttles[shuttle];
            let Haul::Truck { depot, terminal } = truck.haul else {
                continue;
            };
            for delivery in problem.deliveries_of(terminal, depot) {
                let onward = &problem.deliveries[delivery];
                if onward.price < 0.0 && problem.truck_is_on_time(onward, truck) {
                    self.layout.ways.push(Way {
                        delivery,
                        shuttle,
                        column: 0,
                        stock_row: None,
                    });
                }
            }
        }
    }

    fn list_ways_by_metro(&mut self, depot: usize) {
        let problem = self.problem;
        let Some(entry) = self.design.entry_of(problem, depot) else {
            return;
        };
        let routes = self.listing.railway.routes(problem, self.design, entry);
        for (station, mut routes) in routes.into_iter().enumerate() {
            if let Some(allowed) = self.form.changing_routes {
                routes.retain(|route| route.legs.len() == 1 || allowed.contains(&route.key()));
            }
            let Some(fare) = routes.iter().map(|route| route.price).reduce(f64::min) else {
                continue;
            };
            let may_lose = problem.min_parcels > 0.0;
            let mut ways = Vec::new();
            let (mut least_price, mut latest_min) = (f64::INFINITY, f64::NEG_INFINITY);
            for shuttle in self.open_shuttles(&problem.feeders_from[station]) {
                let Haul::Feeder { terminal, .. } = problem.shuttles[shuttle].haul else {
                    continue;
                };
                for delivery in problem.deliveries_of(terminal, depot) {
                    let onward = &problem.deliveries[delivery];
                    if onward.price + fare < 0.0 || may_lose {
                        let deadline = onward.latest_min - problem.shuttles[shuttle].minutes;
                        least_price = least_price.min(onward.price);
                        latest_min = latest_min.max(deadline);
                        ways.push((delivery, shuttle, deadline));
                    }
                }
            }
            let first = self.layout.itineraries.len();
            for route in routes
                .into_iter()
                .filter(|r| r.price + least_price < 0.0 || may_lose)
            {
                let Layout {
                    routes,
                    itineraries,
                    ..
                } = &mut self.layout;
                self.listing
                    .list(routes.len(), &route, latest_min, itineraries);
                routes.push(route);
            }
            self.add_stock(depot, station, &ways, first);
        }
    }

    /// Joins ways, each with its deadline, to the itineraries from `first` on.
    fn add_stock(
        &mut self,
        depot: usize,
        station: usize,
        ways: &[(usize, usize, f64)],
        first: usize,
    ) {
        let problem = self.problem;
        let itineraries = &self.layout.itineraries[first..];
        let mut arrivals: Vec<_> = itineraries.iter().map(|i| i.arrives_min).collect();
        arrivals.sort_by(f64::total_cmp);
        arrivals.dedup();
        // Deadlines that the same arrivals meet are one class, known by the last of those.
        let met_by = |deadline: f64| arrivals.partition_point(|&a| a <= deadline + SAME_MINUTE);
        let mut classes: Vec<_> = ways
            .iter()
            .map(|way| met_by(way.2))
            .filter(|&n| n > 0)
            .collect();
        classes.sort_unstable();
        classes.dedup();

        let waves = problem.ready_min[depot].len();
        let most = [0.0, problem.supply[depot]];
        let mut rows: Vec<usize> = Vec::new();
        for (class, &count) in classes.iter().enumerate() {
            // The last class keeps its key when a design adds later arrivals.
            let minute = if class + 1 == classes.len() {
                0
            } else {
                arrivals[count - 1].to_bits()
            };
            for wave in 0..waves {
                let name = (depot, station, wave, minute);
                let row = self.lp.row(key((Kind::Stock, name)), 0.0);
                if wave > 0 {
                    self.cells
                        .extend([(row, 1.0), (rows[rows.len() - 1], -1.0)]);
                    self.column((Kind::Earlier, name), 0.0, most);
                }
                if class > 0 {
                    self.cells
                        .extend([(rows[rows.len() - waves], 1.0), (row, -1.0)]);
                    self.column((Kind::Kept, name), 0.0, most);
                }
                rows.push(row);
            }
        }
        for itinerary in &self.layout.itineraries[first..] {
            let class = classes.partition_point(|&n| arrivals[n - 1] < itinerary.arrives_min);
            self.stock_rows.push(rows[class * waves + itinerary.wave]);
        }
        for &(delivery, shuttle, deadline) in ways {
            if let Ok(class) = classes.binary_search(&met_by(deadline)) {
                let wave = problem.lots[problem.deliveries[delivery].lot].wave;
                let stock_row = Some(rows[class * waves + wave]);
                self.layout.ways.push(Way {
                    delivery,
                    shuttle,
                    column: 0,
                    stock_row,
                });
            }
        }
    }

    /// Rows for those lots and terminals that their ways could overfill.
    fn add_delivery_rows(&mut self) {
        let problem = self.problem;
        let mut of_lot = vec![0.0; problem.lots.len()];
        let mut at_lockers = vec![0.0; problem.lots.len()];
        let mut at_terminal = vec![0.0; problem.terminals.len()];
        for way in &self.layout.ways {
            let delivery = &problem.deliveries[way.delivery];
            let size = problem.size_of(delivery);
            of_lot[delivery.lot] += size;
            at_terminal[delivery.terminal] += size;
            if problem.terminals[delivery.terminal].is_lockers {
                at_lockers[delivery.lot] += size;
            }
        }
        let mut rows = |kind: Kind, most: Vec<Load>, limit: &dyn Fn(usize) -> Load| {
            let row = |(i, most)| (most > limit(i)).then(|| self.lp.row(key((&kind, i)), limit(i)));
            most.into_iter().enumerate().map(row).collect()
        };
        self.layout.lot_rows = rows(Kind::Lot, of_lot, &|lot| problem.lots[lot].parcels);
        self.layout.pickup_rows = rows(Kind::Pickup, at_lockers, &|lot| problem.lots[lot].pickup);
        self.layout.terminal_rows = rows(Kind::Terminal, at_terminal, &|t| {
            problem.terminals[t].capacity
        });
    }

    fn add_ways(&mut self) {
        self.add_delivery_rows();
        let problem = self.problem;
        for index in 0..self.layout.ways.len() {
            let Way {
                delivery,
                shuttle,
                stock_row,
                ..
            } = self.layout.ways[index];
            let onward = &problem.deliveries[delivery];
            let is_lockers = problem.terminals[onward.terminal].is_lockers;
            let lot_row = self.layout.lot_rows[onward.lot];
            self.count(self.shuttle_rows.get(&shuttle).copied(), 1.0);
            self.count(
                stock_row.and(self.layout.shortfall).map(|short| short.0),
                -1.0,
            );
            self.count(stock_row, 1.0);
            self.count(lot_row, 1.0);
            self.count(
                self.layout.pickup_rows[onward.lot].filter(|_| is_lockers),
                1.0,
            );
            self.count(self.layout.terminal_rows[onward.terminal], 1.0);
            // A way that was basic in its lot's row must not stay so once that row is gone.
            let name = (Kind::Way, delivery, shuttle, lot_row.is_some());
            self.layout.ways[index].column =
                self.column(name, onward.price, [0.0, problem.size_of(onward)]);
        }
    }

    fn add_itineraries(&mut self) {
        let timetable = self.listing.timetable;
        self.layout.resource_rows = vec![None; timetable.actions.resources.len()];
        let itineraries = std::mem::take(&mut self.layout.itineraries);
        // A train is at its fullest, for its room, after a boarding or where the room shrinks.
        let calls = &timetable.calls;
        let shrinks = |call: usize| call > 0 && calls[call].room < calls[call - 1].room;
        let mut can_bind: Vec<_> = (0..calls.len()).map(shrinks).collect();
        for ride in itineraries.iter().flat_map(|itinerary| &itinerary.rides) {
            can_bind[ride.board] = true;
        }
        let is_room = |measure| match measure {
            Measure::OnBoard { call } => can_bind[call],
            other => other == Measure::Room,
        };
        let cage = self.problem.cage.filter(|_| self.form.counts);
        let mut bundles: BTreeMap<_, (usize, Vec<usize>)> = BTreeMap::new();
        for (index, itinerary) in itineraries.iter().enumerate() {
            let route = &self.layout.routes[itinerary.route];
            let name = key((
                Kind::Itinerary,
                route.entry,
                itinerary.wave,
                &itinerary.rides,
            ));
            let most = self.most_on(itinerary);
            self.count_resources(itinerary, cage.unwrap_or(1.0), is_room);
            let column = if let Some(cage) = cage {
                let new = || (self.lp.equation(key((Kind::Packed, name))), Vec::new());
                let bundle = bundles
                    .entry((itinerary.route, self.stock_rows[index]))
                    .or_insert_with(new);
                bundle.1.push(index);
                self.cells.push((bundle.0, -cage));
                self.column(name, 0.0, [0.0, (most / cage - 1e-9).ceil()])
            } else {
                self.add_parcels(name, itinerary, index, most)
            };
            self.layout.itinerary_columns.push(column);
        }
        for (packed_row, members) in bundles.into_values() {
            self.add_bundle(packed_row, members, &itineraries);
        }
        self.layout.itineraries = itineraries;
    }

    fn most_on(&self, itinerary: &Itinerary) -> Load {
        let Timetable {
            calls, services, ..
        } = self.listing.timetable;
        let on_ride = itinerary.rides.iter().map(|ride| {
            let (board, alight) = (&calls[ride.board], &calls[ride.alight]);
            let room = board.room.min(board.room_moved).min(alight.room_moved);
            room * services[board.service].trains.len() as f64
        });
        let entry = &self.problem.entries[self.layout.routes[itinerary.route].entry];
        on_ride.fold(self.problem.supply[entry.depot], f64::min)
    }

    fn add_bundle(&mut self, packed_row: usize, members: Vec<usize>, all: &[Itinerary]) {
        let cage = self.problem.cage.unwrap_or(1.0);
        let first = members[0];
        let most: Load = members
            .iter()
            .map(|&member| self.most_on(&all[member]) + cage)
            .sum();
        let filled_row = self.lp.row(key((Kind::Filled, first)), 0.0);
        self.cells.extend([(packed_row, cage), (filled_row, -cage)]);
        let cages_column = self.column((Kind::Cages, first), 0.0, [0.0, (most / cage).ceil()]);
        self.cells.push((filled_row, 1.0));
        let parcels_column =
            self.add_parcels(key((Kind::Parcels, first)), &all[first], first, most);
        self.layout.bundles.push(Bundle {
            itineraries: members,
            parcels_column,
            cages_column,
        });
    }

    /// Completes a column of parcels on an itinerary's route.
    fn add_parcels(&mut self, name: Key, itinerary: &Itinerary, index: usize, most: Load) -> usize {
        let Route { entry, price, .. } = self.layout.routes[itinerary.route];
        self.count_resources(itinerary, 1.0, |measure| measure == Measure::Parcels);
        self.count(self.shuttle_rows.get(&entry).copied(), 1.0);
        self.cells.push((self.stock_rows[index], -1.0));
        self.column(name, price, [0.0, most])
    }

    fn count_resources(
        &mut self,
        itinerary: &Itinerary,
        size: Load,
        counts: impl Fn(Measure) -> bool,
    ) {
        let timetable = self.listing.timetable;
        let entry = self.layout.routes[itinerary.route].entry;
        itinerary.for_each_action(timetable, entry, |action| {
            for &resource in &timetable.actions.uses[action] {
                if counts(timetable.actions.resources[resource].measure) {
                    let row = self.resource_row(resource);
                    self.cells.push((row, size));
                }
            }
        });
        if counts(Measure::Room) {
            for call in itinerary
                .rides
                .iter()
                .flat_map(|ride| [ride.board, ride.alight])
            {
                let row = self.lifts_row(call);
                self.count(row, size);
            }
        }
    }

    fn resource_row(&mut self, index: usize) -> usize {
        let (problem, timetable) = (self.problem, self.listing.timetable);
        *self.layout.resource_rows[index].get_or_insert_with(|| {
            let resource = &timetable.actions.resources[index];
            let units = match resource.service(problem) {
                Some(_) if problem.train_cost > 0.0 => 0,
                Some(service) => timetable.services[service].trains.len(),
                None => 1,
            };
            self.lp.row(
                key((Kind::Resource, index)),
                units as f64 * resource.capacity,
            )
        })
    }

    /// That of a call's hour or, if it has several, one that shares its room out among them.
    fn lifts_row(&mut self, call: usize) -> Option<usize> {
        let hours = &self.listing.timetable.actions.hours[call];
        if hours.len() < 2 {
            return hours.first().map(|hour| self.resource_row(hour.lifts));
        }
        if let Some(&row) = self.call_rows.get(&call) {
            return Some(row);
        }
        let row = self.lp.row(key((Kind::Lifted, call)), 0.0);
        for hour in hours {
            let mut cells = vec![(row, -1.0), (self.resource_row(hour.lifts), 1.0)];
            let name = key((Kind::InHour, call, hour.lifts));
            self.lp.column(name, 0.0, [0.0, hour.most], &mut cells);
        }
        self.call_rows.insert(call, row);
        Some(row)
    }

    fn add_services(&mut self) {
        let (problem, timetable) = (self.problem, self.listing.timetable);
        self.layout.service_columns = vec![None; timetable.services.len()];
        if problem.train_cost == 0.0 {
            return;
        }
        let mut owned = vec![Vec::new(); timetable.services.len()];
        for (resource, row) in timetable
            .actions
            .resources
            .iter()
            .zip(&self.layout.resource_rows)
        {
            let service = resource.service(problem);
            if let (Some(service), Some(row)) = (service, row) {
                owned[service].push((*row, -resource.capacity));
            }
        }
        for (pattern, services) in timetable.services_of.iter().enumerate() {
            let used: Vec<_> = services.iter().filter(|&&s| !owned[s].is_empty()).collect();
            let is_summed = self.form.counts && used.len() > 1;
            let sum_row = is_summed.then(|| self.lp.equation(key((Kind::PatternSum, pattern))));
            for &&service in &used {
                self.cells.extend(&owned[service]);
                self.count(sum_row, 1.0);
                let trains = timetable.services[service].trains.len() as f64;
                let column =
                    self.column((Kind::Service, service), problem.train_cost, [0.0, trains]);
                self.layout.service_columns[service] = Some(column);
            }
            if is_summed {
                self.count(sum_row, -1.0);
                let column = self.column((Kind::Pattern, pattern), 0.0, [0.0, used.len() as f64]);
                self.layout.pattern_columns.push(column);
            }
        }
    }
}
