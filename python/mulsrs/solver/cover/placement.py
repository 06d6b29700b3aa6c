"""Stage 2, from the greedy cover to the terminals and their shares."""

from dataclasses import replace

import numpy as np

from mulsrs.model import Flags, Ints, Problem, Terminals
from mulsrs.solver.budget import Budget
from mulsrs.solver.cover.engine import CoverEngine
from mulsrs.solver.cover.exact import solve_cover
from mulsrs.solver.cover.greedy import completed_sites, greedy_sites
from mulsrs.solver.cover.last_mile import shorten_last_mile
from mulsrs.solver.solution import Solution

# Shares of the time that is left: for the stage when another follows it, and for its steps.
COVER_TIME = 0.4
_BOUND_TIME = 0.15
_SHRINK_TIME = 0.7
_MILP_TIME = 0.7

_SHRINK_WORK_PER_ARC = 130_000
_MAX_SHRINK_WORK = 3_000_000_000
# Millions of arcs need more than that: so much for each, and up to so much.
_DENSE_SHRINK_WORK_PER_ARC = 3_000
_MAX_DENSE_SHRINK_WORK = 60_000_000_000
# A cover of up to so many arcs goes to HiGHS too, for so many nodes.
SMALL_ARCS = 150
_SMALL_NODES = 200
# Shares of the effort, from an earlier run's cover: as it was, and for the last mile once mended.
_NEAR_START_EFFORT = 0.03
_MENDED_EFFORT = 0.2


def place_terminals(
    problem: Problem,
    served: Flags,
    budget: Budget,
    method: str = "auto",
    start: Solution | None = None,
    share_of_time: float = COVER_TIME,
) -> Terminals:
    """Covers pairs that `coverable` admits, from the terminals of `start` if those cover them."""
    if not problem.terminal_rules.are_needed:
        return Terminals.none()
    with budget.part(share_of_time).stage("cover") as stage:
        if not served.any():
            return Terminals.none(bound=0)
        engine = CoverEngine(problem, problem.by_customer(served))
        if start and start.is_searched and method != "exact" and len(engine.arcs) > SMALL_ARCS:
            return _from_near_start(problem, engine, start.terminals.sites, stage)
        return _searched(problem, engine, _first_sites(engine, start), stage, method)


def _searched(
    problem: Problem, engine: CoverEngine, sites: list[int], budget: Budget, method: str
) -> Terminals:
    sites, bound = _fewest_sites(engine, sites, budget, method)
    return replace(shorten_last_mile(problem, engine, sites, budget), bound=bound)


def _from_near_start(
    problem: Problem, engine: CoverEngine, earlier: Ints, budget: Budget
) -> Terminals:
    """Mends an earlier run's cover, and searches in full only if fewer terminals now do."""
    sites = completed_sites(engine, earlier)
    brief = budget.part(effort=_NEAR_START_EFFORT)
    if len(sites) > len(earlier):
        work = _shrink_work(engine, budget)
        sites = engine.core.shrink(
            budget.part(_SHRINK_TIME), sites, len(earlier), work, budget.seed
        )
    sites, bound = _fewest_sites(engine, sites, brief, "auto")
    if len(sites) < len(earlier):
        return _searched(problem, engine, sites, budget, "auto")
    is_unchanged = np.array_equal(np.sort(sites), earlier)
    shortening = brief if is_unchanged else budget.part(effort=_MENDED_EFFORT)
    return replace(shorten_last_mile(problem, engine, sites, shortening), bound=bound)


def _first_sites(engine: CoverEngine, start: Solution | None) -> list[int]:
    greedy = greedy_sites(engine)
    if start is None:
        return greedy
    given = start.terminals.sites
    if 0 < len(given) <= len(greedy) and engine.is_covered_by(given):
        return list(given.tolist())
    return greedy


def _fewest_sites(
    engine: CoverEngine, sites: list[int], budget: Budget, method: str
) -> tuple[list[int], int]:
    """The smallest cover found, and a bound on its size."""
    relaxed = engine.core.bound(budget.part(_BOUND_TIME), len(sites))
    bound = relaxed.terminals
    work = _shrink_work(engine, budget)
    sites = engine.core.shrink(budget.part(_SHRINK_TIME), sites, bound, work, budget.seed, relaxed)
    is_exact = method == "exact"
    needs_proof = is_exact and len(sites) > bound
    if not budget.is_spent and (needs_proof or len(engine.arcs) <= SMALL_ARCS):
        nodes = None if is_exact else _SMALL_NODES
        sites, proven = solve_cover(engine, sites, budget.part(_MILP_TIME), nodes)
        bound = max(bound, proven)
    return sites, bound


def _shrink_work(engine: CoverEngine, budget: Budget) -> int:
    return max(
        engine.work(budget, _SHRINK_WORK_PER_ARC, _MAX_SHRINK_WORK),
        engine.work(budget, _DENSE_SHRINK_WORK_PER_ARC, _MAX_DENSE_SHRINK_WORK),
    )
