"""`mulsrs plan CASE` with default options, in a process of its own: start-up, loading and the report included."""

import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache
from statistics import fmean

import psutil
import pytest

import mulsrs
from benches.sizing import SEEDS, THREADS, timed

TARGETS = {
    "nanjing": {"terminals": 44, "stated gap [%]": 0.5, "time over HiGHS's stage 3 [×]": 1},
    "city-s": {"terminals": 45, "stated gap [%]": 2},
    "city-m": {"terminals": 95},
    "city-l": {"time [s]": 60, "memory [MB]": 2000},
}
FEWER_SEEDS = {"city-m": SEEDS[:2], "city-l": SEEDS[:1]}


@dataclass(frozen=True)
class WholeRun:
    seconds: float
    stage_seconds: dict[str, float]
    megabytes: float
    pairs: int
    terminals: int
    terminals_bound: int
    total: float
    gap: float


def peak_megabytes(command) -> float:
    """Runs a command, and samples the resident memory of its process and that one's children."""
    peak = 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(
                    peak,
                    sum(
                        each.memory_info().rss
                        for each in [process, *process.children(recursive=True)]
                    ),
                )
            time.sleep(0.04)
        assert process.wait() == 0
    return peak / 1e6


@pytest.fixture(scope="module")
def runs_of(data, size, tmp_path_factory):
    def run(folder, seed):
        out = tmp_path_factory.mktemp(folder.name)
        options = [
            f"--out={out}",
            f"--seed={seed}",
            f"--threads={THREADS}",
            *size.pick([], ["--time-limit=2"]),
        ]
        megabytes, seconds = timed(
            peak_megabytes, [sys.executable, "-m", "mulsrs", "plan", folder, *options]
        )
        case = mulsrs.load(folder)
        plan = mulsrs.load_plan(case, out / "plan.json")
        assert mulsrs.check_plan(case, plan) == []
        sizes = case.demand.height, plan.terminals.height, plan.run.terminals_bound
        return WholeRun(
            seconds, dict(plan.run.seconds), megabytes, *sizes, plan.cost.total, plan.gap
        )

    return cache(
        lambda name: [
            run(data / "cases" / name, seed) for seed in size.all_of(FEWER_SEEDS.get(name, SEEDS))
        ]
    )


@pytest.mark.parametrize("name", TARGETS)
def test_whole_run(once, record, runs_of, highs_on, name):
    """Terminals and memory are the most of any seed; time and the stated gap are means."""
    runs = once(runs_of, name)
    figures = {
        "seeds": len(runs),
        "terminals": max(run.terminals for run in runs),
        "their bound": min(run.terminals_bound for run in runs),
        "stated gap [%]": 100 * fmean(run.gap for run in runs),
        "time [s]": fmean(run.seconds for run in runs),
        "in the stages [s]": fmean(sum(run.stage_seconds.values()) for run in runs),
        "memory [MB]": max(run.megabytes for run in runs),
    }
    if name == "nanjing":
        figures["time over HiGHS's stage 3 [×]"] = (
            figures["time [s]"] / highs_on("nanjing-networked").seconds
        )
    record(
        f"{name}, whole run",
        "mulsrs",
        figures,
        TARGETS[name],
        details={"runs": list(map(asdict, runs))},
    )


def test_growth(once, record, runs_of):
    """From 75 stations and 300 customers to 421 and 4,000, on the first seed."""
    small, large = once(lambda: [runs_of(name)[0] for name in ("city-s", "city-l")])
    figures = {
        "pairs [×]": large.pairs / small.pairs,
        "terminals [×]": large.terminals / small.terminals,
        "time [×]": large.seconds / small.seconds,
        "memory [×]": large.megabytes / small.megabytes,
    }
    record("city-l over city-s, whole run", "mulsrs", figures)
