"""The accounts, against sums by hand and against LibreOffice."""

import csv
import json
import re
import shutil
import subprocess
import zipfile

import fastexcel
import pytest

from tests.studies.roadmap.towns import one_street, roadmap_of


def paying_slowly(rate=0.1):
    """Its station costs 400, lasts 4 years and runs for 20 a year. It saves 180, then 270."""
    town = one_street({"s": (30, {"capital_cost": 400.0, "fixed_cost": 20.0})})
    town.settings |= {"finance.discount_rate": rate, "finance.life_years": 4}
    town.settings["direct.external_cost_per_km"] = 1.5  # 0.01 a parcel-km
    return town


@pytest.fixture(scope="module")
def roadmap():
    return roadmap_of(paying_slowly(), until=2034)


def present(amounts):
    return sum(amount / 1.1**year for year, amount in enumerate(amounts, 1))


def test_the_accounts_are_those_worked_out_by_hand(roadmap):
    annuity = 400 / present([1] * 4)
    road = [300, 450, 450, 450, 450]
    running = [140, 200, 200, 200, 200]
    assert roadmap.yearly["capital_spent"].to_list() == [400, 0, 0, 0, 400]
    assert roadmap.yearly["road_cost_saved"].to_list() == pytest.approx(road)
    assert roadmap.yearly["running_cost"].to_list() == pytest.approx(running)

    appraisal = roadmap.appraisal
    cost = present(running) + present([annuity] * 5)
    assert roadmap.npv == pytest.approx(present(road) - cost)
    assert roadmap.social_npv - roadmap.npv == pytest.approx(present([30, 45, 45, 45, 45]))
    assert appraisal.benefit_cost_ratio == pytest.approx(present(road) / cost)
    # The renewed station has three years left.
    assert appraisal.residual_value == pytest.approx(present([0] * 5 + [annuity] * 3))
    cash = roadmap.yearly["cumulative_cash"]
    assert cash[-1] + appraisal.residual_value == pytest.approx(roadmap.npv)
    # 160 / 1.1 + 250 / 1.21 is 352, and the third year brings it past 400.
    assert appraisal.payback_year == 2032


def test_at_the_break_even_growth_the_same_network_is_worth_nothing(roadmap):
    town = paying_slowly()
    town.stations["s"]["status"] = "open"
    growth = roadmap.appraisal.break_even_growth
    assert roadmap_of(town, until=2034, growth=growth).npv == pytest.approx(0, abs=1e-6)


def test_a_roadmap_that_builds_nothing_has_no_ratio_and_no_payback():
    appraisal = roadmap_of(one_street({"s": (30, {"capital_cost": 1e6})})).appraisal
    assert appraisal.benefit_cost_ratio is None
    assert appraisal.payback_year is None
    assert appraisal.break_even_growth is None


def without_stored_results(source, target, rate=None):
    """So that a spreadsheet has to calculate every formula, maybe at another rate."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            content = re.sub(rb"</f><v>[^<]*</v>", b"</f>", old.read(name))
            if rate is not None and name.endswith("sheet1.xml"):
                content = content.replace(b"<v>0.1</v>", f"<v>{rate}</v>".encode())
            new.writestr(name, content)
    return target


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice (soffice) is not installed")
def test_libreoffice_calculates_the_figures_of_the_json_and_follows_the_rate(roadmap, tmp_path):
    roadmap.save(tmp_path / "as_planned")
    roadmap_of(paying_slowly(rate=0), until=2034).save(tmp_path / "undiscounted")
    workbook = tmp_path / "as_planned" / "roadmap.xlsx"
    books = [
        without_stored_results(workbook, tmp_path / "as_planned.xlsx"),
        without_stored_results(workbook, tmp_path / "undiscounted.xlsx", rate=0),
    ]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    unformatted = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false"
    convert = ["soffice", profile, "--headless", "--convert-to", unformatted, "--outdir", tmp_path]
    subprocess.run([*convert, *books], check=True, capture_output=True)

    for book in books:
        stated = json.loads((tmp_path / book.stem / "roadmap.json").read_text())
        rows = csv.reader(book.with_suffix(".csv").read_text().splitlines())
        calculated = {label.removeprefix("pv_"): value for label, value, _ in rows}
        names = calculated.keys() & stated.keys() - {"currency", "break_even_growth"}
        assert {"npv", "social_npv", "payback_year", "residual_value"} <= names
        for name in names:
            assert float(calculated[name]) == pytest.approx(stated[name], rel=1e-9), name


def test_a_name_that_reads_as_a_formula_stays_text(tmp_path):
    town = one_street({"s": (30, {"name": "=1+1"})})
    town.stations["a"]["name"] = "a"
    roadmap_of(town).save(tmp_path)
    sheet = fastexcel.read_excel(tmp_path / "roadmap.xlsx").load_sheet("building").to_polars()
    assert "=1+1" in sheet["name"].to_list()
