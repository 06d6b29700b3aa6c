"""A case without a plan: a map of the tables that it has so far, and of what is suspect."""

from mulsrs.report.case.findings import findings_of
from mulsrs.report.case.page import case_overview, case_page

__all__ = ["case_overview", "case_page", "findings_of"]
