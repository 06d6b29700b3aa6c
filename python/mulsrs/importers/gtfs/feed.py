"""The files of a GTFS feed, read as columns of text."""

import codecs
import csv
import io
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import IO

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.importers.gtfs.feed_files import DOWNLOAD, REQUIRED, UNREADABLE, FeedFile, feed_files
from mulsrs.tables import ReadOptions, checked_encoding, decode

MAX_ROWS = 10_000_000
MAX_LINE_CHARACTERS = 1_000_000

_BATCH_ROWS = 20_000
# A file up to this size is decoded whole, which lets its encoding be inferred.
_WHOLE_BYTES = 10 * 10**6

Record = tuple[int, list[str]]  # its line in the file, and its cells


class Feed:
    """An open feed. Large files are streamed, so only the rows that are kept cost memory."""

    def __init__(self, files: dict[str, FeedFile], encoding: str | None) -> None:
        self._files = files
        self._encoding = encoding
        self.warnings: list[Fault] = []

    def read(
        self,
        name: str,
        required: Sequence[str],
        optional: Sequence[str] = (),
        *,
        only: Container[str] | None = None,
    ) -> pl.DataFrame:
        """The given columns as text ("" where empty or absent), and `row`, the line in the file.

        `only` keeps the rows whose first required column is in it. An absent file has no rows.
        """
        text_columns = dict.fromkeys([*required, *optional], pl.String())
        schema = pl.Schema({**text_columns, "row": pl.Int64()})
        batches = [pl.DataFrame(schema=schema)]
        if name in self._files:
            with self._text(name) as text:
                rows = _rows(_records(text, name), name, required, optional, only)
                while batch := list(islice(rows, _BATCH_ROWS)):
                    batches.append(pl.DataFrame(batch, schema=schema, orient="row"))
                    _check_rows(sum(map(len, batches)), name)
        return pl.concat(batches).with_columns(pl.col(pl.String).str.strip_chars())

    @contextmanager
    def _text(self, name: str) -> Iterator[IO[str]]:
        file = self._files[name]
        encoding = self._encoding or "utf-8"
        try:
            with file.open() as raw:
                if file.size <= _WHOLE_BYTES:
                    options = ReadOptions(encoding=self._encoding)
                    text, warnings = decode(raw.read(file.size), name, options)
                    self.warnings += warnings
                    yield io.StringIO(text, newline="")
                else:
                    if raw.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
                        encoding = "utf-16"
                    raw.seek(0)
                    yield io.TextIOWrapper(raw, encoding, newline="")
        except UnicodeError as error:
            remedy = "Name the feed's encoding with --encoding, such as cp1252, gbk or shift_jis."
            raise InputError(Fault(f"is not {encoding} text", remedy, name)) from error
        except UNREADABLE as error:
            raise InputError(Fault(f"cannot be read ({error})", DOWNLOAD, name)) from error


@contextmanager
def open_feed(path: Path, encoding: str | None = None) -> Iterator[Feed]:
    """Opens a zip or a folder."""
    if encoding:
        checked_encoding(encoding)
    with feed_files(path) as files:
        yield Feed(files, encoding)


def _check_rows(count: int, name: str) -> None:
    if count > MAX_ROWS:
        problem = f"has more than {MAX_ROWS:,} rows for the chosen routes, which is the limit"
        raise InputError(Fault(problem, "Choose fewer routes with --routes.", name))


def _lines(text: IO[str], name: str) -> Iterator[str]:
    for number, line in enumerate(iter(partial(text.readline, MAX_LINE_CHARACTERS), ""), start=1):
        if len(line) == MAX_LINE_CHARACTERS:
            problem = f"is past the limit of {MAX_LINE_CHARACTERS:,} characters"
            raise InputError(Fault(problem, DOWNLOAD, name, number))
        yield line


def _records(text: IO[str], name: str) -> Iterator[Record]:
    lines = _lines(text, name)
    header = next(lines, "").lstrip("\ufeff")
    separator = max(",;\t", key=header.count)
    reader = csv.reader(chain([header], lines), delimiter=separator, skipinitialspace=True)
    remedy = "Close the quotation mark, or remove it."
    row = 1
    try:
        for cells in reader:
            if reader.line_num > row and _holds_rows(cells, header, separator):
                problem = "opens a quotation that runs over the next rows"
                raise InputError(Fault(problem, remedy, name, row))
            yield row, cells
            row = reader.line_num + 1
    except csv.Error as error:
        raise InputError(Fault(f"is not CSV ({error})", remedy, name, row)) from error


def _holds_rows(cells: list[str], header: str, separator: str) -> bool:
    """A description may run over lines. A cell that holds whole rows has swallowed them."""
    later_lines = (line for cell in cells for line in cell.splitlines()[1:])
    return any(line.count(separator) >= header.count(separator) for line in later_lines)


def _header(records: Iterator[Record], name: str, required: Sequence[str]) -> list[str]:
    """The names in the first row that has any. An optional file may have none."""
    cells = next((cells for _, cells in records if any(cells)), [])
    header = [cell.strip().lower() for cell in cells]
    if not header and name in REQUIRED:
        raise InputError(Fault("is empty", DOWNLOAD, name))
    missing = [column for column in required if column not in header]
    if header and missing:
        problem = f"has no column {', '.join(missing)}"
        raise InputError(Fault(problem, "The first row must name the columns.", name, 1))
    return header


def _rows(
    records: Iterator[Record],
    name: str,
    required: Sequence[str],
    optional: Sequence[str],
    only: Container[str] | None,
) -> Iterator[tuple[str | int, ...]]:
    header = _header(records, name, required)
    width = len(header)
    # Each row gains two cells: an empty one, which stands for absent columns, and its number.
    positions = [
        header.index(column) if column in header else width for column in (*required, *optional)
    ]
    pick = itemgetter(*positions, width + 1)
    for row, cells in records:
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        wanted = any(map(str.strip, cells)) if only is None else cells[positions[0]].strip() in only
        if not wanted:
            continue
        if len(cells) > width and "".join(cells[width:]).strip():
            problem = f"has {len(cells)} cells under {width} columns"
            remedy = "Put text that holds a comma in quotation marks."
            raise InputError(Fault(problem, remedy, name, row))
        yield pick((*cells[:width], "", row))
