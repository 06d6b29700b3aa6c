//! Puts cages on the real trains, for the most worth less the cost of the trains in use.
//!
//! It is ruin and recreate under annealing: some like trains are emptied, and their cages and
//! some that were left behind each take the cheapest itinerary that has room.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::actions::Measure;
use super::cages::{Cage, cages};
use super::context::Context;
use super::departures::{Departure, Departures};
use super::itineraries::{Itinerary, Ride};
use super::problem::SAME_MINUTE;
use super::program::{Program, shortfall_price};
use super::room::Room;
use super::routes::Route;
use crate::algorithms::lists::Lists;
use crate::random::{Random, exponential};
use crate::types::{Cost, Load, Price, Work};

/// Without cages, parcels are packed in so many parts of what a typical call can take.
const PARTS_OF_A_CALL: f64 = 4.0;
/// The temperature, at first and at last, as a share of what a typical cage gains.
const TEMPERATURES: [f64; 2] = [0.12, 0.01];
/// A ruin empties up to so many trains, and offers room to so many cages that were left behind.
const MOST_TRAINS: usize = 4;
const MOST_NEWCOMERS: usize = 10;
/// A search has no more steps than this for each cage.
const STEPS_PER_CAGE: usize = 400;

/// A cage's route, and its train on each leg.
#[derive(Clone)]
struct Trip {
    route: usize,
    rides: Vec<Departure>,
}

/// The cheapest way found to the end of a ride.
#[derive(Clone, Copy)]
struct Arrival {
    cost: Cost,
    departure: Departure,
    /// Its place among the arrivals of the leg before.
    before: usize,
}

pub struct Packing<'a> {
    context: &'a Context<'a>,
    routes: &'a [Route],
    departures: Departures,
    cages: Vec<Cage>,
    /// By route: a parcel's price, and how much dearer the program finds it than the best.
    prices: Vec<[Price; 2]>,
    /// By pattern: the cages that could ride it.
    riders: Lists<usize>,
    room: Room,
    /// By cage.
    trips: Vec<Option<Trip>>,
    /// By service: the cages on board, and whether this step may start it at no cost.
    aboard: Vec<Vec<usize>>,
    is_offered: Vec<bool>,
    /// The trains' cost and the cages' prices, less their worth.
    cost: Cost,
    parcels: Load,
    shortfall_price: Price,
    /// By leg.
    arrivals: Vec<Vec<Arrival>>,
    pub work: Work,
}

impl<'a> Packing<'a> {
    /// Packs the cages of a solved program on the summed trains, first on the trains `offered`.
    pub fn new(
        context: &'a Context,
        summed: &'a Program,
        offered: &[usize],
        random: &mut Random,
    ) -> Self {
        let (problem, timetable) = (context.problem, context.real());
        let routes = &summed.layout.routes[..];
        let departures = Departures::new(context, routes);
        let size = problem
            .cage
            .unwrap_or_else(|| typical_room(context) / PARTS_OF_A_CALL);
        let cages = cages(problem, summed, &departures, size);
        let mut riders = Vec::new();
        for (index, cage) in cages.iter().enumerate() {
            let legs = routes[cage.routes.clone()]
                .iter()
                .flat_map(|route| &route.legs);
            let stretches = legs.flat_map(|&leg| &context.railway.legs[leg].stretches);
            riders.extend(stretches.map(|stretch| (stretch.pattern, index)));
        }
        riders.sort_unstable();
        riders.dedup();
        let is_offered = timetable
            .services
            .iter()
            .map(|s| offered.contains(&s.trains[0]));
        let mut packing = Self {
            prices: route_prices(context, summed),
            riders: Lists::grouped(context.railway.pattern_count, riders.into_iter()),
            room: Room::new(timetable),
            trips: vec![None; cages.len()],
            aboard: vec![Vec::new(); timetable.services.len()],
            is_offered: is_offered.collect(),
            cost: 0.0,
            parcels: 0.0,
            shortfall_price: if problem.min_parcels > 0.0 {
                shortfall_price(problem)
            } else {
                0.0
            },
            arrivals: vec![Vec::new(); problem.max_transfers + 1],
            work: 20 * summed.layout.ways.len() as Work,
            context,
            routes,
            departures,
            cages,
        };
        let mut order: Vec<_> = (0..packing.cages.len()).collect();
        order.shuffle(random);
        order.sort_by_key(|&index| {
            let cage = &packing.cages[index];
            (
                cage.is_spare,
                usize::MAX - cage.wave,
                (cage.latest_min / 60.0) as i64,
            )
        });
        order
            .into_iter()
            .for_each(|cage| packing.insert(cage, 1.0, random));
        packing.is_offered.fill(false);
        packing
    }

