"""What a plan states, whether or not it is true, and its text as `plan.json`."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from mulsrs.plans.decisions import Decisions, Run
from mulsrs.plans.plan import PlanData, decisions_of

FORMAT = 1


@dataclass(frozen=True)
class Document:
    """The content of `plan.json`: well formed, but not yet held against a case."""

    decisions: Decisions
    overrides: Mapping[str, float | int | str]
    cost: Mapping[str, float]
    metrics: Mapping[str, float]
    lower_bound: float | None
    run: Run


def document_of(plan: PlanData) -> Document:
    return Document(
        decisions_of(plan),
        plan.case.overrides,
        asdict(plan.cost),
        asdict(plan.metrics),
        plan.lower_bound,
        plan.run,
    )


def plan_json(plan: PlanData) -> str:
    """The text of `plan.json`, with the figures first and one record to a line, so that two plans diff well."""
    decisions = decisions_of(plan)
    shares: dict[str, dict[str, float]] = defaultdict(dict)
    for site, customer, share in decisions.shares.select("site", "customer", "share").iter_rows():
        shares[site][customer] = shares[site].get(customer, 0.0) + share
    head = {
        "format": FORMAT,
        "scenario": decisions.scenario,
        "overrides": dict(plan.case.overrides),
        "cost": asdict(plan.cost),
        "metrics": asdict(plan.metrics),
        "lower_bound": plan.lower_bound,
        "run": vars(plan.run) | {"seconds": dict(plan.run.seconds)},
        "stations": decisions.stations,
        "hubs": decisions.hubs,
    }
    records = {
        "terminals": [
            row | {"shares": shares[row["site"]]} for row in decisions.terminals.to_dicts()
        ],
        "deliveries": decisions.deliveries.to_dicts(),
        "routes": [
            vars(route) | {"legs": [vars(leg) for leg in route.legs]} for route in decisions.routes
        ],
        "pairs": decisions.pairs.fill_nan(None).to_dicts(),
    }
    dump = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=_plain_number).encode
    fields = [f'"{key}": {dump(value)}' for key, value in head.items()]
    fields += [
        f'"{key}": [' + ",".join(f"\n  {dump(row)}" for row in rows) + "]"
        for key, rows in records.items()
    ]
    return "{\n " + ",\n ".join(fields) + "\n}\n"


def _plain_number(value: Any) -> Any:
    """A caller may well give a NumPy scalar as a seed or a limit."""
    return value.item()
