"""`roadmap.json`. The decisions are in the stages' plans, and the figures follow from those."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from mulsrs._core import VERSION
from mulsrs.case import OBJECTIVES, Case
from mulsrs.errors import InputError
from mulsrs.files import user_path
from mulsrs.plans import JsonNode, MalformedError, StoredFormat, load_any_plan
from mulsrs.studies.roadmap.building import drops_a_site
from mulsrs.studies.roadmap.horizon import checked_horizon
from mulsrs.studies.roadmap.kinds import roadmap_kind
from mulsrs.studies.roadmap.record import POLICY_NAMES, RoadmapData, SimplePolicy

FORMAT = 2
FILE = "roadmap.json"

_STORED = StoredFormat(
    newest=FORMAT, max_megabytes=20, remedy="Give the folder as `mulsrs roadmap` wrote it."
)
# The stored npv and that of the plans may differ by this share of the all-road cost.
_ROUNDING = 1e-6


def roadmap_document(roadmap: RoadmapData) -> dict[str, Any]:
    horizon = roadmap.horizon
    policies = {name: roadmap.policies.get(name) for name in POLICY_NAMES}
    return {
        "format": roadmap.kind.format,
        "version": VERSION,
        "scenario": str(roadmap.plans[0].scenario),
        "objective": roadmap.objective,
        "currency": roadmap.case.currency,
        "years": list(horizon.years),
        "until": horizon.until,
        "growth": horizon.growth,
        "budgets": horizon.budgets and list(horizon.budgets),
        "finance": asdict(roadmap.case.settings.finance),
        "interrupted": roadmap.is_interrupted,
        **asdict(roadmap.appraisal),
        "bound": roadmap.bound,
        "policies": {name: policy and asdict(policy) for name, policy in policies.items()},
        "stages": [
            stage | {"plan": f"{stage['year']}/plan.json"} for stage in roadmap.stages.to_dicts()
        ],
        "building": roadmap.building.to_dicts(),
        "yearly": roadmap.yearly.to_dicts(),
    }


def roadmap_json(roadmap: RoadmapData) -> str:
    text = json.dumps(roadmap_document(roadmap), indent=1, ensure_ascii=False, allow_nan=False)
    return text + "\n"


def read_roadmap(case: Case, path: str | Path) -> RoadmapData:
    """From `roadmap.json`, or the folder that holds it. It refuses plans that break a rule."""
    file = user_path(path)
    if file.is_dir():
        file /= FILE
    return _STORED.read(file, lambda root: _checked(case, root, file))


def _checked(case: Case, root: JsonNode, file: Path) -> RoadmapData:
    roadmap = _from_document(case, root, file)
    if {roadmap_kind(plan.scenario).format for plan in roadmap.plans} != {root["format"].whole()}:
        raise MalformedError("a stage's plan is of another scenario")
    if drops_a_site(roadmap.plans):
        raise MalformedError("a stage's plan lacks a site that the stage before it built")
    rounding = _ROUNDING * roadmap.baseline_cost
    if not math.isclose(root["npv"].number(), roadmap.appraisal.npv, abs_tol=rounding):
        raise MalformedError("its npv is not that of its plans, so they or the case have changed")
    return roadmap


def _from_document(case: Case, root: JsonNode, file: Path) -> RoadmapData:
    if root["objective"].text() not in OBJECTIVES:
        root["objective"].refuse(" or ".join(OBJECTIVES))
    try:
        horizon = checked_horizon(
            [year.whole() for year in root["years"].items()],
            root["until"].whole(),
            root["growth"].number(),
            root.optional("budgets", lambda node: [one.number() for one in node.items()]),
        )
    except InputError as error:
        raise MalformedError(error.faults[0].problem) from None
    policies = {name: root["policies"].optional(name, _policy) for name in POLICY_NAMES}
    return RoadmapData(
        horizon=horizon,
        plans=tuple(load_any_plan(case, file.parent / str(year)) for year in horizon.years),
        objective=root["objective"].text(),
        bound=root.optional("bound", JsonNode.number),
        policies={name: policy for name, policy in policies.items() if policy},
        is_interrupted=root["interrupted"].flag(),
    )


def _policy(node: JsonNode) -> SimplePolicy:
    return SimplePolicy(
        npv=node["npv"].number(),
        social_npv=node["social_npv"].number(),
        keeps_budget=node["keeps_budget"].flag(),
    )
