"""The frozen format-1 case, and ways to vary it."""

import csv
import io
import shutil
from itertools import pairwise
from pathlib import Path

import pytest
import xlsxwriter
from polars.testing import assert_frame_equal

from mulsrs.case import Case, load
from mulsrs.errors import InputError

FROZEN = Path(__file__).parent / "format1"
FORMAT_2 = Path(__file__).parent / "format2"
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
    of_format_2 = ("trains", "entries", "terminals") if expected.format > 1 else ()
    for table in (*TABLES, *of_format_2):
        assert_frame_equal(getattr(case, table), getattr(expected, table), check_exact=True)
    assert case.settings == expected.settings


def edited(parent, table, old, new):
    assert old in text_of(table)
    return varied(parent, **{table: text_of(table).replace(old, new)})


def warnings_of(case):
    """But for the one that the frozen case of format 1 always has."""
    texts = map(str, case.warnings)
    return [text for text in texts if "'D2' enters at the closed station 's4'" not in text]


def line_case(stations, links=None, **changes):
    """A case in the plane. By default, one line runs through the stations in their order."""
    ids = list(stations)
    links = links or [("L", start, end) for start, end in pairwise(ids)]
    x_km, y_km = zip(*stations.values(), strict=True)
    frames = {
        "stations": {"id": ids, "x_km": x_km, "y_km": y_km},
        "links": [dict(zip(("line", "from", "to"), link, strict=True)) for link in links],
        "depots": {"id": ["D"], "x_km": [-3], "y_km": [4], "station": ids[:1]},
        "customers": {"id": ["C"], "x_km": [0], "y_km": [1]},
        "demand": {"depot": ["D"], "customer": ["C"], "parcels": [100]},
    }
    return Case.from_frames(**frames | changes)
