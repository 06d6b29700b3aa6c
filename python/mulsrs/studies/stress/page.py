"""The report of a stress test."""

import polars as pl

from mulsrs.plans import PlanData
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
from mulsrs.report.maps import Marks, marked_map
from mulsrs.studies.opening import Findings, opening
from mulsrs.studies.stress.failures import Failure
from mulsrs.studies.stress.words import by_kind

_MOST_BARS = 14
_MEASURES = {"parcels_lost": "Parcels lost", "extra_cost": "Extra system cost"}


def stress_page(
    title: str, findings: Findings, plan: PlanData, failures: list[Failure], table: pl.DataFrame
) -> Page:
    money = a_day(plan.case)
    done = table.filter(pl.col("error").is_null())
    worst = [
        _worst(done, "parcels_lost", "parcels a day", ALERT),
        _worst(done, "extra_cost", money, ROAD),
    ]
    sections = [
        opening(plan.case, findings),
        Section("By kind", [_kinds(table, money)]),
        Section("Where it breaks", [_map(plan, failures, done, measure) for measure in _MEASURES]),
        Section("The worst", worst),
        Section("Every failure", [_every_failure(table, money)]),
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
        PageColumn("mean_extra_road", "Mean extra road traffic", "parcel-km a day"),
        PageColumn("mean_extra_vehicle_km", "Mean extra driving", "vehicle-km a day"),
    ]
    return Table("kinds", "By kind of failure", by_kind(table), columns, sortable=False)


def _map(plan: PlanData, failures: list[Failure], done: pl.DataFrame, measure: str) -> Block | None:
    """A line's failure has no one place, and would hide those of its links."""
    harmful = done.filter(pl.col(measure) > 0).select("kind", "id", measure)
    values = {(kind, id_): value for kind, id_, value in harmful.iter_rows()}
    marked = {one: values[one.kind, one.id] for one in failures if (one.kind, one.id) in values}
    links = plan.case.links.select("line", "from", "to")
    at_stations: dict[str, float] = {}
    for one, value in marked.items():
        if one.kind in ("station", "hub", "entry"):
            at_stations[one.id] = max(value, at_stations.get(one.id, 0.0))
    marks = Marks(
        _MEASURES[measure],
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
    caption = (
        f"{marks.title} a day when that entry, station, hub or link fails, or that depot surges."
    )
    return marked_map(plan, marks, caption=caption)


def _worst(done: pl.DataFrame, measure: str, unit: str, color: str) -> Figure | None:
    harmful = done.filter(pl.col(measure) > 0)
    worst = harmful.sort(measure, descending=True, maintain_order=True).head(_MOST_BARS)
    if worst.is_empty():
        return None
    labels = [
        name if kind in ("link", "line") else f"{kind} {name}"
        for kind, name in worst.select("kind", "name").iter_rows()
    ]
    series = Series("", worst[measure].to_list(), color)
    return Figure(measure, _MEASURES[measure], bars(labels, [series], axis=ChartAxis(unit)))


def _every_failure(table: pl.DataFrame, money: str) -> Table:
    columns = [
        PageColumn("kind", "Kind"),
        PageColumn("name", "Where"),
        PageColumn("parcels_affected", "Parcels there", "a day"),
        PageColumn("parcels_lost", "Parcels lost", "a day"),
        PageColumn("share_lost", "Share lost", format=percent),
        PageColumn("extra_cost", "Extra system cost", money),
        PageColumn("extra_road_parcel_km", "Extra road traffic", "parcel-km a day"),
        PageColumn("extra_vehicle_km", "Extra driving", "vehicle-km a day"),
        PageColumn("extra_co2_tonnes", "Extra CO2", "t a day"),
    ]
    if (table["extra_external_cost"] != 0).any():
        columns.append(PageColumn("extra_external_cost", "Extra external cost", money))
    if table["error"].count():
        columns.append(PageColumn("error", "Error"))
    return Table("failures", "Worst first", table, columns)
