"""Both methods against a hand calculation, brute force, each other and the towns' best plans."""

import json
import random

import pytest

import mulsrs
from mulsrs.plans.door_to_door import plan_json
from mulsrs.solver import Options, solve_door_to_door
from tests.plans.door_to_door.hamlet import DEAR_TRUCKS
from tests.solver.door_to_door import brute
from tests.solver.door_to_door.synthetic import TWISTS, write_case

VILLAGES = range(5, 29)


def solve(case, overrides=None, threads=1, **options):
    """As `mulsrs.plan`, with its check, but without the time that naming the limits takes."""
    options = Options(scenario="door-to-door", threads=threads, **options)
    return solve_door_to_door(case, options, overrides=overrides, explains=False)


def test_the_hamlet_is_planned_as_by_hand(hamlet_case, method):
    plan = mulsrs.plan(hamlet_case, method=method)

    assert plan.today.cost.total == pytest.approx(200 * 2.16)
    assert plan.by_road.cost.total == pytest.approx(40 + 2 * 51 + 200 * 1.235)
    sites, trains, access = 10 + 8 + 21 + 40, 4 * 2, 2 * 12
    assert plan.cost.total == pytest.approx(sites + trains + access + 200 * (0.146 + 1.235))
    assert plan.run.methods_run == (method,)


def test_where_trucks_do_not_pay_the_design_by_road_is_todays(hamlet_case, method):
    plan = solve(hamlet_case, DEAR_TRUCKS, method=method)

    assert plan.by_road.parcels.direct == 200
    assert plan.gain == pytest.approx(200 * (2.16 - 0.146 - 1.235) - 79 - 8 - 2 * 32)


@pytest.fixture(scope="module")
def every_day():
    return brute.every_day()


@pytest.mark.parametrize("seed", range(10))
def test_hamlets_agree_with_brute_force(hamlet_case, every_day, method, seed):
    choices = {
        "truck.cost_per_km": [2, 3, 5],
        "feeder.cost_per_hour": [0, 10],
        "terminals.fixed_cost": [5, 20, 40],
        "terminals.capacity": [110, 170, 200],
        "lockers.capacity": [10, 30, 40],
        "hubs.fixed_cost": [0, 8],
        "hubs.capacity": [130, 200],
        "trains.fixed_cost": [0, 2, 9],
        "trains.capacity": [70, 120, 200],
        "trains.cage_parcels": [10, 40, 60],
    }
    rng = random.Random(seed)
    settings = {key: rng.choice(values) for key, values in choices.items()}
    plan = solve(hamlet_case, settings, method=method)

    optima = brute.least_totals(every_day, settings)
    for design, least in zip((plan.by_road, plan), optima, strict=True):
        assert design.cost.total == pytest.approx(least)
        assert design.bound <= least + 1e-6


@pytest.fixture(scope="module")
def villages(tmp_path_factory):
    """Each with the plans of the search and of the MILP, or with None where there is no plan."""

    def planned(village, method):
        try:
            return solve(mulsrs.load(village.folder), method=method, **village.options)
        except mulsrs.InfeasibleError:
            return None

    folder = tmp_path_factory.mktemp("villages")
    written = [write_case(folder / str(seed), seed) for seed in VILLAGES]
    return [(one, planned(one, "auto"), planned(one, "exact")) for one in written]


def test_the_villages_that_use_the_metro_have_every_twist(villages):
    riding = [village for village, _, best in villages if best and best.parcels.by_metro]
    assert {twist for village in riding for twist in village.twists} == TWISTS.keys()


def test_no_bound_of_one_method_exceeds_a_design_of_the_other(villages):
    for village, found, best in villages:
        assert (found is None) == (best is None), village
        if best:
            rounding = 1e-6 * best.objective_value
            for searched, solved in ((found, best), (found.by_road, best.by_road)):
                assert searched.bound <= solved.objective_value + rounding, village
                assert solved.bound <= searched.objective_value + rounding, village


def test_the_search_ends_near_the_villages_optima(villages):
    excesses = [
        (found.objective_value - best.objective_value) / best.saving_on_today
        for _, found, best in villages
        if best and best.saving_on_today > 0.02 * best.objective_value
    ]
    assert sum(excesses) / len(excesses) <= 0.005
    assert max(excesses) <= 0.02


def test_the_reference_checker_accepts_every_village(villages, second_opinion):
    for village, *plans in villages:
        for plan in filter(None, plans):
            assert second_opinion(village.folder, json.loads(plan_json(plan))) == []


@pytest.mark.parametrize(
    ("town", "method", "share"),
    [("daily", "auto", 0.02), ("evening", "auto", 0.02), ("open", "exact", 1e-3)],
)
def test_towns_come_near_their_best_plans(data, town, method, share):
    folder = data / "cases" / "door-to-door" / town
    case = mulsrs.load(folder / "case")
    best = mulsrs.load_plan(case, folder / "best.json")
    plan = solve(case, method=method, objective=best.objective)

    for design, known in ((plan, best), (plan.by_road, best.by_road)):
        assert design.objective_value <= known.objective_value + share * best.saving_on_today
        assert design.bound <= known.objective_value + 0.01
