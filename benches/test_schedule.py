"""The operating day: beside a linear program on HiGHS, and beside the time of planning."""

import json
import subprocess

import pytest

import mulsrs
from benches.calls import command, peak_megabytes
from benches.sizing import THREADS, fastest, timed
from tests.scheduling import lp
from tests.scheduling.junction import PILOT_PLAN

LARGE_TRAINS = ["--set=trains.capacity=12000", "--set=trains.every_min=5"]


def missed_per_cent(folder):
    metrics = json.loads((folder / "schedule.json").read_text("utf-8"))["metrics"]
    parcels = [metrics[f"parcels_{status}"] for status in ("on_time", "late", "missed")]
    return 100 * metrics["parcels_missed"] / sum(parcels)


def run(*arguments):
    subprocess.run(command(*arguments), check=True, capture_output=True)


@pytest.mark.quick
def test_pilot_beside_the_lp(once, record):
    """HiGHS is timed alone, without the listing of itineraries. Our time includes the trials."""
    found = once(mulsrs.schedule, mulsrs.load_plan(mulsrs.load("pilot"), PILOT_PLAN))
    first_aim = lp.solve(found, with_late=False)
    both_aims = lp.solve(found)
    metrics = found.metrics
    carried = metrics.parcels_on_time + metrics.parcels_late
    figures = {
        "on time, of the optimum [%]": 100 * metrics.parcels_on_time / first_aim.on_time,
        "bound, of the optimum [%]": 100 * metrics.on_time_bound / first_aim.on_time,
        "carried, of the optimum [%]": 100 * carried / both_aims.carried,
        "search [s]": found.search_seconds,
        "time over HiGHS's for both aims [×]": found.search_seconds / both_aims.solver_seconds,
    }
    work = "pilot, the operating day"
    at_least = {"on time, of the optimum [%]": 99}
    record(work, "mulsrs", figures, {"search [s]": 2}, at_least)
    for aims, optimum in (("on time only", first_aim), ("both aims", both_aims)):
        figures = {"itineraries": optimum.itineraries, "time [s]": optimum.solver_seconds}
        record(work, f"HiGHS, {aims}", figures)


def test_pilot_planned_for_small_trains(once, record, tmp_path):
    run("plan", "pilot", "--set=trains.capacity=150", f"--out={tmp_path / 'plan'}")
    once(run, "schedule", "pilot", tmp_path / "plan", f"--out={tmp_path / 'day'}")
    figures = {"missed [%]": missed_per_cent(tmp_path / "day")}
    record("pilot, planned for trains of 150 parcels", "mulsrs", figures, {"missed [%]": 15})


def test_nanjing_beside_its_planning(once, record, size, cities, tmp_path):
    """Whole commands, reports included."""
    reference = cities.plan("nanjing", "networked")
    commands = [
        lambda: run("plan", "nanjing", f"--threads={THREADS}", f"--out={tmp_path / 'plan'}"),
        lambda: run("schedule", "nanjing", reference, *LARGE_TRAINS, f"--out={tmp_path / 'day'}"),
    ]
    (_, planning), (_, scheduling) = once(fastest, commands, size.pick(3, 1))
    figures = {
        "missed [%]": missed_per_cent(tmp_path / "day"),
        "time [s]": scheduling,
        "time over planning's [×]": scheduling / planning,
    }
    targets = {"missed [%]": 2, "time over planning's [×]": 2}
    record("nanjing, the operating day", "mulsrs", figures, targets)


def test_largest_city(once, record, size, cities, tmp_path):
    """With trains that suffice, and with trains that leave much of the plan behind."""
    name = size.pick("city-l", "city-s")
    case = cities.case(name)
    run("plan", case, f"--time-limit={size.seconds(20)}", f"--out={tmp_path / 'plan'}")
    small_trains = ["--set=trains.capacity=4000", "--set=trains.parcels_per_stop=2000"]

    def measure():
        for label, trains in (("large", LARGE_TRAINS), ("small", small_trains)):
            out = tmp_path / label
            words = command("schedule", case, tmp_path / "plan", *trains, f"--out={out}")
            megabytes, seconds = timed(peak_megabytes, words)
            figures = {
                "missed [%]": missed_per_cent(out),
                "time [s]": seconds,
                "memory [MB]": megabytes,
            }
            work = f"{name}, the operating day on {label} trains"
            record(work, "mulsrs", figures, {"memory [MB]": 2000})

    once(measure)
