"""The import's options, from what a user types to typed values."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.fields import DAY_S, HOUR_S, MINUTE_S
from mulsrs.importers.words import Groups, groups, items
from mulsrs.tables import MAX_NUMBER, quoted

TRAIN_KINDS = ("shared", "dedicated")

_LEAST_HEADWAY_MIN = 0.5
_MOST_HEADWAY_MIN = 30
_MOST_PARCELS_PER_TRAIN = MAX_NUMBER / DAY_S
_CLOCK = r"\s*([0-4]?[0-9])(?::([0-5][0-9]))?\s*"


class Span(NamedTuple):
    """Seconds from midnight. It ends later than it starts, on the next day if need be."""

    start: float
    end: float


Hours = tuple[Span, ...]


@dataclass(frozen=True)
class TrackSpan:
    """Track between two stations: that of these lines or, if none is named, of all that run it."""

    flag: str
    start: str
    end: str
    lines: tuple[str, ...]


@dataclass(frozen=True)
class Freight:
    """How freight fits into the timetable."""

    trains: str | None
    headway_s: float | None
    parcels_per_train: float | None
    day: datetime.date | None
    hours: Hours | None
    shared: tuple[TrackSpan, ...]
    separate: tuple[TrackSpan, ...]


def freight_options(
    trains: str | None,
    headway_min: float | None,
    parcels_per_train: float | None,
    date: datetime.date | str | None,
    hours: str | None,
    shared_track: Groups,
    separate_track: Groups,
) -> Freight | None:
    """None if neither capacities nor trains were asked for."""
    freight = Freight(
        trains=_train_kind(trains),
        headway_s=_headway_s(headway_min),
        parcels_per_train=_parcels_per_train(parcels_per_train),
        day=None if date is None else _day(date),
        hours=None if hours is None else _hours(hours),
        shared=_stretches(shared_track, "--shared-track"),
        separate=_stretches(separate_track, "--separate-track"),
    )
    if freight == Freight(None, None, None, None, None, (), ()):
        return None
    if trains is None and (headway_min is None or parcels_per_train is None):
        problem = "Capacities from the timetable need both --headway-min and --parcels-per-train"
        raise InputError(Fault(problem, "Give both, or ask for --trains."))
    if headway_min is None and trains == "dedicated":
        problem = "Paths for freight trains need --headway-min"
        raise InputError(Fault(problem, "Give the least minutes between two trains on a track."))
    return freight


def route_type_numbers(values: str | int | Iterable[int] | None) -> list[int]:
    """Route types as numbers."""
    for value in items(values):
        if not re.fullmatch("[0-9]{1,5}", value):
            remedy = "Give numbers: 0 is tram, 1 metro, 2 rail."
            raise InputError(Fault(f"{quoted(value)} is no route type", remedy))
    return [int(value) for value in items(values)]


def _train_kind(kind: str | None) -> str | None:
    if kind is not None and kind not in TRAIN_KINDS:
        raise InputError(Fault(f"--trains is {quoted(kind)}", "Give shared or dedicated."))
    return kind


def _headway_s(minutes: float | None) -> float | None:
    if minutes is None:
        return None
    if not _LEAST_HEADWAY_MIN <= minutes <= _MOST_HEADWAY_MIN:
        remedy = f"Give it in minutes, from {_LEAST_HEADWAY_MIN} to {_MOST_HEADWAY_MIN}."
        raise InputError(Fault(f"--headway-min is {minutes:g}", remedy))
    return MINUTE_S * minutes


def _parcels_per_train(parcels: float | None) -> float | None:
    if parcels is not None and not 0 < parcels <= _MOST_PARCELS_PER_TRAIN:
        problem = f"--parcels-per-train is {parcels:g}"
        raise InputError(Fault(problem, "Give a number such as 5000."))
    return parcels


def _day(date: datetime.date | str) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(str(date)).date()
    except ValueError:
        remedy = "Write a date such as 2025-03-18."
        raise InputError(Fault(f"--date is {quoted(date)}", remedy)) from None


def _hours(text: str) -> Hours:
    spans = sorted(_span(part) for part in text.split(","))
    tomorrow = Span(spans[0].start + DAY_S, spans[0].end + DAY_S)
    if any(later.start < earlier.end for earlier, later in pairwise([*spans, tomorrow])):
        problem = f"The spans of --freight-hours {quoted(text)} overlap"
        raise InputError(Fault(problem, "Give each hour of the day once."))
    return tuple(spans)


def _span(text: str) -> Span:
    match = re.fullmatch(f"{_CLOCK}[-–]{_CLOCK}", text)
    if not match:
        remedy = "Write a span such as 09:30-16:00, or several with commas between."
        raise InputError(Fault(f"--freight-hours has {quoted(text)}", remedy))
    start_hour, start_minute, end_hour, end_minute = map(int, match.groups("0"))
    start = (HOUR_S * start_hour + MINUTE_S * start_minute) % DAY_S
    end = HOUR_S * end_hour + MINUTE_S * end_minute
    return Span(start, start + ((end - start) % DAY_S or DAY_S))


def _stretches(values: Groups, flag: str) -> tuple[TrackSpan, ...]:
    given = groups(values, flag, "the two stations at the ends of a stretch", example="101,105")
    return tuple(TrackSpan(flag, start, end, tuple(lines)) for start, end, *lines in given)
