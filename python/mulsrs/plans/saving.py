"""Writing results, and never over an input."""

import os
from pathlib import Path

import polars as pl
import polars.selectors as cs

from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.files import write_text
from mulsrs.plans.document import plan_json
from mulsrs.plans.plan import PlanData
from mulsrs.plans.reading import plan_file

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
)
_ONLY_IN_A_CASE = ("case.toml", "links.csv", "links.tsv", "links.xlsx", "links.xls")


def check_folder(folder: Path, case: Case) -> None:
    """Refuses a place that cannot take results. In a case's folder, `stations.csv` and `hubs.csv` would be lost."""
    remedy = "Choose another folder for the results."
    try:
        nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
        if not nearest.is_dir():
            raise InputError(Fault("is a file, not a folder", remedy, str(nearest)))
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError(Fault("cannot be written to", remedy, str(nearest)))
        inputs = [case.source / name for name in case._origin.files.values()] if case.source else []
        folders_read = {file.resolve().parent for file in inputs} | {
            case.source and case.source.resolve()
        }
        if case.source and case.source.resolve() == folder.resolve() / "plan.xlsx":
            raise InputError(
                Fault(
                    "is the case, and the plan's workbook would replace it",
                    remedy,
                    str(case.source),
                )
            )
        if folder.resolve() in folders_read or any(
            (folder / name).exists() for name in _ONLY_IN_A_CASE
        ):
            raise InputError(
                Fault("holds a case, whose tables the results would overwrite", remedy, str(folder))
            )
    except OSError as error:
        raise InputError(
            Fault(f"cannot be used ({error.strerror})", remedy, str(folder))
        ) from error


def check_not_overwritten(earlier_plan: Path, folder: Path) -> None:
    """Refuses a folder whose `plan.json` is the plan that the run starts from."""
    source, target = plan_file(earlier_plan), folder / "plan.json"
    if source.exists() and target.exists() and source.samefile(target):
        raise InputError(
            Fault(
                "would be overwritten by the new plan", "Give another folder as --out.", str(source)
            )
        )


def save_tables(plan: PlanData, folder: Path) -> None:
    """Writes `plan.json` and the CSV tables."""
    check_folder(folder, plan.case)
    write_text(folder / "plan.json", plan_json(plan))
    for name in TABLES:
        write_csv(getattr(plan, name), folder / f"{name}.csv")


def write_csv(table: pl.DataFrame, path: Path) -> None:
    """Writes a table for spreadsheets and scripts alike.

    Text that a spreadsheet would run as a formula gets a leading apostrophe, and an unlimited capacity is left empty.
    """
    text = (
        table.with_columns(cs.list().list.join(" > "))
        .with_columns(_as_text(cs.string()), cs.float().replace(float("inf"), None))
        .write_csv()
    )
    # Excel takes a file for UTF-8 only by its byte order mark, which some scripts trip over: add it only where needed.
    write_text(path, text if text.isascii() else f"\ufeff{text}")


def _as_text(cells: pl.Expr) -> pl.Expr:
    return cells.str.replace(r"^(\s*[=+\-@]|[\t\r])", "'$1")
