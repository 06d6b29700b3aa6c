"""From route relations and their masters to routes and patterns."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from mulsrs.errors import Fault, InputError
from mulsrs.importers.network import (
    MAX_CALLS_OF_A_TRAIN,
    Ids,
    NetworkSource,
    Pattern,
    PublishedRoute,
    Stop,
    Transfers,
    hex_color,
    points_of,
    stem,
)
from mulsrs.importers.network_files.osm.extract import (
    OsmWay,
    Relation,
    RouteExtract,
    Tags,
    other_routes_text,
    read_extract,
)
from mulsrs.importers.network_files.osm.lifecycle import Lifecycle, stage_of
from mulsrs.importers.network_files.osm.networks import check_is_one_city, other_networks
from mulsrs.importers.network_files.osm.stops import Calls, Stops, is_platform
from mulsrs.importers.network_files.rails import Rails, Step
from mulsrs.importers.network_files.request import NetworkRequest
from mulsrs.importers.osm_files import OSM_CREDIT
from mulsrs.tables import listed, quoted
from mulsrs.words import counted

DEFAULT_ROUTE_TYPE = "subway"

# A line that leaves the extract for so few stops and comes back is joined up.
_MOST_STOPS_BRIDGED = 3
_MOST_NAMES = 20


def read_osm(path: Path, route_types: Sequence[str], request: NetworkRequest) -> NetworkSource:
    kinds = [kind.lower() for kind in route_types] or [DEFAULT_ROUTE_TYPE]
    extract = read_extract(path, kinds, request.where, request.unopened)
    stops = Stops(extract)
    route_of = _routes(extract)
    chosen = request.chosen(list(dict.fromkeys(route_of.values())), str(path))
    route_of = {relation: route for relation, route in route_of.items() if route in chosen}
    served: dict[int, list[Stop]] = defaultdict(list)
    patterns = []
    reordered = []
    for relation in (each for each in extract.routes if each.id in route_of):
        route = route_of[relation.id]
        ways = list(_ways(relation, extract))
        is_built = all(stage_of(way.tags) in extract.stages for way in ways)
        for part in _parts(stops.calls[relation.id], stops, str(path)):
            served[relation.id] += part
            rails = Rails(_steps(ways, extract), points_of(part))
            rows = rails.in_running_order()
            if rows:
                reordered.append(route.id)
            is_whole = not any(stops.calls[relation.id].missing)
            closing = [0] if is_whole and is_built and rails.closes_a_ring() else []
            for row in rows or [[*range(len(part)), *closing]]:
                hops = tuple(rails.hop(*step) for step in pairwise(row))
                patterns.append(Pattern(route.id, tuple(part[index] for index in row), hops))
    if not patterns:
        problem = "has no route of that type with two stops inside it"
        remedy = "Take a larger extract, with the routes' members (in Overpass, add `>;`)."
        raise InputError(Fault(problem, remedy, str(path)))
    check_is_one_city(extract, served, request.where, str(path))
    notes = list(_notes(extract, stops, list(dict.fromkeys(reordered))))
    return NetworkSource(
        chosen,
        patterns,
        "along the track",
        Transfers(possible=stops.transfers()),
        notes=notes if request.where else [*notes, *other_networks(extract, list(served))],
        warnings=list(_cut_off(stops, route_of)),
        credit=f"Map data {OSM_CREDIT}: openstreetmap.org/copyright. Credit it where you show it.",
    )


def _ways(route: Relation, extract: RouteExtract) -> Iterator[OsmWay]:
    """Those of its track."""
    for member in route.members:
        way = extract.ways.get(member.id) if member.kind == "w" else None
        if way and not is_platform(member, way.tags) and "stop" not in member.role:
            yield way


def _steps(ways: Sequence[OsmWay], extract: RouteExtract) -> Iterator[Step]:
    for way in ways:
        for a, b in pairwise(map(extract.nodes.get, way.nodes)):
            if a and b:
                yield (a.lon, a.lat), (b.lon, b.lat)


def _routes(extract: RouteExtract) -> dict[int, PublishedRoute]:
    """By relation: one route for all the variants of a master, and one for each of the others."""
    ids = Ids()
    variants = {relation.id: relation for relation in extract.routes}
    route_of: dict[int, PublishedRoute] = {}
    for master in extract.masters:
        listed_ids = (member.id for member in master.members if member.kind == "r")
        own = [variants[each] for each in listed_ids if each in variants and each not in route_of]
        if own:
            route = _route(ids, [master.tags, *(variant.tags for variant in own)], master.id)
            route_of.update({variant.id: route for variant in own})
    namesakes: dict[object, list[Tags]] = defaultdict(list)
    for relation in extract.routes:
        namesakes[_line_key(relation)].append(relation.tags)
    for relation in extract.routes:
        if relation.id not in route_of:
            # Variants whose colours differ by a shade must not pass for two lines.
            first = _route(Ids(), namesakes[_line_key(relation)], relation.id)
            route = _route(ids, [relation.tags], relation.id)
            route_of[relation.id] = replace(route, color=first.color)
    return dict(sorted(route_of.items(), key=lambda item: _natural_order(item[1].id)))


def _line_key(relation: Relation) -> object:
    """Equal for the variants of one line, as far as their tags tell."""
    tags = relation.tags
    return tags["route"], tags.get("network"), tags.get("ref", relation.id)


def _route(ids: Ids, all_tags: Sequence[Tags], relation_id: int) -> PublishedRoute:
    """Each tag from the first relation that has it."""

    def tag(*keys: str) -> str:
        return next((tags[key].strip() for tags in all_tags for key in keys if key in tags), "")

    ref = tag("ref")
    name = tag("name")
    label = ref or stem(PublishedRoute("", long_name=name)) or name or f"r{relation_id}"
    return PublishedRoute(ids.new(label), ref, name, _color(tag("colour", "color")))


def _color(text: str) -> str | None:
    """OpenStreetMap allows three digits, and the names of CSS."""
    if re.fullmatch(r"#[0-9a-fA-F]{3}", text):
        return hex_color("".join(2 * digit for digit in text[1:]))
    if text.isalpha():
        from matplotlib.colors import CSS4_COLORS  # slow to import, and seldom needed

        text = str(CSS4_COLORS.get(text.lower(), text))
    return hex_color(text)


def _natural_order(text: str) -> str:
    """Puts 2 before 10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), text)


