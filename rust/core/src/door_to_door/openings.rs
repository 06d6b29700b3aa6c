//! What opening a shuttle and its ends may gain, by the tolls of a design's program.

use super::actions::Step;
use super::context::Context;
use super::design::Design;
use super::fares::{Fares, Pricing};
use super::margins::Margins;
use super::moves::Move;
use super::problem::{Delivery, Haul, Problem, Shuttle};
use super::program::Program;
use crate::types::{Cost, Load, Price};

/// An opening is listed if it may repay this share of its fixed costs, to be tried by force.
const NEAR_MISS: f64 = 0.3;

pub struct Openings<'a> {
    problem: &'a Problem,
    design: &'a Design,
    margins: &'a Margins<'a>,
    /// By depot, then wave; none for a depot without an entry.
    fares: Vec<Vec<Fares>>,
    /// By depot: the toll on its access, less what a parcel by metro is worth in itself.
    surcharges: Vec<Price>,
    /// What parcels would gain, each and how many.
    gains: Vec<(Price, Load)>,
}

impl<'a> Openings<'a> {
    pub fn new(context: &'a Context, design: &'a Design, margins: &'a Margins) -> Self {
        let (problem, program) = (context.problem, margins.program);
        let subsidy = program.toll(program.layout.shortfall.map(|shortfall| shortfall.0));
        let has_hub =
            |hub: &Option<usize>| hub.is_some_and(|hub| design.has(problem.hub_facility(hub)));
        let pricing = Pricing {
            problem,
            timetable: &context.summed,
            windows: &context.windows,
            prices: &action_prices(context, program),
            may_change: &problem.hub_at.iter().map(has_hub).collect::<Vec<_>>(),
            ceiling: context.best_margin + subsidy,
        };
        let mut fares = vec![Vec::new(); problem.depot_count()];
        let mut surcharges = vec![0.0; problem.depot_count()];
        for depot in 0..problem.depot_count() {
            let Some(entry) = design.entry_of(problem, depot) else {
                continue;
            };
            let access = program.layout.trips.get(&entry).map(|trips| trips.0);
            surcharges[depot] = program.toll(access) - subsidy;
            fares[depot].resize(problem.ready_min[depot].len(), Fares::default());
            for (wave, fares) in fares[depot].iter_mut().enumerate() {
                fares.find(&pricing, entry, wave);
            }
        }
        Self {
            problem,
            design,
            margins,
            fares,
            surcharges,
            gains: Vec::new(),
        }
    }

    pub fn all(mut self) -> Vec<Move> {
        let problem = self.problem;
        let mut moves = Vec::new();
        for terminal in 0..problem.terminals.len() {
            let site = problem.terminal_facility(terminal);
            let mut trucks = Vec::new();
            for &shuttle in &problem.shuttles_to[terminal] {
                let facility = problem.shuttle_facility(shuttle);
                if self.design.has(facility)
                    || problem
                        .ends_of(shuttle)
                        .any(|end| !problem.sites[end].may_open)
                {
                    continue;
                }
                let (gain, parcels) = self.gain_of(shuttle, terminal);
                let is_truck = matches!(problem.shuttles[shuttle].haul, Haul::Truck { .. });
                if !is_truck || self.design.has(site) {
                    moves.extend(self.opening(&[shuttle], gain));
                } else {
                    trucks.push((shuttle, gain, parcels));
                }
            }
            moves.extend(self.opening_with_trucks(terminal, trucks));
        }
        moves
    }

