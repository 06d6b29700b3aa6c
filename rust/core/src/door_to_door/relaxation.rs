//! The Lagrangian relaxation on the summed trains, whose value bounds every design's cost.
//!
//! Each limit has a toll, and pays it on its capacity to the facility that owns it. The limits are
//! the timetable's resources; each lot's parcels and pickup; each terminal's capacity; and *ties*,
//! which hold a lot's flow through an entry or a station to how far that is open. What is left
//! falls apart by terminal: an open one takes every delivery that gains, by truck or by metro.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::context::Context;
use super::fares::{Fares, Pricing};
use super::problem::{Haul, Problem};
use crate::algorithms::lists::Lists;
use crate::types::{Cost, Load, Price, Work};

/// Deadlines at a station are rounded up to so many minutes, so that deliveries share a fare.
const DEADLINE_STEP_MIN: f64 = 5.0;
const NO_APPROACH: u32 = u32::MAX;

/// The least and the most that a facility or a service may be open.
pub type Span = [f64; 2];

/// A lot's way to a station by a deadline.
struct Approach {
    lot: usize,
    station: usize,
    latest_min: f64,
    tie: usize,
}

/// What does not change with the tolls.
pub struct Relaxation<'a> {
    context: &'a Context<'a>,
    /// By limit.
    pub capacity: Vec<Load>,
    owner: Vec<Option<usize>>,
    /// Where the limits of each kind start.
    first_lot: usize,
    first_pickup: usize,
    first_terminal: usize,
    min_parcels: usize,
    /// By lot: the ties to its depot's entries, in their order.
    first_entry_tie: Vec<usize>,
    /// In the order of their lots.
    approaches: Vec<Approach>,
    /// By delivery: its approach for each of its terminal's feeders.
    approaches_of: Lists<u32>,
    feeders: Lists<usize>,
    /// By terminal, then depot.
    trucks: Vec<Option<usize>>,
    /// By facility, then service.
    pub fixed_cost: Vec<Cost>,
}

/// An approach's cheapest itinerary: its entry's place among its depot's, and its exit's.
#[derive(Clone, Copy, Default)]
struct Fare {
    price: Price,
    entry: u32,
    exit: u32,
    parcels: Load,
}

/// A delivery that an open terminal would make.
struct Choice {
    delivery: usize,
    parcels: Load,
    /// By metro: what a parcel costs, if it gains, and its approach and feeder's place.
    by_metro: Price,
    approach: u32,
    /// How much less it would cost by a truck that was free.
    truck_edge: Price,
    takes_truck: bool,
}

/// The relaxation's solution at some tolls, and the buffers that found it.
#[derive(Default)]
pub struct Relaxed {
    pub value: Cost,
    /// By limit: its load less its capacity.
    pub excess: Vec<Load>,
    /// By facility, then service.
    pub opening: Vec<f64>,
    pub work: Work,
    /// By facility, then service: its cost less the tolls that it earns.
    net_cost: Vec<Cost>,
    prices: Vec<Price>,
    action_loads: Vec<Load>,
    /// By entry, then wave.
    fares: Vec<Vec<Fares>>,
    of_approach: Vec<Fare>,
    least_fare: Vec<Price>,
    choices: Vec<Choice>,
    edges: Vec<(Price, Load)>,
}

impl<'a> Relaxation<'a> {
    pub fn new(context: &'a Context) -> Self {
        let (problem, timetable) = (context.problem, &context.summed);
        let mut limits: Vec<_> = timetable
            .actions
            .resources
            .iter()
            .map(|r| (r.capacity, r.owner))
            .collect();
        let first_lot = limits.len();
        limits.extend(problem.lots.iter().map(|lot| (lot.parcels, None)));
        let first_pickup = limits.len();
        limits.extend(problem.lots.iter().map(|lot| (lot.pickup, None)));
        let first_terminal = limits.len();
        for (index, terminal) in problem.terminals.iter().enumerate() {
            let capacity = terminal.capacity.min(problem.total_parcels());
            limits.push((capacity, Some(problem.terminal_facility(index))));
        }
        let min_parcels = limits.len();
        limits.push((-problem.min_parcels, None));
        let mut first_entry_tie = Vec::new();
        for lot in &problem.lots {
            first_entry_tie.push(limits.len());
            limits.extend(
                problem.entries_of[lot.depot]
                    .iter()
                    .map(|&e| (lot.parcels, Some(e))),
            );
        }
        let mut trucks = vec![None; problem.terminals.len() * problem.depot_count()];
        let mut feeders = Vec::new();
        for (index, shuttle) in problem.shuttles.iter().enumerate() {
            match shuttle.haul {
                Haul::Truck { depot, terminal } => {
                    trucks[terminal * problem.depot_count() + depot] = Some(index)
                }
                Haul::Feeder { terminal, .. } => feeders.push((terminal, index)),
                Haul::Access { .. } => {}
            }
        }
        let feeders = Lists::grouped(problem.terminals.len(), feeders.into_iter());
        let (approaches, approaches_of) = list_approaches(context, &feeders, &mut limits);
        let services = timetable.services.iter().map(|_| problem.train_cost);
        Self {
            capacity: limits.iter().map(|limit| limit.0).collect(),
            owner: limits.iter().map(|limit| limit.1).collect(),
            fixed_cost: problem
                .facilities
                .iter()
                .map(|f| f.fixed_cost)
                .chain(services)
                .collect(),
            context,
            first_lot,
            first_pickup,
            first_terminal,
            min_parcels,
            first_entry_tie,
            approaches,
            approaches_of,
            feeders,
            trucks,
        }
    }

