"""The core's search and bound, and HiGHS after them where the case is small enough."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from mulsrs import _core
from mulsrs.model import UNFED, Flags, Ints, ServiceMilp, Siting, Ways, flags_at, restrict
from mulsrs.solver.budget import Budget
from mulsrs.solver.service.data import service_data
from mulsrs.solver.service.designs import Shares, design_of, solution_of
from mulsrs.solver.service.exact import solve_service
from mulsrs.solver.solution import Solution

# Shares of the time that is left, for the core's search when HiGHS follows it.
_SEARCH_TIME = 0.75
_SEARCH_TIME_BEFORE_EXACT = 0.2
# Up to so many pairs × stations, HiGHS gets the whole problem, for so many nodes.
SMALL_SIZE = 300
_SMALL_NODES = 2000
# Up to so many pairs, it chooses pairs, shares and routes anew on the best design.
POLISHED_PAIRS = 300
_POLISH_NODES = 100
_POLISH_GAP = 1e-4
_BRIEF_EFFORT = 0.05
# A plan is proven if its gap is at most this share of what its pairs would cost by road.
_PROVEN_GAP = 1e-8
# HiGHS meets a floor on relief only to within its tolerance, so it aims this share higher.
_RELIEF_MARGIN = 1e-7

_log = logging.getLogger("mulsrs.solver")


@dataclass(frozen=True)
class Relaxed:
    """A plan that is cheaper than the search's best, and breaks some limits."""

    cost: float
    exceeded: list[int]
    """By resource, then line's intake, then station, then site."""
    has_too_many_terminals: bool
    rows: Ints
    """The pairs that it takes through an exceeded capacity."""


@dataclass(frozen=True)
class SearchResult:
    """Costs are counted against the road: a plan that pays costs less than 0."""

    solutions: list[Solution]
    """HiGHS's may overfill a capacity by its tolerance."""
    bound: float
    """Infinite if no plan has the relief that was asked for."""
    relaxed: list[Relaxed]


def search(ways: Ways, budget: Budget, method: str, start: Solution | None) -> SearchResult:
    problem = ways.problem
    pair_count = len(ways.pairs)
    is_exact = method == "exact"
    is_small = pair_count * problem.stations.may_open.sum() <= SMALL_SIZE
    is_polished = pair_count <= POLISHED_PAIRS
    share_of_time = _SEARCH_TIME if is_small or is_polished else 1.0
    if is_exact:
        share_of_time = _SEARCH_TIME_BEFORE_EXACT

    outcome = _run_core(ways, budget.part(share_of_time), start)
    best = outcome.solutions[0]
    design = Siting(np.array(best.hubs, bool), np.array(best.feeds))
    served = flags_at(ways.pairs.row[np.array(best.served)], len(problem.pairs))
    client, site, amount = np.array(best.shares).reshape(-1, 3).T
    shares = Shares(client.astype(np.int64), site.astype(np.int64), amount)
    solutions = [solution_of(ways, design, served, shares)]
    bound = outcome.bound

    road_cost = ways.pairs.parcels @ ways.pairs.road.price
    is_valid = not best.missing_relief
    is_proven = bound == np.inf or (is_valid and best.cost - bound <= _PROVEN_GAP * road_cost)
    if not is_proven and not budget.is_spent:
        first = (design, served) if is_valid else None
        if is_exact or is_small:
            budget.methods_run.add("exact")
            nodes = None if is_exact else _SMALL_NODES
            found, proven = solve_service(ServiceMilp(ways), budget, first, nodes)
            bound = max(bound, proven)
            if found:
                solutions.append(found)
                design = design_of(ways, found)
            is_polished = found is None or problem.min_relief > -np.inf
        if is_polished:
            solutions += _polished(ways, design, served, budget)

    relaxed = [
        Relaxed(r.cost, r.exceeded, r.has_too_many_terminals, ways.pairs.row[r.pairs])
        for r in outcome.relaxed
    ]
    return SearchResult(solutions, bound, relaxed)


def try_briefly(ways: Ways, budget: Budget, start: Solution) -> list[Solution]:
    """What a short search finds from `start`. It counts as no method of the run."""
    budget = replace(budget, methods_run=set(), progress=None, effort=_BRIEF_EFFORT)
    if len(ways.pairs) * ways.problem.stations.may_open.sum() > SMALL_SIZE:
        return search(ways, budget, "auto", start).solutions[::-1]
    first = (design_of(ways, start), start.served)
    found, _ = solve_service(ServiceMilp(ways), budget, first, _POLISH_NODES, _POLISH_GAP)
    return [found] if found else []


def _run_core(ways: Ways, budget: Budget, start: Solution | None) -> _core.ServiceOutcome:
    budget.methods_run.add("auto")
    first = design_of(ways, start).as_lists() if start else None
    network = ways.problem.railway.network
    outcome = _core.solve_service(service_data(ways), network, budget, budget.seed, first)
    _log.debug("Operators, with their tries, wins and work: %s", outcome.operators)
    return outcome


def _polished(ways: Ways, design: Siting, served: Flags, budget: Budget) -> list[Solution]:
    """The search gives each pair one terminal and one route. Here they may split."""
    if (design.feeds == UNFED).all():
        return []
    problem = restrict.to_relief(ways.problem, ways.problem.min_relief * (1 + _RELIEF_MARGIN))
    milp = ServiceMilp(replace(ways, problem=problem), design)
    found, _ = solve_service(milp, budget, (design, served), _POLISH_NODES, _POLISH_GAP)
    return [found] if found else []
