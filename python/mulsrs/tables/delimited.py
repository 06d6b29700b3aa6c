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
from mulsrs.tables.decoding import decode
from mulsrs.tables.grid import Grid, make_grid, without_invisible
from mulsrs.tables.limits import MAX_CELLS, MAX_COLUMNS, MOST_ROWS, refuse_beyond
from mulsrs.tables.options import ReadOptions

_SEPARATORS = (
    "\t",
    ";",
    "|",
    ",",
    "\uff0c",
)  # a tie goes to the earlier, since commas also stand in numbers
_SAMPLE_LINES = 60
_BATCH_ROWS = 50_000  # split at a time, which bounds the memory that splitting takes
_SPLIT = "\x00"  # stands between the fields of a record once its quotes are resolved


def text_grid(
    data: bytes, file: str, options: ReadOptions, known: Callable[[Iterable[str]], int]
) -> Grid:
    """The grid of a text file. `known` counts the headers that it recognises in a row."""
    text, warnings = decode(data, file, options)
    text = without_invisible(text).replace("\r\n", "\n").replace("\r", "\n")
    first_row = 1
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text, first_row = declared[1], text[declared.end() :], 2
    else:
        separator = _separator(text, known)
    if (
        lines := text.count("\n")
    ) > MOST_ROWS + _SAMPLE_LINES:  # the header and what is above it do not count
        refuse_beyond(lines, MOST_ROWS, "rows", file)
    if '"' in text or separator == " ":
        records, between = (
            pl.Series(_unquoted(text, separator, file, first_row), dtype=pl.String),
            _SPLIT,
        )
    else:
        records, between = pl.Series(text.split("\n")), separator
    fields = records.str.count_matches(between, literal=True) + 1
    width = int(fields.to_numpy().max(initial=1))
    refuse_beyond(width, MAX_COLUMNS, "columns", file)
    refuse_beyond(width * len(records), MAX_CELLS, "cells", file)
    batches = (
        records.slice(start, _BATCH_ROWS) for start in range(0, max(len(records), 1), _BATCH_ROWS)
    )
    cells = pl.concat(
        batch.str.split_exact(between, width - 1).struct.unnest() for batch in batches
    )
    return make_grid(
        file,
        cells,
        first_row=first_row,
        separator=separator,
        fields=fields,
        warnings=tuple(warnings),
    )


def _separator(text: str, known: Callable[[Iterable[str]], int]) -> str:
    """The separator that brings out a header, or else that cuts the most lines into the same number of fields."""
    lines = [line for line in islice(io.StringIO(text[:1_000_000]), _SAMPLE_LINES) if line.strip()]

    def merit(separator: str) -> tuple[int, int]:
        rows = []
        with suppress(csv.Error):  # the full reading reports it
            rows = [
                row
                for row in csv.reader(lines, delimiter=separator, skipinitialspace=True)
                if len(row) > 1
            ]
        headers = max(map(known, rows), default=0)
        return headers if headers > 1 else 0, max(Counter(map(len, rows)).values(), default=0)

    present = [separator for separator in _SEPARATORS if any(separator in line for line in lines)]
    best = present[0] if len(present) == 1 else max(present, key=merit, default=",")
    if 2 * sum(best in line for line in lines) < len(lines) and merit(" ")[0] > merit(best)[0]:
        return " "  # only where nothing else separates most lines, since spaces also stand in titles and names
    return best


def _unquoted(text: str, separator: str, file: str, first_row: int) -> list[str]:
    """The records of a text with quotes, their fields joined by `_SPLIT`."""
    padded = text if separator == " " else re.sub(f'" +(?=[{re.escape(separator)}\n]|$)', '"', text)
    for attempt in (text, padded):
        records: list[str] = []
        with suppress(csv.Error, ValueError):
            for row in csv.reader(
                io.StringIO(attempt), delimiter=separator, skipinitialspace=True, strict=True
            ):
                records.append(_SPLIT.join(row))
            return records
    remedy = 'Close the quote at the end of its cell, and write a quote inside a cell as "".'
    raise InputError(
        Fault("has a quotation mark out of place", remedy, file, first_row + len(records))
    )
