import pytest

from mulsrs.errors import InputError
from tests.importers.feeds import ALL_DAY, Feed, by_link, in_a_row


def meeting(common="B C", red_shape="", blue_shape=""):
    """Red and blue call at the same stops in the middle, with one train each."""
    feed = in_a_row("ABCDE").stop("W", 1, -2).stop("Z", 3, 2)
    feed.trip("red", f"A {common} E", shape=red_shape)
    return feed.trip("blue", f"W {common} Z", at=600, shape=blue_shape)


def capacity(network, line, link="BC"):
    return by_link(network, "capacity", line)[link]


def test_lines_that_meet_at_two_stations_and_part_again_have_their_own_tracks(imported):
    assert capacity(imported(meeting(), **ALL_DAY), "red") == 719


def test_lines_that_run_together_for_longer_share_their_track(imported):
    assert capacity(imported(meeting("B C D"), **ALL_DAY), "red") == 359


def test_shapes_that_part_show_two_tunnels_within_a_common_stretch(imported):
    feed = meeting("B C D", "r", "b").shape("r", *((x / 2, 0) for x in range(9)))
    feed.shape("b", (1, -2), (1, 0), (1.5, -0.6), (2, 0), (2.5, 0), (3, 0), (3, 2))
    network = imported(feed, **ALL_DAY, shared_track=["C,D"])
    assert (capacity(network, "red"), capacity(network, "red", "CD")) == (719, 359)


def test_one_platform_at_both_ends_proves_a_single_link_shared(imported):
    feed = meeting()
    for stop in feed.files["stops"]:
        stop["parent_station"] = stop["stop_id"].lower()
    assert capacity(imported(feed, **ALL_DAY), "red", "bc") == 359


def test_the_user_can_declare_a_stretch_shared_or_separate(imported):
    assert capacity(imported(meeting(), **ALL_DAY, shared_track=["B,C"]), "blue") == 359
    network = imported(meeting("B C D"), **ALL_DAY, separate_track=[("C", "D")])
    assert (capacity(network, "red"), capacity(network, "red", "CD")) == (359, 719)


def test_one_line_of_three_can_have_a_track_of_its_own(imported):
    feed = meeting("B C D").trip("green", "B C D", at=800)
    network = imported(feed, **ALL_DAY, separate_track=["B,D,green"])
    assert [capacity(network, line) for line in ("red", "blue", "green")] == [359, 359, 719]


def test_an_express_round_a_bend_can_be_declared_to_share(imported):
    feed = Feed(A=(0, 0), B=(1, 1), C=(2, 0)).trip("local", "A B C")
    feed.trip("fast", "A C", times=["08:00:00", "08:04:00"])
    assert capacity(imported(feed, **ALL_DAY), "fast", "AC") == 719
    assert capacity(imported(feed, **ALL_DAY, shared_track=["A,C"]), "fast", "AC") == 359


@pytest.mark.parametrize(
    ("stretch", "message"),
    [
        ("B", "needs the two stations"),
        ("B,Q", "names 'Q'"),
        ("A,B", "fewer than two lines"),
        ("B,C,pink", "no line 'pink'"),
        ("B,C,red", "names one line"),
    ],
)
def test_a_stretch_that_is_none_is_refused(imported, stretch, message):
    with pytest.raises(InputError, match=message):
        imported(meeting(), **ALL_DAY, shared_track=[stretch])


def test_the_trains_of_a_route_that_is_not_imported_still_take_their_paths(imported):
    feed = meeting("B C D").trip("blue", "W B C D Z", every=(700, 800, 10))
    network = imported(feed, **ALL_DAY, routes="red")
    assert by_link(network, "capacity") == {"AB": 719, "BC": 708, "CD": 708, "DE": 719}
    assert "blue (not imported) and red" in network.summary()
