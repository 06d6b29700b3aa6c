"""A limit binds if relaxing it would help, whether or not it is full."""

import pytest

import mulsrs
from tests.solver.reading import reasons
from tests.solver.service.running import optimal
from tests.solver.towns import corridor


@pytest.mark.parametrize(
    ("setting", "limit", "reason"),
    [
        ("lines.intake", "intake of line 1", "intake"),
        ("hubs.capacity", "capacity of hub b", "capacity"),
        ("stations.capacity", "capacity of station d", "capacity"),
        ("terminals.capacity", "capacity of terminals", "capacity"),
    ],
)
def test_a_limit_that_leaves_the_metro_empty_is_named(setting, limit, reason):
    case = corridor(D=1000).case().with_overrides({setting: 600, "terminals.fixed_cost": 1})
    plan = optimal(case)
    assert reasons(plan) == {"D": reason}
    assert limit in plan.run.binding
    assert limit in plan.summary()


def test_the_limit_on_terminals_is_named_only_if_one_more_would_pay():
    case = corridor(C=1000, D=1000).case()
    assert optimal(case, max_terminals=1).run.binding == ("number of terminals (--max-terminals)",)
    assert optimal(case, max_terminals=2).run.binding == ()


def test_a_limit_that_keeps_out_only_what_would_not_pay_is_not_named():
    case = corridor(A=1, D=1000).case().with_overrides({"lines.intake": 1000.5})
    plan = optimal(case)
    assert reasons(plan) == {"A": "not_worth_it", "D": None}
    assert plan.run.binding == ()


def test_the_starter_towns_small_intake_is_said_to_bind(starter):
    plan = optimal(starter, overrides={"lines.intake": 100_000})
    assert any(limit.startswith("intake of line") for limit in plan.run.binding)
    assert "intake" in plan.pairs["reason"]
    assert "not worth carrying" not in plan.summary()
    assert mulsrs.check_plan(starter, plan) == []
