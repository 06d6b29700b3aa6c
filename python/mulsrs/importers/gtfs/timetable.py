"""The trips of some routes, as patterns of stops."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.calendar import Calendar
from mulsrs.importers.gtfs.faulty_trips import FaultyTrips
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import (
    HOUR_S,
    MINUTE_S,
    SEQUENCE,
    TIME,
    BadCells,
    parse,
    refuse,
    unique,
)
from mulsrs.importers.gtfs.frequencies import read_periods, with_trains
from mulsrs.importers.gtfs.routes import BUS_TYPES
from mulsrs.importers.gtfs.shapes import measure, read_shapes
from mulsrs.importers.gtfs.stops import FeedStops
from mulsrs.importers.network import Pattern, PublishedRoute, Stop
from mulsrs.tables import listed, quoted
from mulsrs.words import counted

_ON_DEMAND_COLUMNS = ("location_group_id", "location_id", "start_pickup_drop_off_window")
_FASTEST_KMH = 300
_NOT_AVAILABLE = "1"  # as pickup_type or drop_off_type


@dataclass(frozen=True)
class Timetable:
    """`calls` is stop_times.txt in running order. Its times are still text: track needs none."""

    patterns: list[Pattern]
    trips: pl.DataFrame  # the faulty ones too
    calls: pl.DataFrame
    faulty: FaultyTrips
    warnings: list[Fault]


def read_timetable(
    feed: Feed,
    routes: Sequence[PublishedRoute],
    stops: FeedStops,
    touching: Collection[str] | None = None,
) -> Timetable:
    """The trains of these routes that call at two stops or more or, if given, two of `touching`."""
    faulty = FaultyTrips()
    warnings: list[Fault] = []
    trips = _read_trips(feed, routes, faulty, warnings)
    calls = _read_calls(feed, set(trips["trip_id"]), faulty, warnings)
    if touching is not None:
        is_known = pl.col("stop_id").replace(stops.parent_of).is_in(list(touching))
        calls = calls.filter(is_known.sum().over("trip_id") > 1)
    stop_of = stops.called_at(calls, faulty)
    calls = faulty.sound(calls)
    faulty.refuse_if_many(calls["trip_id"].n_unique())
    trips = trips.with_columns(weight=_trains_in_all(feed, trips, warnings))
    patterns = _patterns(feed, trips, calls, stop_of)
    warnings += _too_fast(patterns, calls)
    return Timetable(patterns, trips, calls, faulty, warnings)


def _read_trips(
    feed: Feed, routes: Sequence[PublishedRoute], faulty: FaultyTrips, warnings: list[Fault]
) -> pl.DataFrame:
    file = "trips.txt"
    # Some feeds mark a replacement bus with one of these two columns.
    optional = ["trip_route_type", "route_type"]
    kept = ["service_id", "shape_id", "block_id"]
    route_ids = {route.id for route in routes}
    trips = feed.read(file, ["route_id", "trip_id"], [*kept, *optional], only=route_ids)
    for column in ("route_id", "trip_id"):
        refuse(
            BadCells(trips.filter(pl.col(column) == ""), file, column, "is no id", "Fill it in.")
        )
    trips = unique(trips, file, ["trip_id"], faulty.report)

    bus_types = [str(kind) for kind in BUS_TYPES]
    rail_routes = [route.id for route in routes if route.type not in BUS_TYPES]
    is_bus = pl.any_horizontal(pl.col("trip_route_type", "route_type").is_in(bus_types))
    is_replacement = is_bus & pl.col("route_id").is_in(rail_routes)
    if buses := trips.filter(is_replacement)["trip_id"].to_list():
        problem = f"left out {counted(len(buses), 'trip')} by replacement bus: {listed(buses, 3)}"
        warnings.append(Fault(problem, file=file))
    return trips.filter(~is_replacement).select("route_id", "trip_id", *kept)


def _read_calls(
    feed: Feed, trip_ids: set[str], faulty: FaultyTrips, warnings: list[Fault]
) -> pl.DataFrame:
    file = "stop_times.txt"
    kept = ["arrival_time", "departure_time", "shape_dist_traveled"]
    boarding = ["pickup_type", "drop_off_type"]
    optional = [*kept, *boarding, *_ON_DEMAND_COLUMNS]
    calls = feed.read(file, ["trip_id", "stop_id", "stop_sequence"], optional, only=trip_ids)

    is_on_demand = pl.any_horizontal(pl.col(_ON_DEMAND_COLUMNS) != "").any().over("trip_id")
    if flexible := calls.filter(is_on_demand)["trip_id"].unique(maintain_order=True).to_list():
        problem = f"left out {counted(len(flexible), 'trip')} on demand: {listed(flexible, 3)}"
        warnings.append(Fault(problem, file=file))
    is_open = pl.any_horizontal(pl.col(boarding) != _NOT_AVAILABLE)
    calls = calls.filter(~is_on_demand).with_columns(is_open=is_open)
    calls = calls.drop(*boarding, *_ON_DEMAND_COLUMNS)

    calls = parse(calls, file, faulty.report, stop_sequence=SEQUENCE)
    calls = unique(calls, file, ["trip_id", "stop_sequence"], faulty.report)
    moves = pl.col("stop_id").n_unique().over("trip_id") > 1
    return calls.filter(moves).sort("trip_id", "stop_sequence")


def _trains_in_all(feed: Feed, trips: pl.DataFrame, warnings: list[Fault]) -> pl.Series:
    """How many trains each trip stands for over the feed's days, to tell which trips are rare."""
    try:
        calendar = Calendar(feed, set(trips["service_id"]))
        counts = with_trains(trips, read_periods(feed, set(trips["trip_id"])))
    except InputError as error:
        warnings += [*error.faults[:1], Fault("So rare trips were told by their number alone")]
        return pl.repeat(1, len(trips), eager=True)
    days = {service: max(calendar.days_run(service), 1) for service in set(trips["service_id"])}
    return counts["trains"] * counts["service_id"].replace_strict(days, return_dtype=pl.Int64)


