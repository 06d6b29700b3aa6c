"""The estimate itself: zones become customers, and their people parcels."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import polars as pl

from mulsrs.case import (
    DATUMS,
    Case,
    coordinate_columns,
    load_network,
    open_source,
    plain_number,
    table_files,
)
from mulsrs.errors import Fault, InputError
from mulsrs.files import printable, user_path
from mulsrs.importers.case_folder import save_tables
from mulsrs.importers.demand.customers import Sifter
from mulsrs.importers.demand.records import spread_km2
from mulsrs.importers.demand.request import ZoneRequest
from mulsrs.importers.demand.shares import depot_shares
from mulsrs.importers.demand.sources import check_fits, zone_sources
from mulsrs.importers.demand.zone_tables.counts import ZoneCount, count_parcels, count_people
from mulsrs.importers.demand.zone_tables.roles import ALIASES
from mulsrs.importers.words import items
from mulsrs.results import Viewable
from mulsrs.tables import MARKS, MAX_NUMBER, MAX_ROWS, Range, ReadOptions, checked_encoding, quoted
from mulsrs.words import amount, counted, percent

Paths = str | Path | Iterable[str | Path]

PARCELS_PER_PERSON = 0.2
MERGE_KM = 2.0
CELL_KM = 0.5

_POSITIVE = Range(0, MAX_NUMBER, above=True)
_SIGNIFICANT_DIGITS = 8
_AREA_DIGITS = 5
_MOST_NAMES = 3  # of files, in the note on the method


@dataclass(frozen=True, eq=False)
class DemandEstimate(Viewable):
    """A case's customers and demand, and the customer that each zone became."""

    customers: pl.DataFrame
    demand: pl.DataFrame
    zone_customers: pl.DataFrame
    _method: str = field(repr=False)
    _findings: tuple[str, ...] = field(repr=False)
    _inputs: tuple[Path, ...] = field(repr=False)

    def summary(self) -> str:
        """Which zones were kept and merged, and the parcels that they make."""
        return "\n".join(self._findings)

    def save(self, folder: str | Path) -> Path | None:
        """Writes the tables into the case's folder, and notes in case.toml how they were made.

        Returns where the tables that they replace were put, if any.
        """
        folder = user_path(folder)
        if not table_files(folder, "stations") and not (folder / "case.toml").is_file():
            remedy = (
                "Give a case folder with one file per table. "
                "`mulsrs new DIR --example NAME` copies an example."
            )
            raise InputError(Fault("is no case folder", remedy, str(folder)))
        tables = {
            "customers": self.customers,
            "demand": self.demand,
            "zone_customers": self.zone_customers,
        }
        return save_tables(folder, tables, {"demand_estimate": self._method}, self._inputs)


