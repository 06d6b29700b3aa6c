"""A plan as data: its decisions, cost and metrics, its files, its words, and the checker."""

from mulsrs.case import OBJECTIVES
from mulsrs.plans.appraisal import (
    Verdict,
    minimised_cost,
    objective_saving,
    social_cost,
    verdict_of,
)
from mulsrs.plans.area import service_area
from mulsrs.plans.arguments import checked_case, scenario_of
from mulsrs.plans.carriage import boards, savings_of
from mulsrs.plans.checker.world import World as CheckerWorld
from mulsrs.plans.comparison import comparison_rows
from mulsrs.plans.decisions import Decisions, Leg, Route, connected_depots
from mulsrs.plans.document import Document
from mulsrs.plans.limits import link_id
from mulsrs.plans.metrics import Metrics, ratio
from mulsrs.plans.plan import Interrupted, PlanData, build_plan, decisions_of
from mulsrs.plans.pricing import Cost, cost_parts
from mulsrs.plans.run import Run
from mulsrs.plans.scenario import SCENARIOS, Scenario
from mulsrs.plans.storage.destination import check_folder, check_not_overwritten
from mulsrs.plans.storage.folder import PLAN_FILES, TABLES, files_of_plan, save_tables, write_csv
from mulsrs.plans.storage.formats import (
    AnyPlan,
    AnyPlanSource,
    check_plan,
    load_any_plan,
    read_any_plan,
    save_any_tables,
)
from mulsrs.plans.storage.json_node import JsonNode, MalformedError
from mulsrs.plans.storage.reader import parse_document, read_document
from mulsrs.plans.storage.stored_file import StoredFormat
from mulsrs.plans.storage.stored_plan import (
    PlanSource,
    document_in,
    load_plan,
    read_kept,
    refuse_door_to_door,
)
from mulsrs.plans.storage.writer import plan_json
from mulsrs.plans.wording.limits import binding_sentence, is_at_terminal_limit, limits_sentences
from mulsrs.plans.wording.proof import gap_text, method_sentence, proof_sentences
from mulsrs.plans.wording.summary import summarise, summary_data
from mulsrs.plans.wording.verdict import shortfall_sentences, verdict_paragraphs, verdict_sentences

__all__ = [
    "OBJECTIVES",
    "PLAN_FILES",
    "SCENARIOS",
    "TABLES",
    "AnyPlan",
    "AnyPlanSource",
    "CheckerWorld",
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
    "StoredFormat",
    "Verdict",
    "binding_sentence",
    "boards",
    "build_plan",
    "check_folder",
    "check_not_overwritten",
    "check_plan",
    "checked_case",
    "comparison_rows",
    "connected_depots",
    "cost_parts",
    "decisions_of",
    "document_in",
    "files_of_plan",
    "gap_text",
    "is_at_terminal_limit",
    "limits_sentences",
    "link_id",
    "load_any_plan",
    "load_plan",
    "method_sentence",
    "minimised_cost",
    "objective_saving",
    "parse_document",
    "plan_json",
    "proof_sentences",
    "ratio",
    "read_any_plan",
    "read_document",
    "read_kept",
    "refuse_door_to_door",
    "save_any_tables",
    "save_tables",
    "savings_of",
    "scenario_of",
    "service_area",
    "shortfall_sentences",
    "social_cost",
    "summarise",
    "summary_data",
    "verdict_of",
    "verdict_paragraphs",
    "verdict_sentences",
    "write_csv",
]
