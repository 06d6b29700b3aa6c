"""Timed calls of mulsrs, and its command line."""

import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from time import perf_counter, sleep
from types import SimpleNamespace

import psutil

import mulsrs

SECONDS_BETWEEN_SAMPLES = 0.04


def measure(function, calls: list[dict]) -> list[SimpleNamespace]:
    """Calls one of the functions below with each set of keywords."""
    _warm_up()
    return [SimpleNamespace(**function(**call)) for call in calls]


def command(*arguments) -> list[str]:
    return [sys.executable, "-P", "-m", "mulsrs", *map(str, arguments)]


def peak_megabytes(words) -> float:
    """Runs a command, and samples the resident memory of its process and that one's children."""
    peak = 0
    with psutil.Popen(words, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            sleep(SECONDS_BETWEEN_SAMPLES)
        assert process.wait() == 0
    return peak / 1e6


def plan(case: str, **options) -> dict:
    """The time is that of `mulsrs.plan`, with its set-up, its bounds and its check."""
    return _measured(mulsrs.plan, mulsrs.load(case), **options)


def locate(case: str, reference: Path, **options) -> dict:
    """Stage 3 for a plan's pairs and terminals, knowing nothing of its stations."""
    given = mulsrs.load_plan(mulsrs.load(case), reference)
    problem = (given.case, given.pairs, given.shares)
    return _measured(mulsrs.locate, *problem, scenario=given.scenario, **options)


def _measured(solve, case: mulsrs.Case, *arguments, **options) -> dict:
    started = perf_counter()
    found = solve(case, *arguments, **options)
    seconds = perf_counter() - started
    assert mulsrs.check_plan(case, found) == []
    return {
        "seconds": seconds,
        "total": found.cost.total,
        "system_cost": found.metrics.system_cost,
        "relief": found.metrics.road_relief_parcel_km,
        "terminals": found.terminals.height,
        "lower_bound": found.lower_bound,
        "gap": found.gap,
        "service_bound": found.service_bound,
    }


def solve_location(arrays: tuple, **options) -> dict:
    started = perf_counter()
    found = mulsrs.solve_location(*arrays, **options)
    seconds = perf_counter() - started
    return {
        "seconds": seconds,
        "assignment": list(map(int, found.assignment)),
        "bound": found.bound,
    }


def frontier(case: str, **options) -> dict:
    loaded = mulsrs.load(case)
    started = perf_counter()
    found = mulsrs.frontier(loaded, **options)
    return {"seconds": perf_counter() - started, "points": len(found.plans)}


@cache
def _warm_up() -> None:
    """Loads the libraries that a first call would, so that no call's time includes them."""
    case = mulsrs.Case.from_frames(
        stations={"id": ["a", "b"], "x_km": [0, 20], "y_km": [0, 0], "fixed_cost": [1, 1]},
        links={"line": ["1"], "from": ["a"], "to": ["b"]},
        depots={"id": ["d"], "x_km": [0], "y_km": [0]},
        customers={"id": ["c"], "x_km": [21], "y_km": [0]},
        demand={"depot": ["d"], "customer": ["c"], "parcels": [100]},
    )
    mulsrs.plan(case, service="optimal", method="exact")
    mulsrs.solve_location([[1.0]], [1.0], [1.0], [1.0])
