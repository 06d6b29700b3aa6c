"""Every study, door to door. Expected values come from the valley's trains and from HiGHS."""

import json
import shutil
import subprocess
import sys
import threading
from functools import cache
from itertools import product
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import mulsrs
from mulsrs.studies.stress.door_to_door import DoorToDoorStressJob
from tests.plans.door_to_door import hamlet
from tests.studies.brief.valley import OPEN_TO_TRUCKS, valley
from tests.studies.roadmap.test_storage import assert_holds_all_of, stored

FROZEN = Path(__file__).parent / "format-2"
HORIZON = {"years": [2030, 2035], "until": 2044, "growth": 0.1, "threads": 1}
CAPITAL = {"stations.capital_cost": 2e5}


def said(result):
    return " ".join(result.summary().split())


@pytest.fixture(scope="module")
def plan():
    return mulsrs.plan(valley(), threads=1)


def test_a_sweep_has_the_gain_of_each_run_over_the_design_by_road(tmp_path):
    levels = [150, 600]
    result = mulsrs.sweep(valley(), vary={"stations.fixed_cost": levels}, workers=1, out=tmp_path)
    best = [
        mulsrs.plan(valley(), method="exact", overrides={"stations.fixed_cost": level})
        for level in levels
    ]
    runs = pl.read_csv(tmp_path / "runs.csv")
    assert runs.columns[:3] == ["stations.fixed_cost", "total", "gain"]
    assert runs["gain"].to_list() == pytest.approx([one.gain for one in best], abs=0.1)
    assert runs["total"].to_list() == pytest.approx([one.cost.total for one in best], abs=0.1)
    assert "beats the design by road in 1 of 2 combinations" in said(result)
    assert "prove a gain in 1, rule one out in 1" in said(result)
    assert result.levels["beat_by_road"].to_list() == [1, 0]
    assert ("entry", "D:a/L", 0.5) in result.sites["kind", "id", "opened"].rows()
    assert "all-road" not in (tmp_path / "report.html").read_text("utf-8")
    assert mulsrs.check_plan(valley(), tmp_path / runs["plan"][0]) == []


def test_futures_keep_the_sites_and_draw_the_prices_that_the_case_has(plan, tmp_path):
    options = {"from_plan": plan, "keep": "stations", "overrides": {"stations.fixed_cost": 1000}}
    runs = mulsrs.sweep(valley(), samples=2, workers=1, out=tmp_path, **options).runs
    assert runs["stations"].to_list() == [2, 2]
    assert (runs["gain"] < 0).all()
    assert "truck.cost_per_hour" in runs.columns
    assert "stations.capital_cost" not in runs.columns
    own_case = mulsrs.load(tmp_path / runs["case"][1])
    assert mulsrs.load_plan(own_case, tmp_path / runs["plan"][1]).gain == pytest.approx(
        runs["gain"][1]
    )


def test_seeds_and_methods_reach_the_runs_of_other_processes(tmp_path):
    vary = {"method": ["auto", "exact"], "seed": [5]}
    runs = mulsrs.sweep(valley(), vary=vary, workers=2, out=tmp_path).runs
    made = [mulsrs.load_plan(valley(), tmp_path / name).run for name in runs["plan"]]
    assert [(run.method, run.seed) for run in made] == [("auto", 5), ("exact", 5)]


def test_a_case_of_format_1_is_one_mistake_and_not_a_failure_of_each_run(town):
    with pytest.raises(mulsrs.InputError, match="mulsrs prepare"):
        mulsrs.sweep(town, scenario="door-to-door", vary={"seed": [1, 2]})


@pytest.fixture(scope="module")
def stressed(plan):
    return mulsrs.stress(plan, workers=1)


def test_each_failure_loses_what_the_trains_and_lifts_that_are_left_cannot_carry(stressed):
    lost = {(kind, id): lost for kind, id, lost in stressed.failures[:, :3].rows()}
    # Three trains hold 900 each, an hour apart, and the districts want 1,800 and 600.
    assert lost.pop(("lift", "c")) <= 300
    assert lost.pop(("lift", "b")) >= 1800 - 3 * 450
    assert lost == {
        ("entry", "D:a/L"): 2400,
        ("line", "L"): 2400,
        ("station", "b"): 1800,
        ("station", "c"): 600,
        ("terminal", "station:b"): 1800,
        ("terminal", "station:c"): 600,
        ("lift", "a"): 2400 - 3 * 450,
        **{("train", train): 2400 - 2 * 900 for train in ("t10", "t11", "t12")},
        ("surge", "D"): 2400 * 1.3 - 3 * 900,
    }


