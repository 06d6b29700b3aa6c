"""The command in a process of its own: start-up, loading and the report included."""

from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from statistics import fmean

import pytest

import mulsrs
from benches.calls import command, peak_megabytes
from benches.inputs.synthetic import CROWDED_CUSTOMERS, write_crowded
from benches.results import per_cent_above
from benches.sizing import SEEDS, THREADS, timed

TARGETS = {
    "nanjing": {"terminals": 44, "stated gap [%]": 0.5, "time over HiGHS's stage 3 [×]": 1},
    "city-s": {"terminals": 45, "stated gap [%]": 2},
    "city-m": {"terminals": 95},
    "city-l": {"stated gap [%]": 2, "time [s]": 60, "memory [MB]": 2000},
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
    system_cost: float
    gap: float


@pytest.fixture(scope="module")
def whole_run(size, tmp_path_factory):
    """`mulsrs plan CASE` with default options. Benches that need the same run share it."""

    @cache
    def whole_run(source, seed):
        out = tmp_path_factory.mktemp("out")
        options = [f"--out={out}", f"--seed={seed}", f"--threads={THREADS}"]
        limit = size.pick([], [f"--time-limit={size.seconds()}"])
        megabytes, seconds = timed(peak_megabytes, command("plan", source, *options, *limit))
        case = mulsrs.load(source)
        plan = mulsrs.load_plan(case, out)  # which refuses a plan that breaks a rule
        return WholeRun(
            seconds=seconds,
            stage_seconds=dict(plan.run.seconds),
            megabytes=megabytes,
            pairs=case.demand.height,
            terminals=plan.terminals.height,
            terminals_bound=plan.run.terminals_bound,
            system_cost=plan.metrics.system_cost,
            gap=plan.gap,
        )

    return whole_run


@pytest.mark.parametrize(
    "name", [pytest.param("nanjing", marks=pytest.mark.quick), "city-s", "city-m", "city-l"]
)
def test_whole_run(once, record, size, cities, whole_run, highs_on, name):
    """Terminals and memory are the most of any seed; time and the stated gap are means."""
    seeds = size.all_of(FEWER_SEEDS.get(name, SEEDS))
    runs = once(lambda: [whole_run(cities.case(name), seed) for seed in seeds])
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
        highs_seconds = highs_on("nanjing-networked").seconds
        figures["time over HiGHS's stage 3 [×]"] = figures["time [s]"] / highs_seconds
    details = {"runs": list(map(asdict, runs))}
    record(f"{name}, whole run", "mulsrs", figures, TARGETS[name], details=details)


def growth(small, large):
    return {
        "pairs [×]": large.pairs / small.pairs,
        "terminals [×]": large.terminals / small.terminals,
        "time [×]": large.seconds / small.seconds,
        "memory [×]": large.megabytes / small.megabytes,
    }


def test_growth(once, record, cities, whole_run):
    """From 75 stations and 300 customers to 421 and 4,000, on the first seed."""
    small = whole_run(cities.case("city-s"), SEEDS[0])
    large = once(whole_run, cities.case("city-l"), SEEDS[0])
    record("city-l over city-s, whole run", "mulsrs", growth(small, large))


def test_crowded_city(once, record, size, cities, whole_run, tmp_path):
    """city-l's network and total demand, with ten times its customers. Seed 1 guided tuning."""
    city = cities.case(size.pick("city-l", "city-s"))
    customers = size.pick(CROWDED_CUSTOMERS, 600)
    crowded = write_crowded(Path(city), tmp_path / "crowded", customers, seed=2)
    small = whole_run(city, SEEDS[0])
    large = once(whole_run, crowded, SEEDS[0])
    figures = {
        "time [s]": large.seconds,
        **growth(small, large),
        "terminals": large.terminals,
        "above their bound [%]": per_cent_above(large.terminals, large.terminals_bound),
    }
    targets = {"time [×]": 10, "above their bound [%]": 5}
    work = f"city-l with {CROWDED_CUSTOMERS:,} customers over city-l, whole run"
    record(work, "mulsrs", figures, targets, details=asdict(large))
