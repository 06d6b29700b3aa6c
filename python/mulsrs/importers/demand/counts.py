"""From a file of any format to the zones that count: their people, or their parcels a day."""

from dataclasses import dataclass

import polars as pl

from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.importers.demand.customers import Sifter
from mulsrs.importers.demand.raster import read_raster
from mulsrs.importers.demand.records import assign_zones, check_depots, count_days, zones_of
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.rows import identify, keep_matching, locate, read_rows
from mulsrs.importers.gis import Format, GisFile
from mulsrs.tables import Table
from mulsrs.words import counted


@dataclass(frozen=True)
class ZoneCount:
    zones: pl.DataFrame  # id, population, coordinates, and any name and congestion
    sifter: Sifter
    days: float | None = None  # that a carrier's records cover
    by_depot: pl.DataFrame | None = None  # depot, zone and parcels, if the records name depots


def check_fits(source: GisFile, case: Case, request: ZoneRequest) -> None:
    """Refuses options that the file's format or the case would leave without effect."""
    if not case.geographic and (source.format is not Format.TABLE or request.crs):
        problem = "has places on the globe, and the case has x_km and y_km"
        remedy = "Give the case's stations and depots lon and lat."
        raise InputError(Fault(problem, remedy, source.file))
    by_columns = request.where or request.id_columns or request.population_column
    if source.format is Format.GEOTIFF and (by_columns or request.per_parcel):
        remedy = "Leave out --where, --id-columns, --population-column and --per-parcel."
        raise InputError(Fault("is a raster, which has no columns", remedy, source.file))
    if request.layer and source.format not in (Format.GEOPACKAGE, Format.GEOTIFF):
        remedy = "Leave out --layer. A workbook's sheet is chosen with --sheet."
        raise InputError(Fault("has no layers to choose from", remedy, source.file))


def count_people(source: GisFile, case: Case, request: ZoneRequest) -> ZoneCount:
    sifter = Sifter(case, source.file, findings=[])
    if source.format is Format.GEOTIFF:
        zones = read_raster(source.path, source.file, case, request, sifter.findings)
        sifter.findings.insert(0, f"Read {sifter.size(zones)}.")
        return ZoneCount(zones, sifter)
    table = read_rows(source, case, request, sifter.findings)
    keep_matching(table, request.where)
    identify(table, request.id_columns)
    locate(table, case, request.datum or "wgs84")
    return ZoneCount(_sifted(table, sifter, request), sifter)


def count_parcels(
    source: GisFile, case: Case, request: ZoneRequest, days: float | None, use_depots: bool
) -> ZoneCount:
    sifter = Sifter(case, source.file, findings=[], row_noun="row", unit="parcels a day")
    table = read_rows(source, case, request, sifter.findings)
    days = days or count_days(table, request.day_column)
    keep_matching(table, request.where)
    table.frame = table.frame.with_columns(pl.col("population").fill_null(1.0) / days)
    use_depots &= "depot" in table.frame.columns
    if use_depots:
        check_depots(table, case.depots["id"].to_list())
    locate(table, case, request.datum or "wgs84")
    table.frame = _sifted(table, sifter, request)
    grouping = assign_zones(table, case, request)
    if table.faults:
        raise InputError(table.faults)
    zones = zones_of(table.frame, case.geographic)
    sifter.findings.append(f"Grouped them {grouping}, into {counted(len(zones), 'zone')}.")
    by_depot = table.frame.select("depot", zone="id", parcels="population") if use_depots else None
    return ZoneCount(zones, sifter, days, by_depot)


def _sifted(table: Table, sifter: Sifter, request: ZoneRequest) -> pl.DataFrame:
    read = f"Read {sifter.size(table.frame)}"
    if request.datum not in (None, "wgs84"):
        read += f", with coordinates in {request.datum}"
    sifter.findings.insert(0, f"{read}.")
    sifter.findings.extend(f"Warning: {warning}" for warning in table.warnings)
    return sifter.near_metro(sifter.inhabited(table.frame), request.within_km)
