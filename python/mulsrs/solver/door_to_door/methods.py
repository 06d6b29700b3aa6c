"""The two ways to one design: the core's search, and the MILP."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from mulsrs import _core
from mulsrs.model.door_to_door import (
    DoorToDoorMilp,
    DoorToDoorProblem,
    DoorToDoorSolution,
    Rides,
    TrainLoad,
    restrict,
    shuttles_of,
    sites_of,
)
from mulsrs.plans.door_to_door import Design
from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import solve_program

# HiGHS stops this near the optimum, as a share of the saving.
_EXACT_GAP = 2e-4
# Or, without a time limit, after so many nodes: with cages on paid trains, a proof may never end.
_EXACT_NODES = 5000

Reach = Literal["local", "guided", "proven"]


class Found(NamedTuple):
    solution: DoorToDoorSolution
    bound: float
    """Without the problem's constant, as the solution's cost is. It may be infinite."""


def by_search(
    problem: DoorToDoorProblem, budget: Budget, starts: Sequence[Design], reach: Reach
) -> Found:
    """A `local` search keeps near its starts, and only a `proven` one works on its bound."""
    problem = restrict.to_useful(problem)
    budget.methods_run.add("auto")
    facilities = [_facilities_of(problem, start) for start in starts or [Design()]]
    outcome = _core.solve_door_to_door(problem, facilities, reach, budget)

    first_truck = len(problem.access)
    first_feeder = first_truck + len(problem.trucks)
    by_truck, by_feeder = [], []
    for delivery, shuttle, parcels in outcome.flows:
        if shuttle < first_feeder:
            by_truck.append((delivery, shuttle - first_truck, parcels))
        else:
            by_feeder.append((delivery, shuttle - first_feeder, parcels))
    loads = [
        TrainLoad(entry, wave, arrives_min, parcels, _by_stop_rows(problem, rides))
        for entry, wave, arrives_min, parcels, rides in outcome.consignments
    ]
    solution = DoorToDoorSolution(
        problem=problem, cost=outcome.cost, by_truck=by_truck, by_feeder=by_feeder, loads=loads
    )
    return Found(solution, outcome.bound)


def _facilities_of(problem: DoorToDoorProblem, design: Design) -> list[int]:
    """Its sites and its shuttles, as far as the problem has them, and as the core numbers them."""
    no_access = np.zeros(len(problem.access), bool)
    flags = [sites_of(problem, design), no_access, *shuttles_of(problem, design)]
    return [int(facility) for facility in np.flatnonzero(np.concatenate(flags))]


def _by_stop_rows(problem: DoorToDoorProblem, rides: list[tuple[int, int, int, int]]) -> Rides:
    first = problem.stops.starts
    return tuple(
        (day, int(first[train] + on), int(first[train] + off)) for train, day, on, off in rides
    )


def by_milp(problem: DoorToDoorProblem, budget: Budget, starts: Sequence[Design]) -> Found:
    """It starts from the last of the starts. Where HiGHS finds nothing in time, all go direct."""
    problem = restrict.to_useful(problem)
    if budget.is_spent:
        return Found(DoorToDoorSolution.all_direct(problem), -np.inf)
    budget.methods_run.add("exact")
    milp = DoorToDoorMilp(problem)
    start = milp.start_at(sites_of(problem, starts[-1])) if starts else None
    nodes = _EXACT_NODES if budget.deadline is None else None
    solved = solve_program(milp.program, budget, start, nodes, _EXACT_GAP)
    if solved.values is None:
        return Found(DoorToDoorSolution.all_direct(problem), solved.bound)
    return Found(milp.solution(solved.values), solved.bound)
