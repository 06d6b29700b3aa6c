"""Rare trips that are no track, stations astray, and networks in parts."""

import math

import pytest

from tests.importers.feeds import Feed, in_a_row, track


def busy(stops="A B C D E"):
    feed = in_a_row("ABCDE").trip("r", stops, every=(360, 1200, 5))
    return feed.service("daily", "1111111").on_date("once", 20250302)


def test_an_unmarked_bus_beside_the_line_is_left_out_though_it_runs_all_of_one_day(imported):
    feed = busy().stop("b", 1, 0.3, "Mill Road").stop("c", 2, 0.3, "High Street")
    network = imported(feed.trip("r", "A b c D", service="once", every=(360, 1200, 5)))
    assert track(network) == "AB BC CD DE"
    assert "as a replacement bus would" in network.warnings[0].problem


def test_a_rarely_served_branch_or_halt_is_track(imported):
    feed = busy("A B D E").stop("Z", 4, 2).trip("r", "A B C D E Z", service="once")
    network = imported(feed)
    assert (track(network), network.warnings) == ("AB BC CD DE EZ", ())


def line_through(points):
    names = "ABCDEFGHIJKL"[: len(points)]
    return Feed(**dict(zip(names, points, strict=True))).trip("r", " ".join(names))


@pytest.mark.parametrize(
    ("moved", "astray"),
    [
        ({3: (3, 4)}, "D"),
        ({0: (0, 30)}, "A"),
        ({7: (40, 9)}, "H"),
        ({2: (2, 9), 3: (3, 9)}, "CD"),
        ({2: (2, 9), 4: (4, -9)}, "CE"),
    ],
)
def test_just_the_stations_astray_are_named(imported, moved, astray):
    network = imported(line_through([moved.get(x, (x, 0)) for x in range(8)]))
    assert sorted(warning.problem.split("'")[1] for warning in network.warnings) == list(astray)


@pytest.mark.parametrize(
    "points",
    [
        [(0, 0), (1, 0), (2, 0), (3, 0), (14, 0)],
        [(0, 0), (0, 8), (0, 16), (6, 16), (6, 8), (6, 0)],
        [(5 * math.cos(k / 2), 5 * math.sin(k / 2)) for k in range(12)],
    ],
    ids=["far airport", "U of long hops", "ring"],
)
def test_long_hops_and_bends_are_not_astray(imported, points):
    assert imported(line_through(points)).warnings == ()


def test_a_network_in_parts_is_reported(imported):
    [warning] = imported(in_a_row("ABCDE").trip("red", "A B C").trip("blue", "D E")).warnings
    assert "in 2 parts" in warning.problem
    assert "'blue'" in warning.problem


@pytest.mark.parametrize(("platform_y", "parent_y"), [(20, 0), (0, 20)])
def test_a_platform_or_its_parent_may_be_the_one_astray(imported, platform_y, parent_y):
    feed = in_a_row("ABCDE").stop("P", 2, parent_y, "Park")
    feed.stop("P1", 2, platform_y, parent_station="P")
    [warning] = imported(feed.trip("r", "A B P1 D E")).warnings
    assert "'Park' lies far off" in warning.problem
