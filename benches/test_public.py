"""The public facility location instances, with every solver under the same time limit.

Gaps are to the best known value, and are the mean of the instances for which the solver found any solution.
"""

import math
from dataclasses import dataclass
from functools import partial
from statistics import fmean

import pytest
from loky import ProcessPoolExecutor

import mulsrs
from benches.instances import read_set
from benches.peers import cp_sat, highs_location
from benches.sizing import THREADS, timed


@dataclass(frozen=True)
class Family:
    folder: str
    title: str
    seconds: float
    target_gap: float
    prefix: str = ""


FAMILIES = [
    Family("holmberg", "Holmberg", 1, 0.01),
    Family("yang", "Yang", 10, 0.1),
    Family("tbed1", "tbed1 300 × 300", 30, 0.5, prefix="i300"),
]
pytestmark = pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.folder)


@pytest.fixture
def measure(once, record, data, size, family):
    def measure(solver, solve, each=map, at_most=None):
        instances = size.all_of(read_set(data, family.folder, family.prefix))
        runs = once(
            lambda: list(
                each(partial(timed, solve, time_limit=size.seconds(family.seconds)), instances)
            )
        )
        gaps = {
            instance.name: instance.gap(assignment)
            for instance, (assignment, _) in zip(instances, runs, strict=True)
            if assignment is not None
        }
        # The optima are proven, but published to the cent.
        assert all(gap > -1e-3 for gap in gaps.values())
        figures = {
            "gap [%]": fmean(gaps.values() or [math.inf]),
            "worst [%]": max(gaps.values(), default=math.inf),
            "instances": len(instances),
            "with no solution": len(instances) - len(gaps),
            "time [s]": fmean(seconds for _, seconds in runs),
        }
        record(
            f"{family.title}, {family.seconds} s each",
            solver,
            figures,
            at_most or {},
            details={"gaps": gaps},
        )

    return measure


def test_ours(measure, family):
    def solve(instance, time_limit):
        found = mulsrs.solve_location(*instance.arrays, time_limit=time_limit, threads=THREADS)
        assert found.bound <= instance.best_known + 0.01
        return found.assignment

    measure("mulsrs", solve, at_most={"gap [%]": family.target_gap, "time [s]": family.seconds})


def test_highs(measure):
    with ProcessPoolExecutor(THREADS) as pool:
        measure("HiGHS, one thread, two instances at a time", highs_location.solve, pool.map)


def test_cp_sat(measure):
    with ProcessPoolExecutor(1) as pool:
        measure("CP-SAT, two workers", cp_sat.solve, pool.map)
