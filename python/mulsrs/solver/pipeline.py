"""A run, as the list of its stages."""

import threading
from collections.abc import Mapping

from mulsrs.case import Case, Value
from mulsrs.model import build_problem, restrict
from mulsrs.plans import PlanData, PlanSource, checked_case
from mulsrs.solver.budget import Progress
from mulsrs.solver.cover import place_terminals
from mulsrs.solver.feedback import shed_and_refill, shed_uncoverable
from mulsrs.solver.finishing import finish, finishing_seconds
from mulsrs.solver.keeping import case_and_kept, keep_pairs, keep_stations
from mulsrs.solver.location import place_stations
from mulsrs.solver.options import Options
from mulsrs.solver.screening import screen
from mulsrs.solver.service import plan_optimal_service
from mulsrs.solver.starting import read_start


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
        case, kept = case_and_kept(case, options, overrides, from_plan)
        problem = build_problem(case, options.scenario)
        first = read_start(problem, start)
        if kept and options.keeps_pairs:
            selection, solution = keep_pairs(problem, kept, options, budget, first)
            return finish(problem, selection, solution, options, budget)

        with budget.stage("screening"):
            selection = screen(problem)  # stage 1
        search = budget
        if kept:
            problem, search = keep_stations(problem, selection, kept, budget)
        if options.service == "optimal":
            return plan_optimal_service(problem, selection, options, search, first)

        method = options.method
        shed_uncoverable(problem, selection)
        served = selection.served
        terminals = place_terminals(problem, served, search, method, first)  # stage 2
        solution = place_stations(
            restrict.to_pairs(problem, served, terminals), search, method, first
        )  # stage 3
        solution = shed_and_refill(problem, selection, solution, search, method)  # feedback
        return finish(problem, selection, solution, options, budget)
