"""Rasters of people per cell. Only their part around the metro is read."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import EARTH_RADIUS_KM, Case, Floats, Indices, coordinates, straight_km, to_wgs84
from mulsrs.errors import Fault, InputError
from mulsrs.importers.demand.nearness import StationFinder
from mulsrs.importers.demand.parts import CityPart
from mulsrs.importers.demand.request import FAR_KM, ZoneRequest
from mulsrs.importers.gis import (
    NODATA_ADVICE,
    WGS84,
    Format,
    GisFile,
    Projection,
    chosen_layer,
    is_no_data,
    library,
    reading,
)
from mulsrs.tables import MAX_CELLS, MAX_NUMBER, listed, refuse_beyond
from mulsrs.words import amount, counted

_KM_A_DEGREE = math.radians(EARTH_RADIUS_KM)
_OUTLINE_POINTS = 21  # along each side of the area, which may be curved in the raster's projection
_CELLS_AT_A_TIME = 2_000_000
_MOST_DEGREES = 181  # an edge may lie a little beyond the date line
_DENSITY = re.compile(
    r"densi[td]|dichte|密度|_pd_|per (sq|km|hect)|/ ?(km|ha\b)|km-2", re.IGNORECASE
)
_DRIVERS = {Format.GEOTIFF: ("a GeoTIFF", "GTiff"), Format.ASCII_GRID: ("an ASCII grid", "AAIGrid")}


class _Window(NamedTuple):
    rows: range
    columns: range


def read_rasters(
    sources: Sequence[GisFile], case: Case, request: ZoneRequest, findings: list[str]
) -> list[CityPart]:
    """Of each tile, the blocks of cells with people near a station."""
    reach_km = request.within_km or FAR_KM
    is_covered = np.zeros(len(case.stations), dtype=bool)
    earlier: list[pl.DataFrame] | None = [] if len(sources) > 1 else None
    parts = []
    for source in sources:
        kind, driver = _DRIVERS[source.format]
        rasterio = library("rasterio", source.file, f"is {kind}")
        with (
            reading(source.path, source.file, (rasterio.errors.RasterioError,)),
            rasterio.open(source.path, driver=driver) as dataset,
        ):
            raster = _Raster(dataset, source, request)
            is_covered |= raster.covers(coordinates(case.stations))
            zones = _blocks(raster, case, request, earlier)
        if len(zones):
            parts.append(CityPart(source, zones, raster.notes))
    if not parts:
        raise _elsewhere(sources[0].file, reach_km)
    if unused := len(sources) - len(parts):
        findings.append(f"Passed over {counted(unused, 'raster')} with nobody more near the metro.")
    if beyond := case.stations.filter(~is_covered)["id"].to_list():
        findings.append(
            f"Warning: the raster does not reach {counted(len(beyond), 'station')}, so the people "
            f"there are missing: {listed(beyond, most=10)}. Give each tile its own --zones."
        )
    return parts


def _blocks(
    raster: "_Raster", case: Case, request: ZoneRequest, earlier: list[pl.DataFrame] | None
) -> pl.DataFrame:
    """`earlier` has the cells of the tiles before it, and gains its own."""
    reach_km = request.within_km or FAR_KM
    window = raster.window(_outline(case, reach_km))
    if not window.rows or not window.columns:
        return pl.DataFrame()
    size = len(window.rows) * len(window.columns) + sum(map(len, earlier or []))
    refuse_beyond(size, MAX_CELLS, "cells near the metro", raster.file)
    cell_km = raster.cell_km(window)
    block = max(1, round(request.cell_km / cell_km))
    raster.notes.append(
        f"Took the cells within {reach_km:g} km of a station from a raster in "
        f"{raster.projection.name}. A zone is {block} × {block} cells of {amount(cell_km)} km."
    )
    finder = StationFinder(case)
    strips: Iterable[pl.DataFrame] = (
        cells.filter(finder.km(coordinates(cells)) <= reach_km)
        for cells in raster.inhabited_cells(window)
    )
    if earlier is not None:
        strips = [_without_repeats(pl.concat(strips), earlier, raster.notes)]
    blocks = (_summed(cells.with_columns(pl.col("y", "x") // block)) for cells in strips)
    zones = _summed(pl.concat(blocks))
    if raster.empty_cells:
        raster.notes.append(f"Passed over {counted(raster.empty_cells, 'cell')} with no data.")
    if _DENSITY.search(" ".join(raster.labels)):
        raster.notes.append(
            "Warning: it seems to hold densities, and was read as people in each cell."
        )
    return zones.select(pl.format("r{}c{}", "y", "x").alias("id"), pl.exclude("y", "x"))


def _without_repeats(
    cells: pl.DataFrame, earlier: list[pl.DataFrame], notes: list[str]
) -> pl.DataFrame:
    """Where tiles overlap, all their common cells are equal. Men and women are not."""
    place = ["east", "north"]
    cells = cells.with_columns(east=pl.col("lon").round(6), north=pl.col("lat").round(6))
    count = len(cells)
    for other in earlier:
        common = cells.join(other, on=place)
        if common["population"].equals(common["population_right"]):
            cells = cells.join(other, on=place, how="anti", maintain_order="left")
    if repeats := count - len(cells):
        notes.append(f"Passed over {counted(repeats, 'cell')} that another tile has too.")
    earlier.append(cells.select(*place, "population"))
    return cells


class _Raster:
    """One band of an open file, and where its cells are."""

    def __init__(self, dataset: Any, source: GisFile, request: ZoneRequest) -> None:
        self._dataset = dataset
        self._request = request
        self.file = file = source.file
        self.notes: list[str] = []
        crs = request.crs or (dataset.crs and dataset.crs.to_wkt())
        is_small = np.abs(dataset.bounds).max() <= _MOST_DEGREES and max(dataset.res) < 1
        if not crs and source.format is Format.ASCII_GRID and is_small:
            crs = WGS84
            self.notes.append("Took the ASCII grid, which has no .prj, to be in degrees.")
        self.projection = Projection(crs, file)
        if dataset.transform.is_identity or dataset.transform.is_degenerate:
            remedy = "Export it from a GIS as a GeoTIFF, not as a picture."
            raise InputError(Fault("does not say where its cells are", remedy, file))
        bands = [str(band) for band in dataset.indexes]
        self._band = int(chosen_layer(bands, source.layer, file))
        index = self._band - 1
        tile_cells = math.prod(dataset.block_shapes[index])  # a tile is unpacked whole
        refuse_beyond(tile_cells, MAX_CELLS, "cells in one tile", file)
        tags = [*dataset.tags().values(), *dataset.tags(self._band).values()]
        about = [dataset.descriptions[index], dataset.units[index], *tags]
        self.labels = [Path(file).name, *filter(None, about)]
        self.empty_cells = 0

    def covers(self, degrees: Floats) -> NDArray[np.bool_]:
        """Which points are on the raster, or within a cell of its edge."""
        cells = _mapped(~self._dataset.transform, self.projection.from_degrees(degrees))
        size = np.array([self._dataset.width, self._dataset.height])
        return np.asarray(((cells >= -1) & (cells <= size + 1)).all(axis=1))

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
        """y, x, lon, lat, population and area_km2, a strip of rows at a time."""
        step = max(1, _CELLS_AT_A_TIME // len(window.columns))
        for top in window.rows[::step]:
            bottom = min(top + step, window.rows.stop)
            people = self._people((top, bottom), (window.columns.start, window.columns.stop))
            rows, columns = np.nonzero(people)
            y = rows + top
            x = columns + window.columns.start
            lon, lat = self._degrees(y, x).T
            cells = {"y": y, "x": x, "lon": lon, "lat": lat, "population": people[rows, columns]}
            yield pl.DataFrame(cells).with_columns(area_km2=self._km2(y, x)).drop_nans()

    def _people(self, rows: tuple[int, int], columns: tuple[int, int]) -> Floats:
        stored = self._dataset.read(self._band, window=(rows, columns), masked=True)
        values = stored.astype(np.float64).filled(np.nan)
        is_empty = np.isnan(values) | is_no_data(values, self._request.nodata)
        if (declared := self._dataset.nodatavals[self._band - 1]) is not None:
            is_empty |= values == declared  # GDAL passes over it where there is a mask
        self.empty_cells += int(is_empty.sum())
        scale = self._dataset.scales[self._band - 1]
        offset = self._dataset.offsets[self._band - 1]
        people = np.where(is_empty, 0.0, values * scale + offset)
        is_wrong = (people < 0) | (people > MAX_NUMBER)
        if is_wrong.any():
            problem = f"has cells of {people[is_wrong][0]:.10g} people"
            raise InputError(Fault(problem, NODATA_ADVICE, self.file))
        return people

    def _degrees(self, rows: Indices, columns: Indices) -> Floats:
        """Of the middle of each cell."""
        degrees = self.projection.to_degrees(self._middles(rows, columns))
        return to_wgs84(degrees, self._request.datum or "wgs84")

    def _km2(self, rows: Indices, columns: Indices) -> Floats:
        """Of each cell, by the first of its row: the scale hardly changes across a city."""
        _, first, row_of = np.unique(rows, return_index=True, return_inverse=True)
        scale = self.projection.km2_per_unit(self._middles(rows[first], columns[first]))
        return np.asarray(scale[row_of] * abs(self._dataset.transform.determinant))

    def _middles(self, rows: Indices, columns: Indices) -> Floats:
        corners = np.column_stack([columns, rows]).astype(np.float64)
        return _mapped(self._dataset.transform, corners + 0.5)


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
    return cells.group_by("y", "x").agg(centre, people.sum(), pl.sum("area_km2")).sort("y", "x")


def _elsewhere(file: str, reach_km: float) -> InputError:
    remedy = "Check that it is of the case's city, and in the CRS that it states."
    return InputError(Fault(f"has no people within {reach_km:g} km of a station", remedy, file))
