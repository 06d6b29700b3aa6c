"""`schedule.json`: what a schedule states, whether or not it is true."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from mulsrs.case import Value
from mulsrs.files import user_path
from mulsrs.plans import JsonNode, StoredFormat
from mulsrs.scheduling.trains import Train
from mulsrs.tables import clock_text

FORMAT = 1
FILE_NAME = "schedule.json"

_STORED = StoredFormat(
    newest=FORMAT, max_megabytes=500, remedy="Give a schedule.json as `mulsrs schedule` writes it."
)
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


class ScheduledRide(NamedTuple):
    """`board` and `alight` are indices in the train's stops. Day 0 is today, and 1 tomorrow."""

    train: str
    day: int
    board: int
    alight: int


class Load(NamedTuple):
    """`route` is an index in the plan's routes."""

    depot: str
    customer: str
    terminal: str | None
    ready_s: int
    parcels: float
    route: int
    rides: tuple[ScheduledRide, ...]


@dataclass(frozen=True)
class ScheduleDocument:
    overrides: Mapping[str, Value]
    """On top of the plan's."""
    trains: tuple[Train, ...]
    loads: tuple[Load, ...]
    metrics: Mapping[str, float | None]
    run: Mapping[str, Any] = field(default_factory=dict)


def schedule_json(document: ScheduleDocument) -> str:
    """The figures come first, and then one record to a line, so that two schedules diff well."""
    head = {
        "format": FORMAT,
        "overrides": dict(document.overrides),
        "metrics": dict(document.metrics),
        "run": dict(document.run),
    }
    lists = {
        "trains": map(_train_record, document.trains),
        "loads": map(_load_record, document.loads),
    }
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    fields = [f'"{key}": {encode(value)}' for key, value in head.items()]
    for key, records in lists.items():
        lines = ",".join(f"\n  {encode(record)}" for record in records)
        fields.append(f'"{key}": [{lines}]')
    return "{\n " + ",\n ".join(fields) + "\n}\n"


def _train_record(train: Train) -> dict[str, Any]:
    stops = [
        {"station": station, "time": clock_text(seconds), "calls": calls}
        for station, seconds, calls in zip(train.stations, train.seconds, train.calls, strict=True)
    ]
    return {"id": train.id, "line": train.line, "stops": stops}


def _load_record(load: Load) -> dict[str, Any]:
    return {
        "depot": load.depot,
        "customer": load.customer,
        "terminal": load.terminal,
        "ready": clock_text(load.ready_s),
        "parcels": load.parcels,
        "route": load.route,
        "rides": [ride._asdict() for ride in load.rides],
    }


def schedule_file(path: str | Path) -> Path:
    """The schedule that a user means by a file, or by the folder that holds it."""
    path = user_path(path)
    return path / FILE_NAME if os.path.isdir(path) else path


def read_schedule(path: str | Path) -> ScheduleDocument:
    """Reads `schedule.json`, or the folder that holds it."""
    return _STORED.read(schedule_file(path), _document)


def _document(root: JsonNode) -> ScheduleDocument:
    overrides = root.optional("overrides", JsonNode.entries) or []
    metrics = root["metrics"]
    return ScheduleDocument(
        overrides={key: _override(node) for key, node in overrides},
        trains=tuple(map(_train, root["trains"].items())),
        loads=tuple(map(_load, root["loads"].items())),
        metrics={key: metrics.optional(key, JsonNode.number) for key, _ in metrics.entries()},
        run={key: node.value for key, node in root.optional("run", JsonNode.entries) or []},
    )


def _override(node: JsonNode) -> Value:
    if isinstance(node.value, str):
        return node.text()
    return node.whole() if type(node.value) is int else node.number()


def _train(node: JsonNode) -> Train:
    stops = node["stops"].some_items()
    return Train(
        id=node["id"].text(),
        line=node["line"].text(),
        stations=tuple(stop["station"].text() for stop in stops),
        seconds=tuple(_seconds(stop["time"]) for stop in stops),
        calls=tuple(stop.optional("calls", JsonNode.flag) is not False for stop in stops),
    )


def _load(node: JsonNode) -> Load:
    return Load(
        depot=node["depot"].text(),
        customer=node["customer"].text(),
        terminal=node.optional("terminal", JsonNode.text),
        ready_s=_seconds(node["ready"]),
        parcels=node["parcels"].number(),
        route=node["route"].whole(),
        rides=tuple(map(_ride, node["rides"].items())),
    )


def _ride(node: JsonNode) -> ScheduledRide:
    return ScheduledRide(
        node["train"].text(), node["day"].whole(), node["board"].whole(), node["alight"].whole()
    )


def _seconds(node: JsonNode) -> int:
    clock = _CLOCK.fullmatch(node.text()) or node.refuse("a time, HH:MM or HH:MM:SS")
    hours, minutes, seconds = map(int, clock.groups("0"))
    return 3600 * hours + 60 * minutes + seconds
