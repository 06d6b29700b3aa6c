"""Where the timetable cannot show what is free, a link gets no capacity, and the user is told."""

import pytest

from tests.importers.feeds import ALL_DAY, by_link, clock, in_a_row

OWN_HOURS = {"headway_min": 2, "parcels_per_train": 1}


def assert_only_blue_is_unknown(network, reason):
    assert by_link(network, "capacity", "blue") == {"BC": None}
    assert by_link(network, "capacity", "red")["AB"] > 0
    assert f"cannot show what is free on 1 link of 'blue': {reason}" in network.summary()


def with_red():
    return in_a_row("ABC").trip("red", "A B", every=(360, 600, 10))


def test_a_line_that_does_not_run_that_day_is_not_all_free(imported):
    feed = with_red().trip("blue", "B C", service="rest", every=(360, 600, 10))
    feed.service("daily", "1111111").service("rest", "0000011")
    assert_only_blue_is_unknown(imported(feed, **ALL_DAY), "no passenger train runs")


def test_a_lone_sample_trip_is_no_timetable(imported):
    network = imported(with_red().trip("blue", "B C"), **OWN_HOURS)
    assert_only_blue_is_unknown(network, "one train a day")


def test_services_without_a_calendar_are_not_added_up(imported):
    feed = with_red().trip("blue", "B C", service="week").trip("blue", "B C", 400, service="rest")
    assert_only_blue_is_unknown(imported(feed, **ALL_DAY), "the feed has no calendar")


def test_a_faulty_trip_that_stands_for_many_trains_leaves_no_false_gaps(imported):
    feed = with_red().trip("blue", "B C").trip("blue", "B C", times=["x", ""], every=(0, 900, 3))
    assert_only_blue_is_unknown(imported(feed, **ALL_DAY), "too many of the trains")


def test_two_lines_cannot_be_on_one_track_at_the_same_moments(imported):
    feed = in_a_row("ABC")
    for minute in range(360, 420, 10):
        feed.trip("red", "A B C", at=minute).trip("blue", "A B C", at=minute + 0.1)
    assert imported(feed, **ALL_DAY).links["capacity"].to_list() == [None] * 4
    declared = imported(feed, **ALL_DAY, separate_track=["A,C"])
    assert declared.links["capacity"].to_list() == [714] * 4


def test_a_line_that_closes_keeps_its_night_in_a_network_that_never_does(imported):
    feed = in_a_row("ABC").trip("red", "A B", every=(0, 1440, 10))
    network = imported(feed.trip("blue", "B C", every=(360, 421, 10)), **OWN_HOURS)
    assert by_link(network, "capacity") == {"AB": 144 * 4, "BC": 6 * 4}


@pytest.mark.parametrize("minute", [150, 150 + 1440])
def test_one_train_in_the_night_does_not_open_it(imported, minute):
    feed = in_a_row("AB").trip("r", "A B", every=(360, 1381, 10))
    feed.trip("r", "A B", times=[clock(minute), clock(minute + 2)])
    assert by_link(imported(feed, **OWN_HOURS), "capacity") == {"AB": 102 * 4}


def test_a_line_that_runs_two_hours_later_does_not_open_the_others(imported):
    feed = in_a_row("ABC").trip("red", "A B", every=(360, 1381, 10))
    network = imported(feed.trip("blue", "B C", every=(360, 1501, 10)), **OWN_HOURS)
    assert by_link(network, "capacity") == {"AB": 102 * 4, "BC": 114 * 4}
