"""The names that format 1 learnt after its first release, which ignored them.

A case of that time may have a file or a column of its user's own under such a name. So in format
1, what cannot be read there is ignored with a warning, and what is used gets a note.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import polars as pl

from mulsrs.case.reader.config import Config
from mulsrs.case.settings import SETTINGS
from mulsrs.errors import Fault
from mulsrs.tables import Column, Grid, InputTable, find_header

LATER_COLUMNS = {
    "stations": ("capital_cost", "handling_cost"),
    "hubs": ("capital_cost",),
    "depots": ("access", "fixed_cost", "capital_cost", "handling_cost", "ready"),
    "roads": ("source",),
}
_IF_OWN = "If it is your own, give it another name."


def trains_may_be_own(config: Config) -> bool:
    """Whether nothing else shows that the table of that name is meant as a timetable."""
    speaks_of_trains = any(key.startswith(("trains.", "files.trains.")) for key in config.given)
    return config.format == 1 and not config.is_of_frames and not speaks_of_trains


def ignored_table(faults: list[Fault]) -> Fault:
    first = faults[0]
    problem = f"{first.problem.rstrip('.')}{_more(faults)}, so the table of trains is ignored"
    return replace(first, problem=problem, remedy=f"{first.remedy} {_IF_OWN}")


def readable_columns(
    name: str, columns: tuple[Column, ...], grid: Grid
) -> tuple[list[Column], list[Fault]]:
    """A table's columns but for the later ones whose header is at fault, and a warning for each."""
    later = [column for column in columns if column.name in LATER_COLUMNS.get(name, ())]
    first = [column for column in columns if column not in later]
    if not later or not find_header(grid, columns).faults or find_header(grid, first).faults:
        return list(columns), []
    faults = {column.name: find_header(grid, [*first, column]).faults for column in later}
    warnings = [_ignored(found, "the column is") for found in faults.values() if found]
    return [column for column in columns if not faults.get(column.name)], warnings


def excuse_later_columns(tables: Mapping[str, InputTable]) -> None:
    """Turns their faults into warnings. A faulty cell is empty already."""
    for _, column, table in _found(tables):
        faults = [fault for fault in table.faults if fault.column == table.headers[column]]
        if not faults:
            continue
        table.faults = [fault for fault in table.faults if fault not in faults]
        if any("ambiguous" in fault.problem for fault in faults):
            table.frame = table.frame.drop(column)
            table.warnings.append(_ignored(faults, "the column is"))
        else:
            table.warnings.append(_ignored(faults, "such cells are"))


def notes_on_use(tables: Mapping[str, InputTable], config: Config) -> Iterator[str]:
    """On each later name that makes a difference, unless a setting shows that it is meant."""
    for name, column, table in _found(tables):
        setting = SETTINGS.get("trains.ready" if column == "ready" else f"{name}.{column}")
        if setting is None or setting.key in config.given or column not in table.frame.columns:
            continue
        if table.frame.select((pl.col(column) != setting.default).any()).item():
            yield (
                f"The column {table.headers[column]} of {table.file} is used as {setting.key}: "
                f"{setting.help}. If it means something else, rename it."
            )
    if "trains" in tables and tables["trains"].frame.height and trains_may_be_own(config):
        yield f"The table {tables['trains'].file} is used as the trains that may carry freight."


def _found(tables: Mapping[str, InputTable]) -> Iterator[tuple[str, str, InputTable]]:
    for name, table in tables.items():
        for column in LATER_COLUMNS.get(name, ()):
            if column in table.headers:
                yield name, column, table


def _ignored(faults: list[Fault], what: str) -> Fault:
    first = faults[0]
    problem = f"{first.problem}{_more(faults)}, so {what} ignored"
    remedy = f"{first.remedy} If the column is your own, give it another name."
    return replace(first, problem=problem, remedy=remedy)


def _more(faults: list[Fault]) -> str:
    return " (and more)" if len(faults) > 1 else ""
