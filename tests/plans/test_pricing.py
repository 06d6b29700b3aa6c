import math
import pickle
from dataclasses import asdict, replace

import numpy as np
import polars as pl
import pytest

from mulsrs.api.plan import as_plan
from mulsrs.errors import MulsrsError
from mulsrs.plans import (
    TABLES,
    Decisions,
    Leg,
    Route,
    build_plan,
    check_plan,
    decisions_of,
    load_plan,
)
from mulsrs.plans.area import union_area
from mulsrs.plans.comparison import paper_metrics
from tests.plans import by_hand


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_cost_and_metrics_equal_the_hand_calculation(request, scenario):
    plan = request.getfixturevalue(scenario)
    expected = getattr(by_hand, scenario)()
    assert asdict(plan.cost) == pytest.approx(by_hand.NO_NEW_PARTS | expected["cost"])
    assert {name: getattr(plan.metrics, name) for name in expected["metrics"]} == pytest.approx(
        expected["metrics"]
    )


def test_the_flows_follow_each_pair_through_its_terminal(networked):
    assert networked.flows.rows() == [
        ("D", "c1", 100, "A", "a2", "c1", 23, 0, 22, 1, 0),
        ("D", "c2", 200, "A", "b1", "c2", 15, 0, 20, 1, 0),
        ("D", "c3", 50, "A", "a2", "c1", 24, 0, 22, 1, 1),
    ]


def test_the_flows_have_the_same_columns_without_terminals(networked, independent):
    assert independent.flows.schema == networked.flows.schema
    assert independent.flows.rows() == [
        ("D", "c1", 100, "A", "a2", None, 23, 0, 22, 0, 1),
        ("D", "c3", 50, "A", "a2", None, 24, 0, 22, 0, 2),
    ]


@pytest.mark.parametrize(("reach_km", "feeder"), [(1, 35), (0.999, 70)])
def test_only_a_feeder_leg_longer_than_the_reach_is_dearer(town, networked, reach_km, feeder):
    plan = as_plan(
        build_plan(town.with_overrides({"stations.reach_km": reach_km}), decisions_of(networked))
    )
    assert plan.cost.feeder == pytest.approx(feeder)
    assert check_plan(town, plan) == []


def test_the_detour_lengthens_roads_but_not_the_tunnel(town, networked):
    plan = as_plan(build_plan(town.with_overrides({"costs.detour": 1.5}), decisions_of(networked)))
    assert (plan.metrics.road_parcel_km, plan.metrics.rail_parcel_km) == pytest.approx((600, 7300))
    assert check_plan(town, plan) == []


def test_the_tables_show_the_flows_by_id(networked):
    assert networked.stations.select("station", "parcels", "transferred").rows() == [
        ("a2", 150, 0),
        ("b1", 200, 200),
    ]
    assert networked.hubs.select("station", "parcels").rows() == [("h", 200)]
    assert networked.terminals.select("site", "parcels", "last_mile_parcel_km").rows() == [
        ("c1", 150, 50),
        ("c2", 200, 0),
    ]
    assert networked.routes.row(1) == ("D", "b1", 200, 20, 1, ["A", "B"], ["h"], ["a0", "h", "b1"])
    assert networked.line_loads.select("line", "from_depots", "boardings", "parcel_km").rows() == [
        ("A", 350, 350, 5000),
        ("B", 0, 200, 1600),
    ]
    loaded = networked.link_loads.filter(pl.col("parcels") > 0).select("from", "to", "parcels")
    assert loaded.rows() == [("a0", "h", 350), ("h", "a2", 150), ("h", "b1", 200)]


def test_a_link_is_loaded_in_the_direction_of_travel(town, independent):
    there_and_back = Route("D", "a2", 150, (Leg("A", ("a0", "h", "a2", "a3", "a2")),))
    plan = as_plan(build_plan(town, replace(decisions_of(independent), routes=(there_and_back,))))
    assert plan.link_loads.filter(to="a2").select("from", "parcels").rows() == [
        ("h", 150),
        ("a3", 150),
    ]
    assert plan.link_loads.filter(to="a0")["parcels"].item() == 0


