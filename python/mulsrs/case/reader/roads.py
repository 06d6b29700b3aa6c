"""The table of measured road distances: which places its ids mean."""

import polars as pl

from mulsrs.case.reader.places import PLACES
from mulsrs.case.reader.validation import check_distinct, check_known
from mulsrs.tables import InputTable, Row, quoted

_ENDS = ["from_kind", "from", "to_kind", "to"]
_PLACES_LIMIT = 2**31  # more than there can be


def check_roads(tables: dict[str, InputTable]) -> None:
    """Settles the kind and the number of each road's ends, and adds the faults to their table."""
    if not all(name in tables and tables[name].frame.height for name in ("roads", *PLACES)):
        return
    roads = tables["roads"]
    places = pl.concat(
        tables[name].frame.select("id", kind=pl.lit(name.removesuffix("s"))) for name in PLACES
    )
    places = places.drop_nulls().unique(maintain_order=True).with_row_index("place")
    for side in ("from", "to"):
        _settle(roads, side, places)

    def describe(row: Row) -> tuple[str, str]:
        problem = f"{quoted(row['to'])} cannot be {row['km']:g} km from itself"
        return problem, "Give 0, or delete the row."

    is_loop = pl.col("from_place") == pl.col("to_place")
    roads.report(roads.frame.filter(is_loop & (pl.col("km") > 0)), "km", describe)
    keys = roads.frame.select(_key(pl.col("from_place"), pl.col("to_place"))).to_series()
    if keys.n_unique() < len(keys):
        check_distinct(roads, roads.frame, _ENDS, "Keep one row.")


def resolved_roads(roads: InputTable | None) -> pl.DataFrame:
    """Each road once. One that was measured in both directions gets the mean."""
    if roads is None or roads.frame.is_empty():
        return pl.DataFrame(schema={**dict.fromkeys(_ENDS, pl.String), "km": pl.Float64})
    ends = ("from_place", "to_place")
    frame = roads.frame.with_columns(pair=_key(pl.min_horizontal(ends), pl.max_horizontal(ends)))
    if frame["pair"].n_unique() < frame.height:
        frame = frame.with_columns(pl.col("km").mean().over("pair"))
        frame = frame.filter(pl.col("pair").is_first_distinct())
    return frame.select(*_ENDS, "km")


def _key(start: pl.Expr, end: pl.Expr) -> pl.Expr:
    return start.cast(pl.Int64) * _PLACES_LIMIT + end.cast(pl.Int64)


def _settle(roads: InputTable, side: str, places: pl.DataFrame) -> None:
    """Fills the columns SIDE_kind and SIDE_place. Few ends are distinct, so it works on those."""
    column = f"{side}_kind"
    if column not in roads.frame.columns:
        roads.frame = roads.frame.with_columns(pl.lit(None, pl.String).alias(column))
    keys = [side, column]
    kinds = places.group_by("id").agg(kinds=pl.col("kind").sort())
    ends = roads.frame.select(keys).unique().join(kinds, left_on=side, right_on="id", how="left")
    ends = ends.with_columns(given=pl.col(column).str.to_lowercase())
    if ends["kinds"].has_nulls():
        where = "their table; if the places have changed, run `mulsrs roads` again"
        check_known(roads, side, places["id"], "depot, station or customer", where)

    def rows_at(faulty: pl.DataFrame) -> pl.DataFrame:
        if faulty.is_empty():
            return faulty
        return roads.frame.join(faulty, on=keys, nulls_equal=True, maintain_order="left")

    def describe_ambiguous(row: Row) -> tuple[str, str]:
        both = " and of a ".join(row["kinds"])
        problem = f"{quoted(row[side])} is ambiguous: it is the id of a {both}"
        return problem, f"Say which in a column {column}."

    def describe_wrong(row: Row) -> tuple[str, str]:
        problem = f"{quoted(row[side])} is no {quoted(row['given'])}"
        return problem, f"Write {' or '.join(row['kinds'])}."

    given = pl.col("given")
    is_ambiguous = given.is_null() & (pl.col("kinds").list.len() > 1)
    is_wrong = given.is_not_null() & ~pl.col("kinds").list.contains(given)
    roads.report(rows_at(ends.filter(is_ambiguous)), side, describe_ambiguous)
    roads.report(rows_at(ends.filter(is_wrong)), column, describe_wrong)

    ends = ends.select(*keys, kind=pl.coalesce(given, pl.col("kinds").list.first()))
    ends = ends.join(places, left_on=[side, "kind"], right_on=["id", "kind"], how="left")
    settled = roads.frame.select(keys).join(
        ends, on=keys, how="left", nulls_equal=True, maintain_order="left"
    )
    roads.frame = roads.frame.with_columns(
        settled["kind"].alias(column), settled["place"].alias(f"{side}_place")
    )
