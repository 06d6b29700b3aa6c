"""Where a van may drive, on maps whose distances are worked out by hand."""

import pytest

import mulsrs
from tests.importers.streets.sketch import row, sketched_case, street, write_osm

# From (0, 0) to (2, 0) it is 2 km by the short cut, and 4 km round the block.
ROUND_THE_BLOCK = street((0, 0), (0, 1), (2, 1), (2, 0))
SHORT_CUT = ((0, 0), (1, 0), (2, 0))


@pytest.fixture
def km_to(tmp_path):
    """From the depot, at (0, 0) unless it is given, to a customer."""

    def km_to(customer, *ways, depot=(0, 0), **options):
        osm = write_osm(tmp_path / "map.osm", ways, **options)
        measured = mulsrs.measure_roads(sketched_case(customer, depot=depot), osm, threads=1)
        return pytest.approx(row(measured, "D", "c0")["km"], abs=0.002)

    return km_to


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({}, 2),
        ({"name": "Odd, but=fine access=no"}, 2),
        ({"oneway": "yes"}, 3),
        ({"junction": "roundabout"}, 3),
        ({"highway": "motorway"}, 3),
        ({"highway": "motorway", "oneway": "no"}, 2),
        ({"highway": "footway"}, 4),
        ({"highway": "construction"}, 4),
        ({"access": "private"}, 4),
        ({"motor_vehicle": "agricultural;forestry"}, 4),
        ({"access": "no", "motor_vehicle": "delivery"}, 2),
        ({"vehicle": "destination"}, 2),
        ({"motorcar": "yes", "goods": "no"}, 4),
    ],
)
def test_the_tags_decide_whether_a_van_takes_a_short_cut(km_to, tags, km):
    assert km_to((2, 0), ROUND_THE_BLOCK, street(*SHORT_CUT, **tags)) == km


def test_a_street_may_be_one_way_against_its_drawing(km_to):
    there = street(*SHORT_CUT, oneway="yes")
    back = street((0, 0), (0, 1), (2, 1), (2, 0), oneway="-1")
    assert km_to((2, 0), there, back) == (2 + 4) / 2


def test_a_bridge_does_not_join_the_street_under_it(km_to):
    bridge = street((0, 1), (1, 1), (1, 0, 1), (1, -1), bridge="yes")
    assert km_to((1, -1), street(*SHORT_CUT), street((0, 0), (0, 1)), bridge) == 4


def test_a_place_joins_its_street_between_junctions(km_to):
    assert km_to((1.5, 0.1), street((0, 0), (4, 0)), depot=(0.5, -0.2)) == 0.2 + 1 + 0.1


def test_two_places_on_one_one_way_street_are_a_block_apart_one_way(km_to):
    short_cut = street((0, 0), (2, 0), oneway="yes")
    assert km_to((1.5, 0), ROUND_THE_BLOCK, short_cut, depot=(0.5, 0)) == (1 + 5) / 2


def test_a_place_passes_over_a_nearer_street_that_is_cut_off(km_to):
    island = street((1.9, 0.25), (2.1, 0.25))
    trap = street((1, 0), (1, 0.22), (2, 0.22), oneway="yes")
    assert km_to((2, 0.2), street(*SHORT_CUT), island, trap) == 2.2


def test_no_door_opens_onto_a_tunnel(km_to):
    tunnel = street((0, 0), (0, 0.12), (2, 0.12), tunnel="yes")
    assert km_to((2, 0.1), street(*SHORT_CUT), tunnel) == 2.1


def test_no_van_swims_to_a_nearer_street_on_the_other_bank(km_to):
    north_bank = street((0, 0), (0, 0.4), (2, 0.4))
    river = (((-1, 0.1), (3, 0.1)), {"waterway": "river"})
    assert km_to((2, 0.15), street(*SHORT_CUT), north_bank, river) == 0.4 + 2 + 0.25


def test_a_street_is_not_driven_past_a_node_that_the_extract_lacks(km_to):
    assert km_to((2, 0), ROUND_THE_BLOCK, street(*SHORT_CUT), missing=[(1, 0)]) == 4


def test_streets_that_a_user_has_drawn_in_an_editor_count(km_to):
    assert km_to((2, 0), ROUND_THE_BLOCK, first_id=-100) == 4
