"""A design on its trains: when each consignment rides, and what each train has on board."""

import polars as pl

from mulsrs.case import Case
from mulsrs.plans.door_to_door.design import Design
from mulsrs.plans.door_to_door.document import clocks
from mulsrs.plans.door_to_door.pricing import Carriage

_DAY_MIN = 1440
_RIDES = pl.Schema(
    {
        "consignment": pl.Int64,
        "train": pl.String,
        "day": pl.Int64,
        "board": pl.Int64,
        "alight": pl.Int64,
    }
)
_STOPS = pl.Schema(
    {
        "train": pl.String,
        "line": pl.String,
        "stop": pl.Int64,
        "station": pl.String,
        "minute": pl.Float64,
        "room": pl.Float64,
    }
)
_CALL = ["train", "stop"]


def consignments(case: Case, design: Design, carriage: Carriage) -> pl.DataFrame:
    """Times are counted from today's midnight, so tomorrow's are past 24:00."""
    minute = pl.col("minute") + _DAY_MIN * pl.col("day")
    times = _moves(case, design, carriage).group_by("consignment")
    timed = carriage.consignments.join(
        times.agg(leaves=minute.min(), arrives=minute.max()),
        "consignment",
        "left",
        maintain_order="left",
    )
    carried = [design.consignments[index] for index in timed["consignment"]]
    ways = {
        "lines": [[leg.line for leg in one.legs] for one in carried],
        "hubs": [list(one.hubs) for one in carried],
        "trains": [[ride.train for ride in one.rides] for one in carried],
        "stops": [
            [one.entry.station, *(stop for leg in one.legs for stop in leg.stops[1:])]
            for one in carried
        ],
    }
    return timed.select(
        *("consignment", "depot", "entry", "station", "parcels", "cages", "km"),
        clocks(timed["leaves"]),
        clocks(timed["arrives"]),
        *(pl.Series(name, lists, pl.List(pl.String)) for name, lists in ways.items()),
    )


def loading_lists(case: Case, design: Design, carriage: Carriage) -> pl.DataFrame:
    """In the order of the timetable; at one call, unloading comes first."""
    moves = _moves(case, design, carriage)
    return moves.select(
        "train",
        clocks(moves["minute"]).alias("time"),
        *("station", "action", "consignment", "parcels", "cages", "depot", "destination"),
    )


def train_stops(case: Case, design: Design, carriage: Carriage) -> pl.DataFrame:
    """In room, which counts a cage as full. `room` is what there is, up to the next stop."""
    moves = _moves(case, design, carriage)
    moved = moves.group_by(_CALL).agg(
        loaded=pl.col("taken").filter(action="load").sum(),
        unloaded=pl.col("taken").filter(action="unload").sum(),
    )
    stops = _stops(case, moves["train"]).join(moved, _CALL, "left", maintain_order="left")
    stops = stops.with_columns(pl.col("loaded", "unloaded").fill_null(0.0))
    # The rounding takes off what sums in another order leave on an empty train.
    on_board = (pl.col("loaded") - pl.col("unloaded")).cum_sum().over("train").round(6) + 0.0
    return stops.select(
        *("train", "line", "stop", "station"),
        clocks(stops["minute"]).alias("time"),
        *("loaded", "unloaded", on_board.alias("on_board"), "room"),
    )


def trains(stops: pl.DataFrame, lists: pl.DataFrame) -> pl.DataFrame:
    """From `train_stops` and `loading_lists`."""
    share = (pl.col("on_board") / pl.col("room")).filter(pl.col("room") > 0)
    runs = stops.group_by("train", maintain_order=True).agg(
        pl.col("line").first(),
        pl.col("station").first().alias("from"),
        starts=pl.col("time").first(),
        to=pl.col("station").last(),
        peak=pl.col("on_board").max(),
        peak_share=share.max(),
    )
    cages = pl.when(pl.col("cages").is_not_null().any()).then(pl.col("cages").sum())
    loads = lists.filter(action="load").group_by("train").agg(pl.col("parcels").sum(), cages)
    return runs.join(loads, "train", maintain_order="left").select(
        "train", "line", "from", "starts", "to", "parcels", "cages", "peak", "peak_share"
    )


def _moves(case: Case, design: Design, carriage: Carriage) -> pl.DataFrame:
    """A row for each time that a consignment gets on or off."""
    rows = [
        (index, ride.train, ride.day, ride.board, ride.alight)
        for index in carriage.consignments["consignment"]
        for ride in design.consignments[index].rides
    ]
    loads = carriage.consignments.select(
        "consignment", "depot", "parcels", "cages", taken="room", destination="station"
    )
    rides = pl.DataFrame(rows, _RIDES, orient="row").join(
        loads, "consignment", maintain_order="left"
    )
    moves = pl.concat(
        rides.with_columns(stop=end, action=pl.lit(action))
        for end, action in (("alight", "unload"), ("board", "load"))
    )
    return _stops(case, rides["train"]).join(moves, _CALL, maintain_order="left_right")


def _stops(case: Case, trains: pl.Series) -> pl.DataFrame:
    """Every stop of these trains, in the order of the timetable."""
    if case.trains is None:
        return _STOPS.to_frame()
    stops = case.trains.filter(pl.col("train").is_in(trains.unique().implode())).with_columns(
        stop=pl.int_range(pl.len()).over("train"),
        minute=pl.col("seconds") / 60,
        room=pl.min_horizontal("room", pl.lit(case.settings.trains.capacity)),
    )
    return stops.select(_STOPS.names()).cast(_STOPS)
