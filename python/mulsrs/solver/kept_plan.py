"""`--keep`: planning around the part of an earlier plan that is fixed."""

from collections.abc import Mapping

import numpy as np

from mulsrs.case import Case, Value
from mulsrs.errors import InfeasibleError
from mulsrs.model import Problem, Terminals, build_problem, restrict
from mulsrs.plans import Decisions, PlanSource, read_kept
from mulsrs.solver.budget import Budget
from mulsrs.solver.completion import priced
from mulsrs.solver.cover import coverable, place_terminals
from mulsrs.solver.location import as_it_stands, place_stations
from mulsrs.solver.options import Options
from mulsrs.solver.solution import Reason, Selection, Solution, solution_from


def problem_and_kept(
    case: Case,
    options: Options,
    overrides: Mapping[str, Value] | None,
    from_plan: PlanSource | None,
) -> tuple[Problem, Decisions | None]:
    """The problem, on the kept stations if any; and the earlier plan, if its pairs are kept."""
    options.check_kept_plan(from_plan)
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
    if kept.scenario != problem.scenario:
        return selection, serve_all(problem, selection, None, budget, options.method, start)
    earlier = solution_from(problem, kept)
    old_terminals = earlier.terminals if len(earlier.terminals.sites) else None
    terminals = old_terminals if options.keep == "terminals" else None

    def serve(terminals: Terminals | None, start: Solution | None) -> Solution:
        return serve_all(problem, selection, terminals, budget, options.method, start)

    def from_earlier_plan() -> Solution:
        return serve(old_terminals, earlier)

    if options.method == "icsa":
        # The paper's algorithm is a baseline, so it gets no help unless it finds nothing that fits.
        unaided = serve(terminals, start)
        return selection, unaided if unaided.is_feasible else from_earlier_plan()
    if start is None and terminals is old_terminals:
        return selection, from_earlier_plan()
    anew = serve(terminals, start or earlier)
    is_better = anew.is_feasible and not _is_outdone(problem, selection, anew, earlier)
    return selection, anew if is_better else from_earlier_plan()


def _is_outdone(
    problem: Problem, selection: Selection, solution: Solution, earlier: Solution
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
    as_it_was = as_it_stands(restrict.to_pairs(problem, selection.served, old), earlier)
    if as_it_was is None:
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
