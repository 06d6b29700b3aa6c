"""A table: typed columns, with the rows that they came from and what is wrong with them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from mulsrs.errors import Fault

MOST_FAULTS_OF_A_KIND = 100

Row = dict[str, Any]
Describe = Callable[[Row], tuple[str, str]]  # gives a row's problem and remedy


@dataclass
class InputTable:
    """`frame` has the column `row` and the columns that were found. A faulty cell is null."""

    file: str
    frame: pl.DataFrame
    headers: dict[str, str]  # as typed, by column
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def fault(
        self, problem: str, remedy: str, row: int | None = None, column: str | None = None
    ) -> Fault:
        header = column and self.headers.get(column, column)
        return Fault(problem, remedy, self.file, row, header)

    def faults_at(self, rows: pl.DataFrame, column: str | None, describe: Describe) -> list[Fault]:
        """A fault for each of the rows, up to a number."""
        faults = []
        for row in rows.head(MOST_FAULTS_OF_A_KIND).iter_rows(named=True):
            # In a matrix, the cell's column is that of the id above it.
            faults.append(self.fault(*describe(row), row["row"], row.get("header", column)))
        if more := rows.height - len(faults):
            problem = f"{more:,} more rows are like those above"
            faults.append(self.fault(problem, "Correct them too.", None, column))
        return faults

    def report(self, rows: pl.DataFrame, column: str | None, describe: Describe) -> None:
        """Adds those faults to the table's own."""
        self.faults += self.faults_at(rows, column, describe)
