"""The route relations of an OpenStreetMap file."""

from mulsrs.importers.network_files.osm.source import read_osm

__all__ = ["read_osm"]
