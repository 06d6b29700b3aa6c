"""Pointing a warning at the row that it is about."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case.data import CaseData
from mulsrs.errors import Fault
from mulsrs.tables import quoted

MOST_ROWS = 10  # that one kind of warning is given for


def warning(
    case: CaseData,
    table: str,
    problem: str,
    remedy: str,
    *,
    index: int | None = None,
    column: str | None = None,
) -> Fault:
    """`index` is of a row of the case's frame, which has a row number if it is as it was read."""
    rows = case._origin.rows.get(table, pl.Series())
    is_as_read = len(rows) == getattr(case, table).height
    row = rows[index] if index is not None and is_as_read else None
    return Fault(problem, remedy, case._origin.files.get(table, table), row, column)


def first_and_more(is_suspect: NDArray[np.bool_]) -> tuple[int, str]:
    """The first row that a mask picks, and words for the others."""
    more = int(is_suspect.sum()) - 1
    return int(is_suspect.argmax()), f" (and {more:,} more like it)" if more else ""


def place_named(places: pl.DataFrame, index: int) -> str:
    """A place's id, and its name if it has one."""
    id_, name = places.select("id", "name").row(index)
    return quoted(id_) if name == id_ else f"{quoted(id_)} ({name})"
