import numpy as np
import pytest

from mulsrs.case import coordinates, load, straight_km
from mulsrs.importers.network_files import import_network


@pytest.mark.parametrize(
    ("file", "route_types", "found"),
    [
        (
            "networks/nanjing_2018.json",
            None,
            "9 lines, 150 stations (12 interchanges) and 155 links",
        ),
        (
            "networks/beijing_2019.json",
            None,
            "23 lines, 329 stations (59 interchanges) and 370 links",
        ),
        # 139 names, of which eight repeat another with the word for station added.
        ("networks/zhengzhou_subway.xlsx", None, "7 lines, 131 stations"),
        ("osm/san_jose_overpass.xml", "train", "3 lines, 32 stations"),
        ("osm/helsinki_centre.osm.pbf", None, "2 lines, 2 stations"),
    ],
)
def test_a_real_file_gives_its_known_network(data, file, route_types, found):
    assert found in import_network(data / "real" / file, route_types=route_types).summary()


def test_amaps_nanjing_agrees_with_the_bundled_case(data):
    imported = coordinates(import_network(data / "real/networks/nanjing_2018.json").stations)
    bundled = coordinates(load("nanjing").stations)
    assert np.median(straight_km(bundled[:, None], imported, True).min(axis=1)) < 0.05


@pytest.mark.parametrize(
    ("file", "farthest"),
    [("zhengzhou_subway.xlsx", ["冯庄"]), ("Delhi-Metro-Network.csv", ["Shyam park", "Lal Quila"])],
)
def test_a_real_list_is_one_network_and_its_worst_strays_come_first(data, file, farthest):
    network = import_network(data / "real/networks" / file)
    astray = [each.problem.split("'")[1] for each in network.warnings if "far off" in each.problem]
    assert astray[: len(farthest)] == farthest
    assert "parts" not in network.summary()


def test_heidelbergs_trams_are_five_unbranched_lines_and_one_is_cut_off(data):
    network = import_network(data / "real/osm/heidelberg.osm.pbf", route_types="tram")
    assert network.lines["id"].to_list() == ["21", "22", "23", "24", "26"]
    for _, links in network.links.group_by("line"):
        assert len({*links["from"], *links["to"]}) == len(links) + 1
    [warning] = network.warnings
    assert "Line '26' is cut off" in warning.problem
