"""From the hops that trains make to the track under them: an express's long hop is no track of its own."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import pairwise

import numpy as np

from mulsrs.case import Floats
from mulsrs.importers.geometry import nearest_spots, steps_km
from mulsrs.importers.gtfs.shapes import Hop

Edge = tuple[str, str]

# A station is on a hop's course if it is this near to it, and at least this far from both of its ends.
ON_COURSE_KM = 0.15
# How much longer than a hop the way through other stations may be, for both to be one track.
MEASURED_SLACK = 1.1
STRAIGHT_SLACK = 1.2
# Within one line, a stopping train that makes the same journey is evidence enough, even round a wide bend.
STOPPING_TRAIN_SLACK = 2.0


@dataclass(frozen=True)
class Working:
    """Stations in the order in which some trains call at them, and the hops between."""

    stations: Sequence[str]
    hops: Sequence[Hop]
    trains: int


def edge(a: str, b: str) -> Edge:
    """The same both ways."""
    return (a, b) if a < b else (b, a)


class Track:
    """The links under some workings. `points` says where each station is in space."""

    def __init__(
        self, workings: Sequence[Working], points: dict[str, Floats], *, one_line: bool
    ) -> None:
        self._points = points
        self._one_line = one_line
        self._users: dict[Edge, list[Working]] = defaultdict(list)
        self._neighbours: dict[str, dict[str, Hop]] = defaultdict(dict)
        self._via: dict[Edge, list[str]] = {}
        self._calling: dict[str, list[Working]] = defaultdict(list)
        samples: dict[Edge, list[tuple[Hop, int]]] = defaultdict(list)
        for working in workings:
            for station in set(working.stations):
                self._calling[station].append(working)
            for (a, b), hop in zip(pairwise(working.stations), working.hops, strict=True):
                samples[edge(a, b)].append((hop, working.trains))
                self._users[edge(a, b)].append(working)
        for (a, b), hops in samples.items():
            self._add(a, b, _usual(hops))
        self._remove_express_hops()

    def hop(self, a: str, b: str) -> Hop:
        """The link between two neighbours."""
        return self._neighbours[a][b]

    def steps(self, stations: Sequence[str]) -> list[Edge]:
        """The links, in order and direction, under a train that calls at these stations."""
        steps = []
        for a, b in pairwise(stations):
            via = self._via.get(edge(a, b))
            steps += self.steps(via if via[0] == a else via[::-1]) if via else [(a, b)]
        return steps

    @property
    def express_hops(self) -> int:
        """How many hops proved to be no link."""
        return len(self._via)

    def _add(self, a: str, b: str, hop: Hop) -> None:
        self._neighbours[a][b] = self._neighbours[b][a] = hop

    def _remove_express_hops(self) -> None:
        """Longest first. Splitting a hop can make new ones, so this repeats until nothing changes."""
        while True:
            removed = len(self._via)
            for a, b in sorted(
                self._users.keys() - self._via.keys(), key=lambda ends: (-self.hop(*ends).km, ends)
            ):
                hop = self._neighbours[a].pop(b)
                del self._neighbours[b][a]
                if via := self._stations_skipped(a, b, hop):
                    self._via[a, b] = via
                else:
                    self._add(a, b, hop)
            if len(self._via) == removed:
                return

    def _stations_skipped(self, a: str, b: str, hop: Hop) -> list[str] | None:
        """The stations from a to b, if the hop runs through some without stopping."""
        other_way = self._shortest_way(a, b, limit_km=5 * hop.km)
        if other_way is None:
            return None
        km, way = other_way
        between = way[1:-1]
        along, off = nearest_spots(
            np.array([self._points[station] for station in between]), hop.course
        )
        away = off.min(axis=1)
        also_calls = [set(between) & set(working.stations) for working in self._users[a, b]]
        # Trains that call at those stations too are going round a ring or a loop, unless the shape says otherwise.
        passes_them = away.max() <= 2 * ON_COURSE_KM if hop.drawn else not all(also_calls)
        if passes_them and km <= self._slack(hop, way) * hop.km:
            return way
        if not self._one_line:
            return None
        served = set.intersection(*also_calls)
        spots = zip(
            along[np.arange(len(between)), off.argmin(axis=1)],
            between,
            away <= ON_COURSE_KM,
            strict=True,
        )
        return self._split(
            a,
            b,
            hop,
            sorted((at, s) for at, s, on_course in spots if on_course and s not in served),
        )

    def _slack(self, hop: Hop, way: list[str]) -> float:
        if hop.drawn:
            return MEASURED_SLACK
        if self._one_line and any(
            set(way) <= set(working.stations) for working in self._calling[way[0]]
        ):
            return STOPPING_TRAIN_SLACK
        return STRAIGHT_SLACK

    def _split(
        self, a: str, b: str, hop: Hop, on_course: list[tuple[float, str]]
    ) -> list[str] | None:
        """Skip-stop service, or stations served one way only: no train calls at all, so some links are no hop."""
        corners = np.append(0, np.cumsum(steps_km(hop.course)))
        length = corners[-1]
        inner = [
            (at, station) for at, station in on_course if ON_COURSE_KM < at < length - ON_COURSE_KM
        ]
        first, last = (a, b) if self._starts_at(hop, a, b) else (b, a)
        spots = [(0.0, first), *inner, (length, last)]
        way = [station for _, station in spots]
        if not inner or any(edge(*step) in self._via for step in pairwise(way)):
            return None
        for (start, here), (end, there) in pairwise(spots):
            self._users[edge(here, there)] += self._users[a, b]
            if there not in self._neighbours[here]:
                bends = hop.course[(corners > start) & (corners < end)]
                course = np.vstack([self._points[here], bends, self._points[there]])
                self._add(
                    here, there, Hop(float(hop.km * (end - start) / length), course, hop.measured)
                )
        return way

    def _starts_at(self, hop: Hop, a: str, b: str) -> bool:
        return bool(
            np.linalg.norm(hop.course[0] - self._points[a])
            <= np.linalg.norm(hop.course[0] - self._points[b])
        )

    def _shortest_way(self, a: str, b: str, limit_km: float) -> tuple[float, list[str]] | None:
        queue = [(0.0, [a])]
        seen = set()
        while queue:
            km, way = heappop(queue)
            if way[-1] == b:
                return km, way
            if way[-1] not in seen:
                seen.add(way[-1])
                for station, hop in self._neighbours[way[-1]].items():
                    if station not in seen and km + hop.km <= limit_km:
                        heappush(queue, (km + hop.km, [*way, station]))
        return None


def _usual(hops: list[tuple[Hop, int]]) -> Hop:
    """The median hop over all trains, of the measured ones if there are any."""
    ranked = sorted(
        [sample for sample in hops if sample[0].measured] or hops, key=lambda sample: sample[0].km
    )
    trains = np.cumsum([count for _, count in ranked])
    return ranked[int(np.searchsorted(trains, trains[-1] / 2))][0]
