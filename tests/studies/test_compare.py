import json
from pathlib import Path

import polars as pl
import pytest

import mulsrs
from mulsrs.studies import compare
from tests.plans.by_hand import TOWN, town_with


def test_a_comparison_sets_both_scenarios_figures_side_by_side(town, tmp_path):
    comparison = mulsrs.compare(town, overrides={"terminals.fixed_cost": 11})
    comparison.save(tmp_path)
    table = {figure: values for figure, *values in pl.read_csv(tmp_path / "comparison.csv").rows()}
    assert table["lines"] == [2, 1]
    assert table["total"] == pytest.approx([479, 162])
    assert table["system_cost"] == pytest.approx([480, 463])
    assert table["saving"] == pytest.approx([171, 188])
    assert table["mitigation_rate"] == pytest.approx([6100 / 6500, 3300 / 3500])
    assert table["vehicle_km_saved"] == pytest.approx([6100 / 150, 3300 / 150])
    assert table["paper_mitigation_rate"] == pytest.approx(
        [(22 / 23 + 14 / 15) / 2, (22 / 23 + 22 / 24) / 2]
    )
    summary = " ".join(comparison.summary().split())
    assert "independent scenario has the lower system cost, by 17.00 EUR" in summary
    for scenario in ("networked", "independent"):
        assert mulsrs.load_plan(town, tmp_path / scenario).scenario == scenario


def test_the_social_objective_decides_both_plans_and_the_verdict(command):
    # No station pays for itself. Each direct parcel-km costs others 150 / 150 = 1.
    dear = ["--set", "stations.fixed_cost=1000", "--set", "direct.external_cost_per_km=150"]
    arguments = ["compare", TOWN, "--service", "optimal", *dear]
    table = json.loads(command(*arguments, "--json").stdout)["table"]
    assert {"figure": "parcels_served", "networked": 0, "independent": 0} in table
    summary = " ".join(command(*arguments, "--objective", "social").stdout.split())
    assert "the networked scenario has the lower social cost" in summary
    assert "--service optimal" in command("compare", TOWN, "--objective", "social", status=2).stderr


def test_an_interrupted_comparison_holds_the_plan_that_it_has_and_no_older_one(
    command, monkeypatch
):
    command("compare", TOWN, "--out", "both")
    solve = compare.solve

    def only_networked(case, options, **keywords):
        if options.scenario == "independent":
            raise mulsrs.Interrupted
        return solve(case, options, **keywords)

    monkeypatch.setattr(compare, "solve", only_networked)
    command("compare", TOWN, "--out", "both", status=130)
    assert [folder.name for folder in Path("both").glob("[!.]*")] == ["networked"]


def test_the_note_on_missing_letters_reaches_the_user_once(command, tmp_path):
    unassigned = "\u0378"  # a letter that no font has
    stations = f"id,x_km,y_km,name\na0,0,0,\nh,10,0,\na2,20,0,{unassigned}x\na3,25,0,\nb1,10,8,\n"
    case = town_with(tmp_path, stations=stations)
    assert command("compare", case, "--figures", "pdf").stderr.count("no installed font") == 1
