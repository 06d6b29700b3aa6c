"""The Plan, its file format, and the checker."""

from mulsrs.plans.decisions import Decisions, Leg, Route, Run
from mulsrs.plans.loading import check_plan, load_plan, read_kept
from mulsrs.plans.plan import Interrupted, Plan, build_plan, decisions_of
from mulsrs.plans.pricing import Cost, Metrics

__all__ = [
    "Cost",
    "Decisions",
    "Interrupted",
    "Leg",
    "Metrics",
    "Plan",
    "Route",
    "Run",
    "build_plan",
    "check_plan",
    "decisions_of",
    "load_plan",
    "read_kept",
]
