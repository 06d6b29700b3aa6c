"""The two ways to one design: the core's search, and the MILP."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mulsrs import _core
from mulsrs.model import Flags
from mulsrs.model.door_to_door import (
    DoorToDoorMilp,
    DoorToDoorProblem,
    DoorToDoorSolution,
    Rides,
    TrainLoad,
    restrict,
)
from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import solve_program

# HiGHS stops this near the optimum, as a share of the saving.
_EXACT_GAP = 2e-4


class Found(NamedTuple):
    solution: DoorToDoorSolution
    bound: float
    """Without the problem's constant, as the solution's cost is. It may be infinite."""


def by_search(
    problem: DoorToDoorProblem, budget: Budget, starts: Sequence[Flags], proves: bool = True
) -> Found:
    """Each start has the sites that are open in it."""
    problem = restrict.to_useful(problem)
    sites = [np.flatnonzero(start).tolist() for start in starts]
    budget.methods_run.add("auto")
    outcome = _core.solve_door_to_door(problem, sites, proves, budget)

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


def _by_stop_rows(problem: DoorToDoorProblem, rides: list[tuple[int, int, int, int]]) -> Rides:
    first = problem.stops.starts
    return tuple(
        (day, int(first[train] + on), int(first[train] + off)) for train, day, on, off in rides
    )


def by_milp(problem: DoorToDoorProblem, budget: Budget, starts: Sequence[Flags]) -> Found:
    """It starts from the last of the starts. Where HiGHS finds nothing in time, all go direct."""
    problem = restrict.to_useful(problem)
    if budget.is_spent:
        return Found(DoorToDoorSolution.all_direct(problem), -np.inf)
    budget.methods_run.add("exact")
    milp = DoorToDoorMilp(problem)
    start = milp.start_at(starts[-1]) if starts else None
    solved = solve_program(milp.program, budget, start, gap=_EXACT_GAP)
    if solved.values is None:
        return Found(DoorToDoorSolution.all_direct(problem), solved.bound)
    return Found(milp.solution(solved.values), solved.bound)
