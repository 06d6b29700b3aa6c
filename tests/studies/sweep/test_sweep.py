from dataclasses import asdict, replace
from pathlib import Path

import polars as pl
import pytest

import mulsrs
from mulsrs.errors import InputError
from mulsrs.studies.sweep import kinds
from tests.plans import by_hand
from tests.plans.by_hand import TOWN

VEHICLES = {
    "direct.cost_per_km": 18,
    "direct.external_cost_per_km": 3,
    "depots.access": "road",
    "depots.fixed_cost": 4,
    "stations.handling_cost": 0.02,
    "hubs.capital_cost": 1000,
}


def assert_row_is_plan(row, plan):
    assert row["error"] is None
    parts = asdict(plan.cost)
    assert row["total"] == parts.pop("total")
    assert {part: row[f"cost_{part}"] for part in parts} == parts
    assert {name: row[name] for name in asdict(plan.metrics)} == asdict(plan.metrics)


def test_each_row_equals_the_single_plan_with_those_settings(town, tmp_path):
    vary = {"hubs.fixed_cost": [5, 5000], "stations.fixed_cost": ["x1", "x2"]}
    fixed = {"terminals.fixed_cost": 3}
    result = mulsrs.sweep(town, vary=vary, overrides=fixed, seed=4, workers=1, out=tmp_path)
    written = pl.read_csv(tmp_path / "runs.csv")
    assert written.columns[:4] == [*vary, "total", "parcels_served"]
    assert written.select(*vary).rows() == [(5, "x1"), (5, "x2"), (5000, "x1"), (5000, "x2")]
    for row in written.iter_rows(named=True):
        overrides = fixed | {key: row[key] for key in vary}
        assert_row_is_plan(row, mulsrs.plan(town, overrides=overrides, seed=4))
        assert_row_is_plan(row, mulsrs.load_plan(town, tmp_path / row["plan"]))
    sites = result.sites.select("kind", "station", "opened", "mean_parcels").rows()
    # Where the hub is dear, vans take c2's parcels from h instead.
    halves = [("station", "b1", 0.5, 200), ("hub", "h", 0.5, 200), ("station", "h", 0.5, 200)]
    assert sites == [("station", "a2", 1, 150), *halves]
    assert result.influence["input"][0] == "hubs.fixed_cost"


def test_vehicles_handling_and_capital_can_be_set_varied_and_drawn(town):
    result = mulsrs.sweep(
        town,
        overrides={key: value for key, value in VEHICLES.items() if key != "depots.access"},
        vary={"depots.access": ["tunnel", "road"]},
        draw={"feeder.cost_per_km": "uniform:10,20"},
        samples=1,
        workers=1,
    )
    # By road, 350 parcels ride 2 km at 18 / 150 a parcel-km.
    assert result.runs["cost_access"].to_list() == pytest.approx([0, 84])
    assert result.runs["cost_handling"].to_list() == pytest.approx([7, 7])
    for row in result.runs.iter_rows(named=True):
        assert_row_is_plan(row, mulsrs.plan(result.case(row["run"])))
        assert row["social_saving"] == row["saving"] + row["external_cost_saved"] > row["saving"]
    assert "Counting the external cost saved" in " ".join(result.summary().split())


def test_a_drawn_run_can_be_planned_again_from_its_case(town):
    result = mulsrs.sweep(town, samples=3, scenario="independent", workers=1)
    assert result.runs["parcels"].n_unique() == 3
    for row in result.runs.iter_rows(named=True):
        assert_row_is_plan(row, mulsrs.plan(result.case(row["run"]), scenario="independent"))


def test_a_plan_for_grown_demand_is_checked_with_the_unchanged_case(command):
    command("sweep", TOWN, "--vary", "demand.factor=1.3", "--out", "out")
    [row] = pl.read_csv("out/runs.csv").to_dicts()
    assert (row["parcels_served"], row["case"]) == (pytest.approx(1.3 * 350), None)
    command("check", TOWN, Path("out", row["plan"]))
    assert not Path("out/cases").exists()


def test_a_plan_for_noisy_demand_is_checked_and_drawn_with_the_case_that_it_names(command):
    summary = command("sweep", TOWN, "--samples", "2", "--workers", "1", "--out", "out").stdout
    assert "mulsrs check cases/0001 plans/0001.json" in " ".join(summary.split())
    for case, plan in pl.read_csv("out/runs.csv").select("case", "plan").iter_rows():
        command("check", Path("out", case), Path("out", plan))
    command("report", "out/cases/0002", "out/plans/0002.json", "--out", "drawn")
    command("check", "out/cases/0001", "out/plans/0002.json", status=1)


def test_a_case_that_is_scaled_already_is_not_scaled_twice(town, tmp_path):
    scaled = town.with_overrides({"stations.fixed_cost": "x3", "demand.factor": 2})
    result = mulsrs.sweep(scaled, samples=1, out=tmp_path)
    plan = tmp_path / "plans" / "0001.json"
    assert mulsrs.check_plan(mulsrs.load(tmp_path / "cases" / "0001"), plan) == []
    assert mulsrs.check_plan(result.case(1), plan) == []


