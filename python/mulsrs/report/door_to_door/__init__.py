"""A door-to-door plan as a page and as exports. Its map and its charts can be drawn alone."""

from mulsrs.report.door_to_door.caveats import DearPairs, dear_pairs
from mulsrs.report.door_to_door.charts import designs_chart, gain_chart, tariff_chart, ways_chart
from mulsrs.report.door_to_door.exports import plan_features, plan_workbook
from mulsrs.report.door_to_door.map import design_map
from mulsrs.report.door_to_door.page import plan_html, plan_page
from mulsrs.report.door_to_door.places import terminal_points
from mulsrs.report.door_to_door.ways import WAYS, customers_by_way

__all__ = [
    "WAYS",
    "DearPairs",
    "customers_by_way",
    "dear_pairs",
    "design_map",
    "designs_chart",
    "gain_chart",
    "plan_features",
    "plan_html",
    "plan_page",
    "plan_workbook",
    "tariff_chart",
    "terminal_points",
    "ways_chart",
]
