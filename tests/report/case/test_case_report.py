import html
import json
import re

import pytest
from click.testing import CliRunner

from mulsrs.cli import main
from tests.files.test_all_or_none import CASE, STOPS, STREET

# Eleven stations 1 km apart, from S0 in the west to S10 in the east.
STATIONS = "id,x_km,y_km\n" + "".join(f"S{n},{n},0\n" for n in range(11))
LINKS = "line,from,to\n" + "".join(f"Red,S{n},S{n + 1}\n" for n in range(10))
DEPOTS = "id,x_km,y_km\nD,0,1\n"


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case").mkdir()


def run(command):
    return CliRunner().invoke(main, command.split(), catch_exceptions=False)


@pytest.fixture
def drawn(tmp_path):
    """The page's text, and its map's places by id."""

    def draw(toml="", **tables):
        (tmp_path / "case/case.toml").write_text(toml)
        for name, text in ({"stations": STATIONS, "links": LINKS} | tables).items():
            if text:
                (tmp_path / f"case/{name}.csv").write_text(text)
        result = run("report case")
        assert result.exit_code == 0, result.output
        page = (tmp_path / "out/map/report.html").read_text("utf-8")
        data = json.loads(re.search('application/json">(.*?)</script>', page)[1])
        return html.unescape(page), {place["id"]: place for place in data["places"]}

    return draw


def suspects(places):
    return {name for name, place in places.items() for fact in place["facts"] if "Suspect" in fact}


@pytest.mark.parametrize(("links", "needs"), [(LINKS, "depots,"), (None, "links, depots,")])
def test_a_network_or_its_stations_alone_are_drawn(drawn, links, needs):
    page, places = drawn(links=links)
    assert len(places) == 11
    assert f"A plan still needs {needs} customers and demand." in page
    assert not links or "0 faults, 0 warnings" in page


@pytest.mark.parametrize("line", ["Red", "Blue"])
def test_a_false_link_of_10_km_is_marked(drawn, tmp_path, line):
    page, places = drawn(links=f"{LINKS}{line},S10,S0\n")
    assert suspects(places) == {"S0", "S10"}
    assert "links.csv, row 12: a long link, S10 – S0: 10.0 km" in page
    assert ">!1<" in (tmp_path / "out/map/figures/map.svg").read_text("utf-8")


@pytest.mark.parametrize(("local", "marked"), [("Red", set()), ("Blue", {"S2", "S6"})])
def test_only_beside_another_line_is_a_long_link_taken_for_an_express(drawn, local, marked):
    express = "Blue,S0,S1\nBlue,S1,S2\nBlue,S2,S6\n" if local == "Red" else "Blue,S2,S6\n"
    assert suspects(drawn(links=LINKS.replace("Red", local) + express)[1]) == marked


def test_a_place_far_off_is_marked_and_does_not_shrink_the_city(drawn):
    page, places = drawn(depots=f"{DEPOTS}Lost,900,0\n")
    assert suspects(places) == {"Lost"}
    assert places["S10"]["at"][0] - places["S0"]["at"][0] > 500
    assert "Far off the map: 1 place." in page


def test_a_link_to_a_station_at_an_absurd_distance_is_drawn_too(drawn):
    _, places = drawn(stations=STATIONS.replace("S10,10,0", "S10,1e7,0"))
    assert "S10" in suspects(places)


def test_the_sound_part_of_a_faulty_case_is_drawn_with_its_faults(drawn):
    page, places = drawn(
        toml="format = 2",
        stations=STATIONS.replace("S10,10,0", "S10,,0"),
        links=f"{LINKS}Red,S3,Nowhere\n",
        depots="id,x_km,y_km,fixed_cost\nD,0,1,dear\n",
        customers="what,is,this\n1,2,3\n",
        demand="depot,customer,parcels\nD,c,5\n",
    )
    assert places.keys() == {"D", *(f"S{n}" for n in range(10))}
    assert suspects(places) == {"D"}
    for fault in (
        "stations.csv, row 12",
        "links.csv, row 12",
        "depots.csv, row 2",
        "customers.csv",
    ):
        assert fault in page


def test_a_case_without_a_station_to_draw_is_refused(tmp_path):
    (tmp_path / "case/links.csv").write_text(LINKS)
    result = run("report case")
    assert result.exit_code == 2
    assert "has no table stations.csv" in result.stderr


def test_entries_and_terminals_are_drawn(drawn):
    _, places = drawn(
        "format = 2",
        depots=DEPOTS,
        entries="depot,station,line\nD,S1,Red\nD,S2,Red\n",
        terminals="id,kind,station,x_km,y_km\nT,lockers,S4,,\nOwn,rounds,,5,9\n",
    )
    assert [fact[2] for fact in places["D"]["facts"]] == ["Line Red at S1", "Line Red at S2"]
    assert places["T"]["at"] == places["S4"]["at"]
    assert 0 < places["Own"]["at"][1] < places["S5"]["at"][1]


def test_a_look_at_a_case_removes_no_plan(tmp_path):
    assert run("new town").exit_code == run("plan town --out out").exit_code == 0
    before = set((tmp_path / "out").rglob("*"))
    assert run("report town --out out").exit_code == 0
    assert set((tmp_path / "out").rglob("*")) == before


@pytest.mark.parametrize(
    "command",
    [
        "import-network stops.csv --out case",
        "demand case --zones zones.csv",
        "roads case --osm street.osm",
    ],
)
def test_every_import_points_to_the_map(tmp_path, command):
    files = {f"case/{name}": text for name, text in CASE.items()}
    zones = "id,lon,lat,population\nz,10.01,50,5\n"
    for name, text in (
        files | {"stops.csv": STOPS, "street.osm": STREET, "zones.csv": zones}
    ).items():
        (tmp_path / name).write_text(text)
    assert "mulsrs report case\n" in run(command).stdout
    assert run("report case").exit_code == 0
