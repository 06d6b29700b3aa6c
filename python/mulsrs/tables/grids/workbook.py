"""Workbooks (xlsx, xls) to grids."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables.columns import fold
from mulsrs.tables.grids.grid import NO_RESULT, Grid, make_grid, stored_numbers, visible
from mulsrs.tables.grids.xlsx import FAILED, chart_sheets, prepared
from mulsrs.tables.hints import did_you_mean, first_line, listed, quoted

ZIP_SIGNATURE = b"PK\x03\x04"
ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)

_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_MOST_SHEETS_LISTED = 12


def is_workbook(data: bytes) -> bool:
    """By content, since exports often bear the wrong extension."""
    return data.startswith((ZIP_SIGNATURE, _OLE_SIGNATURE))


class Workbook:
    """An open workbook, whose sheets are read on demand."""

    def __init__(self, data: bytes, file: str) -> None:
        import fastexcel

        self.file = file
        charts: set[int] = set()
        with self._reading():
            if data.startswith(ZIP_SIGNATURE):
                data = prepared(data, file)
                charts = chart_sheets(data)
            self._reader = fastexcel.read_excel(data)
        self.sheets = [name for at, name in enumerate(self._reader.sheet_names) if at not in charts]

    def sheet_named(self, name: str) -> str:
        """The sheet that a user means."""
        if name in self.sheets:
            return name
        for sheet in self.sheets:
            if fold(sheet) == fold(name):
                return sheet
        known = listed(self.sheets, _MOST_SHEETS_LISTED)
        remedy = f"{did_you_mean(name, self.sheets)}Its sheets are {known}."
        raise InputError(Fault(f"has no sheet {quoted(name)}", remedy, self.file))

    def grid(self, sheet: str) -> Grid:
        # fastexcel gives a column one type. Text is rounded and floats include parsed text, but
        # only a stored number (or truth value) reads as a boolean. The three together recover
        # each cell as it is stored.
        with self._reading():
            text, floats, truths = (
                self._reader.load_sheet(sheet, header_row=None, skip_rows=0, dtypes=dtype)
                .to_polars()
                .get_columns()
                for dtype in ("string", "float", "boolean")
            )
        cells = pl.select(map(_as_stored, text, floats, truths))
        return make_grid(f"{self.file}, sheet {sheet}", cells)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        from fastexcel import FastExcelError

        try:
            yield
        except InputError:
            raise
        except BaseException as error:
            is_damage = isinstance(error, (FastExcelError, pl.exceptions.PolarsError, *ZIP_DAMAGE))
            # A panic in the reader's Rust code is no Exception, and its class cannot be imported.
            if not is_damage and type(error).__name__ != "PanicException":
                raise
            problem = f"cannot be read as a workbook ({first_line(error)})"
            remedy = "It may be damaged or have a password. Open it, and save it as xlsx or CSV."
            raise InputError(Fault(problem, remedy, self.file)) from error


def _as_stored(text: pl.Series, floats: pl.Series, truths: pl.Series) -> pl.Expr:
    is_number = truths.is_not_null() & ~text.is_in(["true", "false"])
    words = visible(pl.lit(text)).str.replace(f"^{FAILED}#", f"{NO_RESULT}#")
    return pl.when(is_number).then(stored_numbers(pl.lit(floats))).otherwise(words).alias(text.name)
