"""Where a van may drive, on maps whose distances are worked out by hand."""

import subprocess
import sys

import pytest

import mulsrs
from mulsrs.importers.osm_files import versions
from tests.importers.streets.sketch import (
    row,
    sketched_case,
    sketched_tables,
    street,
    write_case,
    write_osm,
)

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
        ({"access": "no", "motor_vehicle": "yes"}, 2),
        ({"vehicle": "destination"}, 4),
        ({"access": "destination", "goods": "yes"}, 2),
        ({"motor_vehicle:backward": "destination"}, 3),
        ({"oneway:motor_vehicle": "yes"}, 3),
        ({"oneway": "yes", "oneway:motorcar": "no"}, 2),
        ({"oneway:bicycle": "yes"}, 2),
        ({"motor_vehicle:backward": "no"}, 3),
        ({"access": "no", "vehicle:forward": "yes"}, 3),
        ({"access:forward": "no", "motor_vehicle": "yes"}, 2),
        ({"oneway": "reversible"}, 4),
        ({"oneway": "alternating"}, 2),
        ({"impassable": "yes"}, 4),
        ({"smoothness": "impassable"}, 4),
        ({"highway": "track"}, 4),
        ({"highway": "track", "motor_vehicle": "yes"}, 2),
        ({"highway": "track", "access": "permissive"}, 2),
        ({"highway": "pedestrian", "motor_vehicle": "yes"}, 2),
        ({"highway": "pedestrian", "motor_vehicle": "delivery"}, 4),
        ({"highway": "cycleway", "motorcar": "yes"}, 2),
        ({"highway": "footway", "access": "yes"}, 4),
        ({"highway": "construction", "motor_vehicle": "yes"}, 4),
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


@pytest.mark.parametrize(
    "tags",
    [
        {"motor_vehicle": "destination"},
        {"access": "no", "goods": "delivery"},
        {"highway": "pedestrian", "vehicle": "destination"},
    ],
)
def test_a_street_for_access_only_serves_its_own_doors_from_either_end(km_to, tags):
    ways = ROUND_THE_BLOCK, street(*SHORT_CUT, **tags)
    assert km_to((1.5, 0), *ways) == 1.5
    assert km_to((1.5, 0), *ways, depot=(2, 1)) == 1.5
    assert km_to((1.5, 0), *ways, depot=(0.5, 0)) == 1


def test_a_door_on_a_street_for_access_only_does_not_open_it_to_others(tmp_path):
    osm = write_osm(tmp_path / "map.osm", [ROUND_THE_BLOCK, street(*SHORT_CUT, access="delivery")])
    measured = mulsrs.measure_roads(sketched_case((2, 0), (0.5, 0)), osm, threads=1)
    km = [row(measured, "D", customer)["km"] for customer in ("c0", "c1")]
    assert km == pytest.approx([4, 0.5], abs=0.002)


def test_a_van_goes_round_a_third_quarter_between_two(km_to):
    short_cut = street(*SHORT_CUT, access="destination")
    west = street((0, 0), (-1, 0), access="destination")
    east = street((2, 0), (3, 0), access="destination"), street((3, 0), (3, -1))
    assert km_to((3, -1), ROUND_THE_BLOCK, short_cut, west, *east, depot=(-1, 0)) == 1 + 4 + 2


def test_a_town_of_streets_for_access_only_is_driven(km_to):
    assert km_to((2, 0), street(*SHORT_CUT, access="destination")) == 2


def km_after(tmp_path, edit):
    """Ways 1 and 2 are round the block and the short cut, whose middle is node 5."""
    osm = write_osm(tmp_path / "map.osm", [ROUND_THE_BLOCK, street(*SHORT_CUT)])
    osm.write_text(edit(osm.read_text()))
    measured = mulsrs.measure_roads(sketched_case((2, 0)), osm, threads=1)
    return pytest.approx(row(measured, "D", "c0")["km"], abs=0.002)


STREET = '<tag k="highway" v="residential"/></way>'
BLOCK = '<nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/>'
CUT = '<nd ref="1"/><nd ref="5"/><nd ref="4"/>'
DELETED = '<way id="2" version="2" visible="false"/>'


@pytest.mark.parametrize("place", ['<node id="1"', "</osm>"])
@pytest.mark.parametrize(
    ("later", "km"),
    [
        (DELETED, 4),
        (f'{DELETED}<way id="1" version="2">{BLOCK}{STREET}', 4),
        (f'<way id="2" version="2">{CUT}<tag k="highway" v="footway"/></way>', 4),
        (f'<way id="2" version="3">{CUT}{STREET}{DELETED}', 2),
        ('<node id="5" version="2" lon="10.0089932" lat="-0.0089932"/>', 2 * 2**0.5),
    ],
)
def test_the_latest_version_counts_wherever_it_stands(tmp_path, place, later, km):
    assert km_after(tmp_path, lambda text: text.replace(place, later + place)) == km


def test_a_street_that_a_user_has_deleted_in_an_editor_is_gone(tmp_path):
    def delete(text):
        text = text.replace("<osm ", "<osm generator='JOSM' ")
        return text.replace('<way id="2"', "<way id='2' action='delete' visible='true'")

    assert km_after(tmp_path, delete) == 4


@pytest.mark.parametrize("carried", [(1, 5), (1, 2, 3, 4, 5)])
def test_ways_may_carry_their_positions_beside_some_nodes(tmp_path, carried):
    def carry(text):
        for id in carried:
            start = text.index(f'<node id="{id}"')
            node = text[start : text.index("\n", start)]
            text = text.replace(f'<nd ref="{id}"/>', node.replace("node id", "nd ref"))
            text = text if id == 2 else text.replace(node, "")
        return text

    assert km_after(tmp_path, carry) == 2


def test_a_large_file_with_two_versions_of_a_street_is_refused(tmp_path, monkeypatch):
    monkeypatch.setitem(versions.MAX_VERSIONED_BYTES, "xml", 100)
    later = f'<way id="2" version="2">{CUT}{STREET}</osm>'
    with pytest.raises(mulsrs.InputError, match=r"several versions.*time-filter"):
        km_after(tmp_path, lambda text: text.replace("</osm>", later))


def test_a_full_disk_is_not_blamed_on_the_map(tmp_path):
    resource = pytest.importorskip("resource")
    osm = write_osm(tmp_path / "map.osm", [street((0, y / 100), (2, y / 100)) for y in range(200)])
    case = write_case(tmp_path / "case", sketched_tables((2, 0)))
    done = subprocess.run(
        [sys.executable, "-m", "mulsrs", "roads", case, "--osm", osm],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)),
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 2
    assert "no room for temporary files" in done.stderr
