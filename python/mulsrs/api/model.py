"""The public functions that open the model: to sites of one's own, and to other solvers."""

import threading
from collections.abc import Iterable, Mapping
from pathlib import Path

import polars as pl

from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.interruption import handing_over_the_best_so_far
from mulsrs.api.plan import Plan, as_plan
from mulsrs.case import Case
from mulsrs.files import user_path
from mulsrs.model import check_program_file, write_program
from mulsrs.plans import PlanSource, scenario_of
from mulsrs.solver import Options, Progress, evaluate_sites, program_of_run


def evaluate(
    case: Case,
    *,
    stations: Iterable[str] | pl.DataFrame,
    hubs: Iterable[str] | pl.DataFrame = (),
    entries: Iterable[tuple[str, str, str]] | pl.DataFrame | None = None,
    terminals: Iterable[str] | pl.DataFrame | None = None,
    from_plan: PlanSource | None = None,
    scenario: str | None = None,
    service: str = "ranked",
    objective: str = "system",
    overrides: Mapping[str, float | int | str] | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
) -> Plan | DoorToDoorPlan:
    """The best plan found in which just these stations and hubs are open, and paid for.

    Pairs that they cannot carry stay on the road, and `run.shed_by` names the limits. With
    `from_plan`, they must carry that plan's pairs through its terminals. InfeasibleError lists
    what they break.

    Door to door also takes `entries`, as depot, station and line, and `terminals`. Without them,
    it chooses those.
    """
    options = Options(
        scenario=scenario_of(case, scenario),
        service=service,
        objective=objective,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
    )
    with handing_over_the_best_so_far():
        found = evaluate_sites(
            case,
            stations,
            hubs,
            options,
            entries=entries,
            terminals=terminals,
            overrides=overrides,
            from_plan=from_plan,
        )
    return as_plan(found)


def export_model(
    case: Case,
    out: str | Path,
    *,
    scenario: str | None = None,
    method: str = "auto",
    service: str = "ranked",
    objective: str = "system",
    min_relief: float | None = None,
    max_terminals: int | None = None,
    min_parcels: float | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    from_plan: PlanSource | None = None,
    keep: str | None = None,
    start: PlanSource | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Path:
    """Writes the MILP of the run that `plan` would make, to a file that ends in .mps or .lp.

    Its optimum is the least `cost.total` for that run's pairs and terminals or, with optimal
    service or door to door, the least value of its objective.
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
    path = user_path(out)
    check_program_file(path)
    with handing_over_the_best_so_far():
        program = program_of_run(
            case,
            options,
            overrides=overrides,
            from_plan=from_plan,
            start=start,
            progress=progress,
            cancel=cancel,
        )
    write_program(program, path)
    return path
