"""From files of any format to the zones that count: their people, or their parcels a day."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import polars as pl

from mulsrs.case import Case, coordinate_columns
from mulsrs.errors import Fault, InputError
from mulsrs.importers.columns import Role, Where, check_roles, chosen_values
from mulsrs.importers.demand.census import census_zones, leave_out_total
from mulsrs.importers.demand.customers import Sifter
from mulsrs.importers.demand.parts import CityPart, notes_by_file, whole_city
from mulsrs.importers.demand.raster import read_rasters
from mulsrs.importers.demand.records import add_days, check_depots, count_days, in_zones, zones_of
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.sources import ZoneSources
from mulsrs.importers.demand.zone_tables import roles
from mulsrs.importers.demand.zone_tables.boundaries import (
    Boundaries,
    joined_rows,
    read_boundaries,
    unused_places,
)
from mulsrs.importers.demand.zone_tables.places import add_places, check_and_convert
from mulsrs.importers.demand.zone_tables.rows import ZoneRows, chosen, counted_rows, id_parts
from mulsrs.importers.demand.zone_tables.sheets import read_sheets, with_conditions
from mulsrs.importers.gis import GisFile
from mulsrs.tables import Column, fold, listed
from mulsrs.words import counted

_PEOPLE = pl.col("population")


@dataclass(frozen=True)
class ZoneCount:
    zones: pl.DataFrame  # id, population, coordinates, area_km2, and any name and congestion
    sifter: Sifter
    days: float | None = None  # that a carrier's records cover
    parcels: pl.DataFrame | None = None  # their rows, with the id of their zone, and any depot


def count_people(sources: ZoneSources, case: Case, request: ZoneRequest) -> ZoneCount:
    sifter = Sifter(case, sources.zones[0].file, findings=[*sources.notes])
    ids = [] if request.id_columns else [roles.ID, *roles.CENSUS_ID]
    wanted = [roles.POPULATION, *ids, roles.ZONE_NAME, roles.CONGESTION, roles.AREA_KM2]
    rasters = [source for source in sources.zones if source.format.is_raster]
    tables = [source for source in sources.zones if not source.format.is_raster]
    parts = read_rasters(rasters, case, request, sifter.findings) if rasters else []
    all_rows, boundaries = _read(tables, sources.boundaries, wanted, case, request)
    for rows in all_rows:
        leave_out_total(rows, case)
        if not boundaries:
            _check_places(rows, case, request)
        zones = census_zones(rows, case, request)
        parts.append(CityPart(rows.sheet.source, zones, rows.findings()))
    zones = whole_city(parts, case, sources.each_is_named, sifter.findings)
    if boundaries:
        sifter.findings.extend([*boundaries.notes, *unused_places(all_rows, boundaries)])
    sifter.findings.insert(0, f"Read {sifter.size(zones)}{_from_files(parts)}.")
    is_cut = bool(rasters) and not tables  # to the cells near the metro
    zones = sifter.inhabited(zones)
    return ZoneCount(zones if is_cut else sifter.near_metro(zones, request.within_km), sifter)


def count_parcels(
    sources: ZoneSources, case: Case, request: ZoneRequest, use_depots: bool
) -> ZoneCount:
    findings = [*sources.notes]
    sifter = Sifter(case, sources.zones[0].file, findings, row_noun="row", unit="parcels a day")
    wanted = [roles.PARCELS, roles.DAY, roles.DEPOT, *([] if request.id_columns else [roles.AREA])]
    if request.days:
        request = replace(request, columns={"day": None, **request.columns})
    # A zone is there on days when it gets no parcel, so choosing zones takes no day away.
    of_zones = {header: request.where[header] for header in _zone_headers(request)}
    others = {header: values for header, values in request.where.items() if header not in of_zones}
    all_rows, boundaries = _read(
        sources.zones, sources.boundaries, wanted, case, replace(request, where=others)
    )
    use_depots = use_depots and _all_have(all_rows, "depot", "Add it, or give --share.")
    parts = _zone_columns(all_rows, request)
    for rows in all_rows:
        rows.table.frame = rows.table.frame.with_columns(is_asked=_is_asked(rows, of_zones))
        if not boundaries:
            _check_places(rows, case, request)
        if not request.days:
            add_days(rows, case, request)
        if use_depots:
            asked = replace(rows.table, frame=rows.table.frame.filter("is_asked"))
            check_depots(asked, case.depots["id"].to_list())
        rows.raise_faults()
        _name_unused(rows)
    findings += notes_by_file([(rows.sheet.source, rows.findings()) for rows in all_rows])
    findings += boundaries.notes if boundaries else []

    parcels = pl.concat([rows.table.frame for rows in all_rows], how="diagonal")
    days = request.days or count_days(parcels, findings)
    axes = coordinate_columns(case.geographic)
    kept = {*parts, *axes, "area_km2", *(["depot"] if use_depots else [])}
    parcels = parcels.filter("is_asked").select(*sorted(kept), _PEOPLE / days)
    findings.insert(0, f"Read {sifter.size(parcels)}{_from_files(all_rows)}.")
    parcels = sifter.near_metro(sifter.inhabited(parcels), request.within_km)
    parcels = in_zones(parcels, parts, case, request.cell_km, findings)
    zones = zones_of(parcels, case, request.cell_km)
    headers = [all_rows[0].table.headers[part] for part in parts]
    grouping = f"by {listed(headers)}" if parts else f"in squares of {request.cell_km:g} km"
    findings.append(f"Grouped them {grouping}, into {counted(len(zones), 'zone')}.")
    return ZoneCount(zones, sifter, days, parcels)


def _read(
    sources: Sequence[GisFile],
    shapes: Sequence[GisFile],
    wanted: list[Role],
    case: Case,
    request: ZoneRequest,
) -> tuple[list[ZoneRows], Boundaries | None]:
    """Each file's rows with their places. The first role is that of the count."""
    if not sources:
        return [], None
    count = wanted[0]
    positions = roles.place_roles(case, is_projected=bool(request.crs))
    keys = [Role(Column(name, "id")) for name in roles.KEYS]
    check_roles(request.columns, [*wanted, *positions, *keys])
    wanted = wanted if shapes else [*wanted, *positions]
    sheets = read_sheets(sources, wanted, request, needed="" if request.per_parcel else count.name)
    boundaries = None
    if shapes:
        boundaries, request = read_boundaries(shapes, sheets[0], case, request)

    def read_each() -> Iterator[ZoneRows]:
        for sheet, where in with_conditions(sheets, request.where):
            choice = chosen(sheet, wanted, request, where)
            if boundaries:
                yield joined_rows(sheet, choice, count, boundaries, request)
                continue
            rows = counted_rows(sheet, choice, count, request)
            rows.raise_faults()
            add_places(rows, case, request)
            yield rows

    return list(read_each()), boundaries


