"""A plan as a map."""

from mulsrs.report.maps.base import FILE as BASE_MAP_FILE
from mulsrs.report.maps.base import base_map_faults
from mulsrs.report.maps.layout import MapLayout
from mulsrs.report.maps.marks import Marks
from mulsrs.report.maps.network import marked_map, plan_map

__all__ = ["BASE_MAP_FILE", "MapLayout", "Marks", "base_map_faults", "marked_map", "plan_map"]
