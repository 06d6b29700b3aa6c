"""The page of an operating day."""

import shlex
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from mulsrs.report.kit import (
    Block,
    Code,
    Notes,
    Page,
    PageColumn,
    Paragraph,
    Section,
    Stat,
    Stats,
    Table,
    percent,
    whole,
)
from mulsrs.report.opening import case_warnings
from mulsrs.report.provenance import settings_table
from mulsrs.report.schedule import figures
from mulsrs.report.wording import a_day
from mulsrs.scheduling import (
    CAUSES,
    DAY_SETTINGS,
    ScheduleData,
    describe_change,
    findings,
    headline,
    success,
)

_MOST_ROWS = 1000
_STATION_COLUMNS = ("station", "from", "to", "boards_at", "leaves_at", "destination")


def schedule_page(schedule: ScheduleData) -> Page:
    labelled = dict(findings(schedule))
    verdict = labelled.pop("Verdict", None)
    found = [f"{label}: {text}" for label, text in labelled.items()]
    first_screen: list[Block | None] = [
        case_warnings(schedule.case, schedule.plan.scenario),
        Paragraph(headline(schedule), lead=True),
        Paragraph(verdict, lead=True) if verdict else None,
        _stats(schedule),
        Notes("In short", found) if found else None,
    ]
    sections = [
        Section("", first_screen),
        Section("Why not", [figures.causes(schedule), _gains(schedule), _causes(schedule)]),
        Section("Trains", [*figures.line_diagrams(schedule), _trains(schedule), _lists(schedule)]),
        Section("Stations", [figures.waiting(schedule), _waiting(schedule)]),
        Section(
            "Customers",
            [figures.door_to_door(schedule), figures.arrivals(schedule), _pairs(schedule)],
        ),
        Section("How it was made", _provenance(schedule)),
    ]
    subtitle = f"The {schedule.plan.scenario} plan on its trains"
    return Page(f"{schedule.case.name}: the operating day", subtitle, sections)


def _stats(schedule: ScheduleData) -> Stats:
    metrics = schedule.metrics
    parcels = "parcels a day"
    offered = f"of {metrics.trains_offered:,} that may carry freight"
    staying = schedule.verdict.parcels_not_boarding
    apart = f"With {whole(staying)} that need no train" if staying else ""
    first = success(schedule).capitalize()
    items = [
        Stat("Saving", schedule.verdict.saving, a_day(schedule.case), key="verdict.saving"),
        Stat(first, metrics.parcels_on_time, parcels, apart, key="metrics.parcels_on_time"),
        Stat("Late", metrics.parcels_late, parcels, key="metrics.parcels_late"),
        Stat("Missed", metrics.parcels_missed, parcels, key="metrics.parcels_missed"),
        Stat("Trains", metrics.trains_used, note=offered, format=whole, key="metrics.trains_used"),
    ]
    return Stats(items, abreast=len(items))


def _gains(schedule: ScheduleData) -> Table | None:
    if schedule.gains.is_empty():
        return None
    changes = pl.Series([describe_change(schedule, gain) for gain in schedule.gains.to_dicts()])
    columns = [
        PageColumn("change", "Change"),
        PageColumn("parcels_gained", "More on time", "at least"),
    ]
    caption = "The most promising changes, each tried alone. Their gains do not add up."
    frame = schedule.gains.with_columns(change=changes)
    return Table("gains", "What would help", frame, columns, caption, sortable=False)


def _causes(schedule: ScheduleData) -> Table | None:
    columns = [
        PageColumn("cause", "Cause"),
        PageColumn("depot", "Depot"),
        PageColumn("ready", "Ready"),
        PageColumn("station", "For station"),
        PageColumn("late", "Late", "parcels"),
        PageColumn("missed", "Missed", "parcels"),
    ]
    frame = schedule.causes.with_columns(pl.col("cause").replace(CAUSES))
    return _table(schedule, "causes", "Late and missed parcels", frame, columns)


def _trains(schedule: ScheduleData) -> Table | None:
    columns = [
        PageColumn("train", "Train"),
        PageColumn("line", "Line"),
        PageColumn("from", "From"),
        PageColumn("starts", "At"),
        PageColumn("to", "To"),
        PageColumn("parcels", "Carries", "parcels"),
        PageColumn("peak", "Most on board", "parcels"),
        PageColumn("peak_share", "Of its room", format=percent),
    ]
    return _table(schedule, "train_loads", "The trains in use", schedule.train_loads, columns)


def _lists(schedule: ScheduleData) -> Table | None:
    columns = [
        PageColumn("train", "Train"),
        PageColumn("time", "Time"),
        PageColumn("station", "Stop"),
        PageColumn("action", "Action"),
        PageColumn("parcels", "Parcels"),
        PageColumn("depot", "From depot"),
        PageColumn("leaves_at", "Off at"),
        PageColumn("destination", "For station"),
    ]
    return _table(schedule, "loading_lists", "Loading lists", schedule.loading_lists, columns)


def _waiting(schedule: ScheduleData) -> Table | None:
    columns = [
        PageColumn("station", "Station"),
        PageColumn("role", "Role"),
        PageColumn("peak_parcels", "Most waiting", "parcels"),
        PageColumn("peak_time", "From"),
    ]
    return _table(schedule, "waiting", "Every station and hub", schedule.waiting, columns)


def _pairs(schedule: ScheduleData) -> Table | None:
    columns = [
        PageColumn("depot", "Depot"),
        PageColumn("customer", "Customer"),
        PageColumn("window_h", "Window", "h"),
        PageColumn("on_time", "On time", "parcels"),
        PageColumn("late", "Late", "parcels"),
        PageColumn("missed", "Missed", "parcels"),
        PageColumn("metro_min", "By metro", "min", whole),
        PageColumn("road_min", "By road", "min", whole),
    ]
    return _table(schedule, "door_to_door", "Every pair", schedule.door_to_door, columns)


def _table(
    schedule: ScheduleData,
    name: str,
    title: str,
    frame: pl.DataFrame,
    columns: Sequence[PageColumn],
) -> Table | None:
    """Folded, with names for stations, and cut short where it would swell the page."""
    if frame.is_empty():
        return None
    caption = ""
    if frame.height > _MOST_ROWS:
        caption = f"The first {_MOST_ROWS:,} of {frame.height:,} rows. {name}.csv has them all."
    stations = pl.col(column for column in _STATION_COLUMNS if column in frame.columns)
    shown = frame.head(_MOST_ROWS).with_columns(stations.replace(figures.station_names(schedule)))
    return Table(name, title, shown, columns, caption, folded=True)


def _provenance(schedule: ScheduleData) -> list[Block | None]:
    run = schedule.run
    source = schedule.case.source
    words = ["mulsrs", "schedule", source.resolve().name if source else "CASE", "PLAN"]
    words += ["--seed", str(run.seed)]
    if run.time_limit is not None:
        words += ["--time-limit", str(run.time_limit)]
    for key, value in schedule.overrides.items():
        words += ["--set", f"{key}={value}"]

    if run.interrupted or run.time_limit is not None:
        again = "The search was stopped by hand or had a time limit, so another run may differ."
    else:
        again = "With the same case, plan and version, this command gives the same schedule."
    made = Paragraph(f"Scheduled by mulsrs {run.version}. {again}")
    settings = settings_table(schedule.case)
    of_the_day = settings.frame.filter(pl.col("key").is_in(DAY_SETTINGS))
    return [made, Code(shlex.join(words)), replace(settings, frame=of_the_day)]
