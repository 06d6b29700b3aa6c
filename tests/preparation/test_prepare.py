import json
from itertools import pairwise

import pytest
import shapely
from click.testing import CliRunner

from mulsrs.case import SETTINGS, assumptions, load, require_door_to_door
from mulsrs.cli import main
from mulsrs.errors import InputError
from mulsrs.preparation import prepare
from mulsrs.preparation.timetable import regular_timetable
from tests.case.samples import line_case

FILES = {
    "stations.csv": "id,lon,lat\na,10,50\nb,10.1,50\nc,10.2,50\n",
    "links.csv": "line,from,to,km\nL,a,b,7\nL,b,c,7\n",
    "depots.csv": "id,lon,lat\nD,9.99,50\n",
    "customers.csv": "id,lon,lat,parcels\nC,10.2,50.01,500\n",
    "demand.csv": "depot,customer,parcels\nD,C,500\n",
}
OWN_TOML = """# Agreed with the carrier.
name = "Köln"
trains.capacity = 300  # two cars

[Direct]
cost_per_km = 2  # from their tender
"""


def written(folder, **files):
    folder.mkdir(exist_ok=True)
    for name, text in (FILES | {k.replace("_", "."): v for k, v in files.items()}).items():
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def area(folder, west, east):
    shape = shapely.geometry.mapping(shapely.box(west, 49.9, east, 50.1))
    path = folder / "centre.geojson"
    path.write_text(json.dumps({"type": "Feature", "geometry": shape, "properties": None}))
    return path


@pytest.mark.parametrize(("prices", "currency"), [("europe", "EUR"), ("china", "CNY")])
def test_an_imported_case_becomes_a_door_to_door_one(tmp_path, prices, currency):
    result = CliRunner().invoke(main, ["prepare", str(written(tmp_path)), "--prices", prices])
    assert (result.exit_code, result.stderr) == (0, "")
    case = load(tmp_path)
    require_door_to_door(case)
    assert (case.format, case.scenario, case.currency) == (2, "door-to-door", currency)
    figures = (tmp_path / "case.toml").read_text().partition("\n[")[2].splitlines()
    figures = [line for line in figures if "=" in line]
    assert all("# Source: " in line or "# Assumption" in line for line in figures)
    assert len(assumptions(case)) == len(figures) + 1  # and the default area of a zone


def test_the_users_values_and_comments_stay_and_a_second_run_changes_nothing(tmp_path):
    case = prepare(written(tmp_path, case_toml=OWN_TOML), "europe").case
    text = (tmp_path / "case.toml").read_text("utf-8")
    assert all(line in text for line in OWN_TOML.splitlines())
    assert (case.name, case.settings.trains.capacity) == ("Köln", 300)
    assert (case.settings.direct.cost_per_km, case.settings.direct.cost_per_hour) == (2, 0)
    before = contents(tmp_path)
    prepare(tmp_path, "europe")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    "toml",
    [
        'name = "南京"\ntrains = { capacity = 300 }',
        'name = "南京"\n[files]\nencoding = "gbk"\n[trains]\ncapacity = 300\n'.encode("gbk"),
        'name = "南京"\r\n[trains]\r\ncapacity = 300\r\n'.encode("utf-16"),
    ],
)
def test_case_toml_may_be_written_in_any_way(tmp_path, toml):
    case = prepare(written(tmp_path, case_toml=toml), "china").case
    trains = case.settings.trains
    assert (case.name, trains.capacity, trains.cage_parcels) == ("南京", 300, 60)


def test_other_prices_replace_only_the_figures_that_are_still_ours(tmp_path):
    prepare(written(tmp_path), "europe")
    toml = tmp_path / "case.toml"
    toml.write_text(toml.read_text().replace("cost_per_hour = 68.83", "cost_per_hour = 70"))
    case = prepare(tmp_path, "china").case
    truck = case.settings.truck
    assert (case.currency, truck.cost_per_km, truck.cost_per_hour) == ("CNY", 2.5, 70)
    assert "truck.cost_per_hour" not in [figure.key for figure in assumptions(case)]


def test_prices_in_another_currency_are_warned_of_until_they_are_converted(tmp_path):
    [warning] = prepare(written(tmp_path, case_toml='currency = "BRL"'), "europe").case.warnings
    assert "--exchange-rate" in warning.remedy
    case = prepare(tmp_path, "europe", exchange_rate=6).case
    assert (case.warnings, case.settings.truck.cost_per_km) == ((), 2.916)
    assert case.settings.truck.kmh == 24
    assert "truck.cost_per_km" in [figure.key for figure in assumptions(case)]


def test_an_override_or_a_cell_of_ones_own_is_no_assumption(tmp_path):
    stations = "id,lon,lat,fixed_cost\na,10,50,1\nb,10.1,50,2\nc,10.2,50,3\n"
    case = prepare(written(tmp_path, stations_csv=stations), "europe").case
    ours = {figure.key: figure for figure in assumptions(case.with_overrides({"truck.kmh": 24}))}
    assert not {"stations.fixed_cost", "truck.kmh"} & ours.keys()
    assert ours["truck.cost_per_km"].is_published
    assert not ours["stations.capital_cost"].is_published


