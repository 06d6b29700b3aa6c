"""A plan as a page to read, and as files for a GIS, a spreadsheet or a paper."""

from mulsrs.report.pages import plan_html
from mulsrs.report.provenance import settings_table
from mulsrs.report.wording import a_day
from mulsrs.report.writing import (
    FIGURE_FORMATS,
    check_format,
    write_comparison,
    write_figures,
    write_report,
)

__all__ = [
    "FIGURE_FORMATS",
    "a_day",
    "check_format",
    "plan_html",
    "settings_table",
    "write_comparison",
    "write_figures",
    "write_report",
]
