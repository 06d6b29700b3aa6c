"""The public facility location instances, with every solver under the same time limit.

A gap is to the best known value, and is the mean of the instances that the solver solved at all.
"""

import math
from dataclasses import dataclass
from functools import partial
from statistics import fmean

import pytest
from loky import ProcessPoolExecutor

from benches.calls import measure, solve_location
from benches.inputs.instances import CENT, read_set
from benches.peers import cp_sat, highs_location
from benches.sizing import THREADS, timed


@dataclass(frozen=True)
class Trial:
    """A set of instances, and the time that each is given."""

    folder: str
    title: str
    seconds: float
    target_gap: float
    prefix: str = ""


def trial(name, *fields, marks=(), **named):
    return pytest.param(Trial(*fields, **named), id=name, marks=marks)


AGAINST_PEERS = [
    trial("holmberg", "holmberg", "Holmberg", 1, 0.01),
    trial("yang", "yang", "Yang", 10, 0.1),
    trial("tbed1-300", "tbed1", "tbed1 300 × 300", 30, 0.5, prefix="i300"),
]
ALONE = [
    trial("holmberg-at-once", "holmberg", "Holmberg", 0.05, 0.3, marks=pytest.mark.quick),
    trial("tbed1-500", "tbed1", "tbed1 500 × 500", 30, 0.1, "i500", marks=pytest.mark.quick),
]


@pytest.fixture
def instances(data, size, trial):
    return size.all_of(read_set(data, trial.folder, trial.prefix))


@pytest.fixture
def report(record, instances, trial):
    def report(solver, assignments, seconds, targets=None):
        gaps = {
            instance.name: instance.gap(assignment)
            for instance, assignment in zip(instances, assignments, strict=True)
            if assignment is not None
        }
        figures = {
            "gap [%]": fmean(gaps.values() or [math.inf]),
            "worst [%]": max(gaps.values(), default=math.inf),
            "instances": len(instances),
            "with no solution": len(instances) - len(gaps),
            "time [s]": fmean(seconds),
        }
        work = f"{trial.title}, {trial.seconds} s each"
        record(work, solver, figures, targets or {}, details={"gaps": gaps})

    return report


@pytest.mark.parametrize("trial", [*AGAINST_PEERS, *ALONE])
def test_public_ours(once, report, size, instances, trial):
    options = size.options(time_limit=size.seconds(trial.seconds))
    calls = [{"arrays": instance.arrays, **options} for instance in instances]
    runs = once(measure, solve_location, calls)
    for instance, run in zip(instances, runs, strict=True):
        assert run.bound <= instance.best_known + CENT
    targets = {"gap [%]": trial.target_gap, "time [s]": trial.seconds}
    report("mulsrs", [run.assignment for run in runs], [run.seconds for run in runs], targets)


@pytest.mark.parametrize("trial", AGAINST_PEERS)
@pytest.mark.parametrize(
    ("solver", "solve", "processes"),
    [
        pytest.param("HiGHS, one thread", highs_location.solve, THREADS, id="highs"),
        pytest.param("CP-SAT, two workers", cp_sat.solve, 1, id="cp-sat"),
    ],
)
def test_public_peer(once, report, size, instances, trial, solver, solve, processes):
    timed_solve = partial(timed, solve, time_limit=size.seconds(trial.seconds))
    with ProcessPoolExecutor(processes) as pool:
        runs = once(lambda: list(pool.map(timed_solve, instances)))
    report(solver, *zip(*runs, strict=True))
