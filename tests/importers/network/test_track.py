import math
import random
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mulsrs.importers.gtfs import import_gtfs
from tests.importers.feeds import Feed, by_link, in_a_row, track, write_zip

SQUARE = {"A": (0, 0), "B": (1, 0), "C": (1, 1), "D": (0, 1)}


def test_both_directions_and_short_turns_give_each_link_once(imported):
    feed = in_a_row("ABCD").trip("r", "A B C D").trip("r", "D C B A").trip("r", "B C")
    assert by_link(imported(feed), "km") == {"AB": 1, "BC": 1, "CD": 1}


def test_branches_are_kept_even_where_one_runs_beside_the_other(imported):
    feed = Feed(A=(0, 0), B=(1, 0), C=(4, 0), D=(2, 0.05)).trip("r", "A B C").trip("r", "A B D")
    assert track(imported(feed)) == "AB BC BD"


@pytest.mark.parametrize(
    "trips",
    [
        ["A B C D A"],
        ["A B C D A", "A B C D", "A D C B A"],
        ["A B C", "C D A"],
        ["A B C D", "D A"],
        ["A B C D A B"],
    ],
)
def test_a_ring_stays_closed(imported, trips):
    feed = Feed(**SQUARE)
    for stops in trips:
        feed.trip("r", stops)
    assert track(imported(feed)) == "AB AD BC CD"


def test_a_ring_of_three_is_no_express(imported):
    assert track(imported(Feed(A=(0, 0), B=(1, 0.5), C=(2, 0)).trip("r", "A B C A"))) == "AB AC BC"


@pytest.mark.parametrize("trips", [["E A B C D A E"], ["E A B C", "C D A E"]])
def test_a_one_way_loop_keeps_both_its_sides(imported, trips):
    feed = Feed(**SQUARE, E=(-1, 0))
    for stops in trips:
        feed.trip("r", stops)
    assert track(imported(feed)) == "AB AD AE BC CD"


def test_an_express_adds_no_link_however_many_of_its_trains_run(imported):
    feed = (
        in_a_row("ABCDE")
        .trip("r", "A B C D E")
        .trip("r", "A C E")
        .trip("r", "E A")
        .trip("r", "E A")
    )
    assert track(imported(feed)) == "AB BC CD DE"


def test_an_express_follows_the_stopping_train_round_a_bend(imported):
    feed = Feed(A=(0, 0), B=(0.5, 1), C=(2, 1), D=(2.5, 0)).trip("r", "A B C D").trip("r", "A D")
    assert track(imported(feed)) == "AB BC CD"


def test_an_express_may_span_two_stopping_services(imported):
    feed = in_a_row("ABCDE").trip("r", "A B C").trip("r", "C D E").trip("r", "A E")
    assert track(imported(feed)) == "AB BC CD DE"


def test_an_express_round_a_ring_adds_no_chord(imported):
    corners = {
        name: (math.cos(k * math.pi / 3), math.sin(k * math.pi / 3))
        for k, name in enumerate("ABCDEF")
    }
    feed = Feed(**corners).trip("r", "A B C D E F A").trip("r", "A C E A")
    assert track(imported(feed)) == "AB AF BC CD DE EF"


@pytest.mark.parametrize("other", ["A C D", "D C A"])
def test_skip_stop_and_one_way_stations_lie_on_one_track(imported, other):
    feed = in_a_row("ABCD").trip("r", "A B D").trip("r", other)
    assert by_link(imported(feed), "km") == {"AB": 1, "BC": 1, "CD": 1}


def test_shapes_tell_a_true_cut_off_from_an_express(imported):
    feed = (
        Feed(A=(0, 0), B=(2, 1), C=(4, 0))
        .trip("r", "A B C", shape="round")
        .trip("r", "A C", shape="direct")
    )
    feed.shape("round", (0, 0), (2, 1), (4, 0)).shape("direct", (0, 0), (2, 0), (4, 0))
    assert track(imported(feed)) == "AB AC BC"