@pytest.mark.parametrize("price", ["rail", "road"])
def test_at_its_break_even_price_a_plan_costs_the_same_as_all_road(town, price):
    far = {"stations.reach_km": 0.5}
    runs = mulsrs.sweep(town, vary={"demand.factor": [1]}, overrides=far).runs
    break_even = runs[f"break_even_{price}_price"].item()
    by_hand_prices = {"rail": (651 - 495 + 292) / 7300, "road": 419 / (6500 - 750)}
    assert break_even == pytest.approx(by_hand_prices[price])
    plan = mulsrs.plan(town, overrides=far | {f"costs.{price}_per_parcel_km": break_even})
    assert plan.metrics.system_cost == pytest.approx(plan.metrics.all_road_cost)


def test_where_the_direct_vehicle_has_its_own_cost_a_dearer_road_is_no_help(town):
    result = mulsrs.sweep(town, vary={"direct.cost_per_km": [30]})
    assert "road_per_parcel_km would not help 1 plan" in " ".join(result.summary().split())
    [row] = result.runs.to_dicts()
    assert row["break_even_road_price"] is None
    assert row["break_even_direct_price"] == pytest.approx(459 / 6500)


def test_optimal_runs_start_from_a_neighbour_whatever_the_number_of_workers(town, monkeypatch):
    options = {"vary": {"stations.fixed_cost": [10, 100, 1000]}, "service": "optimal"}
    in_parallel = mulsrs.sweep(town, workers=2, **options)
    solve = kinds.PAPER.solve
    starts = {}

    def noting_the_start(case, options, *, overrides, start, **keywords):
        starts[overrides["stations.fixed_cost"]] = start and start.overrides["stations.fixed_cost"]
        return solve(case, options, overrides=overrides, start=start, **keywords)

    monkeypatch.setattr(kinds, "PAPER", replace(kinds.PAPER, solve=noting_the_start))
    alone = mulsrs.sweep(town, workers=1, **options)
    assert starts == {10: None, 1000: None, 100: 10}
    assert alone.runs.equals(in_parallel.runs)


def test_the_social_objective_reaches_each_run(town):
    dear = {"stations.fixed_cost": 1000}
    vary = {"direct.external_cost_per_km": [0, 150]}
    runs = mulsrs.sweep(
        town, vary=vary, overrides=dear, service="optimal", objective="social", workers=1
    ).runs
    assert runs["parcels_served"].to_list() == [0, 350]


def test_a_kept_network_meets_every_future_unchanged(town, tmp_path):
    network = by_hand.saved(by_hand.networked(), tmp_path)
    vary = {"hubs.fixed_cost": [5000], "demand.factor": [1, 2]}
    result = mulsrs.sweep(town, vary=vary, from_plan=network, keep="stations", workers=1)
    assert result.runs["total"].to_list() == pytest.approx([5022 + 432, 5022 + 2 * 432])
    assert set(result.sites.select("station", "opened").rows()) == {("a2", 1), ("b1", 1), ("h", 1)}


def test_a_run_that_cannot_be_met_is_recorded_with_its_cause(town, tmp_path):
    pairs = by_hand.saved(by_hand.networked(), tmp_path)
    vary = {"lines.intake": [10, 350]}
    result = mulsrs.sweep(town, vary=vary, from_plan=pairs, keep="pairs", workers=1, out=tmp_path)
    assert result.runs["total"].to_list() == [None, pytest.approx(459)]
    assert "intake" in result.runs["error"][0]
    for expected in ("1 of 2 runs failed", "1 10 failed", "2 350 350 459 191"):
        assert expected in " ".join(result.summary().split())


def test_drivers_from_few_samples_are_called_rough(town):
    draw = {"hubs.fixed_cost": "uniform:0,9", "stations.fixed_cost": "uniform:0,9"}
    summary = mulsrs.sweep(town, samples=5, draw=draw, workers=1).summary()
    assert "chance may explain these" in " ".join(summary.split())


def test_a_metro_that_never_pays_is_not_advised(town):
    assert "Build first" in mulsrs.sweep(town, vary={"stations.fixed_cost": [10]}).summary()
    assert "Build first" not in mulsrs.sweep(town, vary={"stations.fixed_cost": [999]}).summary()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"seed": 2}, "seed"),
        ({"scenario": "independent"}, "scenario"),
        ({"vary": {"hubs.capacity": [301]}}, "vary"),
        ({"overrides": {"costs.detour": 1.1}}, "set"),
        ({"service": "optimal", "objective": "social"}, "service, objective"),
        ({}, "case"),
    ],
)
def test_another_case_or_other_options_are_refused(town, tmp_path, change, named):
    options = {"vary": {"hubs.capacity": [300]}, "out": tmp_path / "out"}
    mulsrs.sweep(town, **options)
    other_demand = by_hand.town_with(tmp_path, demand="depot,customer,parcels\nD,c1,9\n")
    case = town if change else mulsrs.load(other_demand)
    with pytest.raises(InputError, match=f"differs in its {named}"):
        mulsrs.sweep(case, **options | change)


@pytest.mark.parametrize(
    "mistake", [{"scenario": "both"}, {"keep": "pairs"}, {"seed": -1}, {"min_relief": 5}]
)
def test_a_mistaken_option_is_refused_at_once_and_not_in_every_run(town, tmp_path, mistake):
    with pytest.raises(InputError):
        mulsrs.sweep(town, samples=2, out=tmp_path / "out", **mistake)
    assert not (tmp_path / "out").exists()


def test_a_name_in_place_of_a_case_is_a_clear_error(tmp_path):
    earlier = by_hand.saved(by_hand.networked(), tmp_path)
    with pytest.raises(InputError, match=r"mulsrs\.load"):
        mulsrs.sweep("nanjing", samples=1, from_plan=earlier, keep="pairs")
