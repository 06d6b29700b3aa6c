"""Stations, links, lines and trains from a GTFS feed."""

from mulsrs.importers.gtfs.options import TRAIN_KINDS
from mulsrs.importers.gtfs.steps import import_gtfs
from mulsrs.importers.network import ImportedNetwork

__all__ = ["TRAIN_KINDS", "ImportedNetwork", "import_gtfs"]
