//! The Lagrangian relaxation on the summed trains, whose value bounds every design's cost.
//!
//! Each limit has a toll, and pays it on its capacity to the facility that owns it. The limits are
//! the timetable's resources; each lot's parcels and pickup; each terminal's capacity; and *ties*,
//! which hold a lot's flow through an entry or a station to how far that is open. What is left
//! falls apart by terminal: an open one takes every delivery that gains, by truck or by metro.

use std::ops::Range;

use super::approaches::{Approaches, PricedApproaches};
use super::context::Context;
use super::problem::{Delivery, Haul, Shuttle};
use crate::numbers::{least_by, positive};
use crate::types::{Cost, Load, Price, Work};

/// At first, a lot's toll is this share of what its best delivery saves.
const FIRST_TOLL_SHARE: f64 = 0.3;

/// The least and the most that a facility or a service may be open.
pub type Span = [f64; 2];

pub struct Limit {
    pub capacity: Load,
    /// A facility or, numbered after those, a service.
    pub owner: Option<usize>,
}

/// A delivery, as the inner loops read it.
struct Offer {
    price: Price,
    parcels: Load,
    lot: u32,
    is_in_time_by_truck: bool,
}

/// What does not change with the tolls.
pub struct Relaxation<'a> {
    context: &'a Context<'a>,
    /// By limit. The owner of those that have none is numbered after all others.
    capacity: Vec<Load>,
    owner: Vec<u32>,
    /// Where the limits of each kind start.
    first_lot: usize,
    first_pickup: usize,
    first_terminal: usize,
    min_parcels: usize,
    approaches: Approaches,
    offers: Vec<Offer>,
    /// By facility, then service.
    pub fixed_cost: Vec<Cost>,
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
    approaches: PricedApproaches,
    /// By delivery of the terminal in hand: a parcel's price from there on; its whole price by
    /// metro, or 0 if that is more; and the parcels that take a truck.
    onward: Vec<Price>,
    by_metro: Vec<Price>,
    trucked: Vec<Load>,
    /// What deliveries gain by a truck: each parcel, and how many; and their place.
    gains: Vec<(Price, Load, usize)>,
}

