"""From routes to lines, and from their patterns of stops to runs between stations."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, pairwise

from mulsrs.case import Floats
from mulsrs.importers.gtfs.routes import Route
from mulsrs.importers.gtfs.shapes import Hop, measure
from mulsrs.importers.gtfs.stations import Station
from mulsrs.importers.gtfs.timetable import Pattern


@dataclass(frozen=True)
class Run:
    """A pattern by stations. It leaves `stations[i]` at its call number `calls[i]`, and `hops[i]` leads on."""

    pattern: Pattern
    stations: tuple[str, ...]
    calls: tuple[int, ...]
    hops: tuple[Hop, ...]


@dataclass(frozen=True)
class Line:
    """One route or, where the feed splits a line by direction or branch, several."""

    routes: tuple[Route, ...]
    runs: tuple[Run, ...]

    @property
    def id(self) -> str:
        """That of its first route."""
        return self.routes[0].id


def find_lines(
    routes: list[Route],
    patterns: list[Pattern],
    shapes: dict[str, Floats],
    station_of: dict[str, Station],
) -> list[Line]:
    """The lines that run between two stations or more, in the order of routes.txt."""
    runs: dict[str, list[Run]] = defaultdict(list)
    for pattern in patterns:
        run = _run(pattern, shapes.get(pattern.shape), station_of)
        if run.hops:
            runs[pattern.route].append(run)
    running = [route for route in routes if route.id in runs]
    steps = {
        route: {step for run in runs[route.id] for step in pairwise(run.stations)}
        for route in running
    }
    family = {route: {route} for route in running}
    for a, b in combinations(running, 2):
        if _same_name_and_meet(a, b, steps) or _opposite_directions(steps[a], steps[b]):
            members = family[a] | family[b]
            family.update(dict.fromkeys(members, members))
    families = dict.fromkeys(
        tuple(route for route in running if route in family[first]) for first in running
    )
    return [
        Line(members, tuple(run for route in members for run in runs[route.id]))
        for members in families
    ]


def _run(pattern: Pattern, shape: Floats | None, station_of: dict[str, Station]) -> Run:
    stations = [station_of[stop.place.id].id for stop in pattern.stops]
    hops = measure(pattern, shape)
    leaving = [call for call, (here, there) in enumerate(pairwise(stations)) if here != there]
    calls = (*leaving, len(hops))
    return Run(
        pattern,
        tuple(stations[call] for call in calls),
        calls,
        tuple(hops[call] for call in leaving),
    )


def _same_name_and_meet(a: Route, b: Route, steps: dict[Route, set[tuple[str, str]]]) -> bool:
    if (a.agency, a.type, a.label) != (b.agency, b.type, b.label):
        return False
    # Some feeds give every line one short name, such as "Metro", and tell them apart by colour or long name.
    shares_track = bool(
        {frozenset(step) for step in steps[a]} & {frozenset(step) for step in steps[b]}
    )
    meet = bool(set[str]().union(*steps[a]) & set[str]().union(*steps[b]))
    return a.color == b.color and (shares_track or (meet and a.long_name == b.long_name))


def _opposite_directions(one: set[tuple[str, str]], other: set[tuple[str, str]]) -> bool:
    return not one & other and one == {(b, a) for a, b in other}
