"""The Plan, its file format, and the checker."""

from mulsrs.plans.comparison import comparison_rows
from mulsrs.plans.decisions import SCENARIOS, Decisions, Leg, Route, Run
from mulsrs.plans.document import Document, plan_json
from mulsrs.plans.limits import link_id
from mulsrs.plans.loading import PlanSource, check_plan, document_in, load_plan, read_kept
from mulsrs.plans.plan import Interrupted, PlanData, build_plan, decisions_of
from mulsrs.plans.pricing import Cost, Metrics, ratio
from mulsrs.plans.reading import read_document
from mulsrs.plans.saving import TABLES, check_folder, check_not_overwritten, save_tables, write_csv
from mulsrs.plans.summary import counted, money, paragraphs, summarise, summary_data, verdict

__all__ = [
    "SCENARIOS",
    "TABLES",
    "Cost",
    "Decisions",
    "Document",
    "Interrupted",
    "Leg",
    "Metrics",
    "PlanData",
    "PlanSource",
    "Route",
    "Run",
    "build_plan",
    "check_folder",
    "check_not_overwritten",
    "check_plan",
    "comparison_rows",
    "counted",
    "decisions_of",
    "document_in",
    "link_id",
    "load_plan",
    "money",
    "paragraphs",
    "plan_json",
    "ratio",
    "read_document",
    "read_kept",
    "save_tables",
    "summarise",
    "summary_data",
    "verdict",
    "write_csv",
]