impl<'a> Relaxation<'a> {
    pub fn new(context: &'a Context) -> Self {
        let (problem, timetable) = (context.problem, &context.summed);
        let limit = |capacity, owner| Limit { capacity, owner };
        let resources = timetable.actions.resources.iter();
        let mut limits: Vec<_> = resources.map(|r| limit(r.capacity, r.owner)).collect();
        let first_lot = limits.len();
        limits.extend(problem.lots.iter().map(|lot| limit(lot.parcels, None)));
        let first_pickup = limits.len();
        limits.extend(problem.lots.iter().map(|lot| limit(lot.pickup, None)));
        let first_terminal = limits.len();
        for (index, terminal) in problem.terminals.iter().enumerate() {
            let capacity = terminal.capacity.min(problem.total_parcels());
            limits.push(limit(capacity, Some(problem.terminal_facility(index))));
        }
        let min_parcels = limits.len();
        limits.push(limit(-problem.min_parcels, None));
        let approaches = Approaches::new(context, &mut limits);

        let services = timetable.services.iter().map(|_| problem.train_cost);
        let facilities = problem
            .facilities
            .iter()
            .map(|facility| facility.fixed_cost);
        let fixed_cost: Vec<_> = facilities.chain(services).collect();
        let owner = |limit: &Limit| limit.owner.unwrap_or(fixed_cost.len()) as u32;
        Self {
            capacity: limits.iter().map(|limit| limit.capacity).collect(),
            owner: limits.iter().map(owner).collect(),
            offers: offers(context),
            context,
            first_lot,
            first_pickup,
            first_terminal,
            min_parcels,
            approaches,
            fixed_cost,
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

    pub fn first_tolls(&self) -> Vec<Price> {
        let problem = self.context.problem;
        let mut tolls = vec![0.0; self.capacity.len()];
        for delivery in &problem.deliveries {
            let toll: &mut Price = &mut tolls[self.first_lot + delivery.lot];
            if !problem.terminals[delivery.terminal].is_lockers {
                *toll = toll.max(-FIRST_TOLL_SHARE * delivery.price);
            }
        }
        tolls
    }

    /// How far each toll moves for a unit of excess.
    pub fn scales(&self, spans: &[Span]) -> Vec<f64> {
        let scale = |(capacity, &owner): (&Load, &u32)| {
            let units = spans
                .get(owner as usize)
                .map_or(1.0, |span| span[1].max(1.0));
            let most = capacity.abs() * units;
            1.0 / if most > 0.0 {
                most
            } else {
                self.context.problem.total_parcels()
            }
        };
        self.capacity.iter().zip(&self.owner).map(scale).collect()
    }

    pub fn solve(&self, tolls: &[Price], spans: &[Span], relaxed: &mut Relaxed) {
        let (context, problem) = (self.context, self.context.problem);
        relaxed.net_cost.clone_from(&self.fixed_cost);
        relaxed.net_cost.push(0.0);
        for ((toll, capacity), &owner) in tolls.iter().zip(&self.capacity).zip(&self.owner) {
            relaxed.net_cost[owner as usize] -= toll * capacity;
        }
        reset(&mut relaxed.excess, tolls.len());
        reset(&mut relaxed.opening, spans.len() + 1);
        relaxed.value = relaxed.net_cost[spans.len()];
        relaxed.opening[spans.len()] = 1.0;

        let subsidy = tolls[self.min_parcels];
        relaxed.work +=
            self.approaches
                .price(context, tolls, subsidy, spans, &mut relaxed.approaches);
        for terminal in 0..problem.terminals.len() {
            if spans[problem.terminal_facility(terminal)][1] > 0.0 {
                self.solve_terminal(terminal, tolls, spans, relaxed);
            }
        }
        self.open_entries(spans, relaxed);
        let stations_and_hubs = problem.station_facility(0)..problem.terminal_facility(0);
        for facility in stations_and_hubs.chain(problem.facilities.len()..spans.len()) {
            relaxed.open(facility, spans[facility]);
        }
        self.approaches
            .book(context, tolls, &mut relaxed.approaches, &mut relaxed.excess);
        for ((excess, capacity), &owner) in relaxed
            .excess
            .iter_mut()
            .zip(&self.capacity)
            .zip(&self.owner)
        {
            *excess -= capacity * relaxed.opening[owner as usize];
        }
        relaxed.work += (2 * (tolls.len() + relaxed.approaches.taken.len()) + spans.len()) as Work;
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
            if let Some(entry) = least_by(usable, rank) {
                relaxed.open(entry, spans[entry]);
            }
        }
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
        let deliveries = problem.deliveries_from(terminal);
        let offers = &self.offers[deliveries.clone()];
        self.price_onward(terminal, offers, tolls, relaxed);
        reset(&mut relaxed.by_metro, offers.len());
        reset(&mut relaxed.trucked, offers.len());
        let shuttles = &problem.shuttles_to[terminal];
        for &feeder in shuttles {
            let rate = problem.shuttles[feeder].rate();
            let ways = self.approaches.of_feeder[feeder]
                .iter()
                .zip(&relaxed.onward);
            for (least, (&approach, onward)) in relaxed.by_metro.iter_mut().zip(ways) {
                let price = onward + relaxed.approaches.prices[approach as usize] + rate;
                *least = if price < *least { price } else { *least };
            }
            relaxed.work += self.approaches.of_feeder[feeder].len() as Work / 4;
        }
        let by_metro = offers.iter().zip(&relaxed.by_metro);
        relaxed.net_cost[site] += by_metro
            .map(|(offer, price)| offer.parcels * price)
            .sum::<Cost>();
        for &truck in shuttles {
            let facility = problem.shuttle_facility(truck);
            if let Haul::Truck { depot, .. } = problem.shuttles[truck].haul
                && spans[facility][1] > 0.0
            {
                let own = problem.deliveries_of(terminal, depot);
                let own = own.start - deliveries.start..own.end - deliveries.start;
                let may_rest = spans[facility][0] == 0.0;
                if let Some(cost) =
                    relaxed.run_truck(&problem.shuttles[truck], offers, own, may_rest)
                {
                    relaxed.net_cost[site] += cost;
                    relaxed.opening[facility] = 1.0;
                }
            }
        }
        relaxed.open(site, spans[site]);
        relaxed.work += 20 + offers.len() as Work / 2;
        let opening = relaxed.opening[site];
        shuttles
            .iter()
            .for_each(|&truck| relaxed.opening[problem.shuttle_facility(truck)] *= opening);
        if opening > 0.0 {
            self.book(terminal, offers, relaxed);
        }
    }

    fn price_onward(
        &self,
        terminal: usize,
        offers: &[Offer],
        tolls: &[Price],
        relaxed: &mut Relaxed,
    ) {
        let own_toll = tolls[self.first_terminal + terminal];
        let onward =
            |offer: &Offer| offer.price + own_toll + tolls[self.first_lot + offer.lot as usize];
        relaxed.onward.clear();
        relaxed.onward.extend(offers.iter().map(onward));
        if self.context.problem.terminals[terminal].is_lockers {
            for (onward, offer) in relaxed.onward.iter_mut().zip(offers) {
                *onward += tolls[self.first_pickup + offer.lot as usize];
            }
        }
    }

    /// Adds what an open terminal takes to the loads of the limits.
    fn book(&self, terminal: usize, offers: &[Offer], relaxed: &mut Relaxed) {
        let problem = self.context.problem;
        for (place, offer) in offers.iter().enumerate() {
            let may_ride = relaxed.by_metro[place] < 0.0;
            let trucked = relaxed.trucked[place];
            let parcels = if may_ride { offer.parcels } else { trucked };
            relaxed.excess[self.first_lot + offer.lot as usize] += parcels;
            relaxed.excess[self.first_terminal + terminal] += parcels;
            if problem.terminals[terminal].is_lockers {
                relaxed.excess[self.first_pickup + offer.lot as usize] += parcels;
            }
            let riding = parcels - trucked;
            if riding > 0.0 {
                let by_feeder = |&feeder: &usize| {
                    let approach = *self.approaches.of_feeder[feeder].get(place)?;
                    let price = relaxed.approaches.prices[approach as usize];
                    Some((approach, price + problem.shuttles[feeder].rate()))
                };
                let ways = problem.shuttles_to[terminal].iter().filter_map(by_feeder);
                let cheapest = least_by(ways, |way| way.1);
                relaxed
                    .approaches
                    .taken
                    .extend(cheapest.map(|way| (way.0, riding)));
                relaxed.excess[self.min_parcels] -= riding;
            }
        }
        relaxed.work += offers.len() as Work;
    }
}

impl Relaxed {
    fn open(&mut self, facility: usize, [least, most]: Span) {
        let net_cost = self.net_cost[facility];
        self.opening[facility] = if net_cost < 0.0 { most } else { least };
        self.value += net_cost * self.opening[facility];
    }

