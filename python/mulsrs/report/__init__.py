"""A plan as a page to read, and as files for a GIS, a spreadsheet or a paper."""

from mulsrs.report.pages import plan_html
from mulsrs.report.writing import FIGURE_FORMATS, write_comparison, write_report

__all__ = ["FIGURE_FORMATS", "plan_html", "write_comparison", "write_report"]
