import threading
from dataclasses import replace

import pytest

import mulsrs
from mulsrs.errors import InfeasibleError, InputError
from mulsrs.solver import solve_any
from mulsrs.workbench import replanner as module
from mulsrs.workbench.families.paper import PAPER
from tests.workbench.driving import edit, kept, settled

PRICE = "costs.road_per_parcel_km"


@pytest.fixture
def runs(session, monkeypatch):
    """The case and options of each later run of the real planner."""
    settled(session)
    seen = []

    def watched(case, options, **run):
        seen.append({"case": case, **run})
        return solve_any(case, options, **run)

    monkeypatch.setattr(module, "solve_any", watched)
    return seen


def test_twenty_quick_edits_leave_one_run_and_the_last_answer(session, runs, monkeypatch):
    watched = module.solve_any
    has_begun = threading.Event()
    are_all_made = threading.Event()

    def slow(case, options, **run):
        has_begun.set()
        are_all_made.wait()
        return watched(case, options, **run)

    monkeypatch.setattr(module, "solve_any", slow)
    for number in range(1, 21):
        edit(session, "settings", PRICE, str(number))
        has_begun.wait()
    are_all_made.set()

    plan = kept(session, "last").load_plan()
    assert plan.case.overrides == {PRICE: 20}
    prices_and_cancelled = [(run["case"].overrides[PRICE], run["cancel"].is_set()) for run in runs]
    assert prices_and_cancelled == [(1, True)] + [(20, False)] * len(PAPER.tries)


def test_an_edit_is_planned_from_the_last_plan_of_its_scenario(session, runs):
    edit(session, "choices", "scenario", "independent")
    settled(session)
    assert runs[0]["start"] is None
    edit(session, "settings", PRICE, "1")
    settled(session)
    runs.clear()
    edit(session, "choices", "scenario", "networked")
    assert settled(session)["run"]["phase"] == "done"
    assert runs[0]["start"].scenario == "networked"


def test_undo_brings_back_the_very_plan_and_redo_the_edit(session, runs):
    first = kept(session, "first").load_plan()
    station = first.stations["station"][0]
    edit(session, "stations", station, "closed")
    assert station not in kept(session, "closed").load_plan().stations["station"]
    assert "No longer used" in session.answer()["map"]
    runs.clear()

    session.undo()
    assert kept(session, "again").load_plan().stations.equals(first.stations)
    session.redo()
    state = settled(session)
    assert state["edits"]["stations"] == {station: "closed"}
    assert not state["canRedo"]
    assert runs == []


def test_a_refused_edit_changes_nothing(session):
    before = settled(session)
    with pytest.raises(InputError, match="not a number"):
        edit(session, "settings", PRICE, "dear")
    assert session.state() == before


@pytest.mark.parametrize("error", [InfeasibleError("It cannot be met."), ZeroDivisionError("Oh.")])
def test_a_failed_run_shows_its_message_and_the_next_edit_is_planned(session, monkeypatch, error):
    def failing(case, options, **run):
        raise error

    settled(session)
    with monkeypatch.context() as patch:
        patch.setattr(module, "solve_any", failing)
        edit(session, "settings", PRICE, "1")
        assert str(error) in settled(session)["run"]["fault"]
    with pytest.raises(InputError, match="no plan yet"):
        session.keep("failed")
    edit(session, "settings", PRICE, "2")
    assert settled(session)["isAnswered"]


def test_a_longer_search_replaces_a_plan_only_if_it_is_no_worse(case):
    """Dearer rail stands in for a worse search."""
    good = replace(mulsrs.plan(case, service="optimal", max_terminals=9), service_bound=1.0)
    dearer = {"costs.rail_per_parcel_km": "x2"}
    bad = mulsrs.plan(case, service="optimal", max_terminals=9, overrides=dearer)
    bad = replace(bad, service_bound=2.0)
    assert bad.metrics.system_cost > good.metrics.system_cost
    for earlier, later in ((good, bad), (bad, good)):
        best = PAPER.better_of(earlier, later)
        assert (best.cost, best.service_bound) == (good.cost, 2.0)
    other_limit = replace(bad, run=replace(bad.run, max_terminals=8))
    assert PAPER.better_of(good, other_limit) is other_limit
