"""The frozen sample of format 2. Distances are by hand: its detour is 1.5."""

import math
import shutil
import tomllib

import numpy as np
import polars as pl
import pytest

from mulsrs.case import Case, load, road_km, warnings_for
from mulsrs.errors import InputError
from mulsrs.studies.runs.fingerprint import case_digest
from tests.case.samples import FORMAT_2, assert_same, faults_of, warnings_of

FOLDER = FORMAT_2 / "folder"


def edited(parent, file, old, new):
    folder = shutil.copytree(FOLDER, parent / "case")
    text = (folder / file).read_text()
    assert old in text
    (folder / file).write_text(text.replace(old, new))
    return folder


def test_entries_take_their_depots_figures_and_none_is_at_a_closed_station(town):
    assert (town.format, town.scenario, town.warnings) == (2, "door-to-door", ())
    assert town.entries.rows() == [
        ("D1", "a", "L1", "road", 80, 0, 0, 0, 3.5),
        ("D1", "b", "L2", "tunnel", 300, 0, 0, 5, 0),
        ("D2", "d", "L2", "road", 100, 0, 0, 0, 6),
    ]


def test_entry_km_gives_each_line_nearby_to_a_depot_without_listed_entries(town):
    entries = town.with_overrides({"depots.entry_km": 10.5}).entries
    own = entries.filter(depot="D2").select("station", "line", "road_km").sort(pl.all())
    assert own.rows() == [("b", "L1", 10.5), ("b", "L2", 10.5), ("d", "L2", 6)]
    assert entries.filter(depot="D1").height == 2


def test_terminals_take_the_settings_of_their_kind_and_the_place_that_they_stand_at(town):
    assert town.terminals.rows() == [
        ("T1", "At b", "rounds", "b", None, 4, 0, 70, 0, 0, 2000, 2, False, "candidate"),
        ("T2", "T2", "rounds", None, "C1", 8, 3, 90, 0, 0, 2000, 3, True, "open"),
        ("T3", "T3", "rounds", None, None, 0, 3, 70, 0, 0, 2000, 2, True, "candidate"),
        ("K1", "K1", "lockers", "d", None, 4, 3, 25, 0, 0, 140, 0.4, False, "candidate"),
    ]


def test_without_the_table_every_place_is_a_candidate(town):
    case = town.replace(terminals=None)
    at_places = [*(f"station:{id}" for id in "abcd"), "customer:C1", "customer:C2"]
    assert case.terminals["id"].to_list() == [*at_places, *(f"lockers:{id}" for id in "abcd")]
    assert case.terminals.schema == town.terminals.schema
    assert case.with_overrides({"lockers.capacity": 0}).terminals["id"].to_list() == at_places


def test_the_new_columns_are_filled_from_their_settings(town):
    assert town.stations["parcels_per_stop"].to_list() == [120, 60, 120, math.inf]
    assert town.stations["parcels_per_hour"].to_list() == [500, 500, math.inf, 900]
    zones = town.customers.select("area_km2", "parcels_per_door", "pickup_share")
    assert zones.rows() == [(4, 2, 0.2), (1, 4, 0.5)]
    assert town.trains["room"].to_list() == [180, *[math.inf] * 4]


def test_a_terminal_uses_the_measured_roads_of_its_place(town):
    km = road_km(town, "terminals", np.arange(3)[:, None], "customers", [0, 1])
    assert km == pytest.approx(np.array([[9, 6], [0, 11], [12, 1.5 * math.sqrt(65)]]))
    assert road_km(town, "stations", 1, "terminals", [0, 1, 2]).tolist() == [0, 9, 7.5]


def test_a_workbook_and_frames_read_alike(town):
    assert_same(load(FORMAT_2 / "workbook.xlsx"), town)
    frames = {path.stem: pl.read_csv(path, infer_schema=False) for path in FOLDER.glob("*.csv")}
    settings = tomllib.loads((FOLDER / "case.toml").read_text())
    assert_same(Case.from_frames(**frames, settings=settings), town)


def test_terminals_read_as_a_german_spreadsheet_saves_them(tmp_path, town):
    folder = shutil.copytree(FOLDER, tmp_path / "case")
    (folder / "terminals.csv").unlink()
    text = "Terminal;Type;Station;Radius (m);By truck;x_km;y_km\nT;Lockers;b;250;WAHR;;\n"
    (folder / "Terminals.txt").write_text(text + "U;;;;FALSCH;0,5;3\n", "utf-16")
    found = load(folder).terminals.select("id", "kind", "x_km", "radius_km", "by_truck")
    assert found.rows() == [("T", "lockers", 4, 0.25, True), ("U", "rounds", 0.5, 2, False)]


