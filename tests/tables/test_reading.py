"""Tables as people save them give the clean file's case, or a message that names the cause."""

import csv
import io
import unicodedata
import zipfile

import pytest

from mulsrs.case import load
from mulsrs.case.writer import edit_settings
from tests.case.samples import assert_same, delimited, faults_of, rows_of, text_of, varied, workbook

TEXT, ROWS = text_of("stations"), rows_of("stations")
BODY = TEXT.partition("\n")[2]
TYPED = [ROWS[0], *([*row[:2], *map(float, row[2:5]), row[5]] for row in ROWS[1:])]


def with_numbers(write):
    return [ROWS[0], *([*row[:2], *map(write, row[2:5]), row[5]] for row in ROWS[1:])]


def grouped(cell, thousands=",", decimal="."):
    return f"{float(cell):,}".removesuffix(".0").translate({ord(","): thousands, ord("."): decimal})


STATIONS = {
    **{
        name: TEXT.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "decomposed accents": unicodedata.normalize("NFD", TEXT),
    "old line ends": TEXT.replace("\n", "\r"),
    **{f"separator {mark!r}": delimited(ROWS, mark) for mark in ";\t| "},
    "declared separator": "sep=:\n" + delimited(ROWS, ":"),
    "padded quotes": delimited(ROWS, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "decimal commas": delimited(with_numbers(lambda cell: cell.replace(".", ",")), ";"),
    "decimal commas between commas": delimited(with_numbers(lambda cell: cell.replace(".", ","))),
    "thousands commas": delimited(with_numbers(grouped)),
    "thousands points": delimited(with_numbers(lambda cell: grouped(cell, ".", ",")), ";"),
    "thousands spaces": delimited(with_numbers(lambda cell: grouped(cell, "\u202f", ",")), ";"),
    "thousands apostrophes": delimited(with_numbers(lambda cell: grouped(cell, "'")), ";"),
    "currency": TEXT.replace("47600", '"¥47,600.00"'),
    "titles and notes": f"Stations, 2025\n\n# by hand\n{TEXT}\n,,,\nSource: the operator\n",
    "totals": f"{TEXT}Total,,475.1733,128.3721,1111450.5,\n",
    "totals in Chinese": f"{TEXT}合计,,,,1111450.5,\n",
    "units row": TEXT.replace("\n", "\n,,deg,deg,CNY/day,\n", 1),
    "two-row header": f"id,name,Position,,Cost,status\n,,lon,lat,fixed cost,\n{BODY}",
    "synonyms": f" Station ID ,NAME,Longitude (°),LAT.,Fixed Cost [CNY],Status\n{BODY}",
    "Chinese headers": f"编号,名称,经度,纬度,固定成本,状态\n{BODY}",
    "reversed and extra columns": delimited([["x", *reversed(row), ""] for row in ROWS]).replace(
        "x,", "owner,", 1
    ),
    "workbook": workbook(
        notes=[["About this"]], Sheet2=[["Stations"], [], *(["", *row] for row in TYPED)]
    ),
    "workbook of text": workbook(Sheet1=with_numbers(lambda cell: grouped(cell, ".", ","))),
}


@pytest.mark.parametrize("form", STATIONS)
def test_an_ordinary_file_gives_the_clean_case(tmp_path, frozen, form):
    assert_same(load(varied(tmp_path, stations=STATIONS[form])), frozen)


@pytest.mark.parametrize("name", ["Stations.CSV", "stations.tsv", "stations.txt", "stations.xls"])
def test_a_table_is_found_whatever_its_extension_says(tmp_path, frozen, name):
    assert_same(load(varied(tmp_path / "a [1]*", {name: TEXT})), frozen)


@pytest.mark.parametrize(
    ("encoding", "name"), [("gbk", "新街口"), ("cp932", "みなと元町"), ("cp1252", "São Bento")]
)
def test_a_code_page_that_the_text_bears_out_is_read_with_a_warning(tmp_path, encoding, name):
    case = load(
        varied(tmp_path, customers=text_of("customers").replace("Old Town", name).encode(encoding))
    )
    assert case.customers["name"][0] == name
    assert f"was read as {encoding}" in str(case.warnings[0])


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Сокольники"),
        ("cp1250", "Křižíkova"),
        ("cp1250", "Młociny"),
        ("cp1253", "Ομόνοια"),
        ("cp1254", "Kadıköy"),  # noqa: RUF001
        ("cp949", "동대문역사"),
        ("big5", "台北車站"),
    ],
)
def test_another_code_page_is_asked_for(tmp_path, encoding, name):
    folder = varied(
        tmp_path, customers=text_of("customers").replace("Old Town", name).encode(encoding)
    )
    [fault] = faults_of(folder)
    assert fault.startswith("customers.csv, row 2: is not UTF-8")
    assert 'add encoding = "NAME" under [files.customers]' in fault
    edit_settings(folder, {"files.encoding": encoding})
    assert load(folder).customers["name"][0] == name


