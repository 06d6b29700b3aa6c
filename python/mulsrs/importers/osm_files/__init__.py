"""Opening an OpenStreetMap file of any kind, for osmium to read."""

from mulsrs.importers.osm_files.compression import is_packed, unpack
from mulsrs.importers.osm_files.formats import (
    OSM_CREDIT,
    UNPACKING_ERRORS,
    OsmFile,
    is_osm,
    opened_osm,
)
from mulsrs.importers.osm_files.versions import too_large_for_versions
from mulsrs.importers.osm_files.writer import osm_writer

__all__ = [
    "OSM_CREDIT",
    "UNPACKING_ERRORS",
    "OsmFile",
    "is_osm",
    "is_packed",
    "opened_osm",
    "osm_writer",
    "too_large_for_versions",
    "unpack",
]
