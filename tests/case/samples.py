"""The frozen format-1 case, and ways to vary it."""

import csv
import io
import shutil
from pathlib import Path

import pytest
import xlsxwriter
from polars.testing import assert_frame_equal

from mulsrs.case import load
from mulsrs.errors import InputError

FROZEN = Path(__file__).parent / "format1"
TABLES = ("stations", "links", "lines", "hubs", "depots", "customers", "demand", "roads")


def text_of(table):
    return (FROZEN / "folder" / f"{table}.csv").read_text("utf-8")


def rows_of(table):
    return list(csv.reader(io.StringIO(text_of(table))))


def delimited(rows, separator=",", **options):
    csv.writer(
        text := io.StringIO(), delimiter=separator, lineterminator="\n", **options
    ).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for position, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write_formula(number, position, cell[0], None, cell[1])
                    else:
                        sheet.write(number, position, cell)
    return content.getvalue()


def varied(parent, files=None, *, toml=None, **tables):
    """A copy of the frozen folder. Files (text, bytes or None) replace those of their stem."""
    folder = parent / "case"
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(FROZEN / "folder", folder)
    files = {f"{name}.csv": content for name, content in tables.items()} | (files or {})
    for name, content in (files | ({} if toml is None else {"case.toml": toml})).items():
        (folder / f"{Path(name).stem.lower()}.csv").unlink(missing_ok=True)
        if content is not None:
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def faults_of(source):
    with pytest.raises(InputError) as caught:
        load(source)
    return [str(fault) for fault in caught.value.faults]


def assert_same(case, expected):
    for table in TABLES:
        assert_frame_equal(getattr(case, table), getattr(expected, table), check_exact=True)
    assert case.settings == expected.settings
