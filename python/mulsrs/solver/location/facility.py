"""The location engine on plain arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mulsrs import _core
from mulsrs.errors import InfeasibleError, InputError
from mulsrs.model import Arcs, Facilities, Flags, Floats, Ints, totals
from mulsrs.results import Viewable
from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.location.engine import LocationData
from mulsrs.solver.options import Options

# A search finishes the mutations under way before it stops.
_WINDING_DOWN_SECONDS = 0.05
_MOST_SHARE_TO_WIND_DOWN = 0.15
_ROUNDING = 1e-10
# What a client of no demand is given, as a share of the least demand.
_SPECK = 1e-12


@dataclass(frozen=True, eq=False)
class Location(Viewable):
    """A solution of `solve_location`."""

    assignment: Ints
    """Each client's site."""
    cost: float
    bound: float
    """No solution costs less."""


def solve_location(
    costs: ArrayLike,
    demands: ArrayLike,
    capacities: ArrayLike,
    fixed_costs: ArrayLike,
    *,
    time_limit: float | None = None,
    seed: int = 1,
    threads: int | None = None,
) -> Location:
    """Single-source capacitated facility location, by the search of stage 3.

    `costs[site, client]` is the cost of serving the client's whole demand from that site, or
    infinity to forbid it.
    """
    options = Options(seed=seed, threads=threads, time_limit=time_limit)
    reserve = min(_WINDING_DOWN_SECONDS, _MOST_SHARE_TO_WIND_DOWN * (time_limit or 0))
    budget = options.budget(reserve=reserve)
    cost = _amounts("costs", costs, dimensions=2, may_be_infinite=True)
    demand = _amounts("demands", demands)
    fixed_cost = _amounts("fixed_costs", fixed_costs)
    capacity = _amounts("capacities", capacities, may_be_infinite=True)
    if cost.shape != (len(capacity), len(demand)) or len(fixed_cost) != len(capacity):
        raise InputError(
            f"costs has shape {cost.shape}, with {len(capacity)} capacities, "
            f"{len(fixed_cost)} fixed_costs and {len(demand)} demands. "
            "Give costs a row for each site and a column for each client."
        )
    if not len(demand):
        return Location(np.empty(0, np.int64), 0.0, 0.0)
    is_allowed = np.isfinite(cost) & (demand <= capacity[:, None])
    _refuse_the_plainly_infeasible(is_allowed, demand, capacity)

    # The engine prices per unit, so a client of no demand gets a speck, and every site room for it.
    speck = _SPECK * (demand[demand > 0].min() if demand.any() else 1.0)
    weight = np.maximum(demand, speck)
    room = capacity + 2 * speck * (demand == 0).sum()
    arcs = Arcs.where(is_allowed, cost / weight)
    try:
        problem = _core.LocationProblem(
            LocationData(arcs, weight, room, Facilities.candidates(fixed_cost)), None
        )
    except ValueError as error:
        raise InputError(f"The numbers are out of range: {error}. Scale them down.") from None
    found = problem.search(budget, budget.seed, 1.0, None)

    assignment = np.array(found.assignment)
    if found.overload:
        overload = np.maximum(totals(assignment, demand, len(capacity)) - capacity, 0).sum()
        raise InfeasibleError(
            "No assignment was found that fits the capacities. "
            f"The nearest overloads them by {overload:g}."
        )
    serving = cost[assignment, np.arange(len(demand))].sum()
    total = float(serving + fixed_cost[np.unique(assignment)].sum())
    return Location(assignment, total, checked_bound(found.bound, total))


def _refuse_the_plainly_infeasible(is_allowed: Flags, demand: Floats, capacity: Floats) -> None:
    has_site = is_allowed.any(axis=0)
    if not has_site.all():
        client = int(has_site.argmin())
        raise InfeasibleError(
            f"No site may serve client {client} and has the capacity "
            f"for its demand of {demand[client]:g}."
        )
    if demand.sum() > capacity.sum() * (1 + _ROUNDING):
        raise InfeasibleError(
            f"The total demand, {demand.sum():g}, exceeds the total capacity, {capacity.sum():g}."
        )


def _amounts(
    name: str, values: ArrayLike, dimensions: int = 1, may_be_infinite: bool = False
) -> Floats:
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} is not a regular array of numbers. Give it rows of equal length, and no text."
        ) from None
    if array.ndim != dimensions:
        raise InputError(
            f"{name} has shape {array.shape}. Give an array of {dimensions} dimension(s)."
        )
    faults = {"NaN": np.isnan(array), "negative": array < 0}
    if not may_be_infinite:
        faults["infinite"] = np.isinf(array)
    for fault, has_it in faults.items():
        if has_it.any():
            index = np.argwhere(has_it)[0].tolist()
            raise InputError(f"{name}{index} is {fault}. Give a number from 0.")
    return array
