//! The cheapest flows within line, hub and link capacities: a primal simplex over routes, generated as needed.
//!
//! The search solves this LP for thousands of designs a second, which a general solver's set-up alone would
//! forbid. Each consignment (a depot's parcels for a station) has a *main* route that takes what its other
//! routes leave, so the basis needs one row per *full* resource and no more. A resource may be overloaded at a
//! penalty, so every start is feasible.

use std::ops::Range;

use rand::RngExt;

use super::lu::Lu;
use super::{Network, Paths};
use crate::excess;
use crate::random::{Random, stream};

/// Entries of a direction below this are rounding.
const PIVOT: f64 = 1e-9;
/// After so many steps of length zero, the entering route is drawn at random, which breaks cycles.
const STALL: usize = 30;

#[derive(Clone, Default)]
pub struct Flows {
    /// Rail and transfer cost.
    pub cost: f64,
    /// Parcels beyond a capacity, once for each, and parcels with no route.
    pub overload: f64,
    /// What one more parcel of each resource's capacity would save.
    pub tolls: Vec<f64>,
    /// By resource; 0 where the capacity is unlimited.
    pub load: Vec<f64>,
}

struct Consignment {
    depot: usize,
    station: usize,
    parcels: f64,
    main: usize,
}

struct Route {
    consignment: usize,
    cost: f64,
    flow: f64,
    /// Its limited resources, in `Router::uses`.
    uses: Range<usize>,
    platforms: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Spare,
    Full(usize),
    Over,
}

#[derive(Clone, Copy)]
enum Entering {
    Route(usize),
    /// A full resource, by its row, and the state that it turns to.
    Release(usize, State),
}

pub struct Router<'a> {
    network: &'a Network,
    penalty: f64,
    /// Whether to record each route's platforms, which only `routes` needs.
    pub keeps_stops: bool,
    pub paths: Paths,
    consignments: Vec<Consignment>,
    routes: Vec<Route>,
    uses: Vec<u32>,
    platforms: Vec<u32>,
    /// The basic routes that are not main ones: as many as there are `full` resources.
    side: Vec<usize>,
    full: Vec<usize>,
    state: Vec<State>,
    load: Vec<f64>,
    tolls: Vec<f64>,
    lu: Lu,
    column: Vec<f64>,
    flow_change: Vec<(usize, f64)>,
    load_change: Vec<f64>,
    pub work: u64,
}

impl<'a> Router<'a> {
    /// `penalty` is the price of one parcel of overload.
    pub fn new(network: &'a Network, penalty: f64) -> Self {
        let resources = network.resources();
        Self {
            network,
            penalty,
            keeps_stops: false,
            paths: Paths::default(),
            consignments: Vec::new(),
            routes: Vec::new(),
            uses: Vec::new(),
            platforms: Vec::new(),
            side: Vec::new(),
            full: Vec::new(),
            state: vec![State::Spare; resources],
            load: vec![0.0; resources],
            tolls: vec![0.0; resources],
            lu: Lu::default(),
            column: Vec::new(),
            flow_change: Vec::new(),
            load_change: vec![0.0; resources],
            work: 0,
        }
    }

    /// Routes `parcels` (by station, then depot), starting from the routes that are cheapest under `guess`.
    pub fn solve(&mut self, open_hubs: &[bool], parcels: &[f64], guess: &[f64]) -> Flows {
        let stranded = self.start(open_hubs, parcels, guess);
        let (mut random, mut stalled) = (stream(0, 0, 0), 0);
        for _ in 0..1000 + 50 * (self.consignments.len() + self.load.len()) {
            if !self.set_tolls() {
                break;
            }
            let entering = self
                .release()
                .or_else(|| self.best_route((stalled > STALL).then_some(&mut random)));
            let Some(entering) = entering.or_else(|| self.generate(open_hubs)) else {
                break;
            };
            stalled = if self.pivot(entering) > 0.0 {
                0
            } else {
                stalled + 1
            };
        }
        self.count_loads();
        let overload: f64 = self
            .load
            .iter()
            .zip(&self.network.layout.capacity)
            .map(|(&l, &c)| excess(l, c))
            .sum();
        Flows {
            cost: self
                .routes
                .iter()
                .map(|route| route.cost * route.flow)
                .sum(),
            overload: overload + stranded,
            load: self.load.clone(),
            tolls: self
                .tolls
                .iter()
                .map(|toll| toll.clamp(0.0, self.penalty))
                .collect(),
        }
    }

    /// The routes of the last solve: depot, parcels, and platforms from start to end.
    pub fn routes(&self) -> impl Iterator<Item = (usize, f64, Vec<u32>)> {
        self.routes
            .iter()
            .filter(|route| route.flow > 0.0)
            .map(|route| {
                let platforms = self.platforms[route.platforms.clone()]
                    .iter()
                    .rev()
                    .copied()
                    .collect();
                (
                    self.consignments[route.consignment].depot,
                    route.flow,
                    platforms,
                )
            })
    }