    /// As the case allows. Access and feeders are priced by the parcel, and so stay at 0.
    pub fn widest_spans(&self) -> Vec<Span> {
        let problem = self.context.problem;
        let flag = |flag: bool| f64::from(u8::from(flag));
        let sites = problem
            .sites
            .iter()
            .map(|site| [flag(site.must_open), flag(site.may_open)]);
        let shuttles = problem
            .shuttles
            .iter()
            .map(|s| [0.0, flag(matches!(s.haul, Haul::Truck { .. }))]);
        let services = self.context.summed.services.iter().map(|service| {
            let trains = service.trains.len() as f64;
            [trains * flag(problem.train_cost == 0.0), trains]
        });
        sites.chain(shuttles).chain(services).collect()
    }

    /// Tolls at which no delivery gains by much.
    pub fn first_tolls(&self) -> Vec<Price> {
        const SHARE_OF_MARGIN: f64 = 0.3;
        let mut tolls = vec![0.0; self.capacity.len()];
        for delivery in &self.context.problem.deliveries {
            let toll: &mut Price = &mut tolls[self.first_lot + delivery.lot];
            if !self.context.problem.terminals[delivery.terminal].is_lockers {
                *toll = toll.max(-SHARE_OF_MARGIN * delivery.price);
            }
        }
        tolls
    }

    /// How far each toll moves for a unit of excess.
    pub fn scales(&self, spans: &[Span]) -> Vec<f64> {
        let scale = |(capacity, owner): (&Load, &Option<usize>)| {
            let most = capacity.abs() * owner.map_or(1.0, |owner| spans[owner][1].max(1.0));
            if *capacity == 0.0 {
                1.0 / self.context.problem.total_parcels()
            } else {
                1.0 / most
            }
        };
        self.capacity.iter().zip(&self.owner).map(scale).collect()
    }

    pub fn solve(&self, tolls: &[Price], spans: &[Span], relaxed: &mut Relaxed) {
        let problem = self.context.problem;
        relaxed.value = 0.0;
        relaxed.net_cost.clone_from(&self.fixed_cost);
        for ((toll, capacity), owner) in tolls.iter().zip(&self.capacity).zip(&self.owner) {
            *owner.map_or(&mut relaxed.value, |owner| &mut relaxed.net_cost[owner]) -=
                toll * capacity;
        }
        reset(&mut relaxed.excess, tolls.len(), 0.0);
        reset(&mut relaxed.opening, spans.len(), 0.0);
        self.find_fares(tolls, spans, relaxed);
        for terminal in 0..problem.terminals.len() {
            self.solve_terminal(terminal, tolls, spans, relaxed);
        }
        self.open_entries(spans, relaxed);
        let services = problem.facilities.len()..spans.len();
        for facility in (problem.station_facility(0)..problem.terminal_facility(0)).chain(services)
        {
            relaxed.open(facility, spans[facility]);
        }
        self.book_fares(tolls, relaxed);
        for ((excess, capacity), owner) in relaxed
            .excess
            .iter_mut()
            .zip(&self.capacity)
            .zip(&self.owner)
        {
            *excess -= capacity * owner.map_or(1.0, |owner| relaxed.opening[owner]);
        }
        relaxed.work += (10 * tolls.len() + 2 * problem.deliveries.len()) as Work;
    }

