"""What the core found, with names and times: the rows from which every table is made."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from mulsrs import _core
from mulsrs.case import Case
from mulsrs.scheduling.day import Day
from mulsrs.scheduling.trains import Train, may_start
from mulsrs.tables import DAY_SECONDS, clock_text

_LOADS = pl.Schema({"lot": pl.UInt32, "parcels": pl.Float64, "route": pl.Int64, "cause": pl.String})
_MISSED = pl.Schema({"lot": pl.UInt32, "parcels": pl.Float64, "cause": pl.String})
_RIDES = pl.Schema(dict.fromkeys(("load", "number", "day", "board", "alight"), pl.Int64))
_TRAINS = pl.Schema(
    {
        "number": pl.Int64(),
        "train": pl.String(),
        "line": pl.String(),
        "station": pl.List(pl.String),
        "seconds": pl.List(pl.Int64),
        "calls": pl.List(pl.Boolean),
    }
)
_GAINS = pl.Schema(
    {
        "change": pl.String,
        "line": pl.String,
        "station": pl.String,
        "to": pl.String,
        "time": pl.String,
        "parcels_per_stop": pl.Float64,
        "parcels_gained": pl.Float64,
    }
)
_GAIN_DECIMALS = 6


@dataclass(frozen=True)
class Movements:
    """Times are seconds after today's midnight."""

    loads: pl.DataFrame
    """A lot's columns, and load, route, cause (null if on time), and when it alights_s from
    its last train, ends_route_s after any last change, and arrives_s."""
    missed: pl.DataFrame
    """A lot's columns, and cause."""
    rides: pl.DataFrame
    """load, train, line, day, board, alight, boards_at, leaves_at, boards_s, alights_s."""
    stops: pl.DataFrame
    """Of the trains in use: train, line, stop, station, seconds, calls."""


def movements_of(
    found: _core.LoadedTrains, day: Day, trains: Sequence[Train], lots: pl.DataFrame
) -> Movements:
    rides = pl.DataFrame(found.rides, _RIDES, orient="row")
    stops = _stops_of(trains, rides["number"].unique().sort().to_list())
    rides = _named_rides(rides, stops)

    loads = _with_lots(pl.DataFrame(found.loads, _LOADS, orient="row"), lots)
    last_change_s = pl.Series([change_s for _, change_s, _ in day.routes], dtype=pl.Float64)
    last_rides = rides.group_by("load").agg(pl.col("alights_s").max())
    loads = (
        loads.with_columns(load=pl.int_range(pl.len()))
        .join(last_rides, "load", "left", maintain_order="left")
        .with_columns(alights_s=pl.coalesce("alights_s", "start_s"))
        .with_columns(
            ends_route_s=pl.col("alights_s") + last_change_s.gather(loads["route"]),
        )
        .with_columns(arrives_s=pl.col("ends_route_s") + pl.col("onward_s"))
    )
    missed = _with_lots(pl.DataFrame(found.missed, _MISSED, orient="row"), lots)
    return Movements(loads, missed, rides, stops.drop("number"))


def gains_of(found: _core.LoadedTrains, day: Day, case: Case) -> pl.DataFrame:
    """The changes that were tried and that the case allows, the best first."""
    rows: list[tuple[object, ...]] = []
    for first, last, starts_s, parcels in found.extra_trains:
        if not may_start(case, starts_s):
            continue
        _, end = day.platforms[last]
        way = (*day.platforms[first], end)
        rows.append(("extra_train", *way, clock_text(starts_s), None, parcels))
    for platform, factor, parcels in found.longer_stops:
        per_stop = factor * day.parcels_per_stop
        rows.append(("longer_stop", *day.platforms[platform], None, None, per_stop, parcels))
    gains = pl.DataFrame(rows, _GAINS, orient="row")
    gains = gains.with_columns(pl.col("parcels_gained").round(_GAIN_DECIMALS))
    return gains.sort("parcels_gained", descending=True, maintain_order=True)


def _with_lots(rows: pl.DataFrame, lots: pl.DataFrame) -> pl.DataFrame:
    return lots.drop("parcels")[rows["lot"]].hstack(rows.drop("lot"))


def _stops_of(trains: Sequence[Train], numbers: Sequence[int]) -> pl.DataFrame:
    used = [trains[number] for number in numbers]
    columns = {
        "number": numbers,
        "train": [train.id for train in used],
        "line": [train.line for train in used],
        "station": [list(train.stations) for train in used],
        "seconds": [list(train.seconds) for train in used],
        "calls": [list(train.calls) for train in used],
    }
    stops = pl.DataFrame(columns, _TRAINS).explode("station", "seconds", "calls")
    stop = pl.int_range(pl.len()).over("number").alias("stop")
    return stops.select("number", "train", "line", stop, "station", "seconds", "calls")


def _named_rides(rides: pl.DataFrame, stops: pl.DataFrame) -> pl.DataFrame:
    boarding = stops.select(
        "number", "train", "line", board="stop", boards_at="station", boards_s="seconds"
    )
    alighting = stops.select("number", alight="stop", leaves_at="station", alights_s="seconds")
    return (
        rides.join(boarding, ["number", "board"], maintain_order="left")
        .join(alighting, ["number", "alight"], maintain_order="left")
        .with_columns(pl.col("boards_s", "alights_s") + DAY_SECONDS * pl.col("day"))
        .drop("number")
    )
