"""Reading, checking and loading a plan of either format."""

import os
from pathlib import Path

from mulsrs.case import Case
from mulsrs.plans import door_to_door
from mulsrs.plans.arguments import checked_case
from mulsrs.plans.checker import broken_rules
from mulsrs.plans.document import Document
from mulsrs.plans.door_to_door import DoorToDoorData, DoorToDoorDocument
from mulsrs.plans.plan import PlanData
from mulsrs.plans.storage.folder import save_tables
from mulsrs.plans.storage.json_node import JsonNode
from mulsrs.plans.storage.reader import STORED_PLAN, interpret, is_door_to_door, plan_file
from mulsrs.plans.storage.stored_plan import (
    PlanSource,
    as_planned,
    document_in,
    name_of,
    overrides_of,
    plan_from,
)

AnyPlan = PlanData | DoorToDoorData
AnyPlanSource = PlanSource | DoorToDoorData | DoorToDoorDocument


def check_plan(case: Case, plan: AnyPlanSource) -> list[str]:
    """The rules that a plan, saved or not, breaks under its own overrides; none if it is valid."""
    case = checked_case(case)
    document = read_any_plan(plan)
    if isinstance(document, Document):
        return broken_rules(as_planned(case, overrides_of(document, case), name_of(plan)), document)
    case = as_planned(case, document.overrides, name_of(plan))
    return door_to_door.broken_rules(case, document)


def load_any_plan(case: Case, plan: AnyPlanSource) -> PlanData | DoorToDoorData:
    """Applies the plan's overrides, and refuses an invalid plan."""
    case = checked_case(case)
    document = read_any_plan(plan)
    if isinstance(document, Document):
        return plan_from(case, document, name_of(plan))
    return door_to_door.plan_from(case, document, name_of(plan))


def save_any_tables(plan: AnyPlan, folder: Path) -> None:
    """Writes `plan.json` and the CSV tables."""
    if isinstance(plan, PlanData):
        save_tables(plan, folder)
    else:
        door_to_door.save_tables(plan, folder)


def read_any_plan(plan: AnyPlanSource) -> Document | DoorToDoorDocument:
    """What a plan states, in whichever form it is given."""
    if isinstance(plan, DoorToDoorData | DoorToDoorDocument):
        return door_to_door.document_in(plan)
    if isinstance(plan, str | os.PathLike):
        return STORED_PLAN.read(plan_file(plan), _by_its_format)
    return document_in(plan)


def _by_its_format(root: JsonNode) -> Document | DoorToDoorDocument:
    return door_to_door.interpret(root) if is_door_to_door(root) else interpret(root)