    /// Each depot opens its best entry, if that gains or must be.
    fn open_entries(&self, spans: &[Span], relaxed: &mut Relaxed) {
        let problem = self.context.problem;
        for depot in 0..problem.depot_count() {
            let usable = problem.entries_of[depot]
                .iter()
                .copied()
                .filter(|&e| spans[e][1] > 0.0);
            let rank = |&entry: &usize| {
                if spans[entry][0] > 0.0 {
                    Cost::NEG_INFINITY
                } else {
                    relaxed.net_cost[entry]
                }
            };
            if let Some(entry) = crate::numbers::least_by(usable, rank) {
                relaxed.open(entry, spans[entry]);
            }
        }
    }

    fn find_fares(&self, tolls: &[Price], spans: &[Span], relaxed: &mut Relaxed) {
        let context = self.context;
        let problem = context.problem;
        let subsidy = tolls[self.min_parcels];
        context
            .summed
            .actions
            .tolled_prices(tolls, &mut relaxed.prices);
        let may_change =
            |hub: &Option<usize>| hub.is_some_and(|h| spans[problem.hub_facility(h)][1] > 0.0);
        let pricing = Pricing {
            problem,
            timetable: &context.summed,
            windows: &context.windows,
            prices: &relaxed.prices,
            may_change: &problem.hub_at.iter().map(may_change).collect::<Vec<_>>(),
            ceiling: context.best_margin + subsidy,
        };
        relaxed.fares.resize(problem.entries.len(), Vec::new());
        for (entry, fares) in relaxed
            .fares
            .iter_mut()
            .enumerate()
            .filter(|e| spans[e.0][1] > 0.0)
        {
            fares.resize(
                problem.ready_min[problem.entries[entry].depot].len(),
                Fares::default(),
            );
            for (wave, fares) in fares.iter_mut().enumerate() {
                fares.find(&pricing, entry, wave);
                relaxed.work += (4 * problem.max_transfers * context.summed.calls.len()) as Work;
            }
        }
        reset(&mut relaxed.least_fare, problem.lots.len(), Price::INFINITY);
        relaxed.of_approach.clear();
        for approach in &self.approaches {
            let lot = &problem.lots[approach.lot];
            let mut best = Fare {
                price: Price::INFINITY,
                ..Fare::default()
            };
            let may_exit = spans[problem.station_facility(approach.station)][1] > 0.0;
            for (place, &entry) in problem.entries_of[lot.depot].iter().enumerate() {
                if may_exit
                    && spans[entry][1] > 0.0
                    && let Some((exit, fare)) = relaxed.fares[entry][lot.wave]
                        .cheapest(approach.station, approach.latest_min)
                {
                    let price = fare
                        + problem.shuttles[entry].rate()
                        + tolls[self.first_entry_tie[approach.lot] + place];
                    if price < best.price {
                        best = Fare {
                            price,
                            entry: place as u32,
                            exit: exit as u32,
                            parcels: 0.0,
                        };
                    }
                }
            }
            best.price += tolls[approach.tie] - subsidy;
            relaxed.least_fare[approach.lot] = relaxed.least_fare[approach.lot].min(best.price);
            relaxed.of_approach.push(best);
        }
        relaxed.work += 10 * self.approaches.len() as Work;
    }

    fn solve_terminal(
        &self,
        terminal: usize,
        tolls: &[Price],
        spans: &[Span],
        relaxed: &mut Relaxed,
    ) {
        let problem = self.context.problem;
        let site = problem.terminal_facility(terminal);
        if spans[site][1] == 0.0 {
            return;
        }
        relaxed.choices.clear();
        let trucks = &self.trucks[terminal * problem.depot_count()..][..problem.depot_count()];
        for (depot, truck) in trucks.iter().enumerate() {
            let truck = truck.filter(|&truck| spans[problem.shuttle_facility(truck)][1] > 0.0);
            let first = relaxed.choices.len();
            let by_metro = self.list_choices(
                terminal,
                problem.deliveries_of(terminal, depot),
                truck,
                tolls,
                relaxed,
            );
            let by_truck = truck.map_or(0.0, |truck| {
                choose_truck(problem, truck, first, spans, relaxed)
            });
            relaxed.net_cost[site] += by_metro + by_truck;
        }
        relaxed.open(site, spans[site]);
        if relaxed.opening[site] > 0.0 {
            self.book_choices(terminal, relaxed);
        } else {
            trucks
                .iter()
                .flatten()
                .for_each(|&truck| relaxed.opening[problem.shuttle_facility(truck)] = 0.0);
        }
    }

