"""A table with a row for each stop of each line."""

from mulsrs.importers.network_files.stop_lists.doubts import check_is_one_city
from mulsrs.importers.network_files.stop_lists.line_names import lines_in, routes_of
from mulsrs.importers.network_files.stop_lists.roles import COLOR, LINE, could_be_lines
from mulsrs.importers.network_files.stop_lists.rows import StopRow, StopRows, by_line, positions_of
from mulsrs.importers.network_files.stop_lists.sheets import Sheet, file_sheets, read_rows
from mulsrs.importers.network_files.stop_lists.source import Courses, list_source

__all__ = [
    "COLOR",
    "LINE",
    "Courses",
    "Sheet",
    "StopRow",
    "StopRows",
    "by_line",
    "check_is_one_city",
    "could_be_lines",
    "file_sheets",
    "lines_in",
    "list_source",
    "positions_of",
    "read_rows",
    "routes_of",
]
