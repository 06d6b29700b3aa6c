"""The import itself: its steps in order, and the tables that come out."""

import datetime
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs import findings
from mulsrs.importers.gtfs.capacity import free_paths
from mulsrs.importers.gtfs.feed import open_feed
from mulsrs.importers.gtfs.lines import Line, find_lines
from mulsrs.importers.gtfs.options import freight_options, route_type_numbers
from mulsrs.importers.gtfs.routes import choose_routes, read_routes
from mulsrs.importers.gtfs.shapes import read_shapes
from mulsrs.importers.gtfs.stations import Station, merge_stops, points_of, read_transfers
from mulsrs.importers.gtfs.timetable import read_timetable
from mulsrs.importers.gtfs.track import Edge, Track, Working, edge
from mulsrs.importers.gtfs.trains import trains_of_day
from mulsrs.importers.saving import save_tables
from mulsrs.importers.words import items
from mulsrs.tables import MAX_ROWS

_SHORTEST_LINK_KM = 0.001


@dataclass(frozen=True, eq=False)
class ImportedNetwork:
    """The stations, links and lines of a feed, as a case's tables."""

    stations: pl.DataFrame
    links: pl.DataFrame
    lines: pl.DataFrame
    _findings: tuple[str, ...] = field(repr=False)

    def summary(self) -> str:
        """What was found, and what was merged."""
        return "\n".join(self._findings)

    def save(self, folder: str | Path) -> Path | None:
        """Writes the three tables into a case folder. Returns where the tables that they replace were put, if any."""
        tables = {"stations": self.stations, "links": self.links, "lines": self.lines}
        return save_tables(Path(folder), tables, settings={}, source=None)


def import_gtfs(
    feed: str | Path,
    *,
    routes: str | Iterable[str] | None = None,
    route_types: str | int | Iterable[int] | None = None,
    join: Iterable[str | Iterable[str]] = (),
    headway_min: float | None = None,
    parcels_per_train: float | None = None,
    date: datetime.date | str | None = None,
    freight_hours: str | None = None,
    colors: bool = False,
    encoding: str | None = None,
) -> ImportedNetwork:
    """Reads the metro, or the chosen routes, of a GTFS zip or folder.

    `join` lists groups of stop ids that are one station. With `headway_min` and `parcels_per_train`, each link gets
    the capacity that passenger trains leave free on `date` (a typical weekday) in `freight_hours` (the metro's own).
    With `colors`, the lines keep the feed's colours for maps.
    """
    freight = freight_options(headway_min, parcels_per_train, date, freight_hours)
    with open_feed(Path(feed), encoding) as files:
        all_routes = read_routes(files)
        chosen = choose_routes(all_routes, items(routes), route_type_numbers(route_types))
        timetable = read_timetable(files, chosen)
        merged = merge_stops(timetable, read_transfers(files, timetable), _joins(join))
        lines = find_lines(
            chosen, timetable.patterns, read_shapes(files, timetable.patterns), merged.station_of
        )
        _check_size(lines)
        trains = trains_of_day(files, timetable, lines, freight.day) if freight else None

    tracks = {line.id: _track(line, merged.station_of) for line in lines}
    links = _links_table(lines, tracks)
    text = findings.about_network(links, lines, tracks)
    text += findings.about_routes(all_routes, chosen, lines) + findings.about_merging(merged, lines)
    if freight and trains:
        paths = free_paths(
            lines, tracks, merged.station_of, trains, freight.headway_s, freight.hours
        )
        free = [paths.of_link[line, edge(a, b)] for line, a, b, _ in links.rows()]
        links = links.with_columns(
            capacity=pl.Series([math.floor(n * freight.parcels_per_train + 1e-6) for n in free])
        )
        text += findings.about_capacity(paths, trains, lines, freight)
    text += [f"Warning: {warning}" for warning in files.warnings]
    return ImportedNetwork(
        _stations_table(links, merged.station_of), links, _lines_table(lines, colors), tuple(text)
    )


def _joins(join: Iterable[str | Iterable[str]]) -> list[list[str]]:
    groups = [items(ids) for ids in ([join] if isinstance(join, str) else join)]
    if any(len(ids) < 2 for ids in groups):
        raise InputError(
            Fault(
                "--join needs two stop ids or more",
                "Write them with commas between, as in 101,205.",
            )
        )
    return groups


def _check_size(lines: list[Line]) -> None:
    remedy = "Choose others with --routes or --route-types."
    if not lines:
        raise InputError(Fault("None of the chosen routes runs between two stations", remedy))
    stations = {station for line in lines for run in line.runs for station in run.stations}
    for table, count in (("lines", len(lines)), ("stations", len(stations))):
        if count > MAX_ROWS[table]:
            problem = f"The chosen routes make {count:,} {table}, and a case's limit is {MAX_ROWS[table]:,}"
            raise InputError(Fault(problem, remedy))


def _track(line: Line, station_of: dict[str, Station]) -> Track:
    # Each station is where this line's own platform is, which in a large interchange is not its centre.
    stops = {station_of[stop.place.id].id: stop for run in line.runs for stop in run.pattern.stops}
    points = dict(zip(stops, points_of(stops.values()), strict=True))
    return Track(
        [Working(run.stations, run.hops, len(run.pattern.trips)) for run in line.runs],
        points,
        one_line=True,
    )


def _links_table(lines: list[Line], tracks: dict[str, Track]) -> pl.DataFrame:
    """Each line's links in running order, its longest run first."""
    rows = []
    for line in lines:
        track = tracks[line.id]
        steps: dict[Edge, Edge] = {}
        for run in sorted(line.runs, key=lambda run: -len(run.stations)):
            for step in track.steps(run.stations):
                steps.setdefault(edge(*step), step)
        rows += [
            (line.id, a, b, max(round(track.hop(a, b).km, 3), _SHORTEST_LINK_KM))
            for a, b in steps.values()
        ]
    return pl.DataFrame(rows, schema=["line", "from", "to", "km"], orient="row")


def _stations_table(links: pl.DataFrame, station_of: dict[str, Station]) -> pl.DataFrame:
    linked = dict.fromkeys(
        station_of[end] for ends in links.select("from", "to").rows() for end in ends
    )
    rows = [(station.id, station.name, station.lon, station.lat) for station in linked]
    return pl.DataFrame(rows, schema=["id", "name", "lon", "lat"], orient="row")


def _lines_table(lines: list[Line], colors: bool) -> pl.DataFrame:
    rows = [(line.id, line.routes[0].label, line.routes[0].color) for line in lines]
    table = pl.DataFrame(
        rows, schema=dict.fromkeys(["id", "name", "color"], pl.String), orient="row"
    )
    return table if colors else table.drop("color")
