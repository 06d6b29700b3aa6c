"""A door-to-door plan's files, and bringing a stored plan and a case together."""

import os
from pathlib import Path

import polars as pl

from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.files import write_text
from mulsrs.plans.door_to_door.checker import broken_rules
from mulsrs.plans.door_to_door.document import DoorToDoorDocument, document_json, interpret
from mulsrs.plans.door_to_door.plan import DoorToDoorData, build_plan, document_of
from mulsrs.plans.storage.destination import check_folder
from mulsrs.plans.storage.folder import DOOR_TO_DOOR_TABLES, ROAD_DESIGN_TABLES, write_csv
from mulsrs.plans.storage.json_node import JsonNode
from mulsrs.plans.storage.reader import STORED_PLAN, is_door_to_door, plan_file
from mulsrs.plans.storage.stored_plan import as_planned, name_of, refuse_if_broken


def plan_json(plan: DoorToDoorData) -> str:
    return document_json(document_of(plan))


def tables_of(plan: DoorToDoorData) -> dict[str, pl.DataFrame]:
    """By the names of their files and sheets."""
    by_road = {f"by_road_{name}": getattr(plan.by_road, name) for name in ROAD_DESIGN_TABLES}
    return {name: getattr(plan, name) for name in DOOR_TO_DOOR_TABLES} | by_road


def save_tables(plan: DoorToDoorData, folder: Path) -> None:
    """Writes `plan.json` and the CSV tables."""
    check_folder(folder, plan.case)
    write_text(folder / "plan.json", plan_json(plan))
    for name, table in tables_of(plan).items():
        write_csv(table, folder / f"{name}.csv")


def document_in(plan: object) -> DoorToDoorDocument:
    """What a door-to-door plan states, valid or not, in whichever form it is given."""
    if isinstance(plan, DoorToDoorDocument):
        return plan
    if isinstance(plan, DoorToDoorData):
        return document_of(plan)
    if not isinstance(plan, str | os.PathLike):
        kind = type(plan).__name__
        raise InputError(f"Expected a door-to-door plan or the path of one, not a {kind}.")
    return STORED_PLAN.read(plan_file(Path(plan)), lambda root: _interpret(root, name_of(plan)))


def parse_document(text: str | bytes, name: str = "the plan") -> DoorToDoorDocument:
    """Reads the text of a `plan.json`. `name` is what an error calls it."""
    return STORED_PLAN.parse(text, name, lambda root: _interpret(root, name))


def plan_from(case: Case, document: DoorToDoorDocument, name: str = "the plan") -> DoorToDoorData:
    """Applies the plan's overrides, and refuses an invalid plan."""
    case = as_planned(case, document.overrides, name)
    refuse_if_broken(broken_rules(case, document), name)
    return build_plan(
        case,
        document.with_metro.design,
        document.by_road.design,
        objective=document.objective,
        bound=document.with_metro.bound,
        road_bound=document.by_road.bound,
        run=document.run,
    )


def _interpret(root: JsonNode, name: str) -> DoorToDoorDocument:
    if not is_door_to_door(root):
        problem = "is a networked or an independent plan, and only a door-to-door one will do here"
        raise InputError(Fault(problem, "Give one made with `--scenario door-to-door`.", name))
    return interpret(root)
