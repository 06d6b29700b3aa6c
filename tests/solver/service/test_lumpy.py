"""The core alone, where one pair fills much of a capacity."""

import pytest

import mulsrs
from benches.inputs.awkward import write_awkward
from tests.solver.service.running import optimal


def saving_of(plan):
    return plan.metrics.all_road_cost - plan.metrics.system_cost


@pytest.mark.parametrize(
    ("name", "max_terminals", "proven_saving"),
    [
        ("two-hubs", 1, 11_133),
        ("small-terminals", 100, 49_389),
        ("one-more-station", 4, 12_462),
        ("big-customers", 4, 3.30e11),
    ],
)
def test_it_saves_what_highs_proves_best(name, max_terminals, proven_saving, data, core_alone):
    case = mulsrs.load(data / "faults" / "weak-search" / name)
    plan = optimal(case, max_terminals=max_terminals)
    assert saving_of(plan) == pytest.approx(proven_saving, rel=1e-3)


def test_on_an_awkward_case_with_small_terminals_it_equals_highs(tmp_path, request):
    drawn = write_awkward(tmp_path, 23)
    case = mulsrs.load(drawn.folder)
    exact = optimal(case, max_terminals=drawn.max_terminals, method="exact")
    request.getfixturevalue("core_alone")
    plan = optimal(case, max_terminals=drawn.max_terminals)
    assert plan.shares["share"].min() < 1
    assert saving_of(plan) == pytest.approx(saving_of(exact))
