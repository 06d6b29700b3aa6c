"""A roads.csv of millions of rows loads fast, and a look-up in it does not index it again.

The city is synthetic, with a road between every station and every customer. The peer is polars,
reading the same file as text with no checks.
"""

import timeit

import numpy as np
import polars as pl

import mulsrs
from benches.test_loading import STATIONS, write_city
from mulsrs.case import road_km

CUSTOMERS = 5_000
LOOK_UPS = 100


def write_roads(folder):
    ids = {
        side: pl.read_csv(folder / f"{table}.csv").select(pl.col("id").alias(side))
        for side, table in (("from", "stations"), ("to", "customers"))
    }
    roads = ids["from"].join(ids["to"], how="cross")
    km = np.random.default_rng(1).uniform(70, 90, roads.height).round(3)
    kinds = {"from_kind": pl.lit("station"), "to_kind": pl.lit("customer")}
    roads.with_columns(km=km, **kinds).write_csv(folder / "roads.csv")


def test_loading_two_million_roads(benchmark, record, tmp_path):
    write_roads(write_city(tmp_path, CUSTOMERS))
    case = benchmark.pedantic(mulsrs.load, [tmp_path], rounds=3)
    assert case.roads.height == STATIONS * CUSTOMERS

    def peer():
        return pl.read_csv(tmp_path / "roads.csv", infer_schema=False)

    def look_up():
        return road_km(case, "stations", np.arange(STATIONS), "customers", 0)

    seconds = benchmark.stats["min"]
    first_seconds = timeit.timeit(look_up, number=1)
    later_seconds = timeit.timeit(look_up, number=LOOK_UPS) / LOOK_UPS
    figures = {
        "time [s]": seconds,
        "time over polars reading text [×]": seconds / min(timeit.repeat(peer, number=1, repeat=3)),
        "first look-up over a later one [×]": first_seconds / later_seconds,
    }
    record("loading 2,000,000 measured roads", "mulsrs", figures, {})
