"""Which trips run on a day, and which day is a typical weekday."""

from collections import defaultdict
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import DAY, number, parse, refuse

Days = NDArray[np.int64]  # since 1970

_EPOCH = date(1970, 1, 1)
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SATURDAY = _WEEK.index("saturday")
_ADDED = 1  # as exception_type
# Only each service's first year counts: calendars often claim to run until 2099.
_YEAR_DAYS = 365
# A line is regular if it runs on so many days, and on this share of the most regular line's.
_REGULAR_DAYS = 5
_REGULAR_SHARE = 0.1


class _Period(NamedTuple):
    """A row of calendar.txt."""

    start: int
    end: int
    runs_on_weekday: NDArray[np.bool_]

    @property
    def first_year(self) -> range:
        return range(self.start, min(self.end, self.start + _YEAR_DAYS) + 1)


class Calendar:
    """calendar.txt and calendar_dates.txt, either of which may be absent."""

    def __init__(self, feed: Feed, services: set[str]) -> None:
        self._periods: dict[str, list[_Period]] = defaultdict(list)
        self._added: dict[str, list[int]] = defaultdict(list)
        self._removed: dict[str, list[int]] = defaultdict(list)
        self._read_periods(feed, services)
        self._read_exceptions(feed, services)
        self.is_empty = not (self._periods or self._added or self._removed)

    def runs_on(self, service: str, day: date) -> bool:
        """Whether the service's trips run on that day."""
        return bool(self._runs(service, np.array([(day - _EPOCH).days]))[0])

    def days_run(self, service: str) -> int:
        """On how many days they do."""
        return int(self._runs(service, self._days([service])).sum())

    def typical_weekday(self, trains: pl.DataFrame) -> date:
        """Of the weekdays on which most regular lines run, the first with the median of trains.

        `trains` has the columns line, service_id and trains.
        """
        days = self._days([*self._periods, *self._added])
        days = days[_weekday(days) < _SATURDAY]
        by_line: dict[str, Days] = defaultdict(lambda: np.zeros(len(days), dtype=np.int64))
        for line, service, count in trains.select("line", "service_id", "trains").rows():
            by_line[line] += count * self._runs(service, days)
        counts = np.array(list(by_line.values()))
        if not counts.any():
            problem = "has no weekday on which the chosen routes run"
            remedy = "Name a day on which they run with --date."
            raise InputError(Fault(problem, remedy, "calendar.txt"))
        running = counts > 0
        days_run = running.sum(axis=1)
        # A line that runs only on a few holidays must not make one of them the typical day.
        enough_days = max(_REGULAR_DAYS, int(_REGULAR_SHARE * days_run.max()))
        is_regular = days_run >= min(enough_days, days_run.max())
        lines_running = running[is_regular].sum(axis=0)
        is_candidate = lines_running == lines_running.max()
        totals = counts.sum(axis=0)[is_candidate]
        median = np.sort(totals)[len(totals) // 2]
        return _EPOCH + timedelta(int(days[is_candidate][totals == median][0]))

    def _read_periods(self, feed: Feed, services: set[str]) -> None:
        file = "calendar.txt"
        table = feed.read(file, ["service_id", "start_date", "end_date", *_WEEK], only=services)
        flag_types = dict.fromkeys(_WEEK, number(0, 1, "0 or 1"))
        table = parse(table, file, refuse, blank=True, **flag_types)
        table = parse(table, file, start_date=DAY, end_date=DAY)
        for service, start, end, *flags, _ in table.rows():
            runs_on_weekday = np.array([bool(flag) for flag in flags])
            self._periods[service].append(_Period(start, end, runs_on_weekday))

    def _read_exceptions(self, feed: Feed, services: set[str]) -> None:
        file = "calendar_dates.txt"
        table = feed.read(file, ["service_id", "date", "exception_type"], only=services)
        table = parse(
            table, file, date=DAY, exception_type=number(1, 2, "1 (added) or 2 (removed)")
        )
        for service, day, kind, _ in table.rows():
            days = self._added if kind == _ADDED else self._removed
            days[service].append(day)

    def _days(self, services: list[str]) -> Days:
        """Those on which any of the services may run, in order."""
        years = {each.first_year for name in services for each in self._periods.get(name, [])}
        added = (self._added.get(name, []) for name in services)
        return np.array(sorted(set[int]().union(*years, *added)), dtype=np.int64)

    def _runs(self, service: str, days: Days) -> NDArray[np.bool_]:
        runs = np.isin(days, self._added.get(service, []))
        for start, end, runs_on_weekday in self._periods.get(service, []):
            runs |= (start <= days) & (days <= end) & runs_on_weekday[_weekday(days)]
        return runs & ~np.isin(days, self._removed.get(service, []))


def _weekday(days: Days) -> Days:
    return (days + _EPOCH.weekday()) % len(_WEEK)
