"""The tables and the page of a study of many runs, in the folder that also stores those runs."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from mulsrs.errors import InputError
from mulsrs.files import results_folder
from mulsrs.plans import AnyPlan, save_any_tables, write_csv
from mulsrs.report.kit import Page


def update_table(table: pl.DataFrame, path: Path) -> bool:
    """Returns whether it was written. Excel holds a file that it shows, which must stop no run."""
    try:
        write_csv(table, path)
    except InputError:
        return False
    return True


def writable_name(table: pl.DataFrame, path: Path) -> tuple[str, list[str]]:
    """The name under which a finished study can write its table, and a note if that is another."""
    if update_table(table, path):
        return path.name, []
    other = f"{path.stem}-latest{path.suffix}"
    note = (
        f"{path.name} could not be replaced, perhaps because it is open in a spreadsheet, so it "
        f"may be out of date. The whole table is in {other}. Close {path.name} and repeat the "
        "command, which makes no run twice."
    )
    return other, [note]


def write_plan(plan: AnyPlan, folder: Path) -> None:
    """As a run of its own, so that a report that was drawn there goes with the old plan."""
    with results_folder(folder) as stage:
        save_any_tables(plan, stage)


def write_study(
    folder: Path, tables: Mapping[str, pl.DataFrame], page: Page, keep: tuple[str, ...]
) -> None:
    """Writes the tables, by their files' names, and `report.html`. See `results_folder`."""
    with results_folder(folder, keep=keep) as stage:
        for name, table in tables.items():
            write_csv(table, stage / name)
        page.write(stage / "report.html")
