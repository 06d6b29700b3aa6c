"""The files of a results folder."""

import csv
import json
import struct
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import polars as pl
import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from mulsrs.report import write_report
from tests.plans import by_hand
from tests.report.awkward import FORMULA, SCRIPT

SAVE_AND_LIST_MODULES = """
import sys, mulsrs
case, plan, out = sys.argv[1:]
mulsrs.load_plan(mulsrs.load(case), plan).save(out)
print(*sys.modules)
"""


def report(plan_path, out):
    return CliRunner().invoke(main, ["report", str(by_hand.TOWN), str(plan_path), "--out", out])


def test_csv_files_disarm_formulas_and_plan_json_keeps_ids_unchanged(awkward_folder):
    with (awkward_folder / "stations.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["station"] for row in csv.DictReader(file)} == {SCRIPT, f"'{FORMULA}"}
    document = json.loads((awkward_folder / "plan.json").read_text(encoding="utf-8"))
    assert set(document["stations"]) == {SCRIPT, FORMULA}


def test_a_planar_case_gets_a_note_instead_of_geojson(networked, tmp_path):
    [note] = write_report(networked, tmp_path)
    assert "No GeoJSON" in note
    assert not (tmp_path / "plan.geojson").exists()


def test_svg_figures_are_well_formed_and_keep_names_as_text(awkward_folder):
    figures = awkward_folder.glob("figures/*.svg")
    texts = {path.stem: set(ElementTree.parse(path).getroot().itertext()) for path in figures}
    assert {SCRIPT, FORMULA, "Freight station"} <= texts["map"]
    assert {SCRIPT, FORMULA} <= texts["station-volumes"]


def test_png_figures_replace_the_svg_and_warn_of_missing_letters(independent, tmp_path):
    independent.save(tmp_path / "out")
    depots = independent.case.depots.with_columns(name=pl.lit("\U0010fffc"))
    renamed = replace(independent.case, depots=depots)
    with pytest.warns(UserWarning, match="lack letters"):
        replace(independent, case=renamed).save(tmp_path / "out", figures="png")
    assert {path.suffix for path in tmp_path.glob("out/figures/*")} == {".png"}
    header = (tmp_path / "out/figures/system-cost.png").read_bytes()[:24]
    assert header.startswith(b"\x89PNG")
    [width] = struct.unpack(">I", header[16:20])
    assert width == pytest.approx(460 / 96 * 300, abs=1)


def test_an_earlier_plans_files_do_not_pass_for_the_new_ones(awkward, independent, tmp_path):
    awkward.save(tmp_path)
    (tmp_path / "figures/mine.svg").write_text("")
    independent.save(tmp_path)
    assert not (tmp_path / "plan.geojson").exists()
    assert not (tmp_path / "figures/hub-volumes.svg").exists()
    assert (tmp_path / "figures/mine.svg").exists()


def test_a_case_called_plan_xlsx_is_not_overwritten(networked, tmp_path):
    workbook = tmp_path / "plan.xlsx"
    workbook.write_text("the case")
    with pytest.raises(mulsrs.InputError, match="is the case"):
        replace(networked, case=replace(networked.case, source=workbook)).save(tmp_path)
    assert workbook.read_text() == "the case"


def test_an_unknown_figure_format_is_refused(networked, tmp_path):
    with pytest.raises(mulsrs.InputError, match="svg, png, pdf"):
        networked.save(tmp_path, figures="gif")


def test_the_command_draws_the_same_page_again_and_leaves_the_plan_alone(town, tmp_path):
    mulsrs.plan(town, overrides={"stations.fixed_cost": "x2"}, threads=1).save(tmp_path)
    before = {name: (tmp_path / name).read_bytes() for name in ("plan.json", "report.html")}
    (tmp_path / "report.html").unlink()
    assert report(tmp_path / "plan.json", tmp_path).exit_code == 0
    assert {name: (tmp_path / name).read_bytes() for name in before} == before


def test_the_command_refuses_the_plan_of_another_case(awkward_folder, tmp_path):
    result = report(awkward_folder, tmp_path)
    assert result.exit_code == 2
    assert "is not a valid plan for this case" in result.stderr


def test_nanjings_page_is_small_enough_to_mail(nanjing, tmp_path):
    write_report(nanjing, tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 8e6


def test_the_default_exports_do_not_load_matplotlib(tmp_path):
    arguments = [by_hand.TOWN, by_hand.saved(by_hand.networked(), tmp_path), tmp_path / "out"]
    command = [sys.executable, "-c", SAVE_AND_LIST_MODULES, *arguments]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert {"jinja2", "matplotlib"} & set(loaded) == {"jinja2"}
