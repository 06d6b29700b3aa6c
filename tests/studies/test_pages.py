import csv

import pytest

import mulsrs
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
        "road_relief_parcel_km",
        "influence",
        "break_even_rail_price",
        "hubs-opened",
    ):
        assert f'id="figure-{figure}"' in page


def test_a_stress_tests_report_gives_the_verdict_and_maps_the_losses(case, tmp_path):
    mulsrs.stress(mulsrs.plan(case), workers=1, out=tmp_path / "out")
    page = page_in(tmp_path / "out", "failures.csv")
    assert (
        "after 6 of 8 single failures. The worst puts 100.0% of its parcels back on the road."
        in page
    )
    assert "Parcels lost a day when that station, hub or link fails" in page
