"""The features of a file of points, lines or polygons, whatever its format."""

from mulsrs.importers.gis.features import Features, check_whole
from mulsrs.importers.gis.formats import Format, GisFile
from mulsrs.importers.gis.geojson import read_geojson
from mulsrs.importers.gis.vector import read_geopackage, read_shapefile
from mulsrs.tables import ReadOptions


def read_features(source: GisFile, crs: str | None, options: ReadOptions) -> Features:
    """`crs` overrides the coordinate reference system that the file states."""
    features = read_page(source, crs, options)
    check_whole([features])
    return features


def read_page(source: GisFile, crs: str | None, options: ReadOptions) -> Features:
    """The same, of a file that may be one of the pages of a download."""
    if source.format is Format.GEOJSON:
        features = read_geojson(source.path, source.file, crs, options)
    elif source.format is Format.SHAPEFILE:
        features = read_shapefile(source.path, source.file, crs, options.encoding)
    else:
        features = read_geopackage(source.path, source.file, crs, source.layer)
    features.check()
    return features
