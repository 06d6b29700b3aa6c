"""What the roadmap builds when: against brute force, and against sums by hand."""

import math
import threading
from functools import cache

import pytest

import mulsrs
from tests.solver.reading import eligible
from tests.solver.towns import random_town, with_every_cost
from tests.studies.roadmap.brute import BruteRoadmap
from tests.studies.roadmap.towns import one_street, order_of, roadmap_of

HORIZON = {"years": [2030, 2033, 2036], "until": 2040, "growth": 0.3}
TOWNS = [
    (1, "cross", "station capacities", "independent", "system"),
    (2, "ring", "plain", "independent", "social"),
    (3, "cross", "plain", "networked", "system"),
    (4, "cross", "statuses", "networked", "social"),
]


@cache
def tiny(seed, shape, twist, scenario, objective):
    """A town, its brute force, and a budget that cannot pay for a depot and two stations."""
    customers = 2 if scenario == "networked" else 3
    town = with_every_cost(random_town(seed, shape, twist, customers=customers), seed)
    town.settings["terminals.fixed_cost"] = 3
    pairs = eligible(mulsrs.plan(town.case(), scenario=scenario, threads=1))
    brute = BruteRoadmap(town, scenario, objective, pairs, **HORIZON)
    return town, brute, 30_000 + brute.capital(min(brute.values[0], key=len))


def check_against_brute_force(town_key, has_budget):
    town, brute, budget = tiny(*town_key)
    scenario, objective = town_key[-2:]
    options = {"scenario": scenario, "objective": objective}
    roadmap = roadmap_of(town, budget=budget if has_budget else None, **options, **HORIZON)
    best = brute.best(budget if has_budget else math.inf)
    name = "social_npv" if objective == "social" else "npv"
    assert getattr(roadmap, name) == pytest.approx(best, abs=1e-3)
    assert roadmap.bound >= best - 1e-3
    for policy in roadmap.policies.values():
        assert not policy.keeps_budget or getattr(policy, name) <= best + 1e-3
    assert not has_budget or roadmap.stages["capital_added"].max() <= budget
    return roadmap, best


@pytest.mark.parametrize("has_budget", [False, True])
@pytest.mark.parametrize("town_key", TOWNS)
def test_a_tiny_town_ends_at_the_optimum_and_proven(town_key, has_budget):
    roadmap, best = check_against_brute_force(town_key, has_budget)
    assert roadmap.bound == pytest.approx(best, rel=1e-5, abs=1e-2)


@pytest.mark.parametrize("has_budget", [False, True])
@pytest.mark.parametrize("town_key", TOWNS)
def test_the_search_of_large_cases_finds_the_optimum_too(town_key, has_budget, search_alone):
    check_against_brute_force(town_key, has_budget)


def small_or_large():
    """Station s costs 30 a day and holds 100 parcels; l costs 50, holds all, and saves as much."""
    small = {"capital_cost": 300.0, "direct_capacity": 100.0}
    return one_street({"s": (29.999, small), "l": (30, {"capital_cost": 500.0})})


def test_looking_ahead_wins_where_the_first_choice_is_outgrown(search_alone):
    roadmap = roadmap_of(small_or_large())
    assert order_of(roadmap) == [(2030, "D"), (2030, "l")]
    assert roadmap.npv == pytest.approx((180 - 50) + (270 - 50))
    stage_by_stage = roadmap.policies["stage_by_stage"].npv
    assert stage_by_stage == pytest.approx((180 - 30) + (270 - 80), abs=0.01)


def test_it_waits_until_the_demand_pays_for_the_station(search_alone):
    roadmap = roadmap_of(one_street({"s": (30, {"capital_cost": 2000.0})}))
    assert order_of(roadmap) == [(2031, "D"), (2031, "s")]
    assert roadmap.npv == pytest.approx(270 - 200)
    assert roadmap.policies["at_once"].npv == pytest.approx((180 - 200) + (270 - 200))


def test_it_builds_nothing_that_a_falling_demand_would_leave_to_pay_for(search_alone):
    town = one_street({"s": (30, {"capital_cost": 1500.0})})
    roadmap = roadmap_of(town, growth=-0.5)
    assert order_of(roadmap) == []
    assert roadmap.npv == 0
    assert roadmap.policies["stage_by_stage"].npv == pytest.approx((180 - 150) + (90 - 150))
    assert "No roadmap that pays was found" in roadmap.summary()


def test_a_budget_can_make_it_build_a_site_a_stage_before_its_use(search_alone):
    town = one_street({"s": (30, {"capital_cost": 400.0})})
    town.depots["D"]["capital_cost"] = 300.0
    roadmap = roadmap_of(town, budget=400)
    assert order_of(roadmap) == [(2030, "D"), (2031, "s")]
    assert roadmap.npv == pytest.approx(-30 + (270 - 70))
    assert roadmap.plans[2030].cost.total == pytest.approx(30)
    assert mulsrs.check_plan(town.case(), roadmap.plans[2030]) == []
    assert roadmap.policies["stage_by_stage"].npv == 0
    assert not roadmap.policies["at_once"].keeps_budget


def test_each_stage_has_its_own_budget_and_none_is_carried_over():
    town = one_street({"s": (30, {"capital_cost": 400.0})})
    assert order_of(roadmap_of(town, budget=[0, 400])) == [(2031, "D"), (2031, "s")]
    too_small = roadmap_of(town, budget=[399, 399])
    assert too_small.npv == 0
    assert "it is best to build nothing" in too_small.summary()


def test_a_site_that_the_case_forces_open_is_paid_for_from_the_first_budget():
    town = one_street({"s": (30, {"capital_cost": 4000.0, "status": "open"})})
    assert roadmap_of(town).npv == pytest.approx((180 - 400) + (270 - 400))
    with pytest.raises(mulsrs.InfeasibleError, match="status open take 4,000 of capital"):
        roadmap_of(town, budget=[3999, 5000])


def test_a_stage_states_only_a_bound_that_holds_for_every_plan_of_its_demand(search_alone):
    free = roadmap_of(small_or_large())
    assert free.plans[2030].service_bound <= 300 - (180 - 30) + 0.01
    assert roadmap_of(small_or_large(), budget=300).plans[2031].service_bound is None


def test_a_cancelled_run_carries_its_first_stage_on_to_the_last(search_alone):
    town = one_street({"s": (30, {"capital_cost": 400.0})})
    cancel = threading.Event()
    shares_done = []

    def progress(step, share_done):
        shares_done.append(share_done)
        if step.startswith("2031"):
            cancel.set()

    with pytest.raises(KeyboardInterrupt) as stop:
        roadmap_of(town, progress=progress, cancel=cancel)
    roadmap = stop.value.roadmap
    assert roadmap.npv == pytest.approx((180 - 40) + (270 - 40))
    assert roadmap.bound is None
    assert roadmap.policies == {}
    assert "interrupted" in roadmap.summary()
    assert shares_done == sorted(shares_done)
