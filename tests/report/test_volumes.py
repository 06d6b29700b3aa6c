"""The report's sums, against the town's figures worked out by hand."""

import pytest

from mulsrs.report import volumes
from tests.report.reading import repriced


def test_traffic_before_and_after_is_split_by_terminal(networked):
    assert volumes.traffic(networked, "terminal").rows() == [
        ("c1", 100 * 23 + 50 * 24, 150 * 1 + 50 * 1, 150 * 22),
        ("c2", 200 * 15, 200 * 1, 200 * 20),
    ]


def test_traffic_in_the_independent_scenario_is_split_by_station(independent):
    assert volumes.traffic(independent, "station").rows() == [("a2", 3500, 100 * 1 + 50 * 2, 3300)]


def test_a_depots_access_by_road_counts_as_road(independent):
    by_road = repriced(independent, {"depots.access": "road"})
    assert volumes.traffic(by_road, "station").rows() == [("a2", 3500, 200 + 150 * 2, 150 * 20)]


@pytest.mark.parametrize("by", ["terminal", "station"])
def test_split_traffic_adds_up_to_the_metrics(nanjing, by):
    metrics = nanjing.metrics
    before = metrics.road_relief_parcel_km + metrics.road_parcel_km
    sums = volumes.traffic(nanjing, by).drop(by).sum().row(0)
    assert sums == pytest.approx((before, metrics.road_parcel_km, metrics.rail_parcel_km))


def test_the_screening_table_counts_what_a_line_admitted(independent):
    table = volumes.screening(independent, "line")
    row = table.select("line", "parcels", "served", "customers", "share").row(0)
    assert row == ("A", 360, 150, 2, pytest.approx(150 / 360))


def test_transfers_are_counted_by_hub_and_direction(networked):
    assert volumes.transfers(networked).rows() == [("h", "A", "B", 200)]
