"""When each passenger train of one day leaves each of its stops."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.calendar import Calendar
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import TIME, number, parse, refuse
from mulsrs.importers.gtfs.lines import Line
from mulsrs.importers.gtfs.timetable import Pattern, Timetable

DAY_SECONDS = 86_400
MAX_CALLS_A_DAY = 20_000_000


@dataclass(frozen=True)
class Trains:
    """`times[pattern]` has a row per train and a column per call, in seconds. A feed with no dates has no day."""

    day: date | None
    times: dict[Pattern, Floats]


def trains_of_day(feed: Feed, timetable: Timetable, lines: list[Line], day: date | None) -> Trains:
    """The trains of the given day, or else of a typical weekday."""
    line_of = {route.id: line.id for line in lines for route in line.routes}
    trips = timetable.trips.join(timetable.calls, on="trip_id", how="semi").filter(
        pl.col("route_id").is_in(line_of)
    )
    periods = _read_frequencies(feed, set(trips["trip_id"]))
    trips = trips.join(
        periods.group_by("trip_id").agg(pl.sum("trains")), on="trip_id", how="left"
    ).with_columns(
        pl.col("trains").fill_null(1),
        line=pl.col("route_id").replace_strict(line_of, return_dtype=pl.String),
    )
    calendar = Calendar(feed, set(trips["service_id"]))
    if calendar.is_empty:
        day = None
    else:
        day = day or calendar.typical_weekday(
            trips.group_by("line", "service_id").agg(pl.sum("trains"))
        )
        services = [
            service for service in trips["service_id"].unique() if calendar.runs_on(service, day)
        ]
        if not services:
            raise InputError(
                Fault(f"None of the chosen routes runs on {day}", "Choose another --date, or none.")
            )
        trips = trips.filter(pl.col("service_id").is_in(services))

    calls = timetable.calls.join(
        trips.select("trip_id", "trains"), on="trip_id", maintain_order="left"
    )
    if calls["trains"].sum() > MAX_CALLS_A_DAY:
        problem = (
            f"makes {calls['trains'].sum():,} calls a day, and the limit is {MAX_CALLS_A_DAY:,}"
        )
        raise InputError(
            Fault(problem, "Check that headway_secs is in seconds.", "frequencies.txt")
        )
    times = _times_by_trip(calls)
    for (trip,), rows in periods.filter(pl.col("trip_id").is_in(times)).group_by("trip_id"):
        starts = [
            np.arange(*period)
            for period in rows.select("start_time", "end_time", "headway_secs").rows()
        ]
        times[trip] = times[trip] - times[trip][0, 0] + np.concatenate(starts)[:, None]
    by_pattern = {
        pattern: [times[trip] for trip in pattern.trips if trip in times]
        for pattern in timetable.patterns
    }
    return Trains(day, {pattern: np.vstack(rows) for pattern, rows in by_pattern.items() if rows})


def _read_frequencies(feed: Feed, trip_ids: set[str]) -> pl.DataFrame:
    file = "frequencies.txt"
    table = feed.read(file, ["trip_id", "start_time", "end_time", "headway_secs"], only=trip_ids)
    headway = number(1, 7 * DAY_SECONDS, "the seconds between trains")
    table = parse(table, file, start_time=TIME, end_time=TIME, headway_secs=headway)
    start, end = pl.col("start_time"), pl.col("end_time")
    # An end before the start is on the next day. An end at the start still means one train.
    table = table.with_columns(
        end_time=pl.when(end < start).then(end + DAY_SECONDS).otherwise(end).clip(start + 1)
    )
    return table.with_columns(trains=((end - start) / pl.col("headway_secs")).ceil().cast(pl.Int64))


def _times_by_trip(calls: pl.DataFrame) -> dict[str, Floats]:
    """One row of times for each trip. A stop without a time gets one between its neighbours'."""
    file = "stop_times.txt"
    parsed = parse(calls, file, blank=True, arrival_time=TIME, departure_time=TIME)
    parsed = parsed.with_columns(time=pl.coalesce("departure_time", "arrival_time"))
    trip, time = pl.col("trip_id"), pl.col("time")
    untimed = parsed.filter(trip.is_first_distinct() | trip.is_last_distinct(), time.is_null())
    refuse(
        untimed, file, "trip_id", "has no time at its first or last stop", "Fill in departure_time."
    )
    # Some feeds go back to 00:00 at midnight, though the reference says to count on.
    midnights = (time.forward_fill().diff() < -DAY_SECONDS / 2).fill_null(False).cum_sum()
    by_trip = parsed.group_by("trip_id").agg((time + DAY_SECONDS * midnights).interpolate())
    return {trip_id: np.array([times]) for trip_id, times in by_trip.rows()}
