"""Choosing the pairs by what they save."""

import math

import pytest

import mulsrs
from tests.solver.brute import Brute
from tests.solver.reading import reasons, served, sites
from tests.solver.service.running import optimal
from tests.solver.towns import corridor


def test_a_pair_that_saves_less_than_its_station_costs_is_not_worth_it():
    town = corridor(A=1, D=1000)
    plan = optimal(town.case())
    assert reasons(plan) == {"A": "not_worth_it", "D": None}
    assert plan.metrics.system_cost == pytest.approx(
        20 + 1000 * (1.6 + 0.1 + 0.1) + 0.1 * math.hypot(10, 1)
    )


def test_if_building_nothing_is_cheapest_nothing_is_built_and_the_summary_says_so(scenario):
    plan = optimal(
        corridor(A=10, B=10).case(), scenario=scenario, overrides={"stations.fixed_cost": 1000}
    )
    assert reasons(plan) == {"A": "not_worth_it", "B": "not_worth_it"}
    assert (sites(plan), plan.cost.total) == ((set(), set()), 0)
    assert plan.metrics.system_cost == pytest.approx(plan.metrics.all_road_cost)
    assert plan.service_bound == pytest.approx(plan.metrics.all_road_cost)
    assert "Building nothing is cheapest" in plan.summary()


def test_a_floor_on_relief_buys_the_cheapest_pair_that_meets_it(scenario):
    plan = optimal(
        corridor(A=10, B=10).case(),
        scenario=scenario,
        min_relief=150,
        overrides={"stations.fixed_cost": 99},
    )
    assert reasons(plan) == {"A": "not_worth_it", "B": None}


def test_a_relief_out_of_reach_is_refused_with_the_most_that_was_reached(scenario):
    most = math.floor(1000 * (math.hypot(10, 1) - 1))
    with pytest.raises(mulsrs.InfeasibleError, match=f"cannot be reached.*{most:,}"):
        optimal(corridor(A=1000).case(), scenario=scenario, min_relief=10_000)


@pytest.mark.parametrize("limit", [0, 1, 2])
def test_the_limit_on_terminals_holds_at_the_least_cost(limit):
    town = corridor(A=500, C=500, D=500)
    plan = optimal(town.case(), max_terminals=limit)
    assert plan.terminals.height == limit
    assert plan.metrics.system_cost == pytest.approx(
        Brute(town, "networked").least_system_cost(town.demand, 0, limit)
    )


@pytest.mark.parametrize(("terminal_cost", "pairs"), [(0, 1), (1, 2)])
def test_only_free_terminals_are_limited_to_the_ranked_plans_number(terminal_cost, pairs):
    town = corridor(D=1000, C=500, B=490)
    town.lines["1"]["intake"], town.settings["terminals.fixed_cost"] = 1000.0, terminal_cost
    town.links[2]["km"] = town.stations["c"]["fixed_cost"] = 0.0
    town.customers["D"]["y_km"] = 20.0
    town.stations["b"]["status"], town.hubs["b"]["status"] = "closed", "open"
    town.customers["B"] = town.customers["C"] | {"y_km": -2.0}
    assert served(mulsrs.plan(town.case())) == [("D", "D")]
    assert len(served(optimal(town.case()))) == pairs


def test_pairs_that_are_not_eligible_keep_their_reason():
    town = corridor(A=1000, B=1000, D=1000)
    town.settings["screening.min_road_km"] = 15
    assert reasons(optimal(town.case(), scenario="independent")) == {
        "A": "too_near",
        "B": None,
        "D": "unreachable",
    }


@pytest.mark.parametrize("lack", ["no eligible pair", "no pair"])
def test_with_no_pair_to_choose_nothing_is_built_and_no_relief_is_in_reach(lack, scenario):
    case = (
        corridor(A=100 if lack == "no eligible pair" else 0)
        .case()
        .with_overrides({"screening.min_road_km": 50})
    )
    assert optimal(case, scenario=scenario).cost.total == 0
    with pytest.raises(mulsrs.InfeasibleError):
        optimal(case, scenario=scenario, min_relief=1)


def test_on_kept_stations_only_the_pairs_are_chosen_again():
    case = corridor(A=1000, D=1000).case()
    earlier = mulsrs.plan(case)
    plan = optimal(case, from_plan=earlier, keep="stations", overrides={"hubs.transfer_cost": 50})
    assert sites(plan) == sites(earlier) == ({"a", "d"}, {"b"})
    assert reasons(plan) == {"A": None, "D": "not_worth_it"}
