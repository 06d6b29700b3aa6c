import json
from itertools import pairwise

import pytest

import mulsrs
from mulsrs.report.exports.geojson import collection, plan_features
from tests.report.awkward import FORMULA, awkward_case
from tests.report.reading import repriced


def features(plan, kind):
    written = json.loads(collection(plan_features(plan)))
    assert written.keys() == {"type", "features"}
    return [feature for feature in written["features"] if feature["properties"]["kind"] == kind]


def test_longitude_comes_before_latitude_with_the_plans_figures(awkward):
    stations = {feature["properties"]["id"]: feature for feature in features(awkward, "station")}
    position = stations[FORMULA]["geometry"]["coordinates"]
    assert position == pytest.approx([10 + 10 / 111.2, 8 / 111.2], abs=1e-6)
    assert stations[FORMULA]["properties"]["parcels"] == 200
    links = [link["properties"] for link in features(awkward, "link")]
    assert [link["parcels"] for link in links] == [300, 100, 200]
    assert {link["capacity"] for link in links} == {None}


def test_a_depot_without_a_tunnel_has_a_road(awkward):
    by_road = repriced(awkward, {"depots.access": "road", "costs.detour": 1.5})
    assert features(by_road, "tunnel") == []
    [road] = features(by_road, "access_road")
    assert road["properties"]["km"] == pytest.approx(3, abs=0.001)
    [depot] = features(by_road, "depot")
    assert depot["properties"]["connected"] is True


def test_track_is_cut_at_the_antimeridian():
    plan = mulsrs.plan(awkward_case(lon=179.95), threads=1)
    geometry = features(plan, "link")[0]["geometry"]
    assert geometry["type"] == "MultiLineString"
    west, east = geometry["coordinates"]
    assert west[-1] == [180, 0]
    assert all(abs(a[0] - b[0]) < 1 for part in (west, east) for a, b in pairwise(part))
