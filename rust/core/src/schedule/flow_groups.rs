//! Sends a batch's parcels on the same departures as before, in fewer flows.
//!
//! The search spreads each commodity over many itineraries. First in, first out at every change
//! of line, and earliest deadline first at the end, loads every train as before and has no fewer
//! parcels on time.

use std::collections::VecDeque;
use std::sync::Arc;

use super::ROUNDING;
use super::day::Step;
use super::loading::Flow;
use super::network::Departure;
use super::problem::ScheduleProblem;

/// The departures taken so far, and the parcels that took them.
type Bundle = (Vec<Departure>, f64);

/// Takes the flows of each of a batch's commodities, and returns the same.
pub fn regroup(problem: &ScheduleProblem, batch: usize, flows: &[Vec<Flow>]) -> Vec<Vec<Flow>> {
    let mut merged = Vec::new();
    for &route in &problem.day.batches[batch].routes {
        let is_on_route = |flow: &&Flow| flow.itinerary.route == route;
        let on_route: Vec<_> = flows.iter().flatten().filter(is_on_route).collect();
        let steps = &problem.day.routes[route].steps;
        for (departures, parcels) in first_in_first_out(steps, &on_route) {
            let itinerary = Arc::new(problem.itinerary(batch, route, departures));
            merged.push(Flow { itinerary, parcels });
        }
    }
    merged.sort_by(|a, b| a.itinerary.arrives_s.total_cmp(&b.itinerary.arrives_s));
    earliest_deadline_first(problem, batch, merged)
}

fn first_in_first_out(steps: &[Step], flows: &[&Flow]) -> Vec<Bundle> {
    let total: f64 = flows.iter().map(|flow| flow.parcels).sum();
    let mut bundles: Vec<Bundle> = vec![(Vec::new(), total)];
    for (number, step) in steps.iter().enumerate() {
        let mut waiting = VecDeque::from(bundles);
        bundles = Vec::new();
        for (departure, mut room) in seats(flows, number) {
            let connects = |last: &Departure| last.arrives_s + step.change_s <= departure.leaves_s;
            // Only rounding can leave room on a departure for parcels that come too late for it.
            while let Some((taken, left)) = waiting.front_mut()
                && taken.last().is_none_or(connects)
            {
                let parcels = room.min(*left);
                if parcels > ROUNDING * total {
                    bundles.push(([taken.as_slice(), &[departure]].concat(), parcels));
                }
                room -= parcels;
                *left -= parcels;
                if *left > 0.0 {
                    break;
                }
                waiting.pop_front();
            }
        }
        bundles.sort_by(|a, b| a.0[number].arrives_s.total_cmp(&b.0[number].arrives_s));
    }
    bundles
}

/// The parcels on each departure of one step, in the order in which they leave.
fn seats(flows: &[&Flow], step: usize) -> Vec<(Departure, f64)> {
    let mut seats: Vec<_> = flows
        .iter()
        .map(|flow| (flow.itinerary.departures[step], flow.parcels))
        .collect();
    seats.sort_by(|a, b| {
        a.0.leaves_s
            .total_cmp(&b.0.leaves_s)
            .then(a.0.ride.cmp(&b.0.ride))
    });
    let alike = seats.chunk_by(|a, b| a.0 == b.0);
    alike
        .map(|alike| (alike[0].0, alike.iter().map(|seat| seat.1).sum()))
        .collect()
}

/// Gives each arrival to the most urgent commodities that it is in time for, and then what is left
/// to any that have parcels left.
fn earliest_deadline_first(
    problem: &ScheduleProblem,
    batch: usize,
    mut arrivals: Vec<Flow>,
) -> Vec<Vec<Flow>> {
    let commodities = &problem.commodities[problem.commodities_of[batch].clone()];
    let mut left: Vec<_> = commodities
        .iter()
        .map(|commodity| commodity.parcels)
        .collect();
    let mut flows = vec![Vec::new(); commodities.len()];
    for may_be_late in [false, true] {
        for arrival in &mut arrivals {
            for (index, commodity) in commodities.iter().enumerate() {
                let parcels = arrival.parcels.min(left[index]);
                let suits = may_be_late || arrival.itinerary.arrives_s <= commodity.deadline_s;
                if suits && parcels > ROUNDING * commodity.parcels {
                    flows[index].push(Flow {
                        itinerary: arrival.itinerary.clone(),
                        parcels,
                    });
                    arrival.parcels -= parcels;
                    left[index] -= parcels;
                }
            }
        }
    }
    flows
}
