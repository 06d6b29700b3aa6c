"""How many trains run, and so what each link can carry in a day."""

import math

import numpy as np
import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.geometry import Floats
from mulsrs.tables import DAY_SECONDS, clock_spans, clock_times


def ready_seconds(case: CaseData) -> list[tuple[int, ...]]:
    """For each depot, the times of day at which an equal part of its parcels is ready."""
    texts = case.depots["ready"].fill_null(case.settings.trains.ready)
    return [clock_times(text) for text in texts]


def headway_seconds(case: CaseData) -> int:
    """The least time between two trains of the regular service on one link."""
    return math.ceil(round(60 * case.settings.trains.every_min, 6))


def regular_starts(case: CaseData) -> list[int]:
    """The times at which the regular service may start a train, in seconds and in order.

    They lie within `trains.hours`, and a headway apart, also from the last to tomorrow's first.
    """
    headway = headway_seconds(case)
    starts: list[int] = []
    spans = clock_spans(case.settings.trains.hours)
    for start, length in sorted((start % DAY_SECONDS, end - start) for start, end in spans):
        first = max(start, starts[-1] + headway) if starts else start
        starts += range(first, start + length + 1, headway)
    return [start for start in starts if start + headway <= starts[0] + DAY_SECONDS]


def link_capacity_of_trains(case: CaseData) -> Floats | None:
    """The parcels that a day's trains can carry over each link: as it is listed, and back.

    None if `trains.capacity` is not set.
    """
    capacity = case.settings.trains.capacity
    if capacity is None:
        return None
    if case.trains is None:
        return np.full((case.links.height, 2), float(capacity) * len(regular_starts(case)))

    next_station = pl.col("station").shift(-1).over("train")
    runs = case.trains.select("line", start="station", end=next_station)
    passing = runs.group_by("line", "start", "end").len("trains")
    trains = []
    for start, end in (("from", "to"), ("to", "from")):
        links = case.links.select("line", start=start, end=end)
        counted = links.join(passing, ["line", "start", "end"], "left", maintain_order="left")
        trains.append(counted["trains"].fill_null(0).to_numpy())
    return float(capacity) * np.column_stack(trains).astype(np.float64)


def platforms_without_calls(case: CaseData) -> set[tuple[str, str]]:
    """Each line and station that listed trains pass, and at which none calls from some direction.

    A plan must not rely on boarding or leaving the line there. A depot has no choice of platform,
    so its own counts only if no train calls at all. Empty if `trains.capacity` is not set.
    """
    if case.trains is None or case.settings.trains.capacity is None:
        return set()
    calls = pl.col("calls")
    came_from = pl.col("station").shift().over("train")
    directions = case.trains.group_by("line", "station", came_from=came_from).agg(calls.any())
    passed = set(directions.filter(~calls).select("line", "station").rows())
    called = set(directions.filter(calls).select("line", "station").rows())
    return passed - (called & set(case.depots.select("line", "station").rows()))
