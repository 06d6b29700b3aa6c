"""Stage 3 by each method."""

import logging
import math
import time
from dataclasses import dataclass, replace

import numpy as np

from mulsrs import _core
from mulsrs.model import Flags
from mulsrs.solver.budget import Budget
from mulsrs.solver.instance import UNFED, History, Instance, Solution, Terminals
from mulsrs.solver.location.exact import Design, LocationModel
from mulsrs.solver.location.problem import LocationProblem
from mulsrs.solver.location.tightening import tightened_bound

# The paper's ICSA. It gives no ω; the benchmarks have the measurement behind this one.
POPULATION = 100
GENERATIONS = 100
OMEGA = 0.2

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


def place_stations(
    instance: Instance,
    served: Flags,
    terminals: Terminals,
    budget: Budget,
    method: str = "auto",
    start: Solution | None = None,
) -> Solution:
    """`locate`, as a stage of its own in the progress and the timings."""
    with budget.stage("location") as stage:
        return locate(instance, served, terminals, stage, method, start)


def locate(
    instance: Instance,
    served: Flags,
    terminals: Terminals,
    budget: Budget,
    method: str = "auto",
    start: Solution | None = None,
) -> Solution:
    """The cheapest solution found for these pairs and terminals, or else the least overloaded.

    If `start` is feasible for these pairs, the result is feasible too, and no dearer.
    """
    if not served.any():
        return replace(Solution.empty(instance), terminals=terminals)
    problem = LocationProblem(instance, served, terminals)
    first = _design_of(problem, start) if start else None
    search = {"auto": _by_tuned_search, "icsa": _by_icsa, "exact": _by_milp}[method]
    if method == "auto" and start and start.is_searched and not _is_small(problem):
        search = _from_near_start
    outcome = search(problem, first, budget)
    found = outcome.best

    feeds = np.full(instance.distribution.key_count, UNFED)
    feeds[problem.keys] = found.assignment
    history = tuple(
        (generation, seconds, cost + problem.sunk_cost)
        for generation, seconds, cost in outcome.history
    )
    return Solution(
        served=served,
        terminals=terminals,
        feeds=feeds,
        hubs=np.array(found.hubs, bool),
        is_feasible=not found.overload,
        bound=outcome.bound + problem.sunk_cost,
        history=history,
    )


def lower_bound(instance: Instance, solution: Solution, cost: float, budget: Budget) -> float:
    """A bound for the pairs and terminals of a feasible solution that costs so much."""
    if not solution.served.any():
        forced = instance.stations.forced_cost + instance.hubs.forced_cost
        return forced + instance.sunk_cost(solution.served, solution.terminals)
    problem = LocationProblem(instance, solution.served, solution.terminals)
    bound, _ = problem.core.bound(budget, cost - problem.sunk_cost)
    return bound + problem.sunk_cost


def _design_of(problem: LocationProblem, start: Solution) -> Design | None:
    """What the problem allows of the start's hubs and stations, if each client can have one."""
    instance = problem.instance
    hubs = (start.hubs & instance.hubs.may_open) | instance.hubs.must_open
    is_allowed = np.isfinite(problem.price)
    is_allowed[instance.railway.layout.hub_station[hubs]] = False
    may_stay = is_allowed[start.feeds[problem.keys], np.arange(len(problem.keys))]
    feeds = start.feeds.copy()
    feeds[problem.keys[~may_stay]] = UNFED
    fed = replace(start, feeds=feeds, hubs=hubs).feeding(instance, problem.keys)
    stations = fed.feeds[problem.keys]
    if (stations == UNFED).any():
        return None
    return Design(hubs.tolist(), stations.tolist())


def _is_small(problem: LocationProblem) -> bool:
    if len(problem.data.arcs) > SMALL_ARCS:
        return False
    return LocationModel(problem).model.coefficient_count <= _SMALL_COEFFICIENTS


def _search(problem: LocationProblem, first: Design | None, budget: Budget) -> _Outcome:
    budget.methods_run.add("auto")
    found = problem.core.search(budget, budget.seed, budget.effort, first)
    _log.debug("Operators, with their tries and wins: %s", found.operators)
    return _Outcome.of(found)


def _by_tuned_search(problem: LocationProblem, first: Design | None, budget: Budget) -> _Outcome:
    if budget.effort < 1:  # a trial, whose bound nobody reads
        return _search(problem, first, budget)
    if _is_small(problem):
        outcome = _search(problem, first, budget.part(_WARM_START_TIME))
        return _closing_the_gap(problem, outcome, budget, _SMALL_WORK)
    outcome = _search(problem, first, budget)
    if outcome.best.overload:
        return outcome
    return replace(outcome, bound=tightened_bound(problem, outcome.best, budget))


def _from_near_start(problem: LocationProblem, first: Design | None, budget: Budget) -> _Outcome:
    if first is None:
        return _by_tuned_search(problem, None, budget)
    outcome = _search(problem, first, budget.part(effort=_NEAR_START_EFFORT))
    found = outcome.best
    demand = problem.data.demand
    moved = demand[np.not_equal(found.assignment, first.assignment)].sum() / demand.sum()
    if outcome.is_proven or (moved <= _NEAR_START_MOVED and not found.overload):
        return outcome
    longer = _by_tuned_search(problem, Design(found.hubs, found.assignment), budget)
    return replace(longer, bound=max(longer.bound, outcome.bound))


def _by_icsa(problem: LocationProblem, first: Design | None, budget: Budget) -> _Outcome:
    budget.methods_run.add("icsa")
    bound, tolls = problem.core.bound(budget.part(_ICSA_BOUND_TIME), math.inf)
    generations = math.ceil(budget.effort * GENERATIONS)
    found = problem.core.icsa(budget, budget.seed, POPULATION, generations, OMEGA, tolls)
    outcome = _Outcome(found, bound, tuple(found.history))
    # A start has no part in the paper's search. It is kept only if that finds nothing as good.
    return outcome.or_better(problem.core.evaluate(*first)) if first else outcome


def _by_milp(problem: LocationProblem, first: Design | None, budget: Budget) -> _Outcome:
    outcome = _search(problem, first, budget.part(_WARM_START_TIME))
    return _closing_the_gap(problem, outcome, budget, work=None)


def _closing_the_gap(
    problem: LocationProblem, outcome: _Outcome, budget: Budget, work: int | None
) -> _Outcome:
    """Hands the search's design to HiGHS, for so many nodes times coefficients or to the end."""
    if outcome.is_proven or budget.is_spent:
        return outcome
    budget.methods_run.add("exact")
    started = time.monotonic()
    found = outcome.best
    start = None if found.overload else Design(found.hubs, found.assignment)
    milp = LocationModel(problem)
    if work is None:
        design, proven = milp.solve(budget, start)
    else:
        nodes = work // milp.model.coefficient_count
        design, proven = milp.solve(budget, start, nodes, proof_only=start is not None)
    outcome = replace(outcome, bound=max(outcome.bound, proven))
    if design is None:
        return outcome
    return outcome.or_better(problem.core.evaluate(*design), time.monotonic() - started)
