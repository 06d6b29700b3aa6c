"""Which trips run on a day, and which day is a typical weekday."""

from collections import defaultdict
from collections.abc import Mapping, Set
from datetime import date, timedelta
from statistics import median_high
from typing import NamedTuple

import numpy as np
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
# A link is regular if it is run on so many days, and on this share of the most regular link's.
_REGULAR_DAYS = 5
_REGULAR_SHARE = 0.1
# Those of most countries, as month and day. Many a calendar does not mark them.
_HOLIDAYS = ((1, 1), (5, 1), (12, 24), (12, 25), (12, 26), (12, 31))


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

    def covers(self, day: date) -> bool:
        """Whether the day lies between the feed's first and its last."""
        ends = [end for own in self._periods.values() for each in own for end in each[:2]]
        ends += [each for own in self._added.values() for each in own]
        return bool(ends) and min(ends) <= (day - _EPOCH).days <= max(ends)

    def typical_weekday(self, trains: Mapping[str, int], links: Mapping[str, Set[object]]) -> date:
        """Of the weekdays on which most regular links are run, the first with the median of trains.

        Both are by service.
        """
        days = self._days([*self._periods, *self._added])
        days = days[_weekday(days) < _SATURDAY]
        totals = np.zeros(len(days), dtype=np.int64)
        by_link: dict[object, NDArray[np.bool_]] = defaultdict(lambda: np.zeros(len(days), bool))
        for service, count in trains.items():
            runs = self._runs(service, days)
            totals += count * runs
            for link in links.get(service, ()):
                by_link[link] |= runs
        running = np.array(list(by_link.values()))
        if not running.any():
            problem = "has no weekday on which the chosen routes run"
            remedy = "Name a day on which they run with --date."
            raise InputError(Fault(problem, remedy, "calendar.txt"))
        days_run = running.sum(axis=1)
        # A line that runs only on a few holidays must not make one of them the typical day.
        enough_days = max(_REGULAR_DAYS, int(_REGULAR_SHARE * days_run.max()))
        is_regular = days_run >= min(enough_days, days_run.max())
        links_run = running[is_regular].sum(axis=0)
        is_candidate = links_run == links_run.max()
        dates = [_EPOCH + timedelta(int(day)) for day in days[is_candidate]]
        total_on = dict(zip(dates, totals[is_candidate], strict=True))
        dates = [day for day in dates if (day.month, day.day) not in _HOLIDAYS] or dates
        median = median_high(total_on[day] for day in dates)
        return next(day for day in dates if total_on[day] == median)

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
