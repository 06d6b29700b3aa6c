"""Stage 3 by each method."""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mulsrs import _core
from mulsrs.model import UNFED, FeedMilp, Problem, Siting
from mulsrs.solver.budget import Budget
from mulsrs.solver.location.engine import LocationEngine, design_in
from mulsrs.solver.location.exact import solve_feeds
from mulsrs.solver.location.rail_bound import tightened_bound
from mulsrs.solver.solution import History, Solution

# Shares of the time that is left: for the bound before the ICSA, and the search before HiGHS.
_ICSA_BOUND_TIME = 0.25
_WARM_START_TIME = 0.2
# A problem is small up to so many arcs and coefficients of its MILP. HiGHS then closes the gap that
# the search leaves, within so many nodes times coefficients.
SMALL_ARCS = 1000
_SMALL_COEFFICIENTS = 15_000
_SMALL_WORK = 8_000_000
# A design is proven optimal if its gap is at most this.
_PROVEN_GAP = 1e-9
# From an earlier run's result the search has this share of the effort. If that moves more than
# this share of the parcels to other stations, the start was not near, and the full search follows.
_NEAR_START_EFFORT = 0.1
_NEAR_START_MOVED = 0.35

_log = logging.getLogger("mulsrs.solver")


@dataclass(frozen=True)
class _Outcome:
    best: _core.SearchResult
    bound: float
    history: History

    @classmethod
    def of(cls, found: _core.SearchResult) -> "_Outcome":
        return cls(found, found.bound, tuple(found.history))

    @property
    def is_proven(self) -> bool:
        return not self.best.overload and self.bound >= self.best.cost * (1 - _PROVEN_GAP)

    def or_better(self, other: _core.SearchResult, seconds_later: float = 0.0) -> "_Outcome":
        """With the other design, if that is less overloaded or else cheaper."""
        if (other.overload, other.cost) >= (self.best.overload, self.best.cost):
            return self
        if other.overload:
            return replace(self, best=other)
        generation, seconds, _ = self.history[-1] if self.history else (-1, 0.0, None)
        step = (generation + 1, seconds + seconds_later, other.cost)
        return _Outcome(other, self.bound, (*self.history, step))


_Search = Callable[[LocationEngine, Siting | None, Budget], _Outcome]


def place_stations(
    problem: Problem,
    budget: Budget,
    method: str = "auto",
    start: Solution | None = None,
) -> Solution:
    """The cheapest solution found for the given pairs and terminals, or else the least overloaded.

    If `start` is feasible for these pairs, the result is feasible too, and no dearer.
    """
    tuned = _from_earlier_run if start and start.is_searched else _by_tuned_search
    search = {"auto": tuned, "icsa": _by_icsa, "exact": _by_milp}[method]
    with budget.stage("location") as stage:
        return _solved(problem, search, start, stage)


def probe(
    problem: Problem, budget: Budget, method: str = "auto", start: Solution | None = None
) -> Solution:
    """As `place_stations`, but only to find out what fits: it spends nothing on a proof."""
    return _solved(problem, _by_icsa if method == "icsa" else _search, start, budget)


def as_it_stands(problem: Problem, solution: Solution) -> Solution | None:
    """The solution's stations and hubs, if they can carry the given pairs with no search."""
    if not problem.offered.any():
        return _nothing(problem)
    engine = LocationEngine(problem)
    design = _design_of(engine, solution)
    if design is None or (found := engine.evaluate(design)).overload:
        return None
    return _solution_of(engine, _Outcome(found, -math.inf, ()))


def _solved(problem: Problem, search: _Search, start: Solution | None, budget: Budget) -> Solution:
    if not problem.offered.any():
        return _nothing(problem)
    engine = LocationEngine(problem)
    first = _design_of(engine, start) if start else None
    return _solution_of(engine, search(engine, first, budget))


def _nothing(problem: Problem) -> Solution:
    assert problem.terminals is not None
    return replace(Solution.empty(problem), terminals=problem.terminals)


def _solution_of(engine: LocationEngine, outcome: _Outcome) -> Solution:
    problem = engine.problem
    assert problem.terminals is not None
    found = outcome.best
    feeds = np.full(problem.distribution.key_count, UNFED)
    feeds[engine.feeds.keys] = found.assignment
    sunk_cost = problem.sunk_cost
    history = tuple(
        (generation, seconds, cost + sunk_cost) for generation, seconds, cost in outcome.history
    )
    return Solution(
        served=problem.offered,
        terminals=problem.terminals,
        feeds=feeds,
        hubs=np.array(found.hubs, bool),
        is_feasible=not found.overload,
        bound=outcome.bound + sunk_cost,
        history=history,
    )


