"""Which pairs get which rows, and what becomes of the case's folder."""

import gzip

import numpy as np
import polars as pl
import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.case import road_km
from mulsrs.cli import main
from mulsrs.importers.streets import extract, pairs
from mulsrs.importers.streets.area import PlaceList, StreetArea
from mulsrs.importers.streets.detours import Detours
from tests.importers.streets.sketch import (
    row,
    sketched_case,
    sketched_tables,
    street,
    write_case,
    write_osm,
)

GRID = [street(*((x, y) for x in range(5))) for y in range(5)]
GRID += [street(*((x, y) for y in range(5))) for x in range(5)]


@pytest.fixture
def osm(tmp_path):
    return write_osm(tmp_path / "grid.osm", GRID)


@pytest.fixture
def folder(tmp_path):
    return write_case(tmp_path / "case", sketched_tables((3, 4), (4, 3)))


def roads(folder, osm):
    return CliRunner().invoke(main, ["roads", str(folder), "--osm", str(osm), "--threads", "1"])


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_command_writes_every_drive_that_a_plan_may_use(folder, osm):
    result = roads(folder, osm)
    assert result.exit_code == 0
    assert "OpenStreetMap contributors" in result.stdout
    assert "measuring" in result.stderr
    case = mulsrs.load(folder)
    measured = {(start, end): km for start, end, km in case.roads["from", "to", "km"].rows()}
    assert measured == pytest.approx(
        {
            ("D", "s0"): 0,
            ("D", "c0"): 7,
            ("D", "c1"): 7,
            ("s0", "c0"): 7,
            ("s0", "c1"): 7,
            ("s1", "c0"): 6,
            ("s1", "c1"): 6,
            ("c0", "c1"): 2,
        },
        abs=0.002,
    )
    # The ratios are 1.34, four of 1.4, and two of √2.
    assert case.settings.costs.detour == 1.41


def test_the_users_rows_outlast_each_measurement(folder, osm):
    (folder / "roads.csv").write_text("From;To;km\nc0;D;9,5\ns0;s1;1,25\n")
    for _ in range(2):
        assert "2 rows of your own" in roads(folder, osm).stdout
        case = mulsrs.load(folder)
        assert road_km(case, "depots", 0, "customers", [0, 1]).tolist() == [9.5, 7]
        assert road_km(case, "stations", 0, "stations", 1) == 1.25
    assert (folder / "replaced/1/roads.csv").read_text().startswith("From;To")


def test_our_rows_of_customers_that_are_gone_are_dropped(folder, osm):
    roads(folder, osm)
    write_case(folder, sketched_tables((2, 2)))
    assert roads(folder, osm).exit_code == 0
    assert road_km(mulsrs.load(folder), "depots", 0, "customers", 0) == 4


def test_a_users_row_of_an_unknown_place_is_kept_and_named(folder, osm):
    (folder / "roads.csv").write_text("from,to,km\nD,gone,3\n")
    measured = mulsrs.measure_roads(folder, osm)
    assert row(measured, "D", "gone")["km"] == 3
    assert "gone" in str(measured.warnings[0])


def test_places_off_the_streets_are_named_and_never_look_near(osm):
    case = sketched_case((3, 4), (4, 3), (0.5, 0.4), (9, 0), stations=((0, 0), (1, 0), (3, 6)))
    measured = mulsrs.measure_roads(case, osm)
    outside, far = map(str, measured.warnings)
    assert "outside the extract: station 's2' (2.0 km), customer 'c3' (5.0 km)" in outside
    assert "over 0.3 km from the connected streets: customer 'c2' (0.4 km)" in far
    estimate = row(measured, "s2", "c0")
    assert estimate["source"] == "estimated"
    assert estimate["km"] > 2 * 1.4


def test_an_estimate_follows_the_pairs_of_its_length_and_leans_against_the_metro():
    straight_km = np.repeat([1.0, 10.0], 40)
    ratios = np.concatenate([np.linspace(1.6, 2.4, 40), np.linspace(1.1, 1.5, 40)])
    detours = Detours(straight_km, straight_km * ratios)
    km = detours.estimated_km(np.array([1.0, 1, 10, 10]), np.array([True, False, True, False]))
    assert km == pytest.approx([2, 2.2, 13, 14])


