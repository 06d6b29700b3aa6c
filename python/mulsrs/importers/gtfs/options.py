"""The import's options, from what a user types to typed values."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.capacity import Hours
from mulsrs.importers.gtfs.trains import DAY_SECONDS
from mulsrs.importers.words import items
from mulsrs.tables import MAX_NUMBER, quoted

_HEADWAYS_MIN = (0.5, 30)


@dataclass(frozen=True)
class Freight:
    """How freight trains fit into the timetable."""

    headway_s: float
    parcels_per_train: float
    day: datetime.date | None
    hours: Hours | None


def freight_options(
    headway_min: float | None,
    parcels_per_train: float | None,
    date: datetime.date | str | None,
    hours: str | None,
) -> Freight | None:
    """None if no capacities were asked for."""
    if headway_min is None or parcels_per_train is None:
        if any(option is not None for option in (headway_min, parcels_per_train, date, hours)):
            raise InputError(
                "Capacities from the timetable need both --headway-min and --parcels-per-train"
            )
        return None
    low, high = _HEADWAYS_MIN
    if not low <= headway_min <= high:
        raise InputError(
            Fault(f"--headway-min is {headway_min:g}", f"Give it in minutes, from {low} to {high}.")
        )
    if not 0 < parcels_per_train <= MAX_NUMBER / DAY_SECONDS:
        raise InputError(
            Fault(f"--parcels-per-train is {parcels_per_train:g}", "Give a number such as 5000.")
        )
    return Freight(
        60 * headway_min, parcels_per_train, None if date is None else _day(date), _hours(hours)
    )


def route_type_numbers(values: str | int | Iterable[int] | None) -> list[int]:
    """Route types as numbers."""
    for value in items(values):
        if not re.fullmatch("[0-9]{1,5}", value):
            raise InputError(
                Fault(
                    f"{quoted(value)} is no route type", "Give numbers: 0 is tram, 1 metro, 2 rail."
                )
            )
    return [int(value) for value in items(values)]


def _day(date: datetime.date | str) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(str(date)).date()
    except ValueError:
        raise InputError(
            Fault(f"--date is {quoted(date)}", "Write a date such as 2025-03-18.")
        ) from None


def _hours(text: str | None) -> Hours | None:
    if text is None:
        return None
    clock = r"\s*([0-4]?[0-9])(?::([0-5][0-9]))?\s*"
    match = re.fullmatch(f"{clock}[-–]{clock}", text)
    if not match:
        raise InputError(
            Fault(f"--freight-hours is {quoted(text)}", "Write a span such as 09:30-16:00.")
        )
    start, end = (3600 * int(match[group]) + 60 * int(match[group + 1] or 0) for group in (1, 3))
    return start, start + ((end - start) % DAY_SECONDS or DAY_SECONDS)
