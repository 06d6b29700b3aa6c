"""Whatever a file holds, loading gives a sound case or an InputError."""

import math
import os

import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st

from mulsrs.case import load
from mulsrs.errors import InputError
from mulsrs.tables import Column, ReadOptions, read_table
from tests.case.samples import FROZEN, TABLES, delimited, rows_of, varied, workbook

EXAMPLES = int(os.environ.get("MULSRS_EXAMPLES", "40"))
ODD = [
    "",
    " ",
    "-",
    "0",
    "-1",
    "nan",
    "inf",
    "1e999",
    "1,5",
    "1.234",
    "Total",
    "id",
    "lat",
    "x",
    "open",
    "C1",
    "D1",
]
ODD += [
    "007",
    "red",
    '"',
    "\n",
    ";",
    "#",
    "(m)",
    "\x01",
    "depot",
    "customer",
    "from_kind",
    "line",
    "90",
    "(kg)",
]
cells = st.sampled_from(ODD) | st.text(max_size=4)


def assert_sound_or_refused(source):
    try:
        case = load(source)
    except InputError as error:
        faults = error.faults
    else:
        for table in TABLES:
            complete = getattr(case, table).drop("color", "window_h", "ready", strict=False)
            assert not any(column.has_nulls() for column in complete)
            assert not any(column.is_nan().any() for column in complete.select(pl.col(pl.Float64)))
        assert set(case.demand["customer"]) <= set(case.customers["id"])
        assert case.depots["tunnel_km"].is_finite().all()
        faults = case.warnings
    assert all(fault.problem and fault.remedy for fault in faults)


@st.composite
def damaged(draw, content):
    content = bytearray(content)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        content[at : at + draw(st.integers(0, 30))] = draw(
            st.binary(max_size=3) | cells.map(str.encode)
        )
    return bytes(content)


@settings(max_examples=2 * EXAMPLES)
@given(st.data())
def test_odd_cells_never_give_a_traceback(tmp_path_factory, data):
    matrix = [["", "D1", "D2"], ["C1", "1", "2"], ["C2", "3", "4"]]
    table, rows = data.draw(
        st.sampled_from([*((name, rows_of(name)) for name in TABLES), ("demand", matrix)])
    )
    rows = [list(row) for row in rows[: data.draw(st.integers(1, 8))]]
    for _ in range(data.draw(st.integers(1, 3))):
        row = data.draw(st.sampled_from(range(len(rows))))
        rows[row][data.draw(st.integers(0, len(rows[row]) - 1))] = data.draw(cells)
    form = data.draw(st.sampled_from([",", ";", "xlsx"]))
    content = workbook(a=rows) if form == "xlsx" else delimited(rows, form)
    assert_sound_or_refused(varied(tmp_path_factory.getbasetemp(), **{table: content}))


@settings(max_examples=EXAMPLES)
@given(st.sampled_from(sorted((FROZEN / "folder").iterdir())), st.data())
def test_damaged_bytes_never_give_a_traceback(tmp_path_factory, path, data):
    content = data.draw(damaged(path.read_bytes()))
    assert_sound_or_refused(varied(tmp_path_factory.getbasetemp(), {path.name: content}))


@settings(max_examples=EXAMPLES)
@given(damaged((FROZEN / "workbook.xlsx").read_bytes()))
def test_a_damaged_workbook_never_gives_a_traceback(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "damaged.xlsx"
    path.write_bytes(content)
    assert_sound_or_refused(path)


@settings(max_examples=2 * EXAMPLES)
@given(
    st.lists(st.tuples(st.integers(0, 10**9), st.integers(0, 4)), min_size=1, max_size=5),
    st.sampled_from([(",", "."), (".", ","), ("", ","), ("", "."), (" ", ",")]),
    st.sampled_from(";\t|"),
)
def test_numbers_are_read_as_written_or_found_ambiguous(
    tmp_path_factory, numbers, marks, separator
):
    values = [digits / 10**places for digits, places in numbers]
    written = [f"{value:,.{places}f}" for value, (_, places) in zip(values, numbers, strict=True)]
    rows = [["007", text.translate({ord(","): marks[0], ord("."): marks[1]})] for text in written]
    path = tmp_path_factory.getbasetemp() / "numbers.csv"
    path.write_text(delimited([["id", "parcels"], *rows], separator))
    columns = [Column("id", "id"), Column("parcels", "count")]
    try:
        table = read_table(path, columns)
        refusal = "is ambiguous"
    except InputError as error:
        refusal = str(error)
        table = read_table(
            path, columns, ReadOptions(decimal="point" if marks[1] == "." else "comma")
        )
    assert "is ambiguous" in refusal
    assert set(table.frame["id"]) == {"007"}
    assert all(map(math.isclose, table.frame["parcels"], values))
