import sys

import pytest

from mulsrs.errors import InputError
from mulsrs.importers.demand import estimate_demand
from tests.importers.demand.samples import collection, feature, square

POINT = feature("Point", [3.01, 0.02, 55])


@pytest.fixture
def without_extra(monkeypatch):
    for name in ("pyogrio", "pyproj", "rasterio", "shapely"):
        monkeypatch.setitem(sys.modules, name, None)


@pytest.mark.parametrize(
    ("kind", "coordinates", "centre"),
    [
        ("Point", [3.01, 0.02, 55], (3.01, 0.02)),
        ("Polygon", [square(3, 0, 0.02)[::-1]], (3.01, 0.01)),
        # A square of area 4 around (1, 1), less one of area 1 around (0.5, 0.5): 3.5 / 3.
        ("Polygon", [square(3, 0, 0.06), square(3, 0, 0.03)], (3.035, 0.035)),
        # Areas 4 and 1, around 3.01 and 3.045 east.
        ("MultiPolygon", [[square(3, 0, 0.02)], [square(3.04, 0.005, 0.01)]], (3.017, 0.01)),
    ],
)
def test_a_zone_stands_at_its_centre_of_area(
    equator, zones, without_extra, kind, coordinates, centre
):
    text = collection(feature(kind, coordinates, id="007", name="甲", LAT=9, LON=9))
    assert estimate_demand(equator, zones(text)).customers.row(0)[:5] == ("007", "甲", *centre, 100)


def test_a_feature_without_a_population_is_left_out_and_counted(equator, zones):
    estimate = estimate_demand(
        equator, zones(collection(feature(None, None, POP_TOTAL=None), POINT))
    )
    assert estimate.customers["id"].to_list() == ["row-2"]
    assert "Took 1 zone with no data as empty" in estimate.summary()


def test_a_layer_whose_ids_repeat_gets_the_numbers_of_its_features(equator, zones):
    estimate = estimate_demand(equator, zones(collection(POINT | {"id": 0}, POINT | {"id": 0})))
    assert estimate.customers["id"].to_list() == ["row-1", "row-2"]
    assert "Passed over 'id'" in estimate.summary()


def test_two_populations_need_a_choice(equator, zones):
    path = zones(collection(feature("Point", [3, 0], POP2020=7)))
    with pytest.raises(InputError, match="Choose one, as in --column population=POP_TOTAL"):
        estimate_demand(equator, path)
    assert estimate_demand(equator, path, population_column="pop2020").customers.row(0)[-1] == 7


def test_a_declared_projection_is_converted(equator, zones):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32631"}}
    text = collection(feature("Point", [500_000, 0]), crs=crs)
    assert estimate_demand(equator, zones(text)).customers.row(0)[1:3] == (3, 0)


def test_a_format_that_needs_the_extra_says_how_to_install_it(equator, zones, without_extra):
    for start in (b"SQLite format 3\0", b"II*\0"):
        with pytest.raises(InputError, match=r"pip install 'mulsrs\[gis\]'"):
            estimate_demand(equator, zones(start))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (collection(POINT)[:-20], "cut short"),
        (collection(), "has no features"),
        ('{"type": "Topology", "objects": {}}', "is TopoJSON, but not GeoJSON"),
        (collection(POINT, feature("Polygon", [[3, 0]])), "row 2: is no valid feature"),
        (collection(POINT, feature(None, None)), "row 2, column geometry: the coordinate is"),
        (collection(feature("Point", [500_000, 0])), "not degrees. Name its real .* --crs"),
        (collection(feature("Point", [77.6, 13])), "Check that the file is of the case's city"),
        (collection(POINT).replace("POP_TOTAL", "T"), "name it with --population-column"),
    ],
    ids=range(8),
)
def test_a_file_that_cannot_be_used_changes_nothing(equator, zones, command, text, message):
    with pytest.raises(InputError, match=message):
        estimate_demand(equator, zones(text))
    assert command("demand", equator, "--zones", zones(text)).exit_code == 2
    assert len(list(equator.iterdir())) == 3


def test_a_case_in_the_plane_cannot_take_it(case, zones):
    with pytest.raises(InputError, match="the case has x_km and y_km"):
        estimate_demand(case, zones(collection(POINT)))