    /// What a truck for some of the offers costs beyond the metro, if it gains or must run.
    ///
    /// Its first trip is paid whole, so the parcels that fill that trip best need only gain at
    /// all, and later ones must repay their part of a trip.
    fn run_truck(
        &mut self,
        truck: &Shuttle,
        offers: &[Offer],
        own: Range<usize>,
        may_rest: bool,
    ) -> Option<Cost> {
        let gain = |place: usize| {
            let gain = positive(self.by_metro[place] - self.onward[place]);
            (
                gain * f64::from(u8::from(offers[place].is_in_time_by_truck)),
                offers[place].parcels,
                place,
            )
        };
        self.work += 5 + own.len() as Work / 3;
        let most_gain: Cost = own.clone().map(gain).map(|one| one.0 * one.1).sum();
        if may_rest && most_gain <= truck.trip_cost {
            return None;
        }
        self.gains.clear();
        self.gains.extend(own.map(gain).filter(|one| one.0 > 0.0));
        self.work += 3 * self.gains.len() as Work;
        let rate = truck.rate();
        let sure: Load = self
            .gains
            .iter()
            .filter(|one| one.0 > rate)
            .map(|one| one.1)
            .sum();
        let offered: Load = self.gains.iter().map(|one| one.1).sum();
        if sure < truck.load && truck.load < offered {
            self.gains.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        }
        let (mut room, mut gained) = (truck.load - sure, 0.0);
        for (gain, parcels, _) in &mut self.gains {
            if *gain <= rate {
                *parcels = parcels.min(positive(room));
                room -= *parcels;
            }
            gained += *gain * *parcels;
        }
        let cost = truck.trip_cost + rate * positive(sure - truck.load) - gained;
        (cost < 0.0 || !may_rest).then(|| {
            self.gains
                .iter()
                .for_each(|&(_, parcels, place)| self.trucked[place] = parcels);
            cost
        })
    }
}

fn offers(context: &Context) -> Vec<Offer> {
    let problem = context.problem;
    let offer = |delivery: &Delivery| Offer {
        parcels: problem.size_of(delivery),
        price: delivery.price,
        lot: delivery.lot as u32,
        is_in_time_by_truck: false,
    };
    let mut offers: Vec<_> = problem.deliveries.iter().map(offer).collect();
    for truck in &problem.shuttles {
        if let Haul::Truck { depot, terminal } = truck.haul {
            for index in problem.deliveries_of(terminal, depot) {
                offers[index].is_in_time_by_truck =
                    problem.truck_is_on_time(&problem.deliveries[index], truck);
            }
        }
    }
    offers
}

fn reset(values: &mut Vec<f64>, len: usize) {
    values.clear();
    values.resize(len, 0.0);
}
