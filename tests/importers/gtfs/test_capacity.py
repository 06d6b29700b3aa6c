import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mulsrs.errors import InputError
from mulsrs.importers.gtfs.freight.capacity import count_paths
from tests.importers.feeds import ALL_DAY, Feed, by_link, in_a_row


def capacities(network, line=None):
    return by_link(network, "capacity", line)


def test_links_are_unlimited_unless_asked(imported):
    assert "capacity" not in imported(in_a_row("AB").trip("r", "A B")).links.columns


def test_freight_fills_the_gaps_between_the_first_train_and_the_last(imported):
    feed = in_a_row("AB")
    for minute in range(360, 421, 10):
        feed.trip("r", "A B", at=minute)
    # Six gaps of ten minutes hold four trains each.
    assert capacities(imported(feed, headway_min=2, parcels_per_train=500)) == {"AB": 24 * 500}


def test_frequencies_count_from_their_start_up_to_but_not_at_their_end(imported):
    feed = in_a_row("ABC").trip("r", "A B C", at=1, every=(360, 420, 10))
    assert capacities(imported(feed, **ALL_DAY)) == {"AB": 714, "BC": 714}


def test_gaps_under_two_headways_hold_nothing(imported):
    network = imported(in_a_row("AB").trip("r", "A B", every=(0, 1440, 3)), **ALL_DAY)
    assert capacities(network) == {"AB": 0}
    assert "No path is free on 1 link" in network.summary()


def test_the_busier_direction_counts_and_a_short_turn_loads_only_its_own_links(imported):
    feed = (
        in_a_row("ABC")
        .trip("r", "A B C", every=(360, 420, 20))
        .trip("r", "C B", every=(360, 460, 10))
    )
    assert capacities(imported(feed, **ALL_DAY)) == {"AB": 717, "BC": 710}


def test_an_express_takes_a_path_on_each_link_that_it_passes(imported):
    feed = in_a_row("ABC").trip("r", "A B C").trip("r", "A C", times=["08:00:00", "08:04:00"])
    assert capacities(imported(feed, **ALL_DAY)) == {"AB": 718, "BC": 718}


def test_lines_that_share_track_split_its_free_paths_evenly(imported):
    feed = in_a_row("ABC").stop("D", 1, 1)
    network = imported(
        feed.trip("red", "A B C", every=(0, 90, 10)).trip("blue", "A B D"), **ALL_DAY
    )
    assert capacities(network, "red") == {"AB": 355, "BC": 711}
    assert capacities(network, "blue") == {"AB": 355, "BD": 719}


def test_an_express_route_shares_the_track_of_the_stopping_route(imported):
    feed = (
        in_a_row("ABCD")
        .trip("local", "A B C D")
        .trip("fast", "A C", times=["08:00:00", "08:04:00"])
    )
    network = imported(feed, **ALL_DAY)
    assert capacities(network, "local") == {"AB": 359, "BC": 359, "CD": 719}
    assert capacities(network, "fast") == {"AC": 359}


def test_lines_with_their_own_stops_or_their_own_way_share_nothing(imported):
    feed = Feed(A=(0, 0), B=(2, 0), C=(1, 1)).stop("A2", 0, 0.05, "A").stop("B2", 2, 0.05, "B")
    network = imported(
        feed.trip("red", "A B").trip("blue", "A2 B2").trip("green", "A C B"), **ALL_DAY
    )
    assert network.links["capacity"].to_list() == [719] * 4


@pytest.mark.parametrize(
    "times", [["23:58:00", "", "24:02:00", "24:04:00"], ["23:58", "", "0:02:00", "0:04:00"]]
)
def test_trains_after_midnight_take_the_early_paths(imported, times):
    feed = in_a_row("ABCD").trip("r", "A B C D", times=times)
    network = imported(feed, **ALL_DAY | {"freight_hours": "00:00-01:00"})
    assert capacities(network) == {"AB": 30, "BC": 29, "CD": 29}


def test_freight_hours_may_cross_midnight(imported):
    feed = in_a_row("AB").trip("r", "A B", at=25 * 60)
    assert capacities(imported(feed, **ALL_DAY | {"freight_hours": "23:00-02:00"})) == {"AB": 89}


