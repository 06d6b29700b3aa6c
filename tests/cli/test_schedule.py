import json

import pytest
from click.testing import CliRunner

from mulsrs.cli import main
from tests.scheduling.junction import CASE, PILOT_PLAN, PLAN, SCHEDULE

CAPACITY = "--set=trains.capacity=100"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_schedule_writes_a_day_that_check_accepts(tmp_path):
    result = run("schedule", CASE, PLAN, CAPACITY)
    assert result.exit_code == 0
    assert "260 of the plan's 420 parcels" in result.stdout
    written = {file.name for file in (tmp_path / "out" / "schedule").iterdir()}
    assert {"schedule.json", "loading_lists.csv", "waiting.csv", "report.html"} <= written
    checked = run("check", CASE, PLAN, "--schedule", "out/schedule/schedule.json")
    assert checked.exit_code == 0
    assert "260" in checked.stdout


def test_json_stands_alone_on_standard_output():
    summary = json.loads(run("schedule", CASE, PLAN, CAPACITY, "--json").stdout)
    assert summary["metrics"]["parcels_missed"] == pytest.approx(20)
    assert summary["causes"][0]["cause"] == "full_train"


def test_a_schedule_in_its_plans_folder_leaves_the_plan(tmp_path):
    run("plan", CASE, "--out", "both")
    plan = (tmp_path / "both" / "plan.json").read_bytes()
    assert run("schedule", CASE, "both", CAPACITY, "--out", "both").exit_code == 0
    assert (tmp_path / "both" / "plan.json").read_bytes() == plan
    assert run("check", CASE, "both", "--schedule", "both").exit_code == 0


def test_a_plan_of_another_case_is_bad_input(tmp_path):
    result = run("schedule", CASE, PILOT_PLAN, CAPACITY)
    assert result.exit_code == 2
    assert "is not a valid plan for this case" in result.stderr
    assert not (tmp_path / "out").exists()


def test_check_exits_with_1_on_a_broken_rule(tmp_path):
    text = SCHEDULE.read_text("utf-8").replace('"trains.capacity": 100', '"trains.capacity": 90')
    (tmp_path / "small.json").write_text(text, "utf-8")
    result = run("check", CASE, PLAN, "--schedule", "small.json")
    assert result.exit_code == 1
    assert "over trains.capacity of 90" in result.stdout


def test_a_schedule_cannot_be_checked_without_its_plan():
    assert run("check", CASE, "--schedule", SCHEDULE).exit_code == 2
