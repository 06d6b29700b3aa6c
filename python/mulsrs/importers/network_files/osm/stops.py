"""Where a route calls: its stop positions or, where it has none, its platforms; and their names."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from mulsrs.case import Floats, in_space
from mulsrs.importers.geometry import apart_km, on_earth
from mulsrs.importers.network import Edge, Ids, Stop, edge, name_key
from mulsrs.importers.network_files.osm.extract import Member, Relation, RouteExtract, Tags

Key = tuple[str, int]  # an object's kind and id

# A platform this near to one of its route's stop positions belongs to that.
_PLATFORM_KM = 0.25
# A stop without a name takes that of a stop or station this near.
_NAMING_KM = 0.15
_STOP_KEY = re.compile(r"(\w+:)?(public_transport|railway)|construction|proposed")
_STOP_VALUES = {"stop_position", "platform", "station", "stop", "halt", "tram_stop"}


class Spot(NamedTuple):
    key: Key
    point: Floats
    name: str


class Calls(NamedTuple):
    """A route's stops in the order listed, and how many are missing before each and after."""

    keys: list[Key]
    missing: list[int]


def is_platform(member: Member, tags: Tags) -> bool:
    is_tagged = "platform" in (tags.get("public_transport"), tags.get("railway"))
    return "platform" in member.role or (is_tagged and "stop" not in member.role)


