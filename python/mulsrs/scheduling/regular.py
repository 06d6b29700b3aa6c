"""The regular service, for a case without `trains.csv`.

Trains enter each link at whole headways from one another, so that ways which share track can fill
it. A train that joins another way's track waits for its turn. Where ways compete for a link, each
gets paths in proportion to its parcels, spread over the day.
"""

import heapq
import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np

from mulsrs.case import Case, headway_seconds, regular_starts
from mulsrs.plans import Route
from mulsrs.scheduling.trains import Train, may_start
from mulsrs.scheduling.ways import Link, Ring, Stations, Way, line_service
from mulsrs.tables import DAY_SECONDS

_SECONDS_AN_HOUR = 3600
_TAKEN = -1.0


def regular_trains(case: Case, routes: Iterable[Route]) -> list[Train]:
    """Trains that give each leg of these routes a through service."""
    legs_of: dict[str, dict[Stations, float]] = defaultdict(lambda: defaultdict(float))
    for route in routes:
        for leg in route.legs:
            if len(leg.stops) > 1 and route.parcels > 0:
                legs_of[leg.line][leg.stops] += route.parcels

    trains = []
    for name in case.lines["id"]:
        if name in legs_of:
            line = _Line(case, name)
            service = line_service(line.links, legs_of[name])
            for ring in service.rings:
                line.circle(ring)
            line.share_paths(service.ways)
            line.share_paths(service.short_ways)
            trains += line.trains()
    return trains


class _Line:
    """One line's timetable in the making. Times are whole seconds."""

    def __init__(self, case: Case, name: str) -> None:
        self._name = name
        self._headway = headway_seconds(case)
        self._starts = regular_starts(case)
        self._case = case
        self.links: list[Link] = []
        self._running: dict[Link, int] = {}
        links = case.links.filter(line=name).select("from", "to", "km")
        for start, end, km in links.iter_rows():
            seconds = math.ceil(_SECONDS_AN_HOUR * km / case.settings.screening.rail_kmh)
            self.links.append((start, end))
            self._running[start, end] = seconds
            self._running[end, start] = seconds
        self._phase: dict[Link, int] = {}
        """How long after a start, less whole headways, trains enter each link."""
        self._entries: dict[Link, list[int]] = defaultdict(list)
        """The times of day at which trains enter each link, sorted."""
        self._runs: list[tuple[tuple[int, ...], Stations]] = []

    def trains(self) -> list[Train]:
        """Numbered in the order in which they start."""
        return [
            Train(f"{self._name}-{number}", self._name, stations, times, (True,) * len(times))
            for number, (times, stations) in enumerate(sorted(self._runs), 1)
        ]

    def share_paths(self, ways: Sequence[Way]) -> None:
        """Gives the next path to the way with the fewest trains for its parcels, until none fit."""
        ways = sorted(ways, key=lambda way: -way.peak_parcels)
        runners = [self._spread_trains(way.stations) for way in ways]
        trains_per_parcel = [1 / way.peak_parcels for way in ways]
        queue = [(0.0, index) for index in range(len(ways))]
        while queue:
            served, index = heapq.heappop(queue)
            if next(runners[index], False):
                heapq.heappush(queue, (served + trains_per_parcel[index], index))

    def circle(self, ring: Ring) -> None:
        """Runs trains that stay on a ring for as long as they reach its start at a free start."""
        offsets = [0, *accumulate(self._running[link] for link in pairwise(ring.lap))]
        lap_seconds = max(1, math.ceil(offsets[-1] / self._headway)) * self._headway
        free = set(self._starts)
        for start in self._starts:
            laps = 0
            while start + laps * lap_seconds in free:
                free.remove(start + laps * lap_seconds)
                laps += 1
            if laps == 0:
                continue
            stations = ring.lap[:-1] * (laps + 1)
            times = [
                start + lap * lap_seconds + offset
                for lap in range(laps + 1)
                for offset in offsets[:-1]
            ]
            end_of_laps = laps * (len(ring.lap) - 1) + 1
            for end in (end_of_laps + ring.run_on, end_of_laps):
                if self._book(stations[:end], times[:end]):
                    break

    def _spread_trains(self, stations: Stations) -> Iterator[bool]:
        """Books one more train at each step, as far in time as it can be from the earlier ones."""
        offsets = self._offsets(stations)
        starts = np.array(
            [start for start in self._starts if may_start(self._case, start + offsets[0])]
        )
        distance = np.full(len(starts), np.inf)
        while len(starts) and distance.max() > _TAKEN:
            farthest = int(distance.argmax())
            start = int(starts[farthest])
            distance[farthest] = _TAKEN
            if self._book(stations, [start + offset for offset in offsets]):
                distance = np.minimum(distance, np.abs(starts - start))
                yield True

    def _offsets(self, stations: Stations) -> list[int]:
        """A way's times after a start, in step with the ways whose track it shares."""
        offsets = [0]
        is_in_step = False
        for link in pairwise(stations):
            if link in self._phase:
                wait = (self._phase[link] - offsets[-1]) % self._headway
                if is_in_step:
                    offsets[-1] += wait
                else:
                    offsets = [offset + wait for offset in offsets]
                is_in_step = True
            offsets.append(offsets[-1] + self._running[link])
        for link, offset in zip(pairwise(stations), offsets, strict=False):
            self._phase.setdefault(link, offset % self._headway)
        return offsets

    def _book(self, stations: Stations, times: Sequence[int]) -> bool:
        """Adds a train, if it keeps a headway from every train on each link, itself included."""
        booked: list[tuple[list[int], int]] = []
        for link, time in zip(pairwise(stations), times, strict=False):
            entries = self._entries[link]
            time_of_day = time % DAY_SECONDS
            if not self._is_clear(entries, time_of_day):
                for entries, time_of_day in booked:
                    entries.remove(time_of_day)
                return False
            insort(entries, time_of_day)
            booked.append((entries, time_of_day))
        midnight = times[0] - times[0] % DAY_SECONDS
        self._runs.append((tuple(time - midnight for time in times), stations))
        return True

    def _is_clear(self, entries: list[int], time: int) -> bool:
        if not entries:
            return True
        after = bisect_left(entries, time)
        since_last = (time - entries[after - 1]) % DAY_SECONDS
        until_next = (entries[after % len(entries)] - time) % DAY_SECONDS
        return min(since_last, until_next) >= self._headway