def test_a_closed_entry_leaves_all_sites_idle_and_paid_for(plan, stressed):
    [row] = stressed.failures.filter(kind="entry").to_dicts()
    idle_cost = 100 + 2 * 150 + 2 * 50
    assert row["gain"] == pytest.approx(-idle_cost)
    assert row["extra_cost"] == pytest.approx(plan.today.cost.total + idle_cost - plan.cost.total)
    assert "gains over the design by road after 8 of 12 single failures" in said(stressed)


@pytest.mark.parametrize("failure", [("train", "t11"), ("terminal", "station:c"), ("lift", "a")])
def test_a_rerouted_plan_is_saved_with_a_case_that_it_is_valid_for(stressed, tmp_path, failure):
    stressed.rerouted(*failure).save(tmp_path)
    [row] = stressed.failures.filter(kind=failure[0], id=failure[1]).to_dicts()
    again = mulsrs.load_plan(mulsrs.load(tmp_path / "case"), tmp_path)
    assert again.cost.total == pytest.approx(row["total"])


def test_a_plan_that_had_to_carry_parcels_still_carries_what_it_can():
    forced = mulsrs.plan(valley(), overrides=OPEN_TO_TRUCKS, min_parcels=2400, threads=1)
    job = DoorToDoorStressJob(forced, DoorToDoorStressJob.failures_of(forced), surge=0, seed=1)
    cancelled = next(failure for failure in job.failures if failure.kind == "train")
    assert job.rerouted(cancelled).parcels.by_metro == 2 * 900


def test_the_frontier_ends_at_what_the_trains_hold_and_each_point_is_the_cheapest(tmp_path):
    overrides = {"stations.fixed_cost": 600, "trains.capacity": 700}
    result = mulsrs.frontier(valley(), points=3, overrides=overrides, threads=1)
    assert result.points["parcels_by_metro"].to_list() == [0, 1800, 3 * 700]
    assert result.ranked is None
    for level, total, gain in result.points["min_parcels", "total", "gain"].rows():
        best = mulsrs.plan(valley(), method="exact", min_parcels=level, overrides=overrides)
        assert (total, gain) == pytest.approx((best.cost.total, best.gain), abs=0.2)
    assert "It is not proven that no more could ride" in said(result)
    result.save(tmp_path)
    assert mulsrs.check_plan(valley(), tmp_path / "point-03") == []


@cache
def gain_at(stations, demand):
    overrides = CAPITAL | {"demand.factor": demand}
    return mulsrs.evaluate(valley(), stations=stations, overrides=overrides, threads=1).gain


def best_npv(demand, budget):
    """Of every order of opening the valley's two stations. No terminal is open to trucks."""
    networks = [frozenset(stations) for stations in ("", "b", "c", "bc")]
    finance = valley().settings.finance
    years = [finance.days_per_year / (1 + finance.discount_rate) ** age for age in range(1, 16)]
    first = [sum(years[:5]) * gain_at(stations, demand) for stations in networks]
    last = [sum(years[5:]) * gain_at(stations, demand * 1.1**5) for stations in networks]
    most = budget / CAPITAL["stations.capital_cost"]
    return max(
        first[a] + last[b]
        for a, b in product(range(4), repeat=2)
        if networks[a] <= networks[b]
        and max(len(networks[a]), len(networks[b] - networks[a])) <= most
    )


@pytest.mark.parametrize(("demand", "budget"), [(0.7, 4e5), (0.7, 2e5), (0.7, 1e5)])
def test_the_roadmap_is_the_best_order_of_building_within_the_budget(demand, budget):
    overrides = CAPITAL | {"demand.factor": demand}
    result = mulsrs.roadmap(valley(), budget=budget, overrides=overrides, **HORIZON)
    assert result.npv == pytest.approx(best_npv(demand, budget), rel=1e-4, abs=1)
    assert result.npv <= result.bound
    assert result.stages["capital_added"].max() <= budget
    assert result.npv == pytest.approx(result.yearly["cumulative_npv"][-1], abs=1e-6)