def test_a_plan_names_the_limits_that_are_full(town, networked):
    tight = town.with_overrides(
        {"hubs.capacity": 200, "stations.capacity": 200, "lines.intake": 351}
    )
    limits = as_plan(build_plan(tight, decisions_of(networked))).binding_limits
    assert limits.select("kind", "id").rows() == [("hub", "h"), ("station", "b1")]


@pytest.mark.parametrize(
    ("setting", "kind"), [("lines.intake", "intake"), ("lines.capacity", "line")]
)
def test_a_line_that_turned_a_pair_away_binds_though_it_has_room(town, independent, setting, kind):
    pairs = decisions_of(independent).pairs.with_columns(
        pl.col("reason").replace("unreachable", "intake")
    )
    plan = as_plan(
        build_plan(
            town.with_overrides({setting: 300}), replace(decisions_of(independent), pairs=pairs)
        )
    )
    assert plan.binding_limits.select("kind", "id", "parcels", "limit").rows() == [
        (kind, "A", 150, 300)
    ]


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_an_empty_plan_is_valid_and_its_tables_keep_their_columns(town, networked, scenario):
    pairs = decisions_of(networked).pairs.with_columns(served=False, reason=pl.lit("capacity"))
    plan = as_plan(build_plan(town, Decisions(scenario, pairs), lower_bound=0))
    assert (plan.cost.total, plan.gap, plan.metrics.system_cost) == pytest.approx((0, 0, 651))
    assert check_plan(town, plan) == []
    assert set(paper_metrics(plan).values()) == {0}
    for name in (*TABLES, "binding_limits"):
        assert getattr(plan, name).schema == getattr(networked, name).schema


def test_a_plan_survives_pickling(networked):
    assert pickle.loads(pickle.dumps(networked)).metrics == networked.metrics


def test_the_papers_rates_are_means_over_paths_that_end_at_terminals(networked, independent):
    assert list(paper_metrics(networked).values()) == pytest.approx(
        [350, (22 / 23 + 14 / 15) / 2, (22 / 23 + 20 / 21) / 2]
    )
    assert list(paper_metrics(independent).values()) == pytest.approx(
        [200, (22 / 23 + 22 / 24) / 2, (22 / 23 + 22 / 24) / 2]
    )


def test_the_service_area_is_the_discs_around_terminals_or_stations(networked, independent):
    assert networked.metrics.service_area_km2 == pytest.approx(2 * math.pi * 2**2)
    assert independent.metrics.service_area_km2 == pytest.approx(math.pi * 3**2)


def test_overlapping_discs_count_once():
    lens = 2 * math.pi / 3 - math.sqrt(3) / 2
    assert union_area(np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 0.0]]), 1) == pytest.approx(
        2 * math.pi - lens
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_area_of_many_discs_agrees_with_counting_a_grid(seed):
    centres = np.random.default_rng(seed).uniform(1, 9, (40, 2))
    ticks = np.arange(0.01, 10, 0.02)
    x, y = np.meshgrid(ticks, ticks)
    covered = np.any([np.hypot(x - a, y - b) < 1 for a, b in centres], axis=0)
    assert union_area(centres, 1) == pytest.approx(100 * covered.mean(), rel=1e-3)


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_vehicles_handling_and_capital_equal_the_hand_calculation(town, tmp_path, scenario):
    expected = by_hand.fully_priced(scenario)
    plan = load_plan(town, by_hand.saved(expected, tmp_path))
    metrics = {name: getattr(plan.metrics, name) for name in expected["metrics"]}
    assert asdict(plan.cost) == pytest.approx(expected["cost"])
    assert metrics == pytest.approx(expected["metrics"])
    assert plan.depots.select("access", "access_km").rows() == [("road", 2)]
    assert plan.depots["daily_cost"].sum() == pytest.approx(expected["cost"]["depots"])
    assert plan.stations["daily_cost"].sum() == pytest.approx(expected["cost"]["stations"])


def test_a_false_bound_is_an_error_and_not_a_gap_of_0(networked):
    assert replace(networked, lower_bound=459 * (1 + 1e-9)).gap == 0
    false = replace(networked, lower_bound=459.01)
    with pytest.raises(MulsrsError, match="is false"):
        _ = false.gap
    [fault] = check_plan(false.case, false)
    assert fault == "lower_bound is 459.01, above the plan's own cost of 459"
