"""What keeps more parcels off the metro: the limits seen to matter, and what is merely full."""

import polars as pl

from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.report.kit import Block, Notes, PageColumn, Paragraph, Table
from mulsrs.report.wording import a_day, names_of
from mulsrs.words import counted, first_few

_FULL_FROM = 0.999
_NAMES_SHOWN = 6
_NONE_SEEN = "This plan records no limit that was seen to keep parcels off the metro."


def limit_blocks(plan: DoorToDoorData) -> list[Block | None]:
    full = [*_full_sites(plan), *_full_on_trains(plan)]
    title = "What is full (more room there may or may not gain)"
    return [_seen_to_gain(plan), Notes(title, full) if full else None]


def _seen_to_gain(plan: DoorToDoorData) -> Block:
    if not plan.run.limits:
        return Paragraph(_NONE_SEEN)
    schema = {"kind": pl.String, "change": pl.String, "gain": pl.Float64}
    frame = pl.DataFrame([tuple(limit) for limit in plan.run.limits], schema, orient="row")
    columns = [
        PageColumn("kind", "Limit"),
        PageColumn("change", "Change"),
        PageColumn("gain", "Adds to the gain", a_day(plan.case)),
    ]
    caption = "Each was tried alone, in a short search, so their gains do not add up."
    most_first = frame.sort("gain", descending=True, maintain_order=True)
    return Table(
        "limits",
        "What would put more parcels on the metro",
        most_first,
        columns,
        caption,
        sortable=False,
    )


def _full_sites(plan: DoorToDoorData) -> list[str]:
    kinds = {"Stations": plan.stations, "Hubs": plan.hubs}
    kinds["Terminals"] = plan.terminals.filter(kind="rounds")
    kinds["Lockers"] = plan.terminals.filter(kind="lockers")
    full = {
        f"{kind} at their capacity": sites.filter(_is_full("parcels", "capacity"))["name"].to_list()
        for kind, sites in kinds.items()
    }
    stations = names_of(plan.case.stations)
    links = plan.link_loads.filter(_is_full("parcels", "capacity")).select("from", "to")
    full["Links at their capacity"] = [f"{stations[a]} to {stations[b]}" for a, b in links.rows()]
    lines = plan.case.lines.select("name", "intake", "capacity", line="id")
    riding = plan.consignments.select("parcels", line="lines")
    boardings = {
        "intake": riding.with_columns(pl.col("line").list.first()),
        "capacity": riding.explode("line"),
    }
    for limit, boarding in boardings.items():
        loads = lines.join(boarding.group_by("line").sum(), "line", maintain_order="left")
        full[f"Lines at their {limit}"] = loads.filter(_is_full("parcels", limit))["name"].to_list()
    return [f"{what}: {first_few(names, _NAMES_SHOWN)}." for what, names in full.items() if names]


def _full_on_trains(plan: DoorToDoorData) -> list[str]:
    if plan.trains.is_empty():
        return []
    limits = plan.case.stations.select("name", "parcels_per_stop", "parcels_per_hour", station="id")
    calls = plan.train_stops.join(limits, "station", maintain_order="left").with_columns(
        moved=pl.col("loaded") + pl.col("unloaded"),
        hour=pl.col("time").str.head(2).cast(pl.Int64) % 24,
        is_on_the_way=pl.col("stop").is_between(1, pl.col("stop").max().over("train") - 1),
    )
    hours = calls.group_by("station", "name", "hour", "parcels_per_hour", maintain_order=True)
    places = {
        "Calls that move all that a stop allows": calls.filter(
            "is_on_the_way", _is_full("moved", "parcels_per_stop")
        ),
        "Hours in which the lifts move all that they can": hours.agg(pl.col("moved").sum()).filter(
            _is_full("moved", "parcels_per_hour")
        ),
    }
    found = []
    if trains := plan.trains.filter(pl.col("peak_share") >= _FULL_FROM).height:
        in_use = counted(plan.trains.height, "train")
        found.append(f"Full for a part of their way: {trains:,} of the {in_use} in use.")
    for what, rows in places.items():
        counts = rows.group_by("name").len().sort("len", "name", descending=[True, False]).rows()
        if listed := [f"{count:,} at {name}" for name, count in counts]:
            found.append(f"{what}: {first_few(listed, _NAMES_SHOWN)}.")
    return found


def _is_full(load: str, limit: str) -> pl.Expr:
    return (pl.col(load) > 0) & (pl.col(load) >= _FULL_FROM * pl.col(limit))
