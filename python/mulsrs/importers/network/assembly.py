"""From a source's routes and stops to stations, lines and track: the steps in order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from mulsrs.errors import Fault, InputError
from mulsrs.importers.network.lines import MetroLine, find_lines
from mulsrs.importers.network.model import (
    NetworkSource,
    Pattern,
    PublishedRoute,
    Stop,
    straight_hops,
)
from mulsrs.importers.network.rare_trips import contradictory_patterns
from mulsrs.importers.network.route_names import routes_named
from mulsrs.importers.network.stations import Merged, merge_stops
from mulsrs.importers.network.strays import Astray, stops_astray
from mulsrs.importers.network.track import Track
from mulsrs.importers.words import Groups, groups, items
from mulsrs.tables import MAX_ROWS

MAX_STOPS = 20_000
MAX_ROUTES = 2_000
MAX_CALLS_OF_A_TRAIN = 1_000

_CHOOSE = "Choose others with --routes or --route-types."


@dataclass(frozen=True)
class Choices:
    """What the user knows and the source cannot show."""

    joins: Sequence[Sequence[str]] = ()
    merges: Sequence[Sequence[str]] = ()
    own_lines: Sequence[str] = ()


@dataclass(frozen=True)
class BuiltNetwork:
    source: NetworkSource
    merged: Merged
    lines: list[MetroLine]
    tracks: dict[str, Track]  # by line
    astray: dict[str, Astray]  # by place
    left_out: dict[Pattern, str]  # with what each does

    def station_name(self, station: str) -> str:
        return self.merged.stations[station].name


def choices_of(join: Groups, merge_routes: Groups, own_line: str | Iterable[str] | None) -> Choices:
    """The options as typed, checked."""
    return Choices(
        joins=groups(join, "--join", "two stops or more", example="101,205"),
        merges=groups(merge_routes, "--merge-routes", "two routes or more", example="1,1A"),
        own_lines=items(own_line),
    )


def build_network(source: NetworkSource, choices: Choices) -> BuiltNetwork:
    """Merges stops into stations and routes into lines, and finds the track under the trains."""
    _check_source_size(source)
    merged, lines = _stations_and_lines(source, {}, choices)
    left_out = contradictory_patterns(lines)
    source = replace(source, patterns=[each for each in source.patterns if each not in left_out])
    astray = stops_astray(source.patterns, has_stated_km=source.has_stated_km)
    if left_out or astray:
        merged, lines = _stations_and_lines(source, astray, choices)
    _check_case_size(lines)
    tracks = {line.id: Track(line) for line in lines}
    return BuiltNetwork(source, merged, lines, tracks, astray, left_out)


def _stations_and_lines(
    source: NetworkSource, astray: Mapping[str, Astray], choices: Choices
) -> tuple[Merged, list[MetroLine]]:
    def named(names: Sequence[str]) -> list[PublishedRoute]:
        return [route for name in names for route in routes_named(source.routes, name)]

    merged = merge_stops(source, astray, choices.joins)
    patterns = [_put_back(pattern, astray, merged) for pattern in source.patterns]
    merges = [named(names) for names in choices.merges]
    lines = find_lines(source.routes, patterns, merged.station_of, merges, named(choices.own_lines))
    if not lines:
        raise InputError(Fault("None of the chosen routes runs between two stations", _CHOOSE))
    return merged, lines


def _put_back(pattern: Pattern, astray: Mapping[str, Astray], merged: Merged) -> Pattern:
    """Moves each stop astray to its station, which another line may have placed rightly."""
    if not any(stop.place.id in astray for stop in pattern.stops):
        return pattern

    def placed(stop: Stop) -> Stop:
        station = merged.stations[merged.station_of[stop.place.id]]
        return replace(stop, lon=station.lon, lat=station.lat) if stop.place.id in astray else stop

    stops = tuple(map(placed, pattern.stops))
    hops = zip(pattern.hops, straight_hops(stops), strict=True)
    kept = tuple(hop if hop.is_measured else straight for hop, straight in hops)
    return replace(pattern, stops=stops, hops=kept)


def _check_source_size(source: NetworkSource) -> None:
    if not source.patterns:
        raise InputError(Fault("None of the chosen routes runs between two stations", _CHOOSE))
    stops = {stop.id for pattern in source.patterns for stop in pattern.stops}
    routes = {pattern.route for pattern in source.patterns}
    most_calls = max(len(pattern.stops) for pattern in source.patterns)
    _check_limit(len(stops), MAX_STOPS, "stops")
    _check_limit(len(routes), MAX_ROUTES, "routes")
    _check_limit(most_calls, MAX_CALLS_OF_A_TRAIN, "stops on one run")


def _check_case_size(lines: Sequence[MetroLine]) -> None:
    stations = {station for line in lines for station in line.stops_at}
    _check_limit(len(lines), MAX_ROWS["lines"], "lines")
    _check_limit(len(stations), MAX_ROWS["stations"], "stations")


def _check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        problem = f"The chosen routes make {count:,} {what}, and the limit is {limit:,}"
        raise InputError(Fault(problem, _CHOOSE))
