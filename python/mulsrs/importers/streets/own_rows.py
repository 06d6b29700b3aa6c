"""The rows of roads.csv that are the user's, and so outlast a new measurement."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from mulsrs.case import SCHEMAS, Case, open_source
from mulsrs.errors import Fault, InputError
from mulsrs.importers.streets.area import PlaceList
from mulsrs.importers.streets.pairs import PlacePairs
from mulsrs.importers.streets.result import ESTIMATED, MEASURED
from mulsrs.tables import MAX_ROWS, grid_table, quoted

ROADS = pl.Schema(
    {
        "from": pl.String,
        "to": pl.String,
        "km": pl.Float64,
        "from_kind": pl.String,
        "to_kind": pl.String,
        "source": pl.String,
    }
)


@dataclass(frozen=True)
class OwnRows:
    rows: pl.DataFrame
    pairs: PlacePairs
    warnings: list[Fault]


def own_rows(case: Case, places: PlaceList, *, from_file: bool) -> OwnRows:
    """Those of the case as it is in memory or, `from_file`, of its table as it was written."""
    file, table = _written_table(case) if from_file else ("roads", case.roads)
    rows = pl.concat([ROADS.to_frame(), table], how="diagonal_relaxed")
    is_ours = pl.col("source").str.to_lowercase().is_in([MEASURED, ESTIMATED]).fill_null(False)
    rows = rows.filter(~is_ours).select(ROADS.names())

    named = _with_place(_with_place(rows.with_row_index(), "from", places), "to", places)
    ends = named.select("from_place", "to_place").to_numpy().astype(np.int64)
    unknown = rows.with_row_index().join(named, "index", "anti")
    warnings = []
    if unknown.height:
        start, end = unknown.select("from", "to").row(0)
        problem = (
            f"{unknown.height:,} of your own rows name a place that the case lacks, "
            f"as from {quoted(start)} to {quoted(end)}"
        )
        remedy = "They are kept, and the case will not load until you correct or delete them."
        warnings.append(Fault(problem, remedy, file))
    return OwnRows(rows, PlacePairs(ends.min(axis=1), ends.max(axis=1)), warnings)


def _written_table(case: Case) -> tuple[str, pl.DataFrame]:
    """Its ids are not checked, since those that we wrote may be of customers that are gone."""
    schema = SCHEMAS["roads"]
    source = open_source(str(case.source))
    grid = source.grid(schema, lambda _: False)
    if grid is None:
        return "roads.csv", ROADS.to_frame()
    options = source.config.read_options("roads")
    table = grid_table(grid, schema.columns, options, MAX_ROWS["roads"])
    if table.faults:
        raise InputError(table.faults)
    return table.file, table.frame


def _with_place(rows: pl.DataFrame, end: str, places: PlaceList) -> pl.DataFrame:
    """Each row with the place that one of its ends names, if there is one."""
    known = places.frame.with_row_index(f"{end}_place").select(f"{end}_place", "id", "kind")
    stated_kind = pl.col(f"{end}_kind").str.to_lowercase()
    matches = rows.join(known, left_on=end, right_on="id")
    return matches.filter(stated_kind.is_null() | (stated_kind == pl.col("kind"))).drop("kind")
