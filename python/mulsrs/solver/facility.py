"""The location engine on plain arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mulsrs import _core
from mulsrs.errors import InfeasibleError, InputError
from mulsrs.solver.arrays import Arcs, Floats, Ints, LocationData, Sites, totals
from mulsrs.solver.options import Options

# A search finishes the mutations under way before it stops.
_WINDING_DOWN_SECONDS = 0.05


@dataclass(frozen=True, eq=False)
class Location:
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

    `costs[site, client]` is the cost of serving the client's whole demand from that site, or infinity to forbid it.
    """
    budget = Options(seed=seed, threads=threads, time_limit=time_limit).budget(
        reserve=_WINDING_DOWN_SECONDS
    )
    cost = _amounts("costs", costs, 2, may_be_infinite=True)
    demand, fixed_cost = _amounts("demands", demands, 1), _amounts("fixed_costs", fixed_costs, 1)
    capacity = _amounts("capacities", capacities, 1, may_be_infinite=True)
    if cost.shape != (len(capacity), len(demand)) or len(fixed_cost) != len(capacity):
        raise InputError(
            f"costs has shape {cost.shape}, with {len(capacity)} capacities, {len(fixed_cost)} fixed_costs and "
            f"{len(demand)} demands. Give costs a row for each site and a column for each client."
        )
    if not len(demand):
        return Location(np.empty(0, np.int64), 0.0, 0.0)
    allowed = np.isfinite(cost) & (demand <= capacity[:, None])
    if not allowed.any(axis=0).all():
        client = int(allowed.any(axis=0).argmin())
        raise InfeasibleError(
            f"No site may serve client {client} and has the capacity for its demand of {demand[client]:g}."
        )
    if demand.sum() > capacity.sum() * (1 + 1e-10):
        raise InfeasibleError(
            f"The total demand, {demand.sum():g}, exceeds the total capacity, {capacity.sum():g}."
        )

    # The engine prices per unit, so a client of no demand gets a speck of it, and every site room for all specks.
    speck = 1e-12 * (demand[demand > 0].min() if demand.any() else 1.0)
    weight, room = np.maximum(demand, speck), capacity + 2 * speck * (demand == 0).sum()
    data = LocationData(
        Arcs.where(allowed, cost / weight), weight, room, Sites.candidates(fixed_cost)
    )
    try:
        found = _core.Problem(data, None).search(budget, budget.seed, 1.0, None)
    except ValueError as error:
        raise InputError(f"The numbers are out of range: {error}. Scale them down.") from None
    assignment = np.array(found.assignment)
    if found.overload:
        over = np.maximum(totals(assignment, demand, len(capacity)) - capacity, 0).sum()
        raise InfeasibleError(
            f"No assignment was found that fits the capacities. The nearest overloads them by {over:g}."
        )
    total = float(
        cost[assignment, np.arange(len(demand))].sum() + fixed_cost[np.unique(assignment)].sum()
    )
    return Location(assignment, total, min(found.bound, total))


def _amounts(
    name: str, values: ArrayLike, dimensions: int, may_be_infinite: bool = False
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
    for wrong, what in (
        (np.isnan(array), "NaN"),
        (array < 0, "negative"),
        (np.isinf(array) & (not may_be_infinite), "infinite"),
    ):
        if wrong.any():
            raise InputError(
                f"{name}{np.argwhere(wrong)[0].tolist()} is {what}. Give a number from 0."
            )
    return array
