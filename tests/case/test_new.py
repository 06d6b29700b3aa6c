import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.case import load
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
