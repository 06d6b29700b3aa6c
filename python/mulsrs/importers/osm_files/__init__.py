"""Opening an OpenStreetMap file of any kind, for osmium to read."""

from mulsrs.importers.osm_files.opening import (
    OSM_CREDIT,
    UNPACKING_ERRORS,
    OsmFile,
    is_osm,
    opened_osm,
)
from mulsrs.importers.osm_files.packing import is_packed, unpack

__all__ = [
    "OSM_CREDIT",
    "UNPACKING_ERRORS",
    "OsmFile",
    "is_osm",
    "is_packed",
    "opened_osm",
    "unpack",
]
