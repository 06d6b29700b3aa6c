"""Stations, links and lines from a GTFS feed."""

from mulsrs.importers.gtfs.network import ImportedNetwork, import_gtfs

__all__ = ["ImportedNetwork", "import_gtfs"]
