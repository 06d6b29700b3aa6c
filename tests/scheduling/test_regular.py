"""The regular service, held against the checker's rules on hours, speeds and headways."""

from collections import Counter
from itertools import pairwise

import pytest

import mulsrs
from mulsrs.plans import CheckerWorld, Leg, Route
from mulsrs.scheduling.checker.timetable import timetable_faults
from mulsrs.scheduling.regular import regular_trains

STARTS = 25  # every 10 minutes from 06:00 to 10:00


def service(track, legs, **settings):
    """The trains of one line, whose stations are letters, for the parcels on some legs."""
    links = [link for way in track.split() for link in pairwise(way)]
    stations = sorted(set(track) - {" "})
    case = mulsrs.Case.from_frames(
        stations={"id": stations, "x_km": [*range(len(stations))], "y_km": [0] * len(stations)},
        links={
            "line": ["1"] * len(links),
            "from": [start for start, _ in links],
            "to": [end for _, end in links],
            "km": [2 + 0.7 * number for number in range(len(links))],
        },
        depots={"id": ["depot"], "x_km": [-1], "y_km": [0]},
        customers={"id": ["customer"], "x_km": [4], "y_km": [1]},
        demand={"depot": ["depot"], "customer": ["customer"], "parcels": [10]},
        settings={"trains.hours": "06:00-10:00"} | {f"trains.{k}": v for k, v in settings.items()},
    )
    routes = [
        Route("depot", leg[-1], parcels, (Leg("1", tuple(leg)),)) for leg, parcels in legs.items()
    ]
    trains = regular_trains(case, routes)
    assert list(timetable_faults(case, CheckerWorld(case), trains)) == []
    return trains


def ways(trains):
    return Counter("".join(train.stations) for train in trains)


def through_trains(trains, leg):
    return sum("".join(train.stations).count(leg) for train in trains)


def test_a_plain_line_runs_from_end_to_end_at_every_start_in_the_directions_that_are_needed():
    trains = service("abcde", {"bc": 5, "bcd": 1})
    assert ways(trains) == {"abcde": STARTS}
    assert trains[0].seconds[:2] == (6 * 3600, 6 * 3600 + 206)  # 2 km at 35 km/h


def test_branches_fill_their_trunk_in_proportion_to_their_parcels():
    run = ways(service("abcd ce", {"bcd": 400, "abce": 100}))
    assert run == {"abcd": 20, "abce": 5}


def test_branches_that_join_fill_the_trunk_and_are_spread_over_the_day():
    trains = service("abcd ce", {"dcba": 1, "ecba": 1})
    assert len(trains) >= STARTS - 1
    for branch in "de":
        starts = [train.seconds[0] for train in trains if train.stations[0] == branch]
        assert max(later - earlier for earlier, later in pairwise(starts)) <= 40 * 60


def test_a_way_from_one_branch_into_the_other_has_through_trains():
    trains = service("abcd ce", {"dce": 1, "abce": 1})
    assert through_trains(trains, "dce") >= 10


def test_a_ring_starts_its_laps_where_no_parcel_rides_through():
    assert ways(service("abcdea", {"dea": 1, "eabc": 1})).keys() <= {"cdeabc", "deabcd"}


@pytest.mark.parametrize("hours", ["06:00-10:00", "06:00-07:30,09:05-11:30", "00:00-24:00"])
def test_trains_stay_on_a_ring_where_parcels_ride_through_every_station(hours):
    legs = {"abcd": 1, "cdea": 1, "eabc": 1, "deab": 1}
    trains = service("abcdea", legs, hours=hours)
    assert all(through_trains(trains, leg) >= STARTS for leg in legs)


def test_a_loop_at_the_end_of_a_line_is_served_both_ways_round():
    trains = service("abcdeb", {"abcd": 1, "abed": 1, "deba": 1})
    assert all(through_trains(trains, leg) >= 10 for leg in ("abcd", "abed", "deba"))
