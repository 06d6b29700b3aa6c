"""A door-to-door run, as the list of its stages."""

import math
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace

from mulsrs import _core
from mulsrs.case import Case, Value
from mulsrs.errors import InfeasibleError, MulsrsError
from mulsrs.model.door_to_door import (
    DoorToDoorProblem,
    DoorToDoorSolution,
    design_from,
)
from mulsrs.plans import Interrupted, Run, checked_case
from mulsrs.plans.door_to_door import (
    Design,
    DoorToDoorData,
    DoorToDoorDocument,
    broken_rules,
    build_plan,
    document_in,
)
from mulsrs.solver.bounds import checked_bound
from mulsrs.solver.budget import Budget, Progress
from mulsrs.solver.door_to_door.given import Problems, problems_of_run
from mulsrs.solver.door_to_door.limits import limits_that_bind
from mulsrs.solver.door_to_door.methods import Found, Reach, by_milp, by_search
from mulsrs.solver.options import Options
from mulsrs.words import amount, first_few

# Of the time that is left when each starts.
_ROAD_TIME = 0.2
_METRO_TIME = 0.85
# Of the work of a whole search.
_SECOND_ROAD_EFFORT = 0.1
_EFFORT_ON_GIVEN_SITES = 0.25
_EFFORT_WITHOUT_PROOF = 0.25
# A search that brings this share of `min_parcels` is run again for so many times that number.
_NEARLY = 0.8
_MORE_PARCELS = (1.1, 1.4)
_SHORT_PARCELS = 1e-3
_RULES_SHOWN = 8


def solve_door_to_door(
    case: Case,
    options: Options,
    *,
    overrides: Mapping[str, Value] | None = None,
    from_plan: object = None,
    start: object = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
    proves: bool = True,
    explains: bool = True,
    insists: bool = True,
) -> DoorToDoorData:
    """A checked plan. Ctrl-C or `cancel` raises Interrupted, with the best plan so far.

    It is quicker if it `proves` no bounds, and `explains` no limits. On kept sites it does neither.
    Unless it `insists`, it settles for the most of `min_parcels` that it finds room for.
    """
    budget = options.budget(progress, reserve_seconds(checked_case(case)), cancel)
    with budget.catching_ctrl_c():
        problems = problems_of_run(case, options, overrides, from_plan)
        return plan_designs(
            problems, options, budget, start, proves=proves, explains=explains, insists=insists
        )


def reserve_seconds(case: Case) -> float:
    """About how long pricing and checking take, so that a time limit can leave them that."""
    return 0.3 + 1e-4 * case.demand.height


def plan_designs(
    problems: Problems,
    options: Options,
    budget: Budget,
    start: object = None,
    *,
    proves: bool = True,
    explains: bool = True,
    insists: bool = True,
) -> DoorToDoorData:
    road_problem, metro_problem = problems.by_road, problems.with_metro
    if insists:
        _refuse_too_many(metro_problem)
    road_starts, metro_starts = _starts(problems.kept if start is None else document_in(start))
    with budget.part(_ROAD_TIME).stage("by road") as stage:
        road = _solve(road_problem, options, stage, road_starts, proves)
    if options.method == "auto" and metro_problem.sites.is_free.any():
        metro_starts.append(design_from(road.solution))
    with budget.part(_METRO_TIME).stage("with the metro") as stage:
        metro = _solve(metro_problem, options, stage, metro_starts, proves)
    if options.method == "auto" and not road_problem.has_given_sites:
        road = _with_trucks_of(metro, road, budget.part(_ROAD_TIME, _SECOND_ROAD_EFFORT))
    if not metro_problem.has_given_sites:
        road, metro = _best_of_each(problems, road, metro)
    if not insists:
        metro = _settled(metro)
    _refuse_shortfall(metro, budget)

    limits: tuple[tuple[str, str, float], ...] = ()
    if explains and not metro_problem.has_given_sites and not metro_problem.min_parcels:
        with budget.stage("limits") as stage:
            limits = limits_that_bind(metro_problem, metro.solution, road.solution, stage)
    return finish_designs(road, metro, options, budget, limits)


def _starts(plan: DoorToDoorDocument | None) -> tuple[list[Design], list[Design]]:
    return ([], []) if plan is None else ([plan.by_road.design], [plan.with_metro.design])


def _solve(
    problem: DoorToDoorProblem,
    options: Options,
    budget: Budget,
    starts: Sequence[Design],
    proves: bool,
) -> Found:
    """A bound for given sites says nothing of other designs, so it is dropped."""
    proves = proves and not problem.has_given_sites
    if options.method == "exact":
        found = by_milp(problem, budget, starts)
    elif proves:
        found = _searched(problem, budget, starts, "proven")
    elif problem.sites.is_free.any():
        found = _searched(problem, budget.part(effort=_EFFORT_WITHOUT_PROOF), starts, "guided")
    else:
        found = _searched(problem, budget.part(effort=_EFFORT_ON_GIVEN_SITES), starts, "local")
    return found if proves or found.bound == math.inf else found._replace(bound=-math.inf)


