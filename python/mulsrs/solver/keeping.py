"""`--keep`: planning around the part of an earlier plan that is fixed."""

from collections.abc import Mapping

import numpy as np

from mulsrs.case import Case, Value
from mulsrs.errors import InfeasibleError, InputError
from mulsrs.plans import Decisions, PlanSource, read_kept
from mulsrs.solver.budget import Budget
from mulsrs.solver.cover import coverable, place_terminals
from mulsrs.solver.instance import Instance, Selection, Solution, Terminals
from mulsrs.solver.location import place_stations
from mulsrs.solver.options import Options
from mulsrs.solver.screening import restrict_to_reach

# With its stations kept, the search leaves the rest of the time to the bound over all stations.
_SEARCH_TIME = 0.8


def case_and_kept(
    case: Case,
    options: Options,
    overrides: Mapping[str, Value] | None,
    from_plan: PlanSource | None,
) -> tuple[Case, Decisions | None]:
    """The case with its overrides, and the decisions of the earlier plan, if there is one."""
    if from_plan is not None and options.keep is not None:
        return read_kept(case, from_plan, options.keep, overrides)
    if from_plan is not None or options.keep is not None:
        raise InputError(
            "--from and --keep go together. Give the earlier plan, and what to keep of it."
        )
    return (case.with_overrides(overrides) if overrides else case), None


def keep_stations(
    instance: Instance, selection: Selection, kept: Decisions, budget: Budget
) -> tuple[Instance, Budget]:
    """The instance with only the kept sites, and its search's budget. It revises the selection."""
    restricted = instance.with_only(kept.stations, kept.hubs)
    restrict_to_reach(restricted, selection)
    return restricted, budget.part(_SEARCH_TIME)


def keep_pairs(
    instance: Instance, kept: Decisions, options: Options, budget: Budget
) -> tuple[Selection, Solution]:
    """The kept pairs, on their old terminals if those are kept too. It may be infeasible."""
    selection = Selection.from_frame(instance.case, kept.pairs)
    old = None
    if instance.scenario.has_terminals and not kept.terminals.is_empty():
        old = Terminals.from_frames(instance.case, kept.terminals["site"], kept.shares)
    if options.keep == "terminals":
        return selection, serve_all(instance, selection, old, budget, options.method)
    solution = serve_all(instance, selection, None, budget, options.method)
    if not solution.is_feasible and old:
        # The fewest terminals are the largest, and may not fit where the earlier plan's did.
        solution = serve_all(instance, selection, old, budget, options.method)
    return selection, solution


def serve_all(
    instance: Instance,
    selection: Selection,
    terminals: Terminals | None,
    budget: Budget,
    method: str,
    start: Solution | None = None,
) -> Solution:
    """Stage 3, after stage 2 if no terminals are given. It sheds nothing, so may be infeasible."""
    served = selection.served
    if terminals is None:
        _refuse_uncoverable(instance, selection)
        terminals = place_terminals(instance, served, budget, method, start)
    elif len(bare := np.setdiff1d(instance.customer[served], terminals.customer)):
        customer = instance.case.customers["id"][int(bare[0])]
        raise InfeasibleError(f"No kept terminal serves customer {customer}.")
    return place_stations(instance, served, terminals, budget, method, start)


def _refuse_uncoverable(instance: Instance, selection: Selection) -> None:
    _, limits = coverable(instance, selection.ranked(selection.served))
    if limits:
        raise InfeasibleError(
            f"The kept pairs do not fit in the {' and '.join(limits)}. "
            "Raise that limit or terminals.radius_km, or let the pairs be chosen again."
        )
