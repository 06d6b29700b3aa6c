"""The subway files behind Amap's metro maps: JSON with each line's stops in running order.

The format is not documented. A file has `l`, its lines. A line has `ln`, its name; `cl`, its
colour; `lo`, "1" for a ring; and `st`, its stops. A stop has `n`, its name; `sid`, its station;
and `sl`, its "longitude,latitude" in GCJ-02. A branch is a second record with the same `ln`.
"""

import json
from collections import defaultdict
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from mulsrs.case import to_wgs84
from mulsrs.errors import Fault, InputError
from mulsrs.importers.network import (
    Ids,
    NetworkSource,
    Pattern,
    PublishedRoute,
    Stop,
    Transfers,
    hex_color,
    straight_hops,
)
from mulsrs.tables import ReadOptions, decode, quoted

CREDIT = "Data: Amap (高德地图). Its terms of use apply."

_WIDEST_INTERCHANGE_KM = 1.5
_DOWNLOAD = "Download it again."


class _Call(NamedTuple):
    name: str
    lon: float
    lat: float
    station: str  # Amap's id, which the lines of an interchange share


def read_amap(data: bytes, file: str, options: ReadOptions, datum: str) -> NetworkSource:
    text, warnings = decode(data, file, options)
    records = _line_records(text, file)
    line_ids = Ids()
    stop_ids = Ids()
    routes: dict[str, PublishedRoute] = {}
    stops: dict[tuple[str, float, float], Stop] = {}
    at_station: dict[str, set[str]] = defaultdict(set)
    patterns = []
    rings = []
    for number, record in enumerate(records, start=1):
        line = _text(record, "ln", f"line {number}", file)
        if line not in routes:
            color = hex_color(str(record.get("cl", "")))
            routes[line] = PublishedRoute(line_ids.new(line), short_name=line, color=color)
        calls = []
        for name, lon, lat, station in _stops(record, line, file):
            if (name, lon, lat) not in stops:
                [[true_lon, true_lat]] = to_wgs84(np.array([[lon, lat]]), datum).tolist()
                stops[name, lon, lat] = Stop(stop_ids.new(name), name, true_lon, true_lat)
            calls.append(stops[name, lon, lat])
            if station:
                at_station[station].add(calls[-1].id)
        if len(calls) > 2 and str(record.get("lo")) == "1":
            calls.append(calls[0])
            rings.append(line)
        if len(calls) > 1:
            patterns.append(Pattern(routes[line].id, tuple(calls), straight_hops(calls)))

    marked = (pair for ids in at_station.values() for pair in combinations(sorted(ids), 2))
    notes = [f"Rings: {', '.join(rings)}."] if rings else []
    if datum != "wgs84":
        notes.append(f"Coordinates: converted from {datum} to WGS 84.")
    return NetworkSource(
        list(routes.values()),
        patterns,
        measured_by="",
        transfers=Transfers(marked=frozenset(marked)),
        widest_interchange_km=_WIDEST_INTERCHANGE_KM,
        notes=notes,
        warnings=warnings,
        credit=CREDIT,
    )


def _line_records(text: str, file: str) -> list[Any]:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        problem = f"is cut short, or is not JSON ({error.msg})"
        raise InputError(Fault(problem, _DOWNLOAD, file, error.lineno)) from error
    except (ValueError, RecursionError) as error:
        raise InputError(Fault("is not JSON that can be read", _DOWNLOAD, file)) from error
    records = document.get("l") if isinstance(document, dict) else None
    if not isinstance(records, list) or not records:
        problem = "is JSON, but has neither Amap's lines (`l`) nor Overpass's `elements`"
        remedy = "Give an Amap subway file, an OpenStreetMap file, or a table of stops."
        raise InputError(Fault(problem, remedy, file))
    return records


def _stops(record: dict[str, Any], line: str, file: str) -> list[_Call]:
    listed = record.get("st")
    if not isinstance(listed, list):
        raise InputError(Fault(f"line {quoted(line)} has no list of stops (`st`)", _DOWNLOAD, file))
    stops = []
    for number, stop in enumerate(listed, start=1):
        where = f"stop {number} of line {quoted(line)}"
        name = _text(stop, "n", where, file)
        position = _text(stop, "sl", where, file)
        try:
            lon, lat = map(float, position.split(","))
            is_on_earth = abs(lon) <= 180 and abs(lat) <= 90
        except ValueError:
            is_on_earth = False
        if not is_on_earth:
            problem = f"{where}, {quoted(name)}, has the position {quoted(position)}"
            raise InputError(Fault(problem, "Write its `sl` as longitude,latitude.", file))
        stops.append(_Call(name, lon, lat, str(stop.get("sid") or "")))
    return stops


def _text(record: Any, key: str, where: str, file: str) -> str:
    value = record.get(key) if isinstance(record, dict) else None
    if not isinstance(value, str) or not value.strip():
        remedy = "Give the file that has `drw` in its name, which holds names and positions."
        raise InputError(Fault(f"{where} has no `{key}`", remedy, file))
    return value.strip().encode(errors="replace").decode()
