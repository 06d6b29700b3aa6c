"""Which trips run on a day, and which day is a typical weekday."""

from collections import defaultdict
from datetime import date, timedelta

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import DAY, number, parse

Days = NDArray[np.int64]  # since 1970

_EPOCH = date(1970, 1, 1)
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_REGULAR_DAYS = 5


class Calendar:
    """calendar.txt and calendar_dates.txt, either of which may be absent."""

    def __init__(self, feed: Feed, services: set[str]) -> None:
        weeks = feed.read(
            "calendar.txt", ["service_id", "start_date", "end_date", *_WEEK], only=services
        )
        weeks = parse(
            weeks, "calendar.txt", blank=True, **dict.fromkeys(_WEEK, number(0, 1, "0 or 1"))
        )
        self._weeks: dict[str, list[tuple[int, int, NDArray[np.bool_]]]] = defaultdict(list)
        for service, start, end, *flags, _ in parse(
            weeks, "calendar.txt", start_date=DAY, end_date=DAY
        ).rows():
            self._weeks[service].append((start, end, np.array([bool(flag) for flag in flags])))

        dates = feed.read(
            "calendar_dates.txt", ["service_id", "date", "exception_type"], only=services
        )
        dates = parse(
            dates,
            "calendar_dates.txt",
            date=DAY,
            exception_type=number(1, 2, "1 (added) or 2 (removed)"),
        )
        self._added: dict[str, list[int]] = defaultdict(list)
        self._removed: dict[str, list[int]] = defaultdict(list)
        for service, day, kind, _ in dates.rows():
            (self._added if kind == 1 else self._removed)[service].append(day)
        self.is_empty = weeks.is_empty() and dates.is_empty()

    def runs_on(self, service: str, day: date) -> bool:
        """Whether the service's trips run on that day."""
        return bool(self._runs(service, np.array([(day - _EPOCH).days]))[0])

    def typical_weekday(self, trains: pl.DataFrame) -> date:
        """Of the weekdays on which most of the regular lines run, the first with the median number of trains.

        `trains` has the columns line, service_id and trains.
        """
        days = self._weekdays()
        by_line: dict[str, Days] = defaultdict(lambda: np.zeros(len(days), dtype=np.int64))
        for line, service, count in trains.select("line", "service_id", "trains").rows():
            by_line[line] += count * self._runs(service, days)
        counts = np.array(list(by_line.values()))
        if not counts.any():
            remedy = "Name a day on which they run with --date."
            raise InputError(
                Fault("has no weekday on which the chosen routes run", remedy, "calendar.txt")
            )
        running = counts > 0
        days_run = running.sum(axis=1)
        # A line that runs only on a few holidays must not make one of them the typical day.
        regular = days_run >= min(max(_REGULAR_DAYS, days_run.max() // 10), days_run.max())
        lines_running = running[regular].sum(axis=0)
        candidates = lines_running == lines_running.max()
        totals = counts.sum(axis=0)[candidates]
        median = np.sort(totals)[len(totals) // 2]
        return _EPOCH + timedelta(int(days[candidates][totals == median][0]))

    def _weekdays(self) -> Days:
        """Those of each service's first year: calendars often claim to run until 2099."""
        periods = {
            (start, min(end, start + 365))
            for weeks in self._weeks.values()
            for start, end, _ in weeks
        }
        days = {day for start, end in periods for day in range(start, end + 1)}.union(
            *self._added.values()
        )
        ordered = np.array(sorted(days), dtype=np.int64)
        return ordered[_weekday(ordered) < 5]

    def _runs(self, service: str, days: Days) -> NDArray[np.bool_]:
        runs = np.isin(days, self._added.get(service, []))
        for start, end, flags in self._weeks.get(service, []):
            runs |= (start <= days) & (days <= end) & flags[_weekday(days)]
        return runs & ~np.isin(days, self._removed.get(service, []))


def _weekday(days: Days) -> Days:
    return (days + _EPOCH.weekday()) % 7
