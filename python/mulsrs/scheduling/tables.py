"""The operator's tables."""

import polars as pl

from mulsrs.case import Case
from mulsrs.scheduling.lots import SECONDS_A_MINUTE, SECONDS_AN_HOUR
from mulsrs.scheduling.movements import Movements
from mulsrs.tables import DAY_SECONDS

_PARCELS = pl.col("parcels")
_IS_LATE = pl.col("cause").is_not_null()
_MINUTES = (pl.col("arrives_s") - pl.col("ready_s")) / SECONDS_A_MINUTE
_DECIMALS = 6  # sums of parcels that come and go leave a rounding error

# The search leaves crumbs of a parcel here and there. They are counted, but would clutter a list.
_LEAST_LISTED_SHARE = 1e-5
"""Of the largest row of the loading lists."""
_LEAST_EXPLAINED_SHARE = 1e-7
"""Of all parcels."""
_LARGEST_CRUMB = 0.001


def _mean_over_parcels(value: pl.Expr) -> pl.Expr:
    return ((value * _PARCELS).sum() / _PARCELS.sum()).fill_nan(None)


MEAN_DOOR_TO_DOOR_MIN = _mean_over_parcels(_MINUTES)
MEAN_ROAD_MIN = _mean_over_parcels(pl.col("road_s") / SECONDS_A_MINUTE)


def loads(movements: Movements) -> pl.DataFrame:
    trains = movements.rides.group_by("load").agg(trains="train")
    lot = ("depot", "customer", "terminal", _clock("ready_s").alias("ready"), "parcels")
    carried = movements.loads.join(trains, "load", "left", maintain_order="left").select(
        *lot,
        "route",
        "trains",
        arrives=_clock("arrives_s"),
        minutes=_MINUTES,
        status=pl.when(_IS_LATE).then(pl.lit("late")).otherwise(pl.lit("on_time")),
        cause="cause",
    )
    missed = movements.missed.select(*lot, "cause", status=pl.lit("missed"))
    return pl.concat([carried, missed], how="diagonal")


def train_stops(movements: Movements) -> pl.DataFrame:
    rides = _rides_with_parcels(movements)
    stops = movements.stops
    for end, action in (("alight", "unloaded"), ("board", "loaded")):
        handled = rides.group_by("train", stop=end).agg(_PARCELS.sum().alias(action))
        stops = stops.join(handled, ["train", "stop"], "left", maintain_order="left")
    stops = stops.with_columns(pl.col("unloaded", "loaded").fill_null(0.0))
    on_board = (pl.col("loaded") - pl.col("unloaded")).cum_sum().over("train")
    return stops.select(
        "train",
        "line",
        "stop",
        "station",
        _clock("seconds").alias("time"),
        "seconds",
        "calls",
        _rounded(pl.col("unloaded", "loaded")),
        on_board=_rounded(on_board),
    )


def train_loads(stops: pl.DataFrame, capacity: float) -> pl.DataFrame:
    return stops.group_by("train", "line", maintain_order=True).agg(
        pl.col("station").first().alias("from"),
        to=pl.col("station").last(),
        starts=pl.col("time").first(),
        ends=pl.col("time").last(),
        parcels=_rounded(pl.col("loaded").sum()),
        peak=pl.col("on_board").max(),
        peak_share=pl.col("on_board").max() / capacity,
    )


def loading_lists(movements: Movements) -> pl.DataFrame:
    consignment = ["depot", "boards_at", "leaves_at", "destination"]
    rides = _rides_with_parcels(movements)
    rides = rides.group_by("train", "board", "alight", *consignment, maintain_order=True).agg(
        _rounded(_PARCELS.sum())
    )
    rides = rides.filter(_LEAST_LISTED_SHARE * _PARCELS.max() < _PARCELS)
    actions = pl.concat(
        rides.select("train", *consignment, "parcels", stop=end, action=pl.lit(action))
        for end, action in (("alight", "unload"), ("board", "load"))
    )
    listed = movements.stops.join(actions, ["train", "stop"], maintain_order="left_right")
    time = _clock("seconds").alias("time")
    return listed.select(
        "train", "line", "stop", "station", time, "action", *consignment, "parcels"
    )


def waiting(movements: Movements, case: Case) -> pl.DataFrame:
    """Every day is the same, so parcels that stay past midnight meet those of the next day."""
    stays = _stays(movements, case)
    midnights = pl.col("until_s") // DAY_SECONDS - pl.col("from_s") // DAY_SECONDS
    changes = pl.concat(
        [
            stays.select("station", time_s=pl.lit(0, pl.Int64), change=_PARCELS * midnights),
            stays.select("station", time_s=pl.col("from_s") % DAY_SECONDS, change=_PARCELS),
            stays.select("station", time_s=pl.col("until_s") % DAY_SECONDS, change=-_PARCELS),
        ]
    )
    levels = (
        changes.group_by("station", "time_s")
        .agg(pl.col("change").sum())
        .sort("station", "time_s")
        .with_columns(level=_rounded(pl.col("change").cum_sum().over("station")))
    )
    peaks = levels.group_by("station").agg(
        peak_parcels=pl.col("level").max(), time_s=pl.col("time_s").get(pl.col("level").arg_max())
    )
    roles = stays.group_by("station").agg(pl.col("role").unique().sort().str.join(" and "))
    return (
        case.stations.select("name", station="id")
        .join(roles, "station", maintain_order="left")
        .join(peaks, "station", maintain_order="left")
        .select("station", "name", "role", "peak_parcels", peak_time=_clock("time_s"))
        .sort("peak_parcels", descending=True, maintain_order=True)
    )


