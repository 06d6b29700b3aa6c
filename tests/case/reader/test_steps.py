import math
import pickle
from dataclasses import replace

import pandas as pd
import polars as pl
import pytest

from mulsrs.case import Case, load, load_network
from mulsrs.case.writer import edit_settings, write_table
from mulsrs.errors import InputError
from tests.case.samples import (
    FROZEN,
    TABLES,
    assert_same,
    faults_of,
    text_of,
    varied,
    warnings_of,
    workbook,
)


@pytest.mark.parametrize("source", ["folder", "workbook.xlsx"])
def test_a_case_of_format_1_opens_with_its_values_and_defaults(source):
    case = load(FROZEN / source)
    assert (case.name, case.currency, case.geographic) == ("Frozen", "CNY", True)
    assert case.notes == ("Demand is an estimate: synthetic figures.",)
    assert case.settings.hubs.max_transfers == 1
    assert case.stations[:, :8].rows() == [
        ("007", "Gare Saint-Léon", 118.804, 32.104, 47600, 300000, 100000, "open"),
        ("NA", "North, Avenue", 118.7969, 32.0979, 1250.5, 300000, 100000, "candidate"),
        ("1e3", "Müller Platz", 118.7914, 32.0902, 1042600, 300000, 100000, "candidate"),
        ("s4", "Fourth Street", 118.781, 32.08, 20000, 300000, 100000, "closed"),
    ]
    assert case.links.row(0) == ("red", "007", "NA", 1.142, 250000)
    assert case.lines.rows() == [
        ("red", "Red Line", "#c0392b", 1.5e6, 7e5),
        ("blue", "Blue Line", None, 1.8e6, 4.5e5),
    ]
    assert case.hubs.rows() == [("1e3", 45000, 600000, 0.25, "open", 0)]
    assert case.depots.row(0)[:6] == ("D1", "East Park", 118.845, 32.114, "red", "007")
    assert case.customers.row(2) == ("C3", "The Docks", 118.785, 32.085, 2)
    assert case.demand.row(0) == ("D1", "C1", 3401, 2.9, 24)
    assert case.roads.rows() == [
        ("depot", "D1", "customer", "C1", 6.25),
        ("station", "007", "customer", "C2", 2.5),
    ]
    assert warnings_of(case) == []


def test_the_bundled_example_has_the_stated_size_and_no_warnings():
    case = load("nanjing")
    assert (
        repr(case) == "<Case 'Nanjing': 4 lines, 78 stations, 5 depots, 312 customers, 1,415 pairs>"
    )
    assert case.links["km"].sum() == pytest.approx(117.6, abs=0.05)
    assert case.demand["parcels"].sum() == pytest.approx(5.82e6, rel=1e-3)
    assert case.hubs["status"].to_list() == ["open"] * 6
    assert warnings_of(case) == []


def test_a_folder_of_results_does_not_hide_the_example_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nanjing").mkdir()
    for name in ("plan.json", "stations.csv"):
        (tmp_path / "nanjing" / name).write_text("")
    assert load("nanjing").name == "Nanjing"


def test_a_users_case_beats_the_example_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    varied(tmp_path).rename(tmp_path / "nanjing")
    assert load("nanjing").name == "Frozen"


def test_what_is_no_case_is_refused_with_a_way_forward(tmp_path):
    assert "Did you mean 'nanjing'?" in faults_of("nanjng")[0]
    assert "holds no case" in faults_of(tmp_path)[0]
    assert "neither a case folder nor a workbook" in faults_of(FROZEN / "folder" / "links.csv")[0]
    assert "has no table links.csv" in faults_of(varied(tmp_path, links=None))[0]


def test_two_files_for_one_table_need_a_choice(tmp_path, frozen):
    folder = varied(tmp_path)
    (folder / "Links.xlsx").write_bytes(workbook(links=[["other"]]))
    assert 'add file = "Links.xlsx" under [files.links]' in faults_of(folder)[0]
    edit_settings(folder, {"files.links.file": "links.csv"})
    assert_same(load(folder), frozen)


def test_a_case_survives_pickling_and_replacing(frozen):
    assert_same(pickle.loads(pickle.dumps(frozen)), frozen)
    assert replace(frozen, links=frozen.links.head(2)).links.height == 2


