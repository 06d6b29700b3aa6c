"""From the hops that trains make to the track under them.

An express's long hop is no track of its own.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mulsrs.importers.geometry import apart_km, farthest_km, nearest_spots, steps_km
from mulsrs.importers.network.lines import LineRun, MetroLine
from mulsrs.importers.network.model import Edge, Hop, edge, points_of
from mulsrs.importers.network.rare_trips import rare_hops
from mulsrs.importers.network.ways import TrackWay, shortest_way

# A station is on a hop's course if it is this near to it, and this far from both of its ends.
ON_COURSE_KM = 0.15
# How much longer than a hop the way through other stations may be, for both to be one track.
MEASURED_SLACK = 1.1
STRAIGHT_SLACK = 1.2
# Within one line, a stopping train that makes the same journey is evidence enough round a bend.
STOPPING_TRAIN_SLACK = 2.0
_FARTHEST_WAY_FACTOR = 5


class Track:
    """The links of a line."""

    def __init__(self, line: MetroLine) -> None:
        # Each station is where this line's own platform is: in a large interchange, not its centre.
        platforms = points_of(stops[-1] for stops in line.stops_at.values())
        self._points = dict(zip(line.stops_at, platforms, strict=True))
        self._runs = line.runs
        self._rare = rare_hops(line.runs)
        self._runs_on: dict[Edge, list[LineRun]] = defaultdict(list)
        self._neighbours: dict[str, dict[str, Hop]] = defaultdict(dict)
        self._via: dict[Edge, list[str]] = {}
        samples: dict[Edge, list[tuple[Hop, int]]] = defaultdict(list)
        for run in line.runs:
            for step, hop in zip(pairwise(run.stations), run.hops, strict=True):
                samples[edge(*step)].append((hop, run.pattern.trains))
                self._runs_on[edge(*step)].append(run)
        for (a, b), hops in samples.items():
            self._add(a, b, _usual(hops))
        self._remove_express_hops()

    @property
    def links(self) -> list[Edge]:
        """In running order and direction, those of the longest run first."""
        links: dict[Edge, Edge] = {}
        for run in sorted(self._runs, key=lambda run: -len(run.stations)):
            for step in self.steps(run.stations):
                links.setdefault(edge(*step), step)
        return list(links.values())

    @property
    def express_hops(self) -> int:
        """How many hops proved to be no link."""
        return len(self._via)

    def hop(self, a: str, b: str) -> Hop:
        """The link between two neighbours."""
        return self._neighbours[a][b]

    def neighbours(self, station: str) -> set[str]:
        return set(self._neighbours.get(station, ()))

    def way(self, a: str, b: str, limit_km: float = math.inf) -> TrackWay | None:
        """The shortest along the line."""
        return shortest_way(self._neighbours, a, b, limit_km)

    def steps(self, stations: Sequence[str]) -> list[Edge]:
        """The links, in order and direction, under a train that calls at these stations."""
        steps = []
        for a, b in pairwise(stations):
            via = self._via.get(edge(a, b))
            if via is None:
                steps.append((a, b))
            else:
                steps += self.steps(via if via[0] == a else via[::-1])
        return steps

    def way_under(self, a: str, b: str, hop: Hop) -> list[str] | None:
        """This line's stations from a to b, if another line's hop runs through them."""
        way = self.way(a, b, (MEASURED_SLACK if hop.is_drawn else STRAIGHT_SLACK) * hop.km)
        if way is None or (hop.is_drawn and not self._lie_along(way.stations, hop)):
            return None
        return way.stations

    def _add(self, a: str, b: str, hop: Hop) -> None:
        self._neighbours[a][b] = hop
        self._neighbours[b][a] = hop

    def _remove_express_hops(self) -> None:
        """Longest first. Splitting a hop can make new ones, so this repeats until none goes."""
        while True:
            removed = len(self._via)
            remaining = self._runs_on.keys() - self._via.keys()
            for a, b in sorted(remaining, key=lambda ends: (-self.hop(*ends).km, ends)):
                hop = self._neighbours[a].pop(b)
                del self._neighbours[b][a]
                if via := self._stations_passed(a, b, hop):
                    self._via[a, b] = via
                else:
                    self._add(a, b, hop)
            if len(self._via) == removed:
                return

    def _stations_passed(self, a: str, b: str, hop: Hop) -> list[str] | None:
        """The stations from a to b, if the hop runs through some without stopping."""
        is_unproven = (a, b) in self._rare and not hop.is_drawn
        way = self.way(a, b, math.inf if is_unproven else _FARTHEST_WAY_FACTOR * hop.km)
        if way is None:
            return None
        between = way.stations[1:-1]
        also_calls = [set(between) & set(run.stations) for run in self._runs_on[a, b]]
        # Trains that call at those stations too go round a loop, unless the shape says otherwise.
        passes_them = self._lie_along(between, hop) if hop.is_drawn else not all(also_calls)
        if passes_them and way.km <= self._slack(hop, way.stations, is_unproven) * hop.km:
            return way.stations
        served = set.intersection(*also_calls)
        return self._split(a, b, hop, [station for station in between if station not in served])

    def _lie_along(self, stations: Sequence[str], hop: Hop) -> bool:
        points = np.array([self._points[station] for station in stations])
        return farthest_km(points, hop.course) <= 2 * ON_COURSE_KM

    def _slack(self, hop: Hop, way: list[str], is_unproven: bool) -> float:
        if hop.is_drawn:
            return MEASURED_SLACK
        has_stopping_train = any(set(way) <= set(run.stations) for run in self._runs)
        if has_stopping_train and is_unproven:
            return math.inf
        return STOPPING_TRAIN_SLACK if has_stopping_train else STRAIGHT_SLACK

    def _split(self, a: str, b: str, hop: Hop, skipped: list[str]) -> list[str] | None:
        """For skip-stop service, or stations served one way: no train calls at all of them."""
        corners_km = np.append(0, np.cumsum(steps_km(hop.course)))
        length_km = corners_km[-1]
        inner = [
            (at_km, station)
            for at_km, station in self._on_course(skipped, hop)
            if ON_COURSE_KM < at_km < length_km - ON_COURSE_KM
        ]
        first, last = sorted((a, b), key=lambda end: apart_km(hop.course[0], self._points[end]))
        spots = [(0.0, first), *inner, (length_km, last)]
        way = [station for _, station in spots]
        if not inner or any(edge(*step) in self._via for step in pairwise(way)):
            return None
        for (start_km, here), (end_km, there) in pairwise(spots):
            self._runs_on[edge(here, there)] += self._runs_on[a, b]
            if there not in self._neighbours[here]:
                bends = hop.course[(corners_km > start_km) & (corners_km < end_km)]
                course = np.vstack([self._points[here], bends, self._points[there]])
                km = float(hop.km * (end_km - start_km) / length_km)
                self._add(here, there, Hop(km, course, hop.is_measured))
        return way

    def _on_course(self, stations: list[str], hop: Hop) -> list[tuple[float, str]]:
        """Those that lie on the hop's course, with the km along it, in order."""
        spots = []
        for station in stations:
            [along_km], [off_km] = nearest_spots(self._points[station][None], hop.course)
            if off_km.min() <= ON_COURSE_KM:
                spots.append((float(along_km[off_km.argmin()]), station))
        return sorted(spots)


def _usual(samples: list[tuple[Hop, int]]) -> Hop:
    """The median hop over all trains, of the measured ones if there are any."""
    measured = [(hop, trains) for hop, trains in samples if hop.is_measured]
    ranked = sorted(measured or samples, key=lambda sample: sample[0].km)
    trains = np.cumsum([count for _, count in ranked])
    hop, _ = ranked[int(np.searchsorted(trains, trains[-1] / 2))]
    return hop