@pytest.mark.parametrize(
    ("key", "value", "table", "cells"),
    [
        ("depots.fixed_cost", "x2", "entries", [160, 600, 200]),
        ("depots.access", "tunnel", "entries", ["tunnel"] * 3),
        ("terminals.fixed_cost", "x2", "terminals", [140, 180, 140, 25]),
        ("lockers.fixed_cost", 1, "terminals", [70, 90, 70, 1]),
        ("terminals.by_truck", "true", "terminals", [True, True, True, False]),
        ("delivery.area_km2", "x0.5", "customers", [2, 0.5]),
        ("delivery.window_h", 6, "demand", [None, 6, None]),
        ("trains.parcels_per_stop", "x0.5", "stations", [60, 30, 60, math.inf]),
        ("stations.parcels_per_hour", "unlimited", "stations", [math.inf] * 4),
    ],
)
def test_an_override_reaches_every_cell_under_its_setting(town, key, value, table, cells):
    assert getattr(town.with_overrides({key: value}), table)[key.split(".")[1]].to_list() == cells


def test_an_override_cannot_scale_a_share_beyond_one(town):
    with pytest.raises(InputError, match=r"pickup_share = 1\.5 is out of range"):
        town.with_overrides({"delivery.pickup_share": "x3"})


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("entries.csv", "a,L1", "a,L2", "row 2, column station: the station 'a' is not on line"),
        ("entries.csv", "D1,c", "D1,a", "row 4: 'D1', 'a', 'L1' is a duplicate of row 2"),
        ("entries.csv", "D1,c", "D9,c", "there is no depot 'D9'"),
        ("entries.csv", "tunnel", "tunel", "Did you mean 'tunnel'"),
        ("terminals.csv", "lockers", "locker", "'locker' is no kind of terminal"),
        ("terminals.csv", "rounds,,", "rounds,a,", "'T2' is both at a station and at a customer"),
        ("terminals.csv", "0,3,", "0,,", "row 4: 'T3' stands nowhere"),
        ("terminals.csv", "false", "never", "'never' is neither true nor false"),
        ("customers.csv", "4,0.5", "4,50", "column pickup_share: '50' is out of range"),
        ("case.toml", "09:00-18:00", "22:00-02:00", "runs past midnight"),
        ("case.toml", '"door-to-door"', '"doors"', "there is no scenario 'doors'"),
    ],
)
def test_a_fault_says_where_and_what(tmp_path, file, old, new, message):
    [fault] = faults_of(edited(tmp_path, file, old, new))
    assert fault.startswith(file)
    assert message in fault


def test_format_1_ignores_all_that_is_new(tmp_path, frozen):
    folder = edited(tmp_path, "case.toml", "format = 2", "format = 1")
    (folder / "entries.csv").write_text("gate,opens\n3,2027\n")
    case = load(folder)
    assert (case.format, case.scenario, case.settings.direct.kmh) == (1, "networked", 25)
    assert case.stations.columns[4:] == frozen.stations.columns[4:]
    assert (case.customers.columns[-1], case.trains.columns[-1]) == ("congestion", "seconds")
    assert any("direct.kmh is ignored" in warning for warning in warnings_of(case))
    with pytest.raises(InputError, match=r"direct\.kmh is a setting of format 2.*mulsrs prepare"):
        case.with_overrides({"direct.kmh": 20})


def test_door_to_door_a_station_may_be_open_as_a_hub_too(town):
    case = town.with_overrides({"stations.status": "open", "hubs.status": "open"})
    assert case.replace().hubs["status"].to_list() == ["open"]


def test_door_to_door_has_warnings_of_its_own(town):
    case = town.with_overrides({"delivery.window_h": 0.5, "depots.entry_km": 1})
    no_entry, window = warnings_of(case)
    assert "the depot 'D2' has no entry" in no_entry
    assert "the window of 0.5 hours from 'D1' to 'C1' cannot be met" in window
    [of_the_paper] = warnings_for(case, "networked")
    assert "leaves out direct.cost_per_hour" in of_the_paper.problem


def test_a_study_tells_cases_apart_by_what_is_new(town):
    cases = [
        town,
        town.replace(entries=None),
        town.replace(terminals=town.terminals.head(3)),
        town.replace(customers=town.customers.with_columns(area_km2=9)),
        town.replace(stations=town.stations.with_columns(parcels_per_stop=9)),
        town.replace(trains=town.trains.with_columns(room=9)),
    ]
    assert len(set(map(case_digest, cases))) == len(cases)
    assert case_digest(town.replace()) == case_digest(town)
