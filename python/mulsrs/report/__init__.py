"""A plan as a page to read, and as files for a GIS, a spreadsheet or a paper."""

from mulsrs.report.case import case_overview, case_page, findings_of
from mulsrs.report.folder import (
    NO_GEOJSON,
    write_comparison,
    write_figures,
    write_report,
)
from mulsrs.report.opening import case_warnings
from mulsrs.report.pages import plan_html
from mulsrs.report.pictures import FIGURE_FORMATS, check_format
from mulsrs.report.provenance import settings_table
from mulsrs.report.wording import a_day

__all__ = [
    "FIGURE_FORMATS",
    "NO_GEOJSON",
    "a_day",
    "case_overview",
    "case_page",
    "case_warnings",
    "check_format",
    "findings_of",
    "plan_html",
    "settings_table",
    "write_comparison",
    "write_figures",
    "write_report",
]
