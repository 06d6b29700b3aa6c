"""Options, seeds, threads, progress and Ctrl-C."""

import math
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import mulsrs
from tests.solver.reading import choices
from tests.solver.towns import corridor, random_town


@pytest.mark.parametrize("method", ["auto", "icsa"])
def test_a_seed_gives_the_same_plan_at_any_thread_count(nanjing, method, scenario):
    case = nanjing.with_overrides({"lines.intake": 40_000, "hubs.status": "candidate"})
    one, three = (
        mulsrs.plan(case, scenario=scenario, method=method, seed=7, threads=count)
        for count in (1, 3)
    )
    assert choices(one) == choices(three)
    assert [step[::2] for step in one.run.history] == [step[::2] for step in three.run.history]


def test_shedding_gives_the_same_plan_at_any_thread_count_and_off_the_main_thread():
    case = random_town(1, "triangle", customers=7).case().with_overrides({"stations.capacity": 90})
    plan = mulsrs.plan(case, threads=1)
    assert plan.run.shed_by
    with ThreadPoolExecutor(1) as pool:
        assert choices(pool.submit(mulsrs.plan, case, threads=4).result()) == choices(plan)


@pytest.mark.parametrize("method", ["auto", "icsa"])
def test_the_history_falls_to_the_cost_of_the_plan(method):
    plan = mulsrs.plan(random_town(1, "triangle", customers=20).case(), method=method)
    costs = [cost for _, _, cost in plan.run.history]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(plan.cost.total)


def test_progress_names_each_stage_in_turn_with_its_share_done():
    told = []
    mulsrs.plan(random_town(1, "ring").case(), progress=lambda *news: told.append(news))
    assert list(dict(told)) == ["screening", "cover", "location"]
    assert all(0 <= share <= 1 for _, share in told)


def test_with_no_time_at_all_the_papers_icsa_still_gives_a_valid_plan(nanjing, scenario):
    plan = mulsrs.plan(nanjing, scenario=scenario, method="icsa", time_limit=0)
    assert mulsrs.check_plan(nanjing, plan) == []
    assert plan.metrics.parcels_served > 0


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_with_no_time_at_all_the_plan_is_valid_and_serves_every_admitted_pair(
    nanjing, method, scenario
):
    plan = mulsrs.plan(nanjing, scenario=scenario, method=method, time_limit=0)
    assert mulsrs.check_plan(nanjing, plan) == []
    assert (
        plan.metrics.parcels_served == {"networked": 3_224_526, "independent": 2_503_341}[scenario]
    )


@pytest.mark.parametrize(
    ("stage", "reports", "options"),
    [
        ("screening", 1, {}),
        ("cover", 2, {}),
        ("location", 2, {"scenario": "independent"}),
        ("location", 2, {"scenario": "independent", "method": "icsa"}),
        ("location", 2, {"scenario": "independent", "method": "exact"}),
        ("screening", 1, {"overrides": {"hubs.capacity": 300_000}}),
    ],
)
def test_ctrl_c_keeps_a_valid_plan(nanjing, stage, reports, options):
    told = []

    def press_ctrl_c(name, _):
        told.append(name)
        if name == stage and told.count(stage) == reports:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(mulsrs.Interrupted) as raised:
        mulsrs.plan(nanjing, progress=press_ctrl_c, **options)
    plan = raised.value.plan
    assert plan.run.interrupted
    assert plan.metrics.parcels_served > 0
    assert mulsrs.check_plan(nanjing, plan) == []
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("stage", ["cover", "location"])
def test_another_thread_can_cancel_a_run_and_keep_a_valid_plan(nanjing, stage):
    has_begun = threading.Event()
    cancel = threading.Event()

    def watch(name, _):
        if name == stage:
            has_begun.set()

    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(mulsrs.plan, nanjing, progress=watch, cancel=cancel)
        assert has_begun.wait(60)
        cancel.set()
        stop = run.exception()
    assert isinstance(stop, mulsrs.Interrupted)
    assert stop.plan.run.interrupted
    assert stop.plan.metrics.parcels_served > 3_000_000
    assert mulsrs.check_plan(nanjing, stop.plan) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scenario": "both"}, "networked, independent"),
        ({"method": "best"}, "auto, icsa, exact"),
        ({"service": "cheap"}, "ranked, optimal"),
        ({"keep": "hubs", "from_plan": "plan.json"}, "pairs, terminals, stations"),
        ({"keep": "", "from_plan": "plan.json"}, "pairs, terminals, stations"),
        ({"keep": "pairs"}, "go together"),
        ({"from_plan": "plan.json"}, "go together"),
        ({"seed": -1}, "seed is -1"),
        ({"seed": 1.5}, "whole number"),
        ({"seed": 2**63}, "below"),
        ({"threads": 0}, "threads is 0"),
        ({"time_limit": math.nan}, "time_limit is nan"),
        ({"time_limit": "5"}, "time_limit is '5'"),
        ({"objective": "social"}, "Add --service optimal"),
        ({"objective": "green"}, "system, social"),
        ({"cancel": True}, "threading.Event"),
        ({"min_relief": 5}, "Add --service optimal"),
        ({"service": "optimal", "max_terminals": -1}, "max_terminals is -1"),
        ({"service": "optimal", "keep": "pairs", "from_plan": "plan.json"}, "Drop one"),
    ],
)
def test_a_bad_option_is_refused_with_its_remedy(nanjing, options, message):
    with pytest.raises(mulsrs.InputError, match=message):
        mulsrs.plan(nanjing, **options)


def test_a_name_in_place_of_a_case_is_refused():
    with pytest.raises(mulsrs.InputError, match=r"mulsrs\.load"):
        mulsrs.plan("nanjing")


def test_planning_leaves_the_case_as_it_was():
    case = corridor(D=10).case()
    before = [table.rows() for table in (case.stations, case.hubs, case.lines, case.demand)]
    mulsrs.plan(case, scenario="independent", overrides={"stations.fixed_cost": "x2"})
    assert [table.rows() for table in (case.stations, case.hubs, case.lines, case.demand)] == before
