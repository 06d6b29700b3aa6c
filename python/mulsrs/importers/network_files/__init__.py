"""A network from OpenStreetMap, an Amap subway file, or a list of each line's stops."""

from mulsrs.importers.network_files.formats import import_network

__all__ = ["import_network"]