def weekdays_and_holidays():
    """Ten trains on a working day, two on a holiday."""
    feed = in_a_row("AB").trip("r", "A B", service="work", every=(0, 100, 10))
    return feed.trip("r", "A B", service="rest", every=(200, 220, 10))


def test_a_typical_weekday_is_no_holiday_and_no_special_event(imported):
    feed = (
        weekdays_and_holidays().service("work", "1111100", end=99991231).service("rest", "0000011")
    )
    feed.on_date("work", 20250101, 2).on_date("rest", 20250101).on_date("rest", 20250102)
    network = imported(feed, **ALL_DAY)
    assert capacities(network) == {"AB": 710}
    assert "Friday 2025-01-03" in network.summary()
    assert capacities(imported(feed, **ALL_DAY, date="2025-01-01")) == {"AB": 718}


def test_a_feed_may_list_its_dates_one_by_one(imported):
    feed = (
        weekdays_and_holidays()
        .on_date("rest", 20250104)
        .on_date("rest", 20250105)
        .on_date("work", 20250106)
    )
    assert capacities(imported(feed, **ALL_DAY)) == {"AB": 710}


def test_successive_timetables_are_not_added_up(imported):
    feed = (
        weekdays_and_holidays()
        .service("work", "1111100", end=20250831)
        .service("rest", "1111100", start=20250901)
    )
    assert capacities(imported(feed, **ALL_DAY)) == {"AB": 710}


def test_the_typical_weekday_is_one_on_which_every_line_runs(imported):
    feed = in_a_row("ABC").trip("red", "A B", service="long").trip("blue", "B C", service="short")
    feed.service("long", "1111100").service("short", "1111100", start=20251001)
    assert capacities(imported(feed, **ALL_DAY)) == {"AB": 719, "BC": 719}


def test_a_feed_without_weekday_trains_asks_for_a_date(imported):
    feed = in_a_row("AB").trip("r", "A B").service("daily", "0000011")
    with pytest.raises(InputError, match=r"no weekday.*--date"):
        imported(feed, **ALL_DAY)
    with pytest.raises(InputError, match="runs on 2025-01-06"):
        imported(feed, **ALL_DAY, date="20250106")


def test_bad_times_matter_only_to_capacities(imported):
    feed = in_a_row("AB").trip("r", "A B", times=["6 am", "06:02:00"])
    assert len(imported(feed).links) == 1
    with pytest.raises(InputError, match=r"stop_times.txt, row 2, column arrival_time: '6 am'"):
        imported(feed, **ALL_DAY)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parcels_per_train": None}, "need both"),
        ({"headway_min": 120}, "in minutes"),
        ({"headway_min": float("nan")}, "in minutes"),
        ({"parcels_per_train": float("inf")}, "--parcels-per-train"),
        ({"date": "Tuesday"}, "--date"),
        ({"freight_hours": "nights"}, "--freight-hours"),
    ],
)
def test_bad_options_are_refused_by_name(imported, change, message):
    with pytest.raises(InputError, match=message):
        imported(in_a_row("AB").trip("r", "A B"), **ALL_DAY | change)


@given(
    st.lists(st.integers(0, 200), max_size=15),
    st.integers(1, 9),
    st.integers(0, 100),
    st.integers(1, 100),
)
def test_free_paths_equal_those_of_placing_trains_one_by_one(passengers, headway, start, length):
    placed = list(passengers)
    for time in range(start, start + length - headway + 1):
        if all(abs(time - other) >= headway for other in placed):
            placed.append(time)
    counted = count_paths(np.array(passengers, dtype=float), headway, (start, start + length))
    assert counted == len(placed) - len(passengers)


@pytest.mark.parametrize(
    ("along_km", "across_km", "links"), [(0.12, 0.03, 3), (0, 0.25, 3), (0.25, 0.03, 5)]
)
def test_the_two_directions_stops_never_make_parallel_links(imported, along_km, across_km, links):
    feed = in_a_row("ABCD").stop("X", 1 + along_km, across_km).stop("Y", 2 + along_km, across_km)
    network = imported(
        feed.trip("out", "A B C D").trip("back", "D Y X A"), merge_routes=["out,back"]
    )
    assert (len(network.stations), len(network.links)) == (links + 1, links)
