"""Which lines run on the same track. A feed does not say, so this weighs what it shows."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, permutations, product
from typing import NamedTuple

from mulsrs.errors import Fault, InputError
from mulsrs.importers.geometry import apart_km, farthest_km
from mulsrs.importers.gtfs.options import TrackSpan
from mulsrs.importers.network import BuiltNetwork, Edge, Hop, MetroLine, Track, edge, points_of
from mulsrs.tables import did_you_mean, listed, quoted

_SAME_POSITION_KM = 0.01
# Two shapes that part by more than this between two stations are two tunnels.
_SAME_COURSE_KM = 0.2


class Link(NamedTuple):
    line: str
    ends: Edge


class Overlay(NamedTuple):
    """A link runs on the track of `host`, through these of its stations."""

    link: Link
    host: str
    stations: list[str]


def inferred_overlays(lines: Sequence[MetroLine], tracks: Mapping[str, Track]) -> Iterator[Overlay]:
    for line, host in permutations(lines, 2):
        if len(line.stops_at.keys() & host.stops_at.keys()) < 2:
            continue
        track = tracks[line.id]
        ways = {
            edge(a, b): way
            for a, b in track.links
            if (way := _way_on_host(line, track.hop(a, b), (a, b), host, tracks[host.id]))
        }
        for ends, way in ways.items():
            is_alone = not any(set(ends) & set(other) for other in ways if other != ends)
            both_go_on = all(
                len(each.neighbours(end)) > 1 for each in (track, tracks[host.id]) for end in ends
            )
            is_proven = all(_share_platform(line, host, end) for end in ends)
            # Lines that meet at two stations in a row and part again have tracks of their own.
            if is_proven or not (is_alone and both_go_on):
                yield Overlay(Link(line.id, ends), host.id, way)


def _way_on_host(
    line: MetroLine, hop: Hop, ends: Edge, host: MetroLine, track: Track
) -> list[str] | None:
    """The host's stations under a link, if nothing shows that the two are apart."""
    if not all(end in host.stops_at for end in ends):
        return None
    stop_alike = all(_stop_at_same_spot(line, host, end) for end in ends)
    # Trains from one platform to the same station use one track, whichever platform they reach.
    one_platform = any(_share_platform(line, host, end) for end in ends)
    same_stations = all(_share_place(line, host, end) for end in ends)
    if not (stop_alike or (one_platform and same_stations)):
        return None
    a, b = ends
    if b in track.neighbours(a):
        return None if _part(hop, track.hop(a, b)) else [a, b]
    way = track.way_under(a, b, hop)
    is_other_branch = way is not None and any(station in line.stops_at for station in way[1:-1])
    return None if is_other_branch else way


def _part(one: Hop, other: Hop) -> bool:
    if not (one.is_drawn and other.is_drawn):
        return False
    apart = max(farthest_km(one.course, other.course), farthest_km(other.course, one.course))
    return apart > _SAME_COURSE_KM


def _stop_at_same_spot(line: MetroLine, host: MetroLine, station: str) -> bool:
    pairs = product(points_of(line.stops_at[station]), points_of(host.stops_at[station]))
    return any(apart_km(a, b) <= _SAME_POSITION_KM for a, b in pairs)


def _share_place(line: MetroLine, host: MetroLine, station: str) -> bool:
    places = {stop.place.id for stop in line.stops_at[station]}
    return any(stop.place.id in places for stop in host.stops_at[station])


def _share_platform(line: MetroLine, host: MetroLine, station: str) -> bool:
    """A stop without a parent may stand for a whole station, and proves nothing."""
    platforms = {stop.id for stop in line.stops_at[station] if stop.parent}
    return any(stop.id in platforms for stop in host.stops_at[station])


def declared_ways(
    stretch: TrackSpan,
    network: BuiltNetwork,
    lines: Sequence[MetroLine],
    tracks: Mapping[str, Track],
) -> dict[str, list[str]]:
    """By line, the stations of a stretch that the user has named."""
    start = _station_named(stretch.start, stretch, network)
    end = _station_named(stretch.end, stretch, network)
    ways = {line: tracks[line.id].way(start, end) for line in lines if start != end}
    running = {line: way.stations for line, way in ways.items() if way}
    between = f"between {quoted(stretch.start)} and {quoted(stretch.end)}"
    if len(running) < 2:
        problem = f"{stretch.flag}: fewer than two lines run {between}"
        raise InputError(Fault(problem, "Give the two stations at the ends of the stretch."))
    chosen = {}
    for name in stretch.lines:
        named = [line for line in running if name in _names(line)]
        if not named:
            problem = f"{stretch.flag}: no line {quoted(name)} runs {between}"
            remedy = f"Choose from {listed([line.id for line in running], 30)}."
            raise InputError(Fault(problem, remedy))
        chosen[named[0].id] = running[named[0]]
    return chosen or {line.id: way for line, way in running.items()}


def declared_overlays(stretch: TrackSpan, ways: Mapping[str, list[str]]) -> Iterator[Overlay]:
    """Lays each line on the one that calls most often."""
    if len(ways) < 2:
        problem = f"{stretch.flag} names one line"
        raise InputError(Fault(problem, "Name all that share the track, or none."))
    host = max(ways, key=lambda line: len(ways[line]))
    position = {station: index for index, station in enumerate(ways[host])}
    for line, way in ways.items():
        positions = [position.get(station, -1) for station in way]
        if positions != sorted(positions) or min(positions) < 0:
            problem = f"{stretch.flag}: {quoted(line)} and {quoted(host)} pass different stations"
            raise InputError(Fault(problem, "Name a shorter stretch, or merge them with --join."))
        if line != host:
            for first, last in pairwise(positions):
                under = ways[host][first : last + 1]
                yield Overlay(Link(line, edge(under[0], under[-1])), host, under)


def _station_named(name: str, stretch: TrackSpan, network: BuiltNetwork) -> str:
    merged = network.merged
    if name in merged.station_of:
        return merged.station_of[name]
    by_platform = {
        station
        for line in network.lines
        for station, stops in line.stops_at.items()
        if any(stop.id == name for stop in stops)
    }
    by_name = {station.id for station in merged.stations.values() if station.name == name}
    found = by_platform or by_name
    if len(found) != 1:
        problem = f"{stretch.flag} names {quoted(name)}, which is no one station"
        remedy = f"{did_you_mean(name, merged.stations)}Give an id from stations.csv."
        raise InputError(Fault(problem, remedy))
    return found.pop()


def _names(line: MetroLine) -> set[str]:
    return {line.name, *(route.id for route in line.routes)}
