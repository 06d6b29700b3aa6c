//! The cheapest itineraries from an entry to every station, for every deadline at once.
//!
//! One pass along each service for each leg keeps the arrivals that no other beats in both time
//! and price. It lets a parcel change to its own line, which can only make a fare too low.

use super::actions::Step;
use super::problem::{Haul, Problem, SAME_MINUTE};
use super::timetable::{DAY_MIN, Timetable};
use crate::types::{Load, Price};

/// The end of a leg.
#[derive(Clone, Copy)]
pub struct Label {
    pub minute: f64,
    pub price: Price,
    /// The change before this leg, in `Fares::changes`.
    before: Option<u32>,
    boarding_action: u32,
    board: u32,
    alight: u32,
}

/// What limits the passes, whichever entry they start from.
pub struct Pricing<'a> {
    pub problem: &'a Problem,
    pub timetable: &'a Timetable,
    pub windows: &'a [Window],
    /// By action.
    pub prices: &'a [Price],
    /// By station.
    pub may_change: &'a [bool],
    /// No dearer itinerary is of use.
    pub ceiling: Price,
}

/// The first and the last of the deadlines for leaving a train at a station.
#[derive(Clone, Copy)]
pub struct Window {
    pub first_min: f64,
    last_min: f64,
}

/// By station.
pub fn windows(problem: &Problem) -> Vec<Window> {
    let empty = Window {
        first_min: f64::INFINITY,
        last_min: f64::NEG_INFINITY,
    };
    let mut at_terminals = vec![empty; problem.terminals.len()];
    for delivery in &problem.deliveries {
        let window = &mut at_terminals[delivery.terminal];
        window.first_min = window.first_min.min(delivery.latest_min);
        window.last_min = window.last_min.max(delivery.latest_min);
    }
    let mut windows = vec![empty; problem.stations.len()];
    for shuttle in &problem.shuttles {
        if let Haul::Feeder { station, terminal } = shuttle.haul {
            let (window, beyond) = (&mut windows[station], at_terminals[terminal]);
            window.first_min = window.first_min.min(beyond.first_min - shuttle.minutes);
            window.last_min = window.last_min.max(beyond.last_min - shuttle.minutes);
        }
    }
    windows
}

/// From one entry, for one wave.
#[derive(Clone, Default)]
pub struct Fares {
    /// By station: ever later, and ever cheaper.
    exits: Vec<Vec<Label>>,
    changes: Vec<Label>,
    /// By station: the changes that the leg in hand may start from, and those that it leads to.
    waiting: Vec<Vec<u32>>,
    alighted: Vec<Vec<Label>>,
    aboard: Vec<Label>,
}

impl Fares {
    pub fn find(&mut self, pricing: &Pricing, entry: usize, wave: usize) {
        let Pricing {
            problem, timetable, ..
        } = pricing;
        let stations = problem.stations.len();
        self.exits.resize(stations, Vec::new());
        self.waiting.resize(stations, Vec::new());
        self.alighted.resize(stations, Vec::new());
        self.exits.iter_mut().for_each(Vec::clear);
        self.waiting.iter_mut().for_each(Vec::clear);
        self.changes.clear();

        let start_min = problem.on_platform_min(entry, wave);
        let days_from = |call: usize| {
            let first_min = timetable.calls[call].first_min;
            (0..timetable.days)
                .filter(move |&day| day as f64 * DAY_MIN + first_min <= timetable.horizon_min)
        };
        for &(call, action) in &timetable.actions.entrances[entry] {
            for day in days_from(call) {
                if let Some(minute) = timetable.calls[call].departure(start_min, day) {
                    self.board(pricing, minute, 0.0, None, action, call);
                    self.ride(pricing, call, day, problem.max_transfers > 0);
                }
            }
        }
        for transfers in 1..=problem.max_transfers {
            if !self.wait_at_hubs() {
                break;
            }
            for service in &timetable.services {
                let is_awaited =
                    |&call: &usize| !self.waiting[timetable.calls[call].station].is_empty();
                if let Some(call) = service.calls.clone().find(is_awaited) {
                    for day in days_from(call) {
                        self.board_waiting(pricing, call, day);
                        self.ride(pricing, call, day, transfers < problem.max_transfers);
                    }
                }
            }
        }
        self.exits[problem.entries[entry].station].clear();
    }

