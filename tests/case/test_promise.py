"""A user's own files, columns and ids keep their meaning, and warnings suit the run."""

import csv
import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.case import write_table
from mulsrs.cli import main
from mulsrs.studies.case_files import write_case
from tests.case.samples import faults_of, line_case, warnings_of
from tests.plans.by_hand import FROZEN, TOWN

FIRST_RELEASES_PLAN = FROZEN / "networked.json"
OWN_TRAINS = "line,cars,peak_headway_min\n1,6,3\n"
TWO_STOPS = {"a": (0, 0), "b": (20, 0)}


def town_with(parent, table=None, column=None, *cells):
    """The cells go into the table's first rows, and the last of them into the rest."""
    folder = shutil.copytree(TOWN, parent / "town")
    if table:
        path = folder / f"{table}.csv"
        frame = pl.read_csv(path, infer_schema=False)
        filled = [*cells, *[cells[-1]] * frame.height][: frame.height]
        frame.with_columns(pl.Series(column, filled)).write_csv(path)
    return folder


@pytest.mark.parametrize(
    ("table", "column", "cell"),
    [
        ("stations", "capital_cost", "tbd"),
        ("stations", "建设成本(亿元/公里)", "1.2"),
        ("stations", "handling_cost", "-3"),
        ("depots", "access", "Gate 3, ring road"),
        ("depots", "ready", "2027"),
        ("depots", "fixed_cost", "see lease"),
    ],
)
def test_a_column_of_ones_own_under_a_later_name_is_ignored(tmp_path, table, column, cell):
    case = mulsrs.load(town_with(tmp_path, table, column, cell))
    plain = mulsrs.load(TOWN)
    assert getattr(case, table).equals(getattr(plain, table))
    [warning] = set(case.warnings) - set(plain.warnings)
    assert (warning.file, warning.column) == (f"{table}.csv", column)
    assert "ignored" in warning.problem
    assert case.notes == plain.notes


def test_the_cells_that_can_be_read_are_used(tmp_path):
    case = mulsrs.load(town_with(tmp_path, "stations", "capital_cost", "tbd", "500"))
    assert case.stations["capital_cost"].to_list()[:2] == [0, 500]


def test_a_table_of_ones_own_called_trains_is_ignored(tmp_path):
    folder = town_with(tmp_path)
    (folder / "trains.csv").write_text(OWN_TRAINS)
    case = mulsrs.load(folder)
    assert case.trains is None
    assert any("so the table of trains is ignored" in text for text in warnings_of(case))


def test_a_faulty_timetable_is_refused_where_the_settings_speak_of_trains(tmp_path):
    folder = town_with(tmp_path)
    (folder / "trains.csv").write_text(OWN_TRAINS)
    (folder / "case.toml").write_text("[trains]\ncapacity = 100\n")
    assert "has no column train" in faults_of(folder)[0]


def test_the_summary_says_that_a_later_column_is_used(tmp_path):
    case = mulsrs.load(town_with(tmp_path, "stations", "capital_cost", "1000"))
    summary = " ".join(mulsrs.plan(case).summary().split())
    assert "The column capital_cost of stations.csv is used" in summary


def test_a_plan_of_the_first_release_is_checked_as_that_release_read_the_case(tmp_path):
    case = mulsrs.load(town_with(tmp_path, "stations", "capital_cost", "120000000"))
    assert mulsrs.check_plan(case, FIRST_RELEASES_PLAN) == []
    plan = mulsrs.load_plan(case, FIRST_RELEASES_PLAN)
    assert plan.cost.total == 463
    assert mulsrs.check_plan(case, plan) == []


def test_a_later_plan_must_count_the_later_columns(tmp_path):
    case = mulsrs.load(town_with(tmp_path, "stations", "capital_cost", "120000000"))
    stated = json.loads(FIRST_RELEASES_PLAN.read_text())
    stated["cost"]["handling"] = 0
    (tmp_path / "plan.json").write_text(json.dumps(stated))
    assert any("cost.stations" in rule for rule in mulsrs.check_plan(case, tmp_path))


@pytest.mark.parametrize(("scenario", "is_warned"), [("networked", False), ("independent", True)])
def test_only_an_independent_run_is_warned_of_customers_out_of_reach(tmp_path, scenario, is_warned):
    far = {"id": ["C"], "x_km": [20], "y_km": [9]}
    write_case(line_case(TWO_STOPS, customers=far), tmp_path / "case")
    out = tmp_path / "out"
    command = ["plan", str(tmp_path / "case"), "--scenario", scenario, "--out", str(out), "--json"]
    result = CliRunner().invoke(main, command)
    assert result.exit_code == 0
    for text in (result.stderr, result.stdout, (out / "report.html").read_text()):
        assert ("no station reaches" in text) == is_warned


def test_a_depot_that_enters_at_a_closed_station_is_warned_of():
    stations = {"id": ["a", "b"], "x_km": [0, 1], "y_km": [0, 0], "status": ["closed", None]}
    case = line_case(TWO_STOPS)
    frames = {name: getattr(case, name) for name in ("links", "depots", "customers", "demand")}
    warnings = warnings_of(mulsrs.Case.from_frames(stations=stations, **frames))
    assert any("'D' enters at the closed station 'a'" in text for text in warnings)


@pytest.mark.parametrize(
    ("times", "kmh"),
    [
        (["10:00:00", "10:00:28", "10:00:56"], "257"),
        (["10:00:00", "10:00:02", "10:00:04"], "3,600"),
        (["10:00", "10:00", "10:04"], "60"),
    ],
)
def test_a_train_at_an_impossible_speed_is_warned_of(times, kmh):
    trains = {"train": ["t"] * 3, "line": ["L"] * 3, "station": list("abc"), "time": times}
    warnings = warnings_of(line_case({"a": (0, 0), "b": (2, 0), "c": (4, 0)}, trains=trains))
    assert [f"runs at {kmh} km/h" in text for text in warnings] == ([True] if "," in kmh else [])


IDS = ["=5+5", "+1", "-3_4", "@a", "'=b", "-7"]


def test_an_id_that_looks_like_a_formula_stays_text_and_reads_back(tmp_path):
    write_case(line_case(TWO_STOPS), tmp_path)
    write_table(tmp_path / "customers.csv", pl.DataFrame({"id": IDS, "x_km": 1, "y_km": "-0.5"}))
    demand = pl.DataFrame({"depot": "D", "customer": IDS, "parcels": 1})
    write_table(tmp_path / "demand.csv", demand)
    write_case(mulsrs.load(tmp_path), tmp_path / "copy")
    for folder in (tmp_path, tmp_path / "copy"):
        assert mulsrs.load(folder).demand["customer"].to_list() == IDS
        with Path(folder, "demand.csv").open(encoding="utf-8-sig") as file:
            cells = [row["customer"] for row in csv.DictReader(file)]
        assert cells == ["'=5+5", "'+1", "'-3_4", "'@a", "''=b", "-7"]
