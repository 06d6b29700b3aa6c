import shlex
import shutil
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from mulsrs.errors import InputError
from mulsrs.plans.door_to_door import Design
from mulsrs.workbench import Session
from mulsrs.workbench.edited_case import edited_case
from mulsrs.workbench.edits import Edits
from mulsrs.workbench.families.door_to_door import DOOR_TO_DOOR
from mulsrs.workbench.form import form_of
from tests.plans.door_to_door import hamlet
from tests.workbench.driving import edit, kept, settled

FORMAT_2 = Path(__file__).with_name("format-2")
AROUND_T = ((7.0, -1.0), (8.0, -1.0), (8.0, 1.0), (7.0, 1.0))
TODAY = 200 * 2.16


@pytest.fixture(scope="module")
def case():
    return mulsrs.load(hamlet.CASE)


@pytest.fixture(scope="module")
def pilot():
    """It lists its entries, and no terminals."""
    return mulsrs.load("nanjing-pilot")


def door_to_door(**edits):
    return Edits(scenario="door-to-door", **edits)


def test_where_no_truck_may_go_the_design_by_road_is_todays(session):
    assert kept(session, "free").load_plan().by_road.cost.total < TODAY - 1
    edit(session, "truck_bans", "town", [[5, -1], [13, -1], [13, 1], [5, 1]])
    variant = kept(session, "banned")
    plan = variant.load_plan()
    assert plan.by_road.cost.total == pytest.approx(TODAY)
    assert plan.parcels.by_metro > 0
    assert plan.gain_range[0] > 0
    assert variant.words == {"No trucks in town": "with 2 candidate terminals"}
    assert "Gain over the design by road" in session.shelf.compare(1, 2)


def test_an_export_has_every_edit_and_its_command_plans_it_again(session):
    edit(session, "entries", "D", ["H", "2"])
    edit(session, "new_terminals", "Yard", [9, 0])
    edit(session, "terminals", "T", "closed")
    edit(session, "limits", "min_parcels", 50)
    edit(session, "settings", "truck.cost_per_km", "x2")
    variant = kept(session, "all")
    export = session.shelf.export(variant.number)
    result = CliRunner().invoke(main, shlex.split(export.command)[1:])
    assert result.exit_code == 0, result.output

    folder = Path(export.folder)
    again = mulsrs.load_plan(mulsrs.load(folder / "case"), folder / "again")
    assert again.entries.select("station", "line").rows() == [("H", "2")]
    assert "T" not in again.terminals["terminal"]
    assert again.case.terminals.filter(id="Yard").select("x_km", "status").row(0) == (9, "open")
    assert again.parcels.by_metro >= 50 - 1e-3
    assert again.case.settings.truck.cost_per_km == 4
    assert again.gain == pytest.approx(variant.load_plan().gain)


def test_a_stored_variant_of_format_2_opens_and_stands_beside_one_of_the_paper(case, tmp_path):
    folder = shutil.copytree(FORMAT_2, tmp_path / "kept")
    with closing(Session(case, folder, threads=1)) as session:
        variant = session.shelf.variants.numbered(1)
        assert variant.edits == door_to_door(
            objective="social",
            limits={"min_parcels": 50},
            settings={"truck.cost_per_km": "x2"},
            hubs={"H": "open"},
            entries={"D": ("A", "1")},
            new_terminals={"Yard": (9.0, 0.0), "Kiosk": "X"},
            terminals={"K": "closed", "Kiosk": "candidate"},
            truck_bans={"area 1": AROUND_T},
        )
        assert variant.load_plan().parcels.by_metro >= 50
        session.open_variant(1)
        edit(session, "choices", "scenario", "networked")
        assert kept(session, "paper").load_plan().scenario == "networked"
        assert "no figures are compared" in session.shelf.compare(1, 2)
        with pytest.raises(InputError, match="The studies are"):
            session.shelf.start_study(1, "schedule", {})


