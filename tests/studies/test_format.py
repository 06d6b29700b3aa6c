"""Studies stored by the first release must resume in every later one."""

import shutil
from pathlib import Path

import pytest

import mulsrs
from tests.plans.test_files import FROZEN as FROZEN_PLANS

FROZEN = Path(__file__).parent / "format-1"


def sweep(town, **options):
    draw = {"stations.fixed_cost": "uniform:x0.5,x2", "demand.customer_noise": 0.2}
    kept = {"from_plan": FROZEN_PLANS / "networked.json", "keep": "stations"}
    return mulsrs.sweep(
        town, vary={"demand.factor": [1, 1.2]}, samples=2, draw=draw, **kept, **options
    ).runs["total"]


def stress(town, **options):
    return mulsrs.stress(
        mulsrs.load_plan(town, FROZEN_PLANS / "independent.json"), **options
    ).failures["extra_cost"]


@pytest.mark.parametrize(("study", "count"), [(sweep, 4), (stress, 5)])
def test_a_format_1_study_resumes_and_its_runs_mean_what_they_meant(town, tmp_path, study, count):
    out, shares = shutil.copytree(FROZEN / study.__name__, tmp_path / "out"), []
    resumed = study(town, out=out, workers=1, progress=lambda stage, share: shares.append(share))
    assert shares == [(count - 1) / count, 1]
    assert resumed.to_list() == pytest.approx(study(town, workers=1).to_list())
