"""The public functions that make a Plan."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import polars as pl

from mulsrs import solver
from mulsrs.api.plan import Plan, as_plan
from mulsrs.case import Case
from mulsrs.plans import Interrupted, PlanSource
from mulsrs.solver import Progress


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
) -> Plan:
    """Plans a case, and checks the plan. The keywords are the options of `mulsrs plan`; see docs/reference/python.md.

    Raises InputError for bad input, InfeasibleError if what is asked cannot be met, and Interrupted on Ctrl-C.
    """
    with _handing_over_the_best_so_far():
        found = solver.plan(
            case,
            scenario=scenario,
            method=method,
            service=service,
            min_relief=min_relief,
            max_terminals=max_terminals,
            overrides=overrides,
            from_plan=from_plan,
            keep=keep,
            seed=seed,
            threads=threads,
            time_limit=time_limit,
            progress=progress,
        )
    return as_plan(found)


def locate(
    case: Case,
    pairs: pl.DataFrame,
    shares: pl.DataFrame | None = None,
    *,
    scenario: str = "networked",
    method: str = "auto",
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
) -> Plan:
    """Stage 3: the plan for these pairs and the terminals of these shares, which are placed first if not given."""
    with _handing_over_the_best_so_far():
        found = solver.locate(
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


@contextmanager
def _handing_over_the_best_so_far() -> Iterator[None]:
    """Makes an interrupted run's plan one that the caller can save."""
    try:
        yield
    except Interrupted as stop:
        if stop.plan is not None:
            stop.plan = as_plan(stop.plan)
        raise
