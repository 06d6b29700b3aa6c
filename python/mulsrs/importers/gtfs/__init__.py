"""Stations, links and lines from a GTFS feed."""

from mulsrs.importers.gtfs.network import Network, import_gtfs

__all__ = ["Network", "import_gtfs"]
