"""Stage 3: choose stations and hubs, assign the clients, and route."""

import math
from dataclasses import replace

import numpy as np

from mulsrs import _core
from mulsrs.solver.arrays import Flags
from mulsrs.solver.budget import Budget
from mulsrs.solver.city import City
from mulsrs.solver.clients import Clients, key_count
from mulsrs.solver.cover import Terminals
from mulsrs.solver.draft import UNFED, Draft
from mulsrs.solver.exact import solve_exactly
from mulsrs.solver.tightening import tightened

POPULATION = 100
GENERATIONS = 100
OMEGA = 0.2
"""The paper gives no ω. docs/internals/benchmarks.md has the measurement behind this one."""
# If the search leaves a gap in a problem of up to so many arcs, HiGHS goes on for so many nodes.
_SMALL_ARCS, _SMALL_NODES = 200, 300


def locate(
    city: City,
    served: Flags,
    terminals: Terminals,
    budget: Budget,
    method: str = "auto",
    start: Draft | None = None,
) -> Draft:
    """The cheapest draft found for these pairs and terminals or, if none fits, the least overloaded.

    If `start` fits these pairs, the result fits too and is no dearer.
    """
    if not served.any():
        return replace(Draft.empty(city), terminals=terminals)
    clients = Clients(city, served, terminals)
    problem = _core.Problem(clients.data, city.metro.network)
    first = None
    if start is not None:
        stations = start.feeding(city, clients.keys).feeds[clients.keys]
        first = (start.hubs.tolist(), stations.tolist()) if (stations != UNFED).all() else None
    if method == "icsa":
        bound, tolls = problem.bound(budget.part(0.25), math.inf)
        generations = math.ceil(budget.effort * GENERATIONS)
        found = problem.icsa(budget, budget.seed, POPULATION, generations, OMEGA, tolls)
        if first:
            found = min(found, problem.search(budget, budget.seed, 0, first), key=_standing)
    else:
        found = problem.search(
            budget.part(0.2) if method == "exact" else budget, budget.seed, budget.effort, first
        )
        bound = found.bound
    history = found.history
    is_small = (
        method == "auto" and budget.effort >= 1 and len(clients.data.arcs.site) <= _SMALL_ARCS
    )
    if (method == "exact" or is_small) and (found.overload or bound < found.cost * (1 - 1e-9)):
        design, proven = solve_exactly(
            city,
            clients,
            budget,
            None if found.overload else found,
            nodes=_SMALL_NODES if is_small else None,
        )
        bound = max(bound, proven)
        if design:
            found = min(found, problem.search(budget, budget.seed, 0, design), key=_standing)
    if method == "auto" and budget.effort >= 1 and not found.overload:
        bound = tightened(city, clients, found, bound, budget)
    feeds = np.full(key_count(city), UNFED)
    feeds[clients.keys] = found.assignment
    history = [
        (generation, seconds, cost + clients.sunk_cost) for generation, seconds, cost in history
    ]
    hubs = np.array(found.hubs, bool)
    return Draft(
        served,
        terminals,
        feeds,
        hubs,
        not found.overload,
        bound + clients.sunk_cost,
        tuple(history),
    )


def lower_bound(city: City, draft: Draft, cost: float, budget: Budget) -> float:
    """A bound for the pairs and terminals of a draft that fits and costs so much, over all of the city's sites."""
    if not draft.served.any():
        forced = sum(
            float(sites.fixed_cost @ sites.must_open) for sites in (city.stations, city.hubs)
        )
        return forced + city.case.settings.terminals.fixed_cost * len(draft.terminals.sites)
    clients = Clients(city, draft.served, draft.terminals)
    return (
        _core.Problem(clients.data, city.metro.network).bound(budget, cost - clients.sunk_cost)[0]
        + clients.sunk_cost
    )


def _standing(found: _core.Found) -> tuple[float, float]:
    return found.overload, found.cost
