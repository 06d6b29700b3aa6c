//! The cheapest flows within the capacities of lines, hubs and tracks: a primal simplex over
//! routes, which are generated as needed (Ford and Fulkerson 1958).
//!
//! The search solves this LP thousands of times a second, which a general solver's set-up alone
//! would forbid. Each commodity (a depot's parcels for a station) has a *key* route that takes what
//! its other routes leave, so the basis needs a row only for each full resource (Dantzig and Van
//! Slyke 1967). A resource may be overloaded at a penalty, so every start is feasible.

use std::ops::Range;

use rand::RngExt;

use super::{Network, ShortestPaths};
use crate::algorithms::lu::{Lu, Singular};
use crate::random::{Random, stream};
use crate::types::{Cost, DepotId, Load, PlatformId, Price, ResourceId, StationId, Work};
use crate::{Error, excess};

/// Entries of a direction below this are rounding.
const MIN_PIVOT: f64 = 1e-9;
/// A route's flow below this share of its commodity is rounding.
const MIN_FLOW_SHARE: f64 = 1e-11;
/// After so many steps of length zero, the entering route is drawn at random, to break cycles.
const MAX_DEGENERATE_PIVOTS: usize = 30;
/// The limit of iterations: so many, and so many more for each commodity and resource.
const BASE_ITERATIONS: usize = 1000;
const ITERATIONS_PER_ROW: usize = 50;

/// The result of a routing.
#[derive(Clone, Debug, Default)]
pub struct Flows {
    /// The cost of access, rail and transfers.
    pub cost: Cost,
    /// Parcels beyond a capacity, once for each, and parcels with no route.
    pub overload: Load,
    /// By resource: what one more parcel of its capacity would save.
    pub tolls: Vec<Price>,
    /// By resource; 0 where the capacity is unlimited.
    pub load: Vec<Load>,
}

/// Parcels on one route.
pub struct RouteFlow {
    pub depot: DepotId,
    pub parcels: Load,
    /// From start to end.
    pub platforms: Vec<PlatformId>,
}

/// A position in `Router::routes`.
type RouteIndex = usize;

struct Commodity {
    depot: DepotId,
    station: StationId,
    parcels: Load,
    key_route: RouteIndex,
}

struct RouteColumn {
    commodity: usize,
    cost: Price,
    flow: Load,
    /// Its limited resources, in `Router::uses`.
    uses: Range<usize>,
    /// Its platforms, from end to start, in `Router::platforms`.
    platforms: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum VariableState {
    Slack,
    Full { row: usize },
    Overloaded,
}

/// The variable that enters the basis.
#[derive(Clone, Copy)]
enum Entering {
    RouteColumn(RouteIndex),
    /// The slack or the overload of a full resource.
    Resource {
        row: usize,
        state: VariableState,
    },
}

/// The variable that leaves it.
enum Leaving {
    RouteColumn(RouteIndex),
    Resource(ResourceId),
}

/// A solver whose buffers are reused from one routing to the next.
pub struct Router<'a> {
    network: &'a Network,
    /// The price of one parcel of overload.
    penalty: Price,
    records_platforms: bool,
    pub paths: ShortestPaths,
    commodities: Vec<Commodity>,
    routes: Vec<RouteColumn>,
    uses: Vec<ResourceId>,
    platforms: Vec<PlatformId>,
    /// The columns and rows of the working basis: the basic routes that are not key routes, and
    /// as many full resources.
    nonkey_routes: Vec<RouteIndex>,
    full_resources: Vec<ResourceId>,
    lu: Lu,
    /// By resource.
    state: Vec<VariableState>,
    load: Vec<Load>,
    tolls: Vec<Price>,
    /// By row of the working basis.
    column: Vec<f64>,
    /// The direction of a pivot, for the routes that it changes and by resource.
    flow_change: Vec<(RouteIndex, f64)>,
    load_change: Vec<f64>,
    pub work: Work,
}

impl<'a> Router<'a> {
    /// `penalty` is the price of one parcel of overload.
    pub fn new(network: &'a Network, penalty: Price) -> Self {
        let resources = network.resource_count();
        Self {
            network,
            penalty,
            records_platforms: false,
            paths: ShortestPaths::default(),
            commodities: Vec::new(),
            routes: Vec::new(),
            uses: Vec::new(),
            platforms: Vec::new(),
            nonkey_routes: Vec::new(),
            full_resources: Vec::new(),
            lu: Lu::default(),
            state: vec![VariableState::Slack; resources],
            load: vec![0.0; resources],
            tolls: vec![0.0; resources],
            column: Vec::new(),
            flow_change: Vec::new(),
            load_change: vec![0.0; resources],
            work: 0,
        }
    }

