"""Road distances and a base map, from the streets of an OpenStreetMap file."""

from mulsrs.importers.streets.request import measure_roads
from mulsrs.importers.streets.result import MeasuredRoads, check_case_folder

__all__ = ["MeasuredRoads", "check_case_folder", "measure_roads"]
