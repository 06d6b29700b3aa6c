import json
import os
import sys
from importlib import import_module

import polars as pl
import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from mulsrs.plans import Interrupted
from tests.plans import by_hand
from tests.plans.by_hand import TOWN, saved, town_with


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_plan_prints_a_summary_and_writes_a_plan_that_check_accepts(tmp_path):
    result = run("plan", TOWN, "--set", "stations.fixed_cost=x1.2")
    assert result.exit_code == 0
    assert "463 EUR" in result.stdout
    assert {"plan.json", "pairs.csv", "line_loads.csv", "report.html"} <= {
        f.name for f in (tmp_path / "out").iterdir()
    }
    checked = run("check", TOWN, "out/plan.json")
    assert (checked.exit_code, checked.stdout) == (
        0,
        "The plan is valid. It carries 350 parcels a day for 463.00 EUR.\n",
    )


def test_json_stands_alone_on_standard_output_and_progress_goes_to_standard_error():
    result = run("plan", TOWN, "--scenario", "independent", "--json")
    summary = json.loads(result.stdout)
    assert (summary["cost"]["total"], summary["stations"], summary["beats_all_road"]) == (
        pytest.approx(162),
        ["a2"],
        True,
    )
    assert summary["verdict"]["break_even_price"] == pytest.approx(162 / 3500)
    assert "screening" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["plan", "nowhere"], "nowhere"),
        (["plan", TOWN, "--set", "hubs.capacity"], "must read KEY=VALUE"),
        (["plan", TOWN, "--set", "hubs.capacity=1", "--set", "hubs.capacity=2"], "given twice"),
        (["plan", TOWN, "--set", "hubs.capacty=1"], "Did you mean"),
        (["plan", TOWN, "--time-limit", "nan"], "--time-limit"),
        (["plan", TOWN, "--keep", "pairs"], "keep"),
        (["plan", TOWN, "--from", "absent.json", "--keep", "pairs"], "absent.json: cannot be read"),
        (["plan", TOWN, "--start", "absent.json"], "absent.json: cannot be read"),
        (["plan", TOWN, "--objective", "social"], "Add --service optimal"),
        (["sweep", TOWN], "nothing to sweep"),
        (["stress", TOWN, "absent.json"], "absent.json: cannot be read"),
        (["stress", TOWN, "absent.json", "--surge", "much"], "0.3 or 30%"),
    ],
)
def test_bad_usage_exits_2_and_writes_nothing(tmp_path, arguments, expected):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert expected in result.stderr
    assert not list(tmp_path.iterdir())


def test_kept_pairs_that_do_not_fit_exit_1(tmp_path):
    earlier = saved(by_hand.networked(), tmp_path)
    result = run("plan", TOWN, "--from", earlier, "--keep", "pairs", "--set", "lines.intake=10")
    assert result.exit_code == 1
    assert "intake" in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        ["plan", "town", "--out", "town"],
        ["compare", "town", "--out", "town/."],
        ["sweep", "town", "--samples", "1", "--out", "town"],
        ["stress", "town", "plan.json", "--out", "town"],
        ["plan", "town", "--from", "plan.json", "--keep", "pairs", "--out", "."],
        ["plan", "town", "--start", "plan.json", "--out", "."],
    ],
)
def test_no_command_writes_over_its_input(tmp_path, arguments):
    town_with(tmp_path)
    saved(by_hand.networked(), tmp_path)
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    assert run(*arguments).exit_code == 2
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*")} == before


@pytest.mark.parametrize("has_plan", [True, False])
def test_an_interrupted_plan_exits_130_after_writing_the_best_so_far(
    tmp_path, monkeypatch, has_plan
):
    def interrupted(case, **options):
        raise Interrupted(mulsrs.plan(case) if has_plan else None)

    monkeypatch.setattr(import_module("mulsrs.cli.plan"), "plan", interrupted)
    assert run("plan", TOWN).exit_code == 130
    assert (tmp_path / "out" / "plan.json").exists() == has_plan


