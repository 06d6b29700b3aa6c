"""The table of measured road distances: which places its ids mean."""

import polars as pl

from mulsrs.case.places import PLACES
from mulsrs.case.validation import check_distinct, check_known
from mulsrs.tables import Table, quoted

_ENDS = ["from_kind", "from", "to_kind", "to"]
_KINDS = [table.removesuffix("s") for table in PLACES]


def check_roads(tables: dict[str, Table]) -> None:
    """Fills in the kind of each road's ends, and adds the faults of the roads to their table."""
    if not all(name in tables and tables[name].frame.height for name in ("roads", *PLACES)):
        return
    roads = tables["roads"]
    places = pl.concat(
        tables[name].frame.select("id", kind=pl.lit(kind))
        for name, kind in zip(PLACES, _KINDS, strict=True)
    ).drop_nulls()
    for end in ("from", "to"):
        check_known(roads, end, places["id"], "depot, station or customer", "their table")
        _settle_kind(roads, end, places.unique())
    to_itself = (pl.col("from") == pl.col("to")) & (pl.col("from_kind") == pl.col("to_kind"))
    roads.faults += roads.faults_at(
        roads.frame.filter(to_itself & (pl.col("km") > 0)),
        "km",
        lambda row: (
            f"{quoted(row['to'])} cannot be {row['km']:g} km from itself",
            "Give 0, or delete the row.",
        ),
    )
    check_distinct(roads, roads.frame, _ENDS, "Keep one row.")


def resolved_roads(roads: Table | None) -> pl.DataFrame:
    """Each road once. One that was measured in both directions gets the mean."""
    if roads is None or roads.frame.is_empty():
        return pl.DataFrame(schema={**dict.fromkeys(_ENDS, pl.String), "km": pl.Float64})
    start, end = (pl.concat_str(f"{side}_kind", side, separator=" ") for side in ("from", "to"))
    both_ways = roads.frame.group_by(
        low=pl.min_horizontal(start, end), high=pl.max_horizontal(start, end), maintain_order=True
    )
    return both_ways.agg(pl.col(_ENDS).first(), pl.col("km").mean()).select(*_ENDS, "km")


def _settle_kind(roads: Table, end: str, places: pl.DataFrame) -> None:
    column = f"{end}_kind"
    given = (
        pl.col(column).str.to_lowercase()
        if column in roads.frame.columns
        else pl.lit(None, pl.String)
    )
    kinds = places.group_by("id").agg(kinds=pl.col("kind").sort())
    rows = roads.frame.join(kinds, left_on=end, right_on="id", how="left", maintain_order="left")
    rows = rows.with_columns(given.alias(column))
    roads.faults += roads.faults_at(
        rows.filter(pl.col(column).is_null() & (pl.col("kinds").list.len() > 1)),
        end,
        lambda row: (
            f"{quoted(row[end])} is ambiguous: it is the id of a {' and of a '.join(row['kinds'])}",
            f"Say which in a column {column}.",
        ),
    )
    roads.faults += roads.faults_at(
        rows.filter(pl.col(column).is_not_null() & ~pl.col("kinds").list.contains(pl.col(column))),
        column,
        lambda row: (
            f"{quoted(row[end])} is no {quoted(row[column])}",
            f"Write {' or '.join(row['kinds'])}.",
        ),
    )
    roads.frame = rows.with_columns(pl.coalesce(column, pl.col("kinds").list.first())).drop("kinds")
