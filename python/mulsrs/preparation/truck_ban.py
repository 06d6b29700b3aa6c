"""The area where trucks may not go, as the column by_truck of the terminals."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from mulsrs.case import Case, coordinates, given_tables, own_columns
from mulsrs.errors import Fault, InputError
from mulsrs.importers.gis import WGS84, Format, GisFile, Projection, library, opened, read_features
from mulsrs.tables import ReadOptions, decode, read_bytes

_MARK = "by_truck_source"
_OURS = "prepare --no-trucks"
_REMEDY = "Give polygons as GeoJSON, a shapefile, a GeoPackage or well-known text."


def terminals_under_ban(case: Case, path: Path) -> tuple[pl.DataFrame, int]:
    """The table of terminals, and how many lie in the area.

    It fills the cells that are empty, or that an earlier area has filled.
    """
    import shapely

    polygons = shapely.STRtree(_polygons(path, case.geographic))
    is_inside = np.zeros(case.terminals.height, np.bool_)
    is_inside[polygons.query(shapely.points(coordinates(case.terminals)), "intersects")[0]] = True
    if not is_inside.any():
        axes = "longitude, then latitude" if case.geographic else "the case's x_km and y_km"
        remedy = f"Check that it is of this city, and that its coordinates are {axes}."
        raise InputError(Fault("covers none of the case's terminals", remedy, str(path)))

    table = _listed(case)
    absent = {"by_truck": pl.Boolean, _MARK: pl.String}
    table = table.with_columns(
        pl.lit(None, dtype).alias(name) for name, dtype in absent.items() if name not in table
    )
    own = pl.when(pl.col(_MARK).is_null() | pl.col("by_truck")).then("by_truck")
    is_ours = pl.Series(is_inside) & own.is_null()
    return table.with_columns(
        pl.when(is_ours).then(False).otherwise(own).alias("by_truck"),
        pl.when(is_ours).then(pl.lit(_OURS)).alias(_MARK),
    ), int(is_inside.sum())


def _listed(case: Case) -> pl.DataFrame:
    given = given_tables(case).get("terminals")
    if given is None:
        return case.terminals.select("id", "name", "kind", "station", "customer")
    return given.with_columns(own_columns(case, "terminals"))


def _polygons(path: Path, geographic: bool) -> Any:
    import shapely

    with opened(path, None) as source:
        try:
            shapes, crs = _shapes(source)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(
                Fault("has no shapes that can be read", _REMEDY, source.file)
            ) from None
        except shapely.errors.ShapelyError as error:
            raise InputError(Fault(f"cannot be read ({error})", _REMEDY, source.file)) from None
    polygons = shapely.make_valid([one for one in shapes if shapely.get_dimensions(one) == 2])
    if not len(polygons):
        raise InputError(Fault("has no polygon", _REMEDY, source.file))
    if not geographic:
        return polygons
    return shapely.transform(polygons, Projection(crs, source.file).to_degrees)


def _shapes(source: GisFile) -> tuple[list[Any], str | None]:
    """And the coordinate reference system that the file states."""
    import shapely

    if source.format in (Format.SHAPEFILE, Format.GEOPACKAGE):
        read_features(source, None, ReadOptions())  # refuses what is damaged or too large
        pyogrio = library("pyogrio", source.file, "is a GIS file")
        meta, _, geometries, _ = pyogrio.raw.read(source.path, columns=[], force_2d=True)
        return list(shapely.from_wkb(geometries, on_invalid="fix")), meta["crs"]
    text, _ = decode(read_bytes(source.path, source.file), source.file, ReadOptions())
    if source.format is not Format.GEOJSON:
        return [shapely.from_wkt(text.strip(), on_invalid="fix")], WGS84
    document = json.loads(text)
    geometries = [each.get("geometry", each) for each in document.get("features", [document])]
    crs = (document.get("crs") or {}).get("properties", {}).get("name", WGS84)
    return [shapely.geometry.shape(geometry) for geometry in geometries if geometry], crs
