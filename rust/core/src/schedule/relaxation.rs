//! The linear program over all itineraries, by the method of multipliers with column generation.
//!
//! Limits are not enforced but tolled: a toll is the limit's multiplier plus a term that grows
//! with its overload (the augmented Lagrangian; Rockafellar 1973). Each commodity in turn shifts
//! parcels to its most profitable itinerary, as in path-based traffic assignment (Jayakrishnan et
//! al. 1994), and after each sweep the tolls become the multipliers.

use std::ops::Range;
use std::sync::Arc;

use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::ROUNDING;
use super::loading::{Aim, Flow, Loading};
use super::network::LimitId;
use super::pricing::{Pricer, TimedLabel};
use super::problem::{Itinerary, ScheduleProblem};
use crate::algorithms::penalty::Penalty;
use crate::random::Random;

/// A limit that is closed is tolled as if it had this share of a trainload.
const LEAST_CAPACITY_SHARE: f64 = 1e-6;
/// The fewest batches that are worth handing to a thread.
const BATCHES_AT_ONCE: usize = 32;

/// What a parcel is worth, where one that is missed is worth nothing.
#[derive(Debug, Clone, Copy)]
pub struct Values {
    pub late: f64,
}

impl Values {
    pub const ON_TIME: f64 = 1.0;

    fn of(self, arrives_s: f64, deadline_s: f64) -> f64 {
        if arrives_s <= deadline_s {
            Self::ON_TIME
        } else {
            self.late
        }
    }

    /// The priced itinerary that earns most over its toll, with that margin, if any earns.
    fn best_offer(self, pricer: &Pricer, deadline_s: f64) -> Option<(TimedLabel, f64)> {
        let ends = [
            pricer.cheapest_by(f64::INFINITY),
            pricer.cheapest_by(deadline_s),
        ];
        let offers = ends.into_iter().flatten();
        offers
            .map(|end| (*end, self.of(end.time_s, deadline_s) - end.toll))
            .filter(|(_, margin)| *margin > 0.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }
}

struct Column {
    flow: Flow,
    value: f64,
}

pub struct ItineraryProgram<'a> {
    problem: &'a ScheduleProblem<'a>,
    values: Values,
    stiffness: f64,
    tolls: Vec<Penalty>,
    /// By commodity. The first of each is the road, which has no limits and no value.
    columns: Vec<Vec<Column>>,
    batch_order: Vec<usize>,
    pricer: Pricer,
    /// Where a shift makes a toll start or stop changing: parcels, and the change in curvature.
    kinks: Vec<(f64, f64)>,
    shifting_work: u64,
}

