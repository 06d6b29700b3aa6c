"""Small invented feeds, each after something that public feeds do."""

from pathlib import Path

import polars as pl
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
    *_, warning = read("station-misplaced/feed").warnings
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


def test_a_short_turn_is_not_the_way_back_of_another_line():
    summary = read("two-lines-merged-by-way-back/feed").summary()
    assert "2 lines, 5 stations (3 interchanges) and 6 links" in summary


@pytest.mark.parametrize("routes", [None, "M"])
def test_a_lines_night_is_not_free_because_another_runs_through_it(routes):
    network = read("night-free-beside-a-late-line/feed", routes=routes)
    assert by_link(network, "capacity", "M") == {"AB": 505 * 5000, "BC": 505 * 5000}


def test_facing_stops_are_one_station_whatever_their_names():
    network = read("opposite-stops-two-names/feed")
    assert by_link(network, "capacity") == {"AX": 125_000, "CX": 125_000}
    assert "Mill Lane / Church Road: X, Y (by facing each other)" in network.summary()


def runs(network):
    """The stations of each train, as a text."""
    return network.trains.group_by("train").agg(pl.col("station").str.join(" "))["station"]


@pytest.mark.parametrize("trains", ["shared", "dedicated"])
@pytest.mark.parametrize(("feed", "way"), [("linked", "B C D"), ("ring", "H A B")])
def test_parcels_stay_aboard_a_train_that_runs_on(feed, way, trains):
    network = read(f"through-trains/{feed}", trains=trains)
    assert runs(network).str.contains(way).any()
    assert network.trains.select(
        (pl.col("time") > pl.col("time").shift()).over("train").all()
    ).item()


def test_a_rings_laps_are_one_train_within_the_freight_hours():
    network = read("through-trains/ring", trains="shared", freight_hours="06:30-08:10")
    clockwise = network.trains.filter(train="cw1")
    assert "".join(clockwise["station"]) == "ABCDEFGHABCDEFGHA"
    assert clockwise["time"][[0, 8, -1]].to_list() == ["06:40:00", "07:20:00", "08:00:00"]


def test_a_train_that_two_routes_list_on_their_trunk_counts_once():
    network = read("one-train-under-two-routes/feed", trains="shared", freight_hours="06:00-07:10")
    for link in ("Alder Birch", "Birch Cedar", "Cedar Damson", "Damson Elm"):
        a, b = link.split()
        assert runs(network).str.contains(f"{a} {b}|{b} {a}").sum() == 14
        on_link = network.links.filter(pl.all_horizontal(pl.col("from", "to").is_in([a, b])))
        assert on_link["capacity"].sum() == 140_000
    assert "Routes East and West have the same times from Birch to Damson" in network.summary()
    assert not network.warnings


def test_fridays_trains_after_midnight_run_on_saturday():
    options = {"freight_hours": "00:00-03:00", "headway_min": 30, "parcels_per_train": 1}
    feed = FEEDS / "saturday-night/feed"
    assert by_link(import_gtfs(feed, date="2026-03-07", **options), "capacity") == {"AB": 3}


@pytest.mark.parametrize("options", [{}, {"trains": "shared"}])
def test_minutes_written_as_seconds_get_a_warning(options):
    [warning] = import_gtfs(FEEDS / "minutes-written-as-seconds/feed", **options).warnings
    assert "'t1' runs at 2,573 km/h" in warning.problem


def test_a_line_that_is_closed_in_the_middle_is_said_to_be_in_pieces():
    summary = read("line-suspended-in-middle/whole-period").summary()
    assert "'M1' is in 2 pieces: no train runs between 'Birch' and 'Damson'" in summary
    assert "--join" not in summary


@pytest.mark.parametrize(
    ("feed", "day"),
    [
        ("line-suspended-in-middle/most-days", "Monday 2026-03-02"),
        ("through-trains/linked", "Friday 2026-01-02"),
    ],
)
def test_neither_a_day_of_closure_nor_new_years_day_is_typical(feed, day):
    assert f"{day}, a typical weekday" in read(feed).summary()
