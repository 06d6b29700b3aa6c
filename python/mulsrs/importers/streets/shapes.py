"""Ways as shapes on the area's plane: lines, lakes and the sea."""

import numpy as np
import polars as pl
import shapely

from mulsrs.case import coordinates
from mulsrs.importers.streets.area import Extent, Plane
from mulsrs.importers.streets.extract import Extract

_BESIDE_KM = 0.001
_VOTE_SPACING_KM = 0.2
_SEA_MAJORITY = 0.9
"""The share of the coast around a face that must say sea, for it to be drawn as sea."""


def lines_of(extract: Extract, ways: pl.DataFrame, plane: Plane) -> pl.DataFrame:
    """way, line. A way that lacks nodes has a line for each stretch that it has."""
    points = extract.points.join(ways, "way", "semi", maintain_order="left")
    is_break = (pl.col("way") != pl.col("way").shift()) | pl.col("lon").is_null()
    points = points.with_columns(stretch=is_break.fill_null(True).cum_sum()).drop_nulls("lon")
    points = points.filter(pl.len().over("stretch") > 1)
    line = points["stretch"].rle_id().to_numpy()
    lines = shapely.linestrings(plane.km(coordinates(points)), indices=line) if len(line) else []
    first_points = points.filter(pl.col("stretch").is_first_distinct())
    return first_points.select("way", line=pl.Series(list(lines), dtype=pl.Object))


class Water:
    """`areas` can be filled. `edges` are the shores of those that the extract has cut open."""

    def __init__(self, extract: Extract, plane: Plane, frame: Extent) -> None:
        def lines(kind: str) -> list[shapely.LineString]:
            return lines_of(extract, extract.ways.filter(water=kind), plane)["line"].to_list()

        self.rivers = lines("river")
        self.areas: list[shapely.Geometry] = []
        self.edges: list[shapely.Geometry] = []
        for outline in lines("area"):
            self._add_lake([outline])
        shores = lines_of(extract, extract.shores, plane)
        lines_of_way: dict[int, list[shapely.LineString]] = {}
        for way, line in shores.iter_rows():
            lines_of_way.setdefault(way, []).append(line)
        known_shores = extract.shores.join(shores.select("way"), "way", "semi")
        for _, ways in known_shores.group_by("lake", maintain_order=True).agg("way").iter_rows():
            self._add_lake([line for way in dict.fromkeys(ways) for line in lines_of_way[way]])
        if coast := lines("coast"):
            self._add_sea(coast, frame)

    def _add_lake(self, shores: list[shapely.LineString]) -> None:
        outlines = shapely.line_merge(shapely.multilinestrings(shores))
        if shapely.is_closed(shapely.get_parts(outlines)).all():
            self.areas.append(shapely.build_area(shapely.node(outlines)))
        else:
            self.edges.append(outlines)

    def _add_sea(self, coast: list[shapely.LineString], frame: Extent) -> None:
        """The coast cuts the frame into faces. By OpenStreetMap's rule, the sea is on its right."""
        self.edges += coast
        box = shapely.box(*frame.widened(-_BESIDE_KM, -_BESIDE_KM))
        cuts = shapely.union_all([box.boundary, *shapely.intersection(coast, box)])
        faces = shapely.get_parts(shapely.polygonize([cuts]))

        points, line = shapely.get_coordinates(
            shapely.segmentize(coast, _VOTE_SPACING_KM), return_index=True
        )
        steps = np.diff(points, axis=0)
        lengths = np.linalg.norm(steps, axis=1)
        is_step = (np.diff(line) == 0) & (lengths > 0)
        middles = (points[:-1] + steps / 2)[is_step]
        to_the_right = _BESIDE_KM * steps[is_step, ::-1] * (1, -1) / lengths[is_step, None]
        for face in faces:
            shapely.prepare(face)
            sea_votes = shapely.contains_xy(face, middles + to_the_right).sum()
            land_votes = shapely.contains_xy(face, middles - to_the_right).sum()
            if sea_votes > _SEA_MAJORITY * (sea_votes + land_votes):
                self.areas.append(face)
