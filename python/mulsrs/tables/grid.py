"""A grid: the cells of a file, sheet or frame as text, before anything is known of their meaning."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from mulsrs.errors import Fault, InputError

# Starts a cell that its source stored as a number, so that no decimal mark has to be inferred for it.
STORED_NUMBER = "\x01"

_HEAD_ROWS = 60
_INVISIBLE = "[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]"
_SPACES = "[\t-\r\xa0\u202f]+"


@dataclass(frozen=True)
class Grid:
    """Trimmed text, null where empty, and without empty rows. Column `row` holds the row numbers that a user sees."""

    file: str
    cells: pl.DataFrame
    separator: str | None = None  # of a text file
    fields: pl.Series | None = None  # how many each row of a text file has, empty ones included
    warnings: tuple[Fault, ...] = ()

    @property
    def columns(self) -> list[str]:
        return self.cells.columns[1:]

    @cached_property
    def head(self) -> list[list[str]]:
        """The rows among which a header is looked for."""
        rows = self.cells.head(_HEAD_ROWS).rows()
        return [[tidy(cell) if cell else "" for cell in row[1:]] for row in rows]


def make_grid(
    file: str,
    cells: pl.DataFrame,
    *,
    first_row: int = 1,
    separator: str | None = None,
    fields: pl.Series | None = None,
    warnings: tuple[Fault, ...] = (),
) -> Grid:
    """The grid of a frame of text."""
    if not cells.width:
        cells = pl.DataFrame(schema={"empty": pl.String})
    cells = cells.select(pl.all().str.strip_chars()).select(pl.when(pl.all() != "").then(pl.all()))
    cells.columns = [str(position) for position in range(cells.width)]
    filled = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    cells = cells.with_row_index("row", first_row).filter(filled)
    return Grid(file, cells, separator, None if fields is None else fields.filter(filled), warnings)


def frame_grid(name: str, given: Any) -> Grid:
    """The grid of a frame in memory, or of what polars makes one from. Its first data row is row 1."""
    try:
        frame = _as_frame(given)
        cells = frame.select(
            _as_text(pl.nth(position), dtype) for position, dtype in enumerate(frame.dtypes)
        )
    except (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError) as error:
        problem = f"is not a table of text and numbers ({str(error).partition(chr(10))[0]})"
        raise InputError(
            Fault(problem, "Give a polars or pandas frame, or a dict of lists.", name)
        ) from error
    header = pl.DataFrame({column: [column] for column in cells.columns})
    return make_grid(name, pl.concat([header, cells]), first_row=0)


def stored_numbers(numbers: pl.Expr) -> pl.Expr:
    """Floats as cells, exactly; a whole one has no ".0", since it may be an id."""
    return STORED_NUMBER + numbers.cast(pl.String).str.strip_suffix(".0")


def visible(cells: pl.Expr) -> pl.Expr:
    """Text without the characters that cannot be seen."""
    return cells.str.replace_all(_INVISIBLE, "")


def without_invisible(text: str) -> str:
    return re.sub(_INVISIBLE, "", text)


def tidied(cells: pl.Expr) -> pl.Expr:
    """Text on one line, with plain spaces and composed accents, so that what looks alike is equal."""
    return cells.str.strip_prefix(STORED_NUMBER).str.replace_all(_SPACES, " ").str.normalize("NFC")


def tidy(cell: str) -> str:
    """`tidied`, for one cell."""
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    return unicodedata.normalize("NFC", re.sub(_SPACES, " ", without_invisible(cell))).strip()


def _as_frame(given: Any) -> pl.DataFrame:
    if isinstance(given, pl.LazyFrame):
        return given.collect()
    if isinstance(given, str | bytes):
        raise TypeError("it is text")
    if type(given).__module__.startswith(
        "pandas"
    ):  # polars would need pyarrow, and NaN is pandas's empty cell
        given = given.reset_index() if any(given.index.names) else given
        given = {
            str(name): cells.astype(object).where(cells.notna(), None).tolist()
            for name, cells in given.items()
        }
    return (
        given
        if isinstance(given, pl.DataFrame)
        else pl.DataFrame(given, strict=False, infer_schema_length=None)
    )


def _as_text(column: pl.Expr, dtype: pl.DataType) -> pl.Expr:
    return (
        stored_numbers(column) if dtype.is_numeric() else visible(column.cast(pl.String))
    ).name.keep()