def test_a_station_beyond_the_nearest_few_is_measured_if_it_could_look_nearest(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(pairs, "_ROW_BUDGET", 0)
    monkeypatch.setattr(pairs, "_FEWEST_STATIONS", 1)
    # The customer is on the north bank, and every station on the south one.
    osm = write_osm(tmp_path / "u.osm", [street((30, 0), (0, 0), (0, 1), (5, 1))])
    case = sketched_case((5, 1), stations=((5, 0), (10, 0), (30, 0)))
    from_stations = mulsrs.measure_roads(case, osm).roads.filter(from_kind="station")
    assert from_stations["from", "km"].rows() == [("s0", 11), ("s1", 16)]


@pytest.mark.parametrize("index_limit", [0, 10**9])
def test_a_larger_extract_is_cut_to_the_cases_area_batch_by_batch(
    index_limit, tmp_path, monkeypatch
):
    monkeypatch.setattr(extract, "_LARGEST_FILE_INDEXED_IN_MEMORY", index_limit)
    monkeypatch.setattr(extract, "_BATCH_BYTES", 700)
    monkeypatch.setattr(extract, "MAX_POINTS", 50)
    other_towns = [street((x, 200), (x + 1, 200)) for x in range(30)]
    osm = write_osm(tmp_path / "country.osm", [*other_towns, *GRID])
    area = StreetArea.around(PlaceList(sketched_case((3, 4))))
    assert extract.read_extract(osm, area, lambda *_: None).ways.height == len(GRID)

    monkeypatch.setattr(extract, "MAX_POINTS", 49)
    with pytest.raises(mulsrs.InputError, match="has over 49 points"):
        extract.read_extract(osm, area, lambda *_: None)


@pytest.mark.parametrize(
    ("ways", "message"),
    [
        ([], "holds no street"),
        ([street((0, 0), (1, 0), highway="footway")], "holds no street"),
        ([street((0, 556), (1, 556))], "its streets lie around lon 10.00, lat 5.00"),
        ([street((0, 0), (1, 0), oneway="yes")], "drive there and back"),
        ([street((8, 8), (9, 8))], "does not cover the case"),
    ],
)
def test_a_map_without_the_cases_streets_is_refused_and_changes_nothing(
    ways, message, folder, tmp_path
):
    before = files_in(folder)
    result = roads(folder, write_osm(tmp_path / "other.osm", ways))
    assert result.exit_code == 2
    assert message in result.stderr
    assert files_in(folder) == before


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_truncated_file_is_refused_and_changes_nothing(pack, folder, osm):
    roads(folder, osm)
    before = files_in(folder)
    osm.write_bytes(pack(osm.read_bytes())[:-40])
    result = roads(folder, osm)
    assert result.exit_code == 2
    assert "is cut short or damaged" in result.stderr
    assert files_in(folder) == before


def test_a_case_without_longitudes_is_refused(osm):
    frames = sketched_tables((3, 4))
    planar = {"lon": "x_km", "lat": "y_km"}
    case = mulsrs.Case.from_frames(
        **{name: frame.rename(planar, strict=False) for name, frame in frames.items()}
    )
    with pytest.raises(mulsrs.InputError, match="lon and lat"):
        mulsrs.measure_roads(case, osm)


def test_a_bundled_example_is_not_written_to(osm):
    assert "is no case folder" in roads("nanjing", osm).stderr


def test_a_case_in_memory_keeps_its_roads(osm):
    own = pl.DataFrame({"from": ["c0"], "to": ["s1"], "km": [8.0]})
    case = mulsrs.Case.from_frames(**sketched_tables((3, 4)), roads=own)
    table = mulsrs.measure_roads(case, osm).roads
    of_s1 = table.filter(pl.any_horizontal(pl.col("from", "to") == "s1"))
    assert of_s1["km"].to_list() == [8]
