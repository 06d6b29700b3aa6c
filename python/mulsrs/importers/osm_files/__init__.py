"""Opening an OpenStreetMap file of any kind, for osmium to read."""

from mulsrs.importers.osm_files.compression import is_packed, unpack
from mulsrs.importers.osm_files.formats import (
    OSM_CREDIT,
    UNPACKING_ERRORS,
    OsmFile,
    is_osm,
    opened_osm,
)

__all__ = [
    "OSM_CREDIT",
    "UNPACKING_ERRORS",
    "OsmFile",
    "is_osm",
    "is_packed",
    "opened_osm",
    "unpack",
]
