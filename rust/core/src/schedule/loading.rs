//! A valid schedule in the making: flows that fit every limit, and the greedy rule that adds more.

use std::sync::Arc;

use super::ROUNDING;
use super::flow_groups::regroup;
use super::network::{Departure, LimitId};
use super::problem::{Itinerary, ScheduleProblem};

#[derive(Debug, Clone)]
pub struct Flow {
    pub itinerary: Arc<Itinerary>,
    pub parcels: f64,
}

/// Which arrivals count.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aim {
    OnTime,
    Carried,
}

impl Aim {
    pub fn deadline_s(self, problem: &ScheduleProblem, commodity: usize) -> f64 {
        match self {
            Self::OnTime => problem.commodities[commodity].deadline_s,
            Self::Carried => f64::INFINITY,
        }
    }
}

#[derive(Clone)]
pub struct Loading {
    /// By commodity.
    pub flows: Vec<Vec<Flow>>,
    /// What is left of each limit.
    room: Vec<f64>,
    /// Less room than this is none.
    least_room: f64,
}

impl Loading {
    pub fn empty(problem: &ScheduleProblem) -> Self {
        Self {
            flows: vec![Vec::new(); problem.commodities.len()],
            room: problem.network.capacity.clone(),
            least_room: ROUNDING * problem.trainload(),
        }
    }

    /// The parcels that count for an aim.
    pub fn total(&self, problem: &ScheduleProblem, aim: Aim) -> f64 {
        (0..self.flows.len())
            .map(|commodity| self.counted(problem, commodity, aim))
            .sum()
    }

    /// A commodity's parcels that do not count for an aim, rounding aside.
    pub fn shortfall(&self, problem: &ScheduleProblem, commodity: usize, aim: Aim) -> f64 {
        let parcels = problem.commodities[commodity].parcels;
        let short = parcels - self.counted(problem, commodity, aim);
        if short > ROUNDING * parcels {
            short
        } else {
            0.0
        }
    }

    fn counted(&self, problem: &ScheduleProblem, commodity: usize, aim: Aim) -> f64 {
        let deadline_s = aim.deadline_s(problem, commodity);
        let flows = self.flows[commodity].iter();
        flows
            .filter(|flow| flow.itinerary.arrives_s <= deadline_s)
            .map(|flow| flow.parcels)
            .sum()
    }

    pub fn has_room(&self, limit: LimitId) -> bool {
        self.room[limit as usize] > self.least_room
    }

    pub fn has_room_on(&self, problem: &ScheduleProblem, departure: &Departure) -> bool {
        let limits = problem.network.limits_of(problem.network.ride(departure));
        limits.iter().all(|&limit| self.has_room(limit))
    }

    pub fn has_room_in(&self, problem: &ScheduleProblem, route: usize) -> bool {
        problem.network.route_limit[route].is_none_or(|limit| self.has_room(limit))
    }

    /// How many more parcels an itinerary can take.
    pub fn room_for(&self, itinerary: &Itinerary) -> f64 {
        let uses = itinerary.limits.chunk_by(|a, b| a == b);
        let rooms = uses.map(|uses| self.room[uses[0] as usize] / uses.len() as f64);
        rooms.fold(f64::INFINITY, f64::min)
    }

    /// Adds a flow, for which there must be room.
    pub fn add(&mut self, commodity: usize, flow: Flow) {
        for &limit in &flow.itinerary.limits {
            self.room[limit as usize] -= flow.parcels;
        }
        let flows = &mut self.flows[commodity];
        match flows
            .iter_mut()
            .find(|known| known.itinerary == flow.itinerary)
        {
            Some(known) => known.parcels += flow.parcels,
            None => flows.push(flow),
        }
    }

    /// Adds as much of a flow as fits and is not yet carried.
    pub fn admit(&mut self, problem: &ScheduleProblem, commodity: usize, flow: &Flow) {
        let wanted = flow
            .parcels
            .min(self.shortfall(problem, commodity, Aim::Carried));
        let parcels = wanted.min(self.room_for(&flow.itinerary));
        if parcels > self.least_room {
            self.add(
                commodity,
                Flow {
                    itinerary: flow.itinerary.clone(),
                    parcels,
                },
            );
        }
    }

    /// Takes some of a commodity's flows off their trains, and returns them.
    pub fn remove(&mut self, commodity: usize, is_chosen: impl Fn(&Flow) -> bool) -> Vec<Flow> {
        let removed: Vec<_> = self.flows[commodity]
            .extract_if(.., |flow| is_chosen(flow))
            .collect();
        for flow in &removed {
            for &limit in &flow.itinerary.limits {
                self.room[limit as usize] += flow.parcels;
            }
        }
        removed
    }