    /// A closed terminal with the best truck, and with those others that pay and find room.
    fn opening_with_trucks(
        &self,
        terminal: usize,
        mut trucks: Vec<(usize, Cost, Load)>,
    ) -> Option<Move> {
        trucks.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut shuttles, mut total) = (Vec::new(), 0.0);
        let mut room = self.problem.terminals[terminal].capacity;
        for (shuttle, gain, parcels) in trucks {
            if parcels > 0.0 && (shuttles.is_empty() || (gain > 0.0 && room > 0.0)) {
                shuttles.push(shuttle);
                total += gain * (room / parcels).min(1.0);
                room -= parcels;
            }
        }
        self.opening(&shuttles, total)
    }

    /// Shuttles to one terminal, which gain so much after their trips, with their closed ends.
    fn opening(&self, shuttles: &[usize], gain: Cost) -> Option<Move> {
        let problem = self.problem;
        let ends = problem
            .ends_of(*shuttles.first()?)
            .filter(|&end| !self.design.has(end));
        let mut opened: Vec<_> = ends.collect();
        let promise = gain
            - opened
                .iter()
                .map(|&end| problem.sites[end].fixed_cost)
                .sum::<Cost>();
        opened.extend(
            shuttles
                .iter()
                .map(|&shuttle| problem.shuttle_facility(shuttle)),
        );
        let fixed_cost: Cost = opened
            .iter()
            .map(|&f| problem.facilities[f].fixed_cost)
            .sum();
        (promise > (NEAR_MISS - 1.0) * fixed_cost).then_some(Move {
            opened,
            closed: Vec::new(),
            promise,
        })
    }

    /// What a closed shuttle would gain after its trips, and with how many parcels.
    fn gain_of(&mut self, index: usize, terminal: usize) -> (Cost, Load) {
        let (problem, program) = (self.problem, self.margins.program);
        let shuttle = &problem.shuttles[index];
        let toll = program.toll(program.layout.terminal_rows[terminal]);
        self.gains.clear();
        for depot in 0..problem.depot_count() {
            let is_served = match shuttle.haul {
                Haul::Truck { depot: own, .. } => own == depot,
                _ => !self.fares[depot].is_empty(),
            };
            if is_served {
                for delivery in &problem.deliveries[problem.deliveries_of(terminal, depot)] {
                    let gain = self.margins.gain_by(delivery) - toll;
                    if gain > self.surcharges[depot].min(0.0) {
                        let gain = gain - self.fare(delivery, shuttle).unwrap_or(f64::INFINITY);
                        self.gains
                            .extend((gain > 0.0).then(|| (gain, problem.size_of(delivery))));
                    }
                }
            }
        }
        gain_after_trips(
            &mut self.gains,
            shuttle,
            problem.terminals[terminal].capacity,
        )
    }

    /// The price of reaching a shuttle in time for a delivery.
    fn fare(&self, delivery: &Delivery, shuttle: &Shuttle) -> Option<Price> {
        let lot = &self.problem.lots[delivery.lot];
        let Haul::Feeder { station, .. } = shuttle.haul else {
            return self
                .problem
                .truck_is_on_time(delivery, shuttle)
                .then_some(0.0);
        };
        let fares = &self.fares[lot.depot][lot.wave];
        let (_, fare) = fares.cheapest(station, delivery.latest_min - shuttle.minutes)?;
        Some(fare + self.surcharges[lot.depot])
    }
}

/// The best parcels up to a capacity: their gain less the trips that they need, and their number.
fn gain_after_trips(
    gains: &mut [(Price, Load)],
    shuttle: &Shuttle,
    capacity: Load,
) -> (Cost, Load) {
    let offered: Load = gains.iter().map(|gain| gain.1).sum();
    if offered > capacity || (offered > shuttle.load && !shuttle.is_free()) {
        gains.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    }
    let (mut total, mut parcels) = (-shuttle.trip_cost, 0.0);
    for &(gain, size) in gains.iter() {
        let on_first_trip = (shuttle.load - parcels).max(0.0);
        let wanted = if gain > shuttle.rate() {
            size
        } else {
            size.min(on_first_trip)
        };
        let taken = wanted.min(capacity - parcels);
        total += gain * taken - shuttle.rate() * (taken - on_first_trip).max(0.0);
        parcels += taken;
    }
    (total, parcels)
}

/// With the program's tolls. It has none for an idle service, so boarding one is charged here.
fn action_prices(context: &Context, program: &Program) -> Vec<Price> {
    let (timetable, layout) = (&context.summed, &program.layout);
    let tolls: Vec<_> = layout
        .resource_rows
        .iter()
        .map(|&row| program.toll(row))
        .collect();
    let mut prices = Vec::new();
    timetable.actions.tolled_prices(&tolls, &mut prices);
    let after_changes =
        (0..timetable.calls.len()).map(|call| (call, Step::BoardAfterChange.at(call)));
    for (call, action) in timetable
        .actions
        .entrances
        .iter()
        .flatten()
        .copied()
        .chain(after_changes)
    {
        let call = &timetable.calls[call];
        if layout.service_columns[call.service].is_none() {
            prices[action] += context.problem.train_cost / call.room.min(call.room_moved).max(1.0);
        }
    }
    prices
}
