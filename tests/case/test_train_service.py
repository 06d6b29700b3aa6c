import pytest

import mulsrs
from mulsrs.case import link_capacity_of_trains, platforms_without_calls, regular_starts


def line_of_three(trains=None, **settings):
    return mulsrs.Case.from_frames(
        stations={"id": ["A", "B", "C"], "x_km": [0, 2, 4], "y_km": [0, 0, 0]},
        links={"line": ["1", "1"], "from": ["A", "C"], "to": ["B", "B"]},
        depots={"id": ["D"], "x_km": [-1], "y_km": [0]},
        customers={"id": ["K"], "x_km": [4], "y_km": [1]},
        demand={"depot": ["D"], "customer": ["K"], "parcels": [10]},
        trains=trains,
        settings={f"trains.{name}": value for name, value in settings.items()},
    )


@pytest.mark.parametrize(
    ("hours", "every_min", "minutes"),
    [
        ("06:00-07:00", 30, [360, 390, 420]),
        ("06:00-06:40,06:45-07:30", 30, [360, 390, 420, 450]),
        ("23:00-01:00", 60, [1380, 1440, 1500]),
        ("00:00-24:00", 420, [0, 420, 840]),
    ],
)
def test_regular_starts_keep_a_headway_across_spans_and_midnight(hours, every_min, minutes):
    case = line_of_three(hours=hours, every_min=every_min)
    assert regular_starts(case) == [60 * minute for minute in minutes]


def test_links_have_no_limit_from_trains_of_no_stated_capacity():
    assert link_capacity_of_trains(line_of_three()) is None


def test_a_regular_service_fills_every_link_both_ways():
    case = line_of_three(capacity=50, hours="06:00-07:00", every_min=20)
    assert link_capacity_of_trains(case).tolist() == [[200, 200], [200, 200]]


def test_listed_trains_count_on_the_links_that_they_run_in_their_direction():
    trains = {
        "train": ["whole", "whole", "whole", "short", "short"],
        "line": ["1"] * 5,
        "station": ["A", "B", "C", "A", "B"],
        "time": ["09:00", "09:05", "09:10", "10:00", "10:05"],
    }
    case = line_of_three(trains, capacity=50)
    assert link_capacity_of_trains(case).tolist() == [[100, 0], [0, 50]]


@pytest.mark.parametrize(("slow_calls", "passed"), [(True, set()), (False, {("1", "B")})])
def test_a_platform_is_of_no_use_only_if_every_train_passes_it(slow_calls, passed):
    trains = {
        "train": ["fast"] * 3 + ["slow"] * 3,
        "line": ["1"] * 6,
        "station": ["A", "B", "C"] * 2,
        "time": ["09:00", "09:05", "09:10"] * 2,
        "calls": [True, False, True, True, slow_calls, True],
    }
    assert platforms_without_calls(line_of_three(trains, capacity=50)) == passed


def test_a_platform_that_is_served_one_way_is_avoided_unless_a_depot_enters_there():
    trains = {
        "train": ["out"] * 3 + ["back"] * 3,
        "line": ["1"] * 6,
        "station": list("ABCCBA"),
        "time": ["09:00", "09:05", "09:10"] * 2,
        "calls": [True, True, True, True, False, False],
    }
    assert platforms_without_calls(line_of_three(trains, capacity=50)) == {("1", "B")}
