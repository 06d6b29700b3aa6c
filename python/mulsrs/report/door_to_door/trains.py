"""A design's trains: each line's diagram, each train's load, and the loading lists."""

from collections import defaultdict

import polars as pl

from mulsrs.plans.door_to_door import PricedDesign
from mulsrs.report.door_to_door.tables import listing
from mulsrs.report.kit import Block, PageColumn, Paragraph, percent, whole
from mulsrs.report.schedule.diagram import TrainRun
from mulsrs.report.schedule.figures import diagrams_of
from mulsrs.report.wording import named

_NO_TRAINS = (
    "The case has no trains.csv, so no train was checked: this plan takes trains to have room for "
    "every parcel, and to keep none waiting. The command mulsrs prepare writes a timetable."
)
_ON_TIME = (
    "The plan is its own schedule: every parcel that it counts by metro has its room on these "
    "trains, and arrives within its window."
)


def train_blocks(design: PricedDesign) -> list[Block | None]:
    case = design.case
    if not design.parcels.by_metro:
        return []
    if case.trains is None:
        return [Paragraph(_NO_TRAINS)]
    cages = (
        [PageColumn("cages", "Cages", format=whole)] if case.settings.trains.cage_parcels else []
    )
    trains = [
        PageColumn("train", "Train"),
        PageColumn("line", "Line"),
        PageColumn("from", "From"),
        PageColumn("starts", "At"),
        PageColumn("to", "To"),
        *cages,
        PageColumn("parcels", "Parcels", format=whole),
        PageColumn("peak_share", "At its fullest", "of its room", percent),
    ]
    lists = [
        PageColumn("train", "Train"),
        PageColumn("time", "Time"),
        PageColumn("station", "Stop"),
        PageColumn("action", "Action"),
        *cages,
        PageColumn("parcels", "Parcels"),
        PageColumn("depot", "From depot"),
        PageColumn("destination", "For station"),
        PageColumn("consignment", "Consignment", format=whole),
    ]
    runs = design.trains.with_columns(named(end, case.stations) for end in ("from", "to"))
    moves = design.loading_lists.with_columns(
        named("station", case.stations),
        named("destination", case.stations),
        named("depot", case.depots),
    )
    return [
        Paragraph(_ON_TIME),
        *diagrams_of(case, _runs_by_line(design, case.trains), design.train_stops),
        listing("trains", "The trains in use", runs, trains, folded=False),
        listing("loading_lists", "Loading lists", moves, lists),
    ]


def _runs_by_line(design: PricedDesign, timetable: pl.DataFrame) -> dict[str, list[TrainRun]]:
    """Every train of the lines in use, loaded or not."""
    share = pl.when(pl.col("on_board") > 0).then(pl.col("on_board") / pl.col("room")).otherwise(0.0)
    shares_of = dict(design.train_stops.group_by("train").agg(share).rows())
    in_use = timetable.filter(pl.col("line").is_in(design.trains["line"].unique().implode()))
    trains = in_use.group_by("line", "train", maintain_order=True).agg("station", "seconds")
    runs_of = defaultdict(list)
    for line, train, stations, seconds in trains.iter_rows():
        runs_of[line].append(
            TrainRun(stations, seconds, shares_of.get(train, [0.0] * len(stations)))
        )
    return runs_of
