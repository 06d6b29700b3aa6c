"""From platforms to stations: by parent station, by transfer, and by name with nearness."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError
from mulsrs.importers.geometry import apart_km, on_earth
from mulsrs.importers.network.model import Edge, NetworkSource, Pattern, Stop, points_of
from mulsrs.importers.network.names import name_key, without_platform
from mulsrs.importers.network.strays import Astray
from mulsrs.tables import LimitError, did_you_mean, quoted

MAX_NEAR_PAIRS = 2_000_000
SAME_SPOT_KM = 0.1
SAME_NAME_KM = 0.3
TRANSFER_KM = 0.8
WORTH_A_LOOK_KM = 0.4
# Stations this near are worth a look even where the feed lists its transfers.
_DESPITE_TRANSFERS_KM = 0.15
# Lines that meet this near to two namesakes run side by side, and cross one street twice.
_OTHER_INTERCHANGE_KM = 2
# The two directions may take neighbouring streets. Stops farther along make one chain of links.
_FACING_KM = 0.3
_FACING_ALONG_KM = 0.15
_DEGREE_DECIMALS = 6
_BY_NAME = "name and nearness"


@dataclass(frozen=True, eq=False)
class Station:
    """One or more of the source's places, and the grounds on which they were merged."""

    id: str
    name: str
    lon: float
    lat: float
    places: tuple[Stop, ...]
    merged_by: tuple[str, ...]


class Near(NamedTuple):
    """Two places or stations, their ids in order."""

    km: float
    a: str
    b: str


@dataclass(frozen=True)
class Merged:
    """The stations by id, the station of every place, and those that may be one but are not."""

    stations: dict[str, Station]
    station_of: dict[str, str]
    left_apart: list[Near]


def merge_stops(
    source: NetworkSource, astray: Mapping[str, Astray], joins: Sequence[Sequence[str]]
) -> Merged:
    """Merges the places that are one station. `joins` lists stops that the user knows to be."""
    groups = _Groups(source.patterns)
    transfers = source.transfers
    for names in joins:
        for a, b in pairwise(groups.place_named(name) for name in names):
            groups.merge(a, b, "--join")
    for a, b in sorted(transfers.marked):
        groups.merge(a, b, "its mark")

    nearby = groups.pairs_within(max(TRANSFER_KM, 2 * source.widest_interchange_km))
    namesakes = [pair for pair in nearby if groups.key[pair.a] == groups.key[pair.b]]
    walks = [(a, b) for km, a, b in nearby if km <= TRANSFER_KM and (a, b) in transfers.possible]
    # A feed that has transfers between parent stations has said which of them connect.
    is_declared = transfers.are_all_listed and any({*walk} <= groups.parents for walk in walks)
    declared = groups.parents if is_declared else set()

    for km, a, b in namesakes:
        are_two_sides = km <= SAME_SPOT_KM and groups.routes[a] == groups.routes[b]
        are_two_stations = km > SAME_SPOT_KM and groups.is_ridden_between(a, b)
        is_denied = {a, b} <= declared or (a, b) in transfers.impossible
        if are_two_sides or (km <= SAME_NAME_KM and not are_two_stations and not is_denied):
            groups.merge(a, b, _BY_NAME)
    near = [(a, b) for km, a, b in nearby if km <= _FACING_KM]
    groups.merge_facing([pair for pair in near if pair not in transfers.impossible])
    for a, b in walks:
        if not groups.is_ridden_between(a, b):
            groups.merge(a, b, "transfer")
    for km, a, b in namesakes:
        if km <= source.widest_interchange_km and (a, b) not in transfers.impossible:
            is_denied = {a, b} <= declared and groups.are_connected(a, b)
            if not is_denied and groups.is_only_meeting(a, b):
                groups.merge(a, b, _BY_NAME)
    for place, stray in astray.items():
        if namesake := groups.sound_namesake(stray, astray):
            groups.merge(place, namesake, "name, where one is astray")

    stations = groups.stations(astray)
    station_of = {place.id: station.id for station in stations for place in station.places}
    worth_a_look = [
        Near(km, a, b)
        for km, a, b in nearby
        if km <= (_DESPITE_TRANSFERS_KM if is_declared else WORTH_A_LOOK_KM)
        or (km <= WORTH_A_LOOK_KM and not groups.are_connected(a, b))
    ]
    suspects = [pair for pair in worth_a_look + namesakes if not astray.keys() & {pair.a, pair.b}]
    left_apart = groups.left_apart(suspects, station_of)
    return Merged({station.id: station for station in stations}, station_of, left_apart)


