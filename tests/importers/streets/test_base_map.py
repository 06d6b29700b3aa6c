"""From water and roads in a file to the map of a report."""

import json
import random

import pytest
import shapely

import mulsrs
from mulsrs.importers.streets import base_map
from mulsrs.report.kit.drawing import Area
from mulsrs.report.maps import plan_map
from tests.importers.streets.sketch import position, sketched_tables, street, write_case, write_osm

MAIN_ROAD = street((0, 0), (4, 0), (4, 4), highway="primary")
WATER = {"natural": "water"}


@pytest.fixture
def drawn(tmp_path):
    """Saves a map into the case in `tmp_path`, and gives its shapes by kind."""

    def drawn(*ways, **options):
        write_case(tmp_path, sketched_tables((4, 4)))
        osm = write_osm(tmp_path / "map.osm", [*ways, MAIN_ROAD], **options)
        mulsrs.measure_roads(tmp_path, osm, threads=1).save(tmp_path)
        collection = json.loads((tmp_path / "basemap.geojson").read_bytes())
        return {
            feature["properties"]["kind"]: shapely.geometry.shape(feature["geometry"])
            for feature in collection["features"]
        }

    return drawn


def is_wet(shapes, point):
    return shapely.contains_xy(shapes["water"], *position(point))


def test_a_lake_is_put_together_from_its_shores_with_its_island(drawn):
    south = (((1, 3), (1, 1), (3, 1)), {})
    north = (((1, 3), (3, 3), (3, 1)), {})
    island = (((1.5, 1.5), (2, 1.5), (2, 2), (1.5, 2), (1.5, 1.5)), {})
    shapes = drawn(south, north, island, relations=[((0, 1, 2), WATER)])
    assert is_wet(shapes, (2.5, 2.5))
    assert not is_wet(shapes, (1.7, 1.7))
    assert not is_wet(shapes, (0.5, 2))


def test_a_lake_that_the_extract_cuts_open_is_a_shore_and_floods_nothing(drawn):
    lake = (((1, 1), (3, 1), (3, 3), (1, 3), (1, 1)), WATER)
    assert drawn(lake, missing=[(3, 3)]).keys() == {"shore", "main_road"}


def test_the_sea_lies_to_the_right_of_the_coast(drawn):
    shapes = drawn((((2, 9), (2, 2), (-9, 2)), {"natural": "coastline"}))
    assert is_wet(shapes, (1, 3))
    assert not is_wet(shapes, (3, 3))
    assert not is_wet(shapes, (1, 1))


def test_a_coast_that_stops_short_floods_nothing(drawn):
    assert "water" not in drawn((((2, 3), (2, 2), (1, 2)), {"natural": "coastline"}))


def test_minor_streets_give_way_to_the_limit_on_size(drawn, tmp_path, monkeypatch):
    uniform = random.Random(1).uniform
    lanes = [street(*((uniform(0, 4), uniform(0, 4)) for _ in range(3))) for _ in range(100)]
    assert drawn(*lanes).keys() == {"main_road", "street"}
    monkeypatch.setattr(base_map, "MAX_BYTES", 5000)
    assert drawn(*lanes).keys() == {"main_road"}
    assert (tmp_path / "basemap.geojson").stat().st_size <= 5000


def test_the_report_draws_the_water_in_place_beneath_the_lines_with_its_credit(drawn, tmp_path):
    drawn((((0, 0), (1, 0), (1, 1), (0, 0)), WATER))
    plan = mulsrs.plan(mulsrs.load(tmp_path), threads=1)
    shown = plan_map(plan)
    layers = {group.layer: group for group in shown.drawing.shapes}
    assert list(layers).index("base") < list(layers).index("lines")
    [[outline]] = [shape.outlines for shape in layers["base"].shapes if isinstance(shape, Area)]
    [s1] = [place["at"] for place in shown.data["places"] if place["id"] == "s1"]
    assert any(corner == pytest.approx(s1, abs=0.2) for corner in outline)

    plan.save(tmp_path / "out")
    for name in ("report.html", "figures/map.svg"):
        text = (tmp_path / "out" / name).read_text(encoding="utf-8")
        assert "© OpenStreetMap contributors" in text


def test_a_damaged_base_map_costs_a_warning_and_not_the_report(drawn, tmp_path):
    drawn()
    (tmp_path / "basemap.geojson").write_text('{"features": [{"geom')
    with pytest.warns(UserWarning, match="basemap.geojson: is damaged"):
        mulsrs.plan(mulsrs.load(tmp_path), threads=1).save(tmp_path / "out")
    assert "is damaged" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
