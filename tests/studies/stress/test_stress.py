import math
from pathlib import Path

import polars as pl
import pytest

import mulsrs
from mulsrs.api.plan import as_plan
from mulsrs.errors import InputError
from mulsrs.plans import Decisions, build_plan, decisions_of
from tests.plans import by_hand


def with_spare_station(town, document, folder, **overrides):
    """The hand-made plan with a3 open as well, though nothing goes through it."""
    document["stations"].append("a3")
    for part in ("stations", "total"):
        document["cost"][part] += 10
    document["metrics"]["system_cost"] += 10
    return mulsrs.load_plan(town, by_hand.saved(document | {"overrides": overrides}, folder))


def assert_results(result, expected):
    found = {
        (kind, id_): (lost, cost) for kind, id_, lost, cost in result.failures[:, :4].iter_rows()
    }
    assert found == {failure: pytest.approx(figures) for failure, figures in expected.items()}
    assert list(found.values()) == sorted(found.values(), reverse=True)


def test_networked_failures_agree_with_hand_calculations(town, tmp_path):
    result = mulsrs.stress(with_spare_station(town, by_hand.networked(), tmp_path), workers=1)
    # Each term is a parcel's change: feeder (beyond the reach, at twice the price), rail, transfer.
    c1_from_a3 = 150 * ((0.2 * 4 - 0.1) + 0.04 * 5)
    c1_from_b1 = 150 * ((0.2 * math.hypot(11, 8) - 0.1) - 0.04 * 2 + 0.5)
    c2_from_a2 = 200 * ((0.2 * math.hypot(10, 9) - 0.1) + 0.04 * 2 - 0.5)
    all_by_road = 37 + 651 - 470
    assert_results(
        result,
        {
            ("station", "a2"): (0, c1_from_a3),
            ("station", "b1"): (0, c2_from_a2),
            ("station", "a3"): (0, 0),
            ("hub", "h"): (0, c2_from_a2),
            ("link", "A:a0/h"): (350, all_by_road),
            ("link", "A:h/a2"): (0, c1_from_b1),
            ("link", "B:h/b1"): (0, c2_from_a2),
            ("entry", "a0"): (350, all_by_road),
            ("line", "A"): (350, all_by_road),
            ("line", "B"): (0, c2_from_a2),
            ("surge", "D"): (0, 0.3 * (470 - 37)),
        },
    )


def test_independent_failures_agree_with_hand_calculations(town, tmp_path):
    result = mulsrs.stress(
        with_spare_station(town, by_hand.independent(), tmp_path), surge=1, workers=1
    )
    # Of a2's customers, a3 reaches only c3. By rail c1 cost 98 and c3 54; by road 230 and 120.
    both_by_road = 350 - 152
    assert_results(
        result,
        {
            ("station", "a2"): (100, (230 - 98) + 50 * (0.04 * 5 + 0.1 * 1)),
            ("station", "a3"): (0, 0),
            ("link", "A:a0/h"): (150, both_by_road),
            ("link", "A:h/a2"): (150, both_by_road),
            ("entry", "a0"): (150, both_by_road),
            ("line", "A"): (150, both_by_road),
            ("surge", "D"): (0, 473 - 20),
        },
    )


def test_what_exceeds_a_capacity_goes_by_road_and_every_rerouted_plan_is_valid(town, tmp_path):
    plan = with_spare_station(town, by_hand.networked(), tmp_path, **{"terminals.capacity": 200})
    result = mulsrs.stress(plan, workers=1)
    surge = result.failures.row(by_predicate=pl.col("kind") == "surge", named=True)
    assert (surge["parcels_lost"], surge["share_lost"]) == pytest.approx((260, 200 / 350))
    assert surge["extra_cost"] == pytest.approx(37 + 1.3 * (152 + 300 + 1) - 470)
    assert surge["extra_road_parcel_km"] == pytest.approx(1.3 * (200 + 3000 + 10) - 410)
    for kind, id_, system_cost in result.failures.select("kind", "id", "system_cost").iter_rows():
        rerouted = result.rerouted(kind, id_)
        assert mulsrs.check_plan(rerouted.case, rerouted) == []
        assert rerouted.metrics.system_cost == system_cost
        assert (rerouted.cost.stations, rerouted.cost.hubs) == (30, 5)
    assert result.rerouted("station", "a2").stations.filter(station="a2")["parcels"].item() == 0


def test_a_failure_changes_driving_co2_and_external_cost(town):
    vehicles = {"direct.parcels_per_vehicle": 100, "direct.external_cost_per_km": 2}
    plan = mulsrs.plan(town, scenario="independent", overrides=vehicles)
    [row] = mulsrs.stress(plan, workers=1).failures.filter(kind="line").to_dicts()
    # 3,500 parcel-km go direct again, in place of 200 on the last mile and 3,300 by rail.
    driven = 3500 / 100 - 200 / 150
    assert row["extra_vehicle_km"] == pytest.approx(driven)
    assert row["extra_co2_tonnes"] == pytest.approx((250 * driven - 0.1 * 3300) / 1e6)
    assert row["extra_external_cost"] == pytest.approx(2 * 3500 / 100)


def test_a_rerouted_plan_is_saved_with_the_case_to_check_it_with(town, command, tmp_path):
    plan = mulsrs.plan(town, scenario="independent", overrides={"stations.fixed_cost": "x2"})
    surged = mulsrs.stress(plan, workers=1).rerouted("surge", "D")
    surged.save("surged")
    surged.save("surged")
    command("check", "surged/case", "surged")
    command("check", by_hand.TOWN, "surged", status=1)

    by_hand.town_with(tmp_path / "mine").rename(tmp_path / "mine" / "case")
    with pytest.raises(InputError, match="would overwrite"):
        surged.save("mine")


def test_an_empty_plan_has_only_its_surges(town, tmp_path):
    pairs = decisions_of(mulsrs.plan(town)).pairs.with_columns(
        served=False, reason=pl.lit("not_worth_it")
    )
    result = mulsrs.stress(as_plan(build_plan(town, Decisions("networked", pairs))), out=tmp_path)
    assert_results(result, {("surge", "D"): (0, 0.3 * 651)})


@pytest.mark.parametrize("surge", [-0.1, 30, float("nan"), "a lot"])
def test_a_surge_must_be_a_share(town, surge):
    with pytest.raises(InputError, match="30% more parcels"):
        mulsrs.stress(mulsrs.plan(town), surge=surge)


def test_the_entry_is_among_the_failures_though_it_is_no_freight_station():
    case = mulsrs.load(Path(__file__).parents[2] / "solver/cases/closed-entry")
    plan = mulsrs.plan(case, threads=1)
    result = mulsrs.stress(plan, workers=1)
    entries = result.failures.filter(kind="entry")
    assert entries.select("id", "share_lost").rows() == [("a", 1)]
    assert result.rerouted("entry", "a").cost.stations == plan.cost.stations
    assert "Entries" in result.summary()
