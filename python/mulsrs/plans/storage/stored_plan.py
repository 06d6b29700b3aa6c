"""Bringing a stored plan and a case together."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import polars as pl

from mulsrs.case import Case, Value, first_release_overrides
from mulsrs.errors import Fault, InputError
from mulsrs.plans.arguments import checked_case
from mulsrs.plans.checker import broken_rules
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.document import Document, document_of
from mulsrs.plans.plan import PlanData, build_plan
from mulsrs.plans.storage.reader import door_to_door_refusal, plan_file, read_document
from mulsrs.words import first_few

PlanSource = PlanData | Document | str | Path

_PROBLEMS_SHOWN = 3
_PAIR = ["depot", "customer"]


def load_plan(case: Case, path: PlanSource) -> PlanData:
    """Reads `plan.json`, or the folder that holds it, and applies its overrides.

    It refuses an invalid plan.
    """
    case = checked_case(case)
    return plan_from(case, document_in(path), name_of(path))


def plan_from(case: Case, document: Document, name: str) -> PlanData:
    case = as_planned(case, overrides_of(document, case), name)
    refuse_if_broken(broken_rules(case, document), name)
    pairs = _in_order_of_demand(case, document.decisions.pairs)
    return build_plan(
        case,
        replace(document.decisions, pairs=pairs),
        lower_bound=document.lower_bound,
        service_bound=document.service_bound,
        run=document.run,
    )


def refuse_if_broken(broken: list[str], plan_name: str) -> None:
    if broken:
        problem = f"is not a valid plan for this case: {first_few(broken, _PROBLEMS_SHOWN)}"
        remedy = (
            "Give the case that it was made for; `mulsrs check CASE PLAN` lists every broken rule."
        )
        raise InputError(Fault(problem, remedy, plan_name))


def read_kept(
    case: Case, plan: PlanSource, keep: str, overrides: Mapping[str, Value] | None = None
) -> tuple[Case, Decisions]:
    """The case to plan, and the decisions to keep from an earlier plan, valid for it or not.

    The earlier plan's overrides apply, except to the keys that `overrides` or the case itself
    sets. Only the kept part of the decisions is sure to name things that the case has. A pair
    that is new to the case is not served.
    """
    case = checked_case(case)
    document = document_in(plan)
    case = case.with_overrides({**_not_set_in(case, document.overrides), **(overrides or {})})
    kept = document.decisions
    if unknown := _unknown_kept(case, kept, keep):
        problem = f"cannot be kept: the case has no {first_few(unknown, _PROBLEMS_SHOWN)}"
        raise InputError(Fault(problem, "Give a plan made for this case.", name_of(plan)))
    pairs = _in_order_of_demand(case, kept.pairs.unique(_PAIR, keep="first"))
    served = pl.col("served").fill_null(False)
    reason = pl.when(~served).then(pl.col("reason").fill_null("intake"))
    return case, replace(kept, pairs=pairs.with_columns(served, reason=reason))


def document_in(plan: PlanSource) -> Document:
    """What a plan states, in whichever form it is given."""
    if isinstance(plan, Document):
        return plan
    if isinstance(plan, PlanData):
        return document_of(plan)
    refuse_door_to_door(plan)
    if not isinstance(plan, str | os.PathLike):
        raise InputError(f"Expected a Plan or the path of one, not a {type(plan).__name__}.")
    return read_document(plan)


def refuse_door_to_door(plan: object) -> None:
    """For what takes only a plan of the paper's scenarios."""
    if getattr(plan, "scenario", None) == "door-to-door":
        raise door_to_door_refusal(name_of(plan))


def _not_set_in(case: Case, overrides: Mapping[str, Value]) -> dict[str, Value]:
    return {key: value for key, value in overrides.items() if key not in case.overrides}


def _unknown_kept(case: Case, kept: Decisions, keep: str) -> list[str]:
    if keep == "stations":
        return [
            *_absent("station", kept.stations, case.stations["id"]),
            *_absent("interchange", kept.hubs, case.hubs["station"]),
        ]
    strangers = kept.pairs.filter("served").join(case.demand, _PAIR, "anti", maintain_order="left")
    unknown = [f"pair {depot} to {to}" for depot, to in strangers.select(_PAIR).iter_rows()]
    if keep == "terminals":
        customers = [*kept.terminals["site"], *kept.shares["customer"]]
        unknown += _absent("customer", customers, case.customers["id"])
    return unknown


def _absent(kind: str, names: Iterable[str], known: pl.Series) -> list[str]:
    return [f"{kind} {name}" for name in sorted(set(names) - set(known))]


def name_of(plan: object) -> str:
    """What an error calls a plan."""
    return str(plan_file(Path(plan))) if isinstance(plan, str | os.PathLike) else "the plan"


def overrides_of(document: Document, case: Case) -> Mapping[str, Value]:
    """A plan of the first release, which knew no handling, sees the case as that release did."""
    if document.run.version is None or "handling" in document.cost:
        return document.overrides
    return {**first_release_overrides(case), **document.overrides}


def as_planned(case: Case, overrides: Mapping[str, Value], plan_name: str) -> Case:
    """Applies the overrides that the case does not have already, so that none scales twice."""
    clashes = [key for key, value in overrides.items() if case.overrides.get(key, value) != value]
    if clashes:
        problem = f"overrides {', '.join(clashes)}, and the case already overrides that differently"
        raise InputError(Fault(problem, "Give the case without that override.", plan_name))
    pending = _not_set_in(case, overrides)
    try:
        return case.with_overrides(pending) if pending else case
    except InputError as error:
        place = f"{plan_name}, overrides"
        raise InputError(replace(fault, file=place) for fault in error.faults) from None


def _in_order_of_demand(case: Case, pairs: pl.DataFrame) -> pl.DataFrame:
    return case.demand.select(_PAIR).join(pairs, _PAIR, "left", maintain_order="left")
