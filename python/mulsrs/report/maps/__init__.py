"""A plan as a map."""

from mulsrs.report.maps.marks import Marks
from mulsrs.report.maps.network import marked_map, plan_map

__all__ = ["Marks", "marked_map", "plan_map"]
