"""What a door-to-door plan states, whether or not it is true, and its text in `plan.json`."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import polars as pl

from mulsrs.case import OBJECTIVES, Value
from mulsrs.plans.door_to_door.design import FLOWS, Consignment, Design, Entry, Ride
from mulsrs.plans.run import Run
from mulsrs.plans.storage.json_node import JsonNode
from mulsrs.plans.storage.reader import read_leg, read_overrides, read_run
from mulsrs.plans.storage.writer import encoded, run_record
from mulsrs.tables import times_text

FORMAT = 2
SCENARIO = "door-to-door"

Record = dict[str, Any]

_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_LARGEST_INDEX = 2**31


@dataclass(frozen=True)
class StatedDesign:
    design: Design
    figures: Mapping[str, float]
    """By their place in the file, as in `vehicles.truck.km`."""
    bound: float | None = None


@dataclass(frozen=True)
class DoorToDoorDocument:
    """The content of `plan.json`: well formed, but not yet held against a case."""

    overrides: Mapping[str, Value]
    objective: str
    with_metro: StatedDesign
    by_road: StatedDesign
    today: StatedDesign
    run: Run


def clock(minutes: float) -> str:
    """Such as "08:30", or "08:30:15" where there are seconds."""
    return times_text([round(60 * minutes)])


def clocks(minutes: pl.Series) -> pl.Series:
    texts = {time: clock(time) for time in minutes.drop_nulls().unique()}
    return minutes.replace_strict(texts, default=None, return_dtype=pl.String).cast(pl.String)


def document_json(document: DoorToDoorDocument) -> str:
    """The figures come first, and then one record to a line, so that two plans diff well."""
    metro = document.with_metro.design
    road = document.by_road.design
    by_road = [
        *_fields(_stated(document.by_road) | {"terminals": road.terminals}),
        _listed("flows", _flow_records(road), indent=3),
    ]
    head = {
        "format": FORMAT,
        "scenario": SCENARIO,
        "overrides": dict(document.overrides),
        "objective": document.objective,
        **_stated(document.with_metro),
        "today": _nested(document.today.figures),
        "run": run_record(document.run),
        "stations": metro.stations,
        "hubs": metro.hubs,
        "terminals": metro.terminals,
    }
    fields = [
        *_fields(head),
        _listed("entries", [asdict(entry) for entry in metro.entries]),
        _listed("consignments", [asdict(consignment) for consignment in metro.consignments]),
        _listed("flows", _flow_records(metro)),
        '"by_road": {\n  ' + ",\n  ".join(by_road) + "}",
    ]
    return "{\n " + ",\n ".join(fields) + "\n}\n"


def _stated(stated: StatedDesign) -> Record:
    return _nested(stated.figures) | {"bound": stated.bound}


def _nested(figures: Mapping[str, float]) -> Record:
    root: Record = {}
    for place, value in figures.items():
        *parents, key = place.split(".")
        record = root
        for parent in parents:
            record = record.setdefault(parent, {})
        record[key] = value
    return root


def _fields(record: Record) -> list[str]:
    return [f"{json.dumps(key)}: {encoded(value)}" for key, value in record.items()]


def _listed(key: str, records: list[Record], indent: int = 2) -> str:
    lines = ",".join(f"\n{' ' * indent}{encoded(record)}" for record in records)
    return f'"{key}": [{lines}]'


def _flow_records(design: Design) -> list[Record]:
    return design.flows.with_columns(clocks(design.flows["ready"])).to_dicts()


def interpret(root: JsonNode) -> DoorToDoorDocument:
    """Reads the root of a `plan.json` of format 2."""
    objective = root.optional("objective", JsonNode.text) or "system"
    if objective not in OBJECTIVES:
        root["objective"].refuse(" or ".join(OBJECTIVES))
    road = root["by_road"]
    by_road = Design(terminals=road["terminals"].texts(), flows=_flows(road))
    return DoorToDoorDocument(
        overrides=read_overrides(root),
        objective=objective,
        with_metro=_with_figures(_design_with_metro(root), root),
        by_road=_with_figures(by_road, road),
        today=_with_figures(Design(), root["today"]),
        run=root.optional("run", read_run) or Run(),
    )


def _design_with_metro(root: JsonNode) -> Design:
    return Design(
        entries=tuple(map(_entry, root["entries"].items())),
        stations=root["stations"].texts(),
        hubs=root["hubs"].texts(),
        terminals=root["terminals"].texts(),
        consignments=tuple(map(_consignment, root["consignments"].items())),
        flows=_flows(root),
    )


def _with_figures(design: Design, node: JsonNode) -> StatedDesign:
    figures = dict(_figures(node))
    return StatedDesign(design, figures, node.optional("bound", JsonNode.number))


def _figures(node: JsonNode) -> Iterator[tuple[str, float]]:
    yield from ((f"cost.{part}", cost) for part, cost in node["cost"].numbers().items())
    yield "external_cost", node["external_cost"].number()
    for vehicle, driven in node["vehicles"].entries():
        yield from ((f"vehicles.{vehicle}.{key}", n) for key, n in driven.numbers().items())
    yield from ((f"parcels.{way}", n) for way, n in node["parcels"].numbers().items())


def _entry(node: JsonNode) -> Entry:
    return Entry(node["depot"].text(), node["station"].text(), node["line"].text())


def _consignment(node: JsonNode) -> Consignment:
    rides = node.optional("rides", JsonNode.items) or []
    legs = node["legs"].some_items()
    return Consignment(node["depot"].text(), tuple(map(read_leg, legs)), tuple(map(_ride, rides)))


def _ride(node: JsonNode) -> Ride:
    day, board, alight = (_index(node[key]) for key in ("day", "board", "alight"))
    return Ride(node["train"].text(), day, board, alight)


def _flows(design: JsonNode) -> pl.DataFrame:
    rows = [
        (
            node["depot"].text(),
            node["customer"].text(),
            _minutes(node["ready"]),
            node["terminal"].text(),
            node["parcels"].number(),
            node.optional("consignment", _index),
        )
        for node in design["flows"].items()
    ]
    return pl.DataFrame(rows, FLOWS, orient="row")


def _index(node: JsonNode) -> int:
    if not 0 <= node.whole() < _LARGEST_INDEX:
        node.refuse("an index from 0")
    return node.whole()


def _minutes(node: JsonNode) -> float:
    time = _CLOCK.fullmatch(node.text()) or node.refuse('a time, like "08:30" or "08:30:15"')
    hours, minutes, seconds = map(int, time.groups("0"))
    return (3600 * hours + 60 * minutes + seconds) / 60
