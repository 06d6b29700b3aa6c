import zipfile

import fastexcel
import polars as pl
import pytest
from click.testing import CliRunner

from mulsrs.cli import main
from tests.plans import by_hand
from tests.report.awkward import FORMULA, RICH_TEXT, SCRIPT


def sheet(folder, name):
    return pl.read_excel(folder / "plan.xlsx", sheet_name=name, raise_if_empty=False)


def test_names_are_text_and_never_a_formula_or_a_link(awkward_folder):
    assert set(sheet(awkward_folder, "stations")["name"]) == {SCRIPT, FORMULA}
    assert set(sheet(awkward_folder, "pairs")["customer"]) == {RICH_TEXT, "http://c2", "007"}
    with zipfile.ZipFile(awkward_folder / "plan.xlsx") as book:
        sheets = b"".join(book.read(name) for name in book.namelist() if "worksheets/" in name)
    assert b"<f>" not in sheets
    assert b"<hyperlink" not in sheets


def test_the_figures_and_the_verdict_are_in_the_summary(networked, tmp_path):
    networked.save(tmp_path)
    summary = dict(sheet(tmp_path, "summary").select("figure", "value").iter_rows())
    assert float(summary["cost.total"]) == pytest.approx(459)
    assert float(summary["verdict.break_even_price"]) == pytest.approx(459 / 6500)
    assert float(summary["metrics.vehicle_km_saved"]) == pytest.approx(6100 / 150)
    routes = sheet(tmp_path, "routes").select("parcels", "lines")
    assert routes.rows() == [(150, "A"), (200, "A > B")]


def test_an_empty_table_has_its_sheet_with_its_headings(independent, tmp_path):
    independent.save(tmp_path)
    book = fastexcel.read_excel(tmp_path / "plan.xlsx")
    assert {path.stem for path in tmp_path.glob("*.csv")} <= set(book.sheet_names)
    assert book.load_sheet("hubs").to_polars().columns == independent.hubs.columns


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(networked, tmp_path, monkeypatch):
    monkeypatch.setattr("mulsrs.report.exports.workbook._ROWS_A_SHEET", 3)
    networked.save(tmp_path)
    assert sheet(tmp_path, "pairs")["parcels"].to_list() == [100, 200, 50]
    assert sheet(tmp_path, "pairs_2")["parcels"].to_list() == [10]


def test_a_long_table_enters_only_when_the_command_asks(networked, tmp_path, monkeypatch):
    monkeypatch.setattr("mulsrs.report.folder._QUICK_ROWS", 3)
    with pytest.warns(UserWarning, match="To save time"):
        networked.save(tmp_path)
    assert "See pairs.csv" in sheet(tmp_path, "pairs").item()
    CliRunner().invoke(main, ["report", str(by_hand.TOWN), str(tmp_path), "--out", tmp_path])
    assert sheet(tmp_path, "pairs")["parcels"].to_list() == [100, 200, 50, 10]
