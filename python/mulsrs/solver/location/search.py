"""Stage 3 by each method."""

import math
from dataclasses import replace

import numpy as np

from mulsrs import _core
from mulsrs.solver.arrays import Flags
from mulsrs.solver.budget import Budget
from mulsrs.solver.instance import UNFED, Instance, Solution, Terminals
from mulsrs.solver.location.exact import Design, LocationModel
from mulsrs.solver.location.problem import LocationProblem
from mulsrs.solver.location.tightening import tightened_bound

# The paper's ICSA. It gives no ω; the benchmarks have the measurement behind this one.
POPULATION = 100
GENERATIONS = 100
OMEGA = 0.2

# Shares of the time that is left: for the bound before the ICSA, and the search before the MILP.
_ICSA_BOUND_TIME = 0.25
_WARM_START_TIME = 0.2
# If the search leaves a gap in a problem of up to so many arcs, HiGHS goes on for so many nodes.
SMALL_ARCS = 200
_SMALL_NODES = 300
# A design is proven optimal if its gap is at most this.
_PROVEN_GAP = 1e-9

_Bounded = tuple[_core.Found, float]
"""A search's result, and the best bound known."""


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
    found, bound = search(problem, first, budget)

    feeds = np.full(instance.distribution.key_count, UNFED)
    feeds[problem.keys] = found.assignment
    history = tuple(
        (generation, seconds, cost + problem.sunk_cost)
        for generation, seconds, cost in found.history
    )
    return Solution(
        served=served,
        terminals=terminals,
        feeds=feeds,
        hubs=np.array(found.hubs, bool),
        is_feasible=not found.overload,
        bound=bound + problem.sunk_cost,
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
    """The start's hubs and stations for this problem's clients, if each client can have one."""
    stations = start.feeding(problem.instance, problem.keys).feeds[problem.keys]
    if (stations == UNFED).any():
        return None
    return Design(start.hubs.tolist(), stations.tolist())


def _by_tuned_search(problem: LocationProblem, first: Design | None, budget: Budget) -> _Bounded:
    budget.methods_run.add("auto")
    found = problem.core.search(budget, budget.seed, budget.effort, first)
    bound = found.bound
    if budget.effort < 1:  # a trial, whose bound nobody reads
        return found, bound
    if len(problem.data.arcs) <= SMALL_ARCS:
        found, bound = _closing_the_gap(problem, found, budget, _SMALL_NODES)
    if not found.overload:
        bound = tightened_bound(problem, found, bound, budget)
    return found, bound


def _by_icsa(problem: LocationProblem, first: Design | None, budget: Budget) -> _Bounded:
    budget.methods_run.add("icsa")
    bound, tolls = problem.core.bound(budget.part(_ICSA_BOUND_TIME), math.inf)
    generations = math.ceil(budget.effort * GENERATIONS)
    found = problem.core.icsa(budget, budget.seed, POPULATION, generations, OMEGA, tolls)
    if first:
        found = min(found, problem.core.search(budget, budget.seed, 0, first), key=_standing)
    return found, bound


def _by_milp(problem: LocationProblem, first: Design | None, budget: Budget) -> _Bounded:
    budget.methods_run.add("auto")
    found = problem.core.search(budget.part(_WARM_START_TIME), budget.seed, budget.effort, first)
    return _closing_the_gap(problem, found, budget, nodes=None)


def _closing_the_gap(
    problem: LocationProblem, found: _core.Found, budget: Budget, nodes: int | None
) -> _Bounded:
    """Hands what the search found to HiGHS, unless it is proven optimal."""
    if not found.overload and found.bound >= found.cost * (1 - _PROVEN_GAP):
        return found, found.bound
    budget.methods_run.add("exact")
    start = None if found.overload else Design(found.hubs, found.assignment)
    design, proven = LocationModel(problem).solve(budget, start, nodes)
    bound = max(found.bound, proven)
    if design:
        found = min(found, problem.core.search(budget, budget.seed, 0, design), key=_standing)
    return found, bound


def _standing(found: _core.Found) -> tuple[float, float]:
    return found.overload, found.cost
