"""Typing the cells of a table, and listing those that do not fit."""

import math
from collections.abc import Sequence

import polars as pl

from mulsrs.tables.columns import Column
from mulsrs.tables.grids.grid import NO_RESULT, tidied, tidy
from mulsrs.tables.grids.xlsx import NEVER_CALCULATED
from mulsrs.tables.headers import Heading
from mulsrs.tables.hints import quoted
from mulsrs.tables.numbers import MARKS, Readings, plain_numbers, readings, shown_mark
from mulsrs.tables.options import ReadOptions
from mulsrs.tables.table import InputTable, Row

_NO_VALUE = r"(?i)^(n/?a|null|none|[-–—/]+|无)$"
_UNLIMITED = r"(?i)^(inf|infinity|unlimited|∞)$"
_GUARDED_FORMULA = r"^'('*[=+\-@])"


def type_cells(
    table: InputTable, headings: Sequence[Heading], separator: str | None, options: ReadOptions
) -> None:
    """Turns the text of `table.frame` into ids and numbers in place."""
    for heading in headings:
        if heading.column.required:
            _report_empty(table, heading.column.name)
        _drop_failed_formulas(table, heading.column.name)
    numbers = _NumberReader(table, headings, separator, options)
    table.frame = table.frame.with_columns(
        [
            numbers.read(heading) if heading.column.numeric else _text(table, heading.column)
            for heading in headings
        ]
    )


def formula_problem(cell: str) -> tuple[str, str]:
    """The problem and the remedy of a workbook's cell that starts with `NO_RESULT`."""
    shown = tidy(cell)
    if shown == NEVER_CALCULATED:
        remedy = (
            "Open the workbook in a spreadsheet, recalculate it and save it; or type the value."
        )
        return "the formula was never calculated", remedy
    return f"the formula failed with {shown}", "Correct the formula, or type the value."


def _report_empty(table: InputTable, name: str) -> None:
    if table.frame[name].has_nulls():
        remedy = "Fill it in (a merged cell fills only its first row), or delete the row."
        empty = table.frame.filter(pl.col(name).is_null())
        table.report(empty, name, lambda _: ("the cell is empty", remedy))


def _drop_failed_formulas(table: InputTable, name: str) -> None:
    has_failed = table.frame[name].str.starts_with(NO_RESULT).fill_null(False)
    if has_failed.any():
        table.report(table.frame.filter(has_failed), name, lambda row: formula_problem(row[name]))
        table.frame = table.frame.with_columns(table.frame[name].set(has_failed, None))


def _text(table: InputTable, column: Column) -> pl.Series:
    cells = tidied(table.frame[column.name])
    return cells.str.replace(_GUARDED_FORMULA, "$1") if cells.str.starts_with("'").any() else cells


class _NumberReader:
    """Reads the numeric columns of one table, each of which may show the others' decimal mark."""

    def __init__(
        self,
        table: InputTable,
        headings: Sequence[Heading],
        separator: str | None,
        options: ReadOptions,
    ) -> None:
        self._table = table
        self._names = [heading.column.name for heading in headings if heading.column.numeric]
        self._between_commas = separator == ","
        self._options = options
        self._readings: dict[str, Readings] = {}

    def read(self, heading: Heading) -> pl.Series:
        column = heading.column
        # Between commas, and in a measure, a lone point is the decimal mark unless told otherwise.
        point_is_plain = self._between_commas or column.kind == "measure"
        numbers = None
        if point_is_plain and self._options.decimal != "comma":
            numbers = plain_numbers(self._table.frame[column.name])
        if numbers is None:
            numbers = self._as_typed(column)
        return self._in_range(column, (numbers * heading.factor).alias(column.name))

    def _both(self, name: str) -> Readings:
        if name not in self._readings:
            self._readings[name] = readings(self._table.frame[name])
        return self._readings[name]

    def _mark(self, name: str) -> str | None:
        both = self._both(name)
        is_mixed = all(both.votes(mark) for mark in MARKS)
        if is_mixed and not self._options.decimal:
            return max(MARKS, key=both.votes)
        own_mark = shown_mark([both]) or self._options.decimal
        return own_mark or shown_mark(map(self._both, self._names))

    def _as_typed(self, column: Column) -> pl.Series:
        cells = self._table.frame[column.name]
        both = self._both(column.name)
        mark = self._mark(column.name)
        if mark:
            numbers = both.by(mark)
        elif column.kind == "measure":
            numbers = both.smaller()  # 1,234 km between two stops is less likely than 1.234
        else:
            numbers = both.point
            if not self._between_commas:
                self._report_ambiguous(column, both.ambiguous())
        if column.unlimited:
            numbers = numbers.set(cells.str.contains(_UNLIMITED).fill_null(False), math.inf)
        is_unread = numbers.is_null() & cells.is_not_null()
        if is_unread.any():
            has_other_mark = is_unread & (both.point.is_not_null() | both.comma.is_not_null())
            remedy = f"Write every number of the column with a decimal {mark}."
            self._report(column, has_other_mark, "has another decimal mark than its column", remedy)
            self._report_unread(column, is_unread & ~has_other_mark)
        return numbers

    def _report_ambiguous(self, column: Column, is_ambiguous: pl.Series) -> None:
        how = self._options.how("decimal", "comma")
        problem = "is ambiguous: its mark may be for decimals or for thousands"
        remedy = f"If a comma is the decimal mark, {how}; if a point is, say point."
        self._report(column, is_ambiguous & is_ambiguous.is_first_distinct(), problem, remedy)

    def _report_unread(self, column: Column, is_unread: pl.Series) -> None:
        table = self._table
        cells = table.frame[column.name]
        is_blank = is_unread & cells.str.contains(_NO_VALUE) & (not column.required)
        if is_blank.any():
            first = table.frame.filter(is_blank).row(0, named=True)
            problem = f"{quoted(first[column.name])} is read as an empty cell"
            problem += f" ({is_blank.sum():,} in this column)"
            remedy = "Empty the cell, or give a number if its default is not meant."
            table.warnings.append(table.fault(problem, remedy, first["row"], column.name))
        remedy = "Write a finite number alone, without a unit or other text."
        self._report(column, is_unread & ~is_blank, "is not a number", remedy)

    def _in_range(self, column: Column, numbers: pl.Series) -> pl.Series:
        is_wrong = ~column.range.holds(numbers).fill_null(True)
        if column.unlimited:
            is_wrong &= (numbers != math.inf).fill_null(True)
        if not is_wrong.any():
            return numbers

        def describe(row: Row) -> tuple[str, str]:
            value = row["read as"]
            shown = quoted(tidy(row[column.name]))
            if not math.isfinite(value):
                remedy = "Give a number, or leave an optional cell empty."
                return f"{shown} is not a finite number", remedy
            verdict = "negative" if value < 0 <= column.range.low else "out of range"
            return f"{shown} is {verdict}", column.range.remedy(value)

        rows = self._table.frame.with_columns(numbers.alias("read as")).filter(is_wrong)
        self._table.report(rows, column.name, describe)
        return numbers.set(is_wrong, None)

    def _report(self, column: Column, is_faulty: pl.Series, problem: str, remedy: str) -> None:
        def describe(row: Row) -> tuple[str, str]:
            return f"{quoted(tidy(row[column.name]))} {problem}", remedy

        self._table.report(self._table.frame.filter(is_faulty), column.name, describe)
