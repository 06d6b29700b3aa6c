import math

import numpy as np
import polars as pl
import pytest

from mulsrs.case import (
    latest_at_terminal,
    lots,
    price,
    require_door_to_door,
    rounds,
    shuttles,
)
from mulsrs.errors import InputError
from tests.case.rounds import los_angeles_km


def test_a_round_that_its_shift_cuts_short(town):
    """450 parcels, 2 a door, on 4 km² that are 10 km away, at 30 km/h with a detour of 1.5."""
    stem = math.sqrt(100 + 0.13 * 2.25 * 4)
    local = 0.08  # 0.8 × 1.5 × √(4 / 900)
    work = 1.5 / 60 + local / 30
    trip = 0.5 + stem / 15
    load = (4 - trip) / work
    drive = rounds(town.with_overrides({"direct.shift_h": 4}), "direct", [0], [10])
    assert load < 200
    assert np.ravel(drive) == pytest.approx([2 * stem / load + local, 4 / load, 240 - 2 * stem])


def test_a_full_vehicle_or_a_single_door_bounds_the_load(town):
    stem = np.sqrt(np.array([10, 200]) ** 2 + 1.17)
    assert rounds(town, "direct", 0, [10, 200]).km == pytest.approx(2 * stem / [200, 2] + 0.08)


def test_a_window_shortens_a_direct_round_only(town):
    """The second pair has 3 hours, and its congestion leaves 20 km/h of 30."""
    case = town.with_overrides({"direct.parcels_per_vehicle": 999, "last_mile.parcel_min": 30})
    stem = math.sqrt(25 + 0.13 * 2.25)
    assert rounds(case, "direct", 1, 5).minutes == pytest.approx(180 - 3 * stem)
    assert rounds(case, "last_mile", 1, 5).minutes == pytest.approx(240 - 3.6 * stem)


def test_a_round_without_work_runs_full(town):
    drive = rounds(town.with_overrides({"delivery.area_km2": 0}), "last_mile", 0, 5)
    assert drive == pytest.approx((10 / 40, 0.4 / 40, 12))


def test_a_shuttle_comes_back_and_its_parcels_wait_for_both_loadings(town):
    drive = shuttles(town, "truck", 10)
    assert drive == pytest.approx((20, 1.5, 60))
    assert price(town, "truck", drive) == 110
    assert (price(town, "direct", drive), price(town, "direct", drive, "social")) == (55, 60)


def test_a_time_that_is_listed_twice_makes_one_larger_lot(town):
    pair, ready, parcels, deadline = lots(town)
    assert pair.tolist() == [0, 0, 1, 1, 2]
    assert ready.tolist() == [480, 750, 480, 750, 600]
    assert parcels == pytest.approx([300, 150, 200 / 3, 100 / 3, 60])
    assert deadline.tolist() == [1200, 1470, 660, 930, 1320]


@pytest.mark.parametrize(
    ("deadline", "minutes", "latest"),
    [
        (720, 60, 660),
        (1200, 60, 1020),  # rounds end at 18:00
        (570, 60, -math.inf),  # and start at 09:00
        (1440 + 570, 60, 1020),
        (1440 + 600, 60, 1440 + 540),
        (5000, 541, -math.inf),
    ],
)
def test_a_last_mile_round_lies_within_the_hours_of_one_day(town, deadline, minutes, latest):
    assert latest_at_terminal(town, deadline, minutes) == latest


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"settings": {"feeder.cost_per_km": "none"}}, "feeder.cost_per_km is missing"),
        ({"settings": {"trains.capacity": "none"}}, "trains.csv, but no trains.capacity"),
        ({"settings": {"trains.cage_parcels": 241}}, "a cage is larger than a train"),
        ({"trains": None}, "no trains.csv. `mulsrs prepare`"),
        ({"settings": {"format": 1}}, "of format 1. Run `mulsrs prepare"),
    ],
)
def test_what_keeps_a_case_from_door_to_door_is_named(town, edit, message):
    require_door_to_door(town)
    with pytest.raises(InputError, match=message):
        require_door_to_door(town.replace(**edit))


def test_rounds_are_within_12_percent_of_real_ones(data):
    real = pl.read_csv(data / "real" / "parcels" / "los_angeles_routes.csv")
    errors = los_angeles_km(real) / real["km"].to_numpy() - 1
    assert np.abs(errors).mean() < 0.12
