"""The report of a stress test."""

import polars as pl

from mulsrs.api.plan import Plan
from mulsrs.report import a_day
from mulsrs.report.kit import (
    ALERT,
    ROAD,
    Axis,
    Block,
    Column,
    Figure,
    Notes,
    Page,
    Paragraph,
    Section,
    Series,
    Table,
    bars,
    percent,
)
from mulsrs.report.maps import Marks, marked_map
from mulsrs.studies.stress.failures import Failure
from mulsrs.studies.stress.words import by_kind, headline

_MOST_BARS = 14
_MEASURES = {"parcels_lost": "Parcels lost", "extra_cost": "Extra system cost"}


def stress_page(
    title: str,
    paragraphs: list[tuple[str, str]],
    plan: Plan,
    failures: list[Failure],
    table: pl.DataFrame,
) -> Page:
    money, done = a_day(plan.case), table.filter(pl.col("error").is_null())
    notes = Notes(
        "In short", [f"{label}: {text}" for label, text in paragraphs if label != "Verdict"]
    )
    sections = [
        Section("", [Paragraph(headline(table), lead=True), notes, _kinds(table, money)]),
        Section("Where it breaks", [_map(plan, failures, done, measure) for measure in _MEASURES]),
        Section(
            "The worst",
            [_worst(done, "parcels_lost", "parcels a day"), _worst(done, "extra_cost", money)],
        ),
        Section("Every failure", [_every(table, money)]),
    ]
    return Page(f"{plan.case.name}: what breaks the plan?", title, sections)


def _kinds(table: pl.DataFrame, money: str) -> Table:
    columns = [
        Column("kind", "Kind"),
        Column("tried", "Tried"),
        Column("absorbed", "Lose nothing"),
        Column("mean_share_lost", "Mean loss", format=percent),
        Column("worst_share_lost", "Worst loss", format=percent),
        Column("mean_extra_cost", "Mean extra cost", money),
        Column("mean_extra_road", "Mean extra road traffic", "parcel-km a day"),
    ]
    return Table("kinds", "By kind of failure", by_kind(table), columns, sortable=False)


def _map(plan: Plan, failures: list[Failure], done: pl.DataFrame, measure: str) -> Block | None:
    """A line's failure has no one place, and would hide those of its links."""
    values = {
        (kind, id_): value
        for kind, id_, value in done.select("kind", "id", measure).iter_rows()
        if value > 0
    }
    marked = [(one, values[one.kind, one.id]) for one in failures if (one.kind, one.id) in values]
    links = plan.case.links.select("line", "from", "to")
    marks = Marks(
        _MEASURES[measure],
        stations={one.id: value for one, value in marked if one.kind in ("station", "hub")},
        depots={one.id: value for one, value in marked if one.kind == "surge"},
        links={links.row(one.link): value for one, value in marked if one.link is not None},
    )
    caption = (
        f"{marks.title} a day when that station, hub or link fails, or that depot has a surge."
    )
    return (
        marked_map(plan, marks, caption=caption)
        if marks.stations or marks.depots or marks.links
        else None
    )


def _worst(done: pl.DataFrame, measure: str, unit: str) -> Figure | None:
    worst = (
        done.filter(pl.col(measure) > 0)
        .sort(measure, descending=True, maintain_order=True)
        .head(_MOST_BARS)
    )
    if worst.is_empty():
        return None
    labels = [
        name if kind in ("link", "line") else f"{kind} {name}"
        for kind, name in worst["kind", "name"].rows()
    ]
    series = Series("", worst[measure].to_list(), ALERT if measure == "parcels_lost" else ROAD)
    return Figure(measure, _MEASURES[measure], bars(labels, [series], axis=Axis(unit)))


def _every(table: pl.DataFrame, money: str) -> Table:
    columns = [
        Column("kind", "Kind"),
        Column("name", "Where"),
        Column("parcels_affected", "Parcels there", "a day"),
        Column("parcels_lost", "Parcels lost", "a day"),
        Column("share_lost", "Share lost", format=percent),
        Column("extra_cost", "Extra system cost", money),
        Column("extra_road_parcel_km", "Extra road traffic", "parcel-km a day"),
        *([Column("error", "Error")] if table["error"].count() else []),
    ]
    return Table("failures", "Worst first", table, columns)