    /// Anneals for so much work, or until this share of the time.
    pub fn improve(&mut self, work: Work, until: f64, random: &mut Random) {
        let gains = self.cages.iter().filter(|cage| !cage.is_spare);
        let gains =
            gains.map(|cage| (cage.worth - cage.parcels * self.prices[cage.routes.start][0]).abs());
        let mut gains: Vec<_> = gains.collect();
        gains.sort_by(f64::total_cmp);
        let Some(&typical) = gains.get(gains.len() / 2) else {
            return;
        };
        let control = self.context.control;
        let (first_work, first_share) = (self.work, control.share_of_time());
        let steps = STEPS_PER_CAGE * self.cages.len();
        let mut best = (self.objective(), self.trips.clone());
        for step in 0..steps {
            let by_time = (control.share_of_time() - first_share) / (until - first_share);
            let by_work = (self.work - first_work) as f64 / work as f64;
            let done = by_work.max(by_time).max(step as f64 / steps as f64);
            if done >= 1.0 || control.past(until) {
                break;
            }
            let [hot, cold] = TEMPERATURES;
            self.step(typical * hot * (cold / hot).powf(done), random);
            if done > 0.8 && self.objective() < best.0 - self.context.same_cost {
                best = (self.objective(), self.trips.clone());
                self.work += 5 * self.cages.len() as Work;
            }
        }
        if best.0 < self.objective() {
            (0..self.cages.len()).for_each(|cage| drop(self.remove(cage)));
            self.restore(best.1.into_iter().enumerate());
        }
    }

    /// The itineraries in use, each with its number of cages.
    pub fn itineraries(&self) -> Vec<(Itinerary, usize)> {
        let problem = self.context.problem;
        let mut found: BTreeMap<_, (Itinerary, usize)> = BTreeMap::new();
        for Trip { route, rides } in self.trips.iter().flatten() {
            let entry = self.routes[*route].entry;
            let waves = 0..problem.ready_min[problem.entries[entry].depot].len();
            let is_in_time = |&wave: &usize| {
                problem.on_platform_min(entry, wave) <= rides[0].leaves_min + SAME_MINUTE
            };
            let itinerary = Itinerary {
                route: *route,
                wave: waves.rev().find(is_in_time).unwrap_or(0),
                arrives_min: rides[rides.len() - 1].arrives_min,
                rides: rides.iter().map(|one| one.ride).collect(),
            };
            found
                .entry((*route, itinerary.rides.clone()))
                .or_insert((itinerary, 0))
                .1 += 1;
        }
        found.into_values().collect()
    }

    fn objective(&self) -> Cost {
        self.cost
            + self.shortfall_price * (self.context.problem.min_parcels - self.parcels).max(0.0)
    }

    fn step(&mut self, temperature: Cost, random: &mut Random) {
        let before = self.objective();
        let (trains, mut waiting) = self.choose_ruin(random);
        let mut undo = Vec::new();
        for &train in &trains {
            let share = if random.random_bool(0.6) { 1.0 } else { 0.5 };
            for cage in self.aboard[train]
                .clone()
                .into_iter()
                .filter(|_| random.random_bool(share))
            {
                undo.push((cage, self.remove(cage)));
            }
        }
        let offered: Vec<_> = undo
            .iter()
            .flat_map(|one| &one.1)
            .flat_map(|trip| &trip.rides)
            .map(|one| one.service)
            .chain(trains.iter().copied())
            .collect();
        offered
            .iter()
            .for_each(|&train| self.is_offered[train] = true);
        for &train in trains.iter().filter(|_| random.random_bool(0.25)) {
            self.is_offered[train] = false;
        }
        waiting.extend(undo.iter().map(|one| one.0));
        let noise = random.random::<f64>();
        let rank = |&cage: &usize| {
            (
                self.cages[cage].worth * (1.0 - noise * random.random::<f64>()),
                cage,
            )
        };
        let mut ranked: Vec<_> = waiting.iter().map(rank).collect();
        ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let guidance = random.random::<f64>().powi(2);
        ranked
            .into_iter()
            .for_each(|(_, cage)| self.insert(cage, guidance, random));
        offered
            .iter()
            .for_each(|&train| self.is_offered[train] = false);

        if self.objective() > before + temperature * exponential(random) {
            waiting.iter().for_each(|&cage| drop(self.remove(cage)));
            self.restore(undo);
        }
        self.work += 500 + 150 * waiting.len() as Work;
    }