def test_what_is_built_stays_when_demand_falls():
    result = mulsrs.roadmap(valley(), years=[2030, 2043], until=2044, growth=-0.2, threads=1)
    first, last = result.plans.values()
    assert last.stations["station"].to_list() == first.stations["station"].to_list() == ["b", "c"]
    assert last.terminals.height == 2
    assert last.gain < 0 < result.npv


def test_trucks_that_do_the_same_leave_a_roadmap_nothing_to_gain():
    result = mulsrs.roadmap(valley(), overrides=OPEN_TO_TRUCKS, **HORIZON)
    assert (result.npv, result.social_npv) == (0, 0)
    assert result.plans[2030].saving_on_today > 0
    assert "build nothing on the metro" in said(result)


def test_a_roadmap_that_is_stopped_at_once_is_valid_and_claims_nothing():
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(KeyboardInterrupt) as stop:
        mulsrs.roadmap(valley(), cancel=cancel, **HORIZON)
    assert stop.value.roadmap.bound is None
    assert "No roadmap that pays was found" in said(stop.value.roadmap)


def test_the_independent_checker_accepts_each_stage(command, data):
    options = ["--years=2030,2032", "--until=2034", "--growth=5%", "--set=truck.cost_per_km=12"]
    command("roadmap", hamlet.CASE, *options, "--budget=4000", "--threads=1", "--out=out")
    assert stored(Path("out"))["stages"][-1]["parcels_by_metro"] > 0
    for year in (2030, 2032):
        checker = [sys.executable, "-B", data / "tools/check_door_to_door.py"]
        checked = subprocess.run(
            [*checker, hamlet.CASE, f"out/{year}/plan.json"], capture_output=True, text=True
        )
        assert checked.stdout.startswith("valid"), checked.stdout + checked.stderr


def resumed(study, tmp_path, *arguments, **options):
    """The study, of whose runs the frozen sample lacks only the last."""
    out = shutil.copytree(FROZEN / study.__name__, tmp_path / "out")
    shares = []
    options |= {"out": out, "workers": 1, "progress": lambda _, share: shares.append(share)}
    result = study(*arguments, **options)
    assert len(shares) == 2
    assert json.loads((out / "study.json").read_text("utf-8"))["format"] == 2
    return result


def test_a_format_2_sweep_resumes_and_its_runs_mean_what_they_meant(tmp_path):
    case = mulsrs.load(hamlet.CASE)
    options = {"vary": {"demand.factor": [1, 1.2]}, "from_plan": hamlet.FROZEN, "keep": "stations"}
    runs = resumed(mulsrs.sweep, tmp_path, case, **options).runs
    assert_frame_equal(runs, mulsrs.sweep(case, workers=1, **options).runs)


def test_a_format_2_stress_test_resumes_and_its_runs_mean_what_they_meant(tmp_path):
    plan = mulsrs.load_plan(mulsrs.load(hamlet.CASE), hamlet.FROZEN)
    result = resumed(mulsrs.stress, tmp_path, plan)
    for kind, id in [("hub", "H"), ("train", "a2")]:
        total = result.failures.filter(kind=kind, id=id)["total"].item()
        assert total == pytest.approx(result.rerouted(kind, id).cost.total)


def test_a_format_2_roadmap_opens_whole(tmp_path):
    mulsrs.load_roadmap(mulsrs.load(hamlet.CASE), FROZEN / "roadmap").save(tmp_path)
    frozen = stored(FROZEN / "roadmap")
    del frozen["version"]
    assert_holds_all_of(stored(tmp_path), frozen)


@pytest.mark.parametrize(
    ("arguments", "instead"),
    [
        (["compare", hamlet.CASE], "`mulsrs plan` compares its three designs"),
        (["schedule", hamlet.CASE, hamlet.FROZEN], "`mulsrs report CASE PLAN` shows its trains"),
        (["check", hamlet.CASE, hamlet.FROZEN, "--schedule=any.json"], "It is its own schedule"),
    ],
)
def test_a_command_that_cannot_take_the_scenario_says_what_to_use(command, arguments, instead):
    assert instead in " ".join(command(*arguments, status=2).output.split())


@pytest.mark.parametrize("stage", [mulsrs.screen, mulsrs.cover, mulsrs.locate])
def test_a_single_stage_says_what_to_use(stage):
    pairs = [] if stage is mulsrs.screen else [valley().demand]
    with pytest.raises(mulsrs.InputError, match=r"door to door has no such stages.*mulsrs\.plan"):
        stage(valley(), *pairs)