def lower_bound(problem: Problem, cost: float, budget: Budget) -> float:
    """A bound for given pairs and terminals, of which a feasible solution costs so much."""
    sunk_cost = problem.sunk_cost
    if not problem.offered.any():
        return problem.stations.forced_cost + problem.hubs.forced_cost + sunk_cost
    bound, _ = LocationEngine(problem).core.bound(budget, cost - sunk_cost)
    return bound + sunk_cost


def _design_of(engine: LocationEngine, start: Solution) -> Siting | None:
    """What the problem allows of the start's hubs and stations, if each client can have one."""
    problem = engine.problem
    hubs = (start.hubs & problem.hubs.may_open) | problem.hubs.must_open
    is_allowed = np.isfinite(engine.feeds.price)
    is_allowed[problem.railway.layout.hub_station[hubs]] = False
    may_stay = is_allowed[start.feeds[engine.feeds.keys], np.arange(len(engine.feeds.keys))]
    feeds = start.feeds.copy()
    feeds[engine.feeds.keys[~may_stay]] = UNFED
    fed = replace(start, feeds=feeds, hubs=hubs).feeding(problem, engine.feeds.keys)
    stations = fed.feeds[engine.feeds.keys]
    if (stations == UNFED).any():
        return None
    return Siting(hubs, stations)


def _is_small(engine: LocationEngine) -> bool:
    if len(engine.data.arcs) > SMALL_ARCS:
        return False
    return FeedMilp(engine.feeds).program.coefficient_count <= _SMALL_COEFFICIENTS


def _search(engine: LocationEngine, first: Siting | None, budget: Budget) -> _Outcome:
    budget.methods_run.add("auto")
    found = engine.core.search(
        budget, budget.seed, budget.effort, first.as_lists() if first else None
    )
    _log.debug("Operators, with their tries and wins: %s", found.operators)
    return _Outcome.of(found)


def _by_tuned_search(engine: LocationEngine, first: Siting | None, budget: Budget) -> _Outcome:
    if _is_small(engine):
        outcome = _search(engine, first, budget.part(_WARM_START_TIME))
        return _closing_the_gap(engine, outcome, budget, _within_small_work)
    outcome = _search(engine, first, budget)
    if outcome.best.overload:
        return outcome
    return replace(outcome, bound=tightened_bound(engine, outcome.best, budget))


def _from_earlier_run(engine: LocationEngine, first: Siting | None, budget: Budget) -> _Outcome:
    if first is None or _is_small(engine):
        return _by_tuned_search(engine, first, budget)
    outcome = _search(engine, first, budget.part(effort=_NEAR_START_EFFORT))
    found = outcome.best
    demand = engine.data.demand
    moved = demand[np.not_equal(found.assignment, first.feeds)].sum() / demand.sum()
    if outcome.is_proven or (moved <= _NEAR_START_MOVED and not found.overload):
        return outcome
    longer = _by_tuned_search(engine, design_in(found), budget)
    return replace(longer, bound=max(longer.bound, outcome.bound))


def _by_icsa(engine: LocationEngine, first: Siting | None, budget: Budget) -> _Outcome:
    budget.methods_run.add("icsa")
    bound, tolls = engine.core.bound(budget.part(_ICSA_BOUND_TIME), math.inf)
    icsa = engine.problem.case.settings.icsa
    generations = math.ceil(budget.effort * icsa.generations)
    found = engine.core.icsa(budget, budget.seed, icsa.population, generations, icsa.omega, tolls)
    outcome = _Outcome(found, bound, tuple(found.history))
    # A start has no part in the paper's search. It is kept only if that finds nothing as good.
    return outcome.or_better(engine.evaluate(first)) if first else outcome


def _by_milp(engine: LocationEngine, first: Siting | None, budget: Budget) -> _Outcome:
    outcome = _search(engine, first, budget.part(_WARM_START_TIME))
    return _closing_the_gap(engine, outcome, budget, solve_feeds)


def _within_small_work(
    milp: FeedMilp, budget: Budget, start: Siting | None
) -> tuple[Siting | None, float]:
    nodes = _SMALL_WORK // milp.program.coefficient_count
    return solve_feeds(milp, budget, start, nodes, proof_only=start is not None)


def _closing_the_gap(
    engine: LocationEngine,
    outcome: _Outcome,
    budget: Budget,
    solve: Callable[[FeedMilp, Budget, Siting | None], tuple[Siting | None, float]],
) -> _Outcome:
    """Hands the search's design to HiGHS."""
    if outcome.is_proven or budget.is_spent:
        return outcome
    budget.methods_run.add("exact")
    started = time.monotonic()
    found = outcome.best
    start = None if found.overload else design_in(found)
    design, proven = solve(FeedMilp(engine.feeds), budget, start)
    outcome = replace(outcome, bound=max(outcome.bound, proven))
    if design is None:
        return outcome
    return outcome.or_better(engine.evaluate(design), time.monotonic() - started)
