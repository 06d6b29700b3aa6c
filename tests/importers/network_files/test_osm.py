import gzip
import json
import math
from xml.sax.saxutils import quoteattr

import osmium
import pytest

from mulsrs.errors import InputError
from mulsrs.importers.network_files import import_network
from mulsrs.importers.network_files.osm import extract
from tests.importers.feeds import by_link, lon_lat, track


class Map:
    """Nodes are named by letters, in km east and north. Capitals are stops."""

    def __init__(self, **points):
        self.ids = {name: index for index, name in enumerate(points, start=1)}
        self.elements = []
        for name, point in points.items():
            lon, lat = lon_lat(*point)
            tags = {"name": name[0]} if name[0].isupper() else {}
            self.add("node", tags, lon=lon, lat=lat)

    def add(self, kind, tags, **fields):
        element = {"type": kind, "id": len(self.elements) + 1, "tags": tags, **fields}
        self.elements.append(element)
        return element["id"]

    def route(self, stops, ways, role="stop", **tags):
        """A name that is no node stands for one outside the extract."""
        members = [("node", self.ids.get(stop, 999), role) for stop in stops.split()]
        for way in ways:
            nodes = [self.ids.get(name, 999) for name in way.split()]
            members.append(("way", self.add("way", {}, nodes=nodes), ""))
        return self.relation(members, **{"type": "route", "route": "subway", "ref": "1"} | tags)

    def relation(self, members, **tags):
        listed = [{"type": kind, "ref": ref, "role": role} for kind, ref, role in members]
        return self.add("relation", tags, members=listed)

    def xml(self):
        rows = ['<osm version="0.6">']
        for element in self.elements:
            kind = element["type"]
            place = (
                f' lon="{element["lon"]:.7f}" lat="{element["lat"]:.7f}"' if kind == "node" else ""
            )
            rows.append(f'<{kind} id="{element["id"]}"{place}>')
            rows += [f'<nd ref="{node}"/>' for node in element.get("nodes", [])]
            rows += [
                '<member type="{type}" ref="{ref}" role="{role}"/>'.format(**member)
                for member in element.get("members", [])
            ]
            rows += [
                f'<tag k="{key}" v={quoteattr(text)}/>' for key, text in element["tags"].items()
            ]
            rows.append(f"</{kind}>")
        return "\n".join([*rows, "</osm>"]).encode()


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        path = tmp_path / "download"
        path.write_bytes(content if isinstance(content, bytes) else content.xml())
        return import_network(path, **options)

    return run


def dog_leg():
    """From A to B is 5 km straight, and 7 along the track."""
    city = Map(A=(0, 0), x=(3, 0), B=(3, 4), C=(3, 6), B2=(3.01, 4), Z=(5, 6))
    there = city.route("A B C", ["A x B", "C B"], colour="red")
    back = city.route("Z B2 A", ["Z B", "A x B"], ref="1b")
    variants = [("relation", there, ""), ("relation", back, "")]
    city.relation(variants, type="route_master", route_master="subway", ref="U1")
    return city


def as_pbf(city, tmp_path):
    with osmium.SimpleWriter(tmp_path / "city.pbf") as writer:
        for element in osmium.FileProcessor(osmium.io.FileBuffer(city.xml(), "osm")):
            writer.add(element)
    return (tmp_path / "city.pbf").read_bytes()


@pytest.mark.parametrize(
    "saved",
    [
        lambda city, _: city.xml(),
        lambda city, _: gzip.compress(city.xml()),
        lambda city, _: json.dumps({"elements": city.elements[::-1]}).encode(),
        as_pbf,
    ],
)
def test_a_masters_variants_are_one_line_with_km_along_the_track(read, saved, tmp_path):
    network = read(saved(dog_leg(), tmp_path))
    expected = {"AB": 7, "BC": 2, "BZ": math.sqrt(8)}
    assert by_link(network, "km") == pytest.approx(expected, abs=0.01)
    assert network.lines.rows() == [("U1", "U1", "#ff0000")]
    assert "© OpenStreetMap contributors" in network.summary()


def test_a_large_file_is_filtered_by_osmium_to_the_same_result(read, monkeypatch):
    monkeypatch.setattr(extract, "_LARGE_FILE_BYTES", 0)
    assert track(read(dog_leg())) == "AB BC BZ"


def row(**more):
    return Map(**{name: (x, 0) for x, name in enumerate("ABCDEFG")}, **more)


def test_variants_without_a_master_are_one_line_by_their_ref(read):
    city = row()
    city.route("A B C D", ["A B C D"], colour="#f00")
    city.route("C B A", ["A B C"], colour="#fe0000")
    city.route("D E", ["D E"], ref="2")
    assert read(city).lines["id"].to_list() == ["1", "2"]


