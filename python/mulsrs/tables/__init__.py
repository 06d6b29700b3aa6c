"""Reading a table as people save it: bytes, then a grid of cells, then typed columns."""

from mulsrs.tables.cells import formula_problem
from mulsrs.tables.clock import (
    DAY_SECONDS,
    LATEST_SECONDS,
    clock_spans,
    clock_text,
    clock_times,
    spans_text,
    times_text,
    timetable_seconds,
)
from mulsrs.tables.columns import Column, fold
from mulsrs.tables.files import AlsoFits, file_grid, grid_table, read_table, table_under
from mulsrs.tables.forks import refuse_forked
from mulsrs.tables.grids.code_pages import fitting_code_pages
from mulsrs.tables.grids.encodings import checked_encoding, decode, read_bytes, read_start
from mulsrs.tables.grids.frames import as_frame, frame_grid
from mulsrs.tables.grids.grid import NO_RESULT, STORED_NUMBER, Grid, tidied, tidy
from mulsrs.tables.grids.workbook import ZIP_DAMAGE, ZIP_SIGNATURE, Workbook, is_workbook
from mulsrs.tables.headers import Header, find_header, header_at, header_names, header_rows
from mulsrs.tables.hints import did_you_mean, first_line, listed, quoted
from mulsrs.tables.limits import (
    MAX_CELLS,
    MAX_FILE_BYTES,
    MAX_NUMBER,
    MAX_ROWS,
    MAX_SETTINGS_BYTES,
    MAX_UNPACKED_BYTES,
    MOST_ROWS,
    LimitError,
    refuse_beyond,
    refuse_large_zip,
)
from mulsrs.tables.matrix import MatrixSide, find_corner, matrix_table
from mulsrs.tables.numbers import MARKS, readings
from mulsrs.tables.options import ReadOptions
from mulsrs.tables.ranges import NOT_NEGATIVE, POSITIVE, Range
from mulsrs.tables.rows import TOTAL
from mulsrs.tables.table import InputTable, Row

__all__ = [
    "DAY_SECONDS",
    "LATEST_SECONDS",
    "MARKS",
    "MAX_CELLS",
    "MAX_FILE_BYTES",
    "MAX_NUMBER",
    "MAX_ROWS",
    "MAX_SETTINGS_BYTES",
    "MAX_UNPACKED_BYTES",
    "MOST_ROWS",
    "NOT_NEGATIVE",
    "NO_RESULT",
    "POSITIVE",
    "STORED_NUMBER",
    "TOTAL",
    "ZIP_DAMAGE",
    "ZIP_SIGNATURE",
    "AlsoFits",
    "Column",
    "Grid",
    "Header",
    "InputTable",
    "LimitError",
    "MatrixSide",
    "Range",
    "ReadOptions",
    "Row",
    "Workbook",
    "as_frame",
    "checked_encoding",
    "clock_spans",
    "clock_text",
    "clock_times",
    "decode",
    "did_you_mean",
    "file_grid",
    "find_corner",
    "find_header",
    "first_line",
    "fitting_code_pages",
    "fold",
    "formula_problem",
    "frame_grid",
    "grid_table",
    "header_at",
    "header_names",
    "header_rows",
    "is_workbook",
    "listed",
    "matrix_table",
    "quoted",
    "read_bytes",
    "read_start",
    "read_table",
    "readings",
    "refuse_beyond",
    "refuse_forked",
    "refuse_large_zip",
    "spans_text",
    "table_under",
    "tidied",
    "tidy",
    "times_text",
    "timetable_seconds",
]
