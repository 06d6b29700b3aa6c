import csv
import json
import struct
import subprocess
import sys
import zipfile
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import polars as pl
import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from mulsrs.report import write_report
from mulsrs.report.exports.canvas import paint
from mulsrs.report.exports.geojson import plan_geojson
from mulsrs.report.kit.drawing import Drawing, Text
from tests.plans import by_hand
from tests.report.awkward import FORMULA, RICH_TEXT, SCRIPT, awkward_case


@pytest.fixture(scope="module")
def folder(awkward, tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    awkward.save(folder)
    return folder


def features(text, kind):
    return [
        feature for feature in json.loads(text)["features"] if feature["properties"]["kind"] == kind
    ]


def test_the_workbook_holds_names_as_text_and_no_formula_or_link(folder):
    def column(sheet, name):
        return set(pl.read_excel(folder / "plan.xlsx", sheet_name=sheet)[name])

    assert column("stations", "name") == {SCRIPT, FORMULA}
    assert column("pairs", "customer") == {RICH_TEXT, "http://c2", "007"}
    with zipfile.ZipFile(folder / "plan.xlsx") as book:
        sheets = b"".join(book.read(name) for name in book.namelist() if "worksheets/" in name)
    assert b"<f>" not in sheets
    assert b"<hyperlink" not in sheets


def test_csv_files_disarm_formulas_and_plan_json_keeps_ids_unchanged(folder):
    with (folder / "stations.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["station"] for row in csv.DictReader(file)} == {SCRIPT, f"'{FORMULA}"}
    assert set(json.loads((folder / "plan.json").read_text(encoding="utf-8"))["stations"]) == {
        SCRIPT,
        FORMULA,
    }


def test_the_workbook_holds_the_figures_as_numbers(networked, tmp_path):
    write_report(networked, tmp_path)
    sheets = pl.read_excel(tmp_path / "plan.xlsx", sheet_name=["summary", "routes"])
    assert float(sheets["summary"].filter(figure="cost.total")["value"].item()) == pytest.approx(
        459
    )
    assert sheets["routes"].select("parcels", "lines").rows() == [(150, "A"), (200, "A > B")]


def test_a_long_table_enters_the_workbook_only_when_the_command_asks(
    networked, tmp_path, monkeypatch
):
    monkeypatch.setattr("mulsrs.report.writing._QUICK_ROWS", 3)
    networked.save(tmp_path)
    assert "See pairs.csv" in pl.read_excel(tmp_path / "plan.xlsx", sheet_name="pairs").item()
    CliRunner().invoke(main, ["report", str(by_hand.TOWN), str(tmp_path), "--out", tmp_path])
    assert pl.read_excel(tmp_path / "plan.xlsx", sheet_name="pairs")["parcels"].to_list() == [
        100,
        200,
        50,
        10,
    ]


def test_geojson_gives_longitude_before_latitude_with_the_plans_figures(folder):
    text = (folder / "plan.geojson").read_text(encoding="utf-8")
    stations = {feature["properties"]["id"]: feature for feature in features(text, "station")}
    assert stations[FORMULA]["geometry"]["coordinates"] == pytest.approx(
        [10 + 10 / 111.2, 8 / 111.2], abs=1e-6
    )
    assert stations[FORMULA]["properties"]["parcels"] == 200
    assert [
        (link["properties"]["parcels"], link["properties"]["capacity"])
        for link in features(text, "link")
    ] == [
        (300, None),
        (100, None),
        (200, None),
    ]
    assert json.loads(text).keys() == {"type", "features"}


def test_geojson_cuts_track_at_the_antimeridian():
    text = plan_geojson(mulsrs.plan(awkward_case(lon=179.95), threads=1))
    geometry = features(text, "link")[0]["geometry"]
    assert geometry["type"] == "MultiLineString"
    assert geometry["coordinates"][0][-1][0] == 180
    assert all(abs(a[0] - b[0]) < 1 for part in geometry["coordinates"] for a, b in pairwise(part))


def test_a_planar_case_gets_a_note_instead_of_geojson(networked, tmp_path):
    [note] = write_report(networked, tmp_path)
    assert "No GeoJSON" in note
    assert not (tmp_path / "plan.geojson").exists()


def test_svg_figures_are_well_formed_and_keep_names_as_text(folder):
    texts = {
        path.stem: set(ElementTree.parse(path).getroot().itertext())
        for path in folder.glob("figures/*.svg")
    }
    assert {SCRIPT, FORMULA, "Freight station"} <= texts["map"]
    assert {SCRIPT, FORMULA} <= texts["station-volumes"]


def test_png_figures_have_300_dots_an_inch(independent, tmp_path):
    write_report(independent, tmp_path, figures="png")
    header = (tmp_path / "figures/system-cost.png").read_bytes()[:24]
    assert header.startswith(b"\x89PNG")
    assert struct.unpack(">I", header[16:20])[0] == pytest.approx(460 / 96 * 300, abs=1)


def test_painting_takes_dollars_literally_and_names_letters_without_a_font():
    content, missing = paint(Drawing(200, 20, [Text((0, 10), "$\\oops$ \U0010fffc")]), "pdf")
    assert content.startswith(b"%PDF")
    assert missing == {"\U0010fffc"}


def test_an_earlier_plans_files_do_not_pass_for_the_new_ones(awkward, independent, tmp_path):
    write_report(awkward, tmp_path)
    (tmp_path / "figures/mine.svg").write_text("")
    write_report(independent, tmp_path)
    assert not (tmp_path / "plan.geojson").exists()
    assert not (tmp_path / "figures/hub-volumes.svg").exists()
    assert (tmp_path / "figures/mine.svg").exists()


def test_a_case_called_plan_xlsx_is_not_overwritten(networked, tmp_path):
    (tmp_path / "plan.xlsx").write_text("the case")
    with pytest.raises(mulsrs.InputError, match="is the case"):
        write_report(
            replace(networked, case=replace(networked.case, source=tmp_path / "plan.xlsx")),
            tmp_path,
        )
    assert (tmp_path / "plan.xlsx").read_text() == "the case"


def test_an_unknown_figure_format_is_refused(networked, tmp_path):
    with pytest.raises(mulsrs.InputError, match="svg, png, pdf"):
        networked.save(tmp_path, figures="gif")


def test_the_command_draws_the_same_page_again_and_leaves_the_plan_alone(town, tmp_path):
    mulsrs.plan(town, overrides={"stations.fixed_cost": "x2"}, threads=1).save(tmp_path)
    before = {name: (tmp_path / name).read_bytes() for name in ("plan.json", "report.html")}
    (tmp_path / "report.html").unlink()
    result = CliRunner().invoke(
        main, ["report", str(by_hand.TOWN), str(tmp_path / "plan.json"), "--out", tmp_path]
    )
    assert result.exit_code == 0
    assert {name: (tmp_path / name).read_bytes() for name in before} == before


def test_the_command_refuses_the_plan_of_another_case(folder, tmp_path):
    result = CliRunner().invoke(main, ["report", str(by_hand.TOWN), str(folder), "--out", tmp_path])
    assert result.exit_code == 2
    assert "is not a valid plan for this case" in result.stderr


def test_nanjings_page_is_small_enough_to_mail(nanjing, tmp_path):
    write_report(nanjing, tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 8e6


def test_the_default_exports_do_not_load_matplotlib(tmp_path):
    script = "import sys, mulsrs as m; m.load_plan(m.load(sys.argv[1]), sys.argv[2]).save(sys.argv[3]); print(*sys.modules)"
    arguments = [by_hand.TOWN, by_hand.saved(by_hand.networked(), tmp_path), tmp_path / "out"]
    loaded = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True
    )
    assert {"jinja2", "matplotlib"} & set(loaded.stdout.split()) == {"jinja2"}
