"""The few objects of an OpenStreetMap file that make up its routes.

Relations come last in a file, so they are read first, then their ways, then the nodes of both.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import osmium

from mulsrs.errors import Fault, InputError
from mulsrs.importers.columns import Where, chosen_values
from mulsrs.importers.network_files.osm.lifecycle import Lifecycle, route_type, stage_of
from mulsrs.importers.osm_files import OsmFile, opened_osm
from mulsrs.tables import did_you_mean, quoted

ROUTE_TYPES = ("subway", "light_rail", "tram", "monorail", "train", "funicular")
MAX_ROUTES = 5_000

Tags = dict[str, str]

# Osmium's filter by id is quick, but takes up to 2 GB. A small file is filtered here instead.
_LARGE_FILE_BYTES = 100_000_000
_STATION_TAGS = (
    ("railway", "station"),
    ("railway", "halt"),
    ("railway", "tram_stop"),
    ("public_transport", "station"),
)
_PLANNED_ROUTE_KEYS = ("construction:route", "proposed:route", "planned:route")


class Member(NamedTuple):
    kind: str  # "n", "w" or "r"
    id: int
    role: str


class Node(NamedTuple):
    lon: float
    lat: float
    tags: Tags


class OsmWay(NamedTuple):
    nodes: list[int]
    tags: Tags


class Relation(NamedTuple):
    id: int
    members: list[Member]
    tags: Tags


@dataclass
class RouteExtract:
    """Members that lie outside the file's area are missing from `ways` and `nodes`."""

    routes: list[Relation] = field(default_factory=list)
    masters: list[Relation] = field(default_factory=list)
    stop_areas: list[Relation] = field(default_factory=list)
    stop_area_groups: list[Relation] = field(default_factory=list)
    platforms: dict[int, Relation] = field(default_factory=dict)  # drawn as multipolygons
    stages: tuple[Lifecycle, ...] = (Lifecycle.OPEN,)  # those that are taken in
    left_out: dict[str, Lifecycle] = field(
        default_factory=dict
    )  # routes and stops at others, by name
    master_of: dict[int, Relation] = field(default_factory=dict)  # by route
    other_routes: Counter[str] = field(default_factory=Counter)  # by type
    ways: dict[int, OsmWay] = field(default_factory=dict)
    nodes: dict[int, Node] = field(default_factory=dict)
    stations: list[Node] = field(default_factory=list)  # all that are named, on a route or not

    def values(self, route: int, key: str) -> list[str]:
        """Those of a tag of the route, and of its master. A tag may have several, as in "A;B"."""
        relations = [each for each in self.routes if each.id == route]
        relations += filter(None, [self.master_of.get(route)])
        texts = [each.tags[key] for each in relations if key in each.tags]
        return [value.strip() for text in texts for value in text.split(";")]

    def takes(self, tags: Tags, name: str) -> bool:
        """Whether it is at a stage that is taken in. If not, it is noted as left out."""
        stage = stage_of(tags)
        if stage not in self.stages:
            self.left_out[name] = stage
        return stage in self.stages


def read_extract(
    path: Path, route_types: Sequence[str], where: Where, unopened: bool
) -> RouteExtract:
    extract = RouteExtract(
        stages=(Lifecycle.OPEN, Lifecycle.UNOPENED) if unopened else (Lifecycle.OPEN,)
    )
    with opened_osm(path) as osm:
        _read_relations(osm, set(route_types), extract)
        _check_size(extract, osm.name)
        _keep_matching(extract, where, osm.name)
        _keep_open(extract)
        _check_routes(extract, route_types, osm.name)
        members = [member for route in extract.routes for member in route.members]
        areas = [extract.platforms.get(member.id) for member in members if member.kind == "r"]
        members += [member for area in areas if area for member in area.members]
        way_ids = {member.id for member in members if member.kind == "w"}
        for way in _with_ids(osm, osmium.osm.WAY, way_ids):
            extract.ways[way.id] = OsmWay([node.ref for node in way.nodes], dict(way.tags))
            carried = (node for node in way.nodes if node.location.valid())
            extract.nodes |= {node.ref: Node(node.lon, node.lat, {}) for node in carried}
        node_ids = {member.id for member in members if member.kind == "n"}
        node_ids.update(node for way in extract.ways.values() for node in way.nodes)
        for node in _with_ids(osm, osmium.osm.NODE, node_ids):
            if node.location.valid():
                extract.nodes[node.id] = Node(node.lon, node.lat, dict(node.tags))
        for node in _objects(osm, osmium.osm.NODE, osmium.filter.TagFilter(*_STATION_TAGS)):
            if node.location.valid() and "name" in node.tags:
                extract.stations.append(Node(node.lon, node.lat, {"name": node.tags["name"]}))
    return extract


