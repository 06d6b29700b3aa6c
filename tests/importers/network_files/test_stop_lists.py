import random

import pytest
import xlsxwriter

from mulsrs.errors import InputError
from mulsrs.importers.network_files import import_network
from tests.importers.feeds import by_link, lon_lat, track

POINTS = {name: (x, 0) for x, name in enumerate("ABCDEFGH")} | {"X": (1, 1), "Y": (1, 3)}


def rows(line, stops, *columns):
    return [
        [line, stop, *lon_lat(*POINTS[stop]), *cells]
        for stop, *cells in zip(stops, *columns, strict=True)
    ]


@pytest.fixture
def read(tmp_path):
    def run(table, header="line,name,lon,lat", **options):
        text = "\n".join([header, *(",".join(map(str, row)) for row in table)])
        (tmp_path / "stations.csv").write_text(text, encoding="utf-8")
        return import_network(tmp_path / "stations.csv", **options)

    return run


def test_rows_in_running_order_make_lines_and_their_interchange(read):
    network = read(rows("red", "ABC") + rows("blue", "BXY"))
    assert by_link(network, "km") == {"AB": 1, "BC": 1, "BX": 1, "XY": 2}
    assert "5 stations (1 interchange)" in network.summary()


@pytest.mark.parametrize("typed", ["LINE 1", "Line 1.", "Line1", "Line \uff11"])
def test_a_line_that_is_typed_two_ways_is_one_line(read, typed):
    network = read(rows(typed, "A") + rows("Line 1", "BC") + rows("Line 11", "BXY"))
    assert by_link(network, "km") == {"AB": 1, "BC": 1, "BX": 1, "XY": 2}
    assert network.links["line"].n_unique() == 2
    assert "to be 'Line 1'" in network.summary()


@pytest.mark.parametrize(
    ("stops", "links"),
    [
        ("ABXA", "AB AX BX"),
        ("ABCDBXY", "AB BC BX CD XY"),
        ("ABCABX", "AB BC BX"),
        ("ABCCBA", "AB BC"),
    ],
    ids=["ring", "branch", "branch with its trunk", "both directions"],
)
def test_a_stop_listed_again_closes_a_ring_or_starts_a_branch(read, stops, links):
    assert track(read(rows("red", stops))) == links


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("Distance from Start (km)", [0, 1.2, 2.3, 3.6]),
        ("里程", [500, 1700, 2800, 4100]),
        ("distance", ["", 1.2, 1.1, 1.3]),
        ("distance", [1200, 1100, 1300, ""]),
    ],
)
def test_distances_give_the_km_in_whichever_sense_fits_the_map(read, column, cells):
    network = read(rows("red", "ABCD", cells), f"line,name,lon,lat,{column}")
    assert by_link(network, "km") == {"AB": 1.2, "BC": 1.1, "CD": 1.3}


@pytest.mark.parametrize("column", ["sequence", "km"])
def test_shuffled_rows_are_sorted_by_their_number_or_distance(read, column):
    table = rows("red", "ABCDEFGH", range(8)) + rows("blue", "BXY", [0, 1, 3])
    random.Random(1).shuffle(table)
    assert track(read(table, f"line,name,lon,lat,{column}")) == "AB BC BX CD DE EF FG GH XY"


def test_shuffled_rows_with_nothing_to_sort_by_are_refused(read):
    with pytest.raises(InputError, match="not in running order"):
        read(rows("red", "AEBGCHDF"))


def test_a_shuffled_row_without_its_distance_is_refused(read):
    table = rows("red", "CAEBDF", ["", 0, 4, 1, 3, 5])
    with pytest.raises(InputError, match="row 2: 'C' has no distance"):
        read(table, "line,name,lon,lat,km")


def test_distances_in_an_unknown_unit_are_refused(read):
    with pytest.raises(InputError, match="do not fit its coordinates"):
        read(rows("red", "ABCD", [0, 30, 60, 90]), "line,name,lon,lat,distance")


def test_marks_in_names_make_interchanges_and_are_removed(read):
    table = rows("Red line", "ABC") + rows("Blue line", "XY")
    table[0][1] = "A(First Station)"
    table[1][1] = "B [Conn: Blue]"
    table[3][1] = "X Conn:Red"
    assert read(table).stations["name"].to_list() == ["A", "B / X", "C", "Y"]


