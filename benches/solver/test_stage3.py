"""Stage 3 on the reference plans' pairs and terminals, against HiGHS. Both start cold.

A gap is to the reference plan, which is optimal but for city-m's. A stated gap is to the solver's
own bound. Time to find is set against time to find, and time to prove against time to prove.
"""

import math
from statistics import fmean

import pytest

import mulsrs
from benches.sizing import SEEDS, THREADS, timed

NANJING = "nanjing-networked"
INDEPENDENT = "nanjing-independent"
CITY_S = "city-s-networked"
CITY_M = "city-m-networked"
TARGETS_BY_DEFAULT = {
    NANJING: {"stated gap [%]": 0.5},
    INDEPENDENT: {"gap [%]": 0.01},
    CITY_S: {"gap [%]": 0.01, "stated gap [%]": 2},
}
FOUND_PER_CENT = 0.01
ROUNDING_PER_CENT = 1e-4


def gap_curve(stage, finds):
    return [(seconds, stage.gap(cost)) for seconds, cost in finds]


def seconds_to_find(curve):
    return next((seconds for seconds, gap in curve if gap <= FOUND_PER_CENT), math.inf)


def finds_of(plan, seconds):
    """Seconds and best cost. All of the call's time outside the search counts as before it."""
    history = [(at, cost) for _, at, cost in plan.run.history]
    outside = seconds - history[-1][0]
    finds = [(outside + at, cost) for at, cost in history]
    return [*finds, (seconds, plan.cost.total)]


@pytest.fixture
def measure(once, record, size, highs_on):
    def measure(stage, solver, targets, seeds=SEEDS, time_limit=None, method="auto"):
        options = {"threads": THREADS, "time_limit": size.seconds(time_limit), "method": method}
        runs = once(
            lambda: [timed(stage.locate, seed=seed, **options) for seed in size.all_of(seeds)]
        )
        plans, seconds = zip(*runs, strict=True)
        for plan in plans:
            assert mulsrs.check_plan(plan.case, plan) == []
            assert stage.gap(plan.lower_bound) <= ROUNDING_PER_CENT
        totals = [plan.cost.total for plan in plans]
        curves = [gap_curve(stage, finds_of(*run)) for run in runs]
        highs = highs_on(stage.name)
        figures = {
            "gap [%]": stage.gap(fmean(totals)),
            "worst [%]": stage.gap(max(totals)),
            "time to find [s]": fmean(map(seconds_to_find, curves)),
            "HiGHS's to find [s]": seconds_to_find(gap_curve(stage, highs.finds)),
            "stated gap [%]": 100 * fmean(plan.gap for plan in plans),
            "time [s]": fmean(seconds),
            "HiGHS's to prove as much [s]": fmean(
                highs.seconds_to_prove(plan.gap) for plan in plans
            ),
        }
        if time_limit:
            targets = targets | {"time [s]": options["time_limit"]}
        details = {"totals": totals, "seconds": seconds, "curves": curves}
        record(f"{stage.name}, stage 3", solver, figures, targets, details=details)

    return measure


@pytest.mark.parametrize("name", [NANJING, INDEPENDENT, CITY_S, CITY_M])
def test_highs(once, record, stage3, highs_on, name):
    """It stops at a proven gap of 0.01%, or after 300 s."""
    stage = stage3(name)
    solved = once(highs_on, name)
    curve = gap_curve(stage, solved.finds)
    assert stage.gap(solved.bound) <= ROUNDING_PER_CENT
    figures = {
        "gap [%]": stage.gap(solved.total),
        "time to find [s]": seconds_to_find(curve),
        "stated gap [%]": 100 * solved.proofs[-1][1],
        "time [s]": solved.seconds,
    }
    details = {"totals": [solved.total], "seconds": [solved.seconds], "curves": [curve]}
    record(f"{name}, stage 3", "HiGHS", figures, details=details)


@pytest.mark.parametrize(("name", "parts", "gap"), [(NANJING, 20, 0.01), (CITY_S, 50, 0.05)])
def test_ours_in_a_fraction_of_the_time(measure, stage3, highs_on, size, name, parts, gap):
    """A time limit, and no ratio of speeds: in its time HiGHS also proves its plan."""
    limit = size.pick(highs_on(name).seconds / parts, 1)
    measure(stage3(name), f"mulsrs, 1/{parts} of HiGHS's time", {"gap [%]": gap}, time_limit=limit)


@pytest.mark.parametrize("name", TARGETS_BY_DEFAULT)
def test_ours_by_default(measure, stage3, name):
    measure(stage3(name), "mulsrs", TARGETS_BY_DEFAULT[name])


def test_ours_in_ten_seconds(measure, stage3):
    measure(stage3(CITY_M), "mulsrs, 10 s", {"gap [%]": 0}, time_limit=10)


@pytest.mark.parametrize(("name", "time_limit"), [(NANJING, None), (CITY_S, None), (CITY_M, 10)])
def test_the_papers_method(measure, stage3, name, time_limit):
    """One seed, for the plot."""
    measure(stage3(name), "the paper's ICSA", {}, SEEDS[:1], time_limit, "icsa")
