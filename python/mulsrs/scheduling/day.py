"""The day as the core takes it: rows of indices and seconds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import polars as pl

from mulsrs.case import Case
from mulsrs.plans import Leg, Route
from mulsrs.scheduling.lots import SECONDS_A_MINUTE, SECONDS_AN_HOUR
from mulsrs.scheduling.trains import Train, train_capacity

Platform = tuple[str, str]
"""A line and a station."""

# Times that differ only by rounding count as equal.
_ROUNDING_S = 6e-5
_DECIMALS_OF_A_SECOND = 6


@dataclass(frozen=True)
class Day:
    platforms: list[Platform]
    trains: list[list[tuple[int, int, bool]]]
    """Each stop's platform, its time, and whether the train calls."""
    legs: list[tuple[list[int], float]]
    """Its platforms, and the time that it takes at `screening.rail_kmh`."""
    routes: list[tuple[list[tuple[int, float]], float, float]]
    """Each ride's leg and the change before it; the change after the last; the most parcels."""
    batches: list[tuple[list[int], float]]
    """The routes from one depot to one station, and a time at which parcels start on them."""
    lots: list[tuple[int, float, float]]
    """Batch, parcels, and the time by which they must end their route."""
    capacity: float
    parcels_per_stop: float


class _Numbers(dict[Platform, int]):
    """Numbers platforms as they are first asked for."""

    def __missing__(self, platform: Platform) -> int:
        return self.setdefault(platform, len(self))


def day_of(case: Case, routes: Sequence[Route], trains: Sequence[Train], lots: pl.DataFrame) -> Day:
    transfer_min = case.settings.trains.transfer_min
    platforms = _Numbers()
    routes_between: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, route in enumerate(routes):
        routes_between[route.depot, route.station].append(index)

    legs: dict[Leg, int] = {}
    route_rows = []
    for route in routes:
        steps = []
        changes = 0
        for leg in route.legs:
            if len(leg.stops) > 1:
                steps.append((legs.setdefault(leg, len(legs)), _seconds(changes * transfer_min)))
                changes = 0
            changes += 1
        # A valid plan gives a station's only route all of its parcels, so that needs no limit.
        is_shared = len(routes_between[route.depot, route.station]) > 1
        limit = route.parcels if is_shared or route.parcels == 0 else math.inf
        route_rows.append((steps, _seconds((changes - 1) * transfer_min), limit))

    batch_key = ["depot", "station", "start_s"]
    batches = lots.select(batch_key).unique(maintain_order=True).with_row_index("batch")
    window_s = SECONDS_AN_HOUR * pl.col("window_h").fill_null(math.inf)
    deadline_s = pl.col("ready_s") + window_s - pl.col("onward_s") + _ROUNDING_S
    in_batches = lots.join(batches, batch_key, maintain_order="left")
    train_rows = [_stops(train, platforms) for train in trains]
    leg_rows = _leg_rows(case, legs, platforms)
    return Day(
        platforms=list(platforms),
        trains=train_rows,
        legs=leg_rows,
        routes=route_rows,
        batches=[
            (routes_between[depot, station], start_s - _ROUNDING_S / 2)
            for depot, station, start_s in batches.select(batch_key).iter_rows()
        ],
        lots=in_batches.select("batch", "parcels", deadline_s).rows(),
        capacity=train_capacity(case),
        parcels_per_stop=case.settings.trains.parcels_per_stop,
    )


def _leg_rows(
    case: Case, legs: Iterable[Leg], platforms: _Numbers
) -> list[tuple[list[int], float]]:
    km_of = {}
    for line, start, end, km in case.links.select("line", "from", "to", "km").iter_rows():
        km_of[line, start, end] = km
        km_of[line, end, start] = km
    rows = []
    for leg in legs:
        km = sum(km_of[leg.line, *link] for link in pairwise(leg.stops))
        running_s = SECONDS_AN_HOUR * km / case.settings.screening.rail_kmh
        rows.append(([platforms[leg.line, station] for station in leg.stops], running_s))
    return rows


def _stops(train: Train, platforms: _Numbers) -> list[tuple[int, int, bool]]:
    numbers = (platforms[train.line, station] for station in train.stations)
    return list(zip(numbers, train.seconds, train.calls, strict=True))


def _seconds(minutes: float) -> float:
    return round(SECONDS_A_MINUTE * minutes, _DECIMALS_OF_A_SECOND)
