"""Delimited text to a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables.grids.encodings import decode
from mulsrs.tables.grids.grid import HEAD_ROWS, Grid, make_grid, without_invisible
from mulsrs.tables.limits import MAX_CELLS, MAX_COLUMNS, MOST_ROWS, refuse_beyond
from mulsrs.tables.options import ReadOptions

# A tie goes to the earlier, since commas also stand in numbers.
_SEPARATORS = ("\t", ";", "|", ",", "\uff0c")
_SAMPLE_CHARACTERS = 1_000_000
_BATCH_ROWS = 50_000  # split at a time, which bounds the memory that splitting takes
_SPLIT = "\x00"  # stands between the fields of a record once its quotes are resolved

CountKnown = Callable[[Iterable[str]], int]  # counts the headers that it recognises in a row


def text_grid(data: bytes, file: str, options: ReadOptions, known: CountKnown) -> Grid:
    """The grid of a text file."""
    text, warnings = decode(data, file, options)
    text = without_invisible(text)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # a cell may hold a whole shape
    first_row = 1
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator = declared[1]
        text = text[declared.end() :]
        first_row = 2
    else:
        separator = _separator(text, known)
    line_count = text.count("\n")
    if line_count > MOST_ROWS + HEAD_ROWS:  # the header and what is above it do not count
        refuse_beyond(line_count, MOST_ROWS, "rows", file)

    records, between = _records(text, separator, file, first_row)
    del text  # as large as the file
    fields = records.str.count_matches(between, literal=True) + 1
    width = int(fields.to_numpy().max(initial=1))
    refuse_beyond(width, MAX_COLUMNS, "columns", file)
    refuse_beyond(width * len(records), MAX_CELLS, "cells", file)
    cells = pl.concat(
        records.slice(start, _BATCH_ROWS).str.split_exact(between, width - 1).struct.unnest()
        for start in range(0, max(len(records), 1), _BATCH_ROWS)
    )
    return make_grid(
        file,
        cells,
        first_row=first_row,
        separator=separator,
        fields=fields,
        warnings=tuple(warnings),
    )


def _separator(text: str, known: CountKnown) -> str:
    """The separator that brings out a header, or else cuts the most lines to the same width."""
    sample = islice(io.StringIO(text[:_SAMPLE_CHARACTERS]), HEAD_ROWS)
    lines = [line for line in sample if line.strip()]

    def merit(separator: str) -> tuple[int, int]:
        rows = []
        with suppress(csv.Error):  # the full reading reports it
            reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
            rows = [row for row in reader if len(row) > 1]
        headers = max(map(known, rows), default=0)
        rows_alike = max(Counter(map(len, rows)).values(), default=0)
        return headers if headers > 1 else 0, rows_alike

    present = [mark for mark in _SEPARATORS if any(mark in line for line in lines)]
    best = present[0] if len(present) == 1 else max(present, key=merit, default=",")
    # Spaces also stand in titles and names, so they count only if nothing else cuts most lines.
    cuts_most = 2 * sum(best in line for line in lines) >= len(lines)
    if not cuts_most and merit(" ")[0] > merit(best)[0]:
        return " "
    return best


def _records(text: str, separator: str, file: str, first_row: int) -> tuple[pl.Series, str]:
    """The records without their quotes, and what stands between their fields."""
    if separator != " ":
        lines = pl.Series([text]).str.split("\n")[0]
        if '"' not in text:
            return lines, separator
        if lines.str.contains(_plainly_quoted(separator)).all():
            return lines.str.replace_all('"', "", literal=True), separator
    return pl.Series(_unquoted(text, separator, file, first_row), dtype=pl.String), _SPLIT


def _plainly_quoted(separator: str) -> str:
    """A line whose quotes guard nothing, as when a program quotes every text."""
    mark = rf"\x{{{ord(separator):x}}}"
    cell = f'(?:"[^"{mark}]*"|[^"{mark}]*)'
    return f"^{cell}(?:{mark}{cell})*$"


def _unquoted(text: str, separator: str, file: str, first_row: int) -> list[str]:
    """The records of a text with quotes, their fields joined by `_SPLIT`."""
    unpadded = text
    if separator != " ":
        unpadded = re.sub(f'" +(?=[{re.escape(separator)}\n]|$)', '"', text)
    for attempt in (text, unpadded):
        records: list[str] = []
        with suppress(csv.Error, ValueError):
            lines = io.StringIO(attempt)
            for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
                records.append(_SPLIT.join(row))
            return records
    remedy = 'Close the quote at the end of its cell, and write a quote inside a cell as "".'
    row_number = first_row + len(records)
    raise InputError(Fault("has a quotation mark out of place", remedy, file, row_number))