    /// Lists the deliveries that gain, and returns what they cost by metro alone.
    fn list_choices(
        &self,
        terminal: usize,
        deliveries: Range<usize>,
        truck: Option<usize>,
        tolls: &[Price],
        relaxed: &mut Relaxed,
    ) -> Cost {
        let problem = self.context.problem;
        let is_lockers = problem.terminals[terminal].is_lockers;
        let truck = truck.map(|truck| &problem.shuttles[truck]);
        let least_by_truck = if truck.is_some() {
            0.0
        } else {
            Price::INFINITY
        };
        let mut cost = 0.0;
        for index in deliveries {
            let delivery = &problem.deliveries[index];
            let pickup_toll = if is_lockers {
                tolls[self.first_pickup + delivery.lot]
            } else {
                0.0
            };
            let onward = delivery.price
                + tolls[self.first_lot + delivery.lot]
                + pickup_toll
                + tolls[self.first_terminal + terminal];
            if onward + relaxed.least_fare[delivery.lot].min(least_by_truck) >= 0.0 {
                continue;
            }
            let (mut by_metro, mut approach) = (0.0, NO_APPROACH);
            for (&next, &feeder) in self.approaches_of[index]
                .iter()
                .zip(&self.feeders[terminal])
            {
                if next != NO_APPROACH {
                    let price = onward
                        + relaxed.of_approach[next as usize].price
                        + problem.shuttles[feeder].rate();
                    if price < by_metro {
                        (by_metro, approach) = (price, next);
                    }
                }
            }
            let is_on_time = truck.is_some_and(|truck| problem.truck_is_on_time(delivery, truck));
            let truck_edge = if is_on_time { by_metro - onward } else { 0.0 };
            if by_metro < 0.0 || truck_edge > 0.0 {
                let parcels = problem.size_of(delivery);
                cost += parcels * by_metro;
                relaxed.choices.push(Choice {
                    delivery: index,
                    parcels,
                    by_metro,
                    approach,
                    truck_edge,
                    takes_truck: false,
                });
            }
        }
        relaxed.work += 5 * relaxed.choices.len() as Work / problem.depot_count() as Work;
        cost
    }

    fn book_choices(&self, terminal: usize, relaxed: &mut Relaxed) {
        let problem = self.context.problem;
        for choice in relaxed
            .choices
            .iter()
            .filter(|c| c.takes_truck || c.by_metro < 0.0)
        {
            let lot = problem.deliveries[choice.delivery].lot;
            relaxed.excess[self.first_lot + lot] += choice.parcels;
            relaxed.excess[self.first_terminal + terminal] += choice.parcels;
            if problem.terminals[terminal].is_lockers {
                relaxed.excess[self.first_pickup + lot] += choice.parcels;
            }
            if !choice.takes_truck {
                relaxed.of_approach[choice.approach as usize].parcels += choice.parcels;
            }
        }
    }

    fn book_fares(&self, tolls: &[Price], relaxed: &mut Relaxed) {
        let (problem, timetable) = (self.context.problem, &self.context.summed);
        reset(
            &mut relaxed.action_loads,
            timetable.actions.prices.len(),
            0.0,
        );
        let mut at_exits: FxHashMap<_, Load> = FxHashMap::default();
        for (approach, fare) in self
            .approaches
            .iter()
            .zip(&relaxed.of_approach)
            .filter(|a| a.1.parcels > 0.0)
        {
            let lot = &problem.lots[approach.lot];
            let entry = problem.entries_of[lot.depot][fare.entry as usize];
            relaxed.excess[approach.tie] += fare.parcels;
            relaxed.excess[self.first_entry_tie[approach.lot] + fare.entry as usize] +=
                fare.parcels;
            relaxed.excess[self.min_parcels] -= fare.parcels;
            *at_exits
                .entry((entry, lot.wave, approach.station, fare.exit))
                .or_default() += fare.parcels;
        }
        for ((entry, wave, station, exit), parcels) in at_exits {
            relaxed.fares[entry][wave].book(
                station,
                exit as usize,
                parcels,
                &mut relaxed.action_loads,
            );
        }
        for (action, load) in relaxed
            .action_loads
            .iter()
            .enumerate()
            .filter(|a| *a.1 > 0.0)
        {
            timetable
                .actions
                .book(action, *load, tolls, &mut relaxed.excess);
        }
    }
}

impl Relaxed {
    fn open(&mut self, facility: usize, [least, most]: Span) {
        let net_cost = self.net_cost[facility];
        self.opening[facility] = if net_cost < 0.0 { most } else { least };
        self.value += net_cost * self.opening[facility];
    }
}

