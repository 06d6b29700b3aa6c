import gzip
import json
import shutil

import numpy as np
import pytest

from mulsrs.errors import InputError
from mulsrs.importers.network_files import import_network
from tests.importers.feeds import by_link, lon_lat
from tests.importers.network_files.lists import chains, links, text

STOPS = {"C": (3, 4), "A": (0, 0), "E": (6, 0), "B": (3, 0.02), "D": (3, 6)}
# From A to C, the red line goes round a corner. It is drawn in pieces, one of them backwards.
TRACK = [("Red", [(3, 6), (3, 0)]), ("Red", [(0, 0), (3, 0)]), ("Blue", [(3.1, 0), (6, 0)])]


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def points(stops=STOPS, **columns):
    return [
        feature(
            "Point", lon_lat(*at), name=name, **{key: own[name] for key, own in columns.items()}
        )
        for name, at in stops.items()
    ]


def lines(track=TRACK, key="name", **properties):
    return [
        feature("LineString", [lon_lat(*at) for at in course], **{key: line}, **properties)
        for line, course in track
    ]


@pytest.fixture
def saved(tmp_path):
    def write(features, name="map.geojson"):
        path = tmp_path / name
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return path

    return write


def write_layer(path, features, layer=None):
    """In metres, as authorities publish them."""
    raw = pytest.importorskip("pyogrio.raw")
    shapely = pytest.importorskip("shapely")
    pyproj = pytest.importorskip("pyproj")
    to_metres = pyproj.Transformer.from_crs(4326, 3857, always_xy=True).transform
    shapes = shapely.from_geojson([json.dumps(each["geometry"]) for each in features])
    shapes = shapely.transform(shapes, lambda xy: np.column_stack(to_metres(*xy.T)))
    names = list(features[0]["properties"])
    cells = [np.array([each["properties"][n] for each in features], dtype=object) for n in names]
    kind = features[0]["geometry"]["type"]
    raw.write(
        path, shapely.to_wkb(shapes), cells, names, geometry_type=kind, crs="EPSG:3857", layer=layer
    )


def assert_is_the_network(network):
    assert (links(network, "Red"), links(network, "Blue")) == (chains("ABCD"), chains("BE"))


def test_points_in_no_order_follow_the_drawn_lines(saved):
    network = import_network(saved([*points(), *lines(colour="#ff0000")]))
    assert_is_the_network(network)
    assert network.lines["color"][0] == "#ff0000"


def test_a_links_length_is_that_of_its_track(saved):
    network = import_network(saved([*points({"A": (0, 0), "C": (3, 4)}), *lines(TRACK[:2])]))
    assert by_link(network, "km")["AC"] == pytest.approx(7, abs=0.02)


@pytest.mark.parametrize("form", ["geopackage", "folder", "zip", "two files", "list", "gzip"])
def test_stops_and_lines_are_read_from_any_container(tmp_path, saved, form):
    folder = tmp_path / "maps"
    folder.mkdir()
    track = None
    if form == "geopackage":
        path = folder / "metro.gpkg"
        write_layer(path, points(), "stations")
        write_layer(path, lines(key="LINIE"), "lines")
    elif form in ("folder", "zip"):
        write_layer(folder / "stations.shp", points())
        write_layer(folder / "lines.shp", lines())
        path = folder if form == "folder" else shutil.make_archive(tmp_path / "maps", "zip", folder)
    elif form == "two files":
        path, track = saved(points()), saved(lines(), "lines.geojson")
    elif form == "list":
        path, track = folder / "stops.csv", saved(lines())
        path.write_text(text("name,lon,lat", list(STOPS.items())))
    else:
        path = folder / "download"
        path.write_bytes(gzip.compress(saved([*points(), *lines()]).read_bytes()))
    assert_is_the_network(import_network(path, track=track))


LINE_OF = {"A": "Red", "B": "Red, Blue", "C": "Red", "D": "Red", "E": "Blue"}


@pytest.mark.parametrize("name", ["map.shp", "map.gpkg"])
def test_points_that_name_their_lines_need_no_drawing(tmp_path, name):
    write_layer(tmp_path / name, points(line=LINE_OF))
    network = import_network(tmp_path / name)
    assert_is_the_network(network)
    assert "nearest neighbours" in network.warnings[0].problem


def test_a_line_passes_a_stop_that_names_another(saved):
    track = [("Line R", course) for _, course in TRACK[:2]] + [("Line B", [(0, 0), (6, 0)])]
    assert_is_the_network(import_network(saved([*points(line=LINE_OF), *lines(track)])))


def test_lines_may_be_given_as_lists_and_a_routes_kind_is_no_line(saved):
    listed = {stop: [{"name": name} for name in own.split(", ")] for stop, own in LINE_OF.items()}
    assert_is_the_network(import_network(saved(points(lines=listed))))
    assert_is_the_network(import_network(saved([*points(), *lines(key="ref", route="subway")])))


def test_a_drawn_ring_is_closed_and_a_drawn_fork_is_kept(saved):
    stops = {"A": (0, 0), "C": (2, 2), "B": (2, 0), "D": (0, 2), "X": (5, 0), "Y": (4, 3)}
    track = [("O", [(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)])]
    track += [("Y", [(2, 0), (5, 0)]), ("Y", [(2, 0), (4, 3)])]
    network = import_network(saved([*points(stops), *lines(track)]))
    assert (links(network, "O"), links(network, "Y")) == (chains("ABCDA"), chains("XBY"))


def test_a_stop_far_from_every_line_is_named(saved):
    network = import_network(saved([*points(STOPS | {"Z": (9, 9)}), *lines()]))
    assert_is_the_network(network)
    assert "from every line left out: 'Z'" in network.warnings[0].problem


@pytest.mark.parametrize("options", [{"routes": "Red"}, {"where": {"status": "open"}}])
def test_lines_are_chosen_by_name_or_by_property(saved, options):
    features = [*points(), *lines(TRACK[:2], status="open"), *lines(TRACK[2:], status="planned")]
    assert links(import_network(saved(features), **options)) == chains("ABCD")


def test_two_layers_of_points_are_asked_about(tmp_path):
    path = tmp_path / "metro.gpkg"
    write_layer(path, points(), "stations")
    write_layer(path, points({"Q": (1, 0)}, door={"Q": "1"}), "entrances")
    write_layer(path, lines(), "lines")
    with pytest.raises(InputError, match="--layer"):
        import_network(path)
    assert_is_the_network(import_network(path, layer="stations,lines"))


@pytest.mark.parametrize(("features", "message"), [(lines(), "no stops"), (points(), "--track")])
def test_half_a_network_says_what_it_lacks(saved, features, message):
    with pytest.raises(InputError, match=message):
        import_network(saved(features))
