import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs/guides/new-york.md"


def test_the_pages_commands_lead_from_feed_and_census_to_a_valid_plan(data, tmp_path):
    [script] = re.findall(r"```sh\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    assert len(script.split("\n\n")) == 5
    shutil.copy(data / "real/gtfs/nyc_subway.zip", tmp_path)
    shutil.copy(data / "real/CenPop2010_Mean_TR36.txt", tmp_path)
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }

    result = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )

    assert result.returncode == 0, result.stdout + result.stderr
    assert "2,168 zones with 8,175,133 people" in result.stdout
    assert "Demand is an estimate" in result.stdout
    plan = json.loads((tmp_path / "new-york-plan/plan.json").read_text(encoding="utf-8"))
    assert plan["metrics"]["parcels_served"] > 0.2 * 8_175_133 / 2
    assert plan["metrics"]["road_relief_parcel_km"] > 0
    assert plan["cost"]["total"] < 1.1 * plan["lower_bound"]
