"""GeoPackages and shapefiles, through GDAL."""

import codecs
import struct
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gis.extra import damaged, library, reading
from mulsrs.importers.gis.features import Features
from mulsrs.importers.gis.projection import Projection
from mulsrs.importers.gis.shapes import in_degrees, on_ground, shapely_outlines, shapely_polylines
from mulsrs.tables import (
    MAX_CELLS,
    MAX_UNPACKED_BYTES,
    MOST_ROWS,
    ReadOptions,
    decode,
    did_you_mean,
    listed,
    quoted,
    read_start,
    refuse_beyond,
)

_SHP_HEADER = struct.Struct(">24xi")  # the file's length, in words of two bytes
_DBF_HEADER = struct.Struct("<4xIHH17xB")  # records, header bytes, record bytes, language driver
_NO_LANGUAGE = (0, 0x57)  # "none" and "ANSI", which stand for whatever the writer's computer used
_BYTES = "ISO-8859-1"  # in which each byte is a letter, so that GDAL hands text over as it is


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
    table = read_start(path.with_suffix(".dbf"), file, _DBF_HEADER.size, MAX_UNPACKED_BYTES)
    if len(shapes) < _SHP_HEADER.size or path.stat().st_size < 2 * _SHP_HEADER.unpack(shapes)[0]:
        raise damaged(file, "its .shp is shorter than it declares")
    if len(table) < _DBF_HEADER.size or path.with_suffix(".dbf").stat().st_size < _bytes_of(table):
        raise damaged(file, "its .dbf is shorter than it declares")
    page = path.with_suffix(".cpg")
    declared = read_start(page, file, -1).strip().upper() if page.exists() else b""
    says_utf8 = b"UTF" in declared or declared == b"65001"
    has_language = _DBF_HEADER.unpack(table)[-1] not in _NO_LANGUAGE
    if not encoding and not says_utf8 and (declared or has_language):
        return _read(path, file, crs, "is a shapefile", None, encoding=None)
    return _decoded(_read(path, file, crs, "is a shapefile", None, _BYTES), encoding, says_utf8)


def _bytes_of(table: bytes) -> int:
    records, header_bytes, record_bytes, _ = _DBF_HEADER.unpack(table)
    return int(header_bytes + records * record_bytes)


def _decoded(features: Features, encoding: str | None, says_utf8: bool) -> Features:
    """With its text in UTF-8; or else in the given code page, or the one that it bears out."""
    columns = features.attributes
    cells = (cell for name in columns for cell in (name, *columns[name]))
    texts = list(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))
    texts = [text for text in texts if not text.isascii()]
    words = _words(texts, "utf-8")
    # The last letter of "Bogotá" in cp1252 looks like the cut start of one in UTF-8.
    if words and not says_utf8 and all(map(str.isascii, words.values())):
        words = None
    if words is None and encoding and (words := _words(texts, encoding)) is None:
        problem = f"has bytes that are not valid in the encoding {encoding}"
        raise InputError(Fault(problem, "Correct --encoding.", features.file))
    warnings: list[Fault] = []
    if words is None:
        data = "\n".join(texts).encode(_BYTES)
        try:
            text, warnings = decode(data, features.file, ReadOptions())
        except InputError as error:
            remedy = "Name it with --encoding, as in --encoding cp1251."
            raise InputError(replace(error.faults[0], remedy=remedy, row=None)) from None
        lines = iter(text.split("\n"))
        words = {each: "\n".join(next(lines) for _ in each.split("\n")) for each in texts}
    attributes = {
        words.get(name, name): [words.get(cell, cell) for cell in column]
        for name, column in columns.items()
    }
    notes = tuple(replace(warning, row=None) for warning in warnings)
    return replace(features, attributes=attributes, warnings=notes)


def _words(texts: list[str], encoding: str) -> dict[str, str] | None:
    """What each text says, without a last letter that its field's width has cut in two."""
    with suppress(UnicodeError):
        decoder = codecs.getincrementaldecoder(encoding)
        return {text: decoder().decode(text.encode(_BYTES), final=False) for text in texts}
    return None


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
        layer = chosen_layer(layer_names(path, file), layer, file)
        about = pyogrio.read_info(path, layer, encoding, force_feature_count=True)
        refuse_beyond(about["features"], MOST_ROWS, "features", file)
        refuse_beyond(about["features"] * len(about["fields"]), MAX_CELLS, "cells", file)
        projection = Projection(crs or about["crs"], file)
        meta, keys, geometries, columns = pyogrio.raw.read(
            path,
            layer=layer,
            encoding=encoding,
            force_2d=True,
            return_fids=True,
            datetime_as_string=True,
        )
        shapes = shapely.from_wkb(geometries, on_invalid="fix")
        outlines = shapely_outlines(shapes, shapely)
        polylines = in_degrees(shapely_polylines(shapes, shapely), projection)
    attributes = dict(zip(meta["fields"], map(_cells, columns), strict=True))
    key = {about["fid_column"]: keys.tolist()} if about["fid_column"] else {}
    centres, areas_km2 = on_ground(outlines, projection)
    return Features(file, attributes, centres, areas_km2, projection.name, key, polylines=polylines)


def layer_names(path: Path, file: str) -> list[str]:
    """The names of those that have shapes."""
    pyogrio = library("pyogrio", file, "is a GeoPackage")
    with reading(path, file, (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError)):
        return [name for name, geometry in pyogrio.list_layers(path) if geometry]


def chosen_layer(names: list[str], wanted: str | None, file: str) -> str:
    """The one layer, or the one that the user has named."""
    if wanted in names:
        return wanted
    if wanted:
        remedy = f"{did_you_mean(wanted, names)}It has {listed(names)}."
        raise InputError(Fault(f"has no layer {quoted(wanted)}", remedy, file))
    if not names:
        raise InputError(
            Fault("has no layer of shapes", "Give a file of points or polygons.", file)
        )
    if len(names) > 1:
        problem = f"has several layers: {listed(names)}"
        raise InputError(Fault(problem, "Choose one with --layer.", file))
    return names[0]


def _cells(column: Any) -> list[Any]:
    """GDAL gives an empty number as NaN."""
    if column.dtype.kind == "f":
        column = np.where(np.isnan(column), None, column.astype(object))
    return list(column.tolist())