def _searched(
    problem: DoorToDoorProblem, budget: Budget, starts: Sequence[Design], reach: Reach
) -> Found:
    """Summed trains may promise `min_parcels` that real ones fall short of, so it asks for more."""
    found = by_search(problem, budget.part(0.7 if problem.min_parcels else 1.0), starts, reach)
    for factor in _MORE_PARCELS:
        riders = found.solution.parcels_by_metro
        is_short = _NEARLY * problem.min_parcels <= riders < problem.min_parcels - _SHORT_PARCELS
        if not is_short or budget.is_spent:
            break
        more = replace(problem, min_parcels=factor * problem.min_parcels)
        part = budget.part(0.5, _EFFORT_WITHOUT_PROOF)
        other = by_search(more, part, [design_from(found.solution)], "guided").solution
        if other.parcels_by_metro > riders:
            asked = replace(other.problem, min_parcels=problem.min_parcels)
            found = found._replace(solution=replace(other, problem=asked))
    return found


def _with_trucks_of(metro: Found, road: Found, budget: Budget) -> Found:
    """The road's search again, from the metro's design, lest its luck be read as a gain."""
    if budget.is_spent or not (metro.solution.by_truck and metro.solution.by_feeder):
        return road
    starts = [design_from(metro.solution)]
    other = by_search(road.solution.problem, replace(budget, progress=None), starts, "local")
    return road._replace(solution=min(road.solution, other.solution, key=lambda one: one.cost))


def _best_of_each(problems: Problems, road: Found, metro: Found) -> tuple[Found, Found]:
    """A design by road is one with the metro too, beside the stations that must be open."""
    idle_cost = problems.with_metro.sites.forced_cost - problems.by_road.sites.forced_cost

    def moved(
        solution: DoorToDoorSolution, to: DoorToDoorProblem, extra: float
    ) -> DoorToDoorSolution:
        problem = replace(solution.problem, sites=to.sites, min_parcels=to.min_parcels)
        return replace(solution, problem=problem, cost=solution.cost + extra)

    as_metro = moved(road.solution, problems.with_metro, idle_cost)
    if as_metro.cost <= metro.solution.cost and not problems.with_metro.min_parcels:
        return road, metro._replace(solution=as_metro)
    as_road = moved(metro.solution, problems.by_road, -idle_cost)
    if as_road.cost < road.solution.cost and not as_road.by_feeder:
        return road._replace(solution=as_road), metro
    return road, metro


def _refuse_too_many(problem: DoorToDoorProblem) -> None:
    if problem.min_parcels > (total := problem.supply.sum()) + _SHORT_PARCELS:
        raise InfeasibleError(
            f"--min-parcels asks for {amount(problem.min_parcels)} parcels by metro, and the case "
            f"has only {amount(total)}. Lower it."
        )


def _settled(metro: Found) -> Found:
    """As if no more had been asked for than rides. The bound for more then says nothing."""
    solution = metro.solution
    if solution.parcels_by_metro >= solution.problem.min_parcels - _SHORT_PARCELS:
        return metro
    problem = replace(solution.problem, min_parcels=float(math.floor(solution.parcels_by_metro)))
    return Found(replace(solution, problem=problem), -math.inf)


def _refuse_shortfall(metro: Found, budget: Budget) -> None:
    least = metro.solution.problem.min_parcels
    most = metro.solution.parcels_by_metro
    if most >= least - _SHORT_PARCELS:
        return
    if budget.interruption.is_set():
        raise Interrupted
    asked = f"the {amount(least)} parcels on the metro that --min-parcels asks for"
    remedy = "Lower it, or give the trains, the stations or the terminals more room."
    if metro.bound == math.inf:
        raise InfeasibleError(f"No design puts {asked}. {remedy}")
    in_time = " within the time limit" if budget.deadline else ""
    if "exact" not in budget.methods_run:
        remedy += " On a small case, --method exact may find more."
    raise InfeasibleError(
        f"No design was found{in_time} that puts {asked}. "
        f"The most that was found is {amount(math.floor(most))}. {remedy}"
    )


def finish_designs(
    road: Found,
    metro: Found,
    options: Options,
    budget: Budget,
    limits: tuple[tuple[str, str, float], ...],
) -> DoorToDoorData:
    problem = metro.solution.problem
    run = Run(
        version=_core.VERSION,
        method=options.method,
        methods_run=tuple(sorted(budget.methods_run)),
        objective=options.objective,
        seed=budget.seed,
        threads=budget.threads,
        time_limit=None if options.time_limit is None else float(options.time_limit),
        keep=options.keep,
        min_parcels=problem.min_parcels or None,
        interrupted=budget.interruption.is_set(),
        seconds=dict(budget.seconds),
        limits=limits,
    )
    designs = design_from(metro.solution), design_from(road.solution)
    plan = build_plan(problem.case, *designs, objective=options.objective, run=run)

    def stated(found: Found, value: float) -> float | None:
        return (
            None
            if found.bound == -math.inf
            else checked_bound(problem.constant + found.bound, value)
        )

    by_road = replace(plan.by_road, bound=stated(road, plan.by_road.objective_value))
    plan = replace(plan, by_road=by_road, bound=stated(metro, plan.objective_value))
    if broken := broken_rules(plan.case, document_in(plan)):
        raise MulsrsError(
            "The plan that was found is not valid, which is a bug in mulsrs. Please report it: "
            + first_few(broken, _RULES_SHOWN)
        )
    if run.interrupted:
        raise Interrupted(plan)
    return plan