    /// Puts back flows that a commodity had before.
    pub fn restore(&mut self, commodity: usize, flows: Vec<Flow>) {
        self.remove(commodity, |_| true);
        for flow in flows {
            self.add(commodity, flow);
        }
    }

    /// Keeps every train's load, in fewer flows.
    pub fn regroup(&mut self, problem: &ScheduleProblem) {
        for (batch, commodities) in problem.commodities_of.iter().enumerate() {
            let regrouped = regroup(problem, batch, &self.flows[commodities.clone()]);
            for (commodity, flows) in commodities.clone().zip(regrouped) {
                self.restore(commodity, flows);
            }
        }
    }

    /// Puts parcels on the earliest itineraries that have room, end by a deadline and use only
    /// open trains. Returns the parcels that are left over.
    pub fn place(
        &mut self,
        problem: &ScheduleProblem,
        commodity: usize,
        parcels: f64,
        deadline_s: f64,
        is_open: impl Fn(usize) -> bool,
    ) -> f64 {
        let batch = problem.commodities[commodity].batch;
        let mut left = parcels;
        while left > ROUNDING * parcels {
            let earliest = self.earliest(problem, batch, &is_open);
            let Some(itinerary) = earliest.filter(|found| found.arrives_s <= deadline_s) else {
                return left;
            };
            let taken = left.min(self.room_for(&itinerary));
            left -= taken;
            self.add(
                commodity,
                Flow {
                    itinerary: Arc::new(itinerary),
                    parcels: taken,
                },
            );
        }
        0.0
    }

    /// Places what is not yet carried, earliest deadline first.
    pub fn fill(&mut self, problem: &ScheduleProblem, aim: Aim) {
        let deadline_s = |commodity: usize| problem.commodities[commodity].deadline_s;
        let is_short = |&commodity: &usize| self.shortfall(problem, commodity, Aim::Carried) > 0.0;
        let mut short: Vec<_> = (0..self.flows.len()).filter(is_short).collect();
        short.sort_by(|&a, &b| deadline_s(a).total_cmp(&deadline_s(b)));

        // Room only shrinks here, so a batch's next arrival is never sooner than it once was.
        let mut no_room_before_s = vec![Some(f64::NEG_INFINITY); problem.day.batches.len()];
        for commodity in short {
            let batch = problem.commodities[commodity].batch;
            let by_s = aim.deadline_s(problem, commodity);
            if no_room_before_s[batch].is_none_or(|next_s| next_s > by_s) {
                continue;
            }
            let parcels = self.shortfall(problem, commodity, Aim::Carried);
            if self.place(problem, commodity, parcels, by_s, |_| true) > 0.0 {
                let next = self.earliest(problem, batch, |_| true);
                no_room_before_s[batch] = next.map(|itinerary| itinerary.arrives_s);
            }
        }
    }

    fn earliest(
        &self,
        problem: &ScheduleProblem,
        batch: usize,
        is_open: impl Fn(usize) -> bool,
    ) -> Option<Itinerary> {
        let is_usable = |departure: &Departure| {
            is_open(problem.network.ride(departure).train) && self.has_room_on(problem, departure)
        };
        let routes = problem.day.batches[batch].routes.iter();
        routes
            .filter(|&&route| self.has_room_in(problem, route))
            .filter_map(|&route| problem.earliest(batch, route, is_usable))
            .min_by(|a, b| a.arrives_s.total_cmp(&b.arrives_s))
    }

    /// A valid loading from flows that may overload limits: the flows on time as far as they fit,
    /// then whatever else can be on time, and then, if they count, the same for late parcels.
    pub fn repaired(problem: &ScheduleProblem, flows: &[Vec<Flow>], aim: Aim) -> Self {
        let mut loading = Self::empty(problem);
        loading.top_up(problem, flows, Aim::OnTime);
        if aim == Aim::Carried {
            loading.top_up(problem, flows, Aim::Carried);
        }
        loading
    }

    /// Admits the flows that are on time or, for the aim of carrying, those that are late. Then
    /// fills the room that is left.
    pub fn top_up(&mut self, problem: &ScheduleProblem, flows: &[Vec<Flow>], aim: Aim) {
        for (commodity, flows) in flows.iter().enumerate() {
            let deadline_s = problem.commodities[commodity].deadline_s;
            for flow in flows {
                let is_on_time = flow.itinerary.arrives_s <= deadline_s;
                if is_on_time == (aim == Aim::OnTime) {
                    self.admit(problem, commodity, flow);
                }
            }
        }
        self.fill(problem, aim);
    }
}
