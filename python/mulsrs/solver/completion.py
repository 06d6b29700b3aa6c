"""From a solution to a priced, bounded and checked plan."""

from dataclasses import replace

from mulsrs import _core
from mulsrs.errors import InfeasibleError, MulsrsError
from mulsrs.model import Problem, build_problem, restrict
from mulsrs.plans import Interrupted, PlanData, Run, build_plan, check_plan
from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.budget import Budget
from mulsrs.solver.location import lower_bound
from mulsrs.solver.options import Options
from mulsrs.solver.solution import History, Selection, Solution, decisions_from

_RULES_SHOWN = 8
_FINISHING_SECONDS = 0.04
_FINISHING_SECONDS_PER_PAIR = 2e-5


def finishing_seconds(pairs: int) -> float:
    """About how long `finish` takes, with room to spare, so that a time limit can leave it that."""
    return _FINISHING_SECONDS + _FINISHING_SECONDS_PER_PAIR * pairs


def priced(problem: Problem, selection: Selection, solution: Solution) -> PlanData:
    """The plan of a solution, not yet checked."""
    pairs = selection.frame(problem.case)
    return build_plan(problem.case, decisions_from(problem, solution, pairs))


def finish(
    problem: Problem,
    selection: Selection,
    solution: Solution,
    options: Options,
    budget: Budget,
    *,
    service_bound: float | None = None,
    binding: tuple[tuple[str, ...], ...] = (),
) -> PlanData:
    """The checked plan. If the run was interrupted, it raises Interrupted with that plan."""
    plan = priced(problem, selection, solution)
    _refuse_if_invalid(plan, options)
    bound = _bound(problem, solution, plan.cost.total, budget)
    run = Run(
        version=_core.VERSION,
        method=options.method,
        methods_run=tuple(sorted(budget.methods_run)),
        service=options.service,
        objective=options.objective,
        seed=budget.seed,
        threads=budget.threads,
        time_limit=None if options.time_limit is None else float(options.time_limit),
        keep=options.keep,
        min_relief=None if options.min_relief is None else float(options.min_relief),
        max_terminals=None if options.max_terminals is None else int(options.max_terminals),
        interrupted=budget.interruption.is_set(),
        seconds=dict(budget.seconds),
        weights=selection.weights,
        terminals_bound=solution.terminals.bound,
        history=_turning_points(solution.history),
        shed_by=tuple(sorted(selection.shed_by)),
        binding=tuple(dict.fromkeys(limit for limits in binding for limit in limits)),
        binding_sets=binding,
    )
    plan = replace(plan, lower_bound=bound, service_bound=service_bound, run=run)
    if run.interrupted:
        raise Interrupted(plan)
    return plan


def finish_at_once(
    problem: Problem, selection: Selection, solution: Solution, options: Options, budget: Budget
) -> PlanData:
    """`finish` with no time for the bound, which is then the first and weakest."""
    return finish(problem, selection, solution, options, replace(budget, deadline=0.0))


def _refuse_if_invalid(plan: PlanData, options: Options) -> None:
    """A broken rule is a bug, unless the user fixed the pairs."""
    broken = check_plan(plan.case, plan)
    if not broken:
        return
    if len(broken) > _RULES_SHOWN:
        broken = [*broken[:_RULES_SHOWN], "and more"]
    rules = "".join(f"\n  {rule}" for rule in broken)
    if options.keeps_pairs:
        raise InfeasibleError(
            f"The kept pairs do not fit. The nearest plan found breaks these limits:{rules}\n"
            "Raise those limits, or let the pairs be chosen again."
        )
    raise MulsrsError(
        f"The plan that was found is not valid, which is a bug in mulsrs. Please report it:{rules}"
    )


def _bound(problem: Problem, solution: Solution, cost: float, budget: Budget) -> float | None:
    """The plan's `lower_bound`, which holds over all of the case's stations and hubs."""
    if not solution.is_feasible:
        # It fits only by the checker's tolerance, of which the search's bound knows nothing.
        return None
    if solution.bound is not None and problem.has_every_site:
        return checked_bound(solution.bound, cost)
    with budget.stage("bound") as stage:
        unrestricted = build_problem(problem.case, problem.scenario)
        given = restrict.to_pairs(unrestricted, solution.served, solution.terminals)
        return checked_bound(lower_bound(given, cost, stage), cost)


def _turning_points(history: History) -> History:
    """Without the generations between two of the same cost."""
    costs = [None, *(cost for _, _, cost in history), None]
    neighbours = zip(history, costs, costs[1:], costs[2:], strict=False)
    return tuple(step for step, before, cost, after in neighbours if not before == cost == after)
