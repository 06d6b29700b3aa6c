"""Where shapes are and how large: of GeoJSON, of GDAL, or written as text in a table's cells."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from mulsrs.case import Floats
from mulsrs.importers.gis.extra import library
from mulsrs.importers.gis.projection import Projection

MALFORMED = (
    AttributeError,
    IndexError,
    KeyError,
    TypeError,
    ValueError,
    OverflowError,
    RecursionError,
)
# The code of a cell of Europe's census grids: its CRS, its side, and its south-western corner.
_GRID_CELL = r"CRS(\d{4,5})RES(\d{1,6})mN(\d{1,8})E(\d{1,8})$"
# How that, well-known text, well-known binary in hexadecimal, and GeoJSON start.
SHAPE_TEXT = (
    r"(?i)^((SRID=\d+;\s*)?((MULTI)?(POINT|POLYGON)|GEOMETRYCOLLECTION)\s*Z?M?\s*\("
    r'|010[1367]0000[0-9A-F]{34,}$|\{\s*"(type|coordinates)"\s*:'
    f"|([A-Z]{{2}}_)?{_GRID_CELL})"
)

_SRID = re.compile(r"^SRID=(\d+);", re.IGNORECASE)
_HEXADECIMAL = re.compile(r"[0-9A-Fa-f]+")
_LONGEST_CODE = 50
_NO_SHAPE = (np.nan, np.nan, 0.0)

# A shape's outline is its east, north and area in its own coordinates; n outlines are n × 3.


def on_ground(outlines: Floats, projection: Projection) -> tuple[Floats, Floats]:
    """The longitudes and latitudes, and the areas in km², which are NaN for points and lines."""
    centres = outlines[:, :2]
    km2 = outlines[:, 2] * projection.km2_per_unit(centres)
    return projection.to_degrees(centres), np.where(km2 > 0, km2, np.nan)


def shapely_outlines(shapes: Any, shapely: Any) -> Floats:
    centres = shapely.bounds(shapely.centroid(shapes)).reshape(-1, 4)[:, :2]  # NaN if it is empty
    return np.column_stack([centres, shapely.area(shapes)])


def text_outlines(cells: Sequence[str | None], file: str) -> tuple[Floats, str | None]:
    """The outlines, NaN where a cell holds no shape, and any CRS that the cells state."""
    outlines = np.tile(_NO_SHAPE, (len(cells), 1))
    well_known = {}
    crs = None
    for index, cell in enumerate(cells):
        if cell and cell.startswith("{"):
            with suppress(*MALFORMED):
                shape = json.loads(cell)
                outlines[index] = geojson_outline(shape.get("geometry", shape))
        elif cell and (square := re.search(_GRID_CELL, cell[:_LONGEST_CODE])):
            code, side, north, east = map(int, square.groups())
            outlines[index] = east + side / 2, north + side / 2, side**2
            crs = f"EPSG:{code}"
        elif cell:
            well_known[index] = cell
    if not well_known:
        return outlines, crs
    shapely = library("shapely", file, "has shapes as well-known text")
    shapes = [
        shapely.from_wkb(cell, on_invalid="ignore")
        if _HEXADECIMAL.fullmatch(cell)
        else shapely.from_wkt(_SRID.sub("", cell), on_invalid="ignore")
        for cell in well_known.values()
    ]
    outlines[list(well_known)] = shapely_outlines(shapes, shapely)
    stated = _SRID.match(next(iter(well_known.values())))
    code = int(stated[1] if stated else shapely.get_srid(shapes[0]))
    return outlines, f"EPSG:{code}" if code > 0 else crs


def geojson_outline(geometry: dict[str, Any] | None) -> tuple[float, float, float]:
    """At the centre of area; or, of points and lines, at the mean of their positions."""
    parts = [part for part in _parts(geometry) if len(part[0])]
    if not parts:
        return _NO_SHAPE
    origin = parts[0][0][0]  # sums around a near point lose no digits
    area = 0.0
    moment = np.zeros(2)
    for positions, sign in parts:
        ring_area, ring_moment = _area_and_moment(positions - origin)
        area += sign * ring_area
        moment += sign * ring_moment
    if area > 0:
        east, north = origin + moment / area
    else:
        east, north = np.concatenate([positions for positions, _ in parts]).mean(axis=0)
    return east, north, area


def geojson_polylines(geometry: dict[str, Any] | None) -> list[Floats]:
    """The parts that are lines."""
    if geometry is None or "Point" in geometry["type"]:
        return []
    return [positions for positions, sign in _parts(geometry) if not sign and len(positions) > 1]


def shapely_polylines(shapes: Any, shapely: Any) -> dict[int, list[Floats]]:
    """The parts of each shape that is a line, by its index."""
    lines = np.flatnonzero(shapely.get_dimensions(shapes) == 1).tolist()
    return {at: list(map(shapely.get_coordinates, shapely.get_parts(shapes[at]))) for at in lines}


def in_degrees(
    polylines: dict[int, list[Floats]], projection: Projection
) -> dict[int, list[Floats]]:
    converted = {
        index: [projection.to_degrees(part) for part in parts if len(part) > 1]
        for index, parts in polylines.items()
    }
    return {index: parts for index, parts in converted.items() if parts}


def _parts(geometry: dict[str, Any] | None) -> Iterator[tuple[Floats, int]]:
    """Lists of positions, each with 1 if it bounds an area, -1 if a hole, and 0 if neither."""
    if geometry is None:
        return
    if geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member)
        return
    kind = geometry["type"].removeprefix("Multi")
    members = geometry["coordinates"] if kind != geometry["type"] else [geometry["coordinates"]]
    for member in filter(None, members):
        if kind == "Polygon":
            for number, ring in enumerate(member):
                yield _positions(ring), -1 if number else 1
        else:
            yield _positions([member] if kind == "Point" else member), 0


def _positions(positions: list[list[float]]) -> Floats:
    """Without their heights. What is not finite is missing."""
    flat = np.array([(east, north) for east, north, *_ in positions], dtype=np.float64)
    return np.where(np.isfinite(flat), flat, np.nan)


def _area_and_moment(ring: Floats) -> tuple[float, Floats]:
    """By the shoelace formula, whichever way the ring runs. The moment is area × centre."""
    following = np.concatenate([ring[1:], ring[:1]])
    cross = ring[:, 0] * following[:, 1] - following[:, 0] * ring[:, 1]
    signed_area = float(cross.sum()) / 2
    return abs(signed_area), np.sign(signed_area) * (cross @ (ring + following)) / 6
