"""Small invented files, each after a public one that was once refused or misread."""

import gzip
from pathlib import Path

import polars as pl
import pytest

from mulsrs.errors import InputError
from mulsrs.importers.network_files import import_network
from mulsrs.importers.osm_files import overpass
from tests.importers.network_files.lists import chains, links

FILES = Path(__file__).with_name("published")


@pytest.mark.parametrize(
    ("file", "options", "lines", "stations", "link_count"),
    [
        ("list-of-several-cities/stops.csv", ["--where", "city=Northton"], 1, 6, 5),
        ("two-cities/two_cities.osm", ["--where", "network=Nanjing Metro"], 2, 5, 4),
        (
            "two-cities/two_cities.osm",
            ["--where", "ref=1", "--where", "network=Nanjing Metro"],
            1,
            3,
            2,
        ),
        ("unopened/unopened_routes.osm", [], 1, 3, 2),
        ("unopened/unopened_routes.osm", ["--unopened"], 7, 15, 8),
        ("unopened/unopened_stops.osm", [], 1, 3, 2),
        ("unopened/unopened_stops.osm", ["--unopened"], 1, 6, 5),
        ("unopened/master_unopened.osm", [], 1, 2, 1),
        ("unopened/master_unopened.osm", ["--unopened"], 2, 4, 2),
        ("network-as-geojson/points.geojson", [], 2, 4, 3),
        ("network-as-geojson/network.geojson", [], 2, 4, 3),
        ("same-name-other-brackets/stops.csv", [], 3, 5, 4),
        ("journey-in-line-name/stops.csv", [], 1, 5, 4),
        ("small-misreads/numbered.csv", ["--column", "order=No."], 2, 7, 6),
    ],
)
def test_the_command_writes_the_right_network(
    command, tmp_path, file, options, lines, stations, link_count
):
    result = command("import-network", FILES / file, "--out", tmp_path, *options)
    assert result.exit_code == 0
    assert "mulsrs report" in result.output
    heights = [
        pl.read_csv(tmp_path / f"{name}.csv").height for name in ("lines", "stations", "links")
    ]
    assert heights == [lines, stations, link_count]


@pytest.mark.parametrize(
    ("file", "options", "remedy"),
    [
        ("list-of-several-cities/stops.csv", {}, "--where city=Northton"),
        ("two-cities/two_cities.osm", {}, '--where network="Xuzhou Metro"'),
        ("two-cities/two_cities.osm", {"where": {"ref": 1}}, "--where network="),
        ("two-cities/two_cities.osm", {"routes": "1"}, "--where network="),
        ("two-cities/two_cities.osm", {"where": {"network": "Nanjing"}}, "mean 'Nanjing Metro'"),
    ],
)
def test_several_cities_are_refused_with_the_option_that_chooses(file, options, remedy):
    with pytest.raises(InputError, match=remedy):
        import_network(FILES / file, **options)


def test_several_cities_are_read_if_each_is_named():
    where = {"network": ["Xuzhou Metro", "Nanjing Metro"]}
    assert import_network(FILES / "two-cities/two_cities.osm", where=where).lines.height == 4


def test_a_branch_after_its_trunk_leaves_it_at_the_nearest_stop():
    network = import_network(FILES / "branch-listed-after-trunk/stops.csv")
    assert "Fir-Kapok" in links(network)
    assert (network.links.height, round(network.links["km"].sum(), 1)) == (11, 11.0)
    assert "'Fir'–'Kapok' (0.89 km) for a link, and not 'Juniper'–'Kapok'" in network.summary()


def test_a_spur_in_the_middle_hangs_off_the_stop_of_its_code():
    network = import_network(FILES / "spur-listed-in-the-middle/stops.csv")
    trunk = ["Alder", "Birch", "Cedar", "Damson", "Elm"]
    assert links(network) == chains(trunk, ["Cedar", "Quince"])
    assert round(network.links["km"].sum(), 1) == 5.1


@pytest.mark.parametrize("name", ["korean", "station_lng", "degrees_and_metres"])
def test_unknown_headers_are_read(name):
    network = import_network(FILES / f"list-headers-unknown/{name}.csv")
    assert network.links["km"].to_list() == [1.001, 1.001]


def test_a_line_that_is_not_chosen_may_be_in_any_order():
    network = import_network(FILES / "unchosen-line-refuses-list/stops.csv", routes="Red")
    assert links(network) == chains(["Alder", "Birch", "Cedar", "Damson"])
    assert "Suburban" not in network.summary()


@pytest.mark.parametrize("name", ["numbered", "two-lines-in-a-cell"])
def test_blue_crosses_red_at_central(name):
    network = import_network(FILES / f"small-misreads/{name}.csv")
    assert links(network, "Red") == chains(["Airport", "Zoo", "Central", "Müllerstraße", "East"])
    assert links(network, "Blue") == chains(["South", "Central", "Harbour"])


def test_stops_that_are_piled_up_are_refused(tmp_path):
    rows = [f"L{stop // 100},s{stop},{10 + stop % 100 / 10_000},50" for stop in range(2_100)]
    (tmp_path / "stops.csv").write_text("\n".join(["line,name,lon,lat", *rows]))
    with pytest.raises(InputError, match="piled up: 2,203,950 pairs"):
        import_network(tmp_path / "stops.csv")


def test_json_of_too_many_values_is_refused_unparsed(tmp_path, monkeypatch):
    monkeypatch.setattr(overpass, "MAX_JSON_VALUES", 1000)
    (tmp_path / "u.json.gz").write_bytes(gzip.compress(b'{"elements":[' + b"[]," * 501))
    with pytest.raises(InputError, match="over 1,000 values"):
        import_network(tmp_path / "u.json.gz")
