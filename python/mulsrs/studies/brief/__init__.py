"""The brief: whether the metro pays, how sure that is, and what would change it, on two pages."""

from mulsrs.studies.brief.catalogue import check_language, languages
from mulsrs.studies.brief.record import record_data
from mulsrs.studies.brief.study import PAGE, PLAN_FOLDER, BriefData, read_brief, run_brief

__all__ = [
    "PAGE",
    "PLAN_FOLDER",
    "BriefData",
    "check_language",
    "languages",
    "read_brief",
    "record_data",
    "run_brief",
]
