"""The water and roads that a report draws beneath the network, as GeoJSON of a bounded size."""

import json
from collections.abc import Sequence

import numpy as np
import polars as pl
import shapely

from mulsrs.case import Floats
from mulsrs.importers.osm_files import OSM_CREDIT
from mulsrs.importers.streets import tags
from mulsrs.importers.streets.area import StreetArea
from mulsrs.importers.streets.extract import Extract
from mulsrs.importers.streets.shapes import Water, lines_of

MAX_BYTES = 950_000

_WATER_SHARE = 0.4
_FINEST_TOLERANCE = 1 / 2400
"""As a share of the map's width: a third of a pixel on the page."""
_COARSEST_ROAD_TOLERANCE = 4 * _FINEST_TOLERANCE
_SMALLEST_SHAPE = 3
"""In tolerances."""
_MOST_WAYS_DRAWN = 100_000
_DECIMALS = 5
_BYTES_A_POINT = 22


def base_map(extract: Extract, water: Water, area: StreetArea) -> str:
    """Water first, then main roads, then as fine a class of streets as there is room for."""
    features = _water_features(water, area)
    for kind, classes in (("main_road", tags.MAIN_ROADS), ("street", tags.MINOR_ROADS)):
        room_bytes = MAX_BYTES - len(_collection(features).encode())
        features += _road_features(extract, area, kind, classes, room_bytes)
    return _collection(features)


def _water_features(water: Water, area: StreetArea) -> list[str]:
    lakes = shapely.get_parts(_within_the_map(water.areas, area))
    lakes = lakes[shapely.get_type_id(lakes) == shapely.GeometryType.POLYGON]
    tolerance = _FINEST_TOLERANCE
    while True:
        features = [
            *_feature("water", _simple_areas(lakes, area, tolerance), area),
            *_feature("shore", _simple_lines(water.edges, area, tolerance), area),
            *_feature("river", _simple_lines(water.rivers, area, tolerance), area),
        ]
        if sum(map(len, features)) <= _WATER_SHARE * MAX_BYTES:
            return features
        tolerance *= 2


def _road_features(
    extract: Extract, area: StreetArea, kind: str, classes: Sequence[str], room_bytes: int
) -> list[str]:
    """Simplifies more, and then leaves out the least class, until the roads fit."""
    for count in range(len(classes), 0, -1):
        ways = extract.ways.filter("is_drivable", pl.col("highway").is_in(classes[:count]))
        if ways.height > _MOST_WAYS_DRAWN:
            continue
        lines = lines_of(extract, ways, area.plane)["line"].to_list()
        for tolerance in (_FINEST_TOLERANCE, _COARSEST_ROAD_TOLERANCE):
            roads = _simple_lines(lines, area, tolerance)
            if shapely.get_num_coordinates(roads) * _BYTES_A_POINT > 2 * room_bytes:
                continue
            features = _feature(kind, roads, area)
            if sum(map(len, features)) < room_bytes - len(",\n"):
                return features
    return []


def _within_the_map(shapes: Sequence[shapely.Geometry], area: StreetArea) -> shapely.Geometry:
    return shapely.intersection(np.array(shapes, dtype=object), shapely.box(*area.map_box))


def _simple_lines(
    lines: Sequence[shapely.Geometry], area: StreetArea, tolerance: float
) -> shapely.MultiLineString:
    tolerance_km = tolerance * area.map_box.width_km
    pieces = shapely.get_parts(shapely.clip_by_rect(np.array(lines, dtype=object), *area.map_box))
    joined = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(pieces))))
    visible = joined[shapely.length(joined) > tolerance_km]
    simple = shapely.simplify(visible, tolerance_km, preserve_topology=False)
    return shapely.MultiLineString(list(simple))


def _simple_areas(
    lakes: shapely.Geometry, area: StreetArea, tolerance: float
) -> shapely.MultiPolygon:
    tolerance_km = tolerance * area.map_box.width_km
    visible = lakes[shapely.area(lakes) > (_SMALLEST_SHAPE * tolerance_km) ** 2]
    simple = shapely.get_parts(shapely.simplify(visible, tolerance_km, preserve_topology=False))
    # GeoJSON asks for outlines that run anticlockwise, and holes that run the other way.
    return shapely.orient_polygons(shapely.MultiPolygon(list(simple[~shapely.is_empty(simple)])))


def _feature(kind: str, shape_km: shapely.Geometry, area: StreetArea) -> list[str]:
    """Its text, or nothing for an empty shape."""
    if shape_km.is_empty:
        return []

    def positions(points_km: Floats) -> Floats:
        return area.plane.positions(points_km).round(_DECIMALS)

    geometry = shapely.geometry.mapping(shapely.transform(shape_km, positions))
    feature = {"type": "Feature", "properties": {"kind": kind}, "geometry": geometry}
    return [json.dumps(feature, separators=(",", ":"))]


def _collection(features: list[str]) -> str:
    credit = json.dumps(OSM_CREDIT, ensure_ascii=False)
    body = ",\n".join(features)
    return f'{{"type":"FeatureCollection","attribution":{credit},"features":[\n{body}\n]}}\n'
