"""A schedule says what its day costs, and no more than it knows of what is on time."""

from pathlib import Path

import pytest

import mulsrs
from mulsrs.report.schedule import schedule_page
from mulsrs.scheduling import summary_data
from tests.solver.towns import corridor, random_town, with_every_cost

SHORT_STOPS = {"trains.capacity": 500, "trains.parcels_per_stop": 10, "trains.hours": "06:00-07:00"}


def words(day):
    return " ".join(day.summary().split())


@pytest.fixture(scope="module")
def day():
    """Seven trains each leave 10 of the 1,000 parcels at c, on the morning after they are ready."""
    overrides = SHORT_STOPS | {"trains.ready": "12:00", "trains.transfer_min": 0}
    town = corridor(C=1000)
    town.links = [link | {"line": "1"} for link in town.links]
    town.lines.pop("2")
    town.hubs = {}
    town.stations["c"]["fixed_cost"] = 200
    return mulsrs.schedule(mulsrs.plan(town.case(), overrides=overrides, threads=1))


def test_the_day_is_priced_as_it_is_scheduled(day):
    # A parcel saves its 30.02 km by road, and pays for 30 km by rail and 1 km by van.
    margin = 0.1 * (30**2 + 1) ** 0.5 - 0.04 * 30 - 0.1
    assert day.verdict.planned_saving == pytest.approx(1000 * margin - 200)
    assert summary_data(day)["verdict"]["saving"] == pytest.approx(70 * margin - 200)
    assert "As scheduled, the day loses 80.88 against sending everything by road" in words(day)
    assert "The plan, which counts on carrying them, saves 1,502." in words(day)
    assert "the day loses 80.88" in schedule_page(day).html()


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_a_day_that_misses_nothing_costs_what_its_plan_does(scenario):
    case = with_every_cost(random_town(1, "chain", "terminal capacity", customers=8)).case()
    plan = mulsrs.plan(case, scenario=scenario, threads=1)
    day = mulsrs.schedule(plan, overrides={"trains.capacity": 1000})
    assert plan.metrics.parcels_served
    assert day.verdict.system_cost == pytest.approx(plan.metrics.system_cost)
    assert day.verdict.social_saving == pytest.approx(plan.verdict.social_saving)


def test_without_windows_nothing_is_called_on_time(day):
    assert words(day).startswith("Carried 70 of the plan's 1,000 parcels a day (7.0%) are carried")
    assert "no window (window_h in demand.csv)" in words(day)
    assert "The slowest takes 19 h 46 min" in words(day)


def test_no_train_is_advised_outside_the_hours(day):
    starts = day.gains.filter(change="extra_train")["time"]
    assert all("06:00" <= start <= "07:00:00" for start in starts)
    assert "Stops long enough for 20 parcels at c" in words(day)


def test_parcels_that_board_no_train_are_counted_apart():
    case = mulsrs.load(Path(__file__).parents[1] / "solver/cases/never-boards")
    summary = words(mulsrs.schedule(mulsrs.plan(case, threads=1)))
    assert "60 of the 1,000 parcels a day that need a train (6.0%)" in summary
    assert "Another 1,000 parcels a day leave the station where they enter" in summary


def test_the_plan_itself_says_that_such_a_day_loses(day):
    assert "evenly, the day loses about 80.88" in words(day.plan)
