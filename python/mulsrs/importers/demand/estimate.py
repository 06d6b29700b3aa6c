"""The estimate itself: zones become customers, and their people parcels."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import polars as pl

from mulsrs.case import (
    DATUMS,
    Case,
    coordinate_columns,
    coordinates,
    in_space,
    load_network,
    open_source,
    table_files,
)
from mulsrs.errors import Fault, InputError
from mulsrs.importers.demand.merging import merge_small
from mulsrs.importers.demand.shares import depot_shares
from mulsrs.importers.demand.zones import read_zones
from mulsrs.importers.saving import save_tables
from mulsrs.importers.words import counted, items
from mulsrs.tables import MARKS, MAX_NUMBER, MAX_ROWS, ReadOptions, quoted

PARCELS_PER_PERSON = 0.2
MERGE_KM = 2.0
_MOST_PARCELS_PER_PERSON = 1000
_FAR_KM = 20


@dataclass(frozen=True, eq=False)
class DemandEstimate:
    """A case's customers and demand, estimated from population, and the customer that each zone became."""

    customers: pl.DataFrame
    demand: pl.DataFrame
    zone_customers: pl.DataFrame
    _method: str = field(repr=False)
    _findings: tuple[str, ...] = field(repr=False)
    _zones_file: Path = field(repr=False)

    def summary(self) -> str:
        """Which zones were kept and merged, and the parcels that they make."""
        return "\n".join(self._findings)

    def save(self, folder: str | Path) -> Path | None:
        """Writes the tables into the case's folder, and records in case.toml that its demand is an estimate.

        Returns where the tables that they replace were put, if any.
        """
        if not table_files(Path(folder), "stations") and not Path(folder, "case.toml").is_file():
            remedy = "Give a case folder with one file per table. `mulsrs new DIR --example NAME` copies an example."
            raise InputError(Fault("is no case folder", remedy, str(folder)))
        tables = {
            "customers": self.customers,
            "demand": self.demand,
            "zone_customers": self.zone_customers,
        }
        return save_tables(
            Path(folder), tables, {"demand_estimate": self._method}, self._zones_file
        )


