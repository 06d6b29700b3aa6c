"""The optimal service: its cost against the best known plans, the gap that it states, its time.

A gap is the system cost above the best known. A stated gap is the share of the system cost that
`service_bound` leaves open.
"""

import json
import math
from statistics import fmean

import pytest

from benches.calls import measure, plan
from benches.inputs.cities import TOWNS
from benches.results import per_cent_above
from benches.sizing import SEEDS

quick = pytest.mark.quick

STATED_GAP_TARGETS = {"nanjing": 2, "city-s": 4, "new-york": 1}
LARGE_GAP_TARGETS = {"city-m": 2, "city-l": 3}
ROUNDING = 1e-9


@pytest.fixture
def place(request, cities, name):
    """The case, and the file of its cheapest known plan. New York's data is not ours to ship."""
    if name == "new-york":
        folder = request.getfixturevalue("data") / "real" / "new-york"
        return str(folder / "case"), folder / "cheapest.json"
    return cities.case(name), cities.plan(name, "cheapest")


def system_cost_in(plan_file):
    return json.loads(plan_file.read_bytes())["metrics"]["system_cost"]


def stated_gap(run):
    return 100 * (1 - run.service_bound / run.system_cost)


def gap_to(best_known, run):
    """No true bound is above a known plan."""
    assert run.service_bound <= best_known * (1 + ROUNDING)
    return per_cent_above(run.system_cost, best_known)


@quick
@pytest.mark.parametrize("name", STATED_GAP_TARGETS)
def test_cheapest_network(once, record, size, place, name):
    case, best_plan = place
    calls = [size.options(case=case, service="optimal", seed=seed) for seed in size.all_of(SEEDS)]
    runs = once(measure, plan, calls)
    gaps = [gap_to(system_cost_in(best_plan), run) for run in runs]
    figures = {
        "gap [%]": fmean(gaps),
        "worst [%]": max(gaps),
        "stated gap [%]": max(map(stated_gap, runs)),
        "time [s]": fmean(run.seconds for run in runs),
    }
    targets = {"worst [%]": 0.1, "stated gap [%]": STATED_GAP_TARGETS[name]}
    work = f"{name}, optimal service"
    record(work, "mulsrs", figures, targets, details={"gaps": gaps})


@quick
@pytest.mark.parametrize("name", STATED_GAP_TARGETS)
def test_independent_gap(once, record, size, place, name):
    call = size.options(case=place[0], service="optimal", scenario="independent")
    [run] = once(measure, plan, [call])
    figures = {
        "system cost": run.system_cost,
        "stated gap [%]": stated_gap(run),
        "time [s]": run.seconds,
    }
    targets = {"stated gap [%]": 0.5}
    record(f"{name} independent, optimal service", "mulsrs", figures, targets)


@quick
def test_towns_service(once, record, size, cities):
    """Each with the limit on terminals of its best known plan."""
    towns = size.all_of(TOWNS)
    best_plans = [cities.plan(town, "optimal") for town in towns]
    calls = [
        size.options(
            case=cities.case(town),
            service="optimal",
            max_terminals=json.loads(best_plan.read_bytes())["run"]["max_terminals"],
        )
        for town, best_plan in zip(towns, best_plans, strict=True)
    ]
    runs = once(measure, plan, calls)
    gaps = list(map(gap_to, map(system_cost_in, best_plans), runs))
    stated_gaps = list(map(stated_gap, runs))
    figures = {
        "gap [%]": fmean(gaps),
        "worst [%]": max(gaps),
        "stated gap [%]": fmean(stated_gaps),
        "time in all [s]": sum(run.seconds for run in runs),
    }
    targets = {"gap [%]": 0.1, "worst [%]": 1, "stated gap [%]": 2}
    details = {"gaps": gaps, "stated_gaps": stated_gaps}
    record("the towns, optimal service", "mulsrs", figures, targets, details=details)


@pytest.mark.parametrize("name", [pytest.param("city-m", marks=quick), "city-l"])
def test_large_cities(once, record, size, cities, name):
    [run] = once(measure, plan, [size.options(case=cities.case(name), service="optimal")])
    figures = {
        "system cost": run.system_cost,
        "stated gap [%]": stated_gap(run),
        "time [s]": run.seconds,
    }
    targets = {"stated gap [%]": LARGE_GAP_TARGETS[name]}
    record(f"{name}, optimal service", "mulsrs", figures, targets)


def test_nanjing_at_the_reference_relief(once, record, size, cities):
    """The reference came from alternating a MILP for the pairs with one for stage 3."""
    reference = json.loads(cities.plan("nanjing", "optimal-service").read_bytes())
    relief = math.floor(reference["metrics"]["road_relief_parcel_km"])
    call = size.options(case="nanjing", service="optimal", min_relief=relief)
    [run] = once(measure, plan, [call | {"time_limit": size.pick(None, 10)}])
    figures = {"system cost": run.system_cost, "terminals": run.terminals, "time [s]": run.seconds}
    targets = {
        "system cost": reference["metrics"]["system_cost"],
        "terminals": len(reference["terminals"]),
        "time [s]": 30,
    }
    record("nanjing, optimal service at the reference's relief", "mulsrs", figures, targets)


@pytest.mark.parametrize("scenario", ["networked", "independent"])
@pytest.mark.parametrize("name", ["nanjing", "city-s", "city-m", "city-l"])
def test_at_the_ranked_plans_relief(once, record, size, cities, name, scenario):
    call = size.options(case=cities.case(name), scenario=scenario, time_limit=size.pick(None, 10))
    [ranked] = measure(plan, [call])
    relief = ranked.relief * size.pick(1, 0.5)
    [run] = once(measure, plan, [call | {"service": "optimal", "min_relief": relief}])
    figures = {
        "system cost over ranked [×]": run.system_cost / ranked.system_cost,
        "stated gap [%]": stated_gap(run),
        "time [s]": run.seconds,
    }
    work = f"{name} {scenario}, optimal service at the ranked plan's relief"
    record(work, "mulsrs", figures, {"system cost over ranked [×]": 1})
