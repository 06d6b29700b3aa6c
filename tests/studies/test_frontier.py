import json
from itertools import pairwise

import polars as pl
import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main


def street(station_cost, parcels=100.0):
    """One line from the depot at km 0, and a customer of 100 parcels at each of its stations at km 10, 20 and 30.

    Serving the one at km k saves (0.10 - 0.04) · 100 · k = 6k, costs a station, and removes 100k parcel-km.
    """
    km = [0.0, 10.0, 20.0, 30.0]
    ids = ["a", "b", "c", "d"]
    return mulsrs.Case.from_frames(
        stations=pl.DataFrame({"id": ids, "x_km": km, "y_km": 0.0, "fixed_cost": station_cost}),
        links=pl.DataFrame({"line": "1", "from": ids[:-1], "to": ids[1:]}),
        depots=pl.DataFrame({"id": ["D"], "x_km": 0.0, "y_km": 0.0, "line": "1", "station": "a"}),
        customers=pl.DataFrame({"id": ["=1+1", "y", "z"], "x_km": km[1:], "y_km": 0.0}),
        demand=pl.DataFrame({"depot": "D", "customer": ["=1+1", "y", "z"], "parcels": parcels}),
    )


@pytest.fixture(scope="module")
def dear():
    factors = {"parcels_per_van": 50, "van_co2_g_per_km": 200, "rail_co2_g_per_parcel_km": 1}
    return mulsrs.frontier(street(200.0), points=7, scenario="independent", **factors)


def test_the_points_are_the_undominated_plans_by_hand(dear):
    # All-road is 600. The far customer adds 200 - 180, the middle one 200 - 120, the near one 200 - 60.
    assert dear.points["road_relief_parcel_km"].to_list() == pytest.approx([0, 3000, 5000, 6000])
    assert dear.points["system_cost"].to_list() == pytest.approx([600, 620, 700, 840])
    assert dear.points["marginal_cost_per_parcel_km"].to_list()[1:] == pytest.approx(
        [20 / 3000, 0.04, 0.14]
    )
    assert "Building nothing is cheapest" in dear.summary()


def test_a_dropped_point_is_replaced_from_the_widest_gap():
    # The far customer alone meets all three levels between the ends. Only the narrower gap holds another plan.
    case = street(2000.0, parcels=[100.0, 100.0, 1000.0])
    result = mulsrs.frontier(case, points=5, scenario="independent")
    assert result.points["road_relief_parcel_km"].to_list() == pytest.approx(
        [0, 30000, 32000, 33000]
    )


def test_vans_and_co2_follow_the_stated_factors(dear):
    assert dear.points["van_km_removed"][-1] == pytest.approx(6000 / 50)
    assert dear.points["co2_tonnes_saved"][-1] == pytest.approx((120 * 200 - 6000 * 1) / 1e6)
    assert "50 parcels a van" in dear.summary()


def test_each_point_is_a_saved_valid_plan_that_meets_its_level(dear, tmp_path):
    dear.save(tmp_path)
    for row in pl.read_csv(tmp_path / "frontier.csv").iter_rows(named=True):
        plan = mulsrs.load_plan(street(200.0), tmp_path / row["plan"])
        assert plan.metrics.system_cost == pytest.approx(row["system_cost"])
        assert plan.metrics.road_relief_parcel_km >= row["min_relief"]
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(words in page for words in ("Ranked plan", "All by road", "figure-marginal"))


def test_where_all_service_pays_the_frontier_is_one_point(tmp_path):
    result = mulsrs.frontier(street(10.0), points=3)
    assert result.points["system_cost"].to_list() == pytest.approx([600 - 360 + 30])
    result.save(tmp_path)
    assert (tmp_path / "figures" / "frontier.svg").is_file()


@pytest.mark.parametrize(
    "wrong", [{"points": 1}, {"points": 2.5}, {"parcels_per_van": 0}, {"van_co2_g_per_km": -1}]
)
def test_a_wrong_option_is_named(wrong):
    with pytest.raises(mulsrs.InputError, match=next(iter(wrong))):
        mulsrs.frontier(street(10.0), **wrong)


def test_the_command_gives_nanjing_points_of_rising_cost_and_relief(tmp_path):
    arguments = [
        "frontier",
        "nanjing",
        "--points",
        "3",
        "--time-limit",
        "8",
        "--json",
        "--out",
        str(tmp_path),
    ]
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 0, result.output
    points = json.loads(result.stdout)["points"]
    for lower, higher in pairwise(points):
        assert lower["road_relief_parcel_km"] < higher["road_relief_parcel_km"]
        assert lower["system_cost"] < higher["system_cost"]
    case = mulsrs.load("nanjing")
    assert not any(mulsrs.check_plan(case, tmp_path / point["plan"]) for point in points)