def _stays(movements: Movements, case: Case) -> pl.DataFrame:
    """Where and when each load is in a station and on no train, to the second."""
    before_rides = _rides_with_parcels(movements).with_columns(
        came_s=pl.col("alights_s").shift().over("load")
    )
    is_first = pl.col("came_s").is_null()
    for_trains = before_rides.select(
        "parcels",
        station="boards_at",
        role=pl.when(is_first).then(pl.lit("entry")).otherwise(pl.lit("hub")),
        from_s=pl.coalesce("came_s", "start_s"),
        until_s="boards_s",
    )
    for_vans = movements.loads.select(
        "parcels",
        station="station",
        role=pl.lit("exit"),
        from_s="alights_s",
        until_s=pl.col("ends_route_s") + SECONDS_A_MINUTE * case.settings.trains.exit_min,
    )
    whole_seconds = pl.col("from_s", "until_s").round().cast(pl.Int64)
    return pl.concat(stays.with_columns(whole_seconds) for stays in (for_trains, for_vans))


def arrivals(movements: Movements) -> pl.DataFrame:
    hour = (pl.col("arrives_s") // SECONDS_AN_HOUR).cast(pl.Int64)
    by_hour = movements.loads.group_by(hour=hour).agg(_on_time_and_late())
    if by_hour.is_empty():
        return by_hour
    hours = by_hour.select(hour=pl.int_range(pl.col("hour").min(), pl.col("hour").max() + 1))
    every_hour = hours.join(by_hour, "hour", "left", maintain_order="left")
    return every_hour.with_columns(pl.col("on_time", "late").fill_null(0.0))


def door_to_door(movements: Movements) -> pl.DataFrame:
    pair = ["depot", "customer"]
    carried = movements.loads.group_by(pair).agg(
        *_on_time_and_late(), metro_min=MEAN_DOOR_TO_DOOR_MIN
    )
    missed = movements.missed.group_by(pair).agg(missed=_rounded(_PARCELS.sum()))
    rows = (
        rows.select(*pair, "window_h", "road_s") for rows in (movements.loads, movements.missed)
    )
    return (
        pl.concat(rows)
        .unique(pair, maintain_order=True)
        .join(carried, pair, "left", maintain_order="left")
        .join(missed, pair, "left", maintain_order="left")
        .select(
            *pair,
            "window_h",
            pl.col("on_time", "late", "missed").fill_null(0.0),
            "metro_min",
            road_min=pl.col("road_s") / SECONDS_A_MINUTE,
        )
    )


def causes(movements: Movements) -> pl.DataFrame:
    key = ["cause", "depot", "station", "ready_s"]
    planned = float(movements.loads["parcels"].sum()) + float(movements.missed["parcels"].sum())
    crumb = min(_LEAST_EXPLAINED_SHARE * planned, _LARGEST_CRUMB)
    late = movements.loads.filter(_IS_LATE).select(*key, late="parcels", missed=0.0)
    missed = movements.missed.select(*key, late=0.0, missed="parcels")
    return (
        pl.concat([late, missed])
        .group_by(key, maintain_order=True)
        .agg(_rounded(pl.col("late", "missed").sum()))
        .filter(pl.col("late") + pl.col("missed") > crumb)
        .sort(pl.col("late") + pl.col("missed"), descending=True, maintain_order=True)
        .select("cause", "depot", "station", _clock("ready_s").alias("ready"), "late", "missed")
    )


def _rides_with_parcels(movements: Movements) -> pl.DataFrame:
    loads = movements.loads.select("load", "depot", "parcels", "start_s", destination="station")
    return movements.rides.join(loads, "load", maintain_order="left")


def _on_time_and_late() -> list[pl.Expr]:
    return [
        _rounded(_PARCELS.filter(~_IS_LATE).sum()).alias("on_time"),
        _rounded(_PARCELS.filter(_IS_LATE).sum()).alias("late"),
    ]


def _rounded(parcels: pl.Expr) -> pl.Expr:
    """`abs` turns the -0.0 that rounding can leave into 0.0."""
    return parcels.round(_DECIMALS).abs()


def _clock(column: str) -> pl.Expr:
    """Seconds as HH:MM:SS. Hours from 24 are tomorrow's."""
    seconds = pl.col(column).round().cast(pl.Int64)
    parts = (
        seconds // SECONDS_AN_HOUR,
        seconds % SECONDS_AN_HOUR // SECONDS_A_MINUTE,
        seconds % SECONDS_A_MINUTE,
    )
    return pl.concat_str([part.cast(pl.String).str.zfill(2) for part in parts], separator=":")
