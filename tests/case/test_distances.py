import math
from dataclasses import replace

import numpy as np
import pytest

from mulsrs.case import load, load_without_roads
from mulsrs.case.distances import customers_within, plane_km, road_km
from mulsrs.case.reader.datums import to_wgs84
from tests.case.samples import faults_of, text_of, varied


def great_circle_km(a, b):
    """By the spherical law of cosines, where the product uses the haversine."""
    lon_a, lat_a, lon_b, lat_b = map(math.radians, (*a, *b))
    cosine = math.sin(lat_a) * math.sin(lat_b) + math.cos(lat_a) * math.cos(lat_b) * math.cos(
        lon_a - lon_b
    )
    return 6371.0088 * math.acos(min(cosine, 1))


def test_a_road_is_measured_if_listed_and_else_straight_times_the_detour(frozen):
    case = frozen.with_overrides({"costs.detour": 1.5})
    expected = [
        [
            1.5 * great_circle_km(depot, customer)
            for customer in case.customers.select("lon", "lat").rows()
        ]
        for depot in case.depots.select("lon", "lat").rows()
    ]
    expected[0][0] = 6.25
    depots, customers = np.arange(2)[:, None], np.arange(3)
    np.testing.assert_allclose(
        road_km(case, "depots", depots, "customers", customers), expected, rtol=1e-7
    )
    np.testing.assert_allclose(
        road_km(case, "customers", customers, "depots", depots), expected, rtol=1e-7
    )
    assert road_km(case, "customers", 1, "stations", 0) == 2.5


def test_a_road_measured_both_ways_gets_the_mean(tmp_path):
    case = load(varied(tmp_path, roads="from,to,km\nC1,C2,2\nC2,C1,3\n"))
    assert road_km(case, "customers", [0, 1], "customers", [1, 0]).tolist() == [2.5, 2.5]


def test_an_id_that_two_kinds_of_place_share_needs_its_kind(tmp_path):
    customers = text_of("customers") + "007,,118.8,32.1,\n"
    assert "Say which in a column from_kind" in faults_of(varied(tmp_path, customers=customers))[0]
    case = load(
        varied(tmp_path, customers=customers, roads="from_kind,from,to,km\nCustomer,007,C2,9\n")
    )
    assert road_km(case, "customers", 3, "customers", 1) == 9
    assert road_km(case, "stations", 0, "customers", 1) < 3


def test_customers_within_a_distance_are_those_that_brute_force_finds():
    case = load("nanjing").with_overrides({"costs.detour": 1.3})
    points = case.customers.select("lon", "lat").rows()
    near = [
        (i, j)
        for i, a in enumerate(points)
        for j, b in enumerate(points)
        if 1.3 * great_circle_km(a, b) <= 2
    ]
    i, j, _ = customers_within(case, 2)
    assert list(zip(i, j, strict=True)) == near


def test_measured_roads_bring_customers_within_reach_or_out_of_it(tmp_path):
    i, j, km = customers_within(load(varied(tmp_path, roads="from,to,km\nC1,C3,0.9\nC2,C3,5\n")), 1)
    assert list(zip(i, j, km, strict=True)) == [
        (0, 0, 0),
        (0, 2, 0.9),
        (1, 1, 0),
        (2, 0, 0.9),
        (2, 2, 0),
    ]


def test_the_plane_keeps_distances_and_has_north_up(frozen):
    depot, customer = plane_km(frozen, "depots")[1], plane_km(frozen, "customers")[0]
    assert math.dist(depot, customer) == pytest.approx(
        great_circle_km((118.77, 32.03), (118.8, 32.1)), rel=1e-5
    )
    assert (depot < customer).all()


# The shifted positions were computed by another program, eviltransform 0.1.1.
@pytest.mark.parametrize(
    ("datum", "given", "wgs84"),
    [
        ("gcj02", (118.7852065, 32.0379508), (118.78, 32.04)),
        ("gcj02", (104.0624960, 30.6575704), (104.06, 30.66)),
        ("bd09", (118.7916358, 32.0442049), (118.78, 32.04)),
        ("bd09", (104.0689632, 30.6636907), (104.06, 30.66)),
        ("gcj02", (2.35, 48.85), (2.35, 48.85)),
    ],
)
def test_chinese_map_coordinates_come_back_to_within_a_metre(datum, given, wgs84):
    assert to_wgs84(np.array([given]), datum)[0] == pytest.approx(wgs84, abs=5e-6)


def test_a_tables_own_datum_beats_that_of_the_case(tmp_path, frozen):
    case = load(
        varied(
            tmp_path,
            toml='[files]\ncoordinates = "GCJ-02"\n[files.stations]\ncoordinates = "wgs84"\n',
        )
    )
    assert case.stations["lon"].equals(frozen.stations["lon"])
    shift = great_circle_km(case.customers.select("lon", "lat").row(0), (118.8, 32.1))
    assert 0.4 < shift < 0.7


def test_roads_are_indexed_once_for_a_case_and_its_overridden_copies(tmp_path, monkeypatch):
    case = load(varied(tmp_path))
    assert road_km(case, "depots", 0, "customers", 0) == 6.25
    monkeypatch.setattr("mulsrs.case.road_index.rows_of", None)
    monkeypatch.setattr("mulsrs.case.road_index.Measured", None)
    copy = case.with_overrides({"stations.fixed_cost": 1})
    assert road_km(copy, "depots", 0, "customers", 0) == 6.25


def test_a_copy_with_other_roads_or_places_gets_an_index_of_its_own(frozen):
    assert road_km(frozen, "depots", 0, "customers", 0) == 6.25
    longer = replace(frozen, roads=frozen.roads.with_columns(km=9.0))
    reordered = replace(frozen, customers=frozen.customers.reverse())
    assert road_km(longer, "depots", 0, "customers", 0) == 9
    assert road_km(reordered, "depots", 0, "customers", 2) == 6.25


def test_a_case_loads_without_its_stale_roads(tmp_path):
    folder = varied(tmp_path, roads="from,to,km,source\nD1,gone,2,osm\n")
    assert "there is no depot, station or customer 'gone'" in faults_of(folder)[0]
    assert load_without_roads(folder).roads.is_empty()
