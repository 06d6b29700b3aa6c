"""A carrier's own records, with a row for each parcel, as zones with parcels a day."""

import numpy as np
import polars as pl

from mulsrs.case import Case, coordinate_columns, coordinates, project
from mulsrs.errors import InputError
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.rows import named_column
from mulsrs.tables import Row, Table, did_you_mean, listed, quoted

# What follows the date in a time stamp, or in a spreadsheet's number of days.
_TIME_OF_DAY = r"[T ,]*\d{1,2}:\d\d.*$"
_SERIAL_DAY = r"^(\d{5})[.,]\d+$"
_MOST_DAYS = 3660  # more distinct values are no dates


def count_days(table: Table, day_column: str | None) -> int:
    """The days on which the records have any parcel."""
    column = named_column(day_column) if day_column else "day"
    remedy = "Say how many days it covers with --days, or name their column with --day-column."
    if column not in table.frame.columns:
        raise InputError(table.fault("does not say on which day each parcel came", remedy))
    stamps = table.frame[column].drop_nulls().unique()
    dates = stamps.str.replace(_TIME_OF_DAY, "").str.replace(_SERIAL_DAY, "$1").unique()
    if not 0 < len(dates) <= _MOST_DAYS or "" in dates:
        raise InputError(table.fault("does not hold dates", remedy, column=column))
    return len(dates)


def check_depots(table: Table, depots: list[str]) -> None:
    def describe(row: Row) -> tuple[str, str]:
        remedy = f"The case has {listed(depots)}. To pass over this column, give --share."
        if row["depot"] is None:
            return "the cell is empty", remedy
        hint = did_you_mean(row["depot"], depots)
        return f"there is no depot {quoted(row['depot'])}", hint + remedy

    unknown = table.frame.filter(~pl.col("depot").is_in(depots).fill_null(False))
    table.report(unknown.unique("depot", keep="first", maintain_order=True), "depot", describe)


def assign_zones(table: Table, case: Case, request: ZoneRequest) -> str:
    """Gives each row the `id` of its area, or else of its square. Returns which, in words."""
    parts = [named_column(header) for header in request.id_columns]
    if not parts and "area" in table.frame.columns:
        parts = ["area"]
    if parts:
        table.frame = table.frame.with_columns(id=pl.concat_str(parts))
        remedy = "Fill it in, or name other columns with --id-columns."
        unplaced = table.frame.filter(pl.col("id").is_null())
        table.report(unplaced, parts[-1], lambda _: ("the parcel has no area", remedy))
        return f"by {listed([table.headers[part] for part in parts])}"
    points = coordinates(table.frame)
    if case.geographic:
        points = project(points, coordinates(case.stations))
    east, north = np.floor(np.nan_to_num(points) / request.cell_km).astype(np.int64).T
    ids = pl.format("x{}y{}", pl.Series(east), pl.Series(north))
    table.frame = table.frame.with_columns(id=ids)
    return f"in squares of {request.cell_km:g} km"


def zones_of(parcels: pl.DataFrame, geographic: bool) -> pl.DataFrame:
    """Each zone at the median of its rows, which a few wrong addresses do not move."""
    return parcels.group_by("id", maintain_order=True).agg(
        pl.col(coordinate_columns(geographic)).median(), pl.col("population").sum()
    )