@pytest.mark.parametrize(("decimal", "parcels"), [("comma", [3401, 816]), ("point", [3.401, 816])])
def test_an_ambiguous_number_needs_the_decimal_option(tmp_path, decimal, parcels):
    folder = varied(tmp_path, demand="depot;customer;parcels\nD1;C1;3.401\nD1;C2;816\n", toml="")
    [fault] = faults_of(folder)
    assert fault.startswith("demand.csv, row 2, column parcels: '3.401' is ambiguous")
    assert 'decimal = "comma" under [files.demand]' in fault
    edit_settings(folder, {"files.demand.decimal": decimal})
    assert load(folder).demand["parcels"].to_list() == parcels


@pytest.mark.parametrize(
    ("demand", "parcels"),
    [
        ("depot;customer;parcels;profit\nD1;C1;3.401;1,5\n", [3401]),
        ("depot;customer;parcels;profit\nD1;C1;3.401;1.5\n", [3.401]),
        ("depot;customer;parcels\nD1;C1;3.401\nD1;C2;1.000.000\n", [3401, 1e6]),
        ('depot,customer,parcels\nD1,C1,"3,401"\nD1,C2,"12,34,567"\n', [3401, 1234567]),
        ("depot,customer,parcels\nD1,C1,3.401\n", [3.401]),
        (
            workbook(
                a=[["depot", "customer", "parcels"], ["D1", "C1", 3.401], ["D1", "C2", "1,5"]]
            ),
            [3.401, 1.5],
        ),
        (
            workbook(a=[["depot", "customer", "parcels"], ["D1", "C1", 0.1234567890123456]]),
            [0.1234567890123456],
        ),
    ],
    ids=range(7),
)
def test_the_rest_of_a_table_settles_its_decimal_mark(tmp_path, demand, parcels):
    assert load(varied(tmp_path, demand=demand, toml="")).demand["parcels"].to_list() == parcels


@pytest.mark.parametrize(
    "links",
    ["km\n{0};1,142\n", "km\n{0};1.142\n", "Length (m)\n{0};1142\n", "length\n;;;m\n{0};1142\n"],
)
def test_a_length_is_read_in_its_unit(tmp_path, links):
    links = "line;from;to;" + links.format("red;007;NA") + "red;NA;1e3\nblue;1e3;s4\n"
    assert load(varied(tmp_path, links=links)).links["km"][0] == pytest.approx(1.142)


