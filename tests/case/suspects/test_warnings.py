import pytest

from mulsrs.case import load
from tests.case.samples import edited, line_case, text_of, varied, warnings_of

WARNINGS = [
    (
        "links",
        "1.142",
        "1142",
        "row 2, column km: 1142 km joins places 0.95 km apart, so it may be in metres",
    ),
    ("roads", "6.25", "1", "row 2, column km: 1 km joins places 4.52 km apart"),
    ("links", "red,NA,1e3", "red,s4,1e3", "line 'red' is split into 2 parts"),
    ("depots", "118.77,32.03", "0,0", "row 3: 'D2' is far from all other places"),
    ("depots", ",32.", ",-32.", "all depots are far from the network"),
    ("customers", "118.785", "118.7", "row 4: no station reaches the customer 'C3' within 3 km"),
    (
        "stations",
        "closed\n",
        "closed\ns5,,118.79,32.1,,\n",
        "row 6: the station 's5' is on no line",
    ),
    (
        "stations",
        "fixed_cost",
        "fixd_cost",
        "column fixd_cost: this column is ignored. If it is meant as fixed_cost",
    ),
    ("stations", "47600", "n/a", "row 2, column fixed_cost: 'n/a' is read as an empty cell"),
    ("demand", "D2,C1", "D1 total,,8989\nD2,C1", "row 4: was left out as a row of totals"),
    ("demand", "5588,", "", "row 3: has fewer cells than the header"),
    ("hubs", "open\n", "open\nNA,1,1,\n", "row 3, column station: 'NA' cannot be a hub"),
    ("lines", "#c0392b", "crimson", "the colour 'crimson' is ignored"),
]


@pytest.mark.parametrize(("table", "old", "new", "message"), WARNINGS)
def test_what_is_legal_but_suspect_gives_a_warning(tmp_path, table, old, new, message):
    warnings = [str(warning) for warning in load(edited(tmp_path, table, old, new)).warnings]
    assert any(warning.startswith(f"{table}.csv") and message in warning for warning in warnings), (
        warnings
    )


def test_an_optional_table_under_a_wrong_name_gives_a_warning(tmp_path):
    [warning] = warnings_of(load(varied(tmp_path, {"hubs (1).csv": text_of("hubs")}, hubs=None)))
    assert "'hubs (1).csv' is ignored" in str(warning)


STRAIGHT = {"A": (0, 0), "B": (2, 0), "C": (4, 0), "D": (6, 0), "E": (8, 0)}


@pytest.mark.parametrize("astray", "BCDE")
def test_a_station_far_off_its_line_is_named_and_its_neighbours_are_not(astray):
    [warning] = warnings_of(line_case(STRAIGHT | {astray: (STRAIGHT[astray][0], 21)}))
    assert f"the station '{astray}' may be misplaced: it is 21.1 km from" in warning


def test_a_station_moved_along_its_line_past_the_next_is_named():
    [warning] = warnings_of(line_case(STRAIGHT | {"B": (13, 1)}))
    assert "the station 'B' may be misplaced" in warning


def test_a_misplaced_station_is_called_by_its_name_too(tmp_path):
    links = "line,from,to\nred,007,NA\nred,NA,1e3\nblue,1e3,s4\n"
    stations = text_of("stations").replace("32.0979", "32.2979")
    [warning] = warnings_of(load(varied(tmp_path, stations=stations, links=links)))
    assert warning.startswith("stations.csv, row 3: the station 'NA' (North, Avenue) may be")


@pytest.mark.parametrize(
    "changes",
    [{"D": (14, 0), "E": (26, 0)}, {"E": (18, 0)}, {"C": (4, 3)}],
    ids=["suburbs", "airport", "bend"],
)
def test_long_links_and_bends_are_not_suspect(changes):
    assert warnings_of(line_case(STRAIGHT | changes)) == []


def test_a_network_in_parts_is_named_with_the_depots_of_each():
    links = [("L", "A", "B"), ("M", "C", "D"), ("N", "D", "E")]
    [warning] = warnings_of(line_case(STRAIGHT, links))
    assert "the network is in 2 parts" in warning
    assert "line 'L' with depot 'D'; lines 'M', 'N' with no depot" in warning


def test_depots_that_are_lost_together_are_no_excuse_for_each_other():
    depots = {"id": ["D", "far", "beside"], "x_km": [0, 0, 3], "y_km": [1, -7000, -7000]}
    [warning] = warnings_of(line_case(STRAIGHT, depots=depots))
    assert "row 2: 'far' is far from the network, 7,000 km from a station (and 1 more" in warning
