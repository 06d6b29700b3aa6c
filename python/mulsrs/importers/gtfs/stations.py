"""From platforms to stations: by parent station, by transfer, and by name with nearness."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mulsrs.case import Floats, in_space
from mulsrs.errors import Fault, InputError
from mulsrs.importers.geometry import on_earth
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.names import name_key, without_platform
from mulsrs.importers.gtfs.timetable import Stop, Timetable

SAME_NAME_KM = 0.3
SAME_SPOT_KM = 0.1
TRANSFER_KM = 0.8
WORTH_A_LOOK_KM = 0.4

# Types 4 and 5 are about staying on board, and say nothing of stations.
_WALKING_TRANSFERS = ("", "0", "1", "2")
_NO_TRANSFER = "3"


@dataclass(frozen=True)
class Station:
    """One or more of the feed's places, and the grounds on which they were merged."""

    id: str
    name: str
    lon: float
    lat: float
    places: tuple[Stop, ...]
    merged_by: tuple[str, ...]


@dataclass(frozen=True)
class Merged:
    """The station of every place, and the pairs of stations that may be one but were left apart (with their km)."""

    station_of: dict[str, Station]
    left_apart: list[tuple[Station, Station, float]]


@dataclass(frozen=True)
class Transfers:
    """The pairs of places between which the feed lets passengers walk, and those between which it does not."""

    possible: set[tuple[str, str]]
    impossible: set[tuple[str, str]]


def read_transfers(feed: Feed, timetable: Timetable) -> Transfers:
    """Each pair has its ids in order, whichever way the transfer goes."""
    table = feed.read("transfers.txt", [], ["from_stop_id", "to_stop_id", "transfer_type"])
    pairs: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for *stops, kind, _ in table.rows():
        a, b = sorted(timetable.parent_of.get(stop, stop) for stop in stops)
        pairs[kind].add((a, b))
    possible = {pair for kind in _WALKING_TRANSFERS for pair in pairs[kind]}
    return Transfers(possible, pairs[_NO_TRANSFER] - possible)


def merge_stops(
    timetable: Timetable, transfers: Transfers, joins: Sequence[Sequence[str]]
) -> Merged:
    """Merges the places that are one station. `joins` lists stop ids that the user knows to be."""
    groups = _Groups(timetable)
    for ids in joins:
        for a, b in pairwise(_known_place(groups, timetable, stop_id) for stop_id in ids):
            groups.merge(a, b, "--join")

    nearby = groups.pairs_within(TRANSFER_KM)
    walks = [(a, b) for _, a, b in nearby if (a, b) in transfers.possible]
    # A feed that has both parent stations and transfers between them has said which of them connect.
    declared = groups.parents if any({a, b} <= groups.parents for a, b in walks) else set()
    key = {place.id: name_key(place.name) for place in groups.places.values()}
    near = [(km, a, b) for km, a, b in nearby if km <= WORTH_A_LOOK_KM]
    namesakes = [(km, a, b) for km, a, b in near if key[a] == key[b] and km <= SAME_NAME_KM]
    for km, a, b in namesakes:
        two_stations = km > SAME_SPOT_KM and groups.ridden_between(a, b)
        denied = {a, b} <= declared or (a, b) in transfers.impossible
        two_sides = km <= SAME_SPOT_KM and groups.routes[a] == groups.routes[b]
        if two_sides or not (two_stations or denied):
            groups.merge(a, b, "name and nearness")
    for a, b in walks:
        if not groups.ridden_between(a, b):
            groups.merge(a, b, "transfer")

    station_of = {place.id: station for station in groups.stations() for place in station.places}
    return Merged(station_of, _left_apart(namesakes if walks else near, station_of, groups.routes))


class _Groups:
    """The feed's places, in groups that grow into stations."""

    def __init__(self, timetable: Timetable) -> None:
        stops = {stop for pattern in timetable.patterns for stop in pattern.stops}
        self.places = {
            stop.place.id: stop.place
            for stop in sorted(stops, key=lambda stop: (stop.place.id, stop.id))
        }
        self.parents = {stop.parent.id for stop in stops if stop.parent}
        self._point = dict(zip(self.places, points_of(self.places.values()), strict=True))
        self._members = {place: {place} for place in self.places}
        self._grounds: dict[str, set[str]] = defaultdict(set)
        self._next: dict[str, set[str]] = defaultdict(set)
        self.routes: dict[str, set[str]] = defaultdict(set)
        for pattern in timetable.patterns:
            for stop in pattern.stops:
                self.routes[stop.place.id].add(pattern.route)
            for a, b in pairwise(stop.place.id for stop in pattern.stops):
                self._next[a].add(b)
                self._next[b].add(a)

    def km(self, a: str, b: str) -> float:
        return float(np.linalg.norm(self._point[a] - self._point[b]))

    def pairs_within(self, km: float) -> list[tuple[float, str, str]]:
        """Nearest first, each with its ids in order."""
        from scipy.spatial import KDTree

        ids = list(self.places)
        pairs = KDTree(np.array(list(self._point.values()))).query_pairs(km)
        return sorted((self.km(ids[i], ids[j]), ids[i], ids[j]) for i, j in pairs)

    def ridden_between(self, a: str, b: str) -> bool:
        """Whether a train runs from one group straight to the other. Then they are two stations, however near."""
        return any(self._next[place] & self._members[b] for place in self._members[a])

    def merge(self, a: str, b: str, ground: str) -> None:
        if b not in self._members[a]:
            self._grounds[a].add(ground)
            members = self._members[a] | self._members[b]
            self._members.update(dict.fromkeys(members, members))

    def stations(self) -> Iterator[Station]:
        for first, members in self._members.items():
            if first == min(members):
                places = tuple(self.places[place] for place in sorted(members))
                lon, lat = on_earth(points_of(places).mean(axis=0))
                grounds = sorted(set[str]().union(*(self._grounds[place] for place in members)))
                yield Station(
                    first,
                    _name(places),
                    round(float(lon), 6),
                    round(float(lat), 6),
                    places,
                    tuple(grounds),
                )


def points_of(stops: Iterable[Stop]) -> Floats:
    """Where the stops are in space."""
    return in_space(np.array([(stop.lon, stop.lat) for stop in stops]), geographic=True)


def _name(places: Sequence[Stop]) -> str:
    """Each different name once, the commonest first."""
    counts = Counter(place.name for place in places)
    if len(counts) == 1:
        return places[0].name
    names: dict[str, str] = {}
    for name, _ in counts.most_common():
        names.setdefault(name_key(name), without_platform(name))
    return " / ".join(names.values())


def _known_place(groups: _Groups, timetable: Timetable, stop_id: str) -> str:
    place = timetable.parent_of.get(stop_id, stop_id)
    if place not in groups.places:
        problem = f"--join names {stop_id!r}, where none of the chosen routes calls"
        raise InputError(Fault(problem, "Give ids from stations.csv or from the feed's stops.txt."))
    return place


def _left_apart(
    suspects: list[tuple[float, str, str]],
    station_of: dict[str, Station],
    routes_at: dict[str, set[str]],
) -> list[tuple[Station, Station, float]]:
    routes: dict[Station, set[str]] = defaultdict(set)
    for place, station in station_of.items():
        routes[station] |= routes_at[place]
    found: dict[frozenset[Station], tuple[Station, Station, float]] = {}
    for km, a, b in suspects:
        one, other = station_of[a], station_of[b]
        if not routes[one] & routes[other]:
            found.setdefault(frozenset((one, other)), (one, other, km))
    return list(found.values())