def test_optional_cells_take_their_defaults_and_zero_parcels_make_no_pair():
    case = Case.from_frames(
        stations={"id": [1, 2], "x_km": [0, 3], "y_km": [0, 4]},
        links={"line": ["L"], "from": [1], "to": [2]},
        depots={"id": ["D"], "x_km": [0], "y_km": [-2], "line": ["L"], "station": [1.0]},
        customers={"id": ["a", "b"], "x_km": [3, 4], "y_km": [5, 4]},
        demand={"depot": ["D", "D"], "customer": ["a", "b"], "parcels": [1.234, 0]},
        settings={"stations.fixed_cost": 7, "lines": {"intake": 9}},
        name="Tiny",
    )
    assert case.name == "Tiny"
    assert case.stations.row(0) == ("1", "1", 0, 0, 7, 330000, 100000, "candidate", 0, 0)
    assert case.links.rows() == [("L", "1", "2", 5, math.inf)]
    assert case.lines.rows() == [("L", "L", None, 1800000, 9)]
    assert case.depots["tunnel_km"].to_list() == [2]
    assert case.demand.rows() == [("D", "a", 1.234, 1, None)]
    assert case.hubs.is_empty()


@pytest.mark.parametrize(
    "convert", [pl.DataFrame.clone, pl.DataFrame.lazy, lambda f: pd.DataFrame(f.to_dicts())]
)
def test_the_frames_of_a_case_build_the_same_case(convert, tmp_path):
    links = "line,from,to,km,capacity\nred,007,NA,,0\nred,NA,1e3,,\nblue,1e3,s4,,\n"
    case = load(
        varied(tmp_path, links=links, demand=text_of("demand").replace(",24", ","), toml="")
    )
    assert_same(
        Case.from_frames(**{table: convert(getattr(case, table)) for table in TABLES}), case
    )


def test_frames_are_checked_like_files(frozen):
    frames = {table: getattr(frozen, table) for table in TABLES}
    frames |= {
        "demand": frozen.demand.with_columns(parcels=pl.Series([1, -2, 3, 4])),
        "hubs": "hubs.csv",
    }
    with pytest.raises(
        InputError,
        match=r"(?s)hubs: is not a table.*demand, row 2, column parcels: '-2' is negative",
    ):
        Case.from_frames(**frames)


def test_a_depot_enters_at_the_nearest_stop_that_it_allows(tmp_path):
    depots = (
        "id,lon,lat,line,station\nD1,118.7914,32.0912,,\nD2,118.805,32.105,blue,\nD3,118.7,32,,NA\n"
    )
    case = load(varied(tmp_path, depots=depots))
    assert case.depots.select("line", "station").rows() == [
        ("blue", "1e3"),
        ("blue", "1e3"),
        ("red", "NA"),
    ]
    assert case.depots["tunnel_km"][0] == pytest.approx(6371.0088 * math.radians(0.001))
    assert case.notes[1] == "Depot D1 enters line blue at Müller Platz (1e3), 0.1 km away."


def test_a_network_loads_before_it_has_depots_or_demand(tmp_path, frozen):
    case = load_network(varied(tmp_path, depots=None, customers=None, demand=None))
    assert case.links.equals(frozen.links)
    assert (case.depots.schema, case.depots.height, case.demand.height) == (
        frozen.depots.schema,
        0,
        0,
    )


def test_a_written_name_is_no_formula_but_reads_back_the_same(tmp_path, frozen):
    folder = varied(tmp_path)
    names = ["=1+1", "'-x", "'s Hertog"]
    write_table(folder / "customers.csv", frozen.customers.with_columns(name=pl.Series(names)))
    assert "C1,'=1+1," in (folder / "customers.csv").read_text()
    assert load(folder).customers["name"].to_list() == names


def test_editing_settings_keeps_comments_and_sections(tmp_path):
    folder = varied(tmp_path, toml="# mine\n[hubs]\nmax_transfers = 0\n")
    edit_settings(folder, {"demand_estimate": "a guess", "files.customers.coordinates": "wgs84"})
    case = load(folder)
    assert (case.notes, case.settings.hubs.max_transfers) == (
        ("Demand is an estimate: a guess.",),
        0,
    )
    assert "# mine" in (folder / "case.toml").read_text()
