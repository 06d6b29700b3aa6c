"""What the timetable leaves for freight, in words."""

from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from mulsrs.errors import Fault
from mulsrs.importers.gtfs.fields import MINUTE_S
from mulsrs.importers.gtfs.freight.capacity import FreePaths
from mulsrs.importers.gtfs.freight.hours import hours_text
from mulsrs.importers.gtfs.freight.traffic import Traffic
from mulsrs.importers.gtfs.freight.trains import ServiceDay
from mulsrs.importers.gtfs.freight.vehicles import ThroughTrips
from mulsrs.importers.gtfs.options import Freight
from mulsrs.importers.network import BuiltNetwork, Edge, option
from mulsrs.tables import listed
from mulsrs.words import counted, series

_MOST_LINES = 30


def day_text(day: ServiceDay, freight: Freight) -> str:
    if day.date is None:
        return "every day (the feed has no calendar)"
    date = f"{day.date:%A} {day.date}"
    return date if freight.day else f"{date}, a typical weekday"


def about_capacity(
    paths: FreePaths, traffic: Traffic, day: str, headway_s: float, parcels_per_train: float
) -> Iterator[str]:
    """The day and hours that were counted, and what was free."""
    free = paths.of_link.values()
    if not free:
        yield f"Capacities: none could be read from the timetable of {day}."
        return
    yield (
        f"Capacities: the paths left free on {day}, {hours_text(traffic.hours)}, "
        f"at a headway of {headway_s / MINUTE_S:g} min."
    )
    yield (
        f"  A link has {min(free):.4g} to {max(free):.4g} freight trains a day each way, "
        f"of {parcels_per_train:,.10g} parcels."
    )
    if full := [link.line for link, count in paths.of_link.items() if count == 0]:
        lines = listed(list(dict.fromkeys(full)))
        yield f"  No path is free on {counted(len(full), 'link')}, of {lines}."
    for lines_on, hours in traffic.own_hours():
        yield f"  On {listed(sorted(lines_on))}, only {hours_text(hours)}, while trains run there."


def capacity_warnings(paths: FreePaths) -> Iterator[Fault]:
    lines_by_doubt: dict[str, list[str]] = defaultdict(list)
    for link, doubt in paths.doubts.items():
        lines_by_doubt[doubt].append(link.line)
    for doubt, lines in lines_by_doubt.items():
        problem = (
            f"The timetable cannot show what is free on {counted(len(lines), 'link')} of "
            f"{listed(list(dict.fromkeys(lines)), _MOST_LINES)}: {doubt}"
        )
        remedy = (
            "The capacity is left empty in links.csv, which means unlimited. Fill it in, "
            "or try --date, --freight-hours or --separate-track."
        )
        yield Fault(problem, remedy)


def about_shared_track(network: BuiltNetwork, traffic: Traffic) -> Iterator[str]:
    """Each stretch on which the trains of several lines were counted together."""
    edges_of: dict[tuple[str, ...], list[Edge]] = defaultdict(list)
    for piece, lines in traffic.pieces.lines_on.items():
        if len(lines) > 1 and lines & traffic.own_lines:
            edges_of[tuple(sorted(lines))].append(piece.ends)
    if edges_of:
        yield "Taken as shared track. If each line has its own, give the option shown:"
    for lines_on, edges in sorted(edges_of.items()):
        names = series([_line_text(line, traffic) for line in lines_on])
        for stretch in _stretches(edges):
            start, *_, end = stretch
            between = f"{_name(network, start)} to {_name(network, end)}"
            links = counted(len(stretch) - 1, "link")
            yield f"  {names}, {between}, {links}: {option('--separate-track', start, end)}"


def about_twins(network: BuiltNetwork, traffic: Traffic) -> Iterator[str]:
    """Each stretch on which two routes list the same trains."""
    edges_of: dict[frozenset[str], list[Edge]] = defaultdict(list)
    for heading, pairs in traffic.twins.items():
        if traffic.pieces.lines_on[heading.piece] & traffic.own_lines:
            for routes in pairs:
                edges_of[routes].append(heading.piece.ends)
    for routes, edges in edges_of.items():
        lines = [line for line in network.lines if routes <= {each.id for each in line.routes}]
        apart = f"{option('--own-line', max(routes))} " if lines else ""
        for start, *_, end in _stretches(edges):
            yield (
                f"Routes {series(sorted(routes))} have the same times from {_name(network, start)} "
                f"to {_name(network, end)}, so each train there counts once. "
                f"If each has its own track, give {apart}{option('--separate-track', start, end)}"
            )