def estimate_demand(
    case: str | Path,
    zones: Paths,
    *,
    parcels_per_person: float = PARCELS_PER_PERSON,
    shares: Mapping[str, float] | None = None,
    where: Mapping[str, str | Iterable[str]] | None = None,
    within_km: float | None = None,
    merge_below: float | None = None,
    merge_km: float = MERGE_KM,
    id_columns: str | Iterable[str] | None = None,
    population_column: str | Iterable[str] | None = None,
    coordinates: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    crs: str | int | None = None,
    layer: str | int | None = None,
    nodata: str | float | Iterable[str | float] | None = None,
    cell_km: float = CELL_KM,
    per_parcel: bool = False,
    days: float | None = None,
    day_column: str | None = None,
    boundaries: Paths | None = None,
    columns: Mapping[str, str | None] | None = None,
) -> DemandEstimate:
    """Estimates the daily parcels from each depot of a case to each zone of files of population.

    A file is a table, GeoJSON, a GeoPackage, a shapefile, a raster, or a folder of them; with
    `per_parcel`, it is a carrier's records. `boundaries` has the places or shapes of a table
    without any, and `columns` gives a header by role.
    `where` keeps the zones with given values in given columns, and
    `within_km` those near a station. Zones of fewer than `merge_below` people join their
    neighbours, none moving more than `merge_km`.
    """
    _check_number("--parcels-per-person", parcels_per_person, Range(0, 1000, above=True))
    _check_number("--within-km", within_km)
    _check_number("--merge-below", merge_below)
    _check_number("--merge-km", merge_km)
    _check_number("--cell-km", cell_km, Range(0.001, 100))
    _check_number("--days", days, Range(0.01, 100_000))
    _check_choice("--coordinates", coordinates, DATUMS)
    _check_choice("--decimal", decimal, MARKS)
    if per_parcel and parcels_per_person != PARCELS_PER_PERSON:
        remedy = "Leave it out: --per-parcel counts the parcels themselves."
        raise InputError(Fault("--parcels-per-person would have no effect", remedy))
    if (days or day_column) and not per_parcel:
        raise InputError(Fault("--days and --day-column are for records", "Add --per-parcel."))
    named = _named_roles(columns or {}, day_column, per_parcel, is_projected=crs is not None)
    count_columns = _texts(population_column) if population_column else []
    if count_columns and named.keys() & {"population", "parcels"}:
        raise InputError(Fault("--column and --population-column both name the count", "Give one."))
    case_source = open_source(case)
    request = ZoneRequest(
        columns=named,
        id_columns=items(id_columns),
        count_columns=count_columns,
        where=where or {},
        within_km=within_km,
        datum=coordinates,
        table_datum=case_source.config.texts.get("files.coordinates"),
        crs=_text(crs),
        nodata=_texts(nodata),
        cell_km=cell_km,
        per_parcel=per_parcel,
        days=days,
        options=ReadOptions(
            encoding=encoding and checked_encoding(encoding), decimal=decimal, sheet=sheet
        ),
    )
    network = _network_with_depots(case)
    share_of = depot_shares(network.depots["id"].to_list(), shares, case_source)

    paths, shapes = _paths(zones), _paths(boundaries or [])
    with zone_sources(paths, shapes, _text(layer)) as sources:
        check_fits(sources, network, request)
        if per_parcel:
            count = count_parcels(sources, network, request, use_depots=not shares)
        else:
            count = count_people(sources, network, request)
        members = [file.path for file in [*sources.zones, *sources.boundaries]]
    customers = count.sifter.customers(count.zones, merge_below, merge_km)
    inputs = tuple(path.resolve() for path in [*paths, *shapes, *members])
    return _estimate(count, customers, share_of, parcels_per_person, _names(paths), inputs)


def _estimate(
    count: ZoneCount,
    customers: pl.DataFrame,
    share_of: dict[str, float],
    parcels_per_person: float,
    name: str,
    inputs: tuple[Path, ...],
) -> DemandEstimate:
    zone_customers = customers.select("zone", customer="id").explode("zone")
    _check_size("customers", len(customers))
    parcels = count.parcels
    if parcels is not None:
        parcels = parcels.join(zone_customers, left_on="id", right_on="zone", maintain_order="left")
    customers = _with_areas(customers.drop("zone"), parcels, count.sifter)
    if parcels is None:
        demand = _shared_demand(customers, share_of, parcels_per_person)
        method = f"{parcels_per_person:g} parcels a person a day, from the population in {name}"
    else:
        if "depot" not in parcels.columns:
            demand = _shared_demand(customers, share_of, 1.0)
        else:
            demand = _recorded_demand(parcels)
        customers = customers.rename({"population": "parcels"})
        period = "1 day" if count.days == 1 else f"{count.days:g} days"
        method = f"the mean of {period} of the records in {name}"
    demand = demand.with_columns(pl.col("parcels").round_sig_figs(_SIGNIFICANT_DIGITS))

    total = float(demand["parcels"].sum())
    sent = dict(demand.group_by("depot").agg(pl.col("parcels").sum()).rows())
    findings = (
        *count.sifter.findings,
        f"Estimated {amount(total)} parcels a day for {counted(len(customers), 'customer')}:",
        f"  {method}.",
        *(f"  {depot} sends {percent(sent.get(depot, 0) / total)}." for depot in share_of),
    )
    return DemandEstimate(customers, demand, zone_customers, method, findings, inputs)


