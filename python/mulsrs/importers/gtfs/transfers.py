"""Between which stations transfers.txt and pathways.txt let passengers walk."""

from collections import defaultdict
from itertools import combinations

import polars as pl
from scipy.cluster.hierarchy import DisjointSet

from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.stops import FeedStops
from mulsrs.importers.gtfs.timetable import Timetable
from mulsrs.importers.network import Edge, Transfers, edge

# Types 4 and 5 are about staying on board, and say nothing of stations.
_WALKING_TYPES = ["", "0", "1", "2"]
_IMPOSSIBLE_TYPE = "3"
_ENDS = ("from_stop_id", "to_stop_id")
_ROUTES = ("from_route_id", "to_route_id")
_TRIPS = ("from_trip_id", "to_trip_id")


def read_transfers(feed: Feed, timetable: Timetable, stops: FeedStops) -> Transfers:
    """Only what is said of the chosen routes' own platforms, stations and trains counts."""
    called = {stop.id: stop for pattern in timetable.patterns for stop in pattern.stops}
    places = {stop.place.id for stop in called.values()}
    place_of = {stop.id: stop.place.id for stop in called.values()} | {p: p for p in places}

    table = feed.read("transfers.txt", [], [*_ENDS, *_ROUTES, *_TRIPS, "transfer_type"])
    table = table.filter(
        pl.col(_ROUTES).is_in(["", *timetable.trips["route_id"].unique()]),
        pl.col(_TRIPS).is_in(["", *timetable.trips["trip_id"]]),
    )
    rows = table.select(*_ENDS, "transfer_type", pl.all_horizontal(pl.col(_TRIPS) == "")).rows()
    possible: set[Edge] = set()
    impossible: set[Edge] = set()
    for start, end, kind, is_for_all_trips in rows:
        if start in place_of and end in place_of:
            pair = edge(place_of[start], place_of[end])
            if kind in _WALKING_TYPES:
                possible.add(pair)
            elif kind == _IMPOSSIBLE_TYPE and is_for_all_trips:
                impossible.add(pair)
    paths = _joined_by_pathways(feed, stops, places)
    return Transfers(
        possible=frozenset(possible | paths),
        impossible=frozenset(impossible - possible - paths),
        are_all_listed=bool(possible - paths - {(place, place) for place in places}),
    )


def _joined_by_pathways(feed: Feed, stops: FeedStops, places: set[str]) -> set[Edge]:
    """A walk may lead through corridors and stairs that belong to neither station."""
    reach = DisjointSet(places)
    for *ends, _ in feed.read("pathways.txt", [], _ENDS).rows():
        if all(ends):
            start, end = map(stops.station_of, ends)
            reach.add(start)
            reach.add(end)
            reach.merge(start, end)
    within: dict[str, list[str]] = defaultdict(list)
    for place in sorted(places):
        within[reach[place]].append(place)
    return {pair for joined in within.values() for pair in combinations(joined, 2)}
