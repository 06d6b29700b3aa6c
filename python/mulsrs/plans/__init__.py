"""A plan as data: its decisions, cost and metrics, its files, its words, and the checker."""

from mulsrs.plans.arguments import checked_case
from mulsrs.plans.comparison import comparison_rows
from mulsrs.plans.decisions import Decisions, Leg, Route, connected_depots
from mulsrs.plans.document import Document
from mulsrs.plans.limits import link_id
from mulsrs.plans.plan import Interrupted, PlanData, build_plan, decisions_of
from mulsrs.plans.pricing import Cost, Metrics, ratio
from mulsrs.plans.run import OBJECTIVES, Run
from mulsrs.plans.scenario import SCENARIOS, Scenario
from mulsrs.plans.storage.destination import check_folder, check_not_overwritten, holds_plan
from mulsrs.plans.storage.json_node import JsonNode, MalformedError
from mulsrs.plans.storage.loading import PlanSource, check_plan, document_in, load_plan, read_kept
from mulsrs.plans.storage.reading import parse_document, read_document
from mulsrs.plans.storage.saving import PLAN_FILES, TABLES, save_tables, write_csv
from mulsrs.plans.storage.writing import plan_json
from mulsrs.plans.wording.summary import summarise, summary_data, verdict
from mulsrs.words import counted, money, paragraphs

__all__ = [
    "OBJECTIVES",
    "PLAN_FILES",
    "SCENARIOS",
    "TABLES",
    "Cost",
    "Decisions",
    "Document",
    "Interrupted",
    "JsonNode",
    "Leg",
    "MalformedError",
    "Metrics",
    "PlanData",
    "PlanSource",
    "Route",
    "Run",
    "Scenario",
    "build_plan",
    "check_folder",
    "check_not_overwritten",
    "check_plan",
    "checked_case",
    "comparison_rows",
    "connected_depots",
    "counted",
    "decisions_of",
    "document_in",
    "holds_plan",
    "link_id",
    "load_plan",
    "money",
    "paragraphs",
    "parse_document",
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