def _with_areas(
    customers: pl.DataFrame, parcels: pl.DataFrame | None, sifter: Sifter
) -> pl.DataFrame:
    """With `area_km2` if any is known: from its zones, or else from its parcels' addresses."""
    if parcels is not None and (unknown := customers["area_km2"].null_count()):
        spread = spread_km2(parcels.with_columns(id="customer"), sifter.case)
        spreads = customers.select("id").join(spread, on="id", how="left", maintain_order="left")
        customers = customers.with_columns(pl.col("area_km2").fill_null(spreads["area_km2"]))
        if estimated := unknown - customers["area_km2"].null_count():
            sifter.findings.append(
                f"Estimated the area of {counted(estimated, 'customer')} "
                "from the spread of their addresses."
            )
    if not customers["area_km2"].count():
        return customers.drop("area_km2")
    if unknown := customers["area_km2"].null_count():
        sifter.findings.append(f"Found no area for {counted(unknown, 'customer')}.")
    return customers.with_columns(pl.col("area_km2").round_sig_figs(_AREA_DIGITS))


def _named_roles(
    columns: Mapping[str, str | None], day_column: str | None, per_parcel: bool, is_projected: bool
) -> dict[str, str | None]:
    """The headers of --column and --day-column, each under its role's own name."""
    aliases = dict(ALIASES)
    if per_parcel:
        aliases |= {"population": "parcels", "quantity": "parcels", "id": "area", "zone": "area"}
    if is_projected:
        aliases |= {"lon": "x_km", "lat": "y_km"}
    named: dict[str, str | None] = {"day": day_column} if day_column else {}
    for given, header in columns.items():
        role = aliases.get(given, given)
        if role in named:
            raise InputError(Fault(f"The column {role} is named twice", "Name it once."))
        named[role] = header
    return named


def _paths(given: Paths) -> list[Path]:
    return [user_path(path) for path in ([given] if isinstance(given, str | PathLike) else given)]


def _names(paths: list[Path]) -> str:
    names = ", ".join(printable(path.name or path.resolve().name) for path in paths[:_MOST_NAMES])
    return names if len(paths) <= _MOST_NAMES else f"{names} and {len(paths) - _MOST_NAMES} more"


def _network_with_depots(case: str | Path) -> Case:
    network = load_network(case)
    if network.depots.is_empty():
        axes = ", ".join(coordinate_columns(network.geographic))
        remedy = (
            f"Add depots.csv with the columns id, {axes}, "
            "and a row for each place where parcels enter."
        )
        raise InputError(Fault("has no depots yet", remedy, str(case)))
    return network


def _shared_demand(
    customers: pl.DataFrame, share_of: dict[str, float], parcels_per_person: float
) -> pl.DataFrame:
    depots = pl.DataFrame({"depot": list(share_of), "share": list(share_of.values())})
    depots = depots.filter(pl.col("share") > 0)
    _check_size("demand", len(customers) * len(depots))
    pairs = depots.join(customers, how="cross", maintain_order="left_right")
    parcels = pl.col("population") * parcels_per_person * pl.col("share")
    return pairs.select("depot", customer="id", parcels=parcels)


def _recorded_demand(rows: pl.DataFrame) -> pl.DataFrame:
    pairs = rows.group_by("depot", "customer", maintain_order=True).agg(
        parcels=pl.sum("population")
    )
    return pairs.sort("depot", maintain_order=True)


def _check_size(table: str, rows: int) -> None:
    if rows > MAX_ROWS[table]:
        problem = (
            f"The table {table} would have {rows:,} rows, and the limit is {MAX_ROWS[table]:,}"
        )
        raise InputError(Fault(problem, "Use --within-km or --merge-below."))


def _check_number(option: str, value: float | None, allowed: Range = _POSITIVE) -> None:
    if value is None:
        return
    if isinstance(value, str) or plain_number(value) is None or not allowed.holds(value):
        shown = f"{value:g}" if isinstance(value, float) else quoted(value)
        raise InputError(Fault(f"{option} is {shown}", f"Give a number that is {allowed}."))


def _check_choice(option: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(Fault(f"{option} is {quoted(value)}", f"Use {' or '.join(choices)}."))


def _text(value: object) -> str | None:
    return None if value is None else str(value).strip()


def _texts(given: str | float | Iterable[str | float] | None) -> list[str]:
    """One value or several. A comma is part of its value."""
    if given is None:
        return []
    values = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
    return [str(value).strip() for value in values]