    fn start(&mut self, open_hubs: &[bool], parcels: &[f64], guess: &[f64]) -> f64 {
        let (network, depots) = (self.network, self.network.depots());
        self.consignments.clear();
        self.routes.clear();
        self.uses.clear();
        self.platforms.clear();
        self.side.clear();
        self.full.clear();
        self.tolls.copy_from_slice(guess);
        let mut stranded = 0.0;
        for depot in 0..depots {
            self.paths.grow(network, depot, open_hubs, guess);
            for station in 0..network.layout.stations {
                let parcels = parcels[station * depots + depot];
                if parcels > 0.0 && self.paths.price(network, station).is_finite() {
                    self.consignments.push(Consignment {
                        depot,
                        station,
                        parcels,
                        main: self.routes.len(),
                    });
                    self.add_route(self.consignments.len() - 1, parcels);
                } else {
                    stranded += parcels;
                }
            }
        }
        self.count_loads();
        for (resource, &capacity) in network.layout.capacity.iter().enumerate() {
            self.state[resource] = if excess(self.load[resource], capacity) > 0.0 {
                State::Over
            } else {
                State::Spare
            };
        }
        stranded
    }

    fn count_loads(&mut self) {
        self.load.fill(0.0);
        for route in &mut self.routes {
            if route.flow < 1e-11 * self.consignments[route.consignment].parcels {
                route.flow = 0.0;
            }
            self.uses[route.uses.clone()]
                .iter()
                .for_each(|&r| self.load[r as usize] += route.flow);
        }
    }

    /// Adds the route that `paths` has for a consignment.
    fn add_route(&mut self, consignment: usize, flow: f64) {
        let (network, station) = (self.network, self.consignments[consignment].station);
        let (first_use, first_platform) = (self.uses.len(), self.platforms.len());
        let mut cost = self.paths.price(network, station);
        self.paths.visit_resources(network, station, |resource| {
            if network.layout.capacity[resource].is_finite() {
                cost -= self.tolls[resource].max(0.0);
                self.uses.push(resource as u32);
            }
        });
        if self.keeps_stops {
            self.platforms
                .extend(self.paths.platforms(network, station));
        }
        let (uses, platforms) = (
            first_use..self.uses.len(),
            first_platform..self.platforms.len(),
        );
        self.work += 70 + 15 * uses.len() as u64;
        self.routes.push(Route {
            consignment,
            cost,
            flow,
            uses,
            platforms,
        });
    }

    fn main_of(&self, route: usize) -> usize {
        self.consignments[self.routes[route].consignment].main
    }

    fn price(&self, route: usize) -> f64 {
        let route = &self.routes[route];
        route.cost
            + self.uses[route.uses.clone()]
                .iter()
                .map(|&r| self.tolls[r as usize])
                .sum::<f64>()
    }

    fn tolerance(&self, price: f64) -> f64 {
        1e-9 * price.abs() + 1e-13 * self.penalty
    }

    /// Sets `column` to what the full resources gain when a parcel moves from its main route to this one.
    fn set_column(&mut self, route: usize) {
        self.column.clear();
        self.column.resize(self.full.len(), 0.0);
        for (route, sign) in [(route, 1.0), (self.main_of(route), -1.0)] {
            for &resource in &self.uses[self.routes[route].uses.clone()] {
                if let State::Full(row) = self.state[resource as usize] {
                    self.column[row] += sign;
                }
            }
        }
    }

    /// Factors the basis and finds the tolls at which each side route costs the same as its main one.
    fn set_tolls(&mut self) -> bool {
        let size = self.full.len();
        for (toll, state) in self.tolls.iter_mut().zip(&self.state) {
            *toll = if *state == State::Over {
                self.penalty
            } else {
                0.0
            };
        }
        self.lu.reset(size);
        for at in 0..size {
            self.set_column(self.side[at]);
            (0..size).for_each(|row| self.lu.add(row, at, self.column[row]));
        }
        if !self.lu.factor() {
            return false;
        }
        self.column.resize(size, 0.0);
        for at in 0..size {
            self.column[at] = self.price(self.main_of(self.side[at])) - self.price(self.side[at]);
        }
        self.lu.solve_transposed(&mut self.column);
        self.full
            .iter()
            .zip(&self.column)
            .for_each(|(&resource, &toll)| self.tolls[resource] = toll);
        self.work += (100
            + 4 * self.tolls.len()
            + 8 * size * size
            + 2 * self.uses.len()
            + 8 * self.routes.len()) as u64;
        true
    }

    fn release(&self) -> Option<Entering> {
        self.full
            .iter()
            .enumerate()
            .find_map(|(row, &resource)| match self.tolls[resource] {
                toll if toll < -self.tolerance(0.0) => Some(Entering::Release(row, State::Spare)),
                toll if toll > self.penalty + self.tolerance(self.penalty) => {
                    Some(Entering::Release(row, State::Over))
                }
                _ => None,
            })
    }