def estimate_demand(
    case: str | Path,
    zones: str | Path,
    *,
    parcels_per_person: float = PARCELS_PER_PERSON,
    shares: Mapping[str, float] | None = None,
    where: Mapping[str, str | Iterable[str]] | None = None,
    within_km: float | None = None,
    merge_below: float | None = None,
    merge_km: float = MERGE_KM,
    id_columns: str | Iterable[str] | None = None,
    population_column: str | None = None,
    coordinates: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> DemandEstimate:
    """Estimates the daily parcels from each depot of a case to each zone of a table of coordinates and population.

    `where` keeps the zones with given values in given columns, and `within_km` those near a station. Zones of fewer
    than `merge_below` people join their neighbours, none moving more than `merge_km`.
    """
    _check_number("--parcels-per-person", parcels_per_person, _MOST_PARCELS_PER_PERSON)
    for option, value in (
        ("--within-km", within_km),
        ("--merge-below", merge_below),
        ("--merge-km", merge_km),
    ):
        _check_number(option, value, MAX_NUMBER)
    _check_choice("--coordinates", coordinates, DATUMS)
    _check_choice("--decimal", decimal, MARKS)
    source, network = open_source(case), load_network(Path(case))
    if network.depots.is_empty():
        columns = ", ".join(coordinate_columns(network.geographic))
        remedy = f"Add depots.csv with the columns id, {columns}, and a row for each place where parcels enter."
        raise InputError(Fault("has no depots yet", remedy, str(case)))
    share_of = depot_shares(network.depots["id"].to_list(), shares, source)

    datum = coordinates or source.config.texts.get("files.coordinates", "wgs84")
    table = read_zones(
        Path(zones),
        network,
        id_columns=items(id_columns),
        population_column=population_column,
        where={column: items(values) for column, values in (where or {}).items()},
        datum=datum,
        options=ReadOptions(encoding=encoding, decimal=decimal, sheet=sheet),
    )
    text = [
        f"Read {_size(table.frame)}"
        + (f", with coordinates in {datum}." if datum != "wgs84" else ".")
    ]
    text += [f"Warning: {warning}" for warning in table.warnings]
    kept = _near_metro(_inhabited(table.frame, table.file, text), network, within_km, text)
    customers = _customers(kept, network.geographic, merge_below, merge_km, text)
    zone_customers = customers.select("zone", customer="id").explode("zone")
    customers = customers.drop("zone")
    demand = _demand(customers, share_of, parcels_per_person)

    method = (
        f"{parcels_per_person:g} parcels a person a day, from the population in {Path(zones).name}"
    )
    text.append(
        f"Estimated {demand['parcels'].sum():,.0f} parcels a day for {counted(len(customers), 'customer')}:"
    )
    text.append(f"  {method}.")
    text += [f"  {depot} sends {share:.1%}." for depot, share in share_of.items()]
    return DemandEstimate(
        customers, demand, zone_customers, method, tuple(text), Path(zones).resolve()
    )


def _check_number(option: str, value: float | None, most: float) -> None:
    if value is not None and not 0 < value <= most:
        raise InputError(
            Fault(f"{option} is {value:g}", f"Give a number above 0, and at most {most:g}.")
        )


def _check_choice(option: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(Fault(f"{option} is {quoted(value)}", f"Use {' or '.join(choices)}."))


def _size(zones: pl.DataFrame) -> str:
    return f"{counted(len(zones), 'zone')} with {zones['population'].sum():,.0f} people"


def _inhabited(zones: pl.DataFrame, file: str, text: list[str]) -> pl.DataFrame:
    inhabited = zones.filter(pl.col("population") > 0)
    if inhabited.is_empty():
        raise InputError(
            Fault("has no zone with people", "Check its population column, and any --where.", file)
        )
    if len(inhabited) < len(zones):
        text.append(f"Left out {counted(len(zones) - len(inhabited), 'zone')} where nobody lives.")
    return inhabited


def _near_metro(
    zones: pl.DataFrame, case: Case, within_km: float | None, text: list[str]
) -> pl.DataFrame:
    from scipy.spatial import KDTree

    stations = KDTree(in_space(coordinates(case.stations), case.geographic))
    km = np.asarray(stations.query(in_space(coordinates(zones), case.geographic))[0])
    far = km > (within_km or _FAR_KM)
    if far.all():
        problem = f"No zone is within {within_km or _FAR_KM:g} km of a station: the nearest is {km.min():,.1f} km away"
        raise InputError(
            Fault(problem, "Check the unit and signs of the coordinates, or raise --within-km.")
        )
    if far.any() and within_km:
        text.append(
            f"Left out {_size(zones.filter(far))}, more than {within_km:g} km from a station."
        )
        return zones.filter(~far)
    if far.any():
        text.append(
            f"Kept {_size(zones.filter(far))} over {_FAR_KM} km from a station. --within-km leaves them out."
        )
    return zones


def _customers(
    zones: pl.DataFrame,
    geographic: bool,
    merge_below: float | None,
    merge_km: float,
    text: list[str],
) -> pl.DataFrame:
    """A customer for each group of zones (listed in `zone`), named after the largest, at the centre of population."""
    people = pl.col("population")
    labels = [name for name in ("id", "name") if name in zones]
    measures = [name for name in (*coordinate_columns(geographic), "congestion") if name in zones]
    if merge_below is None:
        return zones.select(*labels, pl.col(measures).round(6), people, zone=pl.concat_list("id"))
    points = in_space(coordinates(zones), geographic)
    groups = merge_small(points, zones["population"].to_numpy(), merge_below, merge_km)
    customers = (
        zones.with_columns(pl.col("^congestion$").fill_null(1.0), group=groups)
        .group_by("group", maintain_order=True)
        .agg(
            pl.col(labels).get(people.arg_max()),
            ((pl.col(measures) * people).sum() / people.sum()).round(6),
            people.sum(),
            zone=pl.col("id"),
        )
        .drop("group")
    )
    text.append(f"Merged {counted(len(zones), 'zone')} into {len(customers):,}.")
    if small := len(customers.filter(people < merge_below)):
        text.append(
            f"  {small:,} of them stay under {merge_below:,.0f} people, held back by --merge-km."
        )
    return customers


def _demand(
    customers: pl.DataFrame, share_of: dict[str, float], parcels_per_person: float
) -> pl.DataFrame:
    depots = pl.DataFrame({"depot": list(share_of), "share": list(share_of.values())}).filter(
        pl.col("share") > 0
    )
    for table, rows in (("customers", len(customers)), ("demand", len(customers) * len(depots))):
        if rows > MAX_ROWS[table]:
            problem = (
                f"The table {table} would have {rows:,} rows, and the limit is {MAX_ROWS[table]:,}"
            )
            raise InputError(Fault(problem, "Use --within-km or --merge-below."))
    parcels = (pl.col("population") * parcels_per_person * pl.col("share")).round_sig_figs(8)
    pairs = depots.join(customers, how="cross", maintain_order="left_right")
    return pairs.select("depot", customer="id", parcels=parcels)
