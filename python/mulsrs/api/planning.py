"""The public functions that make a Plan."""

import threading
from collections.abc import Mapping

from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.interruption import handing_over_the_best_so_far
from mulsrs.api.plan import Plan, as_plan
from mulsrs.case import Case
from mulsrs.plans import PlanSource, scenario_of
from mulsrs.solver import DoorToDoorSource, Options, Progress, locate_pairs, solve_any


def plan(
    case: Case,
    *,
    scenario: str | None = None,
    method: str = "auto",
    service: str = "ranked",
    objective: str = "system",
    min_relief: float | None = None,
    max_terminals: int | None = None,
    min_parcels: float | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    from_plan: PlanSource | DoorToDoorSource | None = None,
    keep: str | None = None,
    start: PlanSource | DoorToDoorSource | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Plan | DoorToDoorPlan:
    """Plans a case, and checks the plan. The keywords are the options of `mulsrs plan`.

    Raises InputError for bad input, and InfeasibleError if what is asked cannot be met. Ctrl-C, or
    setting `cancel` from another thread, raises Interrupted with the best plan so far.
    """
    options = Options(
        scenario=scenario_of(case, scenario),
        method=method,
        service=service,
        objective=objective,
        min_relief=min_relief,
        max_terminals=max_terminals,
        min_parcels=min_parcels,
        keep=keep,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
    )
    with handing_over_the_best_so_far():
        found = solve_any(
            case,
            options,
            overrides=overrides,
            from_plan=from_plan,
            start=start,
            progress=progress,
            cancel=cancel,
        )
    return as_plan(found)


def locate(
    case: Case,
    pairs: object,
    shares: object = None,
    *,
    scenario: str | None = None,
    method: str = "auto",
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
) -> Plan:
    """Stage 3: the plan for these pairs and the terminals of these shares.

    Both are polars or pandas frames. Without `shares`, the terminals are placed first.
    """
    with handing_over_the_best_so_far():
        found = locate_pairs(
            case,
            pairs,
            shares,
            scenario=scenario,
            method=method,
            seed=seed,
            threads=threads,
            time_limit=time_limit,
        )
    return as_plan(found)
