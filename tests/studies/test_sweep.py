import subprocess
import sys
from dataclasses import asdict

import polars as pl
import pytest

import mulsrs
from mulsrs.errors import InputError
from tests.plans import by_hand


def assert_row_is_plan(row, plan):
    assert row["error"] is None
    assert row["total"] == plan.cost.total
    assert {name: row[name] for name in asdict(plan.metrics)} == asdict(plan.metrics)


def test_each_row_equals_the_single_plan_with_those_settings(town, tmp_path):
    vary, fixed = (
        {"hubs.fixed_cost": [5, 5000], "stations.fixed_cost": ["x1", "x2"]},
        {"terminals.fixed_cost": 3},
    )
    result = mulsrs.sweep(town, vary=vary, overrides=fixed, seed=4, threads=2, out=tmp_path)
    written = pl.read_csv(tmp_path / "runs.csv")
    assert written.columns[:4] == [*vary, "total", "parcels_served"]
    assert written.select(*vary).rows() == [(5, "x1"), (5, "x2"), (5000, "x1"), (5000, "x2")]
    for row in written.iter_rows(named=True):
        assert_row_is_plan(
            row, mulsrs.plan(town, overrides=fixed | {key: row[key] for key in vary}, seed=4)
        )
        assert_row_is_plan(
            row, mulsrs.load_plan(town, tmp_path / "plans" / f"{row['run']:04}.json")
        )
    sites = result.sites.select("kind", "station", "opened", "mean_parcels").rows()
    # Where the hub is dear, vans take c2's parcels from h instead.
    halves = [("station", "b1", 0.5, 200), ("hub", "h", 0.5, 200), ("station", "h", 0.5, 200)]
    assert sites == [("station", "a2", 1, 150), *halves]
    assert result.influence["input"][0] == "hubs.fixed_cost"


def test_a_drawn_run_can_be_planned_again_from_its_case(town):
    result = mulsrs.sweep(town, samples=3, scenario="independent", workers=1)
    assert result.runs["parcels"].n_unique() == 3
    for row in result.runs.iter_rows(named=True):
        assert_row_is_plan(row, mulsrs.plan(result.case(row["run"]), scenario="independent"))


@pytest.mark.parametrize("mode", ["rail", "road"])
def test_at_its_break_even_price_a_plan_costs_the_same_as_all_road(town, mode):
    far = {"stations.reach_km": 0.5}
    price = (
        mulsrs.sweep(town, vary={"demand.factor": [1]}, overrides=far)
        .runs[f"break_even_{mode}_price"]
        .item()
    )
    assert price == pytest.approx(
        {"rail": (651 - 495 + 292) / 7300, "road": 419 / (6500 - 750)}[mode]
    )
    metrics = mulsrs.plan(town, overrides=far | {f"costs.{mode}_per_parcel_km": price}).metrics
    assert metrics.system_cost == pytest.approx(metrics.all_road_cost)


def test_a_kept_network_meets_every_future_unchanged(town, tmp_path):
    network = by_hand.saved(by_hand.networked(), tmp_path)
    vary = {"hubs.fixed_cost": [5000], "demand.factor": [1, 2]}
    result = mulsrs.sweep(town, vary=vary, from_plan=network, keep="stations", workers=1)
    assert result.runs["total"].to_list() == pytest.approx([5022 + 432, 5022 + 2 * 432])
    assert set(result.sites.select("station", "opened").rows()) == {("a2", 1), ("b1", 1), ("h", 1)}


def test_a_run_that_cannot_be_met_is_recorded_with_its_cause(town, tmp_path):
    pairs = by_hand.saved(by_hand.networked(), tmp_path)
    result = mulsrs.sweep(
        town,
        vary={"lines.intake": [10, 350]},
        from_plan=pairs,
        keep="pairs",
        workers=1,
        out=tmp_path,
    )
    assert result.runs["total"].to_list() == [None, pytest.approx(459)]
    assert "intake" in result.runs["error"][0]
    for expected in ("1 of 2 runs failed", "10: failed", "350: 350 parcels, cost 459, saving 191"):
        assert expected in result.summary()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"seed": 2}, "seed"),
        ({"scenario": "independent"}, "scenario"),
        ({"vary": {"hubs.capacity": [301]}}, "vary"),
        ({"overrides": {"costs.detour": 1.1}}, "set"),
        ({}, "case"),
    ],
)
def test_another_case_or_other_options_are_refused(town, tmp_path, change, named):
    options = {"vary": {"hubs.capacity": [300]}, "out": tmp_path / "out"}
    mulsrs.sweep(town, **options)
    other = (
        town
        if change
        else mulsrs.load(by_hand.town_with(tmp_path, demand="depot,customer,parcels\nD,c1,9\n"))
    )
    with pytest.raises(InputError, match=f"differs in its {named}"):
        mulsrs.sweep(other, **options | change)


@pytest.mark.parametrize(
    "mistake", [{"scenario": "both"}, {"keep": "pairs"}, {"seed": -1}, {"min_relief": 5}]
)
def test_a_mistaken_option_is_refused_at_once_and_not_in_every_run(town, tmp_path, mistake):
    with pytest.raises(InputError):
        mulsrs.sweep(town, samples=2, out=tmp_path / "out", **mistake)
    assert not (tmp_path / "out").exists()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "study.py"
    call = f"mulsrs.sweep(mulsrs.load({str(by_hand.TOWN)!r}), samples=2, workers=2)"
    script.write_text(f"import mulsrs\nprint({call}.runs['total'].count())\n")
    assert (
        subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120).stdout
        == "2\n"
    )
