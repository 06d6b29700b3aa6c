"""The charts of an operating day."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import polars as pl

from mulsrs.case import Case
from mulsrs.report.kit import ALERT, RAIL, ROAD, ChartAxis, Figure, Series, amount, bars
from mulsrs.report.schedule.diagram import TrainRun, time_distance
from mulsrs.report.schedule.line_axis import LineAxis
from mulsrs.report.wording import names_of
from mulsrs.scheduling import (
    CAUSES,
    ScheduleData,
    by_cause,
    duration,
    offered_trains,
    short_time,
    train_capacity,
)

_MOST_BARS = 14
_HOURS_A_DAY = 24


def station_names(schedule: ScheduleData) -> dict[str, str]:
    return dict(schedule.case.stations.select("id", pl.coalesce("name", "id").alias("name")).rows())


def line_diagrams(schedule: ScheduleData) -> list[Figure]:
    return diagrams_of(schedule.case, _runs_by_line(schedule), schedule.train_stops)


def diagrams_of(
    case: Case, runs_of: Mapping[str, Sequence[TrainRun]], train_stops: pl.DataFrame
) -> list[Figure]:
    """One for each line that carries parcels."""
    names = names_of(case.stations)
    figures = []
    for number, (line, name) in enumerate(case.lines.select("id", "name").rows(), 1):
        stops = train_stops.filter(line=line)
        if stops.is_empty():
            continue
        run_links = {link for run in runs_of[line] for link in pairwise(run.stations)}
        links = case.links.filter(line=line).select("from", "to", "km").rows()
        km_of = {(a, b): km for a, b, km in links if (a, b) in run_links or (b, a) in run_links}
        busy = stops.filter(pl.col("loaded") + pl.col("unloaded") > 0)["station"]
        chart = time_distance(LineAxis(km_of), runs_of[line], names, busy)
        caption = "Each stroke is a train, shaded by its load. Parcels get on or off at dark names."
        figures.append(Figure(f"line-{number}", f"Line {name or line}", chart, caption))
    return figures


def _runs_by_line(schedule: ScheduleData) -> dict[str, list[TrainRun]]:
    """The trains in use, and of the case's own trains the others too."""
    share = pl.col("on_board") / train_capacity(schedule.case)
    shares_of = dict(schedule.train_stops.group_by("train").agg(share).rows())
    runs_of = defaultdict(list)
    for train in offered_trains(schedule):
        if train.id in shares_of or schedule.case.trains is not None:
            shares = shares_of.get(train.id, [0.0] * len(train.stations))
            runs_of[train.line].append(TrainRun(train.stations, train.seconds, shares))
    return runs_of


def causes(schedule: ScheduleData) -> Figure | None:
    totals = by_cause(schedule)
    if totals.is_empty():
        return None
    series = [
        Series(status, totals[status].to_list(), color)
        for status, color in (("late", ROAD), ("missed", ALERT))
        if totals[status].sum()
    ]
    labels = [CAUSES[cause] for cause in totals["cause"]]
    chart = bars(labels, series, axis=ChartAxis("parcels a day"), format=amount)
    return Figure("causes", "Why parcels are not on time", chart, "Missed parcels go by road.")


def arrivals(schedule: ScheduleData) -> Figure | None:
    by_hour = schedule.arrivals.filter(pl.col("on_time") + pl.col("late") > 0)
    if by_hour.is_empty():
        return None
    series = [
        Series("on time", by_hour["on_time"].to_list(), RAIL),
        Series("late", by_hour["late"].to_list(), ROAD),
    ]
    chart = bars([_hour(hour) for hour in by_hour["hour"]], series, axis=ChartAxis("parcels"))
    caption = "At customers, in the hour from each time. Hours without arrivals are left out."
    return Figure("arrivals", "Arrivals by hour", chart, caption)


def _hour(hour: int) -> str:
    days, hour = divmod(hour, _HOURS_A_DAY)
    return f"{hour:02}:00, day +{days}" if days else f"{hour:02}:00"


def door_to_door(schedule: ScheduleData) -> Figure | None:
    carried = pl.col("on_time") + pl.col("late")
    means = (
        schedule.door_to_door.filter(carried > 0)
        .group_by("depot", maintain_order=True)
        .agg((pl.col("metro_min", "road_min") * carried).sum() / carried.sum())
    )
    if means.is_empty():
        return None
    depots = schedule.case.depots.select("id", pl.coalesce("name", "id").alias("name"))
    names = dict(depots.rows())
    series = [
        Series("by metro", means["metro_min"].to_list(), RAIL),
        Series("by road", means["road_min"].to_list(), ROAD, tier=1),
    ]
    labels = [names[depot] for depot in means["depot"]]
    chart = bars(labels, series, axis=ChartAxis("minutes"), format=duration)
    caption = (
        "The mean from each depot, from being ready to arriving. "
        "By road, the same parcels leave at once and drive straight to their customers."
    )
    return Figure("door-to-door", "Door to door", chart, caption)


def waiting(schedule: ScheduleData) -> Figure | None:
    fullest = schedule.waiting.head(_MOST_BARS)
    if fullest.is_empty():
        return None
    names = station_names(schedule)
    labels = [
        f"{names[station]}, {short_time(time)}"
        for station, time in fullest.select("station", "peak_time").rows()
    ]
    series = Series("", fullest["peak_parcels"].to_list(), RAIL)
    chart = bars(labels, [series], axis=ChartAxis("parcels"), format=amount)
    caption = "The most that are in a station at once and on no train, and when."
    return Figure("waiting", "Where most parcels wait", chart, caption)
