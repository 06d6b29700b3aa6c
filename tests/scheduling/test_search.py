"""The search, against a linear program and against a checker that shares no code with mulsrs."""

import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

import mulsrs
from mulsrs.plans import plan_json
from mulsrs.scheduling.data import document_of
from mulsrs.scheduling.document import schedule_json
from tests.scheduling import junction, lp
from tests.scheduling.towns import write_town

SEEDS = range(int(os.environ.get("MULSRS_SCHEDULE_SEEDS", 8)))


@pytest.fixture(scope="module")
def pilot_plan():
    return mulsrs.load_plan(mulsrs.load("pilot"), junction.PILOT_PLAN)


@pytest.fixture(scope="module", params=SEEDS)
def town_day(request, tmp_path_factory):
    """The seeds take turns at both scenarios, and at listed trains and a regular service."""
    seed = request.param
    folder = write_town(tmp_path_factory.mktemp("town"), seed, with_trains=seed % 2 == 0)
    scenario = "independent" if seed % 8 in (2, 3) else "networked"
    plan = mulsrs.plan(mulsrs.load(folder), scenario=scenario, threads=1)
    return mulsrs.schedule(plan, overrides={"trains.capacity": 60 + 50 * (seed % 3)}, seed=seed)


def text_of(schedule):
    return schedule_json(document_of(schedule))


def test_a_random_town_has_as_many_on_time_and_carried_as_the_linear_program(town_day):
    optimum = lp.solve(town_day)
    metrics = town_day.metrics
    assert metrics.parcels_on_time == pytest.approx(optimum.on_time, abs=1e-3)
    assert metrics.on_time_bound >= optimum.on_time - 1e-6
    assert metrics.on_time_bound == pytest.approx(optimum.on_time, abs=1e-3)
    carried = metrics.parcels_on_time + metrics.parcels_late
    assert carried == pytest.approx(optimum.carried, abs=1e-2)


def test_the_second_checker_accepts_a_random_towns_schedule(data, town_day, tmp_path):
    (tmp_path / "plan.json").write_text(plan_json(town_day.plan), "utf-8")
    (tmp_path / "schedule.json").write_text(text_of(town_day), "utf-8")
    tool = data / "tools" / "check_schedule.py"
    command = [sys.executable, "-B", tool, town_day.case.source, "plan.json", "schedule.json"]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_every_parcel_that_is_not_on_time_has_a_cause(town_day):
    metrics = town_day.metrics
    assert metrics.parcels_planned == pytest.approx(town_day.plan.metrics.parcels_served)
    assert town_day.causes["late"].sum() == pytest.approx(metrics.parcels_late, abs=1e-2)
    assert town_day.causes["missed"].sum() == pytest.approx(metrics.parcels_missed, abs=1e-2)


def test_the_pilot_reaches_its_known_optimum_and_proves_it(pilot_plan):
    found = mulsrs.schedule(pilot_plan)
    assert found.metrics.parcels_on_time == pytest.approx(14_309.72, abs=0.01)
    assert found.metrics.on_time_bound == pytest.approx(14_309.72, abs=0.01)
    assert "No schedule on these trains has more on time." in found.summary()


@pytest.mark.parametrize("setting", [{"trains.capacity": 1e9}, {"trains.parcels_per_stop": 0}])
def test_limits_that_are_boundless_or_closed_do_not_stall_the_search(pilot_plan, setting):
    metrics = mulsrs.schedule(pilot_plan, overrides=setting).metrics
    assert metrics.parcels_on_time > 0
    assert metrics.parcels_on_time == pytest.approx(metrics.on_time_bound, abs=0.01)


def test_the_extra_train_gains_what_is_stated_once_it_is_in_the_timetable(pilot_plan):
    found = mulsrs.schedule(pilot_plan)
    gain = found.gains.filter(change="extra_train").row(0, named=True)
    trains = pilot_plan.case.trains
    like = found.train_loads.filter(line=gain["line"], to=gain["to"])["train"][0]
    extra = trains.filter(train=like)
    hours, minutes, _ = map(int, gain["time"].split(":"))
    shift_s = 3600 * hours + 60 * minutes - extra["seconds"][0]
    extra = extra.with_columns(train=extra["train"] + "+", seconds=extra["seconds"] + shift_s)
    with_it = replace(pilot_plan, case=replace(pilot_plan.case, trains=trains.vstack(extra)))
    gained = mulsrs.schedule(with_it).metrics.parcels_on_time - found.metrics.parcels_on_time
    assert gain["parcels_gained"] > 500
    assert gained == pytest.approx(gain["parcels_gained"], abs=0.01)


def test_a_plan_made_for_small_trains_mostly_fits_them():
    overrides = {"trains.capacity": 150}
    plan = mulsrs.plan(mulsrs.load("pilot"), scenario="independent", overrides=overrides)
    metrics = mulsrs.schedule(plan).metrics
    assert metrics.parcels_planned > 3000
    assert metrics.parcels_missed < 0.15 * metrics.parcels_planned


def test_a_seed_always_gives_the_same_file_on_any_threads(pilot_plan):
    first, second = (text_of(mulsrs.schedule(pilot_plan, seed=7, threads=n)) for n in (1, 3))
    assert first == second


def test_ctrl_c_keeps_a_valid_schedule_and_says_that_it_is_unproven(pilot_plan):
    def press_ctrl_c(stage, _):
        if stage == "loading":
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(mulsrs.Interrupted) as stop:
        mulsrs.schedule(pilot_plan, progress=press_ctrl_c)
    so_far = stop.value.schedule
    assert so_far.run.interrupted
    assert 10_000 < so_far.metrics.parcels_on_time < 14_309 < so_far.metrics.on_time_bound
    assert "the best found before the interruption" in so_far.summary()
    assert mulsrs.check_schedule(mulsrs.load("pilot"), pilot_plan, so_far) == []


def test_a_cancel_event_stops_the_search_as_ctrl_c_does(pilot_plan):
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(mulsrs.Interrupted):
        mulsrs.schedule(pilot_plan, cancel=cancel)


def test_a_scaled_override_is_recorded_as_the_value_that_it_gives(pilot_plan):
    found = mulsrs.schedule(pilot_plan, overrides={"trains.capacity": "x0.5"})
    assert found.overrides == {"trains.capacity": 300}


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({}, "a schedule needs trains.capacity"),
        ({"trains.capacity": 100, "demand.factor": 2}, "demand.factor would change the plan"),
    ],
)
def test_settings_that_cannot_be_meant_are_refused(overrides, words):
    with pytest.raises(mulsrs.InputError, match=words):
        mulsrs.schedule(junction.plan(), overrides=overrides)


def test_a_case_in_place_of_a_plan_is_refused():
    with pytest.raises(mulsrs.InputError, match="Expected a Plan, not a Case"):
        mulsrs.schedule(mulsrs.load(junction.CASE))