@pytest.mark.parametrize(
    "arguments",
    [
        ["plan"],
        ["report", "plan.json"],
        ["check", "plan.json"],
        ["compare"],
        ["frontier", "--points=2"],
        ["sweep", "--samples=1", "--workers=1"],
        ["stress", "plan.json", "--workers=1"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_every_command_prints_the_cases_warnings_once(tmp_path, arguments):
    stations = (TOWN / "stations.csv").read_text() + "astray,900,0\n"
    case = town_with(tmp_path, stations=stations)
    saved(by_hand.independent(), tmp_path)
    result = run(arguments[0], case, *arguments[1:])
    assert result.exit_code == 0
    assert result.stderr.count("'astray' is far from all other places") == 1


def test_report_keeps_the_plan_that_it_draws_and_no_other(tmp_path):
    run("plan", TOWN, "--out", "out")
    before = {file.name for file in (tmp_path / "out").iterdir()}
    assert run("report", TOWN, "out", "--out", "out").exit_code == 0
    assert {file.name for file in (tmp_path / "out").iterdir()} == before
    run("report", TOWN, saved(by_hand.independent(), tmp_path), "--out", "out")
    assert not (tmp_path / "out/plan.json").exists()


def test_an_input_among_the_earlier_results_is_not_removed_with_them(tmp_path):
    run("compare", TOWN, "--out", "out")
    assert run("plan", TOWN, "--start", "out/networked", "--out", "out").exit_code == 0
    assert (tmp_path / "out/networked/plan.json").exists()


def test_a_tilde_that_the_shell_left_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("USERPROFILE", str(tmp_path / "home"))
    assert run("plan", TOWN, "--out=~/o").exit_code == 0
    assert (tmp_path / "home/o/plan.json").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_folders_whose_names_are_not_utf_8_serve_like_any_other(tmp_path):
    case = town_with(tmp_path).rename(os.fsdecode(b"st\xe4dt"))
    (case / "case.toml").unlink()  # the case now takes its folder's name
    out = os.fsdecode(b"r\xe9sultats")
    assert run("plan", case, "--out", out).exit_code == 0
    assert run("report", case, out, "--out", out).exit_code == 0
    assert run("check", case, out).exit_code == 0


def test_check_lists_every_broken_rule_and_exits_1(tmp_path):
    result = run(
        "check", TOWN, saved(by_hand.networked() | {"hubs": [], "lower_bound": 999}, tmp_path)
    )
    assert result.exit_code == 1
    for expected in ("which is no open hub", "cost.hubs", "lower_bound", "5 broken rules"):
        assert expected in result.stdout


def test_check_lists_every_fault_of_a_case_and_exits_2(tmp_path):
    result = run(
        "check", town_with(tmp_path, demand="depot,customer,parcels\nD,c9,1\nD,c1,-5\n"), "--json"
    )
    assert result.exit_code == 2
    faults = json.loads(result.stdout)["faults"]
    assert sorted((fault["row"], fault["column"]) for fault in faults) == [
        (2, "customer"),
        (3, "parcels"),
    ]


def test_check_warns_of_a_suspect_case_and_exits_0(tmp_path):
    result = run("check", town_with(tmp_path, links="line,from,to\nA,a0,h\nA,a2,a3\nB,h,b1\n"))
    assert result.exit_code == 0
    assert result.stdout.startswith("Warning: ")
    assert "No faults" in result.stdout


def test_compare_gives_both_summaries_as_json():
    summaries = json.loads(run("compare", TOWN, "--json", "--time-limit", "20").stdout)
    assert [
        summaries[scenario]["cost"]["total"] for scenario in ("networked", "independent")
    ] == pytest.approx([459, 162])


def test_stress_writes_one_row_for_each_failure(tmp_path):
    result = run(
        "stress", TOWN, saved(by_hand.independent(), tmp_path), "--surge", "100%", "--workers", "1"
    )
    assert result.exit_code == 0
    failures = pl.read_csv("out/stress/failures.csv").select(
        "kind", "id", "parcels_lost", "extra_cost"
    )
    assert (failures.height, failures.row(-1)) == (6, ("surge", "D", 0, pytest.approx(453)))


def test_a_sweep_whose_every_run_fails_exits_1(tmp_path):
    earlier = saved(by_hand.networked(), tmp_path)
    result = run(
        "sweep", TOWN, "--vary", "lines.intake=1", "--from", earlier, "--keep", "pairs", "--json"
    )
    assert result.exit_code == 1
    assert "intake" in json.loads(result.stdout)["runs"][0]["error"]


def test_check_lists_what_keeps_a_door_to_door_case_from_being_planned():
    mulsrs.load("nanjing-pilot").with_overrides({"trains.cage_parcels": 500}).save("pilot")
    result = run("check", "pilot")
    assert result.exit_code == 2
    assert "a cage is larger than a train" in result.stdout
