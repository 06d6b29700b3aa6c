"""What the studies leave in a folder of results."""

import os
from pathlib import Path

import polars as pl
import pytest

from tests.plans import by_hand
from tests.plans.by_hand import TOWN

SWEEP = ["sweep", TOWN, "--vary", "hubs.fixed_cost=1,2,3"]
STRESS = ["stress", TOWN, "plan.json"]


@pytest.mark.parametrize(("study", "table", "rows"), [(SWEEP, "runs", 3), (STRESS, "failures", 6)])
def test_a_table_that_is_open_in_excel_stops_no_study(
    command, tmp_path, monkeypatch, study, table, rows
):
    by_hand.saved(by_hand.independent() | {"lower_bound": None}, tmp_path)
    arguments = [*study, "--workers", "1", "--out", "out"]
    replace = os.replace

    def as_on_windows(source, target):
        is_open = Path(f"out/{table}.csv").absolute()
        if is_open.exists() and is_open in (Path(source).absolute(), Path(target).absolute()):
            raise PermissionError(13, "the file is in use by another process")
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", as_on_windows)
        assert f"{table}-latest.csv" in command(*arguments).stdout
    assert pl.read_csv(f"out/{table}-latest.csv").height == rows
    assert Path("out/report.html").is_file()

    command(*arguments)
    assert pl.read_csv(f"out/{table}.csv").height == rows
    assert not Path(f"out/{table}-latest.csv").exists()


def test_a_stress_test_keeps_the_plan_that_it_tests_and_a_sweep_replaces_anothers(command):
    command("plan", TOWN, "--scenario", "independent", "--out", "tested")
    command("stress", TOWN, "tested", "--workers", "1", "--out", "tested")
    command("check", TOWN, "tested")

    command("plan", TOWN, "--scenario", "independent", "--out", "swept")
    command(*SWEEP, "--workers", "1", "--out", "swept")
    names = {path.name for path in Path("swept").glob("[!.]*")}
    assert names == {
        "study.json", "runs", "plans", "report.html",
        "runs.csv", "sites.csv", "influence.csv", "levels.csv",
    }  # fmt: skip


def test_a_sweep_writes_over_no_case_of_the_users(command, tmp_path):
    own = by_hand.town_with(tmp_path)
    (tmp_path / "out" / "cases").mkdir(parents=True)
    own.rename(tmp_path / "out" / "cases" / "0001")
    refused = command("sweep", TOWN, "--samples", "1", "--out", "out", status=2)
    assert "would overwrite" in refused.stderr