def check_not_piled_up(points: Floats, km: float) -> None:
    """Each pair of stops this near is looked at, which takes memory."""
    tree = KDTree(points)
    count = (tree.count_neighbors(tree, km) - len(points)) // 2
    if count > MAX_NEAR_PAIRS:
        problem = (
            f"The stops are piled up: {count:,} pairs of them are within {km:g} km, "
            f"and the limit is {MAX_NEAR_PAIRS:,}"
        )
        raise LimitError(Fault(problem, "Check their coordinates, or choose fewer with --routes."))


class _Groups:
    """The source's places, in groups that grow into stations."""

    def __init__(self, patterns: Sequence[Pattern]) -> None:
        stops = {stop.id: stop for pattern in patterns for stop in pattern.stops}
        ordered = sorted(stops.values(), key=lambda stop: (stop.place.id, stop.id))
        self.places = {stop.place.id: stop.place for stop in ordered}
        self.parents = {stop.parent.id for stop in ordered if stop.parent}
        self.key = {place.id: name_key(place.name) for place in self.places.values()}
        self.routes: dict[str, set[str]] = defaultdict(set)
        self._stops = stops
        self._ids = list(self.places)
        self._point = dict(zip(self._ids, points_of(self.places.values()), strict=True))
        self._tree = KDTree(np.array(list(self._point.values())))
        self._stations = DisjointSet(self._ids)
        self._networks = DisjointSet(self._ids)
        self._grounds: dict[str, set[str]] = defaultdict(set)
        self._next: dict[str, set[str]] = defaultdict(set)
        self._headings: dict[str, list[Floats]] = defaultdict(list)
        for pattern in patterns:
            for stop in pattern.stops:
                self.routes[stop.place.id].add(pattern.route)
            for a, b in pairwise(stop.place.id for stop in pattern.stops):
                self._next[a].add(b)
                self._next[b].add(a)
                self._networks.merge(a, b)
        steps = {(a.place.id, b.place.id) for each in patterns for a, b in pairwise(each.stops)}
        for a, b in steps:
            for place in (a, b):
                self._headings[place].append(self._point[b] - self._point[a])

    def place_named(self, name: str) -> str:
        """The place with this id, that of the platform with it, or the one with this name."""
        if name in self.places:
            return name
        if name in self._stops:
            return self._stops[name].place.id
        named = [place.id for place in self.places.values() if place.name == name]
        if len(named) == 1:
            return named[0]
        problem = f"--join names {quoted(name)}, which is no one stop of the chosen routes"
        remedy = f"{did_you_mean(name, self.places)}Give ids from stations.csv or from the source."
        raise InputError(Fault(problem, remedy))

    def pairs_within(self, km: float) -> list[Near]:
        """Nearest first."""
        check_not_piled_up(self._tree.data, km)
        pairs = ((self._ids[i], self._ids[j]) for i, j in self._tree.query_pairs(km))
        return sorted(Near(apart_km(self._point[a], self._point[b]), a, b) for a, b in pairs)

    def is_ridden_between(self, a: str, b: str) -> bool:
        """Whether a train runs from one group straight to the other: two stations, however near."""
        others = self._stations.subset(b)
        return any(self._next[place] & others for place in self._stations.subset(a))

    def merge_facing(self, pairs: list[Edge]) -> None:
        """Stops of a line's two directions that face each other, whatever their names."""
        waiting = [(a, b) for a, b in pairs if self._face_each_other(a, b)]
        while found := [pair for pair in waiting if self._are_on_one_line(*pair)]:
            for a, b in found:
                waiting.remove((a, b))
                if not self.is_ridden_between(a, b):
                    self.merge(a, b, "facing each other")

    def _face_each_other(self, a: str, b: str) -> bool:
        """Whether they stand level, and every train at one runs against every one at the other."""
        pairs = list(product(self._headings[a], self._headings[b]))
        if not pairs or any(np.dot(one, other) >= 0 for one, other in pairs):
            return False
        way = np.sum(self._headings[a], axis=0)
        along_km = np.dot(self._point[b] - self._point[a], way) / np.linalg.norm(way)
        return bool(abs(along_km) <= _FACING_ALONG_KM)

    def _are_on_one_line(self, a: str, b: str) -> bool:
        one, other = ({self._stations[near] for near in self._next[place]} for place in (a, b))
        return bool(self.routes[a] & self.routes[b] or one & other)

    def are_connected(self, a: str, b: str) -> bool:
        return bool(self._networks.connected(a, b))

    def is_only_meeting(self, a: str, b: str) -> bool:
        """Whether no station at or near these two is served by the routes of both."""
        one = self._routes_of_group(a)
        other = self._routes_of_group(b)
        around = self._tree.query_ball_point(self._point[a], _OTHER_INTERCHANGE_KM)
        served = (self._routes_of_group(self._ids[index]) for index in around)
        return not any(routes & one and routes & other for routes in served)

    def sound_namesake(self, stray: Astray, astray: Mapping[str, Astray]) -> str | None:
        """Another route's place of the same name that lies nearer to where the stray should be."""
        place = stray.stop.place.id
        neighbour = self._point[stray.neighbour.place.id]
        candidates = [
            (apart_km(self._point[other], neighbour), other)
            for other in self._ids
            if self.key[other] == self.key[place]
            and other not in astray
            and self.routes[other].isdisjoint(self.routes[place])
        ]
        km, nearest = min(candidates, default=(stray.km, None))
        return nearest if km < stray.km / 2 else None

    def merge(self, a: str, b: str, ground: str) -> None:
        if self._stations.merge(a, b):
            self._grounds[a].add(ground)
            self._networks.merge(a, b)

    def stations(self, astray: Mapping[str, Astray]) -> list[Station]:
        """Each at the mean position of its places, those astray aside."""
        stations = []
        for ids in sorted(map(sorted, self._stations.subsets())):
            places = tuple(self.places[place] for place in ids)
            sound = [place for place in places if place.id not in astray] or places
            position = on_earth(points_of(sound).mean(axis=0))
            lon, lat = (round(float(degrees), _DEGREE_DECIMALS) for degrees in position)
            grounds = sorted({ground for place in ids for ground in self._grounds[place]})
            stations.append(Station(ids[0], _name(places), lon, lat, places, tuple(grounds)))
        return stations

    def left_apart(self, suspects: list[Near], station_of: Mapping[str, str]) -> list[Near]:
        """The pairs of stations with no route in common, first those that join two networks."""
        found: dict[frozenset[str], Near] = {}
        ranked = sorted(suspects, key=lambda pair: (self.are_connected(pair.a, pair.b), pair))
        for km, a, b in ranked:
            if self._routes_of_group(a).isdisjoint(self._routes_of_group(b)):
                pair = Near(km, station_of[a], station_of[b])
                found.setdefault(frozenset((pair.a, pair.b)), pair)
        return list(found.values())

    def _routes_of_group(self, place: str) -> set[str]:
        return {route for member in self._stations.subset(place) for route in self.routes[member]}


def _name(places: Sequence[Stop]) -> str:
    """Each different name once, the commonest first."""
    counts = Counter(place.name for place in places)
    if len(counts) == 1:
        return places[0].name
    names: dict[str, str] = {}
    for name, _ in counts.most_common():
        names.setdefault(name_key(name), without_platform(name))
    return " / ".join(names.values())
