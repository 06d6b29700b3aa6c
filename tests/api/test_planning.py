import threading

import pytest

import mulsrs
from tests.plans.by_hand import TOWN


@pytest.fixture(scope="module")
def town():
    return mulsrs.load(TOWN)


def test_a_cancelled_run_hands_over_a_plan_that_can_be_saved(town, tmp_path):
    cancel = threading.Event()

    def cancel_in_the_last_stage(stage, _):
        if stage == "location":
            cancel.set()

    with pytest.raises(mulsrs.Interrupted) as stop:
        mulsrs.plan(town, progress=cancel_in_the_last_stage, cancel=cancel)
    stop.value.plan.save(tmp_path)
    assert mulsrs.load_plan(town, tmp_path).run.interrupted


def test_a_start_must_be_of_the_same_scenario(town):
    independent = mulsrs.plan(town, scenario="independent")
    with pytest.raises(mulsrs.InputError, match="The plan to start from is independent"):
        mulsrs.plan(town, start=independent)
