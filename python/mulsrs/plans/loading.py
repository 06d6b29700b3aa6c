"""Bringing a plan and a case together."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import polars as pl

from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.plans.checker import broken_rules
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.document import Document, document_of
from mulsrs.plans.plan import PlanData, build_plan
from mulsrs.plans.reading import plan_file, read_document

PlanSource = PlanData | Document | str | Path

_SHOWN = 3


def check_plan(case: Case, plan: PlanData | str | Path) -> list[str]:
    """The rules that a plan, or a saved one, breaks under its own overrides. The list is empty for a valid plan."""
    document = document_in(plan)
    return broken_rules(_as_planned(case, document.overrides, plan), document)


def load_plan(case: Case, path: str | Path) -> PlanData:
    """Reads `plan.json`, or the folder that holds it, and applies its overrides. It refuses an invalid plan."""
    document = read_document(path)
    case = _as_planned(case, document.overrides, path)
    if broken := broken_rules(case, document):
        remedy = (
            "Give the case that it was made for; `mulsrs check CASE PLAN` lists every broken rule."
        )
        raise InputError(
            Fault(f"is not a valid plan for this case: {_first(broken)}", remedy, _file(path))
        )
    decisions = replace(
        document.decisions, pairs=_in_order_of_demand(case, document.decisions.pairs)
    )
    return build_plan(case, decisions, lower_bound=document.lower_bound, run=document.run)


def read_kept(
    case: Case,
    plan: PlanSource,
    keep: str,
    overrides: Mapping[str, float | int | str] | None = None,
) -> tuple[Case, Decisions]:
    """The case to plan, and the decisions to keep from an earlier plan, which need not be valid for this case.

    The earlier plan's overrides apply, except to the keys that `overrides` or the case itself already sets. Only
    the kept part of the decisions is sure to name things that the case has. A pair new to the case is not served.
    """
    document = document_in(plan)
    inherited = {
        key: value for key, value in document.overrides.items() if key not in case.overrides
    }
    case = case.with_overrides({**inherited, **(overrides or {})})
    kept = document.decisions
    if unknown := _unknown_kept(case, kept, keep):
        remedy = "Give a plan made for this case."
        raise InputError(
            Fault(f"cannot be kept: the case has no {_first(unknown)}", remedy, _file(plan))
        )
    pairs = _in_order_of_demand(case, kept.pairs.unique(["depot", "customer"], keep="first"))
    served = pl.col("served").fill_null(False)
    pairs = pairs.with_columns(
        served, reason=pl.when(~served).then(pl.col("reason").fill_null("intake"))
    )
    return case, replace(kept, pairs=pairs)


def _unknown_kept(case: Case, kept: Decisions, keep: str) -> list[str]:
    def absent(kind: str, names: list[str], known: pl.Series) -> list[str]:
        return [f"{kind} {name}" for name in sorted(set(names) - set(known))]

    if keep == "stations":
        stations = absent("station", [*kept.stations], case.stations["id"])
        return stations + absent("interchange", [*kept.hubs], case.hubs["station"])
    strangers = kept.pairs.filter("served").join(
        case.demand, ["depot", "customer"], "anti", maintain_order="left"
    )
    pairs = [
        f"pair {depot} to {customer}"
        for depot, customer in strangers.select("depot", "customer").iter_rows()
    ]
    covered = [*kept.terminals["site"], *kept.shares["customer"]] if keep == "terminals" else []
    return pairs + absent("customer", covered, case.customers["id"])


def document_in(plan: PlanSource) -> Document:
    if isinstance(plan, Document):
        return plan
    return document_of(plan) if isinstance(plan, PlanData) else read_document(plan)


def _file(plan: PlanSource) -> str:
    return "the plan" if isinstance(plan, PlanData | Document) else str(plan_file(plan))


def _first(problems: list[str]) -> str:
    more = len(problems) - _SHOWN
    return "; ".join(problems[:_SHOWN]) + (f"; and {more:,} more" if more > 0 else "")


def _as_planned(
    case: Case, overrides: Mapping[str, float | int | str], plan: PlanData | str | Path
) -> Case:
    """Applies the overrides that the case does not have already, so that none scales a value twice."""
    pending = {key: value for key, value in overrides.items() if case.overrides.get(key) != value}
    if clashes := [key for key in pending if key in case.overrides]:
        problem = f"overrides {', '.join(clashes)}, and the case already overrides that differently"
        raise InputError(Fault(problem, "Give the case without that override.", _file(plan)))
    try:
        return case.with_overrides(pending) if pending else case
    except InputError as error:
        raise InputError(
            replace(fault, file=f"{_file(plan)}, overrides") for fault in error.faults
        ) from None


def _in_order_of_demand(case: Case, pairs: pl.DataFrame) -> pl.DataFrame:
    return case.demand.select("depot", "customer").join(
        pairs, ["depot", "customer"], "left", maintain_order="left"
    )
