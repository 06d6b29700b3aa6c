"""Writing results, and never over an input."""

from pathlib import Path

import polars as pl
import polars.selectors as cs

from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.files import write_text
from mulsrs.plans.document import plan_json
from mulsrs.plans.plan import Plan

TABLES = ("pairs", "terminals", "shares", "deliveries", "stations", "hubs", "routes", "line_loads", "link_loads")
_ONLY_IN_A_CASE = ("case.toml", "links.csv", "depots.csv", "customers.csv", "demand.csv")


def check_folder(folder: Path, case: Case) -> None:
    """Refuses a place that cannot take results. In a case's folder, `stations.csv` and `hubs.csv` would be lost."""
    remedy = "Choose another folder for the results."
    try:
        nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
        if not nearest.is_dir():
            raise InputError(Fault("is a file, not a folder", remedy, str(nearest)))
        inputs = list(case.source.glob("*.?sv")) if case.source and case.source.is_dir() else []
        folders_read = {file.resolve().parent for file in inputs} | {case.source and case.source.resolve()}
        if folder.resolve() in folders_read or any((folder / name).exists() for name in _ONLY_IN_A_CASE):
            raise InputError(Fault("holds a case, whose tables the results would overwrite", remedy, str(folder)))
    except OSError as error:
        raise InputError(Fault(f"cannot be used ({error.strerror})", remedy, str(folder))) from error


def save_plan(plan: Plan, folder: Path) -> None:
    from mulsrs.report import write_report

    check_folder(folder, plan.case)
    write_text(folder / "plan.json", plan_json(plan))
    for name in TABLES:
        write_csv(getattr(plan, name), folder / f"{name}.csv")
    write_report(plan, folder)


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
