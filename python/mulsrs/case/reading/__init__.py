"""Reading a table as people save it: bytes, then a grid of cells, then typed columns."""

from mulsrs.case.reading.columns import Column
from mulsrs.case.reading.files import read_table
from mulsrs.case.reading.options import ReadOptions
from mulsrs.case.reading.table import Table

__all__ = ["Column", "ReadOptions", "Table", "read_table"]
