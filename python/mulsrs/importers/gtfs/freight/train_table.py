"""trains.csv: the trains that may carry freight, with every station that each passes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.fields import DAY_S
from mulsrs.importers.gtfs.freight.hours import ALL_DAY
from mulsrs.importers.gtfs.freight.journeys import Journey
from mulsrs.importers.gtfs.options import Hours
from mulsrs.tables import MAX_ROWS, clock_text


@dataclass(frozen=True, eq=False)
class TimedRun:
    """One train, past every one of its stations."""

    id: str
    line: str
    route: str
    stations: list[str]
    times: Floats
    calls: NDArray[np.bool_]


def timed_runs(
    ids: Sequence[str], journey: Journey, times: Floats, calls: NDArray[np.bool_]
) -> list[TimedRun]:
    """`times` has a row for each id."""
    return [
        TimedRun(id, journey.line, journey.route, journey.stations, own, calls)
        for id, own in zip(ids, times, strict=True)
    ]


def passenger_trains(journeys: Sequence[Journey], hours: Hours | None) -> list[TimedRun]:
    """Those that start and end within one span of the hours."""
    trains = []
    for journey in journeys:
        for departures in journey.departures:
            times = journey.times_at(journey.stages, departures.times)
            times = times[are_within(times, hours or ALL_DAY)]
            if not len(times):
                continue
            trip = departures.trip
            if departures.is_period:
                ids = [f"{trip}@{clock_text(start)}" for start in times[:, 0]]
            else:
                ids = [trip]
            trains += timed_runs(ids, journey, times, journey.calls(departures))
    return list({train.id: train for train in trains}.values())  # periods may overlap


def train_table(trains: Sequence[TimedRun], lines: Sequence[str]) -> pl.DataFrame:
    """By line, and within it by the time of starting."""
    _check_size(sum(len(train.times) for train in trains))
    rank = {line: index for index, line in enumerate(lines)}
    columns: dict[str, list[object]] = {name: [] for name in ("train", "line", "station", "calls")}
    seconds = []
    for train in sorted(trains, key=lambda train: (rank[train.line], train.times[0], train.id)):
        columns["train"] += [train.id] * len(train.times)
        columns["line"] += [train.line] * len(train.times)
        columns["station"] += train.stations
        columns["calls"] += train.calls.tolist()
        # A train of the day after next is that of any day.
        seconds.append(train.times - DAY_S * max(train.times[0] // DAY_S - 1, 0))
    distinct, positions = np.unique(np.concatenate(seconds), return_inverse=True)
    time = pl.Series([clock_text(second) for second in distinct]).gather(positions)
    return (
        pl.DataFrame(columns)
        .with_columns(time=time)
        .select("train", "line", "station", "time", "calls")
    )


def are_within(times: Floats, hours: Hours) -> NDArray[np.bool_]:
    """Whether each train, a row of times, starts and ends within one span of the hours."""
    duration_s = times[:, -1] - times[:, 0]
    fits = [
        ((times[:, 0] - start) % DAY_S + duration_s <= end - start) | (end - start >= DAY_S)
        for start, end in hours
    ]
    return np.asarray(np.any(fits, axis=0))


def _check_size(rows: int) -> None:
    if rows > MAX_ROWS["trains"]:
        problem = f"The trains make {rows:,} rows, and a case's limit is {MAX_ROWS['trains']:,}"
        raise InputError(Fault(problem, "Choose shorter --freight-hours, or fewer --routes."))
