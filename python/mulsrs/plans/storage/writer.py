"""The text of `plan.json`."""

import json
from collections import defaultdict
from dataclasses import asdict
from typing import Any

from mulsrs.plans.decisions import Decisions, Route, connected_depots
from mulsrs.plans.document import FORMAT
from mulsrs.plans.plan import PlanData, decisions_of
from mulsrs.plans.run import Run

Record = dict[str, Any]


def plan_json(plan: PlanData) -> str:
    """The figures come first, and then one record to a line, so that two plans diff well."""
    decisions = decisions_of(plan)
    head = {
        "format": FORMAT,
        "scenario": decisions.scenario,
        "overrides": dict(plan.case.overrides),
        "cost": asdict(plan.cost),
        "metrics": asdict(plan.metrics),
        "lower_bound": plan.lower_bound,
        "service_bound": plan.service_bound,
        "run": run_record(plan.run),
        "depots": connected_depots(decisions),
        "stations": decisions.stations,
        "hubs": decisions.hubs,
    }
    lists = {
        "terminals": _terminal_records(decisions),
        "deliveries": decisions.deliveries.to_dicts(),
        "routes": [_route_record(route) for route in decisions.routes],
        "pairs": decisions.pairs.fill_nan(None).to_dicts(),
    }
    fields = [f'"{key}": {encoded(value)}' for key, value in head.items()]
    for key, records in lists.items():
        lines = ",".join(f"\n  {encoded(record)}" for record in records)
        fields.append(f'"{key}": [{lines}]')
    return "{\n " + ",\n ".join(fields) + "\n}\n"


def run_record(run: Run) -> Record:
    return vars(run) | {"seconds": dict(run.seconds)}


def _terminal_records(decisions: Decisions) -> list[Record]:
    shares: dict[str, dict[str, float]] = defaultdict(dict)
    for site, customer, share in decisions.shares.select("site", "customer", "share").iter_rows():
        shares[site][customer] = shares[site].get(customer, 0.0) + share
    return [row | {"shares": shares[row["site"]]} for row in decisions.terminals.to_dicts()]


def _route_record(route: Route) -> Record:
    return vars(route) | {"legs": [vars(leg) for leg in route.legs]}


def _plain_number(value: Any) -> Any:
    """A caller may well give a NumPy scalar as a seed or a limit."""
    return value.item()


encoded = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=_plain_number).encode
