"""A door-to-door plan as one workbook, and as a map's features."""

from collections.abc import Iterator
from dataclasses import asdict

import polars as pl

from mulsrs.plans.door_to_door import DoorToDoorData, figures_by_place, tables_of
from mulsrs.report.door_to_door.ways import customers_by_way
from mulsrs.report.exports.geojson import (
    Feature,
    feature_of,
    line_through,
    link_features,
    point_features,
    positions_of,
)
from mulsrs.report.exports.workbook import Row, rows_of_the_run, workbook_of
from mulsrs.report.wording import a_day, a_parcel


def plan_workbook(plan: DoorToDoorData, most_rows: float) -> tuple[bytes, list[str]]:
    """The file's content, and the names of the tables left out for having over `most_rows`."""
    in_files = tables_of(plan)
    too_long = [name for name, table in in_files.items() if table.height > most_rows]
    tables = {"designs": _designs(plan), **in_files, "customers": customers_by_way(plan)}
    return workbook_of(plan.case, _summary(plan), tables, too_long), too_long


def plan_features(plan: DoorToDoorData) -> list[Feature]:
    """The property `kind` separates the layers. Points come last, so viewers draw them on top."""
    return [*link_features(plan), *_ways(plan), *_points(plan)]


def _summary(plan: DoorToDoorData) -> list[Row]:
    daily = a_day(plan.case)
    a_cage = f"{plan.case.currency} a cage".strip()
    units = {
        **dict.fromkeys(("gap", "metro_share"), "share"),
        **dict.fromkeys(
            ("parcels_by_metro", "parcels_by_truck", "parcels_direct"), "parcels a day"
        ),
        **dict.fromkeys(("least_tariff", "most_tariff"), a_parcel(plan.case)),
        **dict.fromkeys(("entries", "stations", "hubs", "terminals"), ""),
        **dict.fromkeys(("trains", "cages"), "a day"),
        "vehicle_km_saved": "vehicle-km a day",
        "vehicle_hours_saved": "hours a day",
        "co2_tonnes_saved": "tonnes a day",
    }
    rows: list[Row] = [
        ("case", plan.case.name, ""),
        ("scenario", plan.scenario, ""),
        ("objective", plan.objective, ""),
        ("cost.total", plan.cost.total, daily),
    ]
    for name, value in asdict(plan.metrics).items():
        rows.append((f"metrics.{name}", value, units.get(name, daily)))
    if tariff := plan.tariff:
        rows.append(("tariff.least_per_cage", tariff.least_per_cage, a_cage))
        rows.append(("tariff.most_per_cage", tariff.most_per_cage, a_cage))
    rows.append(("accounts.operator", plan.accounts.operator, daily))
    rows.append(("accounts.carrier", plan.accounts.carrier, daily))
    return [*rows, *rows_of_the_run(plan.case, plan.run)]


def _designs(plan: DoorToDoorData) -> pl.DataFrame:
    designs = {"today": plan.today, "by_road": plan.by_road, "with_metro": plan}
    figures = {
        name: figures_by_place(one) | {"co2_tonnes": one.co2_tonnes, "bound": one.bound}
        for name, one in designs.items()
    }
    columns = [pl.Series(name, list(own.values()), pl.Float64) for name, own in figures.items()]
    return pl.DataFrame([pl.Series("figure", list(figures["today"])), *columns])


def _ways(plan: DoorToDoorData) -> Iterator[Feature]:
    case = plan.case
    depots, stations, terminals = map(positions_of, (case.depots, case.stations, case.terminals))
    for entry in plan.entries.filter(access="tunnel").iter_rows(named=True):
        yield feature_of(
            "tunnel", line_through([depots[entry["depot"]], stations[entry["station"]]]), entry
        )
    ends = {
        "truck": (depots, terminals),
        "access": (depots, stations),
        "feeder": (stations, terminals),
    }
    for shuttle in plan.shuttles.iter_rows(named=True):
        part = shuttle.pop("part")
        starts, arrivals = ends[part]
        path = line_through([starts[shuttle["from"]], arrivals[shuttle["to"]]])
        yield feature_of("access_road" if part == "access" else part, path, shuttle)
    flat = plan.consignments.with_columns(pl.col("lines", "hubs", "trains").list.join(" > "))
    for consignment in flat.iter_rows(named=True):
        path = line_through([stations[stop] for stop in consignment.pop("stops")])
        yield feature_of("consignment", path, consignment)


def _points(plan: DoorToDoorData) -> Iterator[Feature]:
    case = plan.case
    opened = [*plan.stations["station"], *plan.hubs["station"], *plan.entries["station"]]
    terminals = plan.terminals.rename({"terminal": "id"})
    return point_features(
        [
            ("customer", case.customers, customers_by_way(plan).rename({"customer": "id"})),
            (
                "stop",
                case.stations,
                case.stations["id", "name"].filter(~pl.col("id").is_in(opened)),
            ),
            ("terminal", case.terminals, terminals.filter(kind="rounds").drop("kind")),
            ("lockers", case.terminals, terminals.filter(kind="lockers").drop("kind")),
            ("entry", case.stations, plan.entries.rename({"station": "id"})),
            ("station", case.stations, plan.stations.rename({"station": "id"})),
            ("hub", case.stations, plan.hubs.rename({"station": "id"})),
            ("depot", case.depots, case.depots["id", "name"]),
        ]
    )