def _objects(osm: OsmFile, kind: Any, *filters: Any) -> Iterator[Any]:
    """Each is valid only until the next."""
    processor = osmium.FileProcessor(osm.file, kind)
    for each in filters:
        processor.with_filter(each)
    return iter(processor)


def _with_ids(osm: OsmFile, kind: Any, ids: set[int]) -> Iterator[Any]:
    # An editor gives negative ids to what is not yet uploaded, and osmium's filter takes none.
    if osm.unpacked_bytes > _LARGE_FILE_BYTES and min(ids, default=0) > 0:
        return _objects(osm, kind, osmium.filter.IdFilter(ids))
    return (each for each in _objects(osm, kind) if each.id in ids)


def _read_relations(osm: OsmFile, route_types: set[str], extract: RouteExtract) -> None:
    keys = ("route", "route_master", "public_transport", "railway", *_PLANNED_ROUTE_KEYS)
    for relation in _objects(osm, osmium.osm.RELATION, osmium.filter.KeyFilter(*keys)):
        tags = relation.tags
        kind = route_type(tags, "route")
        role = tags.get("public_transport") or tags.get("railway")
        if tags.get("type") == "route_master":
            if (route_type(tags, "route_master") or kind) in route_types:
                master = _copy(relation)
                extract.masters.append(master)
                variants = (member.id for member in master.members if member.kind == "r")
                extract.master_of |= dict.fromkeys(variants, master)
        elif kind in route_types:
            extract.routes.append(_copy(relation))
        elif kind in ROUTE_TYPES:
            extract.other_routes[kind] += 1
        elif role == "stop_area":
            extract.stop_areas.append(_copy(relation))
        elif role == "stop_area_group":
            extract.stop_area_groups.append(_copy(relation))
        elif role == "platform":
            extract.platforms[relation.id] = _copy(relation)


def _keep_matching(extract: RouteExtract, where: Where, file: str) -> None:
    for key, asked in where.items():
        values = {route.id: extract.values(route.id, key) for route in extract.routes}
        known = list(dict.fromkeys(value for own in values.values() for value in own))
        chosen = set(chosen_values(asked, known, Fault(f"no route has the {key}", file=file)))
        extract.routes = [route for route in extract.routes if chosen & {*values[route.id]}]


def _keep_open(extract: RouteExtract) -> None:
    def is_taken(relation: Relation | None) -> bool:
        if relation is None:
            return True
        tags = relation.tags
        return extract.takes(tags, tags.get("name") or tags.get("ref") or f"r{relation.id}")

    extract.routes = [
        route
        for route in extract.routes
        if is_taken(extract.master_of.get(route.id)) and is_taken(route)
    ]


def _copy(relation: Any) -> Relation:
    members = [Member(member.type, member.ref, member.role) for member in relation.members]
    return Relation(relation.id, members, dict(relation.tags))


def other_routes_text(extract: RouteExtract) -> str:
    """Such as "10 of type tram, 6 of type light_rail"."""
    return ", ".join(
        f"{count} of type {kind}" for kind, count in extract.other_routes.most_common()
    )


def _check_size(extract: RouteExtract, file: str) -> None:
    if len(extract.routes) > MAX_ROUTES:
        problem = f"has {len(extract.routes):,} such routes, and the limit is {MAX_ROUTES:,}"
        raise InputError(Fault(problem, "Take an extract of the city.", file))


def _check_routes(extract: RouteExtract, route_types: Sequence[str], file: str) -> None:
    if extract.routes:
        return
    adjective = "open " if extract.left_out else ""
    problem = f"has no {adjective}route of type {', '.join(map(quoted, route_types))}"
    unknown = [kind for kind in route_types if kind not in ROUTE_TYPES]
    hint = did_you_mean(unknown[0], ROUTE_TYPES) if unknown else ""
    if Lifecycle.UNOPENED in extract.left_out.values():
        remedy = "For those that are planned or being built, give --unopened."
    elif extract.other_routes:
        remedy = f"{hint}It has {other_routes_text(extract)}. Choose with --route-types."
    else:
        remedy = f"{hint}It has no other rail route either. Take an extract with route relations."
    raise InputError(Fault(problem, remedy, file))