    /// Routes `parcels` (by station, then depot) with the least overload, and lists the routes.
    pub fn routes(
        network: &'a Network,
        open_hubs: &[bool],
        parcels: &[Load],
    ) -> Result<(Flows, Vec<RouteFlow>), Error> {
        network.check_parcels(open_hubs, parcels)?;
        let penalty = 1000.0 * network.max_route_cost().max(1e-9);
        let mut router = Self::new(network, penalty);
        router.records_platforms = true;
        let flows = router.solve(open_hubs, parcels, &vec![0.0; network.resource_count()])?;
        let export = |route: &RouteColumn| {
            let backwards = &router.platforms[route.platforms.clone()];
            RouteFlow {
                depot: router.commodities[route.commodity].depot,
                parcels: route.flow,
                platforms: backwards.iter().rev().copied().collect(),
            }
        };
        let in_use = router.routes.iter().filter(|route| route.flow > 0.0);
        Ok((flows, in_use.map(export).collect()))
    }

    /// Routes `parcels` (by station, then depot), from the routes cheapest under `first_tolls`.
    pub fn solve(
        &mut self,
        open_hubs: &[bool],
        parcels: &[Load],
        first_tolls: &[Price],
    ) -> Result<Flows, Error> {
        let unreachable = self.start(open_hubs, parcels, first_tolls);
        let rows = self.commodities.len() + self.load.len();
        self.optimise(open_hubs, BASE_ITERATIONS + ITERATIONS_PER_ROW * rows)?;
        self.count_loads();

        let overload_at = |resource| excess(self.load[resource], self.network.capacity(resource));
        let overload: Load = self.network.resources().map(overload_at).sum();
        // At the optimum, only rounding can put a toll outside this range.
        let rounded = |toll: &Price| toll.clamp(0.0, self.penalty);
        Ok(Flows {
            cost: self
                .routes
                .iter()
                .map(|route| route.cost * route.flow)
                .sum(),
            overload: overload + unreachable,
            load: self.load.clone(),
            tolls: self.tolls.iter().map(rounded).collect(),
        })
    }

    /// Puts each commodity on its cheapest route, and returns the parcels that have none.
    fn start(&mut self, open_hubs: &[bool], parcels: &[Load], tolls: &[Price]) -> Load {
        let network = self.network;
        self.commodities.clear();
        self.routes.clear();
        self.uses.clear();
        self.platforms.clear();
        self.nonkey_routes.clear();
        self.full_resources.clear();
        self.tolls.copy_from_slice(tolls);
        let mut unreachable = 0.0;
        for depot in network.depots() {
            self.paths.grow(network, depot, open_hubs, tolls);
            for station in network.stations() {
                let parcels = parcels[network.commodity_index(station, depot)];
                if parcels > 0.0 && self.paths.price(network, station).is_finite() {
                    let key_route = self.routes.len();
                    self.commodities.push(Commodity {
                        depot,
                        station,
                        parcels,
                        key_route,
                    });
                    self.add_route(self.commodities.len() - 1, parcels);
                } else {
                    unreachable += parcels;
                }
            }
        }
        self.count_loads();
        for resource in network.resources() {
            let is_overloaded = excess(self.load[resource], network.capacity(resource)) > 0.0;
            self.state[resource] = if is_overloaded {
                VariableState::Overloaded
            } else {
                VariableState::Slack
            };
        }
        unreachable
    }

    fn optimise(&mut self, open_hubs: &[bool], max_iterations: usize) -> Result<(), Error> {
        let mut random = stream(0, 0, 0);
        let mut degenerate_pivots = 0;
        for _ in 0..max_iterations {
            self.set_tolls().map_err(|Singular| Error::SingularBasis)?;
            let may_cycle = degenerate_pivots > MAX_DEGENERATE_PIVOTS;
            let entering = self
                .entering_resource()
                .or_else(|| self.entering_route(may_cycle.then_some(&mut random)))
                .or_else(|| self.generate_routes(open_hubs));
            let Some(entering) = entering else {
                return Ok(());
            };
            if self.pivot(entering) > 0.0 {
                degenerate_pivots = 0;
            } else {
                degenerate_pivots += 1;
            }
        }
        Err(Error::IterationLimit)
    }

    fn count_loads(&mut self) {
        self.load.fill(0.0);
        for route in &mut self.routes {
            if route.flow < MIN_FLOW_SHARE * self.commodities[route.commodity].parcels {
                route.flow = 0.0;
            }
            for &resource in &self.uses[route.uses.clone()] {
                self.load[resource] += route.flow;
            }
        }
    }

