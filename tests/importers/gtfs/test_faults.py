"""Small invented feeds, each after something that public feeds do."""

from pathlib import Path

import pytest

from mulsrs.importers.gtfs import import_gtfs
from tests.importers.feeds import by_link, track

FEEDS = Path(__file__).with_name("faults")


def read(name, **options):
    return import_gtfs(FEEDS / name, headway_min=2, parcels_per_train=5000, **options)


def paths(network):
    return [capacity / 5000 for capacity in network.links["capacity"]]


@pytest.mark.parametrize("written", ["as-0010", "as-2410"])
def test_the_night_is_not_free_however_its_times_are_written(written):
    assert paths(read(f"night-counted-as-free/{written}/feed")) == [437, 437]


@pytest.mark.parametrize("feed", ["feed", "feed_staggered"])
def test_two_branches_every_four_minutes_fill_their_trunk_in_any_phase(feed):
    trunk, *branches = paths(read(f"frequencies-in-phase/{feed}"))
    assert trunk <= 1
    assert min(branches) >= 14


def test_lines_with_their_own_stops_at_the_very_same_positions_share_track():
    own = read("shared-track-missed/own-ids/feed")
    # Both ways, 13 gaps of five minutes and the six at the end hold 15 trains for two lines.
    assert paths(own) == paths(read("shared-track-missed/same-ids/feed")) == [7.5, 7.5, 28] * 2
    assert "L and M, Stop A to Stop C, 2 links: --separate-track A1,C1" in own.summary()


@pytest.mark.parametrize("name", ["separate-tracks-taken-as-shared", "triangle-taken-as-express"])
def test_lines_that_only_meet_share_nothing(name):
    network = read(f"{name}/feed")
    assert set(network.links["capacity"]) == {140_000}
    assert "shared" not in network.summary()


def test_a_full_run_a_short_turn_and_an_outer_section_are_one_line():
    network = read("one-line-as-several-routes/feed")
    assert "1 line, 7 stations (0 interchanges) and 6 links" in network.summary()
    assert "1 (TEAL): 1 (T_AE), 2 (T_EA), 3 (T_AC)" in network.summary()


@pytest.mark.parametrize("name", ["namesakes-apart", "pathways", "transfer-scope"])
def test_two_crossing_lines_get_their_interchange(name):
    assert "5 stations (1 interchange)" in read(f"{name}/feed").summary()


def test_a_transfer_elsewhere_does_not_hide_a_pathway():
    assert "Bank / Monument" in read("pathways/feed_with_transfer").stations["name"]


def test_a_rare_trip_out_of_order_adds_no_link():
    network = read("rare-trip-out-of-order/feed")
    assert track(network) == "AB BC CD DE"
    assert "('t101') has its stops out of order" in str(network.warnings[0])


def test_a_rare_trip_that_lists_only_its_ends_runs_round_the_bend():
    network = read("rare-two-stop-trip/feed")
    assert by_link(network, "km") == pytest.approx(
        dict.fromkeys(["AB", "BC", "CD", "DE", "EF"], 2), abs=0.005
    )


def test_a_replacement_bus_is_no_track():
    network = read("replacement-bus-as-track/feed")
    assert (len(network.stations), track(network)) == (5, "AB BC CD DE")
    assert "replacement bus" in str(network.warnings[0])


def test_a_station_far_off_its_line_is_named():
    [warning] = read("station-misplaced/feed").warnings
    assert "'Stop C' lies far off line 'L': 21.1 km" in warning.problem


@pytest.mark.parametrize(
    ("feed", "trip", "links"),
    [
        ("one-bad-trip-refuses-feed/sequence/feed", "t15", "AB BC"),
        ("one-bad-trip-refuses-feed/time/feed", "t15", "AB BC"),
        ("flex-trip/feed", "flex", "AB"),
    ],
)
def test_one_unusable_trip_is_left_out_with_a_warning(feed, trip, links):
    network = read(feed)
    [warning] = network.warnings
    assert f"'{trip}'" in warning.problem
    assert "left out" in warning.problem
    assert track(network) == links
    assert network.links["capacity"].min() > 0
