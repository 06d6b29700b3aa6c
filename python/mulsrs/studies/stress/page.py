"""The report of a stress test."""

from typing import Any

import polars as pl

from mulsrs.report import a_day
from mulsrs.report.kit import (
    ALERT,
    ROAD,
    Block,
    ChartAxis,
    Figure,
    Page,
    PageColumn,
    Section,
    Series,
    Table,
    bars,
    percent,
)
from mulsrs.report.maps import Marks
from mulsrs.studies.opening import Findings, opening
from mulsrs.studies.stress.job import StressJob
from mulsrs.studies.stress.words import by_kind, described

_MOST_BARS = 14


def stress_page(title: str, findings: Findings, job: StressJob[Any], table: pl.DataFrame) -> Page:
    plan = job.plan
    extra_cost = f"Extra {job.cost_name}"
    measures = {"parcels_lost": "Parcels lost", "extra_cost": extra_cost}
    money = a_day(plan.case)
    done = table.filter(pl.col("error").is_null())
    worst = [
        _worst(done, "parcels_lost", "Parcels lost", "parcels a day", ALERT),
        _worst(done, "extra_cost", extra_cost, money, ROAD),
    ]
    sections = [
        opening(plan.case, findings),
        Section("By kind", [_kinds(table, money)]),
        Section("Where it breaks", [_map(job, done, *measure) for measure in measures.items()]),
        Section("The worst", worst),
        Section("Every failure", [_every_failure(table, extra_cost, money)]),
    ]
    return Page(f"{plan.case.name}: what breaks the plan?", title, sections)


def _kinds(table: pl.DataFrame, money: str) -> Table:
    columns = [
        PageColumn("kind", "Kind"),
        PageColumn("tried", "Tried"),
        PageColumn("absorbed", "Lose nothing"),
        PageColumn("mean_share_lost", "Mean loss", format=percent),
        PageColumn("worst_share_lost", "Worst loss", format=percent),
        PageColumn("mean_extra_cost", "Mean extra cost", money),
        PageColumn("mean_extra_road_parcel_km", "Mean extra road traffic", "parcel-km a day"),
        PageColumn("mean_extra_vehicle_km", "Mean extra driving", "vehicle-km a day"),
    ]
    kinds = by_kind(table)
    return Table("kinds", "By kind of failure", kinds, _those_of(kinds, columns), sortable=False)


def _those_of(table: pl.DataFrame, columns: list[PageColumn]) -> list[PageColumn]:
    return [column for column in columns if column.key in table.columns]


def _map(job: StressJob[Any], done: pl.DataFrame, measure: str, title: str) -> Block | None:
    """A line's failure has no one place, and would hide those of its links."""
    harmful = done.filter(pl.col(measure) > 0).select("kind", "id", measure)
    values = {(kind, id_): value for kind, id_, value in harmful.iter_rows()}
    marked = {one: values[one.kind, one.id] for one in job.failures if (one.kind, one.id) in values}
    links = job.plan.case.links.select("line", "from", "to")
    at_stations: dict[str, float] = {}
    for one, value in marked.items():
        if one.station is not None:
            at_stations[one.station] = max(value, at_stations.get(one.station, 0.0))
    marks = Marks(
        title,
        stations=at_stations,
        depots={one.id: value for one, value in marked.items() if one.kind == "surge"},
        links={
            links.row(one.link_row): value
            for one, value in marked.items()
            if one.link_row is not None
        },
    )
    if not (marks.stations or marks.depots or marks.links):
        return None
    return job.marked_map(marks)


def _worst(done: pl.DataFrame, measure: str, title: str, unit: str, color: str) -> Figure | None:
    harmful = done.filter(pl.col(measure) > 0)
    worst = harmful.sort(measure, descending=True, maintain_order=True).head(_MOST_BARS)
    if worst.is_empty():
        return None
    labels = [described(*failure) for failure in worst.select("kind", "name").iter_rows()]
    series = Series("", worst[measure].to_list(), color)
    return Figure(measure, title, bars(labels, [series], axis=ChartAxis(unit)))


def _every_failure(table: pl.DataFrame, extra_cost: str, money: str) -> Table:
    columns = [
        PageColumn("kind", "Kind"),
        PageColumn("name", "Where"),
        PageColumn("parcels_affected", "Parcels there", "a day"),
        PageColumn("parcels_lost", "Parcels lost", "a day"),
        PageColumn("share_lost", "Share lost", format=percent),
        PageColumn("extra_cost", extra_cost, money),
        PageColumn("gain", "Gain that is left", money),
        PageColumn("extra_road_parcel_km", "Extra road traffic", "parcel-km a day"),
        PageColumn("extra_vehicle_km", "Extra driving", "vehicle-km a day"),
        PageColumn("extra_co2_tonnes", "Extra CO2", "t a day"),
    ]
    if (table["extra_external_cost"] != 0).any():
        columns.append(PageColumn("extra_external_cost", "Extra external cost", money))
    if table["error"].count():
        columns.append(PageColumn("error", "Error"))
    return Table("failures", "Worst first", table, _those_of(table, columns))
