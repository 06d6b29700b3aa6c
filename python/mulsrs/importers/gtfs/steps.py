"""The import of a feed: its steps in order."""

import datetime
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from mulsrs.errors import Fault, InputError
from mulsrs.files import user_path
from mulsrs.importers.gtfs.feed import Feed, open_feed
from mulsrs.importers.gtfs.freight import with_freight
from mulsrs.importers.gtfs.options import freight_options, route_type_numbers
from mulsrs.importers.gtfs.routes import (
    choose_routes,
    count_by_type,
    others_of_their_mode,
    read_routes,
)
from mulsrs.importers.gtfs.stops import FeedStops
from mulsrs.importers.gtfs.timetable import Timetable, read_timetable
from mulsrs.importers.gtfs.transfers import read_transfers
from mulsrs.importers.network import (
    ImportedNetwork,
    NetworkSource,
    PublishedRoute,
    build_network,
    choices_of,
    imported_network,
)
from mulsrs.importers.words import Groups, items
from mulsrs.tables import refuse_forked


def import_gtfs(
    feed: str | Path,
    *,
    routes: str | Iterable[str] | None = None,
    route_types: str | int | Iterable[int] | None = None,
    join: Groups = (),
    headway_min: float | None = None,
    parcels_per_train: float | None = None,
    date: datetime.date | str | None = None,
    freight_hours: str | None = None,
    colors: bool = False,
    encoding: str | None = None,
    merge_routes: Groups = (),
    own_line: str | Iterable[str] | None = None,
    shared_track: Groups = (),
    separate_track: Groups = (),
    trains: str | None = None,
) -> ImportedNetwork:
    """Reads the metro, or the chosen routes, of a GTFS zip or folder.

    `join` lists groups of stops that are one station, and `merge_routes` groups of routes that
    are one line. With `headway_min` and `parcels_per_train`, each link gets the capacity that
    passenger trains leave free on `date` (a typical weekday) in `freight_hours` (the metro's own).
    `shared_track` and `separate_track` list stretches: two stations, then any lines. `trains` is
    "shared" for the passenger trains, or "dedicated" for paths between them.
    """
    refuse_forked()
    path = user_path(feed)
    choices = choices_of(join, merge_routes, own_line)
    freight = freight_options(
        trains, headway_min, parcels_per_train, date, freight_hours, shared_track, separate_track
    )
    with open_feed(path, encoding) as files:
        all_routes = read_routes(files)
        chosen = choose_routes(all_routes, items(routes), route_type_numbers(route_types))
        stops = FeedStops(files)
        timetable = read_timetable(files, chosen, stops)
        network = build_network(_source(files, all_routes, chosen, timetable, stops), choices)
        imported = imported_network(network, path, colors=colors)
        if freight:
            others = others_of_their_mode(chosen, all_routes)
            imported = with_freight(imported, network, files, timetable, stops, others, freight)
    of_reading = [*files.warnings, *timetable.warnings, *timetable.faulty.warnings()]
    return replace(imported, warnings=tuple(dict.fromkeys([*of_reading, *imported.warnings])))


def _source(
    feed: Feed,
    routes: list[PublishedRoute],
    chosen: list[PublishedRoute],
    timetable: Timetable,
    stops: FeedStops,
) -> NetworkSource:
    remedy = "Choose others with --routes or --route-types."
    if not timetable.patterns:
        problem = "has no trip of the chosen routes that calls at two stops"
        raise InputError(Fault(problem, remedy, "stop_times.txt"))
    notes = []
    if others := count_by_type(set(routes) - set(chosen)):
        notes.append(f"Routes left out: {others}. Choose with --route-types or --routes.")
    transfers = read_transfers(feed, timetable, stops)
    return NetworkSource(
        chosen, timetable.patterns, "along the feed's shapes", transfers, notes=notes
    )