def test_a_saved_plan_is_shown_as_it_is_and_undo_comes_back_to_it(case, tmp_path):
    saved = hamlet.plan(hamlet.DEAR_TRUCKS)
    with closing(Session(case, tmp_path, threads=1, plan=saved)) as session:
        assert settled(session)["words"] == [("truck.cost_per_km", "12")]
        assert kept(session, "saved").load_plan().cost.total == pytest.approx(628.70, abs=0.01)
        edit(session, "terminals", "K", "closed")
        assert kept(session, "planned").load_plan().cost.total <= TODAY
        session.undo()
        assert kept(session, "again").load_plan().cost.total == pytest.approx(628.70, abs=0.01)


def test_of_two_searches_each_design_and_each_bound_is_the_better():
    """With dear trucks, both of the hand-made designs cost more than today's."""
    earlier = hamlet.plan(hamlet.DEAR_TRUCKS, by_road=Design(), bound=300, road_bound=400)
    later = hamlet.plan(hamlet.DEAR_TRUCKS, with_metro=Design(), bound=350)
    for pair in ((earlier, later), (later, earlier)):
        best = DOOR_TO_DOOR.better_of(*pair)
        assert (best.cost.total, best.by_road.cost.total) == pytest.approx((TODAY, TODAY))
        assert (best.bound, best.by_road.bound) == (350, 400)


def test_a_chosen_entry_keeps_its_listed_figures_and_leaves_other_depots_alone(pilot):
    listed = pilot.entries.select("depot", "station", "line")
    case = pilot.replace(entries=listed.with_columns(fixed_cost=7.0))
    chosen = {"UDC1": ("maigaoqiao", "1"), "UDC2": ("maigaoqiao", "1")}
    entries = edited_case(case, door_to_door(entries=chosen)).entries
    assert entries.select("depot", "station", "fixed_cost").rows()[:2] == [
        ("UDC1", "maigaoqiao", 7),
        ("UDC2", "maigaoqiao", 120),  # its depot's
    ]
    assert entries.filter(depot="UDC3").equals(case.entries.filter(depot="UDC3"))


def test_candidates_that_no_table_lists_can_be_closed_and_still_follow_the_settings(pilot):
    edits = door_to_door(terminals={"lockers:maigaoqiao": "closed"})
    edits = replace(edits, settings={"terminals.capacity": "77"})
    terminals = edited_case(pilot, edits).terminals
    assert terminals.filter(status="closed")["id"].to_list() == ["lockers:maigaoqiao"]
    assert terminals.drop("status").equals(
        pilot.with_overrides(edits.settings).terminals.drop("status")
    )


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ({"entries": {"D": ("A", "2")}}, "no station 'A' on line '2'"),
        ({"terminals": {"Z": "closed"}}, "no terminal 'Z'"),
        ({"new_terminals": {"T": (1.0, 1.0)}}, "already called 'T'"),
        ({"new_terminals": {"N": "Z"}}, "no station 'Z'"),
        ({"new_terminals": {"N": (1e6, 0.0)}}, "from the metro"),
        ({"truck_bans": {"a": AROUND_T}, "settings": {"terminals.by_truck": "true"}}, "would undo"),
        ({"limits": {"min_parcels": -1}}, "from 0"),
    ],
)
def test_an_edit_that_cannot_be_made_is_explained(case, edits, message):
    with pytest.raises(InputError, match=message):
        edited_case(case, door_to_door(**edits))


def test_the_settings_that_the_form_hides_change_no_design(case):
    fields = [field for section in form_of(case)["sections"].values() for field in section]
    hidden = {
        field["key"]: "0.5"
        for field in fields
        if "door-to-door" not in field["scenarios"] and field["key"].endswith(("_km", "_return"))
    }
    assert "costs.road_per_parcel_km" in hidden
    plans = [mulsrs.plan(case, overrides=overrides, threads=1) for overrides in ({}, hidden)]
    assert plans[0].metrics == plans[1].metrics