    /// Adds the route that `paths` has for a commodity.
    fn add_route(&mut self, commodity: usize, flow: Load) {
        let network = self.network;
        let station = self.commodities[commodity].station;
        let first_use = self.uses.len();
        let first_platform = self.platforms.len();
        let mut cost = self.paths.price(network, station);
        self.paths.visit_resources(network, station, |resource| {
            if network.capacity(resource).is_finite() {
                cost -= self.tolls[resource].max(0.0);
                self.uses.push(resource);
            }
        });
        if self.records_platforms {
            self.platforms
                .extend(self.paths.platforms(network, station));
        }
        let uses = first_use..self.uses.len();
        let platforms = first_platform..self.platforms.len();
        self.work += 70 + 15 * uses.len() as Work;
        self.routes.push(RouteColumn {
            commodity,
            cost,
            flow,
            uses,
            platforms,
        });
    }

    fn key_of(&self, route: RouteIndex) -> RouteIndex {
        self.commodities[self.routes[route].commodity].key_route
    }

    fn price(&self, route: RouteIndex) -> Price {
        let route = &self.routes[route];
        let uses = &self.uses[route.uses.clone()];
        route.cost
            + uses
                .iter()
                .map(|&resource| self.tolls[resource])
                .sum::<Price>()
    }

    /// What rounding may add to a price.
    fn tolerance(&self, price: Price) -> Price {
        1e-9 * price.abs() + 1e-13 * self.penalty
    }

    /// Sets `column` to what the full resources gain when a parcel leaves its key route for this.
    fn set_column(&mut self, route: RouteIndex) {
        self.column.clear();
        self.column.resize(self.full_resources.len(), 0.0);
        for (route, sign) in [(route, 1.0), (self.key_of(route), -1.0)] {
            for &resource in &self.uses[self.routes[route].uses.clone()] {
                if let VariableState::Full { row } = self.state[resource] {
                    self.column[row] += sign;
                }
            }
        }
    }

    /// Factors the basis, and finds the tolls at which a commodity's basic routes have one price.
    fn set_tolls(&mut self) -> Result<(), Singular> {
        let size = self.full_resources.len();
        for (toll, &state) in self.tolls.iter_mut().zip(&self.state) {
            *toll = if state == VariableState::Overloaded {
                self.penalty
            } else {
                0.0
            };
        }
        self.lu.reset(size);
        for at in 0..size {
            self.set_column(self.nonkey_routes[at]);
            for row in 0..size {
                self.lu.add(row, at, self.column[row]);
            }
        }
        self.lu.factor()?;
        self.column.resize(size, 0.0);
        for at in 0..size {
            let route = self.nonkey_routes[at];
            self.column[at] = self.price(self.key_of(route)) - self.price(route);
        }
        self.lu.solve_transposed(&mut self.column);
        for (&resource, &toll) in self.full_resources.iter().zip(&self.column) {
            self.tolls[resource] = toll;
        }
        self.work += (100 + 4 * self.tolls.len() + 8 * size * size) as Work;
        self.work += (2 * self.uses.len() + 8 * self.routes.len()) as Work;
        Ok(())
    }

    /// A full resource whose toll says that it should carry less, or be overloaded.
    fn entering_resource(&self) -> Option<Entering> {
        for (row, &resource) in self.full_resources.iter().enumerate() {
            let state = match self.tolls[resource] {
                toll if toll < -self.tolerance(0.0) => VariableState::Slack,
                toll if toll > self.penalty + self.tolerance(self.penalty) => {
                    VariableState::Overloaded
                }
                _ => continue,
            };
            return Some(Entering::Resource { row, state });
        }
        None
    }

    /// Of the routes that are cheaper than their key route, the cheapest, or one drawn at random.
    fn entering_route(&self, mut random: Option<&mut Random>) -> Option<Entering> {
        let mut best = None;
        let mut best_merit = 0.0;
        for route in (0..self.routes.len()).filter(|&route| route != self.key_of(route)) {
            let key_price = self.price(self.key_of(route));
            let saving = key_price - self.price(route);
            if saving > self.tolerance(key_price) && !self.nonkey_routes.contains(&route) {
                let merit = match &mut random {
                    Some(random) => 1.0 + random.random::<f64>(),
                    None => saving,
                };
                if merit > best_merit {
                    best = Some(Entering::RouteColumn(route));
                    best_merit = merit;
                }
            }
        }
        best
    }

