"""The exported file, given alone to HiGHS, against brute force and the reference plans."""

import json
import math

import highspy
import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from tests.plans.by_hand import TOWN
from tests.solver.brute import Brute
from tests.solver.reading import eligible
from tests.solver.towns import corridor, random_town, with_every_cost


def solved(path):
    """The optimum, and the names of the columns that are not 0 in it."""
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.setOptionValue("mip_rel_gap", 1e-9)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return math.inf, set()
    columns = zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True)
    return highs.getObjectiveValue(), {name for name, value in columns if value > 1e-6}


@pytest.mark.parametrize(("town", "name"), [("town-02", "model.mps"), ("town-03", "model.lp")])
def test_the_file_alone_gives_a_towns_optimum(data, town, name, tmp_path):
    folder = data / "cases" / "towns" / town
    case = mulsrs.load(folder / "case")
    reference = folder / "ranked.json"
    optimum, _ = solved(
        mulsrs.export_model(case, tmp_path / name, from_plan=reference, keep="terminals")
    )
    assert optimum == pytest.approx(json.loads(reference.read_text())["cost"]["total"])


def test_the_command_names_what_is_opened_and_fed(tmp_path):
    out = tmp_path / "model.lp"
    assert CliRunner().invoke(main, ["export-model", str(TOWN), "--out", str(out)]).exit_code == 0
    optimum, used = solved(out)
    assert optimum == pytest.approx(459)
    assert {"open_station(a2)", "open_hub(h)", "feed(c2,b1)", "ride(D,1,B,h,b1)"} <= used


@pytest.mark.parametrize("objective", ["system", "social"])
def test_optimal_service_is_exported_with_the_road_in_its_constant(scenario, objective, tmp_path):
    town = with_every_cost(random_town(8, "triangle", customers=3))
    options = {"scenario": scenario, "service": "optimal", "objective": objective}
    options["max_terminals"] = 2
    optimum, _ = solved(mulsrs.export_model(town.case(), tmp_path / "model.mps", **options))
    pairs = eligible(mulsrs.screen(town.case(), scenario=scenario))
    brute = Brute(town, scenario, objective)
    assert optimum == pytest.approx(brute.least_system_cost(pairs, -1e12, max_terminals=2))


def test_kept_pairs_beyond_an_intake_are_refused_since_the_model_has_no_row_for_it(tmp_path):
    case = corridor(A=1000).case()
    kept = {"from_plan": mulsrs.plan(case, threads=1), "keep": "terminals"}
    assert solved(mulsrs.export_model(case, tmp_path / "a.mps", **kept))[0] < math.inf
    with pytest.raises(mulsrs.InfeasibleError, match="intake"):
        mulsrs.export_model(case, tmp_path / "b.mps", overrides={"lines.intake": 10}, **kept)
    assert not (tmp_path / "b.mps").exists()


def test_a_run_in_which_nothing_rides_has_no_model(tmp_path):
    with pytest.raises(mulsrs.InfeasibleError, match="No pair rides"):
        mulsrs.export_model(
            corridor(A=1000).case(), tmp_path / "model.mps", overrides={"lines.intake": 10}
        )


def test_a_model_beyond_the_limit_of_size_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("mulsrs.solver.export.MAX_COLUMNS", 5)
    with pytest.raises(mulsrs.InputError, match="--keep stations"):
        mulsrs.export_model(corridor(A=1000).case(), tmp_path / "model.mps", service="optimal")