    /// Some trains of one pattern, one of them maybe idle, and cages that they could take.
    fn choose_ruin(&mut self, random: &mut Random) -> (Vec<usize>, Vec<usize>) {
        let timetable = self.context.real();
        let seed = random.random_range(0..self.cages.len());
        let route = &self.routes[random.random_range(self.cages[seed].routes.clone())];
        let mut trains = Vec::new();
        if let Some(trip) = &self.trips[seed] {
            trains.extend(trip.rides.choose(random).map(|one| one.service));
        } else {
            let mut minute = self
                .context
                .problem
                .on_platform_min(route.entry, self.cages[seed].wave);
            for &leg in &route.legs {
                let later = self.departures.from(leg, minute);
                let in_time =
                    later.partition_point(|one| one.leaves_min <= self.cages[seed].latest_min);
                if let Some(one) = later[..in_time].choose(random) {
                    trains.push(one.service);
                    minute = one.arrives_min + self.context.problem.transfer_min;
                }
            }
        }
        let Some(&first) = trains.choose(random) else {
            return (trains, Vec::new());
        };
        let pattern = timetable.services[first].pattern;
        let alike = &timetable.services_of[pattern];
        let in_use: Vec<_> = alike
            .iter()
            .filter(|&&train| !self.aboard[train].is_empty())
            .collect();
        let count = random.random_range(0..MOST_TRAINS);
        trains.extend(in_use.sample(random, count).copied());
        if random.random_bool(0.3) {
            trains.extend(alike.choose(random));
        }
        let riders = self.riders[pattern].iter().copied();
        let left_behind: Vec<_> = riders.filter(|&cage| self.trips[cage].is_none()).collect();
        self.work += (alike.len() + self.riders[pattern].len()) as Work / 2;
        (
            trains,
            left_behind
                .sample(random, MOST_NEWCOMERS)
                .copied()
                .collect(),
        )
    }

    /// Sends a cage the cheapest way, if that gains. `guidance` weighs the program's own choice.
    fn insert(&mut self, index: usize, guidance: f64, random: &mut Random) {
        let cage = self.cages[index].clone();
        let missing = (self.context.problem.min_parcels - self.parcels).max(0.0);
        let worth = cage.worth + self.shortfall_price * missing.min(cage.parcels);
        let mut best = (Cost::INFINITY, None);
        for route in cage.routes.clone() {
            let [price, dearer] = self.prices[route].map(|price| price * cage.parcels);
            let handicap = price + guidance * dearer;
            let most = (worth - price).min(best.0 - handicap);
            if let Some((cost, rides)) = self.cheapest_rides(&cage, route, most, random.random()) {
                best = (handicap + cost, Some(Trip { route, rides }));
            }
        }
        if let Some(trip) = best.1
            && !self.place(index, trip)
        {
            self.remove(index);
        }
    }

    /// Those with room on a route whose new trains cost the least, if that is less than `most`.
    fn cheapest_rides(
        &mut self,
        cage: &Cage,
        route: usize,
        most: Cost,
        salt: u64,
    ) -> Option<(Cost, Vec<Departure>)> {
        let problem = self.context.problem;
        let Route { entry, legs, .. } = &self.routes[route];
        let room = problem.cage.unwrap_or(cage.parcels);
        let mut first_min = problem.on_platform_min(*entry, cage.wave);
        for (at, &leg) in legs.iter().enumerate() {
            let (earlier, [own, ..]) = self.arrivals.split_at_mut(at) else {
                return None;
            };
            let earlier = earlier.last().map_or(&[][..], Vec::as_slice);
            own.clear();
            let mut before = 0;
            for &departure in self.departures.from(leg, first_min) {
                if departure.leaves_min > cage.latest_min {
                    break;
                }
                let ready_min = departure.leaves_min - problem.transfer_min + SAME_MINUTE;
                while earlier
                    .get(before + 1)
                    .is_some_and(|next| next.departure.arrives_min <= ready_min)
                {
                    before += 1;
                }
                let from = earlier.get(before);
                let is_running = !self.aboard[departure.service].is_empty();
                let own_cost = train_price(
                    problem.train_cost,
                    is_running,
                    self.is_offered[departure.service],
                );
                let cost =
                    from.map_or(0.0, |from| from.cost) + own_cost + tie_break(departure.ride, salt);
                self.work += 4;
                if cost < own.last().map_or(most, |last| last.cost)
                    && departure.arrives_min <= cage.latest_min + SAME_MINUTE
                    && self.room.fits(
                        departure.ride,
                        room,
                        from.map(|from| from.departure.ride.alight),
                    )
                {
                    while own
                        .pop_if(|last| last.departure.arrives_min >= departure.arrives_min)
                        .is_some()
                    {}
                    own.push(Arrival {
                        cost,
                        departure,
                        before,
                    });
                }
            }
            first_min = own.first()?.departure.arrives_min + problem.transfer_min;
        }
        let mut place = self.arrivals[legs.len() - 1].len() - 1;
        let cost = self.arrivals[legs.len() - 1][place].cost;
        let back = |arrivals: &Vec<Arrival>| {
            let arrival = arrivals[place];
            place = arrival.before;
            arrival.departure
        };
        let mut rides: Vec<_> = self.arrivals[..legs.len()].iter().rev().map(back).collect();
        rides.reverse();
        Some((cost, rides))
    }