class Stops:
    """The stops of all the extract's routes."""

    def __init__(self, extract: RouteExtract) -> None:
        self._extract = extract
        self._spots: dict[Key, Spot] = {}
        self._platforms: list[Spot] = []
        self.calls = {route.id: self._calls(route) for route in extract.routes}
        self._area_of = {
            (member.kind, member.id): area
            for area in extract.stop_areas
            for member in area.members
            if (member.kind, member.id) in self._spots
        }
        self._parents: dict[int, Stop] = {}
        self.unnamed = 0
        self.by_key = self._stops(self._names()) if self._spots else {}

    def transfers(self) -> frozenset[Edge]:
        """Between the stop areas of each group."""
        pairs = set()
        for group in self._extract.stop_area_groups:
            areas = [member.id for member in group.members if member.kind == "r"]
            places = {self._parents[area].id for area in areas if area in self._parents}
            pairs |= {edge(*pair) for pair in combinations(places, 2)}
        return frozenset(pairs)

    def _calls(self, route: Relation) -> Calls:
        members = [member for member in route.members if self._is_call(member)]
        listed = [
            (member, self._spot(member), is_platform(member, self._tags(member)))
            for member in members or self._stops_on_track(route)
            if self._is_taken(member)
        ]
        has_positions = any(not platform for _, _, platform in listed)
        positions = [spot for _, spot, platform in listed if spot and not platform]
        calls = Calls([], [0])
        for member, spot, platform in listed:
            if spot is None:
                # Each call counts once: by its stop position, if the route lists those.
                if not has_positions or (member.kind == "n" and not platform):
                    calls.missing[-1] += 1
            elif platform and any(_are_one_call(spot, position) for position in positions):
                self._platforms.append(spot)
            else:
                self._spots[spot.key] = spot
                calls.keys.append(spot.key)
                calls.missing.append(0)
        return calls

    def _is_taken(self, member: Member) -> bool:
        tags = self._tags(member)
        names = (tags[key] for key in ("name", *tags) if key in tags and key.endswith("name"))
        return self._extract.takes(tags, next(names, f"{member.kind}{member.id}"))

    def _stops_on_track(self, route: Relation) -> list[Member]:
        """For a route that lists only its ways: those of their nodes that are tagged as stops."""
        ways = [self._extract.ways.get(each.id) for each in route.members if each.kind == "w"]
        nodes = dict.fromkeys(Member("n", node, "") for way in ways if way for node in way.nodes)
        return [member for member in nodes if self._is_call(member)]

    def _is_call(self, member: Member) -> bool:
        if member.role in ("inactive", "stop_area"):
            return False
        if "stop" in member.role or "platform" in member.role or member.role == "station":
            return True
        tags = self._tags(member)
        if member.kind == "w":
            return is_platform(member, tags)
        return any(value in _STOP_VALUES for key, value in tags.items() if _STOP_KEY.fullmatch(key))

    def _tags(self, member: Member) -> Tags:
        if member.kind == "n" and member.id in self._extract.nodes:
            return self._extract.nodes[member.id].tags
        if member.kind == "w" and member.id in self._extract.ways:
            return self._extract.ways[member.id].tags
        if member.kind == "r" and member.id in self._extract.platforms:
            return self._extract.platforms[member.id].tags
        return {}

    def _node_ids(self, member: Member) -> list[int]:
        if member.kind == "w" and member.id in self._extract.ways:
            return self._extract.ways[member.id].nodes
        if member.kind == "r" and member.id in self._extract.platforms:
            rings = [
                each for each in self._extract.platforms[member.id].members if each.kind == "w"
            ]
            return [node for ring in rings for node in self._node_ids(ring)]
        return [member.id] if member.kind == "n" else []

    def _spot(self, member: Member) -> Spot | None:
        """A platform stands at the mean of its nodes. None if the file lacks the member."""
        ids = self._node_ids(member)
        nodes = [self._extract.nodes[node] for node in ids if node in self._extract.nodes]
        if not nodes:
            return None
        points = in_space(np.array([(node.lon, node.lat) for node in nodes]), geographic=True)
        name = self._tags(member).get("name", "").strip()
        return Spot((member.kind, member.id), points.mean(axis=0), name)

    def _names(self) -> dict[Key, str]:
        """Its own, its stop area's, a neighbour's, or else one that its other side gets too."""
        spots = list(self._spots.values())
        names = {spot.key: spot.name or self._area_name(spot.key) for spot in spots}
        named = [(spot.point, names[spot.key]) for spot in spots if names[spot.key]]
        named += [(spot.point, spot.name) for spot in self._platforms if spot.name]
        if stations := self._extract.stations:
            positions = np.array([(station.lon, station.lat) for station in stations])
            station_names = (station.tags["name"] for station in stations)
            named += zip(in_space(positions, geographic=True), station_names, strict=True)
        tree = KDTree(np.array([point for point, _ in named]).reshape(-1, 3))
        made_up: list[Spot] = []
        for spot in (spot for spot in spots if not names[spot.key]):
            km, index = tree.query(spot.point)
            other_sides = [
                each for each in made_up if apart_km(each.point, spot.point) < _NAMING_KM
            ]
            if km <= _NAMING_KM:
                _, names[spot.key] = named[int(index)]
            elif other_sides:
                names[spot.key] = other_sides[0].name
            else:
                self.unnamed += 1
                names[spot.key] = f"Unnamed stop {self.unnamed}"
                made_up.append(spot._replace(name=names[spot.key]))
        return names

    def _area_name(self, key: Key) -> str:
        return self._area_of[key].tags.get("name", "").strip() if key in self._area_of else ""

    def _stops(self, names: Mapping[Key, str]) -> dict[Key, Stop]:
        """A stop area is the parent station of its stops."""
        ids = Ids()
        within: dict[int, list[Spot]] = defaultdict(list)
        for key, area in self._area_of.items():
            within[area.id].append(self._spots[key])
        for area_id, spots in within.items():
            name = _plainest([names[spot.key] for spot in spots], self._area_name(spots[0].key))
            centre = np.mean([spot.point for spot in spots], axis=0)
            self._parents[area_id] = Stop(ids.new(name), name, *on_earth(centre).tolist())
        stops = {}
        for key, spot in self._spots.items():
            parent = self._parents[self._area_of[key].id] if key in self._area_of else None
            kind, number = key
            stop_id = ids.new(f"{kind}{number}" if parent else names[key])
            lon, lat = on_earth(spot.point).tolist()
            stops[key] = Stop(stop_id, names[key], lon, lat, parent)
        return stops


def _are_one_call(platform: Spot, position: Spot) -> bool:
    return apart_km(platform.point, position.point) <= _PLATFORM_KM


def _plainest(own_names: Sequence[str], area_name: str) -> str:
    """The stops' name where they agree, since an area's often adds the town; else the area's."""
    if len(set(map(name_key, own_names))) == 1 or not area_name:
        return min(own_names, key=len)
    return area_name
