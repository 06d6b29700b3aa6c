"""Adding capacities and trains to an imported network: the steps in order."""

import math
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.freight import findings
from mulsrs.importers.gtfs.freight.capacity import FreePaths, free_paths
from mulsrs.importers.gtfs.freight.journeys import journeys_of
from mulsrs.importers.gtfs.freight.paths import dedicated_trains
from mulsrs.importers.gtfs.freight.pieces import Pieces
from mulsrs.importers.gtfs.freight.shared_track import Link
from mulsrs.importers.gtfs.freight.traffic import Traffic
from mulsrs.importers.gtfs.freight.train_table import TimedRun, passenger_trains, train_table
from mulsrs.importers.gtfs.freight.trains import NO_CALENDAR, ServiceDay, trains_of_day
from mulsrs.importers.gtfs.freight.vehicles import ThroughTrips, counted_once, run_through
from mulsrs.importers.gtfs.options import Freight
from mulsrs.importers.gtfs.stops import FeedStops
from mulsrs.importers.gtfs.timetable import Timetable, read_timetable
from mulsrs.importers.network import (
    BuiltNetwork,
    ImportedNetwork,
    MetroLine,
    PublishedRoute,
    Track,
    edge,
    find_lines,
    noting,
)

_ROUNDING = 1e-6


def with_freight(
    imported: ImportedNetwork,
    network: BuiltNetwork,
    feed: Feed,
    timetable: Timetable,
    stops: FeedStops,
    other_routes: Sequence[PublishedRoute],
    freight: Freight,
) -> ImportedNetwork:
    """`other_routes` were not imported, but their trains may take up the same track."""
    tracks = {line: network.tracks[line.id] for line in network.lines}
    day = trains_of_day(feed, timetable, tracks, freight.day, freight)
    journeys = journeys_of(network.lines, network.tracks, day.departures)
    if not journeys:
        problem = f"None of the chosen routes runs on {day.date}"
        raise InputError(Fault(problem, "Choose another --date, or none."))
    other_routes = other_routes if freight.headway_s else []
    others, other_day = _other_trains(feed, other_routes, stops, network, day, freight)
    pieces = Pieces(network, others, freight)
    everyone = [*journeys, *journeys_of(list(others), pieces.tracks, other_day.departures)]
    doubts = day.doubts | other_day.doubts
    traffic = Traffic(pieces, everyone, list(network.tracks), doubts, freight.hours)

    if freight.headway_s:
        paths = free_paths(network, traffic, freight.headway_s)
        if parcels := freight.parcels_per_train:
            imported = replace(imported, links=_with_capacity(imported.links, paths, parcels))
            day_text = findings.day_text(day, freight)
            imported = noting(
                imported,
                findings.about_capacity(paths, traffic, day_text, freight.headway_s, parcels),
            )
        imported = noting(
            imported,
            findings.about_shared_track(network, traffic),
            findings.capacity_warnings(paths),
        )
    imported = noting(imported, findings.about_twins(network, traffic))
    if not freight.trains:
        return imported

    through = ThroughTrips(feed, timetable.trips, journeys)
    if freight.trains == "dedicated" and freight.headway_s:
        trips = dedicated_trains(journeys, traffic, freight.headway_s)
        trains = run_through(trips, through.next_path(trips, freight.headway_s))
    else:
        trips = counted_once(passenger_trains(journeys, freight.hours), traffic)
        trains = run_through(trips, through.next_trip)
    imported = _with_trains(imported, trains, network, day, freight)
    return noting(imported, findings.about_through_trains(len(trips) - len(trains), through))


def _other_trains(
    feed: Feed,
    routes: Sequence[PublishedRoute],
    stops: FeedStops,
    network: BuiltNetwork,
    day: ServiceDay,
    freight: Freight,
) -> tuple[dict[MetroLine, Track], ServiceDay]:
    """The lines that were not imported but call at two of the stations, and their day."""
    no_trains = ServiceDay(day.date, {}, {})
    if not routes:
        return {}, no_trains
    station_of = network.merged.station_of
    try:
        timetable = read_timetable(feed, routes, stops, touching=station_of)
        places = {stop.place.id for pattern in timetable.patterns for stop in pattern.stops}
        stations = {place: station_of.get(place, place) for place in places}
        tracks = {line: Track(line) for line in find_lines(routes, timetable.patterns, stations)}
        if not tracks:
            return {}, no_trains
        return tracks, trains_of_day(feed, timetable, tracks, day.date, freight)
    except InputError as error:
        problem = "So the trains of the routes that were not imported are not counted"
        feed.warnings += [error.faults[0], Fault(problem, "On shared track, fewer paths are free.")]
        return {}, no_trains


def _with_capacity(links: pl.DataFrame, paths: FreePaths, parcels_per_train: float) -> pl.DataFrame:
    capacity_of = {
        link: math.floor(count * parcels_per_train + _ROUNDING)
        for link, count in paths.of_link.items()
    }
    ends = links.select("line", "from", "to").rows()
    capacities = [capacity_of.get(Link(line, edge(a, b))) for line, a, b in ends]
    return links.with_columns(capacity=pl.Series(capacities, dtype=pl.Int64))


def _with_trains(
    imported: ImportedNetwork,
    trains: Sequence[TimedRun],
    network: BuiltNetwork,
    day: ServiceDay,
    freight: Freight,
) -> ImportedNetwork:
    if NO_CALENDAR in day.doubts.values():
        problem = f"No trains can be written: {NO_CALENDAR}"
        raise InputError(Fault(problem, "Add calendar.txt, or leave out --trains."))
    if not trains:
        problem = f"No {freight.trains} train fits within the freight hours and the timetable"
        remedy = (
            "Try longer --freight-hours, another --date or, for paths, a shorter --headway-min."
        )
        raise InputError(Fault(problem, remedy))
    table = train_table(trains, list(network.tracks))
    text = list(findings.about_trains(table, network, findings.day_text(day, freight), freight))
    settings = {}
    if freight.parcels_per_train:
        settings["trains.capacity"] = freight.parcels_per_train
        text.append(f"  Each takes {freight.parcels_per_train:,.10g} parcels (trains.capacity).")
    imported = replace(imported, trains=table, _settings=settings)
    return noting(imported, text, findings.train_warnings(table, network))