def test_an_express_with_its_own_route_calls_only_at_its_own_stations(imported):
    network = imported(in_a_row("ABC").trip("local", "A B C").trip("fast", "A C"))
    assert (track(network, "local"), track(network, "fast")) == ("AB BC", "AC")


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_any_mix_of_runs_on_a_winding_line_gives_that_line(tmp_path_factory, seed):
    rng = random.Random(seed)
    names = "ABCDEFGHIJ"
    feed = Feed(
        **{
            name: (x + rng.uniform(-0.2, 0.2), rng.uniform(-0.4, 0.4))
            for x, name in enumerate(names)
        }
    )
    feed.trip("r", " ".join(names))
    for _ in range(5):
        feed.trip(
            "r", " ".join(sorted(rng.sample(names, rng.randint(2, 8)), reverse=rng.random() < 0.5))
        )
    network = import_gtfs(write_zip(tmp_path_factory.mktemp("feed") / "feed.zip", feed.texts()))
    assert track(network) == " ".join(a + b for a, b in pairwise(names))


def dog_leg(unit_km=None, shape=((0, 0), (3, 0), (3, 4), (3, 6))):
    """From A to B is 5 km straight and 7 along the shape."""
    distances = unit_km and [km / unit_km for km in (0, 7, 9)]
    feed = Feed(A=(0, 0), B=(3, 4), C=(3, 6)).trip("r", "A B C", shape="s", distances=distances)
    return feed.shape("s", *shape, unit_km=unit_km)


@pytest.mark.parametrize("unit_km", [None, 1, 0.001, 1.609344, 0.0003048, 0.37])
def test_km_follow_the_shape_whatever_the_unit_of_its_distances(imported, unit_km):
    assert by_link(imported(dog_leg(unit_km)), "km") == {"AB": 7, "BC": 2}


@pytest.mark.parametrize("unit_km", [1, 0.001, 1.609344, 0.0003048])
def test_without_shapes_the_unit_of_stated_distances_is_inferred(imported, unit_km):
    assert by_link(imported(dog_leg(unit_km, shape=())), "km") == {"AB": 7, "BC": 2}


def test_a_shape_may_run_backwards_overshoot_and_be_listed_out_of_order(imported):
    feed = dog_leg(shape=[(3, 9), (3, 0), (-2, 0)])
    feed.files["shapes"].append(feed.files["shapes"].pop(1))
    assert by_link(imported(feed), "km") == {"AB": 7, "BC": 2}


def test_a_shape_that_misses_a_stop_gives_way_to_the_straight_line(imported):
    network = imported(dog_leg(shape=[(0, 0), (3, 0), (3, 4.5)]))
    assert by_link(network, "km") == {"AB": 7, "BC": 2}
    assert "1 along the feed's shapes, 1 as straight lines" in network.summary()


def test_a_trip_may_start_anywhere_on_a_ring_shape(imported):
    feed = Feed(A=(1, 0), B=(2, 1), C=(1, 2), D=(0, 1)).trip("r", "C D A B C", shape="s")
    feed.shape("s", (0, 0), (2, 0), (2, 2), (0, 2), (0, 0))
    assert by_link(imported(feed), "km") == {"AB": 2, "BC": 2, "CD": 2, "AD": 2}


def test_a_shape_that_goes_out_and_back_is_not_counted_twice(imported):
    feed = (
        in_a_row("AB")
        .trip("r", "A B", shape="s")
        .shape("s", (0, -0.01), (1.8, -0.01), (1.8, 0), (0.5, 0))
    )
    assert by_link(imported(feed), "km") == {"AB": 1}


def test_a_route_for_each_direction_is_one_line(imported):
    assert imported(in_a_row("ABC").trip("up", "A B C").trip("down", "C B A")).lines[
        "id"
    ].to_list() == ["up"]


def test_routes_of_one_name_are_one_line_only_where_they_meet(imported):
    feed = in_a_row("ABCDE").stop("F", 2, 1)
    for route, stops in {"s1": "A B C", "s2": "A B F", "s3": "D E"}.items():
        feed.route(route, route_short_name="S").trip(route, stops)
    network = imported(feed)
    assert (track(network, "s1"), track(network, "s3")) == ("AB BC BF", "DE")