    /// Returns whether there was room for it.
    fn place(&mut self, index: usize, trip: Trip) -> bool {
        let has_room = self.book(index, &trip, 1.0);
        self.trips[index] = Some(trip);
        has_room
    }

    fn remove(&mut self, index: usize) -> Option<Trip> {
        let trip = self.trips[index].take()?;
        self.book(index, &trip, -1.0);
        Some(trip)
    }

    fn restore(&mut self, trips: impl IntoIterator<Item = (usize, Option<Trip>)>) {
        for (cage, trip) in trips {
            if let Some(trip) = trip {
                self.place(cage, trip);
            }
        }
    }

    /// Counts a cage in, or out if `sign` is -1. Returns whether there was room for it.
    fn book(&mut self, index: usize, trip: &Trip, sign: f64) -> bool {
        let (problem, cage) = (self.context.problem, &self.cages[index]);
        self.cost += sign * (cage.parcels * self.prices[trip.route][0] - cage.worth);
        self.parcels += sign * cage.parcels;
        let mut has_room = true;
        for one in &trip.rides {
            has_room &= self
                .room
                .take(one.ride, sign * problem.cage.unwrap_or(cage.parcels));
            let aboard = &mut self.aboard[one.service];
            let was_idle = aboard.is_empty();
            if sign > 0.0 {
                aboard.push(index);
            } else {
                aboard.retain(|&other| other != index);
            }
            if was_idle != aboard.is_empty() {
                self.cost += sign * problem.train_cost;
            }
        }
        has_room
    }
}

/// A train that is on offer is taken only where none that runs has room.
#[inline]
fn train_price(train_cost: Cost, is_running: bool, is_offered: bool) -> Cost {
    match (is_running, is_offered) {
        (true, _) => 0.0,
        (false, true) => 1e-3 * train_cost,
        (false, false) => train_cost,
    }
}

/// Next to nothing, and different for each ride and salt.
#[inline]
fn tie_break(ride: Ride, salt: u64) -> Cost {
    let mixed = (ride.board as u64 ^ salt).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    1e-12 * (mixed >> 44) as f64
}

/// The median of what a call can take.
fn typical_room(context: &Context) -> Load {
    let rooms = context
        .real()
        .calls
        .iter()
        .map(|call| call.room.min(call.room_moved));
    let mut rooms: Vec<_> = rooms.filter(|&room| room > 0.0).collect();
    rooms.sort_by(f64::total_cmp);
    rooms.get(rooms.len() / 2).copied().unwrap_or(1.0)
}

/// By route: its price with the tolls on all but room, and its least reduced cost.
fn route_prices(context: &Context, summed: &Program) -> Vec<[Price; 2]> {
    let (layout, actions) = (&summed.layout, &context.summed.actions);
    let mut prices: Vec<_> = layout
        .routes
        .iter()
        .map(|r| [r.price, context.best_margin])
        .collect();
    for (itinerary, &column) in layout.itineraries.iter().zip(&layout.itinerary_columns) {
        let route = &layout.routes[itinerary.route];
        let mut price =
            route.price + summed.toll(layout.trips.get(&route.entry).map(|trips| trips.0));
        itinerary.for_each_action(&context.summed, route.entry, |action| {
            let counts_parcels =
                |&&resource: &&usize| actions.resources[resource].measure == Measure::Parcels;
            let resources = actions.uses[action].iter().filter(counts_parcels);
            price += resources
                .map(|&resource| summed.toll(layout.resource_rows[resource]))
                .sum::<Price>();
        });
        let dearer = summed.simplex.reduced_cost(column).max(0.0);
        prices[itinerary.route] = [price, prices[itinerary.route][1].min(dearer)];
    }
    prices
}
