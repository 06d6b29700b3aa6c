import pytest

from mulsrs.case import load
from tests.case.samples import faults_of, varied

DEMAND = "depot,customer,parcels\nD1,C1,3\n"


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Parcels by zone (thousands)\n" + DEMAND, "thousands"),
        ("Parcels in millions\n" + DEMAND, "millions"),
        ("Parcels ('000)\n" + DEMAND, "'000"),
        ("Deliveries (per year)\n" + DEMAND, "per year"),
        ("快递量\n单位\uff1a万件\n" + DEMAND, "万件"),
        (DEMAND + "Note: figures in thousands\n", "thousands"),
    ],
)
def test_a_scale_in_a_title_or_a_note_is_not_passed_over(tmp_path, text, unit):
    [fault] = faults_of(varied(tmp_path, demand=text))
    assert f"the unit {unit!r} is not the one that parcels is counted in" in fault


@pytest.mark.parametrize(
    "title",
    ["Demand (2000)", "Demand (year 2025)", "Thousand Oaks (map 1:10,000)", "需求(万达广场)"],
)
def test_years_names_and_map_scales_in_a_title_are_no_units(tmp_path, title):
    case = load(varied(tmp_path, demand=f'"{title}"\n{DEMAND}'))
    assert case.demand["parcels"].to_list() == [3]
