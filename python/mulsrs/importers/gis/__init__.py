"""The files of geographic information systems."""

from mulsrs.importers.gis.features import Features
from mulsrs.importers.gis.formats import Format, GisFile, opened
from mulsrs.importers.gis.layers import read_features

__all__ = ["Features", "Format", "GisFile", "opened", "read_features"]
