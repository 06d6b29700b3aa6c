"""The MILP of a run, for another solver."""

import threading
from collections.abc import Mapping
from dataclasses import replace

from mulsrs.case import Case, Value
from mulsrs.errors import InfeasibleError, InputError
from mulsrs.model import (
    FeedMilp,
    Feeds,
    Problem,
    Program,
    ServiceMilp,
    Ways,
    has_ways,
    rebuilt,
    restrict,
    totals,
)
from mulsrs.model.door_to_door import DoorToDoorMilp
from mulsrs.model.door_to_door.restrict import to_useful
from mulsrs.plans import Decisions, Interrupted, PlanSource, checked_case, decisions_of
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.door_to_door import problems_of_run
from mulsrs.solver.kept_plan import problem_and_kept
from mulsrs.solver.options import Options
from mulsrs.solver.pipeline import run_stages
from mulsrs.solver.screening import screen
from mulsrs.solver.service import needs_default_limit, ranked_solution
from mulsrs.solver.solution import Solution, solution_from
from mulsrs.solver.warm_start import read_start

# Each takes about 1.5 kB of memory while it is written.
MAX_COLUMNS = 3_000_000
_NOTHING_RIDES = "No pair rides the metro in this run, so it has no model. `mulsrs plan` says why."


def program_of_run(
    case: Case,
    options: Options,
    *,
    overrides: Mapping[str, Value] | None = None,
    from_plan: PlanSource | None = None,
    start: PlanSource | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Program:
    """Its optimum is a plan's `cost.total` with ranked service, and else the run's objective."""
    budget = options.budget(progress, cancel=cancel)
    with budget.catching_ctrl_c():
        if options.is_door_to_door:
            problems = problems_of_run(checked_case(case), options, overrides, from_plan)
            return DoorToDoorMilp(to_useful(problems.with_metro)).program
        problem, kept = problem_and_kept(checked_case(case), options, overrides, from_plan)
        first = read_start(problem, start)
        if options.service == "optimal":
            program = _of_optimal_service(problem, options, budget)
        else:
            program = _of_ranked_service(problem, options, budget, kept, first)
    if budget.interruption.is_set():
        raise Interrupted
    return program


def _of_ranked_service(
    problem: Problem,
    options: Options,
    budget: Budget,
    kept: Decisions | None,
    start: Solution | None,
) -> Program:
    """Unless they are kept, only the whole run can say which pairs and terminals it ends with."""
    if not (kept and _settles_stages_1_and_2(problem, options, kept)):
        kept = decisions_of(run_stages(problem, options, budget, kept, start))
    solution = solution_from(problem, kept)
    if not solution.served.any():
        raise InfeasibleError(_NOTHING_RIDES)
    return FeedMilp(Feeds(restrict.to_pairs(problem, solution.served, solution.terminals))).program


def _settles_stages_1_and_2(problem: Problem, options: Options, kept: Decisions) -> bool:
    """The MILP has no rows for the limits of those stages, so the kept part must meet them."""
    if kept.scenario != problem.scenario or (kept.terminals.height and options.keep == "pairs"):
        return False
    solution = solution_from(problem, kept)
    pairs = problem.pairs
    taken_in = totals(pairs.line, pairs.parcels * solution.served, len(problem.intake))
    is_taken_in = bool((taken_in <= problem.intake).all())
    return is_taken_in and problem.is_cover(solution.served, solution.terminals)


def _of_optimal_service(problem: Problem, options: Options, budget: Budget) -> Program:
    screened = screen(problem)
    if needs_default_limit(problem, options):
        ranked = ranked_solution(problem, screened, options, budget)
        options = replace(options, max_terminals=len(ranked.terminals.sites))
    problem = rebuilt(problem, problem.case, options.objective)
    problem = restrict.to_eligible(problem, screened.offered, options.max_terminals)
    if not has_ways(problem):
        raise InfeasibleError(_NOTHING_RIDES)
    ways = Ways.of(restrict.to_relief(problem, options.min_relief))
    if (columns := ways.feed_count * (problem.case.depots.height + 1)) > MAX_COLUMNS:
        raise InputError(
            f"The model would have over {columns:,} columns, and the limit is {MAX_COLUMNS:,}. "
            "Close some stations, or add --from PLAN --keep stations."
        )
    return ServiceMilp(ways).program
