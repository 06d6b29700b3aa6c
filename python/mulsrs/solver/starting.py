"""`--start`: what is still of use in an earlier plan, whose case may have been edited since."""

from dataclasses import replace

import polars as pl

from mulsrs.case import Case
from mulsrs.errors import InputError
from mulsrs.plans import Decisions, PlanSource, document_in
from mulsrs.solver.instance import Instance, Solution, solution_from


def read_start(instance: Instance, start: PlanSource | None) -> Solution | None:
    """The start, as far as the case still has its places. Its overrides are not applied."""
    if start is None:
        return None
    decisions = document_in(start).decisions
    if decisions.scenario != instance.scenario:
        raise InputError(
            f"The plan to start from is {decisions.scenario}, and this run is {instance.scenario}. "
            f"Add --scenario {decisions.scenario}, or drop --start."
        )
    return replace(adapted(instance, decisions), is_searched=True)


def adapted(instance: Instance, decisions: Decisions) -> Solution:
    """A solution without the places that are gone.

    It need not be feasible: a served pair may lack a terminal, and a client a station.
    """
    solution = solution_from(instance, _known_to(instance.case, decisions))
    return replace(solution, is_feasible=False)


def _known_to(case: Case, decisions: Decisions) -> Decisions:
    """The decisions without the customers and lines that the case lacks, and with its pairs."""

    def names(column: str, table: pl.DataFrame) -> pl.Expr:
        return pl.col(column).is_in(table["id"].implode())

    keys = ["depot", "customer"]
    listed = decisions.pairs.unique(keys, keep="first")
    pairs = case.demand.select(keys).join(listed, keys, "left", maintain_order="left")
    has_site = names("site", case.customers)
    has_customer = names("customer", case.customers)
    return replace(
        decisions,
        pairs=pairs.with_columns(pl.col("served").fill_null(False)),
        terminals=decisions.terminals.filter(has_site),
        shares=decisions.shares.filter(has_site, has_customer),
        deliveries=decisions.deliveries.filter(has_customer, names("line", case.lines)),
    )
