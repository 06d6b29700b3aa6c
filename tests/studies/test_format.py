"""Studies stored by the first release must resume in every later one."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import mulsrs
from tests.plans.by_hand import FROZEN as FROZEN_PLANS
from tests.plans.by_hand import TOWN

FROZEN = Path(__file__).parent / "format-1"


def sweep(town, **options):
    result = mulsrs.sweep(
        town,
        vary={"demand.factor": [1, 1.2]},
        samples=2,
        draw={"stations.fixed_cost": "uniform:x0.5,x2", "demand.customer_noise": 0.2},
        from_plan=FROZEN_PLANS / "networked.json",
        keep="stations",
        **options,
    )
    # The parts of the cost are in a run's plan, and the frozen sample has no plans.
    return result.runs.select(pl.exclude("^cost_.*$", "depots", "lower_bound"))


def stress(town, **options):
    plan = mulsrs.load_plan(town, FROZEN_PLANS / "independent.json")
    return mulsrs.stress(plan, **options).failures.drop("extra_co2_tonnes")


@pytest.mark.parametrize(("study", "stored", "count"), [(sweep, 3, 4), (stress, 4, 6)])
def test_a_format_1_study_resumes_and_its_runs_mean_what_they_meant(
    town, tmp_path, study, stored, count
):
    out = shutil.copytree(FROZEN / study.__name__, tmp_path / "out")
    shares = []
    resumed = study(town, out=out, workers=1, progress=lambda stage, share: shares.append(share))
    assert shares == [done / count for done in range(stored, count + 1)]
    assert_frame_equal(resumed, study(town, workers=1))


def test_a_sweep_of_the_second_release_resumes_with_the_default_draws_that_it_had(town, tmp_path):
    out = shutil.copytree(FROZEN / "default-draws", tmp_path / "out")
    stored = json.loads((out / "runs/0001.json").read_text("utf-8"))["figures"]
    shares = []
    resumed = mulsrs.sweep(town, samples=2, out=out, progress=lambda _, share: shares.append(share))
    assert shares == [0.5, 1]
    assert "direct.parcels_per_vehicle" not in resumed.runs.columns
    assert mulsrs.plan(resumed.case(1)).cost.total == pytest.approx(stored["total"])


def remove_field(file, section, name):
    stored = json.loads(file.read_text("utf-8"))
    del stored[section][name]
    file.write_text(json.dumps(stored), "utf-8")


def test_a_format_1_plan_that_lacks_its_growth_gets_a_case_that_has_it(command, tmp_path):
    arguments = ["sweep", TOWN, "--vary", "demand.factor=1.5", "--out", "old"]
    command(*arguments)
    # As the first release stored them: no later figures, and no record of the growth.
    remove_field(tmp_path / "old/runs/0001.json", "figures", "vehicle_km_saved")
    remove_field(tmp_path / "old/plans/0001.json", "overrides", "demand.factor")
    command("check", TOWN, "old/plans/0001.json", status=1)

    command(*arguments)
    assert pl.read_csv("old/runs.csv")["case"].item() == "cases/0001"
    command("check", "old/cases/0001", "old/plans/0001.json")
