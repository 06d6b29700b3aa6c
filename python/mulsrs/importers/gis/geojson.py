"""GeoJSON (RFC 7946, with the `crs` member of 2008) and its sequences, by the standard library."""

import json
import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gis.extra import damaged
from mulsrs.importers.gis.features import Features
from mulsrs.importers.gis.projection import WGS84, Projection
from mulsrs.importers.gis.shapes import (
    MALFORMED,
    geojson_outline,
    geojson_polylines,
    in_degrees,
    on_ground,
)
from mulsrs.tables import (
    MAX_CELLS,
    MOST_ROWS,
    ReadOptions,
    decode,
    fold,
    read_bytes,
    refuse_beyond,
)

_BETWEEN_TEXTS = re.compile(r"[\s\x1e]*")  # RFC 8142 starts each with a record separator


def read_geojson(path: Path, file: str, crs: str | None, options: ReadOptions) -> Features:
    text, warnings = decode(read_bytes(path, file), file, options)
    documents = _documents(text, file)
    features = [feature for document in documents for feature in _features_of(document, file)]
    refuse_beyond(len(features), MOST_ROWS, "features", file)
    rows = []
    polylines = {}
    outlines = np.empty((len(features), 3))
    for index, feature in enumerate(features):
        try:
            rows.append(_properties(feature))
            outlines[index] = geojson_outline(feature.get("geometry"))
            if not outlines[index, 2]:
                polylines[index] = geojson_polylines(feature.get("geometry"))
        except MALFORMED:
            remedy = "Export the file again, as GeoJSON."
            raise InputError(Fault("is no valid feature", remedy, file, index + 1)) from None
    names = dict.fromkeys(name for row in rows for name in row)
    refuse_beyond(len(names) * len(rows), MAX_CELLS, "cells", file)
    attributes = {name: [row.get(name) for row in rows] for name in names}
    projection = Projection(crs or _declared_crs(documents[0], file), file)
    return Features(
        file,
        attributes,
        *on_ground(outlines, projection),
        projection.name,
        warnings=tuple(warnings),
        matched=_matched(documents[-1]),
        polylines=in_degrees(polylines, projection),
    )


def _documents(text: str, file: str) -> list[Any]:
    """The one JSON text of a file, or each of a sequence."""
    decoder = json.JSONDecoder()
    documents: list[Any] = []
    position = _next_text(text, 0)
    while position < len(text) or not documents:
        try:
            document, end = decoder.raw_decode(text, position)
        except (ValueError, RecursionError) as error:
            raise damaged(file, f"it is not valid JSON: {error}") from None
        documents.append(document)
        position = _next_text(text, end)
    return documents


def _next_text(text: str, position: int) -> int:
    return next(_BETWEEN_TEXTS.finditer(text, position)).end()


def _features_of(document: object, file: str) -> list[Any]:
    kind = "JSON"
    if isinstance(document, dict):
        if isinstance(features := document.get("features"), list) and "type" in document:
            return features
        if document.get("type") == "Feature":
            return [document]
        if document.get("type") == "Topology":
            kind = "TopoJSON"
        elif "geometryType" in document:
            kind = "Esri JSON"
    remedy = "Export it as a GeoJSON FeatureCollection."
    raise InputError(Fault(f"is {kind}, but not GeoJSON", remedy, file))


def _matched(document: dict[str, Any]) -> float:
    """What a server says of the whole download: in the words of WFS, GeoServer or ArcGIS."""
    for name in ("numberMatched", "totalFeatures"):
        if isinstance(document.get(name), int):
            return float(min(document[name], 10**15))
    for members in (document, document.get("properties")):
        if isinstance(members, dict) and members.get("exceededTransferLimit") is True:
            return math.inf
    return 0


def _declared_crs(document: dict[str, Any], file: str) -> str:
    if not document.get("crs"):
        return WGS84
    try:
        properties = document["crs"]["properties"]
        return str(properties.get("name") or f"EPSG:{properties['code']}")
    except MALFORMED:
        remedy = "Name it by its code, as in --crs EPSG:32723."
        raise InputError(Fault("has a crs that cannot be understood", remedy, file)) from None


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    properties = dict(feature.get("properties") or {})
    if "id" in feature and "id" not in map(fold, properties):
        properties["id"] = feature["id"]
    return properties
