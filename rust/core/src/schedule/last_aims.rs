//! The last aims: few trains, and early arrivals. No move makes a parcel late or leaves it behind.

use super::loading::{Aim, Flow, Loading};
use super::problem::ScheduleProblem;
use crate::control::Control;

/// Parcels that move to earlier trains make room for others to do so.
const ADVANCING_PASSES: usize = 2;

/// A flow under this share of its commodity, and of a train, is better off joining another.
const SMALL_FLOW_SHARE: f64 = 0.05;

/// Stops early, with a valid loading, once the control has used `share` of its time.
pub fn tidy(problem: &ScheduleProblem, loading: &mut Loading, control: &Control, share: f64) {
    loading.regroup(problem);
    let mut tidier = Tidier::new(problem, loading);
    for train in tidier.lightest_first() {
        if !control.past(share) {
            tidier.try_to_empty(train);
        }
    }
    let mut by_deadline: Vec<_> = (0..problem.commodities.len()).collect();
    let deadline_s = |commodity: usize| problem.commodities[commodity].deadline_s;
    by_deadline.sort_by(|&a, &b| deadline_s(a).total_cmp(&deadline_s(b)));
    for _ in 0..ADVANCING_PASSES {
        let mut tidier = Tidier::new(problem, loading);
        for &commodity in by_deadline.iter().take_while(|_| !control.past(share)) {
            tidier.advance(commodity);
            tidier.merge_small_flows(commodity);
        }
        loading.regroup(problem);
    }
    use_freed_room(problem, loading);
}

/// Offers whatever room there is, on any train, to the parcels that are late or missed.
fn use_freed_room(problem: &ScheduleProblem, loading: &mut Loading) {
    for (index, commodity) in problem.commodities.iter().enumerate() {
        let is_late = |flow: &Flow| flow.itinerary.arrives_s > commodity.deadline_s;
        for mut flow in loading.remove(index, is_late) {
            let deadline_s = commodity.deadline_s;
            flow.parcels = loading.place(problem, index, flow.parcels, deadline_s, |_| true);
            loading.admit(problem, index, &flow);
        }
    }
    loading.fill(problem, Aim::OnTime);
    loading.fill(problem, Aim::Carried);
}

struct Tidier<'a> {
    problem: &'a ScheduleProblem<'a>,
    loading: &'a mut Loading,
    /// By train: whether parcels may move onto it.
    is_open: Vec<bool>,
    /// By train: every commodity that rides it, and some that have left it.
    riders: Vec<Vec<usize>>,
}

impl<'a> Tidier<'a> {
    /// Opens the trains that are in use.
    fn new(problem: &'a ScheduleProblem, loading: &'a mut Loading) -> Self {
        let riders = vec![Vec::new(); problem.network.trains.len()];
        let mut tidier = Self {
            problem,
            loading,
            is_open: Vec::new(),
            riders,
        };
        for commodity in 0..problem.commodities.len() {
            tidier.note_rides(commodity);
        }
        tidier.is_open = tidier
            .riders
            .iter()
            .map(|riders| !riders.is_empty())
            .collect();
        tidier
    }

    fn note_rides(&mut self, commodity: usize) {
        for flow in &self.loading.flows[commodity] {
            for train in trains_of(self.problem, flow) {
                self.riders[train].push(commodity);
            }
        }
    }

    fn lightest_first(&self) -> Vec<usize> {
        let mut parcels = vec![0.0; self.is_open.len()];
        for flow in self.loading.flows.iter().flatten() {
            for train in trains_of(self.problem, flow) {
                parcels[train] += flow.parcels;
            }
        }
        let mut trains: Vec<_> = (0..parcels.len())
            .filter(|&train| self.is_open[train])
            .collect();
        trains.sort_by(|&a, &b| parcels[a].total_cmp(&parcels[b]));
        trains
    }

    /// Moves all of a train's parcels to other open trains and closes it, or changes nothing.
    fn try_to_empty(&mut self, train: usize) {
        self.is_open[train] = false;
        self.riders[train].sort_unstable();
        self.riders[train].dedup();
        let mut moved = Vec::new();
        for commodity in self.riders[train].clone() {
            moved.push((commodity, self.loading.flows[commodity].clone()));
            if !self.move_off(train, commodity) {
                for (commodity, flows) in moved {
                    self.loading.restore(commodity, flows);
                }
                self.is_open[train] = true;
                return;
            }
        }
        for (commodity, _) in moved {
            self.note_rides(commodity);
        }
    }

    fn move_off(&mut self, train: usize, commodity: usize) -> bool {
        let problem = self.problem;
        let is_aboard = |flow: &Flow| trains_of(problem, flow).any(|ridden| ridden == train);
        let flows = self.loading.remove(commodity, is_aboard);
        flows
            .iter()
            .all(|flow| self.place(commodity, flow, self.latest_s(commodity, flow)))
    }

    /// Moves each of a commodity's flows to the earliest open trains that have room.
    fn advance(&mut self, commodity: usize) {
        let before = self.loading.flows[commodity].clone();
        let mut flows = self.loading.remove(commodity, |_| true);
        flows.sort_by(|a, b| a.itinerary.arrives_s.total_cmp(&b.itinerary.arrives_s));
        if !flows
            .iter()
            .all(|flow| self.place(commodity, flow, flow.itinerary.arrives_s))
        {
            self.loading.restore(commodity, before);
        }
    }

    /// Moves each small flow, whole, to another of its commodity's itineraries that has room.
    fn merge_small_flows(&mut self, commodity: usize) {
        let whole = self.problem.commodities[commodity]
            .parcels
            .min(self.problem.day.capacity);
        let is_small = |flow: &Flow| flow.parcels < SMALL_FLOW_SHARE * whole;
        let flows = self.loading.flows[commodity].iter();
        let small: Vec<_> = flows.filter(|flow| is_small(flow)).cloned().collect();
        for small in small {
            let is_this = |flow: &Flow| flow.itinerary == small.itinerary;
            for mut flow in self.loading.remove(commodity, is_this) {
                let latest_s = self.latest_s(commodity, &flow);
                let can_take_it = |other: &&Flow| {
                    other.itinerary.arrives_s <= latest_s
                        && self.loading.room_for(&other.itinerary) >= flow.parcels
                };
                if let Some(other) = self.loading.flows[commodity].iter().find(can_take_it) {
                    flow.itinerary = other.itinerary.clone();
                }
                self.loading.add(commodity, flow);
            }
        }
    }

    /// Whether all of a flow's parcels found room on open trains.
    fn place(&mut self, commodity: usize, flow: &Flow, by_s: f64) -> bool {
        let is_open = |train: usize| self.is_open[train];
        self.loading
            .place(self.problem, commodity, flow.parcels, by_s, is_open)
            == 0.0
    }

    /// The latest that a flow may arrive and count as it does now.
    fn latest_s(&self, commodity: usize, flow: &Flow) -> f64 {
        let deadline_s = self.problem.commodities[commodity].deadline_s;
        if flow.itinerary.arrives_s <= deadline_s {
            deadline_s
        } else {
            f64::INFINITY
        }
    }
}

fn trains_of<'a>(problem: &'a ScheduleProblem, flow: &'a Flow) -> impl Iterator<Item = usize> + 'a {
    flow.itinerary
        .departures
        .iter()
        .map(|departure| problem.network.ride(departure).train)
}
