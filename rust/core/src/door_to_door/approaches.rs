//! What it costs each lot to reach each station in time, at the relaxation's tolls.

use super::context::Context;
use super::fares::{Fares, Pricing};
use super::problem::{Haul, Problem};
use super::relaxation::{Limit, Span};
use super::timetable::DAY_MIN;
use crate::algorithms::lists::Lists;
use crate::numbers::least_by;
use crate::types::{Load, Price, Work};

/// Deadlines at a station are rounded up to so many minutes, so that deliveries share a fare.
const DEADLINE_STEP_MIN: f64 = 5.0;

/// A depot's wave at a station by a deadline. It has a fare from each of the depot's entries.
struct Target {
    depot: usize,
    wave: usize,
    station: usize,
    latest_min: f64,
    first_fare: usize,
}

/// A lot's way to a target. The numbers are those of its first fare, and of its ties.
struct Approach {
    first_fare: u32,
    entries: u32,
    first_entry_tie: u32,
    station_tie: u32,
}

pub struct Approaches {
    targets: Vec<Target>,
    approaches: Vec<Approach>,
    /// By shuttle: for a feeder, the approach of each of its terminal's deliveries in turn.
    pub of_feeder: Lists<u32>,
}

/// At some tolls.
#[derive(Default)]
pub struct PricedApproaches {
    /// By approach.
    pub prices: Vec<Price>,
    /// Approaches, and the parcels that take them.
    pub taken: Vec<(u32, Load)>,
    by_action: Vec<f64>,
    /// By entry, then wave.
    from_entries: Vec<Vec<Fares>>,
    /// By target, then entry: the price with the access, the exit's place, and the parcels.
    fares: Vec<Price>,
    exits: Vec<usize>,
    loads: Vec<Load>,
}

impl Approaches {
    /// Adds the ties of each lot to its depot's entries, and to each station that it can use.
    pub fn new(context: &Context, limits: &mut Vec<Limit>) -> Self {
        let problem = context.problem;
        let names = approach_names(context);
        let mut distinct = names.items().to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let target_of = |&(lot, station, steps): &Name| {
            (
                problem.lots[lot].depot,
                problem.lots[lot].wave,
                station,
                steps,
            )
        };
        let mut target_names: Vec<_> = distinct.iter().map(target_of).collect();
        target_names.sort_unstable();
        target_names.dedup();

        let mut targets = Vec::new();
        let mut first_fare = 0;
        for &(depot, wave, station, steps) in &target_names {
            let latest_min = steps as f64 * DEADLINE_STEP_MIN;
            targets.push(Target {
                depot,
                wave,
                station,
                latest_min,
                first_fare,
            });
            first_fare += problem.entries_of[depot].len();
        }
        let mut approaches = Vec::new();
        for of_lot in distinct.chunk_by(|a, b| a.0 == b.0) {
            let lot = &problem.lots[of_lot[0].0];
            let entries = &problem.entries_of[lot.depot];
            let tie = |site: usize| Limit {
                capacity: lot.parcels,
                owner: Some(site),
            };
            let first_entry_tie = limits.len() as u32;
            limits.extend(entries.iter().copied().map(tie));
            for at_station in of_lot.chunk_by(|a, b| a.1 == b.1) {
                approaches.extend(at_station.iter().map(|name| Approach {
                    first_fare: targets[place_in(&target_names, &target_of(name))].first_fare
                        as u32,
                    entries: entries.len() as u32,
                    station_tie: limits.len() as u32,
                    first_entry_tie,
                }));
                limits.push(tie(problem.station_facility(at_station[0].1)));
            }
        }
        let mut of_feeder = Lists::default();
        for shuttle in 0..names.count() {
            of_feeder.push(
                names[shuttle]
                    .iter()
                    .map(|name| place_in(&distinct, name) as u32),
            );
        }
        Self {
            targets,
            approaches,
            of_feeder,
        }
    }

    /// Each parcel by metro earns a subsidy. Returns the work.
    pub fn price(
        &self,
        context: &Context,
        tolls: &[Price],
        subsidy: Price,
        spans: &[Span],
        priced: &mut PricedApproaches,
    ) -> Work {
        let problem = context.problem;
        let work = find_fares(context, tolls, subsidy, spans, priced);
        priced.fares.clear();
        priced.exits.clear();
        for target in &self.targets {
            let may_exit = spans[problem.station_facility(target.station)][1] > 0.0;
            for &entry in &problem.entries_of[target.depot] {
                let fares = (may_exit && spans[entry][1] > 0.0)
                    .then(|| &priced.from_entries[entry][target.wave]);
                let cheapest =
                    fares.and_then(|fares| fares.cheapest(target.station, target.latest_min));
                let (exit, fare) = cheapest.unwrap_or((0, Price::INFINITY));
                priced
                    .fares
                    .push(fare + problem.shuttles[entry].rate() - subsidy);
                priced.exits.push(exit);
            }
        }
        let price = |approach: &Approach| {
            let by_entry = approach.by_entry(&priced.fares, tolls);
            let least = by_entry.fold(Price::INFINITY, |a, b| if b < a { b } else { a });
            least + tolls[approach.station_tie as usize]
        };
        priced.prices.clear();
        priced.prices.extend(self.approaches.iter().map(price));
        priced.taken.clear();
        work + (priced.fares.len() + self.approaches.len()) as Work
    }

