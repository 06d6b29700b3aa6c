"""The tables and the words of the day that junction.py works by hand."""

import math
from dataclasses import replace

import polars as pl
import pytest

import mulsrs
from tests.scheduling import junction


@pytest.fixture(scope="module")
def day():
    return junction.schedule()


def rows(table, *columns):
    """To a thousandth of a parcel."""
    return [
        tuple(round(cell, 3) if isinstance(cell, float) else cell for cell in row)
        for row in table.select(columns).rows()
    ]


def test_the_metrics_are_those_worked_by_hand(day):
    metrics = day.metrics
    counts = (metrics.parcels_on_time, metrics.parcels_late, metrics.parcels_missed)
    assert counts == pytest.approx((260, 140, 20))
    assert (metrics.trains_used, metrics.trains_offered) == (5, 6)
    minutes = 200 * 42 + 50 * 392 + 50 * 152 + 60 * 87 + 40 * 1287
    assert metrics.mean_door_to_door_min == pytest.approx(minutes / 400)


def test_each_late_or_missed_parcel_has_its_cause(day):
    assert sorted(rows(day.causes, "cause", "station", "ready", "late", "missed")) == [
        ("full_train", "C", "08:00:00", 50, 0),
        ("full_train", "C", "12:00:00", 50, 0),
        ("full_train", "E", "12:00:00", 0, 20),
        ("missed_change", "E", "12:00:00", 40, 0),
    ]


def test_one_more_train_gains_the_parcels_that_a_full_one_leaves(day):
    best = day.gains.row(0, named=True)
    assert (best["change"], best["line"], best["station"]) == ("extra_train", "1", "A")
    assert best["parcels_gained"] == pytest.approx(50)


def test_a_stop_too_short_is_named_and_a_longer_one_gains():
    day = junction.schedule(capacity=200, parcels_per_stop=25)
    assert "stop_too_short" in day.causes["cause"]
    longer = day.gains.filter(change="longer_stop")
    assert rows(longer, "line", "station", "parcels_per_stop", "parcels_gained") == [
        ("1", "B", 50, 10)
    ]


def test_a_trains_loading_list_goes_stop_by_stop(day):
    listed = day.loading_lists.filter(train="t2")
    assert rows(listed, "station", "time", "action", "leaves_at", "destination", "parcels") == [
        ("A", "08:30:00", "load", "B", "E", 100),
        ("B", "08:40:00", "unload", "B", "E", 100),
    ]
    assert rows(day.train_stops.filter(train="t2"), "on_board") == [(100,), (0,), (0,)]


def test_waiting_parcels_include_those_left_from_yesterday(day):
    # At 08:06, 210 come to A and 40 are there from yesterday. At 12:06 it is only 190 and 50.
    assert rows(day.waiting, "station", "role", "peak_parcels", "peak_time") == [
        ("A", "entry", 250, "08:06:00"),
        ("B", "hub", 100, "08:40:00"),
        ("C", "exit", 100, "08:30:00"),
        ("E", "exit", 100, "09:05:00"),
    ]


def test_arrivals_are_counted_by_hour_into_tomorrow(day):
    by_hour = rows(day.arrivals, "hour", "on_time", "late")
    assert day.arrivals["hour"].dtype.is_integer()
    assert [row[0] for row in by_hour] == list(range(8, 34))
    assert [row for row in by_hour if any(row[1:])] == [
        (8, 100, 0),
        (9, 60, 0),
        (12, 100, 0),
        (14, 0, 100),
        (33, 0, 40),
    ]


def test_door_to_door_stands_beside_the_congested_road(day):
    to_m = day.door_to_door.filter(customer="M").row(0, named=True)
    assert to_m["metro_min"] == pytest.approx((60 * 87 + 40 * 1287) / 100)
    assert to_m["road_min"] == pytest.approx(math.hypot(8.5, 9) * 2 * 2)


def test_the_summary_starts_with_the_parcels_on_time_and_the_trains(day):
    words = " ".join(day.summary().split())
    assert words.startswith(
        "On time 260 of the plan's 420 parcels a day (61.9%) are on time, on 5 trains."
    )
    assert "The causes are a full train (100) and a missed change (40)." in words


def test_the_summary_says_that_a_headway_does_not_move_listed_trains():
    words = " ".join(junction.schedule(every_min=5).summary().split())
    assert "overriding trains.every_min changes nothing" in words


def test_a_leg_at_whose_end_no_train_calls_is_named_with_what_a_train_there_would_gain():
    plan = junction.plan()
    trains = plan.case.trains.with_columns(calls=pl.col("station") != "C")
    plan = replace(plan, case=replace(plan.case, trains=trains))
    day = mulsrs.schedule(plan, overrides={"trains.capacity": 100})
    words = " ".join(day.summary().split())
    assert "calling at both ends: line 1 from Ash to Cedar (300 parcels)." in words
    assert "(Ash at 08:06 to Cedar) would bring at least 100 more on time" in words


def test_a_plan_that_serves_nothing_has_an_empty_schedule(tmp_path):
    case = mulsrs.load(junction.CASE)
    plan = mulsrs.plan(case, overrides={"screening.min_road_km": 99, "trains.capacity": 9})
    day = mulsrs.schedule(plan)
    day.save(tmp_path)
    assert "nothing to put on a train" in day.summary()
    assert day.metrics.mean_door_to_door_min is None
    assert mulsrs.check_schedule(case, plan, tmp_path) == []
