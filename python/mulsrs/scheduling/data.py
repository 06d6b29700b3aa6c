"""A schedule as data."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property

import polars as pl

from mulsrs.case import Case, Value
from mulsrs.plans import PlanData
from mulsrs.scheduling import tables
from mulsrs.scheduling.document import Load, ScheduleDocument, ScheduledRide
from mulsrs.scheduling.movements import Movements
from mulsrs.scheduling.pricing import DayVerdict, day_verdict
from mulsrs.scheduling.trains import Train, train_capacity


@dataclass(frozen=True)
class ScheduleMetrics:
    parcels_on_time: float
    parcels_late: float
    parcels_missed: float
    """On no train: they go by road."""
    on_time_bound: float
    """No schedule of this plan on these trains has more parcels on time."""
    trains_used: int
    trains_offered: int
    mean_door_to_door_min: float | None
    """From being ready to arriving, over the parcels carried. None if there are none."""
    mean_road_min: float | None
    """What the same parcels would take by road, if they left as soon as they were ready."""

    @property
    def parcels_planned(self) -> float:
        return self.parcels_on_time + self.parcels_late + self.parcels_missed


@dataclass(frozen=True)
class ScheduleRun:
    version: str
    seed: int
    time_limit: float | None
    interrupted: bool


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ScheduleData:
    """Which of a plan's parcels ride which train.

    `case` has the plan's overrides applied, and on top of them the schedule's own `overrides`.
    """

    plan: PlanData
    case: Case
    overrides: Mapping[str, Value]
    run: ScheduleRun
    search_seconds: float
    gains: pl.DataFrame
    """The changes tried: change, line, station, to, time, parcels_per_stop, parcels_gained."""
    _on_time_bound: float
    _offered: tuple[Train, ...]
    _movements: Movements

    @cached_property
    def metrics(self) -> ScheduleMetrics:
        """How many parcels are on time, late and missed, and how long they take."""
        loads = self._movements.loads
        is_late = pl.col("cause").is_not_null()
        return ScheduleMetrics(
            parcels_on_time=float(loads.filter(~is_late)["parcels"].sum()),
            parcels_late=float(loads.filter(is_late)["parcels"].sum()),
            parcels_missed=float(self._movements.missed["parcels"].sum()),
            on_time_bound=self._on_time_bound,
            trains_used=self._movements.rides["train"].n_unique(),
            trains_offered=len(self._offered),
            mean_door_to_door_min=loads.select(tables.MEAN_DOOR_TO_DOOR_MIN).item(),
            mean_road_min=loads.select(tables.MEAN_ROAD_MIN).item(),
        )

    @cached_property
    def verdict(self) -> DayVerdict:
        """What the day saves against sending everything by road, as it is scheduled."""
        return day_verdict(self.plan, self._movements.loads)

    @cached_property
    def loads(self) -> pl.DataFrame:
        """Every load, and then the missed parcels, which have no route.

        depot, customer, terminal, ready, parcels, route, trains, arrives, minutes, status, cause.
        """
        return tables.loads(self._movements)

    @cached_property
    def train_loads(self) -> pl.DataFrame:
        """Each train in use: train, line, from, to, starts, ends, parcels, peak, peak_share."""
        return tables.train_loads(self.train_stops, train_capacity(self.case))

    @cached_property
    def train_stops(self) -> pl.DataFrame:
        """train, line, stop, station, time, seconds, calls, unloaded, loaded, on_board."""
        return tables.train_stops(self._movements)

    @cached_property
    def loading_lists(self) -> pl.DataFrame:
        """What each train unloads and loads, by stop.

        train, line, stop, station, time, action, depot, boards_at, leaves_at, destination, parcels.
        """
        return tables.loading_lists(self._movements)

    @cached_property
    def waiting(self) -> pl.DataFrame:
        """Each station and hub where parcels wait: station, name, role, peak_parcels, peak_time."""
        return tables.waiting(self._movements, self.case)

    @cached_property
    def arrivals(self) -> pl.DataFrame:
        """At customers, by hour from today's midnight: hour, on_time, late."""
        return tables.arrivals(self._movements)

    @cached_property
    def door_to_door(self) -> pl.DataFrame:
        """By pair: depot, customer, window_h, on_time, late, missed, metro_min, road_min."""
        return tables.door_to_door(self._movements)

    @cached_property
    def causes(self) -> pl.DataFrame:
        """Why parcels are not on time: cause, depot, station, ready, late, missed."""
        return tables.causes(self._movements)


def offered_trains(schedule: ScheduleData) -> tuple[Train, ...]:
    """The trains that could have been used."""
    return schedule._offered


def document_of(schedule: ScheduleData) -> ScheduleDocument:
    movements = schedule._movements
    rides_of = defaultdict(list)
    for load, *ride in movements.rides.select("load", *ScheduledRide._fields).iter_rows():
        rides_of[load].append(ScheduledRide(*ride))
    columns = movements.loads.select(Load._fields[:-1]).iter_rows()
    loads = (Load._make((*row, tuple(rides_of[load]))) for load, row in enumerate(columns))
    in_use = set(movements.rides["train"])
    return ScheduleDocument(
        overrides=schedule.overrides,
        trains=tuple(train for train in schedule._offered if train.id in in_use),
        loads=tuple(loads),
        metrics=asdict(schedule.metrics),
        run=asdict(schedule.run),
    )