@pytest.mark.parametrize("stops", ["A B D E C", "C A E B D"])
def test_stops_out_of_order_are_put_in_order_along_the_track(read, stops):
    city = row()
    city.route(stops, ["C D E", "A B C"])
    assert track(read(city)) == "AB BC CD DE"


def test_one_relation_may_hold_a_fork(read):
    city = row(Y=(2, 2))
    city.route("A B C D Y", ["A B C D", "B Y"])
    assert track(read(city)) == "AB BC BY CD"


@pytest.mark.parametrize("stops", ["A B C D A", "A B C D", "A C B D"])
def test_a_ring_is_closed(read, stops):
    city = Map(A=(0, 0), B=(1, 0), C=(1, 1), D=(0, 1))
    city.route(stops, ["A B C", "C D A"])
    assert track(read(city)) == "AB AD BC CD"


def test_platforms_beside_the_track_stand_in_for_stops(read):
    city = Map(w=(-1, 0), x=(3, 0), y=(3, 5), A=(0, 0.02), B=(3.02, 4))
    city.route("A B", ["w x y"], role="platform")
    assert by_link(read(city), "km") == pytest.approx({"AB": 7}, abs=0.001)


def test_a_stop_without_a_name_takes_its_stop_areas_or_its_stations(read):
    city = Map(a=(0, 0), b=(1, 0), c=(2, 0), c2=(2.03, 0.01))
    city.add("node", {"railway": "station", "name": "Bank"}, lon=lon_lat(1, 0)[0], lat=0.0005)
    city.relation([("node", 1, "stop")], public_transport="stop_area", name="Arch")
    city.route("a b c", ["a b c"])
    city.route("c2 b a", ["a b c2"])
    assert sorted(read(city).stations["name"]) == ["Arch", "Bank", "Unnamed stop 1"]


def test_a_group_of_stop_areas_is_one_interchange(read):
    city = row(X=(1, 0.4), Y=(1, 3))
    city.route("A B C", ["A B C"])
    city.route("X Y", ["X Y"], ref="2")
    areas = [
        city.relation([("node", city.ids[name], "stop")], public_transport="stop_area")
        for name in "BX"
    ]
    city.relation([("relation", area, "") for area in areas], public_transport="stop_area_group")
    assert "B / X" in read(city).stations["name"]


def test_what_the_extract_cuts_off_is_said_and_only_a_short_gap_is_bridged(read):
    city = row()
    city.route("? A B ? C ? ? ? ? F G", ["? A B ?", "F G"])
    network = read(city)
    assert track(network) == "AB BC FG"
    assert "Line '1' is cut off at the extract's edge: 6 of its 11 stops" in network.summary()
    assert "'C' and 'F', on either side of a gap, stay apart" in network.summary()


def test_other_routes_than_the_subway_are_named_and_can_be_chosen(read):
    city = row()
    city.route("A B", ["A B"], route="tram")
    with pytest.raises(InputError, match=r"no route of type 'subway'. It has 1 of type tram"):
        read(city)
    assert track(read(city, route_types="tram,light_rail")) == "AB"


def test_routes_without_their_members_are_refused(read):
    city = row()
    city.route("? ?", [])
    with pytest.raises(InputError, match="two stops inside it"):
        read(city)


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_a_truncated_file_is_refused_and_nothing_is_written(tmp_path, command, packed):
    (tmp_path / "city.osm").write_bytes(packed(dog_leg().xml())[:-60])
    result = command("import-network", tmp_path / "city.osm", "--out", tmp_path / "case")
    assert (result.exit_code, (tmp_path / "case").exists()) == (2, False)
    assert "cut short" in result.stderr


def test_a_route_that_lists_only_ways_calls_at_the_stops_on_them(read):
    city = row()
    for element in city.elements[0:7:2]:
        element["tags"]["railway"] = "station"
    city.route("", ["G F E D", "A B C D"])
    assert by_link(read(city), "km") == pytest.approx({"AC": 2, "CE": 2, "EG": 2}, abs=0.001)


def test_a_platform_may_be_a_multipolygon(read):
    city = row(p=(0.9, 0.01), q=(1.1, 0.01))
    ring = city.add("way", {}, nodes=[city.ids["p"], city.ids["q"]])
    platform = city.relation([("way", ring, "outer")], public_transport="platform", name="P")
    city.route("A", ["A B C"], role="platform")
    city.elements[-1]["members"].append({"type": "relation", "ref": platform, "role": "platform"})
    assert by_link(read(city), "km") == pytest.approx({"AP": 1}, abs=0.001)


def test_a_route_that_is_only_planned_is_left_out_and_named(read):
    city = row()
    city.route("A B", ["A B"])
    city.route("B C", ["B C"], ref="2", name="Line 2", state="proposed")
    network = read(city)
    assert track(network) == "AB"
    assert "planned or being built: 'Line 2'" in network.summary()
