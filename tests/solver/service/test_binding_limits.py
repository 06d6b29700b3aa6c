"""A limit binds if relaxing it would help, whether or not it is full."""

from dataclasses import replace
from pathlib import Path

import polars as pl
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


def lifted(case, limits):
    """The case with the named limits of lines, stations, hubs and links raised by hand."""
    for limit in limits:
        if limit == "capacity of terminals":
            case = case.with_overrides({"terminals.capacity": 1e6})
            continue
        column, _, kind, name = limit.split()
        table = getattr(case, f"{kind}s")
        ids = {"link": pl.format("{}:{}/{}", "line", "from", "to"), "hub": pl.col("station")}
        is_named = ids.get(kind, pl.col("id")) == name
        columns = [column, "direct_capacity"] if kind == "station" else [column]
        raised = [pl.when(is_named).then(1e6).otherwise(one).alias(one) for one in columns]
        case = replace(case, **{f"{kind}s": table.with_columns(raised)})
    return case


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("limits-named-wrongly", {"scenario": "independent"}),
        ("limits-named-wrongly", {"max_terminals": 4}),
        ("limits-not-named", {"max_terminals": 4}),
    ],
)
def test_the_limits_named_gain_together_and_none_can_be_spared(name, options, monkeypatch):
    case = mulsrs.load(Path(__file__).parents[1] / "cases" / name)
    plan = optimal(case, **options)
    assert plan.run.binding or name == "limits-named-wrongly"
    monkeypatch.setattr("mulsrs.solver.service.pipeline._TRIED_PAIRS", 0)

    def gain(limits):
        return optimal(lifted(case, limits), **options).verdict.saving - plan.verdict.saving

    for limits in plan.run.binding_sets:
        assert gain(limits) > 1
        assert all(gain(set(limits) - {limit}) < 0.01 for limit in limits)
        assert ("together" in plan.summary()) or len(limits) == 1
