"""From the rows of a table of people to its zones, each counted once."""

import math

import polars as pl

from mulsrs.case import Case, coordinate_columns
from mulsrs.importers.columns import CITY, YEAR, where_option
from mulsrs.importers.contents import TableField
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.zone_tables.roles import CENSUS_ID, POPULATION
from mulsrs.importers.demand.zone_tables.rows import ZoneRows, id_parts, joined_id
from mulsrs.importers.words import items
from mulsrs.tables import TOTAL, Row, listed, quoted
from mulsrs.words import amount, counted

_PEOPLE = pl.col("population")
_SUM_TOLERANCE = 1e-4  # of a total whose parts were rounded
_FEW_ZONES = 10  # among which one may well equal the sum of the others


def leave_out_total(rows: ZoneRows, case: Case) -> None:
    """The row of the whole city, wherever it stands, has as many people as all the others."""
    frame = rows.table.frame
    inhabited = frame.filter(_PEOPLE > 0)
    if len(inhabited) < 3:
        return
    largest = inhabited.top_k(1, by="population")
    row, people = largest.select("row", "population").row(0)
    if not math.isclose(2 * people, frame["population"].sum(), rel_tol=_SUM_TOLERANCE):
        return
    cells = (rows.sheet.at(largest["row"], field.cells) for field in rows.sheet.fields)
    is_labelled = any(cell.str.contains(TOTAL).any() for cell in cells)
    axes = [name for name in coordinate_columns(case.geographic) if name in frame.columns]
    is_nowhere = any(largest[name].has_nulls() for name in axes)
    finding = f"row {row} has as many people as all the others together, {amount(people)}"
    if is_labelled or is_nowhere or len(inhabited) > _FEW_ZONES:
        rows.table.frame = frame.filter(pl.col("row") != row)
        rows.notes.append(f"Left out a total: {finding}.")
    else:
        rows.notes.append(f"Warning: {finding}. If it is their total, delete it.")


def census_zones(rows: ZoneRows, case: Case, request: ZoneRequest) -> pl.DataFrame:
    """id, coordinates, population, area_km2, and any name and congestion."""
    table = rows.table
    axes = list(coordinate_columns(case.geographic))
    parts = _id_columns(rows, request)
    _refuse_mixed(rows, axes, parts)
    _name_subtotals(rows)
    if parts == ["id"] and rows.sheet.features and "key" not in table.frame.columns:
        parts = _unless_unfit(rows)
    ids = joined_id(table.frame.select(parts)) if parts else pl.format("row-{}", "row")
    table.frame = table.frame.with_columns(id=ids)
    if parts:
        _check_ids(rows, axes, parts[-1], request)
    kept = [name for name in ("name", "congestion") if name in table.frame.columns]
    zones = table.frame.select("id", *kept, *axes, "population", "area_km2")
    return zones if zones["id"].is_unique().all() else _whole_zones(zones, axes, rows.notes)


def _name_subtotals(rows: ZoneRows) -> None:
    frame = rows.table.frame
    labels = [pl.col(name).str.contains(TOTAL) for name in ("id", "name") if name in frame.columns]
    if len(totals := frame.filter(_PEOPLE > 0, pl.any_horizontal(pl.lit(False), *labels))):
        problem = f"may be a total, and was counted as a zone ({len(totals):,} in this table)"
        rows.table.warnings.append(rows.table.fault(problem, "If so, delete it.", totals["row"][0]))


def _id_columns(rows: ZoneRows, request: ZoneRequest) -> list[str]:
    filled = [column.name for column in rows.table.frame if column.count()]
    if request.id_columns:
        return id_parts(request)
    for name in ("id", "key") if request.columns.get("id") else ("key", "id"):
        if name in filled:
            return [name]
    return [role.name for role in CENSUS_ID if role.name in filled]


