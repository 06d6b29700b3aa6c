import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import mulsrs
from mulsrs.plans.door_to_door import Design, build_plan, design_of
from mulsrs.solver import Options
from mulsrs.studies.brief import planner, study
from mulsrs.studies.brief.figures import futures_of, hurdle_of, verdict_of
from mulsrs.studies.brief.futures import future
from mulsrs.studies.brief.inputs import CARRIERS_PRICES, METRO
from mulsrs.studies.brief.rivals import with_the_better_road, with_what_a_pilot_found
from mulsrs.studies.brief.switching import SwitchingJob, Turn, find_turns
from mulsrs.studies.runs import Outcome, Task
from tests.plans.door_to_door import hamlet
from tests.studies.brief.valley import OPEN_TO_TRUCKS, valley

FROZEN = Path(__file__).parents[1] / "format-1" / "brief"
VERDICTS = ["pays", "does_not_pay", "too_close"]


def test_the_valley_has_each_verdict(briefs):
    assert [brief.verdict for brief in briefs.values()] == VERDICTS
    assert briefs["too_close"].record["left_open_by"] == ["futures"]


@pytest.mark.parametrize(
    ("road_room", "metro_room", "paying", "expected"),
    [
        (60, 0, 8, ("pays", [])),
        (60, 0, 7, ("too_close", ["futures"])),
        (61, 0, 8, ("too_close", ["gap"])),
        (None, None, 7, ("too_close", ["gap", "futures"])),
    ],
)
def test_a_gain_must_be_proven_and_last_in_four_futures_of_five(
    road_room, metro_room, paying, expected
):
    """The hamlet gains 60.30."""
    bounds = {} if road_room is None else {"road_bound": 689 - road_room, "bound": 628.7}
    plan = hamlet.plan(hamlet.DEAR_TRUCKS, **bounds)
    outcomes = {run: Outcome({"gain": 1 if run <= paying else -1}) for run in range(1, 10)}
    futures = futures_of(plan, outcomes | {10: Outcome(error="it cannot be met")})
    assert (futures.count, futures.failed) == (10, 1)
    assert verdict_of(plan, futures) == expected


@pytest.mark.parametrize(("room", "verdict"), [(2.1, "does_not_pay"), (2.2, "too_close")])
def test_no_gain_under_half_a_per_cent_of_today_pays(room, verdict):
    """Today costs 432."""
    plan = hamlet.plan(with_metro=hamlet.BY_ROAD)
    plan = replace(plan, bound=plan.cost.total - room)
    assert verdict_of(plan, futures_of(plan, {1: Outcome({"gain": 0})}))[0] == verdict


def test_a_gain_too_small_to_have_must_rise_to_one_worth_having():
    plan = hamlet.plan({"truck.cost_per_km": 7.05})
    plan = replace(plan, bound=plan.cost.total)
    assert 0 < plan.gain < 2.16
    assert hurdle_of(plan, futures_of(plan, {1: Outcome({"gain": -1})})) == pytest.approx(2.16)


@pytest.mark.parametrize("verdict", ["pays", "does_not_pay"])
def test_planning_anew_either_side_of_a_switching_value_turns_the_gain(briefs, verdict):
    case = briefs[verdict].plan.case

    def gains(value, factor):
        overrides = dict.fromkeys(value["settings"], f"x{factor}")
        return mulsrs.plan(case, overrides=overrides, method="exact", threads=1).gain > 0.01

    values = briefs[verdict].record["switching_values"]
    assert any(value["factor"] for value in values)
    for value in values:
        if value["factor"] is None:
            assert gains(value, 1 + value["change"]) == (verdict == "pays")
            continue
        nearer, farther = (0.97, 1.03) if value["factor"] > 1 else (1.03, 0.97)
        assert gains(value, nearer * value["factor"]) == (verdict == "pays"), value
        assert gains(value, farther * value["factor"]) != (verdict == "pays"), value


def test_a_design_found_at_one_price_corrects_an_unlucky_search_at_another(briefs):
    brief = briefs["does_not_pay"]
    [expected] = [one for one in brief.record["switching_values"] if one["input"] == "truck"]
    [truck] = [price for price in CARRIERS_PRICES if price.name == "truck"]
    known = planner.Planner.of(brief.plan, Options(scenario="door-to-door"))
    job = SwitchingJob(known, [known.plan], pays=False, hurdle=0.01, inputs=(METRO, truck))
    found_nothing = Outcome(Turn(paying=None, failing=10, plans=1, bills=[])._asdict())

    def conduct(asked):
        if asked is job:
            return {1: job.run(Task(1), threads=1), 2: found_nothing}
        assert asked.inputs == [truck]
        return {1: asked.run(Task(1), threads=1)}

    assert find_turns(job, conduct)[truck].paying == pytest.approx(expected["factor"], rel=0.04)


