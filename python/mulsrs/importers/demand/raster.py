"""A GeoTIFF of people per cell. Only its part around the metro is read."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from mulsrs.case import EARTH_RADIUS_KM, Case, Floats, Indices, coordinates, straight_km, to_wgs84
from mulsrs.errors import Fault, InputError
from mulsrs.importers.demand.nearness import StationFinder
from mulsrs.importers.demand.nodata import NODATA_ADVICE, is_no_data
from mulsrs.importers.demand.request import FAR_KM, ZoneRequest
from mulsrs.importers.gis import Projection, chosen_layer, library, reading
from mulsrs.tables import MAX_CELLS, MAX_NUMBER, refuse_beyond
from mulsrs.words import amount, counted

_KM_A_DEGREE = math.radians(EARTH_RADIUS_KM)
_OUTLINE_POINTS = 21  # along each side of the area, which may be curved in the raster's projection
_CELLS_AT_A_TIME = 2_000_000
_DENSITY = re.compile(r"densit|_pd_|per (sq|km)|/ ?km", re.IGNORECASE)


class _Window(NamedTuple):
    rows: range
    columns: range


def read_raster(
    path: Path, file: str, case: Case, request: ZoneRequest, findings: list[str]
) -> pl.DataFrame:
    """id, lon, lat and population of each block of cells with people near a station."""
    rasterio = library("rasterio", file, "is a GeoTIFF")
    reach_km = request.within_km or FAR_KM
    with (
        reading(path, file, (rasterio.errors.RasterioError,)),
        rasterio.open(path, driver="GTiff") as dataset,
    ):
        raster = _Raster(dataset, file, request)
        window = raster.window(_outline(case, reach_km))
        if not window.rows or not window.columns:
            raise _elsewhere(file, reach_km)
        refuse_beyond(
            len(window.rows) * len(window.columns), MAX_CELLS, "cells near the metro", file
        )
        cell_km = raster.cell_km(window)
        block = max(1, round(request.cell_km / cell_km))
        finder = StationFinder(case)
        strips = []
        for cells in raster.inhabited_cells(window):
            is_near = finder.km(coordinates(cells)) <= reach_km
            strips.append(_summed(cells.filter(is_near).with_columns(pl.col("y", "x") // block)))
        is_density = _DENSITY.search(" ".join([Path(file).name, *raster.labels]))
    zones = _summed(pl.concat(strips))
    if zones.is_empty():
        raise _elsewhere(file, reach_km)
    findings.append(
        f"Took the cells within {reach_km:g} km of a station from a raster in "
        f"{raster.projection.name}. A zone is {block} × {block} cells of {amount(cell_km)} km."
    )
    if raster.empty_cells:
        findings.append(f"Passed over {counted(raster.empty_cells, 'cell')} with no data.")
    if is_density:
        findings.append("Warning: it seems to hold densities, and was read as people in each cell.")
    return zones.select(pl.format("r{}c{}", "y", "x").alias("id"), "lon", "lat", "population")


class _Raster:
    """One band of an open file, and where its cells are."""

    def __init__(self, dataset: Any, file: str, request: ZoneRequest) -> None:
        self._dataset = dataset
        self._file = file
        self._request = request
        self.projection = Projection(request.crs or (dataset.crs and dataset.crs.to_wkt()), file)
        if dataset.transform.is_identity or dataset.transform.is_degenerate:
            remedy = "Export it from a GIS as a GeoTIFF, not as a picture."
            raise InputError(Fault("does not say where its cells are", remedy, file))
        bands = [str(band) for band in dataset.indexes]
        self._band = int(chosen_layer(bands, request.layer, file))
        index = self._band - 1
        tile_cells = math.prod(dataset.block_shapes[index])  # a tile is unpacked whole
        refuse_beyond(tile_cells, MAX_CELLS, "cells in one tile", file)
        self.labels = [dataset.descriptions[index] or "", dataset.units[index] or ""]
        self.empty_cells = 0

    def window(self, degrees: Floats) -> _Window:
        """The cells around some points, as far as the raster has them."""
        points = self.projection.from_degrees(degrees)
        points = points[~np.isnan(points).any(axis=1)]
        if not len(points):
            return _Window(range(0), range(0))
        columns, rows = _mapped(~self._dataset.transform, points).T
        return _Window(_span(rows, self._dataset.height), _span(columns, self._dataset.width))

    def cell_km(self, window: _Window) -> float:
        """The side of a square as large as the cell in the middle."""
        row = window.rows[len(window.rows) // 2]
        column = window.columns[len(window.columns) // 2]
        cell, *neighbours = self._degrees(row + np.array([0, 1, 0]), column + np.array([0, 0, 1]))
        return math.sqrt(straight_km(cell, np.array(neighbours), geographic=True).prod())

    def inhabited_cells(self, window: _Window) -> Iterator[pl.DataFrame]:
        """y, x, lon, lat and population, a strip of rows at a time."""
        step = max(1, _CELLS_AT_A_TIME // len(window.columns))
        for top in window.rows[::step]:
            bottom = min(top + step, window.rows.stop)
            people = self._people((top, bottom), (window.columns.start, window.columns.stop))
            rows, columns = np.nonzero(people)
            y = rows + top
            x = columns + window.columns.start
            lon, lat = self._degrees(y, x).T
            cells = {"y": y, "x": x, "lon": lon, "lat": lat, "population": people[rows, columns]}
            yield pl.DataFrame(cells).drop_nans()

    def _people(self, rows: tuple[int, int], columns: tuple[int, int]) -> Floats:
        stored = self._dataset.read(self._band, window=(rows, columns), masked=True)
        values = stored.astype(np.float64).filled(np.nan)
        is_empty = np.isnan(values) | is_no_data(values, self._request.nodata)
        self.empty_cells += int(is_empty.sum())
        scale = self._dataset.scales[self._band - 1]
        offset = self._dataset.offsets[self._band - 1]
        people = np.where(is_empty, 0.0, values * scale + offset)
        is_wrong = (people < 0) | (people > MAX_NUMBER)
        if is_wrong.any():
            problem = f"has cells of {people[is_wrong][0]:.10g} people"
            raise InputError(Fault(problem, NODATA_ADVICE, self._file))
        return people

    def _degrees(self, rows: Indices, columns: Indices) -> Floats:
        """Of the middle of each cell."""
        corners = np.column_stack([columns, rows]).astype(np.float64)
        points = _mapped(self._dataset.transform, corners + 0.5)
        return to_wgs84(self.projection.to_degrees(points), self._request.datum or "wgs84")


def _mapped(affine: Any, points: Floats) -> Floats:
    matrix = np.array([[affine.a, affine.d], [affine.b, affine.e]])
    return np.asarray(points @ matrix + (affine.c, affine.f))


def _span(positions: Floats, size: int) -> range:
    return range(max(math.floor(positions.min()) - 1, 0), min(math.ceil(positions.max()) + 1, size))


def _outline(case: Case, reach_km: float) -> Floats:
    """A grid of points over the stations and all that is within reach of them."""
    lon, lat = coordinates(case.stations).T
    lat_margin = reach_km / _KM_A_DEGREE
    lats = np.linspace(lat.min() - lat_margin, lat.max() + lat_margin, _OUTLINE_POINTS).clip(
        -89, 89
    )
    lon_margin = lat_margin / math.cos(math.radians(np.abs(lats).max()))
    lons = np.linspace(lon.min() - lon_margin, lon.max() + lon_margin, _OUTLINE_POINTS)
    return np.column_stack([axis.ravel() for axis in np.meshgrid(lons.clip(-180, 180), lats)])


def _summed(cells: pl.DataFrame) -> pl.DataFrame:
    """One row for each y and x, at its centre of population."""
    people = pl.col("population")
    centre = (pl.col("lon", "lat") * people).sum() / people.sum()
    return cells.group_by("y", "x").agg(centre, people.sum()).sort("y", "x")


def _elsewhere(file: str, reach_km: float) -> InputError:
    remedy = "Check that it is of the case's city, and in the CRS that it states."
    return InputError(Fault(f"has no people within {reach_km:g} km of a station", remedy, file))
