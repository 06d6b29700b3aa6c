"""The optimal service against the ranked plan, and the frontier."""

import pytest

import mulsrs
from benches.sizing import THREADS, timed

REFERENCE_RELIEF, REFERENCE_COST = 49_870_811, 8_839_118


def test_nanjing_at_the_reference_relief(once, record, size):
    options = {"min_relief": REFERENCE_RELIEF, "threads": THREADS, "time_limit": size.pick(None, 5)}
    plan, seconds = once(
        timed, lambda: mulsrs.plan(mulsrs.load("nanjing"), service="optimal", **options)
    )
    figures = {
        "system cost": plan.metrics.system_cost,
        "terminals": plan.terminals.height,
        "time [s]": seconds,
    }
    record(
        "nanjing, optimal service",
        "mulsrs",
        figures,
        {"system cost": REFERENCE_COST, "terminals": 44, "time [s]": 30},
    )


@pytest.mark.parametrize("scenario", ["networked", "independent"])
@pytest.mark.parametrize("name", ["nanjing", "city-s", "city-m", "city-l"])
def test_at_the_ranked_plans_relief(once, record, data, size, name, scenario):
    case = mulsrs.load(data / "cases" / name)
    options = {"scenario": scenario, "threads": THREADS, "time_limit": size.pick(None, 5)}
    ranked = mulsrs.plan(case, **options).metrics
    relief = ranked.road_relief_parcel_km * size.pick(1, 0.9)
    plan, seconds = once(
        timed, lambda: mulsrs.plan(case, service="optimal", min_relief=relief, **options)
    )
    figures = {
        "system cost over ranked [×]": plan.metrics.system_cost / ranked.system_cost,
        "time [s]": seconds,
    }
    record(
        f"{name} {scenario}, optimal service", "mulsrs", figures, {"system cost over ranked [×]": 1}
    )


def test_frontier(once, record, size):
    options = {"threads": THREADS, "time_limit": size.pick(None, 5)}
    result, seconds = once(timed, lambda: mulsrs.frontier(mulsrs.load("nanjing"), **options))
    record(
        "nanjing, frontier",
        "mulsrs",
        {"points": len(result.plans), "time [s]": seconds},
        {"time [s]": 180},
    )