def test_trains_follow_a_headway_and_hours_and_a_timetable_is_kept(tmp_path):
    case = prepare(written(tmp_path), "europe", headway_min=60, hours="10:00-11:00").case
    runs = case.trains.group_by("train").agg("station", "time").drop("train").rows()
    ten, eleven = ([f"{hour}:{minute:02}:00" for minute in (0, 12, 24)] for hour in (10, 11))
    ways = (list("abc"), list("cba"))
    assert sorted(runs) == [(way, times) for way in ways for times in (ten, eleven)]
    assert prepare(tmp_path, "europe").case.trains.equals(case.trains)


def test_every_way_along_a_branched_line_or_a_ring_has_a_through_train():
    places = {name: (x, x * x % 7) for x, name in enumerate("abcdepqrs")}
    links = [("Y", *ends) for ends in ("ab", "bc", "cd", "ce")]
    links += [("O", *ends) for ends in pairwise("pqrsp")]
    trains = regular_timetable(line_case(places, links)).group_by("train").agg("station")
    runs = ["".join(stations) for stations in trains["station"]]
    for way in ("abcd", "ecba", "dce", "spq", "qps", "qrs", "rsp", "pqr"):
        assert any(way in run for run in runs), way


def test_what_gains_a_meaning_is_named(tmp_path):
    customers = "id,lon,lat,area_km2\nC,10.2,50.01,3\n"
    folder = written(tmp_path, customers_csv=customers, terminals_csv="id,station\nT,c\n")
    summary = prepare(folder, "europe").summary()
    assert "the column area_km2 of customers.csv; terminals.csv" in summary


@pytest.mark.parametrize("file", ["entries_csv", "trains_csv"])
def test_a_table_of_ones_own_under_a_name_of_ours_stops_it(tmp_path, file):
    before = contents(written(tmp_path, **{file: "gate,opens\n3,2027\n"}))
    with pytest.raises(InputError, match=r"Nothing was changed.*give it another name"):
        prepare(tmp_path, "europe")
    assert contents(tmp_path) == before


def test_a_new_area_without_trucks_takes_the_place_of_the_last(tmp_path):
    folder = written(tmp_path / "case")
    for west, east, banned in (
        (10.15, 11, ["station:c", "customer:C", "lockers:c"]),
        (10.05, 10.15, ["station:b", "lockers:b"]),
    ):
        case = prepare(folder, "europe", no_trucks=area(tmp_path, west, east)).case
        assert case.terminals.filter(by_truck=False)["id"].to_list() == banned


def test_the_area_leaves_the_users_own_terminals_as_they_are(tmp_path):
    terminals = "id;station;by_truck;owner;radius_km\nT;c;;Post;1,5\nU;c;yes;;\nV;a;no;;\nW;a;;;\n"
    folder = written(tmp_path / "case", terminals_csv=terminals)
    (tmp_path / "area.txt").write_text(shapely.box(10.15, 49, 11, 51).wkt)
    case = prepare(folder, "europe", no_trucks=tmp_path / "area.txt").case
    assert case.terminals["by_truck"].to_list() == [False, True, False, True]
    assert case.terminals["radius_km"].to_list() == [1.5, 3, 3, 3]
    assert "Post" in (folder / "terminals.csv").read_text("utf-8")
    assert (folder / "replaced" / "1" / "terminals.csv").read_text() == terminals


def test_the_area_may_be_a_projected_geopackage(tmp_path):
    import pyogrio.raw

    around_c = shapely.box(583_000, 5_530_000, 590_000, 5_550_000)  # UTM zone 32
    path = tmp_path / "area.gpkg"
    wkb = shapely.to_wkb([around_c])
    pyogrio.raw.write(path, wkb, [], [], geometry_type="Polygon", crs="EPSG:32632")
    case = prepare(written(tmp_path / "case"), "europe", no_trucks=path).case
    assert case.terminals.filter(by_truck=False).height == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"type": "Point", "coordinates": [10, 50]}', "has no polygon"),
        ('{"type": "Polygon", "coordinates": [[[50, 9], [51, 9], [51, 11], [50, 9]]]}', "none of"),
        ('{"type": "Polygon", "coordinates": 3}', "Give polygons as"),
        ("zone,lon\n", "Give polygons as"),
    ],
)
def test_a_bad_area_changes_no_file(tmp_path, text, message):
    before = contents(folder := written(tmp_path / "case"))
    (tmp_path / "area.json").write_text(text)
    with pytest.raises(InputError, match=message):
        prepare(folder, "europe", no_trucks=tmp_path / "area.json")
    assert contents(folder) == before


def test_a_bundled_example_is_never_changed():
    with pytest.raises(InputError, match="mulsrs new DIR --example pilot"):
        prepare("pilot", "china")


def test_the_bundled_pilot_is_sound_and_has_the_prepared_prices():
    case = load("nanjing-pilot")
    require_door_to_door(case)
    assert case.warnings == ()
    assert case.demand["parcels"].sum() == pytest.approx(30_000, rel=1e-3)
    assert case.links.equals(load("nanjing").links)
    own = case._origin.keys - {figure.key for figure in assumptions(case)}
    assert own & SETTINGS.keys() == {"delivery.area_km2"}
