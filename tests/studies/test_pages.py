import csv
from pathlib import Path

import pytest

import mulsrs
from tests.plans import by_hand
from tests.plans.by_hand import town_with

NAME = "=1+1</script><b>"


@pytest.fixture
def case(tmp_path):
    stations = f"id,x_km,y_km,name\na0,0,0,\nh,10,0,\na2,20,0,{NAME}\na3,25,0,\nb1,10,8,\n"
    return mulsrs.load(town_with(tmp_path, stations=stations))


def page_in(folder, table):
    """The report, once it is seen that the name stays text there and in the table."""
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "</script><b>" not in page
    assert "=1+1&lt;/script&gt;&lt;b&gt;" in page
    rows = csv.DictReader((folder / table).read_text(encoding="utf-8").splitlines())
    assert f"'{NAME}" in [row["name"] for row in rows]
    return page


@pytest.mark.parametrize(
    "design", [{"samples": 12}, {"vary": {"costs.rail_per_parcel_km": [0.01, 0.04, 1]}}]
)
def test_a_sweeps_report_shows_spread_influence_break_even_and_sites(case, tmp_path, design):
    mulsrs.sweep(case, **design, workers=1, out=tmp_path / "out")
    page = page_in(tmp_path / "out", "sites.csv")
    for figure in (
        "total",
        "cost-by-part",
        "vehicle_km_saved",
        "influence",
        "break_even_rail_price",
        "hubs-opened",
    ):
        assert f'id="figure-{figure}"' in page


def test_a_stress_tests_report_gives_the_verdict_and_maps_the_losses(case, tmp_path):
    mulsrs.stress(mulsrs.plan(case), workers=1, out=tmp_path / "out")
    page = page_in(tmp_path / "out", "failures.csv")
    assert "after 6 of 9 single failures. The worst puts 100.0% of its parcels back" in page
    assert "Parcels lost a day when that entry, station, hub or link fails" in page


@pytest.mark.parametrize(
    ("study", "verdict"),
    [
        (["compare"], "plan is the cheaper"),
        (["sweep", "--vary", "hubs.fixed_cost=1"], "The metro beats all-road"),
        (["stress", "plan.json", "--workers", "1"], "The plan still carries"),
        (["frontier", "--points", "2"], "The cheapest plan found"),
    ],
)
def test_every_study_prints_the_cases_warnings_and_its_page_opens_with_them(
    command, tmp_path, study, verdict
):
    stations = (by_hand.TOWN / "stations.csv").read_text("utf-8") + "lonely,5,5\n"
    case = town_with(tmp_path, stations=stations)
    by_hand.saved(by_hand.independent(), tmp_path)
    warning = "is on no line"
    assert warning in command(study[0], case, *study[1:], "--out", "out").stderr
    page = Path("out/report.html").read_text("utf-8")
    assert page.index(warning) < page.index(verdict)


def test_small_units_never_read_as_nothing(town):
    # In millions of parcels, and millions of money.
    fixed_costs = {f"{site}.fixed_cost": "x1e-6" for site in ("stations", "hubs", "terminals")}
    small = town.with_overrides(fixed_costs | {"demand.factor": 1e-6})
    sweep = mulsrs.sweep(small, vary={"hubs.capacity": [1]}).summary()
    assert "0.00035 0.000459 0.000191" in " ".join(sweep.split())
    stress = mulsrs.stress(mulsrs.plan(small, scenario="independent"), workers=1).summary()
    assert "The plan carries 0.00015 parcels at a system cost of 0.000463 EUR" in stress
    assert "lower system cost, by 0.000003 EUR" in mulsrs.compare(small).summary()
    frontier = mulsrs.frontier(small, scenario="independent", points=2).summary()
    assert "removes 0.0033 road parcel-km for 0.000188 EUR a day less" in frontier