HEAD = "depot,customer,parcels,profit\n"
CELLS = [["depot", "customer", "parcels", "profit"], ["D1", "C1", 5]]


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        (HEAD + "D1,C1,3,401,2\n", "row 2: has more cells than the header"),
        (HEAD + "D1,C1,3,401,\nD1,C2,5,\n", "row 2: has more cells than the header"),
        (HEAD + 'D1,"C1,3,1\nD1,C2,4,1\n', "row 2: has a quotation mark out of place"),
        (HEAD + "\nD1,C1,12 t,1\n", "row 3, column parcels: '12 t' is not a number"),
        (
            HEAD + 'D1,C1,1.5,1\nD1,C2,"2,5",1\nD1,C3,3.5,1\n',
            "row 3, column parcels: '2,5' has another decimal mark",
        ),
        (HEAD + "D1,C1,5,1\n,C2,5,1\n", "row 3, column depot: the cell is empty"),
        ("depot,customer,parcels (thousands)\nD1,C1,3\n", "the unit 'thousands'"),
        ("depot,customer,parcels/year\nD1,C1,3\n", "the unit 'year'"),
        (
            "depot,customer,volume,quantity\nD1,C1,3,4\n",
            "'volume', 'quantity' could each be the column parcels",
        ),
        ("depot,customer,parcls\nD1,C1,3\n", "has no column parcels. Did you mean 'parcls'?"),
        ("D1,C1,3\nD1,C2,4\n", "is neither a list of pairs nor a matrix"),
        ("", "is empty"),
        (
            (HEAD + "D1,C1,3,1 é\nD1,C2,4,1 ééé\n").encode().replace("é".encode(), b"\xe9", 1),
            "row 2: mixes UTF-8",
        ),
        (
            workbook(a=[CELLS[0], [*CELLS[1], ("=1/0", "#DIV/0!")]]),
            "row 2, column profit: the formula failed with #DIV/0!",
        ),
        (workbook(a=[CELLS[0], [*CELLS[1], ("=1+1", "")]]), "the formula was never calculated"),
        (workbook(a=[CELLS[0], [*CELLS[1], True]]), "'true' is not a number"),
        (workbook(may=CELLS, june=CELLS), 'add sheet = "may" under [files.demand]'),
        (workbook(a=CELLS)[:900], "cannot be read as a workbook"),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "bytes",
)
def test_what_could_be_misread_is_refused_with_its_cause(tmp_path, demand, message):
    [fault] = faults_of(varied(tmp_path, demand=demand, toml=""))
    assert fault.startswith("demand.csv")
    assert message in fault


def test_a_place_called_total_is_a_place(tmp_path):
    case = load(varied(tmp_path, customers=text_of("customers") + "Total,Fuel,118.79,32.1,1\n"))
    assert case.customers["id"][-1] == "Total"


def test_a_table_past_its_limit_is_refused_before_anything_else(tmp_path):
    folder = varied(
        tmp_path, depots="id,lon,lat\n" + "D,x,y\n" * 501, stations=TEXT.replace("47600", "-1")
    )
    [fault] = faults_of(folder)
    assert fault.startswith("depots.csv: has 501 rows, and the limit is 500.")


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    folder = varied(tmp_path)
    with (folder / "demand.csv").open("r+b") as file:
        file.truncate(500_000_001)
    assert "has 500,000,001 bytes" in faults_of(folder)[0]


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(tmp_path):
    content = io.BytesIO(workbook(a=CELLS))
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr("xl/large.xml", "")
        archive.getinfo("xl/large.xml").file_size = 2_000_000_000
    assert (
        "bytes when unpacked, and the limit is"
        in faults_of(varied(tmp_path, demand=content.getvalue()))[0]
    )


def test_a_stray_cell_far_from_a_sheets_table_is_refused_before_it_fills_memory(tmp_path):
    stray = workbook(a=[*CELLS, *[[]] * 9000, [None] * 16000 + [1]])
    assert "cells between its first and its last" in faults_of(varied(tmp_path, demand=stray))[0]


def test_rows_keep_their_numbers_when_split_in_batches(tmp_path, monkeypatch, frozen):
    monkeypatch.setattr("mulsrs.tables.grids.delimited._BATCH_ROWS", 2)
    assert_same(load(varied(tmp_path / "sound", stations=TEXT)), frozen)
    (fault,) = faults_of(varied(tmp_path / "faulty", stations=f"{TEXT}X,,118.8,32.0,-1,\n"))
    assert f"row {len(ROWS) + 1}, column fixed_cost" in fault