def _check_places(rows: ZoneRows, case: Case, request: ZoneRequest) -> None:
    """Rows with nothing to count need no place."""
    table = rows.table
    empty = table.frame.filter(_PEOPLE == 0)
    table.frame = table.frame.filter(_PEOPLE > 0)
    check_and_convert(table, case, request.datum_of(rows.sheet.source))
    table.frame = pl.concat([table.frame, empty.select(table.frame.columns)])


def _from_files(files: Sequence[object]) -> str:
    return f" from {len(files):,} files" if len(files) > 1 else ""


def _zone_headers(request: ZoneRequest) -> list[str]:
    """Those of --where that are of the records' zones."""
    named = [*request.id_columns, request.columns.get("area") or ""]
    spellings = {*roles.AREA.column.spellings, *map(fold, named)}
    return [header for header in request.where if fold(header) in spellings]


def _is_asked(rows: ZoneRows, where: Where) -> pl.Expr:
    is_asked = pl.lit(True)
    for header, values in where.items():
        field = rows.sheet.named_field(header)
        place = Fault("no row has", file=rows.table.file, column=field.header)
        is_asked &= rows.cells(field.cells).is_in(chosen_values(values, field.values, place))
    return is_asked.fill_null(False)


def _zone_columns(all_rows: Sequence[ZoneRows], request: ZoneRequest) -> list[str]:
    """The columns that make up the records' zones; none if they are squares."""
    if request.id_columns:
        return id_parts(request)
    if not request.columns.get("area", True):
        return []
    frame = all_rows[0].table.frame
    if "key" in frame.columns and frame["area_km2"].count() and "area" not in request.columns:
        return ["key"]
    if _all_have(all_rows, "area", "Add it, or give --column area= for squares."):
        return ["area"]
    return ["key"] if "key" in frame.columns else []


def _all_have(all_rows: Sequence[ZoneRows], role: str, remedy: str) -> bool:
    """Whether the files have such a column. Either all do, or none."""
    lacking = [rows.table for rows in all_rows if role not in rows.table.frame.columns]
    if 0 < len(lacking) < len(all_rows):
        raise InputError(lacking[0].fault(f"has no column {role}, as other files have", remedy))
    return not lacking


def _name_unused(rows: ZoneRows) -> None:
    """Any of them might hold a quantity, a city or a status."""
    key = rows.table.headers.get("key")
    if unused := [field.header for field in rows.choice.spare if field.header != key]:
        rows.notes.append(
            f"Passed over {listed(unused, most=12)}. "
            "--column parcels=HEADER counts a column, and --where chooses rows."
        )