    fn best_route(&self, mut random: Option<&mut Random>) -> Option<Entering> {
        let mut best = (0.0, None);
        for route in (0..self.routes.len()).filter(|&route| route != self.main_of(route)) {
            let main_price = self.price(self.main_of(route));
            let saving = main_price - self.price(route);
            if saving > self.tolerance(main_price) && !self.side.contains(&route) {
                let merit = random
                    .as_mut()
                    .map_or(saving, |random| 1.0 + random.random::<f64>());
                if merit > best.0 {
                    best = (merit, Some(Entering::Route(route)));
                }
            }
        }
        best.1
    }

    /// Adds every route that is cheaper than its consignment's main one, and picks the best.
    fn generate(&mut self, open_hubs: &[bool]) -> Option<Entering> {
        self.tolls.iter_mut().for_each(|toll| *toll = toll.max(0.0));
        let mut grown = None;
        for at in 0..self.consignments.len() {
            let Consignment {
                depot,
                station,
                main,
                ..
            } = self.consignments[at];
            if grown.replace(depot) != Some(depot) {
                self.paths.grow(self.network, depot, open_hubs, &self.tolls);
            }
            let main_price = self.price(main);
            if main_price - self.paths.price(self.network, station)
                > 2.0 * self.tolerance(main_price)
            {
                self.add_route(at, 0.0);
            }
        }
        self.best_route(None)
    }

    /// Sets how the flows and loads change per unit of the entering variable, which joins the basis.
    fn set_direction(&mut self, entering: Entering) {
        self.flow_change.clear();
        match entering {
            Entering::Route(route) => self.set_column(route),
            Entering::Release(row, state) => {
                self.column.fill(0.0);
                self.column[row] = if state == State::Spare { 1.0 } else { -1.0 };
            }
        }
        self.lu.solve(&mut self.column);
        self.flow_change.extend(
            self.side
                .iter()
                .zip(&self.column)
                .map(|(&route, &change)| (route, -change)),
        );
        match entering {
            Entering::Route(route) => {
                self.side.push(route);
                self.flow_change.push((route, 1.0));
            }
            Entering::Release(row, state) => {
                self.state[self.full.swap_remove(row)] = state;
                if let Some(&moved) = self.full.get(row) {
                    self.state[moved] = State::Full(row);
                }
            }
        }
        self.flow_change.retain(|change| change.1.abs() > PIVOT);
        for at in 0..self.flow_change.len() {
            let (main, change) = (self.main_of(self.flow_change[at].0), self.flow_change[at].1);
            match self.flow_change.iter_mut().find(|other| other.0 == main) {
                Some(other) => other.1 -= change,
                None => self.flow_change.push((main, -change)),
            }
        }
        self.load_change.fill(0.0);
        for &(route, change) in &self.flow_change {
            self.uses[self.routes[route].uses.clone()]
                .iter()
                .for_each(|&r| self.load_change[r as usize] += change);
        }
    }

    /// Moves until a route empties or a resource is just full, and returns how far that was.
    fn pivot(&mut self, entering: Entering) -> f64 {
        self.set_direction(entering);
        let (mut step, mut emptied, mut filled) = (f64::INFINITY, None, None);
        for &(route, change) in &self.flow_change {
            if change < -PIVOT && self.routes[route].flow / -change < step {
                (step, emptied) = (self.routes[route].flow / -change, Some(route));
            }
        }
        for (resource, &change) in self.load_change.iter().enumerate() {
            let approaches = match self.state[resource] {
                State::Spare => change > PIVOT,
                State::Over => change < -PIVOT,
                State::Full(_) => false,
            };
            let distance =
                || (self.network.layout.capacity[resource] - self.load[resource]) / change;
            if approaches && distance() < step {
                (step, filled) = (distance(), Some(resource));
            }
        }
        let step = step.max(0.0);
        self.flow_change
            .iter()
            .for_each(|&(route, change)| self.routes[route].flow += step * change);
        self.load
            .iter_mut()
            .zip(&self.load_change)
            .for_each(|(load, change)| *load += step * change);
        if let Some(resource) = filled {
            self.state[resource] = State::Full(self.full.len());
            self.full.push(resource);
        } else if let Some(route) = emptied {
            self.retire(route);
        }
        step
    }

    fn retire(&mut self, route: usize) {
        self.routes[route].flow = 0.0;
        let consignment = self.routes[route].consignment;
        if let Some(at) = self.side.iter().position(|&side| side == route) {
            self.side.swap_remove(at);
        } else if let Some(at) = self
            .side
            .iter()
            .position(|&side| self.routes[side].consignment == consignment)
        {
            self.consignments[consignment].main = self.side.swap_remove(at);
        }
    }
}
