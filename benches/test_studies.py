"""Whole studies of Nanjing, the workers' start-up included, at the sizes that users run."""

import math

import pytest

import mulsrs
from benches.calls import frontier, measure
from benches.results import per_cent_above
from benches.sizing import THREADS, timed

# Those of docs/guides/roadmap.md.
ASSUMED_CAPITAL = {
    "depots.capital_cost": 1.5e8,
    "hubs.capital_cost": 1e8,
    "stations.capital_cost": 6e7,
    "hubs.status": "candidate",
}


@pytest.fixture(scope="module")
def nanjing():
    return mulsrs.load("nanjing")


def test_two_workers_against_one(once, record, size, nanjing):
    samples = size.pick(16, 2)
    alone, seconds_alone = timed(mulsrs.sweep, nanjing, samples=samples, threads=1)
    paired, seconds_paired = once(timed, mulsrs.sweep, nanjing, samples=samples, threads=2)
    assert paired.runs.equals(alone.runs)
    figures = {
        "draws": samples,
        "one worker [s]": seconds_alone,
        "speed-up [×]": seconds_alone / seconds_paired,
    }
    record("nanjing, sweep on two workers", "mulsrs", figures, at_least={"speed-up [×]": 1.7})


def test_a_hundred_draws(once, record, size, nanjing, tmp_path):
    samples = size.pick(100, 2)
    result, seconds = once(
        timed, mulsrs.sweep, nanjing, samples=samples, threads=THREADS, out=tmp_path
    )
    assert result.runs["error"].count() == 0
    record("nanjing, sweep", "mulsrs", {"draws": samples, "time [s]": seconds}, {"time [s]": 300})


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_a_stress_test(once, record, nanjing, tmp_path, scenario):
    plan = mulsrs.plan(nanjing, scenario=scenario)
    result, seconds = once(timed, mulsrs.stress, plan, threads=THREADS, out=tmp_path)
    assert result.failures["error"].count() == 0
    figures = {"runs": result.failures.height, "time [s]": seconds}
    record(f"nanjing {scenario}, stress test", "mulsrs", figures, {"time [s]": 60})


def test_frontier(once, record, size):
    [run] = once(measure, frontier, [size.options(case="nanjing")])
    figures = {"points": run.points, "time [s]": run.seconds}
    record("nanjing, frontier", "mulsrs", figures, {"time [s]": 180})


@pytest.mark.parametrize("budget", [None, 5e8])
def test_roadmap(once, record, size, nanjing, budget):
    case = nanjing.with_overrides(ASSUMED_CAPITAL)
    _, one_plan = timed(mulsrs.plan, case, **size.options(service="optimal"))
    options = size.options(years=[2028, 2032, 2036], until=2057, growth=0.06, budget=budget)
    roadmap, seconds = once(timed, mulsrs.roadmap, case, **options)
    figures = {
        "time [s]": seconds,
        "against one optimal plan [×]": seconds / one_plan,
        "bound above the npv [%]": per_cent_above(roadmap.bound or math.inf, roadmap.npv or 1),
    }
    work = "nanjing, roadmap of three stages" + (", with a budget" if budget else "")
    record(work, "mulsrs", figures, {"against one optimal plan [×]": 10})
