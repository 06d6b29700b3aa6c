"""GeoPackages and shapefiles, through GDAL."""

import struct
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gis.extra import Projection, damaged, library, reading
from mulsrs.importers.gis.features import Features
from mulsrs.tables import (
    MAX_CELLS,
    MAX_UNPACKED_BYTES,
    MOST_ROWS,
    did_you_mean,
    fitting_code_pages,
    listed,
    quoted,
    read_start,
    refuse_beyond,
)

_SHP_HEADER = struct.Struct(">24xi")  # the file's length, in words of two bytes
_DBF_HEADER = struct.Struct("<4xIHH17xB")  # records, header bytes, record bytes, language driver
_DBF_FIELD_BYTES = 32
_DBF_NAME_BYTES = 11
_NO_LANGUAGE = (0, 0x57)  # "none" and "ANSI", which stand for whatever the writer's computer used
_SAMPLE_BYTES = 1_000_000


def read_geopackage(path: Path, file: str, crs: str | None, layer: str | None) -> Features:
    return _read(path, file, crs, "is a GeoPackage", layer, encoding=None)


def read_shapefile(path: Path, file: str, crs: str | None, encoding: str | None) -> Features:
    missing = [suffix for suffix in (".shx", ".dbf") if not path.with_suffix(suffix).exists()]
    if missing:
        problem = f"is a shapefile without its {' and '.join(missing)}"
        remedy = "Keep its .shp, .shx, .dbf and .prj together, or give the zip that holds them."
        raise InputError(Fault(problem, remedy, file))
    # GDAL reads what a cut shapefile has lost as empty features.
    shapes = read_start(path, file, _SHP_HEADER.size, MAX_UNPACKED_BYTES)
    table = read_start(path.with_suffix(".dbf"), file, _SAMPLE_BYTES, MAX_UNPACKED_BYTES)
    if len(shapes) < _SHP_HEADER.size or path.stat().st_size < 2 * _SHP_HEADER.unpack(shapes)[0]:
        raise damaged(file, "its .shp is shorter than it declares")
    if len(table) < _DBF_HEADER.size or path.with_suffix(".dbf").stat().st_size < _bytes_of(table):
        raise damaged(file, "its .dbf is shorter than it declares")
    if not encoding and not path.with_suffix(".cpg").exists():
        encoding = _inferred_encoding(table)
    return _read(path, file, crs, "is a shapefile", None, encoding)


def _bytes_of(table: bytes) -> int:
    records, header_bytes, record_bytes, _ = _DBF_HEADER.unpack_from(table)
    return int(header_bytes + records * record_bytes)


def _inferred_encoding(table: bytes) -> str | None:
    """From the start of a .dbf that does not declare one. GDAL would take it for Latin-1."""
    _, header_bytes, _, language = _DBF_HEADER.unpack_from(table)
    if language not in _NO_LANGUAGE:
        return None
    starts = range(_DBF_FIELD_BYTES, header_bytes - 1, _DBF_FIELD_BYTES)
    names = [table[start : start + _DBF_NAME_BYTES].partition(b"\0")[0] for start in starts]
    text = b" ".join([*names, table[header_bytes:].rpartition(b" ")[0]])
    with suppress(UnicodeDecodeError):
        text.decode("utf-8")
        return "utf-8"
    fitting = fitting_code_pages(text)
    return fitting[0] if len(fitting) == 1 else None


def _read(
    path: Path, file: str, crs: str | None, purpose: str, layer: str | None, encoding: str | None
) -> Features:
    pyogrio = library("pyogrio", file, purpose)
    shapely = library("shapely", file, purpose)
    damage = (
        pyogrio.errors.DataSourceError,
        pyogrio.errors.DataLayerError,
        shapely.errors.GEOSException,
    )
    with reading(path, file, damage):
        layers = [name for name, geometry in pyogrio.list_layers(path) if geometry]
        layer = chosen_layer(layers, layer, file)
        about = pyogrio.read_info(path, layer, encoding, force_feature_count=True)
        refuse_beyond(about["features"], MOST_ROWS, "features", file)
        refuse_beyond(about["features"] * len(about["fields"]), MAX_CELLS, "cells", file)
        projection = Projection(crs or about["crs"], file)
        meta, _, geometries, columns = pyogrio.raw.read(
            path, layer=layer, encoding=encoding, force_2d=True, datetime_as_string=True
        )
        centroids = shapely.centroid(shapely.from_wkb(geometries, on_invalid="fix"))
        centres = shapely.bounds(centroids).reshape(-1, 4)[:, :2]  # NaN for an empty geometry
    attributes = dict(zip(meta["fields"], map(_cells, columns), strict=True))
    return Features(attributes, projection.to_degrees(centres), projection.name)


def chosen_layer(names: list[str], wanted: str | None, file: str) -> str:
    """The one layer, or the one that the user has named."""
    if wanted in names:
        return wanted
    if wanted:
        remedy = f"{did_you_mean(wanted, names)}It has {listed(names)}."
        raise InputError(Fault(f"has no layer {quoted(wanted)}", remedy, file))
    if not names:
        raise InputError(Fault("has no layer of zones", "Give a file of points or polygons.", file))
    if len(names) > 1:
        problem = f"has several layers: {listed(names)}"
        raise InputError(Fault(problem, "Choose one with --layer.", file))
    return names[0]


def _cells(column: Any) -> list[Any]:
    """GDAL gives an empty number as NaN."""
    if column.dtype.kind == "f":
        column = np.where(np.isnan(column), None, column.astype(object))
    return list(column.tolist())
