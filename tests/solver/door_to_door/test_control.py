"""Seeds and threads, the time limit, progress, Ctrl-C and `cancel`."""

import json
import signal
import threading

import pytest

import mulsrs
from mulsrs.plans.door_to_door import plan_json
from tests.solver.door_to_door.synthetic import write_case
from tests.solver.door_to_door.test_optimum import solve


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    twists = {"cages", "train costs", "lockers", "waves"}
    return mulsrs.load(write_case(tmp_path_factory.mktemp("town"), 1, "town", twists).folder)


@pytest.fixture(scope="module")
def best(town):
    return solve(town, seed=7)


@pytest.mark.parametrize("threads", [2, 3])
def test_one_seed_gives_one_plan_on_any_number_of_threads(town, best, threads):
    plan = solve(town, seed=7, threads=threads)

    assert best.parcels.by_metro > 0
    assert json.loads(plan_json(plan)) | {"run": 0} == json.loads(plan_json(best)) | {"run": 0}


@pytest.mark.parametrize("seconds", [0, 0.4])
def test_a_run_that_is_cut_short_has_a_valid_plan_and_true_bounds(town, best, method, seconds):
    plan = mulsrs.plan(town, time_limit=seconds, method=method)

    assert mulsrs.check_plan(town, plan) == []
    assert (plan.bound or 0) <= best.cost.total + 0.01
    assert (plan.by_road.bound or 0) <= best.by_road.cost.total + 0.01
    assert seconds or plan.gap is None or plan.gap > best.gap


def test_progress_names_the_stages_in_turn_and_only_rises(hamlet_case, method):
    told = []
    mulsrs.plan(hamlet_case, method=method, progress=lambda *report: told.append(report))

    stages = ["by road", "with the metro", "limits"]
    assert list(dict(told)) == stages
    assert told == sorted(told, key=lambda report: (stages.index(report[0]), report[1]))
    assert all(0 <= share <= 1 for _, share in told)


@pytest.mark.parametrize("by_ctrl_c", [False, True])
def test_an_interrupted_run_hands_over_the_best_so_far(hamlet_case, method, by_ctrl_c):
    cancel = threading.Event()
    stages = []

    def stop(stage, _):
        if stage == "with the metro" and stage not in stages:
            signal.raise_signal(signal.SIGINT) if by_ctrl_c else cancel.set()
        stages.append(stage)

    with pytest.raises(mulsrs.Interrupted) as stopped:
        mulsrs.plan(hamlet_case, method=method, progress=stop, cancel=cancel)

    plan = stopped.value.plan
    assert plan.run.interrupted
    assert plan.by_road.cost.total == pytest.approx(389)
    assert plan.cost.total <= plan.by_road.cost.total
    assert mulsrs.check_plan(hamlet_case, plan) == []
