"""A table's rows, joined to their places or shapes in other files."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

import polars as pl

from mulsrs.case import Case, coordinate_columns
from mulsrs.errors import Fault, InputError
from mulsrs.importers.columns import ColumnChoice, Role
from mulsrs.importers.contents import TableField
from mulsrs.importers.demand.nearness import scattered
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.zone_tables.keys import KeyColumn, KeyPair, key_pair
from mulsrs.importers.demand.zone_tables.places import (
    add_places,
    add_stated_areas,
    check_and_convert,
)
from mulsrs.importers.demand.zone_tables.roles import AREA_KM2, POSITIONS, ZONE_NAME, place_roles
from mulsrs.importers.demand.zone_tables.rows import ZoneRows, chosen, counted_rows
from mulsrs.importers.demand.zone_tables.sheets import ZoneSheet, read_sheets, with_conditions
from mulsrs.importers.gis import GisFile
from mulsrs.tables import listed
from mulsrs.words import amount, counted

_PIECES_KM = 10  # from their middle: the pieces of one zone are nearer
_CENSUS_DIGITS = {
    "statefp state statefp10 statefp20": 2,
    "countyfp county countyfp10 countyfp20": 3,
    "tractce tract tractce10 tractce20": 6,
    "blkgrpce block_group blkgrpce10 blkgrpce20": 1,
}


@dataclass(frozen=True)
class Boundaries:
    case: Case
    file: str
    places: pl.DataFrame  # coordinates, area_km2 and name; a row for each place or piece
    columns: list[KeyColumn]  # that may hold their keys
    notes: list[str]

    def by_key(self, keys: pl.Series) -> pl.DataFrame:
        """One row for each `key`, at the centre of area of its pieces."""
        axes = coordinate_columns(self.case.geographic)
        weight = pl.col("area_km2").fill_null(1.0)
        pieces = self.places.with_columns(key=keys).drop_nulls("key")
        return (
            pieces.unique(["key", *axes], keep="first", maintain_order=True)
            .group_by("key", maintain_order=True)
            .agg(
                (pl.col(axes) * weight).sum() / weight.sum(),
                pl.when(pl.col("area_km2").count() > 0).then(pl.col("area_km2").sum()),
                pl.col("name").first(),
            )
        )


def read_boundaries(
    sources: Sequence[GisFile], zones: ZoneSheet, case: Case, request: ZoneRequest
) -> tuple[Boundaries, ZoneRequest]:
    """The boundaries, and the request for the table: each takes the options on its own columns."""
    roles = [AREA_KM2, ZONE_NAME, *place_roles(case, is_projected=bool(request.crs))]
    shared = ("key", "name", "area_km2")
    moved = {
        role: header
        for role, header in request.columns.items()
        if role in (*POSITIONS, "boundary_key")
        or (role in shared and header and not zones.field(header))
    }
    theirs = {"boundary_key": moved.get("key"), **moved}
    own = {role: header for role, header in request.columns.items() if role not in moved}
    own_where = {header: values for header, values in request.where.items() if zones.field(header)}
    for_them = replace(
        request,
        columns=theirs,
        id_columns=[],
        count_columns=[],
        where={header: request.where[header] for header in request.where.keys() - own_where},
        options=replace(request.options, sheet=None),
    )
    frames, cells, notes = [], [], []
    for sheet, where in with_conditions(read_sheets(sources, roles, for_them), for_them.where):
        choice = chosen(sheet, roles, for_them, where)
        rows = ZoneRows(sheet, choice, choice.table(for_them.options), choice.notes())
        frames.append(_places(rows, case, for_them))
        columns = _key_columns(sheet, choice, theirs.get("boundary_key"), request.id_columns)
        cells.append(pl.DataFrame({each.header: rows.cells(each.cells) for each in columns}))
        notes += [f"Boundaries: {note}" for note in rows.findings()]
    is_named = bool(theirs.get("boundary_key"))
    keys = [KeyColumn(each.name, each, is_named) for each in pl.concat(cells, how="diagonal")]
    notes = list(dict.fromkeys(notes))
    boundaries = Boundaries(case, sources[0].file, pl.concat(frames), keys, notes)
    return boundaries, replace(request, columns=own, where=own_where)


def joined_rows(
    sheet: ZoneSheet, choice: ColumnChoice, count: Role, to: Boundaries, request: ZoneRequest
) -> ZoneRows:
    """The rows that have a place, with its `key`. The others are named."""
    asked = choice.grid.cells["row"].slice(choice.header.start)
    columns = _key_columns(sheet, choice, request.columns.get("key"), request.id_columns)
    columns = [replace(each, cells=sheet.at(asked, each.cells)) for each in columns]
    pair = key_pair(columns, to.columns, sheet.grid.file, to.file)
    keys = pl.DataFrame({"row": asked, "own key": pair.own.cells, "key": pair.matches})
    rows = counted_rows(sheet, choice, count, request)
    unplaced = rows.table.frame.join(keys.filter(pl.col("key").is_null()), on="row")
    if rows.table.faults and all(fault.column for fault in rows.table.faults):
        # Headings and footnotes among the rows have no place, and need no number either.
        rows = counted_rows(sheet, _without(choice, unplaced["row"]), count, request)
    rows.raise_faults()
    frame = rows.table.frame.drop("area_km2", strict=False).join(
        keys.select("row", "key"), on="row", maintain_order="left"
    )
    places = to.by_key(pair.theirs.cells)
    if "name" in frame.columns or not places["name"].count():
        places = places.drop("name")
    rows.table.frame = frame.join(places, on="key", maintain_order="left")
    rows.table.headers["key"] = pair.own.header
    add_stated_areas(rows, request)
    rows.notes.append(f"Joined it to {to.file} by matching {pair}.")
    _name_unplaced(rows, unplaced, request)
    _name_pieces(rows, pair, to)
    return rows


def unused_places(rows: Sequence[ZoneRows], to: Boundaries) -> list[str]:
    """The finding on places that no row of any table has, and so get nobody."""
    used = pl.concat(each.table.frame["key"] for each in rows).unique()
    column = max(to.columns, key=lambda each: used.is_in(each.cells.implode()).sum())
    unused = column.keys.filter(~pl.col("key").is_in(used.implode()))["key"].to_list()
    if not unused:
        return []
    return [f"Warning: found no row for {counted(len(unused), 'place')}: {listed(unused)}."]


def _places(rows: ZoneRows, case: Case, request: ZoneRequest) -> pl.DataFrame:
    """A place without coordinates is left out, so that its rows are named as having none."""
    rows.raise_faults()
    add_places(rows, case, request)
    table = rows.table
    axes = coordinate_columns(case.geographic)
    table.frame = table.frame.drop_nulls([name for name in axes if name in table.frame.columns])
    if table.frame.is_empty():
        raise InputError(table.fault("has no places", "Give each row its coordinates or shape."))
    check_and_convert(table, case, request.datum_of(rows.sheet.source))
    name = pl.col("name") if "name" in table.frame.columns else pl.lit(None, pl.String)
    return table.frame.select(*axes, "area_km2", name=name)


def _key_columns(
    sheet: ZoneSheet, choice: ColumnChoice, named: str | None, parts: list[str]
) -> list[KeyColumn]:
    """The named column; or else any that is no measure, and the ids that several make up."""
    if named:
        field = sheet.named_field(named)
        return [KeyColumn(field.header, field.cells, is_named=True)]
    measures = {
        heading.position
        for name, heading in choice.header.headings.items()
        if heading.column.numeric or name in (*POSITIONS, "area_km2")
    }
    fields = [field for field in sheet.fields if field.position not in measures]
    columns = [KeyColumn(field.header, field.cells) for field in fields]
    columns += _compound_keys(sheet, parts)
    if not columns:
        remedy = "Give both files a column with each zone's code."
        raise InputError(Fault("has no column to be joined by", remedy, sheet.grid.file))
    return columns


def _compound_keys(sheet: ZoneSheet, parts: list[str]) -> Iterator[KeyColumn]:
    """The US census's parts with their zeros; the user's as they stand, and without zeros."""

    def key(fields: list[TableField], cells: Iterable[pl.Series], between: str) -> KeyColumn:
        joined = pl.select(pl.concat_str(map(pl.lit, cells), separator=between)).to_series()
        return KeyColumn((between or "+").join(field.header for field in fields), joined)

    census = (next(filter(None, map(sheet.field, names.split())), None) for names in _CENSUS_DIGITS)
    fields = list(filter(None, takewhile(bool, census)))
    if len(fields) > 1:
        digits = zip(fields, _CENSUS_DIGITS.values(), strict=False)
        yield key(fields, (field.cells.str.zfill(width) for field, width in digits), "")
    fields = list(filter(None, map(sheet.field, parts)))
    if len(fields) == len(parts) > 1:
        yield key(fields, (field.cells for field in fields), "")
        yield key(fields, (field.cells.str.replace(r"^0+(.)", "$1") for field in fields), "-")


def _without(choice: ColumnChoice, rows: pl.Series) -> ColumnChoice:
    grid = choice.grid
    is_kept = ~grid.cells["row"].is_in(rows.implode())
    fields = None if grid.fields is None else grid.fields.filter(is_kept)
    return replace(choice, grid=replace(grid, cells=grid.cells.filter(is_kept), fields=fields))


def _name_unplaced(rows: ZoneRows, unplaced: pl.DataFrame, request: ZoneRequest) -> None:
    if unplaced.is_empty():
        return
    largest_first = unplaced.sort("population", "row", descending=[True, False])
    names = largest_first.select(pl.coalesce("own key", pl.format("row {}", "row"))).to_series()
    unit = "parcels" if request.per_parcel else "people"
    rows.notes.append(
        f"Warning: left out {counted(len(unplaced), 'row')} with "
        f"{amount(float(unplaced['population'].sum()))} {unit} and no place in the boundaries: "
        f"{listed(names.unique(maintain_order=True).to_list(), most=10)}."
    )


def _name_pieces(rows: ZoneRows, pair: KeyPair, to: Boundaries) -> None:
    pieces = to.places.with_columns(id=pair.theirs.cells)
    pieces = pieces.filter(pl.col("id").is_in(rows.table.frame["key"].implode()))
    if keys := pieces.filter(pl.col("id").is_duplicated())["id"].unique().sort().to_list():
        rows.notes.append(f"Took the places that share a key as pieces of one: {listed(keys)}.")
    if keys := scattered(pieces, to.case, _PIECES_KM):
        rows.notes.append(
            f"Warning: some of those are over {_PIECES_KM} km apart: "
            f"{listed(keys)}. If they are different zones, choose among them with --where."
        )
