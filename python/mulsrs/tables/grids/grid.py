"""A grid: the cells of a file, sheet or frame as text, before their meaning is known."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from mulsrs.errors import Fault

# Starts a cell that its source stored as a number, so that it needs no decimal mark inferred.
STORED_NUMBER = "\x01"
# Starts a cell of a workbook whose formula failed, or was never calculated.
NO_RESULT = "\x02"

HEAD_ROWS = 60  # among which a header is looked for

_INVISIBLE_CODES = (*range(0x00, 0x09), *range(0x0E, 0x20), 0x7F, 0x200B, 0xFEFF)
_INVISIBLE_CHARACTERS = "".join(map(chr, _INVISIBLE_CODES))
_INVISIBLE = f"[{_INVISIBLE_CHARACTERS}]"
_SPACES = "[\t-\r\xa0\u202f]+"


@dataclass(frozen=True)
class Grid:
    """Trimmed text, null where empty, without empty rows. `row` has the numbers a user sees."""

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
        rows = self.cells.head(HEAD_ROWS).rows()
        return [[tidy(cell or "") for cell in row[1:]] for row in rows]

    def row_number(self, index: int) -> int:
        return int(self.cells["row"][index])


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
    cells.columns = [str(position) for position in range(cells.width)]
    cells = cells.select(pl.all().str.strip_chars())
    cells = cells.select(pl.when(pl.all() != "").then(pl.all()))
    is_filled = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    cells = cells.with_row_index("row", first_row).filter(is_filled)
    if fields is not None:
        fields = fields.filter(is_filled)
    return Grid(file, cells, separator, fields, warnings)


def stored_numbers(numbers: pl.Expr) -> pl.Expr:
    """Floats as cells, exactly; a whole one has no ".0", since it may be an id."""
    return STORED_NUMBER + numbers.cast(pl.String).str.strip_suffix(".0")


def visible(cells: pl.Expr) -> pl.Expr:
    """Text without the characters that cannot be seen."""
    return cells.str.replace_all(_INVISIBLE, "")


def without_invisible(text: str) -> str:
    """Python finds one character in a large text many times faster than a class of them."""
    for character in _INVISIBLE_CHARACTERS:
        if character in text:
            text = text.replace(character, "")
    return text


def tidied(cells: pl.Series) -> pl.Series:
    """Text on one line, with plain spaces and composed accents: what looks alike is equal."""
    if not cells.str.contains("[^ -~]").any():
        return cells
    cells = cells.str.strip_chars_start(STORED_NUMBER + NO_RESULT)
    return cells.str.replace_all(_SPACES, " ").str.normalize("NFC")


def tidy(cell: str) -> str:
    """`tidied`, for one cell."""
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    return unicodedata.normalize("NFC", re.sub(_SPACES, " ", without_invisible(cell))).strip()
