"""When each passenger train of one day leaves each of its stops."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.calendar import Calendar
from mulsrs.importers.gtfs.faulty_trips import FaultyTrips
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import DAY_S, HOUR_S, TIME, BadCells, parse
from mulsrs.importers.gtfs.frequencies import read_periods, with_trains
from mulsrs.importers.gtfs.options import Freight, Hours
from mulsrs.importers.gtfs.timetable import Timetable
from mulsrs.importers.network import Edge, MetroLine, Track, edge

MAX_CALLS_A_DAY = 20_000_000
# With more of a line's trains left out for faults, its gaps are not the real ones.
_MOST_FAULTY_SHARE = 0.1
# Times rounded to the minute beside exact ones may step back by less than this.
_ROUNDING_S = 60
# A day's trains may be in the timetable of the day before, as 25:00, and a night's in the next.
_NEAR_DAYS = (-1, 0, 1)
_LONGEST_RUN_S = 2 * HOUR_S

NO_CALENDAR = "the feed has no calendar to tell which of its services run on one day"


@dataclass(frozen=True)
class Departures:
    """One trip's train or, for a row of frequencies.txt, all the trains of that period."""

    trip: str
    times: Floats  # in seconds: a row for each train, a column for each call
    is_open: NDArray[np.bool_]  # whether anyone may get on or off, by call
    is_period: bool = False
    # Of a period that states only how often trains run, and not when.
    inexact_span_s: float | None = None


@dataclass(frozen=True)
class ServiceDay:
    """The trains of a day. A feed without a calendar has no date."""

    date: date | None
    departures: dict[str, list[Departures]]  # by trip
    doubts: dict[str, str]  # why a line's trains are not all known, or not all of one day


def trains_of_day(
    feed: Feed,
    timetable: Timetable,
    tracks: Mapping[MetroLine, Track],
    day: date | None,
    freight: Freight,
) -> ServiceDay:
    """The trains of the given day, or else of a typical weekday, which is like its neighbours."""
    faulty = timetable.faulty
    line_of = {route.id: line.id for line in tracks for route in line.routes}
    trips = timetable.trips.filter(pl.col("route_id").is_in(list(line_of)))
    periods = read_periods(feed, set(trips["trip_id"]), faulty.report)
    line = pl.col("route_id").replace_strict(line_of, return_dtype=pl.String)
    trips = with_trains(trips, periods).with_columns(line=line)

    calendar = Calendar(feed, set(trips["service_id"]))
    if calendar.is_empty:
        day = None
    else:
        day = day or _typical_weekday(calendar, trips, tracks)
        trips = _running(trips, calendar, day, _NEAR_DAYS if freight.day else [0])

    counts = trips.select("trip_id", "trains")
    calls = timetable.calls.join(counts, on="trip_id", maintain_order="left")
    _check_size(int(calls["trains"].sum()))
    calls = faulty.sound(_with_times(calls, faulty))
    faulty.refuse_if_many(faulty.sound(timetable.calls)["trip_id"].n_unique())
    departures = _departures(calls, periods)
    if day and freight.day:
        departures = _by_the_clock(departures, dict(trips["trip_id", "days"].rows()), freight.hours)
        trips = trips.filter(pl.col("days").list.contains(0))
    doubts = _doubts(trips, periods, faulty, has_calendar=not calendar.is_empty)
    return ServiceDay(day, departures, doubts)


def _typical_weekday(
    calendar: Calendar, trips: pl.DataFrame, tracks: Mapping[MetroLine, Track]
) -> date:
    service_of = dict(trips["trip_id", "service_id"].rows())
    links: dict[str, set[tuple[str, Edge]]] = defaultdict(set)
    for line, track in tracks.items():
        for run in line.runs:
            own = {(line.id, edge(*step)) for step in track.steps(run.stations)}
            for service in {service_of[trip] for trip in run.pattern.trips}:
                links[service] |= own
    trains = trips.group_by("service_id").agg(pl.sum("trains"))
    return calendar.typical_weekday(dict(trains.rows()), links)


def _running(
    trips: pl.DataFrame, calendar: Calendar, day: date, offsets: Sequence[int]
) -> pl.DataFrame:
    """The trips that run on any of the days so far from this one, with those offsets as `days`."""
    near = {offset: day + timedelta(offset) for offset in offsets}
    near = {offset: each if calendar.covers(each) else day for offset, each in near.items()}
    rows = [
        (service, days)
        for service in set(trips["service_id"])
        if (days := [offset for offset, each in near.items() if calendar.runs_on(service, each)])
    ]
    schema = pl.Schema({"service_id": pl.String(), "days": pl.List(pl.Int64)})
    running = pl.DataFrame(rows, schema, orient="row")
    return trips.join(running, on="service_id", maintain_order="left")


