"""The day as the core takes it: rows of indices and seconds."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from mulsrs.plans import Route
from mulsrs.scheduling.lots import SECONDS_A_MINUTE, SECONDS_AN_HOUR
from mulsrs.scheduling.trains import Train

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
    legs: list[tuple[int, ...]]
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


def day_of(
    trains: Sequence[Train],
    routes: Sequence[Route],
    lots: pl.DataFrame,
    *,
    capacity: float,
    parcels_per_stop: float,
    transfer_min: float,
) -> Day:
    platforms = _Numbers()
    routes_between: dict[tuple[str, str], list[int]] = defaultdict(list)
    for index, route in enumerate(routes):
        routes_between[route.depot, route.station].append(index)

    legs: dict[tuple[int, ...], int] = {}
    route_rows = []
    for route in routes:
        steps = []
        changes = 0
        for leg in route.legs:
            if len(leg.stops) > 1:
                stops = tuple(platforms[leg.line, station] for station in leg.stops)
                steps.append((legs.setdefault(stops, len(legs)), _seconds(changes * transfer_min)))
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
    return Day(
        platforms=list(platforms),
        trains=train_rows,
        legs=list(legs),
        routes=route_rows,
        batches=[
            (routes_between[depot, station], start_s - _ROUNDING_S / 2)
            for depot, station, start_s in batches.select(batch_key).iter_rows()
        ],
        lots=in_batches.select("batch", "parcels", deadline_s).rows(),
        capacity=capacity,
        parcels_per_stop=parcels_per_stop,
    )


def _stops(train: Train, platforms: _Numbers) -> list[tuple[int, int, bool]]:
    numbers = (platforms[train.line, station] for station in train.stations)
    return list(zip(numbers, train.seconds, train.calls, strict=True))


def _seconds(minutes: float) -> float:
    return round(SECONDS_A_MINUTE * minutes, _DECIMALS_OF_A_SECOND)
