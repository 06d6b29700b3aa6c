import bz2
import gzip
import io
import json
import lzma
import zipfile

import osmium
import pytest

from mulsrs.errors import InputError
from mulsrs.importers.osm_files import formats, is_osm, opened_osm

XML = b"""<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
  <node id="1" lon="8.5" lat="49.25"/>
  <node id="2" lon="8.75" lat="49.5"/>
  <way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>
</osm>
"""
POINTS = [{"lon": 8.5, "lat": 49.25}, {"lon": 8.75, "lat": 49.5}]
WAY = {"type": "way", "id": 7, "nodes": [1, 2], "tags": {"highway": "primary"}}
NODES = [{"type": "node", "id": id, **point} for id, point in enumerate(POINTS, 1)]
GEOMETRY_XML = b"""<osm version="0.6" generator="Overpass API 0.7">
  <relation id="3">
    <member type="way" ref="7" role="">
      <nd lon="8.5" lat="49.25"/><nd lon="8.75" lat="49.5"/>
    </member>
  </relation>
</osm>
"""


def as_json(*elements, **more):
    return json.dumps({"elements": elements, **more}).encode()


def zipped(data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("__MACOSX/._map.osm", "")
        archive.writestr("map.osm", data)
    return packed.getvalue()


FILES = {
    "xml": XML,
    "gzip": gzip.compress(XML),
    "bzip2": bz2.compress(XML),
    "xz": lzma.compress(XML),
    "zip": zipped(XML),
    "json with the way first": as_json(WAY, *NODES),
    "json with geometry": as_json(WAY | {"geometry": POINTS}),
    "xml with a member's geometry": GEOMETRY_XML,
}


@pytest.fixture(scope="module")
def pbf(tmp_path_factory):
    path = tmp_path_factory.mktemp("pbf") / "map.osm.pbf"
    with osmium.SimpleWriter(path) as writer:
        osmium.apply(osmium.io.FileBuffer(XML, "osm"), writer)
    return path.read_bytes()


def ways_in(data, folder):
    path = folder / "download"
    path.write_bytes(data)
    with opened_osm(path) as osm:
        return {
            way.id: [(node.lon, node.lat) for node in way.nodes]
            for way in osmium.FileProcessor(osm.file).with_locations()
            if way.is_way()
        }


@pytest.mark.parametrize("kind", [*FILES, "pbf"])
def test_the_format_is_told_from_the_content(kind, pbf, tmp_path):
    assert ways_in(FILES.get(kind, pbf), tmp_path) == {7: [(8.5, 49.25), (8.75, 49.5)]}
    assert is_osm(tmp_path / "download")


@pytest.mark.parametrize("kind", [*FILES, "pbf"])
def test_a_file_that_is_cut_short_is_refused(kind, pbf, tmp_path):
    with pytest.raises(InputError, match="download: is cut short or damaged"):
        ways_in(FILES.get(kind, pbf)[:-12], tmp_path)


def test_an_answer_that_overpass_did_not_finish_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"is not whole.*timed out"):
        ways_in(as_json(*NODES, remark="runtime error: Query timed out"), tmp_path)


def test_another_kind_of_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="is not an OpenStreetMap file"):
        ways_in(b"<html>Not found</html>", tmp_path)
    assert not is_osm(tmp_path / "download")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="absent: cannot be read"), opened_osm(tmp_path / "absent"):
        pass


@pytest.mark.parametrize("pack", [gzip.compress, zipped])
def test_the_limit_is_on_the_unpacked_size(pack, tmp_path, monkeypatch):
    monkeypatch.setitem(formats.MAX_UNPACKED_BYTES, "xml", 10_000)
    with pytest.raises(InputError, match="over 10,000 bytes when unpacked"):
        ways_in(pack(XML + b" " * 10_000), tmp_path)


def test_the_limit_of_a_pbf_file_is_on_its_blocks_unpacked(tmp_path, monkeypatch):
    path = tmp_path / "many.osm.pbf"
    with osmium.SimpleWriter(path) as writer:
        for id in range(1, 5000):
            writer.add_node(osmium.osm.mutable.Node(id=id, location=(8, 49)))
    assert path.stat().st_size < 1000
    monkeypatch.setitem(formats.MAX_UNPACKED_BYTES, "pbf", 10_000)
    with pytest.raises(InputError, match="over 10,000 bytes when unpacked"):
        ways_in(path.read_bytes(), tmp_path)
