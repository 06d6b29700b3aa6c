"""The files of geographic information systems."""

from mulsrs.importers.gis.extra import library, reading
from mulsrs.importers.gis.features import Features, check_whole
from mulsrs.importers.gis.formats import Contents, Format, GisFile, opened, opened_all
from mulsrs.importers.gis.layers import read_features, read_page
from mulsrs.importers.gis.nodata import NODATA_ADVICE, is_no_data
from mulsrs.importers.gis.projection import WGS84, Projection
from mulsrs.importers.gis.shapes import SHAPE_TEXT, on_ground, text_outlines
from mulsrs.importers.gis.vector import chosen_layer, layer_names

__all__ = [
    "NODATA_ADVICE",
    "SHAPE_TEXT",
    "WGS84",
    "Contents",
    "Features",
    "Format",
    "GisFile",
    "Projection",
    "check_whole",
    "chosen_layer",
    "is_no_data",
    "layer_names",
    "library",
    "on_ground",
    "opened",
    "opened_all",
    "read_features",
    "read_page",
    "reading",
    "text_outlines",
]