impl<'a> ItineraryProgram<'a> {
    /// Starts from a loading, and from a multiplier for each limit.
    pub fn new(
        problem: &'a ScheduleProblem,
        values: Values,
        start: &Loading,
        multipliers: &[f64],
    ) -> Self {
        let least_capacity = (LEAST_CAPACITY_SHARE * problem.trainload()).max(f64::EPSILON);
        let mut tolls = Vec::new();
        for (capacity, &multiplier) in problem.network.capacity.iter().zip(multipliers) {
            let stiffness = 1.0 / capacity.max(least_capacity);
            tolls.push(Penalty::new(multiplier, stiffness, -capacity));
        }

        let road = Arc::new(Itinerary {
            arrives_s: f64::INFINITY,
            ..Itinerary::default()
        });
        let mut columns = Vec::new();
        for (index, commodity) in problem.commodities.iter().enumerate() {
            let parcels = start.shortfall(problem, index, Aim::Carried);
            let flow = Flow {
                itinerary: road.clone(),
                parcels,
            };
            let mut own = vec![Column { flow, value: 0.0 }];
            for flow in &start.flows[index] {
                load(&mut tolls, &flow.itinerary.limits, flow.parcels);
                let value = values.of(flow.itinerary.arrives_s, commodity.deadline_s);
                own.push(Column {
                    flow: flow.clone(),
                    value,
                });
            }
            columns.push(own);
        }
        Self {
            problem,
            values,
            stiffness: 1.0,
            tolls,
            columns,
            batch_order: (0..problem.day.batches.len()).collect(),
            pricer: Pricer::default(),
            kinks: Vec::new(),
            shifting_work: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.pricer.work + self.shifting_work
    }

    pub fn multipliers(&self) -> Vec<f64> {
        self.tolls.iter().map(Penalty::multiplier).collect()
    }

    /// The flows on trains, by commodity. They may overload limits.
    pub fn flows(&self) -> Vec<Vec<Flow>> {
        let on_trains = |columns: &Vec<Column>| {
            let flows = columns[1..].iter().map(|column| &column.flow);
            flows.filter(|flow| flow.parcels > 0.0).cloned().collect()
        };
        self.columns.iter().map(on_trains).collect()
    }

    /// One sweep that looks for new itineraries, and then some over the known ones.
    pub fn round(&mut self, sweeps: usize, random: &mut Random) {
        for sweep in 0..sweeps {
            self.batch_order.shuffle(random);
            for position in 0..self.batch_order.len() {
                let batch = self.batch_order[position];
                if sweep == 0 {
                    self.generate_columns(batch);
                }
                for commodity in self.problem.commodities_of[batch].clone() {
                    self.equilibrate(commodity);
                }
            }
            self.update_multipliers();
        }
    }

    /// Sets the toll that a limit adds when it is overloaded by its whole capacity.
    pub fn set_stiffness(&mut self, stiffness: f64) {
        let factor = stiffness / self.stiffness;
        for toll in &mut self.tolls {
            toll.stiffen(factor);
        }
        self.stiffness = stiffness;
    }

    fn update_multipliers(&mut self) {
        for toll in &mut self.tolls {
            toll.update_multiplier(1.0);
        }
        self.shifting_work += self.tolls.len() as u64;
    }

    /// Gives each of a batch's commodities its best itinerary, in place of those that it left.
    fn generate_columns(&mut self, batch: usize) {
        let problem = self.problem;
        let tolls = &self.tolls;
        self.pricer.price(problem, batch, Values::ON_TIME, |limit| {
            tolls[limit as usize].price()
        });
        for commodity in problem.commodities_of[batch].clone() {
            let columns = &mut self.columns[commodity];
            let (best, known_margin) = most_profitable(columns, tolls);
            let mut index = 0;
            columns.retain(|column| {
                let is_kept = index == 0 || index == best || column.flow.parcels > 0.0;
                index += 1;
                is_kept
            });
            let deadline_s = problem.commodities[commodity].deadline_s;
            if let Some((end, margin)) = self.values.best_offer(&self.pricer, deadline_s)
                && margin > known_margin + ROUNDING
            {
                let itinerary = Arc::new(self.pricer.itinerary(problem, batch, &end));
                let value = self.values.of(end.time_s, deadline_s);
                columns.push(Column {
                    flow: Flow {
                        itinerary,
                        parcels: 0.0,
                    },
                    value,
                });
            }
        }
    }

    /// Shifts parcels from each of a commodity's itineraries to its most profitable one.
    fn equilibrate(&mut self, commodity: usize) {
        let columns = &mut self.columns[commodity];
        let (best, _) = most_profitable(columns, &self.tolls);
        for other in 0..columns.len() {
            let from = &columns[other];
            self.shifting_work += 1 + from.flow.itinerary.limits.len() as u64;
            if other == best || from.flow.parcels == 0.0 {
                continue;
            }
            let parcels = best_shift(from, &columns[best], &self.tolls, &mut self.kinks);
            if parcels > 0.0 {
                load(&mut self.tolls, &from.flow.itinerary.limits, -parcels);
                load(
                    &mut self.tolls,
                    &columns[best].flow.itinerary.limits,
                    parcels,
                );
                columns[other].flow.parcels -= parcels;
                columns[best].flow.parcels += parcels;
            }
        }
    }
}

/// The most that any valid schedule is worth: what the limits could collect in tolls, plus what
/// each parcel could earn over its tolls. This holds for any tolls that are not negative.
/// It also returns its work.
pub fn upper_bound(problem: &ScheduleProblem, values: Values, tolls: &[f64]) -> (f64, u64) {
    let rents = problem.network.capacity.iter().zip(tolls);
    let rent: f64 = rents.map(|(capacity, toll)| capacity * toll).sum();
    let earned = |pricer: &mut Pricer, (batch, commodities): (usize, &Range<usize>)| {
        pricer.price(problem, batch, Values::ON_TIME, |limit| {
            tolls[limit as usize]
        });
        let margins = problem.commodities[commodities.clone()]
            .iter()
            .filter_map(|commodity| {
                let (_, margin) = values.best_offer(pricer, commodity.deadline_s)?;
                Some(commodity.parcels * margin)
            });
        (margins.sum::<f64>(), std::mem::take(&mut pricer.work))
    };
    let batches = problem
        .commodities_of
        .par_iter()
        .with_min_len(BATCHES_AT_ONCE);
    let (earnings, work): (Vec<_>, Vec<_>) = batches
        .enumerate()
        .map_init(Pricer::default, earned)
        .unzip();
    (rent + earnings.iter().sum::<f64>(), work.iter().sum())
}

fn load(tolls: &mut [Penalty], limits: &[LimitId], parcels: f64) {
    for &limit in limits {
        tolls[limit as usize].add(parcels);
    }
}

/// The index of the column whose value most exceeds its tolls, and that margin.
fn most_profitable(columns: &[Column], tolls: &[Penalty]) -> (usize, f64) {
    let mut best = (0, 0.0);
    for (index, column) in columns.iter().enumerate().skip(1) {
        let limits = column.flow.itinerary.limits.iter();
        let margin = column.value
            - limits
                .map(|&limit| tolls[limit as usize].price())
                .sum::<f64>();
        if margin > best.1 {
            best = (index, margin);
        }
    }
    best
}

/// The parcels to shift between two columns until both are equally profitable, or one is empty.
///
/// The advantage of `to` falls piecewise linearly with the parcels shifted, so this is exact.
fn best_shift(from: &Column, to: &Column, tolls: &[Penalty], kinks: &mut Vec<(f64, f64)>) -> f64 {
    let mut advantage = to.value - from.value;
    let mut curvature = 0.0;
    kinks.clear();
    for limit in only_in(&to.flow.itinerary.limits, &from.flow.itinerary.limits) {
        let toll = &tolls[limit as usize];
        let (pressure, stiffness) = (toll.level(), toll.slope());
        if pressure >= 0.0 {
            advantage -= pressure;
            curvature += stiffness;
        } else {
            kinks.push((-pressure / stiffness, stiffness));
        }
    }
    for limit in only_in(&from.flow.itinerary.limits, &to.flow.itinerary.limits) {
        let toll = &tolls[limit as usize];
        let (pressure, stiffness) = (toll.level(), toll.slope());
        if pressure > 0.0 {
            advantage += pressure;
            curvature += stiffness;
            kinks.push((pressure / stiffness, -stiffness));
        }
    }
    if advantage <= ROUNDING {
        return 0.0;
    }

    kinks.retain(|&(parcels, _)| parcels < from.flow.parcels);
    kinks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    kinks.push((from.flow.parcels, 0.0));
    let mut shifted = 0.0;
    for &(kink, change) in kinks.iter() {
        let fall = curvature * (kink - shifted);
        if fall >= advantage {
            return kink.min(shifted + advantage / curvature);
        }
        advantage -= fall;
        curvature += change;
        shifted = kink;
    }
    shifted
}

/// The limits of one sorted list that another sorted list lacks.
fn only_in<'a>(these: &'a [LimitId], others: &'a [LimitId]) -> impl Iterator<Item = LimitId> + 'a {
    let mut others = others.iter().copied().peekable();
    these.iter().copied().filter(move |&limit| {
        while others.next_if(|&other| other < limit).is_some() {}
        others.next_if_eq(&limit).is_none()
    })
}
