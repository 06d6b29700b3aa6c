"""Workbooks (xlsx, xls) to grids."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

from mulsrs.errors import Fault, InputError
from mulsrs.tables.columns import fold
from mulsrs.tables.grid import Grid, make_grid, stored_numbers, visible
from mulsrs.tables.hints import did_you_mean, listed, quoted
from mulsrs.tables.limits import MAX_CELLS, refuse_beyond, refuse_large_zip

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ERROR_CELL = re.compile(rb'(<c [^<>]*)t="e"')
_UNCALCULATED_CELL = re.compile(
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_FAR_COLUMN = re.compile(rb'c r="([A-Z]{2,})\d+"[^<>/]*>')


def is_workbook(data: bytes) -> bool:
    """By content, since exports often bear the wrong extension."""
    return data.startswith((_ZIP, _OLE))


class Workbook:
    """An open workbook, whose sheets are read on demand."""

    def __init__(self, data: bytes, file: str) -> None:
        import fastexcel

        self.file = file
        with self._reading():
            self._reader = fastexcel.read_excel(
                _prepared(data, file) if data.startswith(_ZIP) else data
            )
        self.sheets: list[str] = self._reader.sheet_names

    def sheet_named(self, name: str) -> str:
        """The sheet that a user means."""
        found = (
            [name]
            if name in self.sheets
            else [sheet for sheet in self.sheets if fold(sheet) == fold(name)]
        )
        if not found:
            remedy = f"{did_you_mean(name, self.sheets)}Its sheets are {listed(self.sheets, 12)}."
            raise InputError(Fault(f"has no sheet {quoted(name)}", remedy, self.file))
        return found[0]

    def grid(self, sheet: str) -> Grid:
        # fastexcel gives a column one type. Text is rounded and floats include parsed text, but only a stored
        # number (or truth value) reads as a boolean: the three together recover each cell as it is stored.
        with self._reading():
            text, floats, stored = (
                self._reader.load_sheet(
                    sheet, header_row=None, skip_rows=0, dtypes=dtype
                ).to_polars()
                for dtype in ("string", "float", "boolean")
            )
        cells = pl.select(
            pl.when(stored[name].is_not_null() & ~text[name].is_in(["true", "false"]))
            .then(stored_numbers(pl.lit(floats[name])))
            .otherwise(visible(pl.lit(text[name])))
            .alias(name)
            for name in text.columns
        )
        return make_grid(f"{self.file}, sheet {sheet}", cells)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        from fastexcel import FastExcelError

        damage = (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            OSError,
            RuntimeError,
            ValueError,
            pl.exceptions.PolarsError,
        )
        try:
            yield
        except InputError:
            raise
        except BaseException as error:
            # A panic in the reader's Rust code is no Exception, and its class cannot be imported.
            if (
                not isinstance(error, (FastExcelError, *damage))
                and type(error).__name__ != "PanicException"
            ):
                raise
            problem = f"cannot be read as a workbook ({str(error).partition(chr(10))[0]})"
            remedy = (
                "It may be damaged or have a password. Open it, and save it again as xlsx or CSV."
            )
            raise InputError(Fault(problem, remedy, self.file)) from error


def _prepared(data: bytes, file: str) -> bytes:
    """An xlsx within the limits, with its failed formulas turned into text: fastexcel would read them as empty."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        refuse_large_zip(archive, file)
        patched = {}
        for member in archive.infolist():
            if "worksheets/" in member.filename and member.filename.endswith(".xml"):
                xml = _unpacked(archive, member)
                refuse_beyond(_extent(xml), MAX_CELLS, "cells between its first and its last", file)
                if (shown := _with_errors_as_text(xml)) != xml:
                    patched[member.filename] = shown
            else:
                _unpacked(
                    archive, member
                )  # a part larger than it declares fails here, and not in memory
        if not patched:
            return data
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as repacked:
            for member in archive.infolist():
                repacked.writestr(
                    member.filename, patched.get(member.filename) or _unpacked(archive, member)
                )
        return copy.getvalue()


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as part:
        return part.read(member.file_size + 1)


def _with_errors_as_text(xml: bytes) -> bytes:
    if b't="e"' in xml:
        xml = _ERROR_CELL.sub(rb'\1t="str"', xml)
    if b"><f" in xml:
        xml = _UNCALCULATED_CELL.sub(rb'<c \1 t="str"><v>#FORMULA-NEVER-CALCULATED</v></c>', xml)
    return xml


def _extent(xml: bytes) -> int:
    """About how many cells the rectangle around a sheet's values has. The reader holds all of them in memory."""
    last_value = max(xml.rfind(b"v>"), xml.rfind(b"is>"), 0)
    last_row = re.match(
        rb'row r="(\d{1,12})', xml[max(xml.rfind(b'row r="', 0, last_value), 0) :][:20]
    )
    letters = max(_FAR_COLUMN.findall(xml), key=lambda name: (len(name), name), default=b"Z")[:8]
    width: int = sum(
        (letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))
    )
    return width * int(last_row[1]) if last_row else 0
