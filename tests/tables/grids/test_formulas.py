"""A formula without a result is a fault, and never an empty cell or 0."""

import io
import re
import zipfile

import pytest

from mulsrs.case import load
from tests.case.samples import faults_of, varied, workbook

SHEET = "xl/worksheets/sheet1.xml"


def demand(parcels=5, profit=2, customer="C1"):
    return workbook(
        a=[["depot", "customer", "parcels", "profit"], ["D1", customer, parcels, profit]]
    )


def rewritten(content, part, pattern, replacement):
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            if name == part:
                data, count = re.subn(pattern, replacement, data)
                assert count
            target.writestr(name, data)
    return copy.getvalue()


def prefixed(content):
    return rewritten(content, SHEET, rb"<(/?)(?=\w)", rb"<\1x:")


def indented(content):
    return rewritten(content, SHEET, rb"><(?=f|/c)", rb">\n  <")


FAILED = ("=1/0", "#DIV/0!")
PLACEHOLDER = ("=2000*2", 0)


@pytest.mark.parametrize("saved", [bytes, prefixed, indented])
@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"profit": FAILED}, "column profit: the formula failed with #DIV/0!"),
        ({"customer": ("=NA()", "#N/A")}, "column customer: the formula failed with #N/A"),
        ({"parcels": PLACEHOLDER}, "column parcels: the formula was never calculated"),
        ({"profit": ("=1+1", "")}, "column profit: the formula was never calculated"),
    ],
)
def test_a_formula_without_a_result_is_a_fault(tmp_path, saved, cells, message):
    [fault] = faults_of(varied(tmp_path, demand=saved(demand(**cells))))
    assert f"row 2, {message}" in fault


def test_each_such_cell_of_a_matrix_is_a_fault(tmp_path):
    matrix = workbook(a=[["", "D1", "D2"], ["C1", PLACEHOLDER, 1], ["C2", 2, FAILED]])
    faults = faults_of(varied(tmp_path, demand=matrix))
    assert [fault.split(": the formula")[0][-16:] for fault in faults] == [
        "row 2, column D1",
        "row 3, column D2",
    ]


def test_a_calculated_formula_is_its_result_even_if_that_is_0(tmp_path):
    content = demand(parcels=("=2*2", 4), profit=("=1-1", 0))
    calculated = rewritten(content, "xl/workbook.xml", rb' fullCalcOnLoad="1"', b"")
    assert load(varied(tmp_path, demand=calculated)).demand.row(0)[2:4] == (4, 0)


def test_a_failed_formula_in_an_unused_column_does_no_harm(tmp_path):
    content = workbook(a=[["depot", "customer", "parcels", "check"], ["D1", "C1", 5, FAILED]])
    assert load(varied(tmp_path, demand=content)).demand["parcels"].to_list() == [5]
