"""frequencies.txt: the periods in which one trip stands for many trains."""

import polars as pl

from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import DAY_S, TIME, Report, number, parse, refuse

_LONGEST_HEADWAY_S = 7 * DAY_S


def read_periods(feed: Feed, trip_ids: set[str], report: Report = refuse) -> pl.DataFrame:
    """trip_id, start_time, end_time, headway_secs, is_exact, and how many trains that makes."""
    file = "frequencies.txt"
    required = ["trip_id", "start_time", "end_time", "headway_secs"]
    table = feed.read(file, required, ["exact_times"], only=trip_ids)
    table = table.unique(required, keep="first", maintain_order=True)
    headway = number(1, _LONGEST_HEADWAY_S, "the seconds between trains")
    table = parse(table, file, report, start_time=TIME, end_time=TIME, headway_secs=headway)
    start = pl.col("start_time")
    end = pl.col("end_time")
    # An end before the start is on the next day. An end at the start still means one train.
    later_end = pl.when(end < start).then(end + DAY_S).otherwise(end).clip(start + 1)
    return table.with_columns(end_time=later_end).select(
        *required,
        is_exact=pl.col("exact_times") == "1",
        trains=((end - start) / pl.col("headway_secs")).ceil().cast(pl.Int64),
    )


def with_trains(trips: pl.DataFrame, periods: pl.DataFrame) -> pl.DataFrame:
    """Adds how many trains a day each trip stands for."""
    counts = periods.group_by("trip_id").agg(pl.sum("trains"))
    joined = trips.join(counts, on="trip_id", how="left", maintain_order="left")
    return joined.with_columns(pl.col("trains").fill_null(1))
