"""GeoJSON (RFC 7946, and the `crs` member of the 2008 format), with the standard library."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError
from mulsrs.importers.gis.extra import Projection, damaged
from mulsrs.importers.gis.features import Features
from mulsrs.tables import MAX_CELLS, MOST_ROWS, ReadOptions, decode, fold, read_bytes, refuse_beyond

# WGS 84, and the national systems in degrees that agree with it to a few metres.
_AS_WGS84 = re.compile(
    r"(CRS:?84|EPSG\W+([\d.]+\W+)?(4326|4979|4490|4269|4258|4283|7844|4674|4612|6668))$",
    re.IGNORECASE,
)
_MALFORMED = (AttributeError, IndexError, KeyError, TypeError, ValueError, OverflowError)
_NO_PLACE = np.full(2, np.nan)


def read_geojson(path: Path, file: str, crs: str | None, options: ReadOptions) -> Features:
    text, _ = decode(read_bytes(path, file), file, options)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise damaged(file, f"it is not valid JSON: {error}") from None
    features = _features_of(document, file)
    refuse_beyond(len(features), MOST_ROWS, "features", file)
    rows = []
    centres = np.empty((len(features), 2))
    for index, feature in enumerate(features):
        try:
            rows.append(_properties(feature))
            centres[index] = _centre(feature.get("geometry"))
        except (*_MALFORMED, RecursionError):
            remedy = "Export the file again, as GeoJSON."
            raise InputError(Fault("is no valid feature", remedy, file, index + 1)) from None
    names = dict.fromkeys(name for row in rows for name in row)
    refuse_beyond(len(names) * len(rows), MAX_CELLS, "cells", file)
    attributes = {name: [row.get(name) for row in rows] for name in names}

    crs = crs or _declared_crs(document, file)
    if crs is None or _AS_WGS84.search(crs):
        return Features(attributes, centres, "WGS 84")
    projection = Projection(crs, file)
    return Features(attributes, projection.to_degrees(centres), projection.name)


def _features_of(document: object, file: str) -> list[Any]:
    if isinstance(document, dict):
        if isinstance(features := document.get("features"), list) and "type" in document:
            return features
        if document.get("type") == "Feature":
            return [document]
    remedy = "Export it as a GeoJSON FeatureCollection, with a population in each feature."
    raise InputError(Fault("is JSON, but not GeoJSON", remedy, file))


def _declared_crs(document: dict[str, Any], file: str) -> str | None:
    if not document.get("crs"):
        return None
    try:
        properties = document["crs"]["properties"]
        return str(properties.get("name") or f"EPSG:{properties['code']}")
    except _MALFORMED:
        remedy = "Name it by its code, as in --crs EPSG:32723."
        raise InputError(Fault("has a crs that cannot be understood", remedy, file)) from None


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    properties = dict(feature.get("properties") or {})
    if "id" in feature and "id" not in map(fold, properties):
        properties["id"] = feature["id"]
    return properties


def _centre(geometry: dict[str, Any] | None) -> Floats:
    """The centre of area; or, of points and lines, the mean of their positions."""
    parts = [part for part in _parts(geometry) if len(part[0])]
    if not parts:
        return _NO_PLACE
    origin = parts[0][0][0]  # sums around a near point lose no digits
    area = 0.0
    moment = np.zeros(2)
    for positions, sign in parts:
        ring_area, ring_moment = _area_and_moment(positions - origin)
        area += sign * ring_area
        moment += sign * ring_moment
    if area > 0:
        return np.asarray(origin + moment / area)
    return np.asarray(np.concatenate([positions for positions, _ in parts]).mean(axis=0))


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
    """Without their heights."""
    return np.array([(east, north) for east, north, *_ in positions], dtype=np.float64)


def _area_and_moment(ring: Floats) -> tuple[float, Floats]:
    """By the shoelace formula, whichever way the ring runs. The moment is area × centre."""
    following = np.concatenate([ring[1:], ring[:1]])
    cross = ring[:, 0] * following[:, 1] - following[:, 0] * ring[:, 1]
    signed_area = float(cross.sum()) / 2
    return abs(signed_area), np.sign(signed_area) * (cross @ (ring + following)) / 6
