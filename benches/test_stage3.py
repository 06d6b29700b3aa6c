"""Stage 3 on the reference plans' pairs and terminals, against HiGHS from a cold start.

Gaps are to the reference plan, which is optimal but for city-m's. Stated gaps are to the solver's own bound.
"""

import math
from statistics import fmean

import pytest

import mulsrs
from benches.sizing import SEEDS, THREADS, timed

NANJING, INDEPENDENT, CITY_S, CITY_M = PLANS = (
    "nanjing-networked",
    "nanjing-independent",
    "city-s-networked",
    "city-m-networked",
)
TARGETS_BY_DEFAULT = {
    NANJING: {"stated gap [%]": 0.5},
    INDEPENDENT: {"gap [%]": 0.01},
    CITY_S: {"gap [%]": 0.01, "stated gap [%]": 2},
}


def gaps(stage, costs):
    return [(seconds, stage.gap(cost)) for seconds, cost in costs]


def first_close(steps):
    return next((seconds for seconds, gap in steps if gap <= 0.01), math.inf)


def curve(plan, seconds):
    """Seconds and best cost. All of the call's time outside the search is counted as if it came before it."""
    outside = seconds - plan.run.history[-1][1]
    return [(outside + at, cost) for _, at, cost in plan.run.history]


@pytest.fixture
def measure(once, record, size):
    def measure(stage, solver, at_most, seeds=SEEDS, time_limit=None, method="auto"):
        options = {"threads": THREADS, "time_limit": size.seconds(time_limit), "method": method}
        runs = once(
            lambda: [timed(stage.plan, seed=seed, **options) for seed in size.all_of(seeds)]
        )
        totals, seconds = [plan.cost.total for plan, _ in runs], [seconds for _, seconds in runs]
        for plan, _ in runs:
            assert mulsrs.check_plan(stage.city.case, plan) == []
            assert stage.gap(plan.lower_bound) <= 1e-6
        curves = [gaps(stage, curve(*run)) for run in runs]
        figures = {
            "gap [%]": stage.gap(fmean(totals)),
            "worst [%]": stage.gap(max(totals)),
            "stated gap [%]": 100 * fmean(plan.gap for plan, _ in runs),
            "time [s]": fmean(seconds),
            "first within 0.01% [s]": fmean(map(first_close, curves)),
        }
        if time_limit:
            at_most = at_most | {"time [s]": options["time_limit"]}
        details = {"totals": totals, "seconds": seconds, "curves": curves}
        record(f"{stage.name}, stage 3", solver, figures, at_most, details=details)

    return measure


@pytest.mark.parametrize("name", PLANS)
def test_highs(once, record, stage3, highs_on, name):
    """It stops at a proven gap of 0.01%, or after 300 s."""
    stage, solved = stage3(name), once(highs_on, name)
    steps = gaps(stage, solved.curve)
    assert stage.gap(solved.bound) <= 1e-4
    figures = {
        "gap [%]": stage.gap(solved.total or math.inf),
        "stated gap [%]": 100 * (1 - solved.bound / solved.total) if solved.total else math.inf,
        "time [s]": solved.seconds,
        "first within 0.01% [s]": first_close(steps),
    }
    details = {"totals": [solved.total], "seconds": [solved.seconds], "curves": [steps]}
    record(f"{name}, stage 3", "HiGHS", figures, details=details)


@pytest.mark.parametrize(("name", "parts", "gap"), [(NANJING, 20, 0.01), (CITY_S, 50, 0.05)])
def test_ours_in_a_fraction_of_the_time(measure, stage3, highs_on, size, name, parts, gap):
    limit = size.pick(highs_on(name).seconds / parts, 1)
    measure(stage3(name), f"mulsrs, 1/{parts} of HiGHS's time", {"gap [%]": gap}, time_limit=limit)


@pytest.mark.parametrize("name", TARGETS_BY_DEFAULT)
def test_ours_by_default(measure, stage3, name):
    measure(stage3(name), "mulsrs", TARGETS_BY_DEFAULT[name])


@pytest.mark.parametrize("name", [CITY_M])
def test_ours_in_ten_seconds(measure, stage3, name):
    measure(stage3(name), "mulsrs, 10 s", {"gap [%]": 0}, time_limit=10)


@pytest.mark.parametrize(("name", "time_limit"), [(NANJING, None), (CITY_S, None), (CITY_M, 10)])
def test_the_papers_method(measure, stage3, name, time_limit):
    """One seed, for the plot."""
    measure(stage3(name), "the paper's ICSA", {}, SEEDS[:1], time_limit, "icsa")
