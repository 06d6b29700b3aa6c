"""What an import found, merged and doubts, in words."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

from scipy.cluster.hierarchy import DisjointSet

from mulsrs.errors import Fault
from mulsrs.importers.geometry import apart_km
from mulsrs.importers.network.assembly import BuiltNetwork
from mulsrs.importers.network.lines import MetroLine, may_be_one_line
from mulsrs.importers.network.model import points_of
from mulsrs.importers.network.names import name_key
from mulsrs.importers.network.stations import WORTH_A_LOOK_KM, Station
from mulsrs.tables import listed, quoted
from mulsrs.words import counted

_MOST_HINTS = 20
_MOST_ROUTES_SHOWN = 12


def findings(network: BuiltNetwork) -> list[str]:
    """The summary's lines, but for the warnings."""
    return [
        *_totals(network),
        *network.source.notes,
        *_idle_routes(network),
        *_merged_routes(network),
        *_merged_stops(network),
        *_left_apart(network),
        *filter(None, [network.source.credit]),
    ]


def warnings(network: BuiltNetwork) -> list[Fault]:
    return [
        *network.source.warnings,
        *_left_out(network),
        *_astray(network),
        *_same_spots(network),
        *_lines_in_pieces(network),
        *_parts(network),
    ]


def _totals(network: BuiltNetwork) -> Iterator[str]:
    lines = network.lines
    lines_at = Counter(station for line in lines for station in line.stops_at)
    interchanges = sum(count > 1 for count in lines_at.values())
    hops = {
        line_id: [track.hop(*link) for link in track.links]
        for line_id, track in network.tracks.items()
    }
    links = sum(map(len, hops.values()))
    yield (
        f"Found {counted(len(lines), 'line')}, {counted(len(lines_at), 'station')} "
        f"({counted(interchanges, 'interchange')}) and {counted(links, 'link')}."
    )
    width = max(len(line.id) for line in lines)
    for line in lines:
        km = sum(hop.km for hop in hops[line.id])
        name = line.routes[0].name if len(line.routes) == 1 else line.name
        row = f"  {line.id:{width}}  {len(line.stops_at):3} stations  {km:6.1f} km"
        yield row if name == line.id else f"{row}  {name}"
    measured = sum(hop.is_measured for own in hops.values() for hop in own)
    if network.source.measured_by:
        straight = links - measured
        yield f"Lengths: {measured} {network.source.measured_by}, {straight} as straight lines."
    else:
        yield "Lengths: straight lines, since the file has no others."
    if skipping := sum(track.express_hops for track in network.tracks.values()):
        hop_count = counted(skipping, "hop")
        yield f"Express runs: {hop_count} laid on the links of the stations that they pass."


def _idle_routes(network: BuiltNetwork) -> Iterator[str]:
    running = {route for line in network.lines for route in line.routes}
    if idle := [route.id for route in network.source.routes if route not in running]:
        yield f"Routes without a trip between two stations: {listed(idle, _MOST_HINTS)}."


def _merged_routes(network: BuiltNetwork) -> Iterator[str]:
    if merged := [line for line in network.lines if len(line.routes) > 1]:
        routes = sum(len(line.routes) for line in merged)
        yield (
            f"Merged {routes} routes into {counted(len(merged), 'line')}. "
            "To keep a route apart, give --own-line ROUTE:"
        )
        for line in merged:
            names = [_titled(route.id, route.label) for route in line.routes]
            yield f"  {_titled(line.id, line.name)}: {', '.join(names)}"
    if pairs := may_be_one_line(network.lines):
        yield "These lines were left apart. If two are one line, give the option shown:"
        yield from _capped(
            [f"  {a.name} and {b.name}: {option('--merge-routes', a.id, b.id)}" for a, b in pairs]
        )


def _merged_stops(network: BuiltNetwork) -> Iterator[str]:
    """Each merge that the source's parent stations do not state."""
    stops = [stop for line in network.lines for own in line.stops_at.values() for stop in own]
    if platforms := {stop for stop in stops if stop.parent}:
        parents = {stop.place.id for stop in platforms}
        yield (
            f"Merged {counted(len(platforms), 'platform')} "
            f"into {counted(len(parents), 'parent station')}."
        )
    merged = [station for station in network.merged.stations.values() if station.merged_by]
    lines_at = _lines_at_places(network.lines)
    notable = [station for station in merged if not _is_two_sides(station, lines_at)]
    if two_sided := len(merged) - len(notable):
        yield f"Merged the stops of the two directions at {counted(two_sided, 'station')}."
    if notable:
        places = sum(len(station.places) for station in notable)
        yield f"Merged {places} stops or stations into {len(notable)}:"
    for station in notable:
        ids = ", ".join(place.id for place in station.places)
        yield f"  {station.name}: {ids} (by {'; '.join(station.merged_by)})"