def _too_fast(patterns: Sequence[Pattern], calls: pl.DataFrame) -> list[Fault]:
    """Over a whole trip. Times in whole minutes may be rounded, by up to a minute."""
    km_of = {trip: sum(hop.km for hop in each.hops) for each in patterns for trip in each.trips}
    ends = calls.group_by("trip_id", maintain_order=True).agg(
        pl.first("departure_time"), pl.last("arrival_time", "row")
    )
    seconds = TIME.read(pl.col("arrival_time")) - TIME.read(pl.col("departure_time"))
    longest_s = seconds + MINUTE_S * (seconds % MINUTE_S == 0).cast(pl.Int64)
    km = pl.col("trip_id").replace_strict(km_of, default=None, return_dtype=pl.Float64)
    speeds = ends.select("trip_id", "row", kmh=HOUR_S * km / longest_s)
    fast = speeds.filter(pl.col("kmh") > _FASTEST_KMH)
    if fast.is_empty():
        return []
    trip, row, kmh = fast.row(0)
    more = f" (and {counted(len(fast) - 1, 'other')})" if len(fast) > 1 else ""
    problem = f"the trip {quoted(trip)} runs at {kmh:,.0f} km/h or more{more}"
    remedy = "Check its times, which may be minutes written as seconds, and its stops' places."
    return [Fault(problem, remedy, "stop_times.txt", row, "arrival_time")]


def _patterns(
    feed: Feed, trips: pl.DataFrame, calls: pl.DataFrame, stop_of: dict[str, Stop]
) -> list[Pattern]:
    grouped = (
        calls.group_by("trip_id", maintain_order=True)
        .agg("stop_id", pl.col("shape_dist_traveled").cast(pl.Float64, strict=False))
        .join(trips, on="trip_id", maintain_order="left")
        .group_by("route_id", "shape_id", "stop_id", maintain_order=True)
        .agg(pl.col("shape_dist_traveled").first(), "trip_id", pl.sum("weight"))
    )
    shapes = read_shapes(feed, set(grouped["shape_id"]) - {""})
    patterns = []
    for route, shape_id, stop_ids, distances, trip_ids, trains in grouped.rows():
        stops = tuple(stop_of[stop_id] for stop_id in stop_ids)
        hops = measure(stops, distances, shapes.get(shape_id))
        patterns.append(Pattern(route, stops, hops, trains, tuple(trip_ids)))
    return patterns
