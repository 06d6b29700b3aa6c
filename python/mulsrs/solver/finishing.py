"""From a draft to a checked Plan."""

from dataclasses import replace

from mulsrs import _core
from mulsrs.errors import InfeasibleError, MulsrsError
from mulsrs.plans import Interrupted, PlanData, Run, build_plan, check_plan
from mulsrs.solver.budget import Budget
from mulsrs.solver.city import City
from mulsrs.solver.draft import Draft
from mulsrs.solver.location import lower_bound
from mulsrs.solver.options import Options
from mulsrs.solver.screening import Selection

_RULES_SHOWN = 8


def finishing_seconds(pairs: int) -> float:
    """About how long `finish` takes, with room to spare, so that a time limit can leave it that."""
    return 0.04 + 2e-5 * pairs


def priced(city: City, selection: Selection, draft: Draft) -> PlanData:
    """The plan of a draft, not yet checked."""
    return build_plan(city.case, draft.decisions(city, selection.frame(city)))


def finish(
    city: City, selection: Selection, draft: Draft, options: Options, budget: Budget
) -> PlanData:
    """Prices, bounds and checks a draft. A broken rule is a bug, unless the user fixed the pairs."""
    plan = priced(city, selection, draft)
    if broken := check_plan(city.case, plan):
        rules = "\n  ".join(broken[:_RULES_SHOWN] + ["and more"] * (len(broken) > _RULES_SHOWN))
        if options.keep in ("pairs", "terminals"):
            remedy = "Raise those limits, or let the pairs be chosen again."
            raise InfeasibleError(
                f"The kept pairs do not fit. The nearest plan found breaks these limits:\n  {rules}\n{remedy}"
            )
        raise MulsrsError(
            f"The plan that was found is not valid, which is a bug in mulsrs. Please report it:\n  {rules}"
        )
    bound = draft.bound
    if bound is None or city.is_restricted:
        with budget.stage("bound") as part:
            bound = lower_bound(City(city.case, city.scenario), draft, plan.cost.total, part)
    run = Run(
        version=_core.VERSION,
        method=options.method,
        service=options.service,
        seed=budget.seed,
        threads=budget.threads,
        time_limit=None if options.time_limit is None else float(options.time_limit),
        keep=options.keep,
        min_relief=None if options.min_relief is None else float(options.min_relief),
        max_terminals=None if options.max_terminals is None else int(options.max_terminals),
        interrupted=budget.interruption.is_set(),
        seconds=dict(budget.seconds),
        weights=selection.weights,
        terminals_bound=draft.terminals.bound,
        history=_turning_points(draft.history),
        shed_by=tuple(sorted(selection.shed_by)),
    )
    plan = replace(plan, lower_bound=min(bound, plan.cost.total), run=run)
    if run.interrupted:
        raise Interrupted(plan)
    return plan


def _turning_points(
    history: tuple[tuple[int, float, float], ...],
) -> tuple[tuple[int, float, float], ...]:
    """Without the generations between two of the same cost."""
    costs = [None, *(step[2] for step in history), None]
    return tuple(
        step for at, step in enumerate(history) if not costs[at] == step[2] == costs[at + 2]
    )
