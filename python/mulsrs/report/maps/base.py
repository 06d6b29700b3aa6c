"""The water and roads beneath the network, from the case's basemap.geojson."""

import json
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from mulsrs.case import Case, Floats, coordinates, project
from mulsrs.errors import Fault, InputError
from mulsrs.report.kit.colors import MUTED
from mulsrs.report.kit.drawing import Area, Group, Point, Shape, Strokes, Text
from mulsrs.report.kit.figure import Key, box_key, line_key
from mulsrs.report.kit.page import Layer
from mulsrs.report.maps.layout import MapLayout
from mulsrs.report.maps.tracks import Pen
from mulsrs.tables import read_bytes

FILE = "basemap.geojson"
MAX_BYTES = 2_000_000

_WATER = "#cfe3f3"
_PENS = {  # from the bottom up
    "shore": Pen("#b5d3eb", 1.0),
    "river": Pen(_WATER, 2.5),
    "street": Pen("#cbcdd1", 0.6),
    "main_road": Pen("#aeb1b7", 1.2),
}
_LABELS = {"main_road": "Main road", "street": "Street"}
_REMEDY = "The map is drawn without it. Run `mulsrs roads` again, or delete the file."


@dataclass(frozen=True)
class BaseMap:
    paths: dict[str, list[Floats]]
    """By kind: the longitudes and latitudes of each line or outline."""
    credit: str


def base_map_faults(case: Case) -> list[Fault]:
    """Why the case's base map cannot be drawn, if it has one."""
    found = _base_map_of(case)
    return [found] if isinstance(found, Fault) else []


def drawn_base_map(case: Case, layout: MapLayout) -> tuple[Group, Layer]:
    base_map = _base_map_of(case)
    shapes: list[Shape] = []
    keys: list[Key] = []
    if isinstance(base_map, BaseMap):
        paths = {kind: _on_sheet(lines, case, layout) for kind, lines in base_map.paths.items()}
        if paths.get("water"):
            shapes.append(Area(paths["water"], _WATER))
        shapes += [Strokes(paths[kind], *pen) for kind, pen in _PENS.items() if paths.get(kind)]
        if any(paths.get(kind) for kind in ("water", "shore", "river")):
            keys.append(box_key("Water", _WATER))
        keys += [line_key(text, *_PENS[kind]) for kind, text in _LABELS.items() if paths.get(kind)]
    return Group(shapes, layer="base"), Layer("base", "Base map", [keys])


def base_map_credit(case: Case) -> str:
    base_map = _base_map_of(case)
    if isinstance(base_map, BaseMap) and base_map.credit:
        return f"Base map {base_map.credit}"
    return ""


def credit_in_the_corner(credit: str, layout: MapLayout) -> Group:
    """It is part of the drawing, so that it goes wherever a figure does."""
    corner = (layout.width - 6, layout.height - 9)
    return Group([Text(corner, credit, 9, MUTED, anchor="end", halo=True)], layer="credit")


def _on_sheet(lines: list[Floats], case: Case, layout: MapLayout) -> list[list[Point]]:
    """Without the lines that lie wholly off the sheet."""
    points = layout.on_sheet(project(np.concatenate(lines), coordinates(case.stations)))
    ends = np.cumsum([len(line) for line in lines])
    starts = np.insert(ends[:-1], 0, 0)
    reaches_in = (np.maximum.reduceat(points, starts) >= 0).all(axis=1)
    reaches_in &= (np.minimum.reduceat(points, starts) <= (layout.width, layout.height)).all(axis=1)
    pairs = [(x, y) for x, y in points.tolist()]
    return [
        pairs[start:end] for start, end in zip(starts[reaches_in], ends[reaches_in], strict=True)
    ]


def _base_map_of(case: Case) -> BaseMap | Fault | None:
    if case.source is None or not case.geographic:
        return None
    folder = case.source if case.source.is_dir() else case.source.parent
    path = Path(folder, FILE)
    if not path.exists():
        return None
    try:
        return _parsed(read_bytes(path, FILE, MAX_BYTES))
    except InputError as error:
        return Fault(error.faults[0].problem, _REMEDY, FILE)
    except (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError):
        return Fault("is damaged, or is not a base map", _REMEDY, FILE)


@lru_cache(maxsize=1)
def _parsed(content: bytes) -> BaseMap:
    collection = json.loads(content)
    paths = defaultdict(list)
    for feature in collection["features"]:
        for line in _lines_of(feature["geometry"]):
            paths[feature["properties"]["kind"]].append(_positions(line))
    return BaseMap(dict(paths), str(collection.get("attribution", "")))


def _lines_of(geometry: dict[str, Any]) -> list[Any]:
    """A line's points, or the outlines of an area."""
    nested = geometry["coordinates"]
    match geometry["type"]:
        case "LineString":
            return [nested]
        case "MultiLineString" | "Polygon":
            return list(nested)
        case "MultiPolygon":
            return [outline for polygon in nested for outline in polygon]
        case other:
            raise ValueError(f"a {other} cannot be drawn")


def _positions(line: Any) -> Floats:
    positions = np.array(line, dtype=float)[:, :2]
    is_on_earth = (np.abs(positions) <= (180, 90)).all()
    if positions.shape[0] < 2 or positions.shape[1] < 2 or not is_on_earth:
        raise ValueError("a line needs two longitudes and latitudes")
    return positions
