"""`plan`: the stages in order."""

from collections.abc import Mapping

import numpy as np

from mulsrs.case import Case
from mulsrs.errors import InfeasibleError, InputError
from mulsrs.plans import Decisions, PlanData, PlanSource, read_kept
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.city import City
from mulsrs.solver.cover import Terminals, coverable
from mulsrs.solver.draft import Draft
from mulsrs.solver.feedback import design, plan_with_feedback
from mulsrs.solver.finishing import finish, finishing_seconds
from mulsrs.solver.location import locate
from mulsrs.solver.options import Options
from mulsrs.solver.screening import Selection, admit, reachable, screen
from mulsrs.solver.service import plan_optimal_service


def plan(
    case: Case,
    *,
    scenario: str = "networked",
    method: str = "auto",
    service: str = "ranked",
    min_relief: float | None = None,
    max_terminals: int | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    from_plan: PlanSource | None = None,
    keep: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> PlanData:
    """Plans a case, and checks the plan. The keywords are the options of `mulsrs plan`; see docs/reference/python.md.

    Raises InputError for bad input, InfeasibleError if what is asked cannot be met, and Interrupted on Ctrl-C.
    """
    options = Options(
        scenario=scenario,
        method=method,
        service=service,
        min_relief=min_relief,
        max_terminals=max_terminals,
        keep=keep,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
    )
    if (from_plan is None) != (keep is None):
        raise InputError(
            "--from and --keep go together. Give the earlier plan, and what to keep of it."
        )
    budget = options.budget(progress, finishing_seconds(a_case(case).demand.height))
    with budget.catching_ctrl_c():
        kept = None
        if from_plan is not None and keep is not None:
            case, kept = read_kept(case, from_plan, keep, overrides)
        elif overrides:
            case = case.with_overrides(overrides)
        city = City(case, scenario)
        if kept and keep != "stations":
            selection = Selection.from_frame(city, kept.pairs)
            draft = plan_fixed_pairs(
                city, selection, _kept_terminals(city, kept, keep), budget, method
            )
            if (
                not draft.fits
                and keep == "pairs"
                and (old := _kept_terminals(city, kept, "terminals"))
            ):
                # The fewest terminals are the largest, and may not fit where the earlier plan's did.
                draft = plan_fixed_pairs(city, selection, old, budget, method)
            return finish(city, selection, draft, options, budget)

        with budget.stage("screening"):
            selection = screen(city)
            if kept:
                city = city.with_only(kept.stations, kept.hubs)
                selection.reason[~reachable(city) & ~np.isnan(selection.closeness)] = "unreachable"
                admit(city, selection)
        search = budget.part(0.8) if kept else budget
        if service == "optimal":
            selection, draft, options = plan_optimal_service(city, selection, options, search)
        else:
            draft = plan_with_feedback(city, selection, search, method)
        return finish(city, selection, draft, options, budget)


def a_case(case: Case) -> Case:
    if not isinstance(case, Case):
        raise InputError(
            f"Expected a Case, not a {type(case).__name__}. Get one from mulsrs.load(...)."
        )
    return case


def plan_fixed_pairs(
    city: City, selection: Selection, terminals: Terminals | None, budget: Budget, method: str
) -> Draft:
    """Stage 3 alone, or without terminals stages 2 and 3. No pair is shed, so the draft may not fit."""
    if terminals is not None:
        if len(bare := np.setdiff1d(city.customer[selection.served], terminals.customer)):
            raise InfeasibleError(
                f"No kept terminal serves customer {city.case.customers['id'][int(bare[0])]}."
            )
        with budget.stage("location") as part:
            return locate(city, selection.served, terminals, part, method)
    if city.networked and (limits := coverable(city, selection.ranked(selection.served))[1]):
        remedy = "Raise that limit or terminals.radius_km, or let the pairs be chosen again."
        raise InfeasibleError(f"The kept pairs do not fit in the {' and '.join(limits)}. {remedy}")
    return design(city, selection.served, budget, method)


def _kept_terminals(city: City, kept: Decisions, keep: str | None) -> Terminals | None:
    if keep != "terminals" or not city.networked or kept.terminals.is_empty():
        return None
    return Terminals.from_frames(city, kept.terminals["site"], kept.shares)