def about_through_trains(joins: int, through: ThroughTrips) -> Iterator[str]:
    if joins:
        yield f"  Parcels stay aboard where a train runs on: {counted(joins, 'time')} a day."
    if pairs := [" and ".join(pair) for pair in sorted(through.changing_lines)]:
        yield (
            f"  Trains run on from one line to another: {'; '.join(pairs)}. "
            "For parcels to stay aboard, make the two one line with --merge-routes."
        )


def about_trains(
    table: pl.DataFrame, network: BuiltNetwork, day: str, freight: Freight
) -> Iterator[str]:
    counts = dict(table.group_by("line").agg(pl.n_unique("train")).rows())
    total = sum(counts.values())
    if freight.headway_s and freight.trains == "dedicated":
        what = f"{counted(total, 'freight path')} between the passenger trains of {day}"
        what += f", {freight.headway_s / MINUTE_S:g} min or more from every other train"
    else:
        what = f"{counted(total, 'passenger train')} of {day}"
    hours = f", {hours_text(freight.hours)}" if freight.hours else ""
    yield f"Trains: {what}{hours}."
    yield "  " + ", ".join(f"{line.id}: {counts.get(line.id, 0):,}" for line in network.lines)


def train_warnings(table: pl.DataFrame, network: BuiltNetwork) -> list[Fault]:
    """What the network has, but these trains do not serve."""
    return [
        *_idle_lines(table, network),
        *_idle_links(table, network),
        *_stations_only_passed(table, network),
    ]


def _idle_lines(table: pl.DataFrame, network: BuiltNetwork) -> Iterator[Fault]:
    served = set(table["line"].unique())
    if idle := [line.id for line in network.lines if line.id not in served]:
        problem = f"No train in trains.csv runs on {listed(idle, _MOST_LINES)}"
        yield Fault(problem, "Try other --freight-hours or another --date, or add trains by hand.")


def _stations_only_passed(table: pl.DataFrame, network: BuiltNetwork) -> Iterator[Fault]:
    stops = table.group_by("line", "station", maintain_order=True).agg(pl.any("calls"))
    if passed := stops.filter(~pl.col("calls")).rows():
        names = [f"{network.station_name(station)} on {line}" for line, station, _ in passed]
        problem = f"The trains in trains.csv pass, but never call at, {listed(names)}"
        yield Fault(problem, "Parcels that a plan loads or unloads there will miss their trains.")


def _idle_links(table: pl.DataFrame, network: BuiltNetwork) -> Iterator[Fault]:
    served = set(table["line"].unique())
    train = pl.col("train")
    steps = table.with_columns(after=pl.col("station").shift(-1)).filter(train == train.shift(-1))
    run = set(steps.select("line", "station", "after").unique().rows())
    bare = [
        line
        for line, track in network.tracks.items()
        for a, b in track.links
        if line in served and not {(line, a, b), (line, b, a)} <= run
    ]
    if bare:
        problem = (
            f"No train in trains.csv runs one way, or either way, on {counted(len(bare), 'link')} "
            f"of {listed(list(dict.fromkeys(bare)), _MOST_LINES)}"
        )
        yield Fault(problem, "No parcel can go that way.")


def _line_text(line: str, traffic: Traffic) -> str:
    return line if line in traffic.own_lines else f"{line} (not imported)"


def _name(network: BuiltNetwork, station: str) -> str:
    return network.station_name(station) if station in network.merged.stations else station


def _stretches(edges: list[Edge]) -> list[list[str]]:
    """The edges as rows of stations that end at forks. A ring is cut in two."""
    neighbours: dict[str, list[str]] = defaultdict(list)
    for a, b in dict.fromkeys(edges):
        neighbours[a].append(b)
        neighbours[b].append(a)
    ends = [station for station, others in neighbours.items() if len(others) != 2]
    stretches = []
    for start in [*ends, *neighbours]:
        while neighbours[start]:
            stretch = [start]
            while neighbours[here := stretch[-1]] and (here not in ends or len(stretch) == 1):
                there = neighbours[here].pop(0)
                neighbours[there].remove(here)
                stretch.append(there)
            if stretch[0] == stretch[-1]:
                middle = len(stretch) // 2
                stretches += [stretch[: middle + 1], stretch[middle:]]
            else:
                stretches.append(stretch)
    return stretches
