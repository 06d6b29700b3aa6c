import codecs
import os
import re
import sys

import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.case import Prices, load
from mulsrs.case.settings import Settings
from mulsrs.cli import main
from tests.case.samples import assert_same


def new(*arguments):
    return CliRunner().invoke(main, ["new", *map(str, arguments)])


def test_the_new_case_is_clean_and_states_every_default(tmp_path):
    assert new(tmp_path / "town").exit_code == 0
    case = load(tmp_path / "town")
    assert (case.warnings, case.settings) == ((), Settings())
    assert "max_transfers = 2" in (tmp_path / "town" / "case.toml").read_text("utf-8")


@pytest.mark.parametrize("name", ["Sample town", "南京", "地铁Ⅱ期①"])
def test_the_new_settings_open_when_saved_as_gbk_with_their_greek_letters(tmp_path, name):
    new(tmp_path)
    settings = tmp_path / "case.toml"
    settings.write_bytes(settings.read_text("utf-8").replace("Sample town", name).encode("gbk"))
    assert load(tmp_path).name == name


@pytest.mark.parametrize("scenario", ["networked", "independent"])
def test_the_new_case_has_a_plan_that_beats_the_road(tmp_path, scenario):
    new(tmp_path)
    metrics = mulsrs.plan(load(tmp_path), scenario=scenario).metrics
    assert metrics.system_cost < metrics.all_road_cost


def test_the_workbook_holds_the_same_case_as_the_folder(tmp_path):
    new(tmp_path / "folder")
    new(tmp_path / "book", "--xlsx")
    assert_same(load(tmp_path / "book"), load(tmp_path / "folder"))


@pytest.mark.parametrize("name", ["copy", "copy.xlsx"])
def test_a_copy_of_nanjing_is_nanjing(tmp_path, name):
    new(tmp_path / name, "--example", "nanjing")
    assert_same(load(tmp_path / name), load("nanjing"))


def test_a_copy_of_nanjing_keeps_its_credits(tmp_path):
    new(tmp_path, "--example", "nanjing")
    assert "OpenStreetMap contributors" in (tmp_path / "README.md").read_text("utf-8")


@pytest.mark.parametrize("existing", ["Demand.xlsx", "case.toml", "case.xlsx"])
def test_nothing_is_written_into_a_folder_that_holds_a_case(tmp_path, existing):
    (tmp_path / existing).write_text("mine")
    result = new(tmp_path)
    assert (result.exit_code, existing in result.stderr) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(existing, "mine")]


def test_new_tables_start_with_the_mark_that_excel_needs(tmp_path):
    new(tmp_path, "--example", "nanjing")
    assert {path.read_bytes()[:3] for path in tmp_path.glob("*.csv")} == {codecs.BOM_UTF8}


# By hand: 2 × 12.8 / 230 for the van, and 2 × 13.5 / 1800 for the truck.
@pytest.mark.parametrize(("prices", "direct"), [("van", 0.1113), ("truck", 0.015)])
@pytest.mark.parametrize("options", [[], ["--xlsx"], ["--example", "nanjing"]])
def test_a_set_of_prices_fills_in_the_vehicles_and_says_so(tmp_path, prices, direct, options):
    new(tmp_path, "--prices", prices, *options)
    case = load(tmp_path)
    found = Prices(case)
    assert (found.direct.price, found.last_mile.price) == pytest.approx((direct, 0.1113), abs=1e-4)
    assert f"--prices {prices}" in case.notes[0]


def test_each_figure_has_its_source_or_is_called_an_assumption(tmp_path):
    new(tmp_path, "--prices", "truck")
    text = (tmp_path / "case.toml").read_text("utf-8")
    vehicles = text[text.index("[direct]") : text.index("[depots]")]
    assert len(re.findall(r"(?m)^# (Source|Assumption): .*\n(# .*\n)*\w+ = ", vehicles)) == 15


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    new("~/town")
    assert [path.name for path in tmp_path.iterdir()] == ["town"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_folder_whose_name_is_not_utf8_is_written_and_names_its_case(tmp_path):
    folder = tmp_path / os.fsdecode(b"m\xe9tro")
    assert new(folder).exit_code == 0
    (folder / "case.toml").unlink()
    assert load(folder).name == "m\N{REPLACEMENT CHARACTER}tro"
