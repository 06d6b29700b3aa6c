"""Real extracts against SciPy's Dijkstra, on a graph that shares no code with the product's."""

import math
import subprocess
import sys
from itertools import pairwise

import numpy as np
import osmium
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

import mulsrs
from tests.importers.streets.sketch import row, tables, write_case

ROADS = {"motorway", "trunk", "primary", "secondary", "tertiary"}
STREETS = ROADS | {f"{road}_link" for road in ROADS}
STREETS |= {"unclassified", "residential", "living_street", "road", "service"}
FOR_ALL = {"yes", "permissive", "designated"}  # every place here is on a through street
STATIONS = 8
CUSTOMERS = 30


def is_open(tags, direction):
    modes = ("goods", "motorcar", "motor_vehicle", "vehicle", "access")
    keys = [key for mode in modes for key in (f"{mode}:{direction}", mode) if key in tags]
    if tags.get("area") == "yes" or tags.get("service") == "emergency_access":
        return False
    if tags.get("smoothness") == "impassable" or tags["highway"] == "construction":
        return False
    if not keys or (keys[0] == "access" and tags["highway"] not in {*STREETS, "track"}):
        return tags["highway"] in STREETS
    return tags[keys[0]] in FOR_ALL


def one_way(tags):
    by_nature = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
    return tags.get("oneway", "yes" if by_nature else "no")


def chord_km(a, b):
    across = (a[0] - b[0]) * math.cos(math.radians(a[1]))
    return 111.195 * math.hypot(across, a[1] - b[1])


def street_graph(path):
    """The km between nodes as a sparse matrix, and each node's lon and lat."""
    index = {}
    positions = []
    km = {}
    ways = osmium.FileProcessor(path).with_locations()
    ways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
    for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
        forward = is_open(way.tags, "forward") and one_way(way.tags) != "-1"
        backward = is_open(way.tags, "backward") and one_way(way.tags) != "yes"
        if not (forward or backward):
            continue
        nodes = []
        for node in way.nodes:
            if node.ref not in index and node.location.valid():
                index[node.ref] = len(positions)
                positions.append((node.lon, node.lat))
            nodes.append(index.get(node.ref))
        for a, b in pairwise(nodes):
            if None in (a, b):
                continue
            if forward:
                km[a, b] = chord_km(positions[a], positions[b])
            if backward:
                km[b, a] = chord_km(positions[a], positions[b])
    graph = csr_array((list(km.values()), tuple(zip(*km, strict=True))), [len(positions)] * 2)
    return graph, np.array(positions)


@pytest.fixture(scope="module", params=["heidelberg", "sao_paulo_centre"])
def city(request, data, tmp_path_factory):
    """A case on random junctions, with its roads measured; and SciPy's km between its places."""
    path = data / f"real/osm/{request.param}.osm.pbf"
    graph, positions = street_graph(path)
    _, part = connected_components(graph, connection="strong")
    is_junction = np.diff((graph + graph.T).indptr) > 2
    junctions = np.flatnonzero(is_junction & (part == np.bincount(part).argmax()))
    nodes = np.random.default_rng(1).choice(junctions, 1 + STATIONS + CUSTOMERS, replace=False)
    one_way_km = dijkstra(graph, indices=nodes)[:, nodes]

    depot, *others = positions[nodes].tolist()
    frames = tables(depot, others[:STATIONS], others[STATIONS:])
    folder = write_case(tmp_path_factory.mktemp(request.param), frames)
    mulsrs.measure_roads(folder, path, threads=2).save(folder)
    return folder, (one_way_km + one_way_km.T) / 2


def test_road_km_agree_with_scipy(city):
    folder, expected_km = city
    case = mulsrs.load(folder)
    ids = [*case.depots["id"], *case.stations["id"], *case.customers["id"]]
    assert case.roads.height > (1 + STATIONS) * CUSTOMERS
    for start, end, km in case.roads["from", "to", "km"].rows():
        assert km == pytest.approx(expected_km[ids.index(start), ids.index(end)], rel=0.01)


def test_the_base_map_is_under_a_megabyte(city):
    folder, _ = city
    assert 50_000 < (folder / "basemap.geojson").stat().st_size < 1_000_000


def test_a_plan_over_measured_roads_passes_the_independent_checker(city, data):
    folder, _ = city
    plan = mulsrs.plan(mulsrs.load(folder), threads=1)
    assert plan.metrics.parcels_served
    plan.save(folder / "out")
    command = [sys.executable, data / "tools/check_plan.py", folder, folder / "out/plan.json"]
    checked = subprocess.run(command, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout


def test_no_van_swims_the_neckar(data):
    # They face each other across 300 m of river, about midway between two bridges.
    north_bank = (8.7400, 49.4185)
    south_bank = (8.7400, 49.4158)
    frames = tables(north_bank, [north_bank, (8.69, 49.41)], [south_bank])
    osm = data / "real/osm/heidelberg.osm.pbf"
    measured = mulsrs.measure_roads(mulsrs.Case.from_frames(**frames), osm, threads=1)
    assert row(measured, "D", "c0")["km"] > 3
