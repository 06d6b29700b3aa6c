import json

import pytest
from click.testing import CliRunner

import mulsrs
from mulsrs.cli import main
from mulsrs.plans import Run
from mulsrs.plans.door_to_door import document_in, plan_json
from tests.plans import by_hand
from tests.plans.door_to_door import hamlet

TOWNS = ["cages", "daily", "escort", "evening", "express", "lifts", "open", "stops", "city-s"]
RUN = Run(seed=3, min_parcels=120.0, limits=(("room", "twice the room on the trains", 12.5),))


def mulsrs_command(*words):
    return CliRunner().invoke(main, list(map(str, words)))


def test_the_frozen_plan_opens_whole():
    plan = mulsrs.load_plan(mulsrs.load(hamlet.CASE), hamlet.FROZEN)
    assert isinstance(plan, mulsrs.DoorToDoorPlan)
    assert plan.case.overrides == hamlet.DEAR_TRUCKS
    assert (plan.cost.total, plan.by_road.cost.total) == pytest.approx((628.7, 689))
    assert (plan.lower_bound, plan.by_road.bound, plan.run) == (400, 430, RUN)
    assert plan.flows["ready"].to_list() == ["08:00", "08:00", "11:00:15", "11:00:15"]
    assert plan.trains["cages"].to_list() == [2, 1, 2, 1]


def test_a_plan_is_read_back_as_it_was_written(tmp_path):
    plan = hamlet.plan(hamlet.DEAR_TRUCKS, objective="social", bound=400, run=RUN)
    (tmp_path / "plan.json").write_text(plan_json(plan))
    again = mulsrs.load_plan(mulsrs.load(hamlet.CASE), tmp_path)
    assert (again.objective, again.metrics, again.run) == ("social", plan.metrics, RUN)
    assert plan_json(again) == plan_json(plan)


def test_the_second_opinion_accepts_the_hamlet_with_its_seconds(second_opinion):
    assert second_opinion(hamlet.CASE, json.loads(plan_json(hamlet.plan()))) == []


@pytest.mark.parametrize("name", [*TOWNS, "sao-paulo"])
def test_a_reference_plan_gives_its_stated_figures(data, second_opinion, name):
    home = data / "cases/door-to-door" / name
    case = home / "case"
    if name == "sao-paulo":
        home = case = data / "real/sao-paulo/door-to-door"
    stated = json.loads((home / "best.json").read_text("utf-8"))
    written = json.loads(plan_json(mulsrs.load_plan(mulsrs.load(case), home / "best.json")))
    designs = [(written[key], stated[key]) for key in ("by_road", "today")]
    for ours, theirs in [(written, stated), *designs]:
        for key in ("cost", "external_cost", "parcels"):
            assert ours[key] == pytest.approx(theirs[key], abs=1e-6)
        for vehicle, driven in theirs["vehicles"].items():
            assert ours["vehicles"][vehicle] == pytest.approx(driven, abs=1e-6)
    assert second_opinion(case, written) == []


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('"ready": "08:00"', '"ready": "8 am"', r'flows\[0\].ready must be a time, like "08:30"'),
        ('"consignment": 1', '"consignment": -1', r"flows\[2\].consignment must be an index"),
        ('"board": 0', f'"board": {10**30}', r"rides\[0\].board must be an index"),
        ('"by_road"', '"road"', "by_road is missing"),
        ('"objective": "system"', '"objective": "best"', "objective must be system or social"),
        ('"door-to-door"', '"networked"', "scenario must be door-to-door in format 2"),
        ('"parcels": 80.0', '"parcels": 81.0', "not a valid plan for this case: lot D to C"),
    ],
)
def test_a_damaged_plan_is_refused_with_the_place(tmp_path, old, new, expected):
    text = (hamlet.FROZEN / "plan.json").read_text()
    (tmp_path / "plan.json").write_text(text.replace(old, new, 1))
    with pytest.raises(mulsrs.InputError, match=expected):
        mulsrs.load_plan(mulsrs.load(hamlet.CASE), tmp_path)


def test_a_case_of_format_1_cannot_take_the_plan():
    with pytest.raises(mulsrs.InputError, match="needs a case of format 2"):
        mulsrs.check_plan(mulsrs.load(by_hand.TOWN), hamlet.plan())


def test_check_says_what_a_valid_plan_costs_and_exits_1_for_a_broken_one(tmp_path):
    valid = mulsrs_command("check", hamlet.CASE, hamlet.FROZEN)
    assert valid.exit_code == 0
    assert "628.70 EUR with the metro, and 689.00 EUR by road" in valid.stdout

    (tmp_path / "plan.json").write_text(plan_json(hamlet.plan({"trains.capacity": 100})))
    broken = mulsrs_command("check", hamlet.CASE, tmp_path)
    assert broken.exit_code == 1
    assert "train a1 leaves A with 120 parcels, above the 100 that capacity" in broken.stdout


def test_schedule_refuses_the_plan_and_names_the_report(tmp_path):
    result = mulsrs_command("schedule", hamlet.CASE, hamlet.FROZEN, "--out", tmp_path)
    assert result.exit_code == 2
    assert "is a door-to-door plan" in result.stderr
    assert "`mulsrs report CASE PLAN` shows its trains" in result.stderr
    with pytest.raises(mulsrs.InputError, match="is a door-to-door plan"):
        mulsrs.schedule(hamlet.plan())


def test_door_to_door_cannot_start_from_a_networked_plan():
    with pytest.raises(mulsrs.InputError, match="only a door-to-door one will do"):
        document_in(hamlet.FROZEN.with_name("format-1") / "networked.json")
