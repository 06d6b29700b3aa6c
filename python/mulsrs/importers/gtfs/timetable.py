"""The trips of the chosen routes, and the stops that they call at."""

from dataclasses import dataclass

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import LATITUDE, LONGITUDE, SEQUENCE, parse, refuse, unique
from mulsrs.importers.gtfs.routes import Route

MAX_STOPS = 20_000


@dataclass(frozen=True)
class Stop:
    """A platform, or the parent station of some."""

    id: str
    name: str
    lon: float
    lat: float
    parent: "Stop | None" = None

    @property
    def place(self) -> "Stop":
        """The station as the feed has it: the parent, or else the stop itself."""
        return self.parent or self


@dataclass(frozen=True, eq=False)
class Pattern:
    """The trips of a route that call at the same stops along the same shape."""

    route: str
    shape: str
    stops: tuple[Stop, ...]
    distances: tuple[
        float | None, ...
    ]  # shape_dist_traveled, in a unit that the feed does not state
    trips: tuple[str, ...]


@dataclass(frozen=True)
class Timetable:
    """`calls` is stop_times.txt in running order, its times still text since only capacities need them."""

    patterns: list[Pattern]
    trips: pl.DataFrame
    calls: pl.DataFrame
    parent_of: dict[str, str]


def read_timetable(feed: Feed, routes: list[Route]) -> Timetable:
    """Reads the trips of these routes that call at two stops or more."""
    trips = feed.read(
        "trips.txt",
        ["route_id", "trip_id"],
        ["service_id", "shape_id"],
        only={r.id for r in routes},
    )
    trips = unique(trips, "trips.txt", "trip_id")
    for column in ("route_id", "trip_id"):
        refuse(trips.filter(pl.col(column) == ""), "trips.txt", column, "is no id", "Fill it in.")
    calls = _read_calls(feed, set(trips["trip_id"]))
    if calls.is_empty():
        problem = "has no trip of the chosen routes that calls at two stops"
        raise InputError(
            Fault(problem, "Choose others with --routes or --route-types.", "stop_times.txt")
        )
    table = feed.read(
        "stops.txt", ["stop_id", "stop_lon", "stop_lat"], ["stop_name", "parent_station"]
    )
    stops = _stops_called_at(table, calls)
    grouped = (
        calls.group_by("trip_id", maintain_order=True)
        .agg("stop_id", pl.col("shape_dist_traveled").cast(pl.Float64, strict=False))
        .join(trips, on="trip_id", maintain_order="left")
        .group_by("route_id", "shape_id", "stop_id", maintain_order=True)
        .agg(pl.col("shape_dist_traveled").first(), "trip_id")
    )
    patterns = [
        Pattern(
            route, shape, tuple(stops[stop] for stop in stop_ids), tuple(distances), tuple(trip_ids)
        )
        for route, shape, stop_ids, distances, trip_ids in grouped.rows()
    ]
    parent_of = dict(
        table.filter(pl.col("parent_station") != "").select("stop_id", "parent_station").rows()
    )
    return Timetable(patterns, trips, calls, parent_of)


def _read_calls(feed: Feed, trip_ids: set[str]) -> pl.DataFrame:
    file = "stop_times.txt"
    optional = ["arrival_time", "departure_time", "shape_dist_traveled"]
    calls = feed.read(file, ["trip_id", "stop_id", "stop_sequence"], optional, only=trip_ids)
    calls = unique(parse(calls, file, stop_sequence=SEQUENCE), file, "trip_id", "stop_sequence")
    return calls.filter(pl.col("stop_id").n_unique().over("trip_id") > 1).sort(
        "trip_id", "stop_sequence"
    )


def _stops_called_at(table: pl.DataFrame, calls: pl.DataFrame) -> dict[str, Stop]:
    """Checks only these stops and their parents: a fault in a bus stop should not stop the import of a metro."""
    unknown = calls.join(table.filter(pl.col("stop_id") != ""), on="stop_id", how="anti")
    unknown = unknown.sort("row").unique("stop_id", keep="first")
    refuse(
        unknown,
        "stop_times.txt",
        "stop_id",
        "is not in stops.txt",
        "Add the stop, or correct the id.",
    )

    called = unique(table.join(calls, on="stop_id", how="semi"), "stops.txt", "stop_id")
    if len(called) > MAX_STOPS:
        problem = f"The chosen routes call at {len(called):,} stops, and the limit is {MAX_STOPS:,}"
        raise InputError(Fault(problem, "Choose fewer with --routes or --route-types."))
    parent_rows = table.join(called, left_on="stop_id", right_on="parent_station", how="semi")
    parent_rows = parse(parent_rows, "stops.txt", blank=True, stop_lon=LONGITUDE, stop_lat=LATITUDE)
    located = parent_rows.filter(pl.col("stop_lon") != 0, pl.col("stop_lat") != 0)
    parents = {
        stop_id: Stop(stop_id, name or stop_id, lon, lat)
        for stop_id, lon, lat, name, *_ in located.rows()
    }

    called = parse(called, "stops.txt", blank=True, stop_lon=LONGITUDE, stop_lat=LATITUDE)
    stops = {}
    for stop_id, lon, lat, name, parent_id, row in called.sort("row").rows():
        if lon is None or lat is None or lon == lat == 0:
            if parent_id not in parents:
                problem = f"stop {stop_id!r} has no coordinates"
                raise InputError(
                    Fault(problem, "Fill in stop_lat and stop_lon.", "stops.txt", row, "stop_lat")
                )
            lon, lat = parents[parent_id].lon, parents[parent_id].lat
        # A parent that the feed names but does not locate still tells which platforms belong together.
        parent = (
            parents.setdefault(parent_id, Stop(parent_id, name or parent_id, lon, lat))
            if parent_id
            else None
        )
        stops[stop_id] = Stop(stop_id, name or stop_id, lon, lat, parent or parents.get(stop_id))
    return stops
