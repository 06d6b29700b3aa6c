"""The ways along a line on which the regular service runs through trains.

A way is a leg of the plan, continued at both ends to the next terminus or junction. So on a plain
line there is one way in each direction, and on a ring each way is a lap.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

Stations = tuple[str, ...]
Link = tuple[str, str]


@dataclass
class Way:
    stations: Stations
    legs: dict[Stations, float] = field(default_factory=dict)
    """The parcels a day on each leg that its trains serve."""

    @property
    def peak_parcels(self) -> float:
        """On its busiest link."""
        on_link: dict[Link, float] = defaultdict(float)
        for leg, parcels in self.legs.items():
            for link in pairwise(leg):
                on_link[link] += parcels
        return max(on_link.values())


@dataclass(frozen=True)
class Ring:
    """One direction of a ring line, where legs cross every station that could start a lap."""

    lap: Stations
    """It ends where it starts."""
    run_on: int
    """The links past the end of a lap that the last lap needs for the legs that cross there."""


@dataclass
class LineService:
    rings: list[Ring] = field(default_factory=list)
    ways: list[Way] = field(default_factory=list)
    short_ways: list[Way] = field(default_factory=list)
    """Parts of longer ways. Their trains take the paths that are left."""


def line_service(links: Iterable[Link], legs: Mapping[Stations, float]) -> LineService:
    """What a line with these links must run, so that each leg has a through train."""
    neighbours: dict[str, list[str]] = defaultdict(list)
    for start, end in links:
        neighbours[start].append(end)
        neighbours[end].append(start)

    ways: dict[Stations, Way] = {}
    for leg, parcels in legs.items():
        stations = _continued(leg, neighbours)
        if _is_ring(stations, neighbours):
            stations = _lap_from(stations, min(stations))
        ways.setdefault(stations, Way(stations)).legs[leg] = parcels

    service = LineService()
    for way in sorted(ways.values(), key=lambda way: -len(way.stations)):
        if _is_ring(way.stations, neighbours):
            _add_ring(service, way)
        elif longer := [other for other in service.ways if _holds(other.stations, way.stations)]:
            longer[0].legs.update(way.legs)
            service.short_ways.append(way)
        else:
            service.ways.append(way)
    return service


def _continued(leg: Stations, neighbours: Mapping[str, list[str]]) -> Stations:
    """Continues a leg both ways, while there is one link to go on by that it has not run yet."""
    stations = list(leg)
    for _ in ("forward", "backward"):
        links = set(pairwise(stations))
        while len(onward := neighbours[stations[-1]]) == 2:
            (following,) = (station for station in onward if station != stations[-2])
            if (stations[-1], following) in links:
                break
            links.add((stations[-1], following))
            stations.append(following)
        stations.reverse()
    return tuple(stations)


def _is_ring(stations: Stations, neighbours: Mapping[str, list[str]]) -> bool:
    is_one_lap = stations[0] == stations[-1] and len(set(stations)) == len(stations) - 1
    return is_one_lap and all(len(neighbours[station]) == 2 for station in stations)


def _lap_from(lap: Stations, origin: str) -> Stations:
    at = lap.index(origin)
    return (*lap[at:-1], *lap[: at + 1])


def _add_ring(service: LineService, way: Way) -> None:
    """Starts laps where the fewest legs ride through. If none do, each lap is a train."""
    through: Counter[str] = Counter()
    ending: Counter[str] = Counter()
    for leg in way.legs:
        through.update(leg[1:-1])
        ending[leg[-1]] += 1
    origin = min(way.stations, key=lambda station: (through[station], ending[station]))
    lap = _lap_from(way.stations, origin)
    crossing = [leg for leg in way.legs if origin in leg[1:-1]]
    if crossing:
        run_on = max(len(leg) - 1 - leg.index(origin, 1) for leg in crossing)
        service.rings.append(Ring(lap, run_on))
    else:
        service.ways.append(Way(lap, way.legs))


def _holds(whole: Stations, part: Stations) -> bool:
    starts = (at for at, station in enumerate(whole) if station == part[0])
    return any(whole[at : at + len(part)] == part for at in starts)
