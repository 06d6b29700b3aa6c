import pytest

from mulsrs.report.charts.costs import cost_by_part, cost_per_parcel
from mulsrs.report.charts.profiles import walk
from mulsrs.report.charts.traffic import vehicle_traffic
from mulsrs.report.kit import Figure
from mulsrs.report.kit.drawing import Box
from mulsrs.report.pages import plan_page
from tests.report.reading import repriced

SECTION_SIX = {"depots.access": "road", "depots.fixed_cost": 35, "depots.handling_cost": 0.2}


def charts(plan):
    blocks = (block for section in plan_page(plan).sections for block in section.blocks)
    return [block.name for block in blocks if isinstance(block, Figure)]


def tips(figure):
    shapes = (shape for panel in figure.chart.panels for shape in panel.shapes)
    return dict(shape.tip.split(": ") for shape in shapes if isinstance(shape, Box))


def test_an_empty_plan_draws_no_empty_charts(empty):
    assert charts(empty) == [
        "system-cost",
        "road-traffic",
        "vehicle-traffic",
        "screening-by-depot",
        "screening-by-line",
        "closeness",
    ]


def test_a_planned_city_has_every_chart(nanjing):
    assert len(set(charts(nanjing))) == 19


def test_the_cost_of_depots_access_and_handling_is_drawn(networked):
    parts = tips(cost_by_part(repriced(networked, SECTION_SIX)))
    assert parts["Depots"] == "35"
    assert parts["Road from the depots"] == "70"  # 350 parcels, 2 km, 0.10
    assert parts["Handling"] == "70"


def test_the_parts_of_a_parcels_cost_add_up_to_all_of_it(networked):
    parts = tips(cost_per_parcel(repriced(networked, SECTION_SIX)))
    by_metro = sum(float(cost) for name, cost in parts.items() if name.startswith("By metro"))
    tunnel_spared = 350 * 2 * 0.04
    assert by_metro == pytest.approx((459 + 35 + 70 + 70 - tunnel_spared) / 350, abs=0.003)
    assert parts["By road, Straight by road 1.86"] == "1.86"


def test_vehicles_are_counted_by_the_load_of_each_leg(networked):
    loads = {"direct.parcels_per_vehicle": 10, "feeder.parcels_per_vehicle": 50}
    drawn = tips(vehicle_traffic(repriced(networked, loads | {"last_mile.parcels_per_vehicle": 5})))
    assert drawn["With the metro, To and from the metro"] == "17"  # 350 / 50 + 50 / 5
    assert drawn["With the metro, Straight from the depot"] == "1"


def test_a_line_is_walked_from_one_end_whatever_the_order_of_its_links():
    assert walk([("b", "c"), ("b", "a"), ("d", "c")]) == [("a", "b"), ("b", "c"), ("c", "d")]


def test_a_ring_with_a_branch_is_walked_over_each_link_once():
    links = [("a", "b"), ("b", "c"), ("c", "a"), ("b", "x"), ("c", "y")]
    assert sorted(map(sorted, walk(links))) == sorted(map(sorted, links))