def _by_the_clock(
    departures: Mapping[str, list[Departures]],
    days_of: Mapping[str, list[int]],
    hours: Hours | None,
) -> dict[str, list[Departures]]:
    """The trains that start within the 24 hours of a date, whichever day's timetable lists them.

    Those begin a little before the freight hours, or else with the date's own first train.
    """
    if hours:
        pause_s = hours[0].start + DAY_S - hours[-1].end
        first_s = hours[0].start - min(pause_s, _LONGEST_RUN_S)
    else:
        own = (each for trip in departures if 0 in days_of[trip] for each in departures[trip])
        if not (starts := [each.times[0, 0] for each in own]):
            return {}
        first_s = min(starts)
    kept: dict[str, list[Departures]] = defaultdict(list)
    for trip, all_of_trip in departures.items():
        for each in all_of_trip:
            day = -((each.times[:, 0] - first_s) // DAY_S)
            for offset in days_of[trip]:
                times = each.times[day == offset]
                if len(times) and (hours or offset <= 0):
                    share = len(times) / len(each.times)
                    span_s = each.inexact_span_s and share * each.inexact_span_s
                    kept[trip].append(replace(each, times=times, inexact_span_s=span_s))
    return dict(kept)


def _check_size(calls: int) -> None:
    if calls > MAX_CALLS_A_DAY:
        problem = f"makes {calls:,} calls a day, and the limit is {MAX_CALLS_A_DAY:,}"
        remedy = "Check that headway_secs is in seconds."
        raise InputError(Fault(problem, remedy, "frequencies.txt"))


def _with_times(calls: pl.DataFrame, faulty: FaultyTrips) -> pl.DataFrame:
    """Adds when the train leaves each stop, or reaches the last. Missing times are interpolated."""
    file = "stop_times.txt"
    calls = parse(calls, file, faulty.report, blank=True, arrival_time=TIME, departure_time=TIME)
    is_first = pl.col("trip_id").is_first_distinct()
    is_last = pl.col("trip_id").is_last_distinct()
    arrival = pl.coalesce("arrival_time", "departure_time")
    departure = pl.coalesce("departure_time", "arrival_time")
    calls = calls.with_columns(time=pl.when(is_last).then(arrival).otherwise(departure))
    time = pl.col("time")
    untimed = calls.filter(is_first | is_last, time.is_null())
    problem = "has no time at its first or last stop"
    faulty.report(BadCells(untimed, file, "trip_id", problem, "Fill in departure_time."))

    # Some feeds go back to 00:00 at midnight, though the reference says to count on.
    midnights = (time.forward_fill().diff() < -DAY_S / 2).fill_null(False).cum_sum()
    calls = calls.with_columns((time + DAY_S * midnights).interpolate().over("trip_id"))
    backwards = calls.filter((time.diff() <= -_ROUNDING_S).over("trip_id"))
    problem = "is here earlier than at the stop before"
    faulty.report(BadCells(backwards, file, "trip_id", problem, "Correct its times."))
    return calls.with_columns(time.cum_max().over("trip_id"))


def _departures(calls: pl.DataFrame, periods: pl.DataFrame) -> dict[str, list[Departures]]:
    periods_of = defaultdict(list)
    for trip, *period, _ in periods.rows():
        periods_of[trip].append(period)
    departures: dict[str, list[Departures]] = defaultdict(list)
    for trip, listed_times, flags in calls.group_by("trip_id").agg("time", "is_open").rows():
        times = np.array([listed_times])
        is_open = np.array(flags)
        if trip not in periods_of:
            departures[trip].append(Departures(trip, times, is_open))
        for start, end, headway_s, is_exact in periods_of.get(trip, []):
            shifted = times - times[0, 0] + np.arange(start, end, headway_s)[:, None]
            span_s = None if is_exact else end - start
            departures[trip].append(Departures(trip, shifted, is_open, True, span_s))
    return dict(departures)


def _doubts(
    trips: pl.DataFrame, periods: pl.DataFrame, faulty: FaultyTrips, *, has_calendar: bool
) -> dict[str, str]:
    periodic = set(periods["trip_id"])
    doubts = {}
    for (line,), own in trips.group_by("line"):
        lost = faulty.fault_of.keys() & set(own["trip_id"])
        if lost & periodic or len(lost) > max(1, _MOST_FAULTY_SHARE * len(own)):
            doubts[str(line)] = "too many of the trains were left out for faults"
        if not has_calendar and own["service_id"].n_unique() > 1:
            doubts[str(line)] = NO_CALENDAR
    return doubts
