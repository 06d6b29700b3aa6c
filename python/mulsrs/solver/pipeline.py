"""A run, as the list of its stages."""

import threading
from collections.abc import Mapping
from typing import Any

from mulsrs.case import Case, Value
from mulsrs.model import Problem, restrict
from mulsrs.plans import Decisions, PlanData, PlanSource, checked_case
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.completion import finish, finishing_seconds
from mulsrs.solver.cover import place_terminals
from mulsrs.solver.door_to_door import solve_door_to_door
from mulsrs.solver.feedback import shed_and_refill, shed_uncoverable
from mulsrs.solver.kept_plan import keep_pairs, problem_and_kept
from mulsrs.solver.location import place_stations
from mulsrs.solver.options import Options
from mulsrs.solver.screening import screen
from mulsrs.solver.service import plan_optimal_service
from mulsrs.solver.solution import Solution
from mulsrs.solver.warm_start import read_start

# With its stations given, the search leaves the rest of the time to the bound over all stations.
_SEARCH_TIME_ON_GIVEN_SITES = 0.8


def solve_any(case: Case, options: Options, **run: Any) -> PlanData | DoorToDoorData:
    """A checked plan of any scenario. The keywords are those of `solve`."""
    return (solve_door_to_door if options.is_door_to_door else solve)(case, options, **run)


def solve(
    case: Case,
    options: Options,
    *,
    overrides: Mapping[str, Value] | None = None,
    from_plan: PlanSource | None = None,
    start: PlanSource | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> PlanData:
    """A checked plan. Ctrl-C or `cancel` raises Interrupted, with the best plan so far."""
    budget = options.budget(progress, finishing_seconds(checked_case(case).demand.height), cancel)
    with budget.catching_ctrl_c():
        problem, kept = problem_and_kept(case, options, overrides, from_plan)
        return run_stages(problem, options, budget, kept, read_start(problem, start))


def run_stages(
    problem: Problem,
    options: Options,
    budget: Budget,
    kept: Decisions | None = None,
    start: Solution | None = None,
) -> PlanData:
    """`kept` has the pairs of an earlier plan, if those are fixed."""
    search = budget if problem.has_every_site else budget.part(_SEARCH_TIME_ON_GIVEN_SITES)
    if kept:
        selection, solution = keep_pairs(problem, kept, options, search, start)
        return finish(problem, selection, solution, options, budget)

    with budget.stage("screening"):
        selection = screen(problem)  # stage 1
    if options.service == "optimal":
        return plan_optimal_service(problem, selection, options, search, start)

    method = options.method
    shed_uncoverable(problem, selection)
    terminals = place_terminals(problem, selection.served, search, method, start)  # stage 2
    given = restrict.to_pairs(problem, selection.served, terminals)
    solution = place_stations(given, search, method, start)  # stage 3
    solution = shed_and_refill(problem, selection, solution, search, method)  # feedback
    return finish(problem, selection, solution, options, budget)
