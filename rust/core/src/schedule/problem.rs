//! The day as a multicommodity flow: commodities, and the itineraries that they can take.

use std::ops::Range;

use super::day::Day;
use super::network::{Departure, LimitId, TrainNetwork};

/// Lots whose deadlines are this close travel together, if no train arrives between them.
const DEADLINE_STEP_S: f64 = 300.0;

/// The lots of one batch that are on time on the same trains.
#[derive(Debug, Clone)]
pub struct LotGroup {
    pub batch: usize,
    pub lots: Vec<usize>,
    pub parcels: f64,
    /// The earliest of its lots' deadlines.
    pub deadline_s: f64,
}

/// A route, with a departure for each of its steps.
#[derive(Debug, Default, PartialEq)]
pub struct Itinerary {
    pub arrives_s: f64,
    pub route: usize,
    pub departures: Vec<Departure>,
    /// Sorted. A limit that is used twice is listed twice.
    pub limits: Vec<LimitId>,
}

#[derive(Clone)]
pub struct ScheduleProblem<'a> {
    pub day: &'a Day,
    pub network: TrainNetwork,
    pub commodities: Vec<LotGroup>,
    /// Each batch's commodities, in the order of their deadlines.
    pub commodities_of: Vec<Range<usize>>,
    pub parcels: f64,
}

impl<'a> ScheduleProblem<'a> {
    pub fn new(day: &'a Day) -> Self {
        let mut problem = Self {
            day,
            network: TrainNetwork::new(day),
            commodities: Vec::new(),
            commodities_of: Vec::new(),
            parcels: day.lots.iter().map(|lot| lot.parcels).sum(),
        };
        let mut lots_of = vec![Vec::new(); day.batches.len()];
        for (index, lot) in day
            .lots
            .iter()
            .enumerate()
            .filter(|(_, lot)| lot.parcels > 0.0)
        {
            lots_of[lot.batch].push(index);
        }
        for (batch, mut lots) in lots_of.into_iter().enumerate() {
            lots.sort_by(|&a, &b| day.lots[a].deadline_s.total_cmp(&day.lots[b].deadline_s));
            let first = problem.commodities.len();
            problem.add_commodities(batch, &lots);
            problem
                .commodities_of
                .push(first..problem.commodities.len());
        }
        problem
    }

    fn add_commodities(&mut self, batch: usize, lots: &[usize]) {
        let arrivals = self.possible_arrivals(batch);
        // Deadlines with no arrival between them are alike for these trains. Distant ones are
        // still kept apart, because an extra train may arrive between them.
        let class = |lot: usize| {
            let deadline_s = self.day.lots[lot].deadline_s;
            let in_time = arrivals.partition_point(|&arrives_s| arrives_s <= deadline_s);
            (in_time, (deadline_s / DEADLINE_STEP_S).floor())
        };
        let alike = lots.chunk_by(|&a, &b| class(a) == class(b));
        let commodities: Vec<_> = alike
            .map(|lots| LotGroup {
                batch,
                lots: lots.to_vec(),
                parcels: lots.iter().map(|&lot| self.day.lots[lot].parcels).sum(),
                deadline_s: self.day.lots[lots[0]].deadline_s,
            })
            .collect();
        self.commodities.extend(commodities);
    }

    /// Every time at which one of a batch's routes could end, sorted.
    fn possible_arrivals(&self, batch: usize) -> Vec<f64> {
        let batch = &self.day.batches[batch];
        let mut arrivals = Vec::new();
        for route in batch.routes.iter().map(|&route| &self.day.routes[route]) {
            match route.steps.last() {
                None => arrivals.push(batch.start_s + route.last_change_s),
                Some(step) => {
                    let departures = self.network.leaving_from(step.leg, batch.start_s);
                    let ends = departures
                        .iter()
                        .map(|last| last.arrives_s + route.last_change_s);
                    arrivals.extend(ends);
                }
            }
        }
        arrivals.sort_by(f64::total_cmp);
        arrivals
    }

    /// The most that one train could have on board. Its capacity may be as good as unlimited.
    pub fn trainload(&self) -> f64 {
        self.day.capacity.min(self.parcels)
    }

    pub fn itinerary(&self, batch: usize, route: usize, departures: Vec<Departure>) -> Itinerary {
        let network = &self.network;
        let mut limits = Vec::from_iter(network.route_limit[route]);
        for departure in &departures {
            limits.extend(network.limits_of(network.ride(departure)));
        }
        limits.sort_unstable();
        let start_s = self.day.batches[batch].start_s;
        let alights_s = departures.last().map_or(start_s, |last| last.arrives_s);
        let arrives_s = alights_s + self.day.routes[route].last_change_s;
        Itinerary {
            arrives_s,
            route,
            departures,
            limits,
        }
    }

    /// The usable departure that ends a leg first, of those at or after a time.
    pub fn first_arrival(
        &self,
        leg: usize,
        time_s: f64,
        is_usable: impl Fn(&Departure) -> bool,
    ) -> Option<Departure> {
        let mut first = None;
        let mut first_arrives_s = f64::INFINITY;
        for departure in self.network.leaving_from(leg, time_s) {
            if departure.leaves_s >= first_arrives_s {
                break;
            }
            if departure.arrives_s < first_arrives_s && is_usable(departure) {
                first = Some(*departure);
                first_arrives_s = departure.arrives_s;
            }
        }
        first
    }

    /// The itinerary that ends a route first, on usable departures. Parcels may wait anywhere, so
    /// it is enough to end each leg first.
    pub fn earliest(
        &self,
        batch: usize,
        route: usize,
        is_usable: impl Fn(&Departure) -> bool,
    ) -> Option<Itinerary> {
        let mut now_s = self.day.batches[batch].start_s;
        let mut departures = Vec::new();
        for step in &self.day.routes[route].steps {
            let departure = self.first_arrival(step.leg, now_s + step.change_s, &is_usable)?;
            now_s = departure.arrives_s;
            departures.push(departure);
        }
        Some(self.itinerary(batch, route, departures))
    }

    /// The departure that takes the least time over a leg.
    pub fn fastest(&self, leg: usize) -> Option<&Departure> {
        let riding_s = |departure: &Departure| departure.arrives_s - departure.leaves_s;
        self.network.departures[leg]
            .iter()
            .min_by(|a, b| riding_s(a).total_cmp(&riding_s(b)))
    }
}
