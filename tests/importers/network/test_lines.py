import pytest

from mulsrs.errors import InputError
from tests.importers.feeds import in_a_row, track


def two_routes(one, other, stops=("A B C", "C D E")):
    feed = in_a_row("ABCDE").stop("N", 2, 1).stop("S", 2, -1)
    for route, (short, long), calls in zip("xy", (one, other), stops, strict=True):
        feed.route(route, route_short_name=short, route_long_name=long).trip(route, calls)
    return feed


@pytest.mark.parametrize(
    ("one", "other", "name"),
    [
        (("R_AC", "RED_A to C"), ("R_CE", "RED_C to E"), "RED"),
        (("", "Line 1: A - C"), ("", "Line 1: C - E"), "Line 1"),
        (("", "1号线(甲-丙)"), ("", "1号线(丙-戊)"), "1号线"),
        (("Yellow-N", "A to C"), ("Yellow-S", "C to E"), "Yellow"),
        (("7", "A to C"), ("7", "C to E"), "7"),
    ],
)
def test_sections_with_one_lines_name_are_one_line(imported, one, other, name):
    assert imported(two_routes(one, other)).lines.rows() == [("x", name)]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (("1", "City: A to C"), ("2", "City: C to E")),
        (("", "Metro: A to C"), ("", "Metro: C to E")),
        (("M", "Red"), ("M", "Blue")),
        (("", "C - North - A"), ("", "C - South - E")),
    ],
)
def test_lines_with_names_of_their_own_stay_apart_with_a_hint(imported, one, other):
    network = imported(two_routes(one, other))
    assert len(network.lines) == 2
    assert "--merge-routes x,y" in network.summary()


def test_routes_that_only_cross_are_two_lines_whatever_their_names(imported):
    feed = two_routes(("", "Net: A to E"), ("", "Net: N to S"), ("A C E", "N C S"))
    assert len(imported(feed).lines) == 2


def test_the_user_can_merge_routes_and_keep_them_apart(imported):
    merged = imported(two_routes(("1", ""), ("2", "")), merge_routes=["1,y"])
    assert track(merged, "x") == "AB BC CD DE"
    assert "x (1): x (1), y (2)" in merged.summary()
    assert len(imported(two_routes(("7", ""), ("7", "")), own_line="y").lines) == 2
    with pytest.raises(InputError, match="no route 'z'"):
        imported(two_routes(("1", ""), ("2", "")), merge_routes=["x,z"])


def test_a_way_back_that_skips_a_station_is_still_the_same_line(imported):
    feed = in_a_row("ABCDEFGH").trip("01", "A B C D E F G H").trip("02", "H G F E D B A")
    assert imported(feed).lines["id"].to_list() == ["01"]
