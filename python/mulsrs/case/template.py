"""New cases to edit: the starter, or a copy of an example, as a folder or as one workbook."""

import csv
import io
import json
import os
import tomllib
from pathlib import Path
from typing import Any

from mulsrs.case.config import FORMAT, flattened
from mulsrs.case.schema import SCHEMAS
from mulsrs.case.settings import SETTINGS, Setting, Value
from mulsrs.case.sources import CASE_WORKBOOK, EXAMPLES, settings_file, table_files
from mulsrs.errors import Fault, InputError
from mulsrs.files import replacing, write_text
from mulsrs.tables import listed

_WIDEST_COLUMN = 40  # characters
_ABOUT_STARTER = """\
A small synthetic town with two lines. Replace its rows with your own, then run `mulsrs check` and `mulsrs plan`.

stations   the metro's stations, at x_km and y_km; or rename those columns lon and lat in every table
links      the track between neighbouring stations, line by line; an empty km is the straight distance
lines      optional: each line's name and limits
hubs       optional: costs and limits of the interchanges
depots     where parcels start; leave line and station empty to enter at the nearest station
customers  the zones that receive parcels
demand     parcels a day from each depot to each customer

An empty cell takes the setting of its name. Volumes and costs are per day.
"""
_FILE_OPTIONS = """
# Only if a file needs it. [files.demand] and the like apply to one table.
# [files]
# encoding = "gbk"        # the code page of files that are not Unicode
# decimal = "comma"       # or "point": how to read 1.234
# coordinates = "gcj02"   # or "bd09", if lon and lat come from a Chinese map
"""


def write_new_case(target: Path, *, example: str | None = None, as_workbook: bool = False) -> Path:
    """Writes the case into a folder, or to an .xlsx path, and returns what to load. Never replaces a file."""
    files = {
        path.name: path.read_text("utf-8") for path in (EXAMPLES / (example or "starter")).iterdir()
    }
    files.setdefault("case.toml", _starter_toml())
    is_file = target.suffix.lower() == ".xlsx"
    workbook = target if is_file else target / CASE_WORKBOOK
    if is_file or os.path.isfile(target):
        _refuse_existing([target], target)
    else:
        tables = [path for table in SCHEMAS for path in table_files(target, table)]
        _refuse_existing(
            [*tables, settings_file(target), workbook, *(target / name for name in files)], target
        )
    if is_file or as_workbook:
        with replacing(workbook) as scratch:
            scratch.write_bytes(_workbook(files))
        return workbook
    for name, text in files.items():
        write_text(target / name, text)
    return target


def _refuse_existing(paths: list[Path], target: Path) -> None:
    if existing := sorted({path.name for path in paths if os.path.lexists(path)}):
        problem = (
            "already exists" if os.path.isfile(target) else f"already holds {listed(existing)}"
        )
        raise InputError(
            Fault(problem, "Choose another name: nothing is overwritten.", str(target))
        )


def _literal(value: Value) -> str:
    return json.dumps(value).removesuffix(".0")


def _explained(setting: Setting) -> str:
    if isinstance(setting.default, str):
        return f"{setting.help}: {setting.allowed}"
    return f"{setting.help} ({setting.unit})" if setting.unit else setting.help


def _starter_toml() -> str:
    lines = [f"# {line}".rstrip() for line in _ABOUT_STARTER.splitlines()]
    lines += ["", f"format = {FORMAT}", 'name = "Sample town"', 'currency = "CNY"']
    section = None
    for setting in SETTINGS.values():
        if setting.section != section:
            section = setting.section
            lines += ["", f"[{section}]"]
        lines.append(
            f"{f'{setting.name} = {_literal(setting.default)}':<26} # {_explained(setting)}"
        )
    return "\n".join(lines) + "\n" + _FILE_OPTIONS


def _workbook(files: dict[str, str]) -> bytes:
    import xlsxwriter

    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content := io.BytesIO(), options) as book:
        about = book.add_worksheet("about")
        about.write_column(0, 0, files.get("README.md", _ABOUT_STARTER).splitlines())
        given = dict(flattened(tomllib.loads(files["case.toml"])))
        rows: list[list[Any]] = [
            [key, value] for key, value in given.items() if key not in SETTINGS
        ]
        rows += [
            [key, given.get(key, setting.default), _explained(setting)]
            for key, setting in SETTINGS.items()
        ]
        _add_sheet(book, "settings", ["setting", "value", "meaning"], rows, numeric={"value"})
        for name, schema in SCHEMAS.items():
            if text := files.get(f"{name}.csv"):
                header, *cells = csv.reader(io.StringIO(text))
                numeric = {column.name for column in schema.columns if column.numeric}
                rows = [
                    [
                        float(cell) if cell and column in numeric else cell
                        for column, cell in zip(header, row, strict=True)
                    ]
                    for row in cells
                ]
                _add_sheet(book, name, header, rows, numeric)
    return content.getvalue()


def _add_sheet(
    book: Any, name: str, header: list[str], rows: list[list[Any]], numeric: set[str]
) -> None:
    sheet = book.add_worksheet(name)
    as_text = book.add_format({"num_format": "@"})  # so that an id typed as 007 stays 007
    for position, column in enumerate(header):
        longest = max(len(str(row[position])) for row in (header, *rows) if position < len(row))
        longest = min(longest, _WIDEST_COLUMN)
        sheet.set_column(
            position, position, max(longest, 8) + 2, None if column in numeric else as_text
        )
    sheet.write_row(0, 0, header, book.add_format({"bold": True, "bottom": 1}))
    for number, row in enumerate(rows, 1):
        sheet.write_row(number, 0, row)
    sheet.freeze_panes(1, 0)
