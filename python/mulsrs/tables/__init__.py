"""Reading a table as people save it: bytes, then a grid of cells, then typed columns."""

from mulsrs.tables.columns import Column, fold
from mulsrs.tables.decoding import decode, read_bytes
from mulsrs.tables.files import file_grid, grid_table, read_table
from mulsrs.tables.grid import STORED_NUMBER, Grid, frame_grid, tidy
from mulsrs.tables.headers import find_header
from mulsrs.tables.hints import did_you_mean, listed, quoted
from mulsrs.tables.limits import MAX_NUMBER, MAX_ROWS, MAX_SETTINGS_BYTES, LimitError
from mulsrs.tables.matrix import Axis, find_corner, matrix_table
from mulsrs.tables.numbers import MARKS
from mulsrs.tables.options import ReadOptions
from mulsrs.tables.ranges import NOT_NEGATIVE, POSITIVE, Range
from mulsrs.tables.table import Table
from mulsrs.tables.workbook import Workbook, is_workbook

__all__ = [
    "MARKS",
    "MAX_NUMBER",
    "MAX_ROWS",
    "MAX_SETTINGS_BYTES",
    "NOT_NEGATIVE",
    "POSITIVE",
    "STORED_NUMBER",
    "Axis",
    "Column",
    "Grid",
    "LimitError",
    "Range",
    "ReadOptions",
    "Table",
    "Workbook",
    "decode",
    "did_you_mean",
    "file_grid",
    "find_corner",
    "find_header",
    "fold",
    "frame_grid",
    "grid_table",
    "is_workbook",
    "listed",
    "matrix_table",
    "quoted",
    "read_bytes",
    "read_table",
    "tidy",
]
