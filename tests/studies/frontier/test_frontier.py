import json
from dataclasses import replace

import polars as pl
import pytest

import mulsrs
from mulsrs.api.frontier import FrontierInterrupted
from mulsrs.studies.frontier import tracer
from mulsrs.studies.frontier.points import RELIEF, undominated
from mulsrs.studies.frontier.words import findings


def street(station_cost, parcels=100.0):
    """A line from the depot at km 0, with a customer of 100 parcels at each of km 10, 20 and 30.

    Serving the one at km k saves (0.10 - 0.04) · 100 · k = 6k, costs a station, and removes 100k
    parcel-km.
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
    # All-road is 600. From far to near, the customers add 200 - 180, 200 - 120 and 200 - 60.
    assert dear.points["road_relief_parcel_km"].to_list() == pytest.approx([0, 3000, 5000, 6000])
    assert dear.points["system_cost"].to_list() == pytest.approx([600, 620, 700, 840])
    assert dear.points["marginal_cost_per_parcel_km"].to_list()[1:] == pytest.approx(
        [20 / 3000, 0.04, 0.14]
    )


def test_each_point_has_a_bound_which_the_page_draws(dear, tmp_path):
    bounds = dear.points["service_bound"]
    assert bounds.null_count() == 0
    assert (bounds <= dear.points["system_cost"]).all()
    assert "Building nothing is cheapest" in dear.summary()
    dear.save(tmp_path)
    assert "Proven bound" in (tmp_path / "figures" / "frontier.svg").read_text("utf-8")


def test_a_dropped_point_is_replaced_from_the_widest_gap():
    # The far customer meets all three levels between the ends. The narrower gap holds another plan.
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


def test_the_factors_are_settings_which_the_plans_record(dear):
    assert dear.plans[-1].case.overrides["last_mile.parcels_per_vehicle"] == 50
    assert dear.plans[-1].metrics.vehicle_km_saved == pytest.approx(6000 / 50)
    with pytest.raises(mulsrs.InputError, match="Give only one"):
        mulsrs.frontier(street(1.0), parcels_per_van=5, overrides={"direct.parcels_per_vehicle": 6})


def test_the_social_frontier_counts_the_external_cost_saved():
    # Each parcel-km removed spares others 3 / 150 = 0.02, so the far customer now pays: 200 - 240.
    external = {"direct.external_cost_per_km": 3}
    points = mulsrs.frontier(
        street(200.0), points=4, scenario="independent", objective="social", overrides=external
    ).points
    assert points["system_cost"].to_list() == pytest.approx([620, 700, 840])
    assert points["social_cost"].to_list() == pytest.approx([560, 600, 720])
    assert points["marginal_cost_per_parcel_km"].to_list()[1:] == pytest.approx([0.02, 0.12])


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [(600.0, "Building nothing is cheapest"), (590.0, "No plan was found"), (None, "No plan was")],
)
def test_building_nothing_is_called_cheapest_only_if_that_is_proven(dear, bound, verdict):
    empty = replace(dear.plans[0], service_bound=bound)
    assert verdict in dict(findings([empty], dear.ranked, "system", False))["Verdict"]


def test_a_point_takes_over_a_displaced_level_with_that_levels_bound(dear):
    def found(plan, level, bound):
        return replace(plan, run=replace(plan.run, min_relief=level), service_bound=bound)

    far, _, everything = dear.plans[1:]
    plans = [found(far, 3000, 619), found(far, 1000, 605), found(everything, 6000, 500)]
    points = undominated(plans, "system", RELIEF)
    assert [(plan.run.min_relief, plan.service_bound) for plan in points] == [
        (1000, 605),
        (6000, 619),
    ]


def test_a_dearer_point_does_not_claim_a_level_that_a_cheaper_one_meets(dear):
    far, middle, everything = (
        replace(plan, run=replace(plan.run, min_relief=1000), service_bound=605)
        for plan in dear.plans[1:]
    )
    points = undominated([everything, middle, far], "system", RELIEF)
    reliefs = [plan.metrics.road_relief_parcel_km for plan in points]
    assert [plan.run.min_relief for plan in points] == [1000, *reliefs[1:]]


def test_each_level_starts_from_the_plan_above_and_ctrl_c_keeps_the_points(monkeypatch):
    solve = tracer.solve
    starts = {}

    def stopping_at_the_second_level(case, options, start, **keywords):
        if start:
            starts[options.min_relief] = start.metrics.road_relief_parcel_km
        if len(starts) == 2:
            raise KeyboardInterrupt
        return solve(case, options, start=start, **keywords)

    monkeypatch.setattr(tracer, "solve", stopping_at_the_second_level)
    with pytest.raises(FrontierInterrupted) as stop:
        mulsrs.frontier(street(200.0), points=4, scenario="independent")
    assert starts == {4000: 6000, 2000: 5000}
    assert stop.value.frontier.points["road_relief_parcel_km"].to_list() == [0, 5000, 6000]
    assert "The run was interrupted" in stop.value.frontier.summary()


def test_a_folder_holds_one_frontiers_points_and_figures(dear, tmp_path):
    dear.save(tmp_path)
    (tmp_path / "point-04" / "notes.txt").write_text("mine")
    mulsrs.frontier(street(10.0), points=2, scenario="independent").save(tmp_path)
    assert sorted(path.parent.name for path in tmp_path.glob("*/plan.json")) == [
        "point-01",
        "ranked",
    ]
    assert not (tmp_path / "figures" / "marginal.svg").exists()
    assert (tmp_path / "point-04" / "notes.txt").read_text() == "mine"


def test_the_command_gives_nanjing_points_of_rising_cost_and_relief(command):
    arguments = ["--points", "3", "--time-limit", "6", "--parcels-per-van", "99", "--json"]
    points = pl.DataFrame(json.loads(command("frontier", "nanjing", *arguments).stdout)["points"])
    for column in ("road_relief_parcel_km", "system_cost"):
        assert (points[column].diff().drop_nulls() > 0).all()
    for plan in points["plan"]:
        command("check", "nanjing", f"out/frontier/{plan}")