def test_an_interchange_astray_on_one_line_is_put_where_the_other_has_it(read):
    table = rows("red", "ABCDE") + rows("blue", "BXY")
    table[1][2:] = lon_lat(1, -20)
    network = read(table)
    assert by_link(network, "km", "red")["AB"] == 1
    assert "'B' lies far off line 'red'" in network.warnings[0].problem


def test_the_lines_column_is_found_by_its_cells_or_named(read):
    table = rows("1号线", "ABCD")
    assert read(table, "site,name,lon,lat").lines["id"].to_list() == ["1号线"]
    with pytest.raises(InputError, match="--line-column with one of 'site'"):
        read(rows("red", "AB"), "site,name,lon,lat")
    assert track(read(rows("red", "AB"), "site,name,lon,lat", line_column="site")) == "AB"
    assert track(read(rows("red", "AB"), "name,stop,lon,lat", line_column="name")) == "AB"
    with pytest.raises(InputError, match="has no column 'sight'"):
        read(table, "site,name,lon,lat", line_column="sight")


def test_a_merged_cell_names_the_line_of_all_its_rows(read):
    table = rows("red", "A") + rows("", "BC") + rows("blue", "B") + rows("", "X")
    assert track(read(table), "blue") == "BX"
    with pytest.raises(InputError, match="row 4, column line: names no line"):
        read(rows("red", "AB") + rows("", "C"))


def test_a_workbook_may_have_a_sheet_for_each_line(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "metro.xlsx") as book:
        book.add_worksheet("Notes").write_row(0, 0, ["Compiled in 2024"])
        for line, stops in {"red": "ABC", "blue": "BX"}.items():
            sheet = book.add_worksheet(line)
            for index, row in enumerate([["", "站名", "经度", "纬度"], *rows(line, stops)]):
                sheet.write_row(index, 0, row[1:])
    network = import_network(tmp_path / "metro.xlsx")
    assert (track(network, "red"), track(network, "blue")) == ("AB BC", "BX")
    assert "Sheets left out, for lack of a list's columns: 'Notes'" in network.summary()


def test_a_name_becomes_no_formula_and_the_list_is_never_replaced(read, tmp_path):
    table = rows("red", "AB")
    table[0][1] = "=1+1"
    network = read(table)
    assert network.stations.row(0)[:2] == ("1+1", "=1+1")
    with pytest.raises(InputError, match="is the input"):
        network.save(tmp_path)


def test_an_option_of_another_format_is_refused(read):
    with pytest.raises(InputError, match="--route-types does not apply"):
        read(rows("red", "AB"), route_types="tram")


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("X,Y", "{},{}", (118.78, 32.04)),
        ("location", '"{},{}"', (118.78, 32.04)),
        ("Coordinates", '"({1}, {0})"', (118.78, 32.04)),
        ("经度(GCJ-02),纬度(GCJ-02)", "{},{}", (118.7748, 32.0421)),
    ],
)
def test_positions_are_read_in_the_forms_that_lists_have(read, header, cells, first):
    table = [["red", "A", cells.format(118.78, 32.04)], ["red", "B", cells.format(118.79, 32.05)]]
    network = read(table, f"line,name,{header}")
    assert network.stations.select("lon", "lat").row(0) == pytest.approx(first, abs=1e-4)
    assert network.warnings == ()


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("x,y", ["0,0", "7,3"], "do not look like degrees"),
        ("location", ['"13.4,52.5"', '"13.5,52.5"'], "order of its numbers is unclear"),
        ("location", ['"118.7,32.0"', "Gulou"], "row 3, column location: 'Gulou' is no position"),
        ("lon,lat", ["32.04,118.78", "32.05,118.79"], "swapped"),
        ("lon,lat", ["118.78,32.04", "118.79,"], "row 3, column lat: is empty"),
        ("lon,height", ["118.78,3", "118.79,4"], "has no column lat"),
    ],
)
def test_unclear_positions_are_refused(read, header, cells, message):
    with pytest.raises(InputError, match=message):
        read([["red", "A", cells[0]], ["red", "B", cells[1]]], f"line,name,{header}")