def _refuse_mixed(rows: ZoneRows, axes: list[str], parts: list[str]) -> None:
    """A zone with a row for each year, or for each sex and for both, would count several times."""
    frame = rows.table.frame
    is_inhabited = frame["population"] > 0
    years = rows.choice.spare_like(YEAR)
    labels = [parts, *([name] for name in ("name",) if name in frame.columns)]

    def values_in_a_zone(field: TableField, zone: list[str]) -> pl.Series:
        cells = rows.cells(rows.sheet.fields[positions.index(field.position)].cells)
        known = frame.select(*zone, value=cells).filter(is_inhabited).drop_nulls()
        return known.select(pl.col("value").n_unique().over(zone)).to_series()

    positions = [field.position for field in rows.sheet.fields]
    for field in years:
        for zone in filter(None, [axes, *labels]):
            if _is_mostly(values_in_a_zone(field, zone) > 1):
                raise rows.choice.mixed(field, "years")
    places = frame.filter(is_inhabited).select(axes)
    if _is_mostly(places.is_duplicated()):
        for field in sorted(rows.choice.spare, key=lambda field: len(field.values)):
            values = values_in_a_zone(field, axes)
            if _is_mostly((values > 1) & (2 * values > len(field.values))):
                raise rows.choice.mixed(field, "rows for each zone")
    for field in [*years, *rows.choice.spare_like(CITY)]:
        rows.notes.append(
            f"Counted the rows of each {quoted(field.header)}: {listed(field.values)}. "
            f"To choose, give {where_option(field.header, field.values[0])}."
        )
    if others := [field.header for field in rows.choice.spare_like(POPULATION)]:
        rows.notes.append(f"Did not count {listed(others)}. --population-column chooses.")


def _is_mostly(holds: pl.Series) -> bool:
    return 0 < len(holds) <= 2 * holds.sum()


def _unless_unfit(rows: ZoneRows) -> list[str]:
    """GIS programs give a new layer a column `id`, which is often left at 0, or half filled."""
    frame = rows.table.frame
    if frame["id"].drop_nulls().n_unique() == len(frame):
        return ["id"]
    header = rows.table.headers["id"]
    rows.notes.append(f"Passed over {quoted(header)} as the zones' id: it repeats, or has gaps.")
    if frame.filter(_PEOPLE > 0).select("id", "population").drop_nulls().is_duplicated().any():
        rows.notes.append(
            "Warning: features with one id have the same people, and each was counted. "
            f"If they are the pieces of one zone, give --id-columns {header}."
        )
    return []


def _check_ids(rows: ZoneRows, axes: list[str], column: str, request: ZoneRequest) -> None:
    """An id may repeat for the pieces of a shape, and for rows that were asked for together."""
    table = rows.table
    remedy = "Give each zone its own, or name the columns that make it up with --id-columns."

    def describe_repeat(row: Row) -> tuple[str, str]:
        return f"the id {quoted(row['id'])} is used twice", remedy

    is_repeat = ~pl.col("id").is_first_distinct()
    is_in_one_place = ~pl.struct("id", *axes).is_first_distinct()
    if "key" in table.frame.columns:
        is_repeat = pl.lit(False)
    elif any(len(items(values)) > 1 for values in request.where.values()):
        is_repeat &= ~is_in_one_place
    if rows.sheet.features or "geometry" in table.frame.columns:
        is_repeat &= is_in_one_place
    has_id = pl.col("id").is_not_null()
    table.report(table.frame.filter(~has_id), column, lambda _: ("has no id", remedy))
    table.report(table.frame.filter(has_id, is_repeat, _PEOPLE > 0), column, describe_repeat)
    rows.raise_faults()


def _whole_zones(rows: pl.DataFrame, axes: list[str], notes: list[str]) -> pl.DataFrame:
    """Rows in one place add up. So do pieces, unless each repeats the whole zone's people."""
    details = pl.col([name for name in ("name", "congestion") if name in rows.columns])
    area = pl.col("area_km2")
    several = rows.filter(pl.col("id").is_duplicated())["id"].unique(maintain_order=True).to_list()
    notes.append(f"Put together the rows of {counted(len(several), 'zone')}: {listed(several)}.")
    pieces = (
        rows.filter((_PEOPLE > 0) | (_PEOPLE.sum().over("id") == 0))
        .group_by("id", *axes, maintain_order=True)
        .agg(details.first(), _PEOPLE.sum(), area.first())
    )
    is_repeated = (pl.len() > 1) & (_PEOPLE.n_unique() == 1) & (_PEOPLE.first() > 0)
    size = area.fill_null(1.0)
    share = pl.when(is_repeated).then(size / size.sum()).otherwise(1.0).over("id")
    if (
        repeated := pieces.filter(is_repeated.over("id"))["id"]
        .unique(maintain_order=True)
        .to_list()
    ):
        notes.append(
            f"Warning: counted the people of {listed(repeated)} once, as each piece has the same."
        )
    return (
        pieces.with_columns(_PEOPLE * share)
        .group_by("id", maintain_order=True)
        .agg(
            details.first(),
            (pl.col(axes) * _PEOPLE).sum() / _PEOPLE.sum(),
            _PEOPLE.sum().round_sig_figs(12),
            pl.when(area.null_count() == 0).then(area.sum()),
        )
    )
