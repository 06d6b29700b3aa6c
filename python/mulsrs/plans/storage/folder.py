"""Writing a plan and its tables."""

import glob
import math
from pathlib import Path

import polars as pl
import polars.selectors as cs

from mulsrs.files import write_text
from mulsrs.plans.plan import PlanData
from mulsrs.plans.storage.destination import check_folder
from mulsrs.plans.storage.reader import plan_file
from mulsrs.plans.storage.writer import plan_json

TABLES = (
    "pairs",
    "terminals",
    "shares",
    "deliveries",
    "stations",
    "hubs",
    "routes",
    "line_loads",
    "link_loads",
    "depots",
)
DOOR_TO_DOOR_TABLES = (
    "flows",
    "pairs",
    "entries",
    "stations",
    "hubs",
    "terminals",
    "shuttles",
    "consignments",
    "link_loads",
    "trains",
    "train_stops",
    "loading_lists",
)
ROAD_DESIGN_TABLES = ("flows", "terminals", "shuttles")
"""A door-to-door plan also has these of its design by road, as `by_road_flows` and so on."""
_EVERY_TABLE = (*TABLES, *DOOR_TO_DOOR_TABLES, *(f"by_road_{name}" for name in ROAD_DESIGN_TABLES))
_NAMES = ("plan.json", *(f"{name}.csv" for name in dict.fromkeys(_EVERY_TABLE)))
PLAN_FILES = (*_NAMES, *(f"*/{name}" for name in _NAMES))
"""Patterns for the files of every plan in a folder of results and its subfolders."""

_START_OF_A_FORMULA = r"^(\s*[=+\-@]|[\t\r])"
_BYTE_ORDER_MARK = "\ufeff"


def save_tables(plan: PlanData, folder: Path) -> None:
    """Writes `plan.json` and the CSV tables."""
    check_folder(folder, plan.case)
    write_text(folder / "plan.json", plan_json(plan))
    for name in TABLES:
        write_csv(getattr(plan, name), folder / f"{name}.csv")


def files_of_plan(plan: str | Path, folder: Path) -> list[str]:
    """Patterns for this stored plan's files, if it lies in the folder or below it."""
    home = plan_file(plan).resolve().parent
    if not home.is_relative_to(folder.resolve()):
        return []
    subfolder = home.relative_to(folder.resolve())
    return [glob.escape((subfolder / name).as_posix()) for name in _NAMES]


def write_csv(table: pl.DataFrame, path: Path) -> None:
    """Writes a table for spreadsheets and scripts alike.

    Text that a spreadsheet would run as a formula gets a leading apostrophe, and an unlimited
    capacity is left empty.
    """
    flat = table.with_columns(cs.list().list.join(" > "))
    text = flat.with_columns(
        cs.string().str.replace(_START_OF_A_FORMULA, "'$1"),
        cs.float().replace(math.inf, None),
    ).write_csv()
    # Excel takes a file for UTF-8 only by its byte order mark, but some scripts trip over one.
    write_text(path, text if text.isascii() else _BYTE_ORDER_MARK + text)
