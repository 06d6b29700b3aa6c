"""A plan's parcels in lots: those of one pair, through one terminal, ready at one time."""

from collections import Counter

import numpy as np
import polars as pl

from mulsrs.case import Case, Prices, ready_seconds, rows_of
from mulsrs.plans import Decisions, build_plan

SECONDS_A_MINUTE = 60
SECONDS_AN_HOUR = 3600


def lots_of(case: Case, decisions: Decisions) -> pl.DataFrame:
    """One row for each lot.

    Its columns are depot, customer, terminal, station, parcels, window_h, and these in seconds:
    `ready_s`; `start_s`, when it reaches the depot's station; `onward_s`, from leaving its route
    to its customer; and `road_s`, from its depot to its customer by road.
    """
    pair = ["depot", "customer"]
    windows = case.demand.select(*pair, "window_h")
    lots = build_plan(case, decisions).flows.join(windows, pair, maintain_order="left")
    customer = rows_of(lots["customer"], case.customers["id"])
    congestion = case.customers["congestion"].to_numpy()[customer]
    seconds_a_km = SECONDS_AN_HOUR * congestion / case.settings.screening.road_kmh
    exit_s = SECONDS_A_MINUTE * case.settings.trains.exit_min
    lots = lots.with_columns(
        onward_s=exit_s + seconds_a_km * (lots["feeder_km"] + lots["last_mile_km"]).to_numpy(),
        road_s=seconds_a_km * lots["direct_km"].to_numpy(),
    )
    in_waves = lots.join(_waves(case), "depot", maintain_order="left_right")
    return in_waves.select(
        "depot",
        "customer",
        "terminal",
        "station",
        pl.col("parcels") * pl.col("share_of_day"),
        "window_h",
        "ready_s",
        "start_s",
        "onward_s",
        "road_s",
    ).filter(pl.col("parcels") > 0)


def _waves(case: Case) -> pl.DataFrame:
    """Each depot's ready times. A time that is listed twice has two parts of the day's parcels."""
    prices = Prices(case)
    speeds = case.settings.screening
    access_hours = prices.access_rail_km / speeds.rail_kmh + prices.access_road_km / speeds.road_kmh
    access_s = np.asarray(SECONDS_AN_HOUR * access_hours).tolist()
    rows = []
    for depot, times, seconds in zip(case.depots["id"], ready_seconds(case), access_s, strict=True):
        for ready_s, count in sorted(Counter(times).items()):
            rows.append((depot, ready_s, ready_s + seconds, count / len(times)))
    schema = {
        "depot": pl.String,
        "ready_s": pl.Int64,
        "start_s": pl.Float64,
        "share_of_day": pl.Float64,
    }
    return pl.DataFrame(rows, schema, orient="row")