def test_a_future_is_the_plans_sites_under_its_draws(briefs):
    plan = briefs["too_close"].plan
    kept = mulsrs.plan(plan.case, overrides=future(1, 3), from_plan=plan, keep="stations")
    assert briefs["too_close"].record["futures"]["gains"][2] == pytest.approx(kept.gain)
    assert kept.gain != pytest.approx(plan.gain)


def test_the_two_sides_results_add_up_to_the_gain(briefs):
    for scheme in (briefs["pays"].record, briefs["does_not_pay"].record["pilot"]):
        results = scheme["at_tariff"]
        assert results["operator"] + results["carrier"] == pytest.approx(scheme["gain"])
        needed = scheme["tariff"]["least"]
        assert results["operator"] == pytest.approx((0.4 - needed) * scheme["parcels_by_metro"])


def test_where_nothing_rides_it_prices_a_pilot_and_a_ban_on_trucks(briefs):
    record = briefs["does_not_pay"].record
    assert (record["tariff"], record["parcels_by_metro"]) == (None, 0)
    assert record["pilot"]["parcels_by_metro"] >= 240 - 1e-6
    assert record["pilot"]["tariff"]["subsidy_a_day"] == pytest.approx(-record["pilot"]["gain"])
    assert record["truck_ban"]["gain"] == pytest.approx(briefs["pays"].plan.gain)


def test_better_trucks_beside_the_metro_are_no_gain_of_the_metros(briefs):
    """A search by road that stopped at once, and a pilot that went on."""
    best = briefs["does_not_pay"].plan
    stopped = build_plan(best.case, Design(), Design())
    design = design_of(mulsrs.plan(best.case, min_parcels=240, threads=1))
    pilot = build_plan(best.case, design, Design())
    assert pilot.gain > 0

    pooled = with_what_a_pilot_found(stopped, with_the_better_road(pilot, best))
    assert (pooled.gain, pooled.cost.total) == (0, pytest.approx(best.cost.total))
    assert with_what_a_pilot_found(stopped, pilot).gain == pytest.approx(pilot.gain)
    assert mulsrs.check_plan(best.case, pooled) == []


def test_the_command_resumes_and_another_language_plans_nothing(command, tmp_path, monkeypatch):
    valley().with_overrides(OPEN_TO_TRUCKS).save(tmp_path / "case")
    arguments = ["brief", "case", "--futures", 2, "--workers", 1, "--json"]
    first = json.loads(command(*arguments).stdout)
    out = tmp_path / first.pop("out")
    assert json.loads((out / "brief.json").read_text("utf-8")) == first
    command("check", "case", out / "plan")

    with monkeypatch.context() as patch:
        for module in (planner, study):
            patch.delattr(module, "solve_door_to_door")
        again = json.loads(command(*arguments, "--language", "zh").stdout)
    assert again["switching_values"] == first["switching_values"]
    assert "不划算" in (out / "brief.html").read_text("utf-8")

    edited = command(*arguments[:-1], "--set", "terminals.by_truck=false")
    assert "With 2,400 parcels a day on the metro" in edited.stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"futures": 0}, "futures is 0"),
        ({"tariff": -1}, "the tariff is -1"),
        ({"language": "../en"}, "Use en or zh"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(mulsrs.InputError, match=message):
        mulsrs.brief(valley(), **options)


def test_a_case_of_format_1_is_sent_to_prepare(command):
    assert "mulsrs prepare" in command("brief", "pilot", status=2).stderr


def test_a_brief_of_format_1_opens_whole(tmp_path):
    brief = mulsrs.load_brief(mulsrs.load(FROZEN / "case"), FROZEN)
    stored = json.loads((FROZEN / "brief.json").read_text("utf-8"))
    assert brief.record.items() >= stored.items()
    brief.save(tmp_path, language="zh")
    assert "不划算" in (tmp_path / "brief.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "Upgrade mulsrs"),
        ('"does_not_pay"', '"no"', "verdict must be pays or"),
        ('"gain_p50"', '"median"', "futures.gain_p50 is missing"),
    ],
)
def test_a_damaged_brief_is_refused_with_the_place(tmp_path, old, new, message):
    file = shutil.copytree(FROZEN, tmp_path / "brief") / "brief.json"
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(mulsrs.InputError, match=message):
        mulsrs.load_brief(mulsrs.load(FROZEN / "case"), file)