def _lines_at_places(lines: Sequence[MetroLine]) -> dict[str, frozenset[str]]:
    lines_at: dict[str, frozenset[str]] = defaultdict(frozenset)
    for line in lines:
        for stops in line.stops_at.values():
            for stop in stops:
                lines_at[stop.place.id] |= {line.id}
    return lines_at


def _is_two_sides(station: Station, lines_at: dict[str, frozenset[str]]) -> bool:
    return len({(name_key(place.name), lines_at[place.id]) for place in station.places}) == 1


def _left_apart(network: BuiltNetwork) -> Iterator[str]:
    name = network.station_name
    if hints := [
        f"  {name(a)} and {name(b)}, {1000 * km:.0f} m: {option('--join', a, b)}"
        for km, a, b in network.merged.left_apart
    ]:
        yield "Near each other but left apart. If they are one station, give the option shown:"
        yield from _capped(hints)


def _left_out(network: BuiltNetwork) -> Iterator[Fault]:
    for pattern, what in network.left_out.items():
        trips = f" ({listed(pattern.trips, 3)})" if pattern.trips else ""
        problem = f"A rare trip of route {quoted(pattern.route)}{trips} {what}, and was left out"
        yield Fault(problem, "If that is real track, add it to links.csv.")


def _astray(network: BuiltNetwork) -> Iterator[Fault]:
    line_of = {route.id: line for line in network.lines for route in line.routes}
    for place, stray in sorted(network.astray.items(), key=lambda item: -item[1].km):
        station = network.merged.stations[network.merged.station_of[place]]
        name = quoted(stray.stop.place.name)
        line = line_of[stray.route].name if stray.route in line_of else stray.route
        problem = (
            f"The station {name} lies far off line {quoted(line)}: "
            f"{stray.km:,.1f} km from {quoted(stray.neighbour.place.name)}"
        )
        if all(own.id in network.astray for own in station.places):
            yield Fault(problem, "Correct its coordinates, and import again.")
        else:
            yield Fault(problem, "It was put where another line has it.")


def _same_spots(network: BuiltNetwork) -> Iterator[Fault]:
    """A geocoder gives one position to all the names that it does not know."""
    names_at: dict[tuple[float, float], list[str]] = defaultdict(list)
    for station in network.merged.stations.values():
        if station.id not in network.astray:
            names_at[station.lon, station.lat].append(station.name)
    for names in names_at.values():
        if len(names) > 1:
            problem = f"The stations {listed(names)} have the very same position"
            yield Fault(problem, "Correct their coordinates or, if they are one, give --join.")


def _lines_in_pieces(network: BuiltNetwork) -> Iterator[Fault]:
    for line in network.lines:
        pieces = DisjointSet(line.stops_at)
        for link in network.tracks[line.id].links:
            pieces.merge(*link)
        if pieces.n_subsets == 1:
            continue
        first = next(iter(line.stops_at))
        points = points_of(stops[0] for stops in line.stops_at.values())
        point_of = dict(zip(line.stops_at, points, strict=True))
        across = product(pieces.subset(first), line.stops_at.keys() - pieces.subset(first))
        km, a, b = min((apart_km(point_of[a], point_of[b]), a, b) for a, b in across)
        problem = (
            f"The line {quoted(line.name)} is in {pieces.n_subsets} pieces: no train runs between "
            f"{quoted(network.station_name(a))} and {quoted(network.station_name(b))}"
        )
        if km <= WORTH_A_LOOK_KM:
            yield Fault(problem, f"If they are one station, give {option('--join', a, b)}.")
        else:
            remedy = "If that is a passing closure, import another period's file, or add the links."
            yield Fault(problem, remedy)


def _parts(network: BuiltNetwork) -> Iterator[Fault]:
    """Lines that no change of line reaches from the rest."""
    parts = DisjointSet(station for line in network.lines for station in line.stops_at)
    for line in network.lines:
        for pair in pairwise(line.stops_at):
            parts.merge(*pair)
    if parts.n_subsets == 1:
        return
    largest = max(parts.subsets(), key=len)
    cut_off = [line.name for line in network.lines if not largest.issuperset(line.stops_at)]
    problem = (
        f"The network is in {parts.n_subsets} parts: no interchange joins all of "
        f"{listed(cut_off, _MOST_ROUTES_SHOWN)} to the largest"
    )
    yield Fault(problem, "If there is one, name its stops with --join.")


def option(flag: str, *values: str) -> str:
    """An option as a user would type it, in any shell."""
    text = ",".join(values)
    is_plain = all(character.isalnum() or character in ",._:-/" for character in text)
    return f"{flag} {text}" if is_plain else f'{flag} "{text}"'


def _titled(item_id: str, name: str) -> str:
    return item_id if item_id == name or item_id.startswith(f"{name} (") else f"{item_id} ({name})"


def _capped(hints: list[str]) -> Iterator[str]:
    yield from hints[:_MOST_HINTS]
    if len(hints) > _MOST_HINTS:
        yield f"  and {len(hints) - _MOST_HINTS} more"
