"""The trains that may carry freight."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from mulsrs.case import SETTINGS, Case
from mulsrs.errors import Fault, InputError
from mulsrs.plans import Leg, Route
from mulsrs.tables import DAY_SECONDS, clock_spans


@dataclass(frozen=True, slots=True)
class Train:
    """Every station that a train passes, when, and whether it calls there."""

    id: str
    line: str
    stations: tuple[str, ...]
    seconds: tuple[int, ...]
    calls: tuple[bool, ...]


def listed_trains(table: pl.DataFrame) -> list[Train]:
    """The trains of `Case.trains`."""
    columns = table.group_by("train", "line", maintain_order=True).agg(
        "station", "seconds", "calls"
    )
    return [
        Train(name, line, tuple(stations), tuple(seconds), tuple(calls))
        for name, line, stations, seconds, calls in columns.iter_rows()
    ]


def train_capacity(case: Case) -> float:
    """The setting `trains.capacity`, without which there is no schedule."""
    capacity = case.settings.trains.capacity
    if capacity is None:
        problem = "a schedule needs trains.capacity, the parcels that one train can have on board"
        remedy = "Set it under [trains] in case.toml, or add, say, --set trains.capacity=600."
        raise InputError(Fault(problem, remedy))
    return capacity


def may_start(case: Case, seconds: float) -> bool:
    """Whether a time is within `trains.hours`. Beside listed trains, its default is no limit."""
    hours = case.settings.trains.hours
    if case.trains is not None and hours == SETTINGS["trains.hours"].default:
        return True
    return any((seconds - start) % DAY_SECONDS <= end - start for start, end in clock_spans(hours))


def legs_without_trains(routes: Iterable[Route], trains: Iterable[Train]) -> dict[Leg, float]:
    """The legs that no train runs whole with a call at each end, and their parcels."""
    patterns_of = defaultdict(set)
    for train in trains:
        patterns_of[train.line].add((train.stations, train.calls))
    parcels_on: dict[Leg, float] = defaultdict(float)
    for route in routes:
        for leg in route.legs:
            if len(leg.stops) > 1 and route.parcels > 0:
                parcels_on[leg] += route.parcels
    return {
        leg: parcels
        for leg, parcels in parcels_on.items()
        if not any(_serves(stations, calls, leg) for stations, calls in patterns_of[leg.line])
    }


def _serves(stations: tuple[str, ...], calls: tuple[bool, ...], leg: Leg) -> bool:
    links = len(leg.stops) - 1
    return any(
        calls[board] and calls[board + links] and stations[board : board + links + 1] == leg.stops
        for board in range(len(stations) - links)
    )
