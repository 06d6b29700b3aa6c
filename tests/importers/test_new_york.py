"""The commands of the New York guide, run as they are printed."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs/guides/new-york.md"


@pytest.fixture
def scripts():
    return re.findall(r"```sh\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def shell(data, tmp_path):
    shutil.copy(data / "real/gtfs/nyc_subway.zip", tmp_path)
    shutil.copy(data / "real/CenPop2010_Mean_TR36.txt", tmp_path)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def run(script):
        result = subprocess.run(
            ["sh", "-ec", script],
            cwd=tmp_path,
            env=os.environ | {"PATH": path},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    return run


def test_five_commands_lead_from_feed_and_census_to_a_valid_plan(scripts, shell, tmp_path):
    assert len(scripts[0].split("\n\n")) == 5

    output = shell(scripts[0])

    assert "2,168 zones with 8,175,133 people" in output
    assert "Demand is an estimate" in output
    plan = json.loads((tmp_path / "new-york-plan/plan.json").read_text(encoding="utf-8"))
    assert plan["metrics"]["parcels_served"] > 0.2 * 8_175_133 / 2
    assert plan["metrics"]["road_relief_parcel_km"] > 0
    assert plan["cost"]["total"] < 1.1 * plan["lower_bound"]


def test_the_off_peak_trains_carry_a_pilot(scripts, shell, data, tmp_path):
    write_depots = scripts[0].split("\n\n")[1]
    files = "new-york new-york-pilot/plan.json new-york-day/schedule.json"
    second_opinion = f'"{sys.executable}" "{data}/tools/check_schedule.py" {files}'

    shell("\n".join(["mkdir new-york", write_depots, scripts[1], second_opinion]))

    schedule = json.loads((tmp_path / "new-york-day/schedule.json").read_text(encoding="utf-8"))
    assert schedule["metrics"]["parcels_on_time"] > 0.01 * 8_175_133 / 2
    assert (tmp_path / "new-york-day/report.html").exists()