    /// The cheapest exit at a station by a time, and its place among that station's.
    #[inline]
    pub fn cheapest(&self, station: usize, latest_min: f64) -> Option<(usize, Price)> {
        let exits = &self.exits[station];
        let place = exits
            .iter()
            .rposition(|exit| exit.minute <= latest_min + SAME_MINUTE)?;
        Some((place, exits[place].price))
    }

    /// Adds parcels to the load of each action on the way to an exit.
    pub fn book(&self, station: usize, place: usize, parcels: Load, loads: &mut [Load]) {
        let mut leg = Some((&self.exits[station][place], Step::Exit));
        while let Some((label, last_step)) = leg {
            loads[last_step.at(label.alight as usize)] += parcels;
            loads[label.boarding_action as usize] += parcels;
            for call in label.board..label.alight {
                loads[Step::RideOn.at(call as usize)] += parcels;
            }
            leg = label
                .before
                .map(|change| (&self.changes[change as usize], Step::AlightToChange));
        }
    }

    /// Returns whether any parcel waits.
    fn wait_at_hubs(&mut self) -> bool {
        let known = self.changes.len();
        for (waiting, alighted) in self.waiting.iter_mut().zip(&mut self.alighted) {
            waiting.clear();
            for label in alighted.drain(..) {
                waiting.push(self.changes.len() as u32);
                self.changes.push(label);
            }
        }
        self.changes.len() > known
    }

    fn board_waiting(&mut self, pricing: &Pricing, at: usize, day: usize) {
        let call = &pricing.timetable.calls[at];
        if !call.calls {
            return;
        }
        for place in (0..self.waiting[call.station].len()).rev() {
            let change = self.waiting[call.station][place];
            let label = self.changes[change as usize];
            if let Some(minute) = call.departure(label.minute, day) {
                let action = Step::BoardAfterChange.at(at);
                self.board(pricing, minute, label.price, Some(change), action, at);
                if minute > label.minute {
                    break; // the earlier ones are dearer, and leave no sooner
                }
            }
        }
    }

    fn board(
        &mut self,
        pricing: &Pricing,
        minute: f64,
        price: Price,
        before: Option<u32>,
        action: usize,
        call: usize,
    ) {
        let label = Label {
            minute,
            price: price + pricing.prices[action],
            before,
            boarding_action: action as u32,
            board: call as u32,
            alight: call as u32,
        };
        if label.price < pricing.ceiling {
            keep_if_undominated(&mut self.aboard, label);
        }
    }

    /// Takes those aboard from a call to the service's end, and picks up those who wait.
    fn ride(&mut self, pricing: &Pricing, from: usize, day: usize, may_change: bool) {
        let Pricing {
            timetable, prices, ..
        } = pricing;
        let end = timetable.services[timetable.calls[from].service].calls.end;
        for at in from + 1..end {
            let call = &timetable.calls[at];
            let window = pricing.windows[call.station];
            for label in &mut self.aboard {
                label.minute = call.arrival(label.minute, day);
                label.price += prices[Step::RideOn.at(at - 1)];
                label.alight = at as u32;
                if !call.calls || label.price >= pricing.ceiling {
                    continue;
                }
                if label.minute <= window.last_min + SAME_MINUTE {
                    let mut exit = *label;
                    // To arrive before the first deadline is no better than to meet it.
                    exit.minute = exit.minute.max(window.first_min);
                    exit.price += prices[Step::Exit.at(at)];
                    keep_if_undominated(&mut self.exits[call.station], exit);
                }
                if may_change && pricing.may_change[call.station] {
                    let mut change = *label;
                    change.minute += pricing.problem.transfer_min;
                    change.price += prices[Step::AlightToChange.at(at)];
                    keep_if_undominated(&mut self.alighted[call.station], change);
                }
            }
            self.board_waiting(pricing, at, day);
        }
        self.aboard.clear();
    }
}

/// Adds a label to some in the order of time, unless one is as early and as cheap.
#[inline]
fn keep_if_undominated(labels: &mut Vec<Label>, label: Label) {
    let beats = |a: &Label, b: &Label| a.minute <= b.minute && a.price <= b.price;
    if !labels.iter().any(|other| beats(other, &label)) {
        labels.retain(|other| !beats(&label, other));
        let place = labels.partition_point(|other| other.minute < label.minute);
        labels.insert(place, label);
    }
}
