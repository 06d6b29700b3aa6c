import math

import pytest

import mulsrs
from mulsrs.case import road_km, settings_of
from mulsrs.errors import InputError
from mulsrs.workbench.edited_case import edited_case
from mulsrs.workbench.edits import Edits
from mulsrs.workbench.form import form_of
from mulsrs.workbench.wording import edits_in_words


def entry(case, depot):
    return case.depots.filter(id=depot).select("line", "station", "tunnel_km").row(0)


def test_a_moved_depot_joins_the_nearest_stop(case):
    edits = Edits(depots={"D1": (4.0, -12.0)})
    edited = edited_case(case, edits)
    assert entry(edited, "D1") == ("blue", "lake", 5.0)  # Lakeside is at (1, -8)
    assert entry(edited, "D2") == entry(case, "D2")
    words = edits_in_words(case, edited, edits)["Depot West Depot"]
    assert words.startswith(f"moved {math.hypot(18, 12.5):.1f} km")
    assert words.endswith("at Lakeside")


@pytest.mark.parametrize(("depot", "line"), [("D1", "red"), ("D2", "blue")])
def test_at_an_interchange_a_moved_depot_keeps_its_line(case, depot, line):
    edited = edited_case(case, Edits(depots={depot: (0.3, 0.4)}))
    assert entry(edited, depot) == (line, "central", 0.5)


def test_a_moved_depot_loses_its_measured_roads_and_the_edit_says_so(town):
    (town / "roads.csv").write_text("from,to,km\nC01,D1,40\nD2,C01,50\n")
    case = mulsrs.load(town)
    edits = Edits(depots={"D1": (-12.5, -1.0)})
    edited = edited_case(case, edits)
    straight_km = 3 * case.settings.costs.detour  # Westfield is at (-12.5, 2)
    assert road_km(edited, "depots", [0, 1], "customers", 0).tolist() == [straight_km, 50]
    assert "straight lines" in edits_in_words(case, edited, edits)["Depot West Depot"]


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (Edits(stations={"nowhere": "open"}), "no station 'nowhere'"),
        (Edits(hubs={"park": "open"}), "no interchange 'park'"),
        (Edits(stations={"central": "open"}, hubs={"central": "open"}), "Central cannot be open"),
        (Edits(depots={"D1": (1e9, 0.0)}), "from the metro"),
        (Edits(settings={"costs.detour": "0.5"}), "out of range"),
        (Edits(settings={"stations.status": "open"}, stations={"park": "closed"}), "would undo"),
        (Edits(objective="social"), "optimal"),
        (Edits(terminals={"station:park": "closed"}), "mulsrs prepare"),
    ],
)
def test_an_edit_that_cannot_be_made_is_explained(case, edits, message):
    with pytest.raises(InputError, match=message):
        edited_case(case, edits)


def test_the_form_has_every_setting_but_the_statuses_and_takes_back_what_it_shows(case):
    sections = form_of(case)["sections"].values()
    values = {field["key"]: field["value"] for fields in sections for field in fields}
    left_out = {key for key in settings_of(1) if key.startswith("icsa.") or key.endswith(".status")}
    assert settings_of(1).keys() - values.keys() == left_out
    assert values["stations.fixed_cost"] == ""  # the table has several
    assert values["hubs.fixed_cost"] == "40000"  # the one hub's, and not the setting's
    shown = {key: value for key, value in values.items() if value}
    edited = edited_case(case, Edits(settings=shown))
    assert edited.hubs.equals(case.hubs)
    assert edited.settings.costs == case.settings.costs
