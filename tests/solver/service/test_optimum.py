"""The optimal service and its bound against brute force."""

import math
from itertools import product

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

import mulsrs
from mulsrs.solver.service import pipeline
from tests.solver.brute import Brute
from tests.solver.reading import eligible
from tests.solver.service.running import objective_of, optimal
from tests.solver.towns import SHAPES, TWISTS, corridor, random_town, with_every_cost

MIXES = [
    (shape, twist)
    for (i, shape), (j, twist) in product(enumerate(SHAPES), enumerate(TWISTS))
    if (j - i) % 9 == 0
]
ANY_TOWN = {
    "seed": st.integers(0, 999),
    "shape": st.sampled_from(list(SHAPES)),
    "twist": st.sampled_from(list(TWISTS)),
    "scenario": st.sampled_from(["networked", "independent"]),
}


def tiny_town(seed, shape, twist):
    # Where capacities bind, brute force needs an LP for nearly every network: so fewer customers.
    return random_town(seed, shape, twist, customers=2 if twist == "many limits" else 3)


def optimum(town, plan):
    """Within the limits of the plan's run."""
    run = plan.run
    floor = -math.inf if run.min_relief is None else run.min_relief
    terminals = math.inf if run.max_terminals is None else run.max_terminals
    brute = Brute(town, plan.scenario, run.objective)
    return brute.least_system_cost(eligible(plan), max(floor, -1e12), terminals)


@pytest.mark.parametrize(("shape", "twist"), MIXES)
def test_a_small_case_ends_proven_with_and_without_a_floor_on_relief(shape, twist, scenario):
    town = tiny_town(1, shape, twist)
    ranked = mulsrs.plan(town.case(), scenario=scenario, threads=1)
    for floor in (None, max(0, ranked.metrics.road_relief_parcel_km)):
        plan = optimal(town.case(), scenario=scenario, min_relief=floor)
        least = optimum(town, plan)
        assert plan.metrics.system_cost == pytest.approx(least)
        assert plan.service_bound == pytest.approx(least, rel=1e-5)
        if scenario == "networked" and not town.settings["terminals.fixed_cost"]:
            assert plan.run.max_terminals == ranked.terminals.height


@pytest.mark.parametrize("objective", ["system", "social"])
@pytest.mark.parametrize(("seed", "shape"), list(enumerate(SHAPES))[:4])
def test_the_core_alone_finds_the_optimum_with_every_cost_in_use(
    seed, shape, objective, scenario, core_alone
):
    town = with_every_cost(tiny_town(seed, shape, "plain"), seed)
    plan = optimal(town.case(), scenario=scenario, objective=objective)
    least = optimum(town, plan)
    assert objective_of(plan) == pytest.approx(least)
    assert plan.service_bound <= least + 1e-6 * abs(least)


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(objective=st.sampled_from(["system", "social"]), has_floor=st.booleans(), **ANY_TOWN)
def test_the_cores_bound_never_exceeds_the_optimum(
    objective, has_floor, seed, shape, twist, scenario, core_alone
):
    town = with_every_cost(tiny_town(seed, shape, twist), seed)
    floor = None
    if has_floor:
        ranked = mulsrs.plan(town.case(), scenario=scenario, threads=1)
        floor = max(0, 0.7 * ranked.metrics.road_relief_parcel_km)
    plan = optimal(town.case(), scenario=scenario, objective=objective, min_relief=floor)
    least = optimum(town, plan)
    slack = 1e-6 * abs(least) + 1e-9
    assert plan.service_bound - slack <= least <= objective_of(plan) + slack


@settings(max_examples=6)
@given(**ANY_TOWN)
def test_at_the_ranked_plans_relief_optimal_is_never_dearer(seed, shape, twist, scenario):
    case = random_town(seed, shape, twist, customers=4).case()
    ranked = mulsrs.plan(case, scenario=scenario, threads=1).metrics
    assume(ranked.road_relief_parcel_km >= 0)
    plan = optimal(case, scenario=scenario, min_relief=ranked.road_relief_parcel_km)
    assert plan.metrics.system_cost <= ranked.system_cost * (1 + 1e-9)
    assert plan.metrics.road_relief_parcel_km >= ranked.road_relief_parcel_km * (1 - 1e-9)


def test_a_bound_above_the_plan_is_an_error(monkeypatch):
    search = pipeline.search

    def overstating(*arguments):
        result = search(*arguments)
        return type(result)(result.solutions, result.bound + 10, result.relaxed)

    monkeypatch.setattr(pipeline, "search", overstating)
    with pytest.raises(mulsrs.MulsrsError, match="is above the cost of a valid solution"):
        optimal(corridor(D=1000).case())


def test_the_core_alone_shares_a_customer_that_overfills_a_terminal(core_alone):
    town = corridor(C=1, D=1000)
    town.customers["C"] = town.customers["D"] | {"x_km": town.customers["D"]["x_km"] + 0.5}
    town.settings["terminals.capacity"] = 700.0
    plan = optimal(town.case(), max_terminals=2)
    assert plan.pairs.filter(customer="D")["served"].item()
    assert plan.shares.filter(customer="D").height == 2