    /// Adds the parcels that have taken approaches to the loads of the limits.
    pub fn book(
        &self,
        context: &Context,
        tolls: &[Price],
        priced: &mut PricedApproaches,
        loads: &mut [Load],
    ) {
        let (problem, actions) = (context.problem, &context.summed.actions);
        priced.loads.clear();
        priced.loads.resize(priced.fares.len(), 0.0);
        for &(approach, parcels) in &priced.taken {
            let approach = &self.approaches[approach as usize];
            let by_entry = approach.by_entry(&priced.fares, tolls).enumerate();
            let entry = least_by(by_entry, |fare| fare.1).map_or(0, |fare| fare.0);
            loads[approach.station_tie as usize] += parcels;
            loads[approach.first_entry_tie as usize + entry] += parcels;
            priced.loads[approach.first_fare as usize + entry] += parcels;
        }
        priced.by_action.fill(0.0);
        for target in &self.targets {
            for (fare, &entry) in (target.first_fare..).zip(&problem.entries_of[target.depot]) {
                if priced.loads[fare] > 0.0 {
                    let fares = &priced.from_entries[entry][target.wave];
                    fares.book(
                        target.station,
                        priced.exits[fare],
                        priced.loads[fare],
                        &mut priced.by_action,
                    );
                }
            }
        }
        for (action, &parcels) in priced.by_action.iter().enumerate().filter(|a| *a.1 > 0.0) {
            actions.book(action, parcels, tolls, loads);
        }
    }
}

impl Approach {
    #[inline]
    fn by_entry(&self, fares: &[Price], tolls: &[Price]) -> impl Iterator<Item = Price> {
        let fares = &fares[self.first_fare as usize..][..self.entries as usize];
        let ties = &tolls[self.first_entry_tie as usize..][..self.entries as usize];
        (0..fares.len()).map(move |entry| fares[entry] + ties[entry])
    }
}

/// Returns the work.
fn find_fares(
    context: &Context,
    tolls: &[Price],
    subsidy: Price,
    spans: &[Span],
    priced: &mut PricedApproaches,
) -> Work {
    let (problem, timetable) = (context.problem, &context.summed);
    timetable
        .actions
        .tolled_prices(tolls, &mut priced.by_action);
    let may_change =
        |hub: &Option<usize>| hub.is_some_and(|hub| spans[problem.hub_facility(hub)][1] > 0.0);
    let pricing = Pricing {
        problem,
        timetable,
        windows: &context.windows,
        prices: &priced.by_action,
        may_change: &problem.hub_at.iter().map(may_change).collect::<Vec<_>>(),
        ceiling: context.best_margin + subsidy,
    };
    let mut passes = 1;
    priced
        .from_entries
        .resize(problem.entries.len(), Vec::new());
    for (entry, fares) in priced.from_entries.iter_mut().enumerate() {
        if spans[entry][1] > 0.0 {
            fares.resize(
                problem.ready_min[problem.entries[entry].depot].len(),
                Fares::default(),
            );
            for (wave, fares) in fares.iter_mut().enumerate() {
                fares.find(&pricing, entry, wave);
                passes += problem.max_transfers.max(1);
            }
        }
    }
    (4 * passes * timetable.calls.len()) as Work
}

/// The lot, the station, and the deadline there in steps.
type Name = (usize, usize, i64);

/// By shuttle.
fn approach_names(context: &Context) -> Lists<Name> {
    let problem: &Problem = context.problem;
    let (calls, days) = (&context.summed.calls, context.summed.days);
    let first_min = calls
        .iter()
        .map(|call| call.first_min)
        .fold(f64::INFINITY, f64::min);
    let last_min = calls.iter().map(|call| call.last_min).fold(0.0, f64::max);
    // No train runs between a day's last call and the next day's first.
    let of_last_call = |latest_min: f64| {
        let night = |day: usize| {
            let midnight = day as f64 * DAY_MIN;
            let morning = if day + 1 < days {
                midnight + DAY_MIN + first_min
            } else {
                f64::INFINITY
            };
            midnight + last_min..morning
        };
        (0..days)
            .map(night)
            .find(|night| night.contains(&latest_min))
            .map_or(latest_min, |night| night.start)
    };
    let mut names = Lists::default();
    for shuttle in &problem.shuttles {
        let Haul::Feeder { station, terminal } = shuttle.haul else {
            names.push([]);
            continue;
        };
        names.push(
            problem.deliveries[problem.deliveries_from(terminal)]
                .iter()
                .map(|delivery| {
                    let latest_min = of_last_call(delivery.latest_min - shuttle.minutes);
                    let latest_min = latest_min.max(context.windows[station].first_min);
                    (
                        delivery.lot,
                        station,
                        (latest_min / DEADLINE_STEP_MIN).ceil() as i64,
                    )
                }),
        );
    }
    names
}

fn place_in<T: Ord>(sorted: &[T], item: &T) -> usize {
    sorted.partition_point(|other| other < item)
}