def _parts(calls: Calls, stops: Stops, file: str) -> list[list[Stop]]:
    """The rows of stops inside the extract."""
    if len(calls.keys) > MAX_CALLS_OF_A_TRAIN:
        problem = f"has a route of over {MAX_CALLS_OF_A_TRAIN:,} stops, which is the limit"
        raise InputError(Fault(problem, "Choose other --route-types.", file))
    parts: list[list[Stop]] = [[]]
    for key, missing_before in zip(calls.keys, calls.missing, strict=False):
        if missing_before > _MOST_STOPS_BRIDGED:
            parts.append([])
        parts[-1].append(stops.by_key[key])
    return [part for part in parts if len(part) > 1]


def _notes(extract: RouteExtract, stops: Stops, reordered: list[str]) -> Iterator[str]:
    relations = counted(len(extract.routes), "route relation")
    masters = {master.id for each in extract.routes if (master := extract.master_of.get(each.id))}
    yield f"Read {relations} and {counted(len(masters), 'route master')}."
    if extract.other_routes:
        yield f"Routes left out: {other_routes_text(extract)}. Choose with --route-types."
    for stage, advice in (
        (Lifecycle.UNOPENED, " To take them in, give --unopened."),
        (Lifecycle.CLOSED, ""),
    ):
        if names := [name for name, own in extract.left_out.items() if own is stage]:
            yield f"Left out as {stage.value}: {listed(names, _MOST_NAMES)}.{advice}"
    if reordered:
        yield f"Put the stops of {listed(reordered, _MOST_NAMES)} into their order along the track."
    if stops.unnamed:
        yield f"No name on the map: {counted(stops.unnamed, 'stop')}, called Unnamed stop 1 and on."


def _cut_off(stops: Stops, route_of: dict[int, PublishedRoute]) -> Iterator[Fault]:
    """For each line, the variant that lost most."""
    variants: dict[str, list[Calls]] = defaultdict(list)
    for relation_id, route in route_of.items():
        variants[route.short_name or stem(route) or route.id].append(stops.calls[relation_id])
    for line, all_calls in variants.items():
        calls = max(all_calls, key=lambda calls: sum(calls.missing))
        if not (missing := sum(calls.missing)):
            continue
        problem = (
            f"Line {quoted(line)} is cut off at the extract's edge: "
            f"{missing} of its {missing + len(calls.keys)} stops are not in the file"
        )
        names = [stops.by_key[key].place.name for key in calls.keys]
        for (before, after), count in zip(pairwise(names), calls.missing[1:], strict=False):
            if count:
                done = "are joined all the same" if count <= _MOST_STOPS_BRIDGED else "stay apart"
                problem += (
                    f"; {quoted(before)} and {quoted(after)}, on either side of a gap, {done}"
                )
        yield Fault(problem, "For the whole line, take a larger extract.")
