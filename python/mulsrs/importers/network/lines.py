"""From routes to lines, and from their patterns of stops to runs between stations."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

from scipy.cluster.hierarchy import DisjointSet

from mulsrs.importers.network.model import Edge, Hop, Pattern, PublishedRoute, Stop, edge
from mulsrs.importers.network.route_names import line_name, name_one_line

# A way back may skip a station, or take another street.
_MOSTLY = 0.6


@dataclass(frozen=True)
class LineRun:
    """A pattern by stations. It leaves `stations[i]` at its call `calls[i]`, along `hops[i]`."""

    pattern: Pattern
    stations: tuple[str, ...]
    calls: tuple[int, ...]
    hops: tuple[Hop, ...]


@dataclass(frozen=True, eq=False)
class MetroLine:
    """One route or, where the source splits a line by direction, branch or section, several."""

    routes: tuple[PublishedRoute, ...]
    runs: tuple[LineRun, ...]
    stops_at: Mapping[str, tuple[Stop, ...]]  # by station, the line's own platforms

    @property
    def id(self) -> str:
        """That of its first route."""
        return self.routes[0].id

    @property
    def name(self) -> str:
        return line_name(self.routes)

    @property
    def color(self) -> str | None:
        return next((route.color for route in self.routes if route.color), None)


class Course:
    """Where some runs go, to compare with others."""

    def __init__(self, runs: Sequence[LineRun]) -> None:
        self.steps = {step for run in runs for step in pairwise(run.stations)}
        self.edges: set[Edge] = {edge(*step) for step in self.steps}
        self.stations = {station for run in runs for station in run.stations}

    @cached_property
    def ends(self) -> set[str]:
        neighbours = Counter(station for ends in self.edges for station in ends)
        return {station for station, count in neighbours.items() if count == 1}

    def reversed_share(self, other: "Course") -> float:
        """How much of the longer of two one-way courses the other runs backwards."""
        if self.steps & other.steps:
            return 0
        return len(self.edges & other.edges) / max(len(self.edges), len(other.edges))


def find_lines(
    routes: Sequence[PublishedRoute],
    patterns: Sequence[Pattern],
    station_of: Mapping[str, str],
    merges: Sequence[Sequence[PublishedRoute]] = (),
    own_lines: Sequence[PublishedRoute] = (),
) -> list[MetroLine]:
    """The lines that run between two stations or more, in the order of their routes.

    `station_of` is by place. The user knows each of `merges` to be one line, and `own_lines` not
    to belong to the line that their names suggest.
    """
    runs: dict[str, list[LineRun]] = defaultdict(list)
    for pattern in patterns:
        run = _run(pattern, station_of)
        if run.hops:
            runs[pattern.route].append(run)
    running = [route for route in routes if route.id in runs]
    courses = {route: Course(runs[route.id]) for route in running}
    families = DisjointSet(running)
    pairs = list(combinations([route for route in running if route not in own_lines], 2))
    for a, b in pairs:
        if _are_named_as_one(a, b, courses[a], courses[b]):
            families.merge(a, b)
    ways_back = [(a, b) for a, b in pairs if _is_way_back(a, b, courses[a], courses[b])]
    for a, b in sorted(ways_back, key=lambda pair: _differences(*pair)):
        lacking = sum(_lacks_way_back(each, families.subset(each), courses) for each in (a, b))
        # A short turn of one line may be the reverse of another line, which has its own way back.
        if lacking >= _differences(a, b):
            families.merge(a, b)
    for merge in merges:
        for a, b in pairwise(route for route in merge if route in courses):
            families.merge(a, b)

    members: dict[PublishedRoute, list[PublishedRoute]] = defaultdict(list)
    for route in running:
        members[families[route]].append(route)
    return [
        _line(family, [run for route in family for run in runs[route.id]], station_of)
        for family in members.values()
    ]


def may_be_one_line(lines: Sequence[MetroLine]) -> list[tuple[MetroLine, MetroLine]]:
    """Pairs of which one runs wholly on the other's track, or continues it or its name."""
    courses = {line: Course(line.runs) for line in lines}
    pairs = []
    for a, b in combinations(lines, 2):
        one = courses[a]
        other = courses[b]
        if a.color and b.color and a.color != b.color:
            continue
        is_within = one.stations <= other.stations or other.stations <= one.stations
        continues = bool(one.ends & other.ends) and len(one.stations & other.stations) == 1
        branches = bool(one.ends & other.stations or other.ends & one.stations)
        shorter, longer = sorted((a.name, b.name), key=len)
        is_named_after = longer.startswith(shorter) and not longer[len(shorter) :][:1].isdigit()
        if is_within or continues or (branches and is_named_after):
            pairs.append((a, b))
    return pairs


def _run(pattern: Pattern, station_of: Mapping[str, str]) -> LineRun:
    stations = [station_of[stop.place.id] for stop in pattern.stops]
    leaving = [call for call, (here, there) in enumerate(pairwise(stations)) if here != there]
    calls = (*leaving, len(pattern.hops))
    hops = tuple(pattern.hops[call] for call in leaving)
    return LineRun(pattern, tuple(stations[call] for call in calls), calls, hops)


def _line(
    routes: Sequence[PublishedRoute], runs: Sequence[LineRun], station_of: Mapping[str, str]
) -> MetroLine:
    stops_at: dict[str, dict[str, Stop]] = defaultdict(dict)
    for run in runs:
        for stop in run.pattern.stops:
            stops_at[station_of[stop.place.id]][stop.id] = stop
    platforms = {station: tuple(stops.values()) for station, stops in stops_at.items()}
    return MetroLine(tuple(routes), tuple(runs), platforms)


def _is_way_back(a: PublishedRoute, b: PublishedRoute, one: Course, other: Course) -> bool:
    look_alike = (a.color is not None and a.color == b.color) or one.ends == other.ends
    return one.reversed_share(other) >= (_MOSTLY if look_alike else 1)


def _differences(a: PublishedRoute, b: PublishedRoute) -> int:
    """Of name and colour. Where a colour is missing, the name counts for both."""
    names_differ = a.label != b.label and not name_one_line(a, b)
    return names_differ + (a.color != b.color if a.color and b.color else names_differ)


def _lacks_way_back(
    route: PublishedRoute, family: set[PublishedRoute], courses: Mapping[PublishedRoute, Course]
) -> bool:
    steps = courses[route].steps
    back = {(b, a) for member in family for a, b in courses[member].steps}
    return len(steps & back) < _MOSTLY * len(steps)


def _are_named_as_one(a: PublishedRoute, b: PublishedRoute, one: Course, other: Course) -> bool:
    if one.stations.isdisjoint(other.stations):
        return False
    colors = {a.color, b.color} - {None}
    if (a.agency, a.type) != (b.agency, b.type) or len(colors) > 1:
        return False
    share_track = not one.edges.isdisjoint(other.edges)
    # Some feeds give every line one short name, such as "Metro", and tell them apart otherwise.
    if a.label == b.label and a.color == b.color and (share_track or a.long_name == b.long_name):
        return True
    ends_on_other = bool(one.ends & other.stations or other.ends & one.stations)
    # A lone letter with nothing else in common may stand for "metro" or "shuttle".
    is_letter = a.label == b.label and len(a.label) == 1 and a.label.isalpha()
    return name_one_line(a, b) and (share_track or (ends_on_other and not is_letter))
