"""The shortest way between two stations over some hops."""

import math
from collections.abc import Mapping
from heapq import heappop, heappush
from typing import NamedTuple

from mulsrs.importers.network.model import Hop

Neighbours = Mapping[str, Mapping[str, Hop]]


class TrackWay(NamedTuple):
    km: float
    stations: list[str]


def shortest_way(
    neighbours: Neighbours, start: str, end: str, limit_km: float = math.inf
) -> TrackWay | None:
    """Dijkstra's algorithm. None if there is no way within the limit."""
    queue = [TrackWay(0.0, [start])]
    seen = set()
    while queue:
        way = heappop(queue)
        here = way.stations[-1]
        if here == end:
            return way
        if here in seen:
            continue
        seen.add(here)
        for station, hop in neighbours.get(here, {}).items():
            if station not in seen and way.km + hop.km <= limit_km:
                heappush(queue, TrackWay(way.km + hop.km, [*way.stations, station]))
    return None
