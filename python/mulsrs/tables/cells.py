"""Typing the cells of a table, and listing those that do not fit."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import polars as pl

from mulsrs.tables.columns import Column
from mulsrs.tables.grid import tidied, tidy
from mulsrs.tables.headers import Heading
from mulsrs.tables.hints import quoted
from mulsrs.tables.numbers import MARKS, Readings, plain_numbers, readings, shown_mark
from mulsrs.tables.options import ReadOptions
from mulsrs.tables.table import Table

_NO_VALUE = r"(?i)^(n/?a|null|none|[-–—/]+|无)$"
_UNLIMITED = r"(?i)^(inf|infinity|unlimited|∞)$"
_GUARDED_FORMULA = r"^'('*[=+\-@])"


def type_cells(
    table: Table, headings: Sequence[Heading], separator: str | None, options: ReadOptions
) -> None:
    """Turns the text of `table.frame` into ids and numbers in place."""
    text = table.frame
    numeric = [heading.column.name for heading in headings if heading.column.numeric]

    @cache
    def read(name: str) -> Readings:
        return readings(text[name])

    typed: list[pl.Series | pl.Expr] = []
    for heading in headings:
        column, cells = heading.column, text[heading.column.name]
        if column.required and cells.null_count():
            remedy = "Fill it in (a merged cell fills only its first row), or delete the row."
            _report(table, cells, cells.is_null(), "is empty", remedy)
        if not column.numeric:
            tidy_cells = tidied(pl.col(column.name))
            typed.append(
                tidy_cells.str.replace(_GUARDED_FORMULA, "$1")
                if column.name == "name"
                else tidy_cells
            )
            continue
        numbers = plain_numbers(cells)
        # Between commas, and in a measure, a lone point is the decimal mark unless something says otherwise.
        if (
            numbers is None
            or options.decimal == "comma"
            or not (separator == "," or column.kind == "measure")
        ):
            mark = (
                shown_mark([read(column.name)]) or options.decimal or shown_mark(map(read, numeric))
            )
            numbers = _numbers(
                table, cells, column, read(column.name), mark or "", separator, options
            )
        typed.append(_in_range(table, cells, column, numbers * heading.factor))
    table.frame = text.with_columns(typed)


def _numbers(
    table: Table,
    cells: pl.Series,
    column: Column,
    both: Readings,
    mark: str,
    separator: str | None,
    options: ReadOptions,
) -> pl.Series:
    mixed = all(both.votes(each) for each in MARKS)
    if mixed and not options.decimal:
        mark = max(MARKS, key=both.votes)
    if mark:
        numbers = both.by(mark)
    elif (
        column.kind == "measure"
    ):  # 1,234 km of track between two stops is less likely than a decimal comma
        numbers = pl.select(
            pl.when(both.point.abs() > both.comma.abs()).then(both.comma).otherwise(both.point)
        )[:, 0]
    else:
        numbers = both.point
        if separator != ",":
            remedy = f"If a comma is the decimal mark, {options.how('decimal', 'comma')}; if a point is, say point."
            problem = "is ambiguous: its mark may be for decimals or for thousands"
            _report(table, cells, both.ambiguous().arg_true().head(1), problem, remedy)
    if column.unlimited:
        numbers = numbers.set(cells.str.contains(_UNLIMITED).fill_null(False), float("inf"))
    unread = numbers.is_null() & cells.is_not_null()
    if unread.any():
        other_mark = unread & (both.point.is_not_null() | both.comma.is_not_null())
        remedy = f"Write every number of the column with a decimal {mark}."
        _report(table, cells, other_mark, "has another decimal mark than its column", remedy)
        _report_unread(table, cells, column, unread & ~other_mark)
    return numbers


def _report_unread(table: Table, cells: pl.Series, column: Column, unread: pl.Series) -> None:
    blank = unread & cells.str.contains(_NO_VALUE) & (not column.required)
    if blank.any():
        first = blank.arg_true()[0]
        problem = (
            f"{quoted(cells[first])} is read as an empty cell ({blank.sum():,} in this column)"
        )
        remedy = "Empty the cell, or give a number if its default is not meant."
        table.warnings.append(table.fault(problem, remedy, table.frame["row"][first], column.name))
    remedy = "Write a finite number alone, without a unit or other text."
    _report(table, cells, unread & ~blank, "is not a number", remedy)


def _in_range(table: Table, cells: pl.Series, column: Column, numbers: pl.Series) -> pl.Series:
    numbers = numbers.alias(column.name)
    wrong = ~column.range.holds(numbers).fill_null(True)
    if column.unlimited:
        wrong &= (numbers != float("inf")).fill_null(True)
    if not wrong.any():
        return numbers

    def describe(row: dict[str, Any]) -> tuple[str, str]:
        value, shown = row["value"], quoted(tidy(row["cell"]))
        if value != value or abs(value) == float("inf"):
            return (
                f"{shown} is not a finite number",
                "Give a number, or leave an optional cell empty.",
            )
        return (
            f"{shown} is {'negative' if value < 0 <= column.range.low else 'out of range'}",
            column.range.remedy(value),
        )

    rows = table.frame.with_columns(cell=cells, value=numbers).filter(wrong)
    table.faults += table.faults_at(rows, column.name, describe)
    return numbers.set(wrong, None)


def _report(table: Table, cells: pl.Series, where: pl.Series, problem: str, remedy: str) -> None:
    """Adds a fault for each cell that a mask or a list of positions picks."""
    rows = table.frame.with_columns(cell=cells)[
        where.arg_true() if where.dtype == pl.Boolean else where
    ]

    def describe(row: dict[str, Any]) -> tuple[str, str]:
        return f"{quoted(tidy(row['cell'])) if row['cell'] else 'the cell'} {problem}", remedy

    table.faults += table.faults_at(rows, cells.name, describe)
