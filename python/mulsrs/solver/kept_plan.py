"""`--keep`: planning around the part of an earlier plan that is fixed."""

from collections.abc import Mapping

import numpy as np

from mulsrs.case import Case, Value
from mulsrs.errors import InfeasibleError, InputError
from mulsrs.model import Problem, Terminals, build_problem, restrict
from mulsrs.plans import Decisions, PlanSource, read_kept
from mulsrs.solver.budget import Budget
from mulsrs.solver.completion import priced
from mulsrs.solver.cover import coverable, place_terminals
from mulsrs.solver.location import locate, place_stations
from mulsrs.solver.options import Options
from mulsrs.solver.solution import Reason, Selection, Solution, solution_from


def problem_and_kept(
    case: Case,
    options: Options,
    overrides: Mapping[str, Value] | None,
    from_plan: PlanSource | None,
) -> tuple[Problem, Decisions | None]:
    """The problem, on the kept stations if any; and the earlier plan, if its pairs are kept."""
    if (from_plan is None) != (options.keep is None):
        raise InputError(
            "--from and --keep go together. Give the earlier plan, and what to keep of it."
        )
    if from_plan is None or options.keep is None:
        case = case.with_overrides(overrides) if overrides else case
        return build_problem(case, options.scenario), None

    case, kept = read_kept(case, from_plan, options.keep, overrides)
    problem = build_problem(case, options.scenario)
    if options.keeps_pairs:
        return problem, kept
    # Hubs mean nothing to a run of another scenario.
    hubs = kept.hubs if kept.scenario == problem.scenario else ()
    return restrict.to_built(problem, kept.stations, hubs), None


def keep_pairs(
    problem: Problem,
    kept: Decisions,
    options: Options,
    budget: Budget,
    start: Solution | None = None,
) -> tuple[Selection, Solution]:
    """The kept pairs, on their old terminals if those are kept too. It may be infeasible.

    The search starts from the earlier plan's stations and hubs, so it finds nothing worse.
    """
    selection = Selection.from_frame(problem.case, kept.pairs)
    earlier = solution_from(problem, kept) if kept.scenario == problem.scenario else None
    old_terminals = None
    if earlier and len(earlier.terminals.sites):
        old_terminals = earlier.terminals
    # The paper's algorithm is a baseline, so it gets no help unless it finds nothing that fits.
    is_baseline = options.method == "icsa"
    if start is None and not is_baseline:
        start = earlier

    terminals = old_terminals if options.keep == "terminals" else None
    solution = serve_all(problem, selection, terminals, budget, options.method, start)
    has_tried_earlier = start is earlier and terminals is old_terminals
    if earlier is None or has_tried_earlier or (is_baseline and solution.is_feasible):
        return selection, solution
    if not solution.is_feasible or _is_outdone(problem, selection, solution, earlier, budget):
        solution = serve_all(problem, selection, old_terminals, budget, options.method, earlier)
    return selection, solution


def _is_outdone(
    problem: Problem, selection: Selection, solution: Solution, earlier: Solution, budget: Budget
) -> bool:
    """Whether the earlier plan is still feasible, and better than this solution."""
    old = earlier.terminals
    if not problem.is_cover(selection.served, old):
        return False
    # Stage 2 wants few terminals before a low cost. But a plan that shed or chose its pairs has
    # its terminals for more than their number.
    was_least_cover = not any(
        selection.has_reason(reason).any() for reason in (Reason.CAPACITY, Reason.NOT_WORTH_IT)
    )
    if was_least_cover and len(solution.terminals.sites) < len(old.sites):
        return False
    as_it_was = locate(
        restrict.to_pairs(problem, selection.served, old), budget.part(effort=0), start=earlier
    )
    if not as_it_was.is_feasible:
        return False
    old_cost = priced(problem, selection, as_it_was).cost.total
    return old_cost < priced(problem, selection, solution).cost.total


def serve_all(
    problem: Problem,
    selection: Selection,
    terminals: Terminals | None,
    budget: Budget,
    method: str,
    start: Solution | None = None,
) -> Solution:
    """Stage 3, after stage 2 if no terminals are given. It sheds nothing, so may be infeasible."""
    served = selection.served
    if terminals is None:
        _refuse_uncoverable(problem, selection)
        terminals = place_terminals(problem, served, budget, method, start)
    elif len(bare := np.setdiff1d(problem.pairs.customer[served], terminals.customer)):
        customer = problem.case.customers["id"][int(bare[0])]
        raise InfeasibleError(f"No kept terminal serves customer {customer}.")
    return place_stations(restrict.to_pairs(problem, served, terminals), budget, method, start)


def _refuse_uncoverable(problem: Problem, selection: Selection) -> None:
    _, limits = coverable(problem, selection.ranked(selection.served))
    if limits:
        raise InfeasibleError(
            f"The kept pairs do not fit in the {' and '.join(limits)}. "
            "Raise that limit or terminals.radius_km, or let the pairs be chosen again."
        )
