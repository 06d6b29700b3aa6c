"""Opening an OpenStreetMap file of any kind, for osmium to read."""

from mulsrs.importers.osm_files.opening import OSM_CREDIT, OsmFile, is_osm, opened_osm

__all__ = ["OSM_CREDIT", "OsmFile", "is_osm", "opened_osm"]
