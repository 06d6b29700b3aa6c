"""Whatever can be planned can be drawn."""

import re

import pytest

import mulsrs
from mulsrs.report import write_comparison, write_report

TABLES = {
    "stations": {"id": ["a", "b"], "x_km": [0, 10], "y_km": [0, 0]},
    "links": {"line": ["1"], "from": ["a"], "to": ["b"]},
    "depots": {"id": ["d"], "x_km": [-5], "y_km": [0], "line": ["1"], "station": ["a"]},
    "customers": {"id": ["c", "idle"], "x_km": [11, 3], "y_km": [0, 0]},
    "demand": {"depot": ["d"], "customer": ["c"], "parcels": [100]},
}
FREE = dict.fromkeys(
    ("costs.rail_per_parcel_km", "costs.road_per_parcel_km", "stations.fixed_cost"), 0
)
ODDITIES = {
    "a route of one stop": {"customers": {"id": ["c"], "x_km": [0], "y_km": [0]}},
    "a fraction of a parcel": {"demand": TABLES["demand"] | {"parcels": [0.001]}},
    "everything free": {"settings": FREE},
    "no intake": {"settings": {"lines.intake": 0}},
    "a station open for nothing": {"settings": {"stations.status": "open", "stations.capacity": 0}},
    "a radius beyond the city": {
        "settings": {"terminals.radius_km": 5000, "stations.reach_km": 5000}
    },
    "all in one spot": {
        "stations": TABLES["stations"] | {"x_km": [0, 0]},
        "links": TABLES["links"] | {"km": [1]},
        "depots": TABLES["depots"] | {"x_km": [0]},
        "customers": TABLES["customers"] | {"x_km": [0, 0]},
    },
}


@pytest.mark.parametrize("oddity", ODDITIES)
def test_an_odd_case_is_drawn_with_no_broken_number(oddity, tmp_path):
    case = mulsrs.Case.from_frames(**TABLES | ODDITIES[oddity])
    plans = [
        mulsrs.plan(case, scenario=scenario, threads=1) for scenario in ("networked", "independent")
    ]
    write_comparison(plans, tmp_path)
    for plan in plans:
        write_report(plan, tmp_path / plan.scenario)
    pages = [
        path.read_text(encoding="utf-8").split('<script type="module">')[0]
        for path in tmp_path.rglob("*.html")
    ]
    assert len(pages) == 3
    assert re.findall(r'\b(?:nan|inf|NaN|Infinity)\b|(?:width|height|r)="-', "".join(pages)) == []