    /// Adds each commodity's cheapest route if it beats the key route, and picks the best of them.
    fn generate_routes(&mut self, open_hubs: &[bool]) -> Option<Entering> {
        for toll in &mut self.tolls {
            *toll = toll.max(0.0);
        }
        let mut grown_from = None;
        for commodity in 0..self.commodities.len() {
            let Commodity {
                depot,
                station,
                key_route,
                ..
            } = self.commodities[commodity];
            if grown_from != Some(depot) {
                self.paths.grow(self.network, depot, open_hubs, &self.tolls);
                grown_from = Some(depot);
            }
            let key_price = self.price(key_route);
            let saving = key_price - self.paths.price(self.network, station);
            if saving > 2.0 * self.tolerance(key_price) {
                self.add_route(commodity, 0.0);
            }
        }
        self.entering_route(None)
    }

    /// Moves until a route empties or a resource is just full, and returns how far that was.
    fn pivot(&mut self, entering: Entering) -> Load {
        self.enter(entering);
        self.complete_direction();
        let (step, leaving) = self.ratio_test();
        for &(route, change) in &self.flow_change {
            self.routes[route].flow += step * change;
        }
        for (load, change) in self.load.iter_mut().zip(&self.load_change) {
            *load += step * change;
        }
        match leaving {
            Some(Leaving::Resource(resource)) => {
                let row = self.full_resources.len();
                self.state[resource] = VariableState::Full { row };
                self.full_resources.push(resource);
            }
            Some(Leaving::RouteColumn(route)) => self.remove_from_basis(route),
            None => {}
        }
        step
    }

    /// Adds a variable to the basis, and sets how the nonkey routes change for each unit of it.
    fn enter(&mut self, entering: Entering) {
        match entering {
            Entering::RouteColumn(route) => self.set_column(route),
            Entering::Resource { row, state } => {
                self.column.fill(0.0);
                self.column[row] = if state == VariableState::Slack {
                    1.0
                } else {
                    -1.0
                };
            }
        }
        self.lu.solve(&mut self.column);
        self.flow_change.clear();
        for (&route, &change) in self.nonkey_routes.iter().zip(&self.column) {
            self.flow_change.push((route, -change));
        }
        match entering {
            Entering::RouteColumn(route) => {
                self.nonkey_routes.push(route);
                self.flow_change.push((route, 1.0));
            }
            Entering::Resource { row, state } => {
                let released = self.full_resources.swap_remove(row);
                self.state[released] = state;
                if let Some(&moved) = self.full_resources.get(row) {
                    self.state[moved] = VariableState::Full { row };
                }
            }
        }
        self.flow_change
            .retain(|(_, change)| change.abs() > MIN_PIVOT);
    }

    /// From the change of the nonkey routes, sets that of the key routes and of the loads.
    fn complete_direction(&mut self) {
        for at in 0..self.flow_change.len() {
            let (route, change) = self.flow_change[at];
            let key_route = self.key_of(route);
            match self
                .flow_change
                .iter_mut()
                .find(|(route, _)| *route == key_route)
            {
                Some((_, key_change)) => *key_change -= change,
                None => self.flow_change.push((key_route, -change)),
            }
        }
        self.load_change.fill(0.0);
        for &(route, change) in &self.flow_change {
            for &resource in &self.uses[self.routes[route].uses.clone()] {
                self.load_change[resource] += change;
            }
        }
    }

    /// The longest step along the direction, and the variable that limits it.
    fn ratio_test(&self) -> (Load, Option<Leaving>) {
        let mut step = Load::INFINITY;
        let mut leaving = None;
        for &(route, change) in &self.flow_change {
            if change < -MIN_PIVOT && self.routes[route].flow / -change < step {
                step = self.routes[route].flow / -change;
                leaving = Some(Leaving::RouteColumn(route));
            }
        }
        for (resource, &change) in self.network.resources().zip(&self.load_change) {
            let nears_capacity = match self.state[resource] {
                VariableState::Slack => change > MIN_PIVOT,
                VariableState::Overloaded => change < -MIN_PIVOT,
                VariableState::Full { .. } => false,
            };
            if nears_capacity {
                let distance = (self.network.capacity(resource) - self.load[resource]) / change;
                if distance < step {
                    step = distance;
                    leaving = Some(Leaving::Resource(resource));
                }
            }
        }
        (step.max(0.0), leaving)
    }

    /// An empty key route hands its part to another basic route of its commodity.
    fn remove_from_basis(&mut self, route: RouteIndex) {
        self.routes[route].flow = 0.0;
        let commodity = self.routes[route].commodity;
        let is_sibling = |&other: &RouteIndex| self.routes[other].commodity == commodity;
        if let Some(at) = self.nonkey_routes.iter().position(|&other| other == route) {
            self.nonkey_routes.swap_remove(at);
        } else if let Some(at) = self.nonkey_routes.iter().position(is_sibling) {
            self.commodities[commodity].key_route = self.nonkey_routes.swap_remove(at);
        }
    }
}

#[cfg(test)]
mod tests;