/// Runs a truck for the choices from `first` on, if that gains or must be. Returns what it costs.
///
/// Its first trip is paid whole, so the parcels that fill that trip best need only gain at all,
/// and later ones must repay their part of a trip.
fn choose_truck(
    problem: &Problem,
    index: usize,
    first: usize,
    spans: &[Span],
    relaxed: &mut Relaxed,
) -> Cost {
    let truck = &problem.shuttles[index];
    let facility = problem.shuttle_facility(index);
    let choices = &mut relaxed.choices[first..];
    let edges = &mut relaxed.edges;
    edges.clear();
    edges.extend(
        choices
            .iter()
            .filter(|c| c.truck_edge > 0.0)
            .map(|c| (c.truck_edge, c.parcels)),
    );
    let above = |edges: &[(Price, Load)], toll: Price| -> (Cost, Load) {
        let gaining = edges.iter().filter(|edge| edge.0 > toll);
        gaining.fold((0.0, 0.0), |sum, edge| {
            (sum.0 + (edge.0 - toll) * edge.1, sum.1 + edge.1)
        })
    };
    let (most_gain, most_parcels) = above(edges, 0.0);
    let may_rest = spans[facility][0] == 0.0;
    if may_rest && most_gain <= truck.trip_cost {
        return 0.0;
    }
    let toll = if most_parcels <= truck.load {
        0.0
    } else if above(edges, truck.rate()).1 >= truck.load {
        truck.rate()
    } else {
        edges.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut room = truck.load;
        let is_last = |edge: &&(Price, Load)| {
            room -= edge.1;
            room < 0.0
        };
        edges
            .iter()
            .find(is_last)
            .map_or(0.0, |edge| edge.0.min(truck.rate()))
    };
    let cost = truck.trip_cost - toll * truck.load - above(edges, toll).0;
    if may_rest && cost >= 0.0 {
        return 0.0;
    }
    relaxed.opening[facility] = 1.0;
    choices
        .iter_mut()
        .for_each(|choice| choice.takes_truck = choice.truck_edge > toll);
    cost
}

/// Lists the approaches, and adds a tie for each lot and station.
fn list_approaches(
    context: &Context,
    feeders: &Lists<usize>,
    limits: &mut Vec<(Load, Option<usize>)>,
) -> (Vec<Approach>, Lists<u32>) {
    let problem = context.problem;
    let timetable = &context.summed;
    let last_call_min = timetable
        .calls
        .iter()
        .map(|call| call.last_min)
        .fold(0.0, f64::max);
    let first_call_min = timetable
        .calls
        .iter()
        .map(|call| call.first_min)
        .fold(f64::INFINITY, f64::min);
    let name_of = |delivery: &super::problem::Delivery, feeder: usize| {
        let shuttle = &problem.shuttles[feeder];
        let Haul::Feeder { station, .. } = shuttle.haul else {
            return None;
        };
        let mut latest_min = delivery.latest_min - shuttle.minutes;
        // No train runs between a day's last call and the next day's first.
        for day in 0..timetable.days {
            let midnight = day as f64 * super::timetable::DAY_MIN;
            let next_min = if day + 1 < timetable.days {
                midnight + super::timetable::DAY_MIN + first_call_min
            } else {
                f64::INFINITY
            };
            if (midnight + last_call_min..next_min).contains(&latest_min) {
                latest_min = (midnight + last_call_min).max(context.windows[station].first_min);
            }
        }
        let may_ride = !problem.entries_of[problem.lots[delivery.lot].depot].is_empty();
        may_ride.then_some((
            delivery.lot,
            station,
            (latest_min / DEADLINE_STEP_MIN).ceil() as i64,
        ))
    };
    let names_of = |d: usize| {
        feeders[problem.deliveries[d].terminal]
            .iter()
            .map(move |&f| name_of(&problem.deliveries[d], f))
    };
    let mut names: Vec<_> = (0..problem.deliveries.len())
        .flat_map(names_of)
        .flatten()
        .collect();
    names.sort_unstable();
    names.dedup();
    let mut approaches_of = Lists::default();
    for delivery in 0..problem.deliveries.len() {
        let place = |name: Option<_>| name.and_then(|name| names.binary_search(&name).ok());
        approaches_of
            .push(names_of(delivery).map(|name| place(name).map_or(NO_APPROACH, |p| p as u32)));
    }
    let mut approaches: Vec<Approach> = Vec::new();
    for (lot, station, steps) in names {
        if approaches
            .last()
            .is_none_or(|last| (last.lot, last.station) != (lot, station))
        {
            limits.push((
                problem.lots[lot].parcels,
                Some(problem.station_facility(station)),
            ));
        }
        let latest_min = steps as f64 * DEADLINE_STEP_MIN;
        approaches.push(Approach {
            lot,
            station,
            latest_min,
            tie: limits.len() - 1,
        });
    }
    (approaches, approaches_of)
}

fn reset(values: &mut Vec<f64>, len: usize, value: f64) {
    values.clear();
    values.resize(len, value);
}
