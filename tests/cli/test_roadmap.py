import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from tests.plans.by_hand import TOWN

HORIZON = ["--years", "2030,2033", "--until", "2040"]
CAPITAL = ["--set", "stations.capital_cost=100000", "--set", "depots.capital_cost=50000"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_each_stage_is_a_plan_that_other_commands_take_with_the_unchanged_case(tmp_path):
    result = run("roadmap", TOWN, *HORIZON, "--growth", "10%", *CAPITAL, "--json")
    stored = json.loads((tmp_path / "out/roadmap/roadmap.json").read_text("utf-8"))
    assert json.loads(result.stdout)["npv"] == stored["npv"] > 0
    assert [stage["demand_factor"] for stage in stored["stages"]] == pytest.approx([1, 1.331])

    last = "out/roadmap/2033/plan.json"
    assert mulsrs.load_plan(mulsrs.load(TOWN), last).case.demand["parcels"].sum() == (
        pytest.approx(1.331 * 360)
    )
    assert run("check", TOWN, last).exit_code == 0
    assert run("report", TOWN, last, "--out", "drawn").exit_code == 0
    assert run("stress", TOWN, last, "--workers", 1).exit_code == 0
    assert run("schedule", TOWN, last, "--set", "trains.capacity=100").exit_code == 0


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_the_reference_checker_accepts_every_stage(data, tmp_path, scenario):
    options = ["--growth", 0.2, "--budget", 150_000, "--scenario", scenario]
    assert run("roadmap", TOWN, *HORIZON, *CAPITAL, *options).exit_code == 0
    for year in (2030, 2033):
        plan = tmp_path / f"out/roadmap/{year}/plan.json"
        assert json.loads(plan.read_text("utf-8"))["metrics"]["parcels_served"] > 0
        command = [sys.executable, "-B", data / "tools/check_plan.py", TOWN, plan]
        checked = subprocess.run(command, capture_output=True, text=True)
        assert checked.stdout.startswith("valid"), checked.stdout + checked.stderr


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--years", "2033,2030"], "has 2030 after 2033"),
        (["--years", "2030,2030"], "has 2030 twice"),
        (["--years", "2030;2033"], "must be years"),
        (["--until", "2031"], "before the last stage, which starts in 2033"),
        (["--growth", "6"], "Write 6% as 0.06"),
        (["--growth", "nan"], "Give a share a year"),
        (["--budget", "1000"], "nothing that can be built has a capital cost"),
        (["--budget", "1,2,3", *CAPITAL], "3 amounts for 2 stages"),
        (["--budget", "500,000", *CAPITAL], "commas between thousands"),
        (["--budget", "-1", *CAPITAL], "0 or more"),
    ],
)
def test_bad_input_gets_its_remedy_and_writes_nothing(tmp_path, options, said):
    given = dict(zip(HORIZON[::2], HORIZON[1::2], strict=True))
    horizon = [f"{flag}={value}" for flag, value in given.items() if flag not in options]
    result = run("roadmap", TOWN, *horizon, *options)
    assert result.exit_code == 2
    assert said in " ".join(result.stderr.split())
    assert not (tmp_path / "out").exists()


def test_a_roadmap_with_other_years_leaves_no_stage_of_the_last_one(tmp_path):
    run("roadmap", TOWN, *HORIZON)
    run("roadmap", TOWN, "--years", "2030,2035", "--until", 2040)
    stages = sorted(plan.parent.name for plan in tmp_path.glob("out/roadmap/*/plan.json"))
    assert stages == ["2030", "2035"]


@pytest.mark.skipif(sys.platform == "win32", reason="raises a POSIX signal")
def test_ctrl_c_writes_the_best_roadmap_so_far(tmp_path):
    script = """
import contextlib, signal, sys
from mulsrs.cli import main, roadmap

def progress(step, share_done):
    if step.startswith("2033") and not pressed:
        pressed.append(step)
        signal.raise_signal(signal.SIGINT)

pressed = []
roadmap.progress_bar = lambda: contextlib.nullcontext(progress)
main(sys.argv[1:])
"""
    command = [sys.executable, "-c", script, "roadmap", TOWN, *HORIZON]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert ended.returncode == 130, ended.stderr
    assert "Wrote the best roadmap so far" in ended.stderr
    kept = mulsrs.load_roadmap(mulsrs.load(TOWN), tmp_path / "out/roadmap")
    assert kept.npv > 0
    assert "interrupted" in kept.summary()
