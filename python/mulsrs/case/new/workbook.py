"""The files of a new case as one workbook."""

import csv
import io
import tomllib
from collections.abc import Mapping
from typing import Any

from mulsrs.case.new.settings_text import ABOUT_STARTER, explained
from mulsrs.case.new.vehicles import SourcedValue
from mulsrs.case.reader.config import flattened
from mulsrs.case.schema import SCHEMAS
from mulsrs.case.setting import plain_number
from mulsrs.case.settings import SETTINGS, settings_of

# In characters.
_NARROWEST_COLUMN = 8
_WIDEST_COLUMN = 40
_MARGIN = 2


def case_workbook(files: Mapping[str, str], figures: Mapping[str, SourcedValue]) -> bytes:
    """`figures` are those whose sources the sheet of settings gives."""
    import xlsxwriter

    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        about = files.get("README.md", ABOUT_STARTER)
        book.add_worksheet("about").write_column(0, 0, about.splitlines())
        settings = _settings_rows(files["case.toml"], figures)
        _add_sheet(book, "settings", ["setting", "value", "meaning"], settings, numeric={"value"})
        for name, schema in SCHEMAS.items():
            if text := files.get(f"{name}.csv"):
                header, *rows = csv.reader(io.StringIO(text))
                numeric = {column.name for column in schema.columns if column.numeric}
                typed = [_typed(row, header, numeric) for row in rows]
                _add_sheet(book, name, header, typed, numeric)
    return content.getvalue()


def _settings_rows(toml: str, figures: Mapping[str, SourcedValue]) -> list[list[Any]]:
    given = dict(flattened(tomllib.loads(toml)))
    rows: list[list[Any]] = [[key, value] for key, value in given.items() if key not in SETTINGS]
    for key, setting in settings_of(2 if given.get("format") == 2 else 1).items():
        meaning = explained(setting)
        if key in figures:
            meaning += f". {figures[key].source}"
        rows.append([key, given.get(key, setting.default), meaning])
    return rows


def _typed(row: list[str], header: list[str], numeric: set[str]) -> list[Any]:
    cells = zip(header, row, strict=True)
    return [
        float(cell) if column in numeric and plain_number(cell) is not None else cell
        for column, cell in cells
    ]


def _add_sheet(
    book: Any, name: str, header: list[str], rows: list[list[Any]], numeric: set[str]
) -> None:
    sheet = book.add_worksheet(name)
    as_text = book.add_format({"num_format": "@"})  # so that an id typed as 007 stays 007
    for position, column in enumerate(header):
        longest = max(len(str(row[position])) for row in (header, *rows) if position < len(row))
        width = min(max(longest, _NARROWEST_COLUMN), _WIDEST_COLUMN) + _MARGIN
        sheet.set_column(position, position, width, None if column in numeric else as_text)
    sheet.write_row(0, 0, header, book.add_format({"bold": True, "bottom": 1}))
    for number, row in enumerate(rows, 1):
        sheet.write_row(number, 0, row)
    sheet.freeze_panes(1, 0)
