//! The running sums of the search against a count from scratch.

use super::construction;
use super::operators::{Context, OPERATORS};
use super::penalties::Penalties;
use super::repair::repair;
use super::state::State;
use crate::control::Control;
use crate::numbers::sum_where;
use crate::random::Random;
use crate::service::ServiceProblem;
use crate::service::bound::Tree;
use crate::service::limits::Limits;
use crate::service::tests::random_data;
use crate::testing::{assert_close, cases, random_network};
use crate::types::{Cost, Load};

const STIFFNESS: f64 = 20.0;

/// The cost and each limit's load, from the decisions alone. It checks that they hang together.
fn recount(state: &State) -> (Cost, Vec<Load>) {
    let problem = state.problem;
    let ServiceProblem { data, limits, .. } = problem;
    let mut is_open = data.stations.must_open();
    state
        .feeds
        .iter()
        .flatten()
        .for_each(|&station| is_open[station] = true);
    let terminals = state.feeds.iter().flatten().count();
    assert!(terminals <= data.max_terminals);
    assert!(
        problem
            .network
            .stations()
            .all(|s| !is_open[s] || state.may_open(s))
    );
    let mut cost = sum_where(&data.stations.fixed_cost, &is_open)
        + sum_where(&data.hubs.fixed_cost, &state.hubs)
        + sum_where(&data.depot_cost, &state.depots)
        + data.terminal_cost * terminals as f64;

    let mut loads = vec![0.0; limits.capacity.len()];
    for (pair, route) in data.pairs.iter().zip(state.route_of.iter()) {
        let Some(route) = *route else { continue };
        let site = state.deliveries[pair.client].unwrap().site;
        let station = state.feeds[site].unwrap();
        assert!(state.depots[pair.depot]);
        assert!(state.routes.hubs(route).all(|hub| state.hubs[hub]));
        let way = problem
            .last_miles(pair.client)
            .iter()
            .find(|way| way.site == site)
            .unwrap();
        let leg = problem.feeders(site)[station].then(way.leg);
        cost += pair.parcels * (state.routes.cost(route) + leg.price - pair.road_price);
        let at_ends = [
            limits.intake(pair.depot),
            limits.site(site),
            limits.station(station),
        ];
        let on_route = state
            .routes
            .uses(route)
            .iter()
            .copied()
            .map(Limits::resource);
        for limit in on_route.chain(at_ends) {
            loads[limit] += pair.parcels;
        }
        if problem.asks_for_relief() {
            loads[limits.relief] -= pair.parcels * (pair.road_km - leg.km);
        }
    }
    (cost, loads)
}

fn assert_sums_hold(state: &State) {
    let limits = &state.problem.limits;
    let (cost, loads) = recount(state);
    let mut penalty = 0.0;
    for limit in limits.all() {
        let multiplier = state.penalty(limit).multiplier();
        assert_close(state.load(limit), loads[limit]);
        let slope = STIFFNESS / limits.size(limit);
        let price = (multiplier + slope * (loads[limit] - limits.capacity[limit])).max(0.0);
        penalty += (price.powi(2) - multiplier.powi(2)) / (2.0 * slope);
    }
    assert_close(state.cost, cost);
    assert_close(state.value(), cost + penalty);
}

fn for_each_first_plan(mut check: impl FnMut(&mut State, &Context, &mut Random)) {
    for mut random in cases(25) {
        let network = random_network(&mut random, 8, 5, 5..60);
        let problem =
            ServiceProblem::new(&network, random_data(&mut random, &network, 12)).unwrap();
        let guide = Tree::new(&problem, 1.0, &Control::new(None)).guide();
        let context = Context::new(&problem, &guide);
        let multipliers = vec![1.0; problem.limits.capacity.len()];
        let penalties = Penalties::new(&problem.limits, &multipliers, STIFFNESS);
        let mut state = State::new(&problem, penalties);
        construction::round(
            &mut state,
            &guide.openings,
            &context.catchments,
            &mut random,
        );
        check(&mut state, &context, &mut random);
    }
}

#[test]
fn each_operators_delta_is_that_of_a_full_evaluation_and_can_be_undone() {
    let mut changes = [0; OPERATORS.len()];
    for_each_first_plan(|state, context, random| {
        for round in 0..30 {
            for (operator, changes) in OPERATORS.iter().zip(&mut changes) {
                let before = recount(state);
                let mark = state.mark();
                let is_made = (operator.apply)(state, context, random).is_some();
                if is_made {
                    assert_sums_hold(state);
                    *changes += usize::from(recount(state) != before);
                }
                if !is_made || (round % 3 > 0 && state.value() > mark.value()) {
                    state.undo_to(&mark);
                    assert_eq!(recount(state), before, "{}", operator.name);
                    assert_sums_hold(state);
                }
                state.commit();
            }
        }
    });
    assert!(changes.iter().all(|&count| count >= 20), "{changes:?}");
}

#[test]
fn repair_leaves_no_capacity_overloaded() {
    let mut overloaded = 0;
    for_each_first_plan(|state, _, _| {
        let limits = &state.problem.limits;
        let fits = |state: &State| {
            let (_, loads) = recount(state);
            let mut capacities = limits.all().filter(|&limit| limit != limits.relief);
            capacities.all(|limit| loads[limit] <= limits.capacity[limit])
        };
        overloaded += usize::from(!fits(state));
        repair(state);
        assert!(fits(state));
        assert_sums_hold(state);
    });
    assert!(overloaded >= 5, "only {overloaded} plans needed repair");
}
