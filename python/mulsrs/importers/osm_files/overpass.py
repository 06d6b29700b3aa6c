"""Answers of the Overpass API as ordinary OpenStreetMap data.

Osmium reads neither their JSON nor the positions that `out geom` puts inside ways and members.
"""

import json
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import osmium

from mulsrs.errors import Fault, InputError
from mulsrs.importers.osm_files.writer import osm_writer
from mulsrs.tables import LimitError

Element = dict[str, Any]
"""A node, way or relation, in the shape of Overpass's JSON."""
Position = tuple[float, float]

_KINDS = ("node", "way", "relation")
# Each takes up to a few hundred bytes once parsed, however few it has in the file.
MAX_JSON_VALUES = 20_000_000
_CHUNK_BYTES = 1 << 20


def json_elements(path: Path, name: str) -> list[Element]:
    _refuse_dense(path, name)
    answer = json.loads(path.read_bytes())
    _refuse_unfinished(answer.get("remark", ""), name)
    return list(answer["elements"])


def xml_elements(path: Path, name: str) -> Iterator[Element]:
    for _, node in ElementTree.iterparse(path):
        if node.tag == "remark":
            _refuse_unfinished(node.text or "", name)
        elif node.tag in _KINDS:
            yield _xml_element(node)
            node.clear()


def write_pbf(elements: list[Element], target: Path) -> None:
    """Writes each element once, in the usual order: nodes, ways and relations, each by id."""
    data = _Data(max((int(element["id"]) for element in elements), default=0) + 1)
    for kind in _KINDS:
        for element in elements:
            if element["type"] == kind:
                data.add(element)

    mutable = osmium.osm.mutable
    with osm_writer(target, "pbf") as writer:
        for id, position in sorted(data.positions.items()):
            writer.add_node(mutable.Node(id=id, location=position, tags=data.tags_of("node", id)))
        for id, nodes in sorted(data.ways.items()):
            writer.add_way(mutable.Way(id=id, nodes=nodes, tags=data.tags_of("way", id)))
        for id, members in sorted(data.relations.items()):
            tags = data.tags_of("relation", id)
            writer.add_relation(mutable.Relation(id=id, members=members, tags=tags))


class _Data:
    """An element may come twice, once with its tags and once bare, so the copies are merged."""

    def __init__(self, first_free_id: int) -> None:
        self.positions: dict[int, Position] = {}
        self.ways: dict[int, list[int]] = {}
        self.relations: dict[int, list[tuple[str, int, str]]] = {}
        self._tags: dict[tuple[str, int], dict[str, str]] = {}
        self._node_at: dict[Position, int] = {}
        self._free_ids = count(first_free_id)

    def tags_of(self, kind: str, id: int) -> dict[str, str]:
        return self._tags.get((kind, id), {})

    def add(self, element: Element) -> None:
        id = int(element["id"])
        tags = {key: str(value) for key, value in element.get("tags", {}).items()}
        self._tags.setdefault((element["type"], id), {}).update(tags)
        if element["type"] == "node":
            self._add_node(id, element)
        elif element["type"] == "way":
            self._add_way(id, element)
        elif members := element.get("members"):
            self.relations[id] = [self._add_member(member) for member in members]

    def _add_node(self, id: int, point: Element | None) -> None:
        if position := _position(point):
            self.positions[id] = position
            self._node_at[position] = id

    def _add_way(self, id: int, way: Element) -> None:
        points = way.get("geometry", [])
        if nodes := [int(node) for node in way.get("nodes", [])]:
            self.ways[id] = nodes
            for node, point in zip(nodes, points, strict=False):
                self._add_node(node, point)
        elif points and id not in self.ways:
            self.ways[id] = [self._unnamed_node(point) for point in points if _position(point)]

    def _add_member(self, member: Element) -> tuple[str, int, str]:
        id = int(member["ref"])
        if member["type"] == "node":
            self._add_node(id, member)
        elif member["type"] == "way":
            self._add_way(id, member)
        return member["type"][0], id, member.get("role", "")

    def _unnamed_node(self, point: Element) -> int:
        """A member's geometry gives no ids, so its points are told apart by their positions."""
        position = (float(point["lon"]), float(point["lat"]))
        if position not in self._node_at:
            self._add_node(next(self._free_ids), point)
        return self._node_at[position]


def _position(point: Element | None) -> Position | None:
    if point is None or "lon" not in point:
        return None
    return float(point["lon"]), float(point["lat"])


def _xml_element(node: ElementTree.Element) -> Element:
    members = [
        {**member.attrib, "geometry": [point.attrib for point in member.findall("nd")]}
        for member in node.findall("member")
    ]
    points = [point.attrib for point in node.findall("nd")]
    return {
        **node.attrib,
        "type": node.tag,
        "tags": {tag.attrib["k"]: tag.attrib["v"] for tag in node.findall("tag")},
        "nodes": [point["ref"] for point in points if "ref" in point],
        "geometry": points,
        "members": members,
    }


def _refuse_dense(path: Path, name: str) -> None:
    values = 0
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            values += sum(chunk.count(mark) for mark in (b",", b"[", b"{"))
            if values > MAX_JSON_VALUES:
                problem = f"holds over {MAX_JSON_VALUES:,} values, the limit for JSON"
                remedy = "Ask Overpass for XML, or give an extract as .osm.pbf."
                raise LimitError(Fault(problem, remedy, name))


def _refuse_unfinished(remark: str, name: str) -> None:
    if "runtime error" in remark:
        problem = f"is not whole: Overpass stopped with “{' '.join(remark.split())}”"
        remedy = "Run the query again, for a smaller area or with a longer timeout."
        raise InputError(Fault(problem, remedy, name))
