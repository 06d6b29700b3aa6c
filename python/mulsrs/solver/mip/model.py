"""A model, built from arrays."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mulsrs.errors import MulsrsError
from mulsrs.solver.arrays import Flags, Floats, Ints
from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import highs
from mulsrs.solver.mip.process import solve_in_process

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows, columns and coefficients, which broadcast."""

# HiGHS can go many seconds without looking at its clock or a callback, so a model with more
# coefficients than this is solved in a process of its own.
MAX_COEFFICIENTS_IN_PROCESS = 15_000
# Where only the bound is wanted, HiGHS's search for solutions is most of its time.
_PROOF_ONLY = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 2,
}


@dataclass(frozen=True)
class Solved:
    values: Floats | None
    bound: float
    """Infinite if the model is proven to have no solution."""
    duals: Floats | None = None

    def chosen(self, columns: Ints) -> Flags:
        """Which of these binary columns are 1."""
        assert self.values is not None
        return self.values[columns] > 0.5


class Model:
    """Minimises over columns that run from 0 to 1, unless they are given other limits."""

    def __init__(self) -> None:
        self._width = 0
        self._height = 0
        self._cost: list[Floats] = []
        self._column_lower: list[NDArray[Any]] = []
        self._column_upper: list[NDArray[Any]] = []
        self._is_integer: list[NDArray[Any]] = []
        self._row_lower: list[NDArray[Any]] = []
        self._row_upper: list[NDArray[Any]] = []
        self._row: list[NDArray[Any]] = []
        self._column: list[NDArray[Any]] = []
        self._value: list[NDArray[Any]] = []

    @property
    def coefficient_count(self) -> int:
        return sum(map(len, self._value))

    def columns(
        self,
        cost: ArrayLike,
        lower: ArrayLike = 0,
        upper: ArrayLike = 1,
        integer: ArrayLike = False,
    ) -> Ints:
        """Adds a column for each cost, and returns their numbers in the same shape."""
        cost = np.asarray(cost, float)
        self._cost.append(cost.ravel())
        self._column_lower.append(np.broadcast_to(lower, cost.shape).ravel())
        self._column_upper.append(np.broadcast_to(upper, cost.shape).ravel())
        self._is_integer.append(np.broadcast_to(integer, cost.shape).ravel())
        first = self._width
        self._width += cost.size
        return np.arange(first, self._width).reshape(cost.shape)

    def rows(
        self,
        terms: Sequence[Term],
        count: int,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> Ints:
        """Adds `count` rows, which the terms number from 0. Returns their numbers in the model."""
        first = self._height
        for term in terms:
            row, column, value = np.broadcast_arrays(*term)
            self._row.append(first + row.ravel())
            self._column.append(column.ravel())
            self._value.append(value.ravel())
        self._row_lower.append(np.broadcast_to(lower, count))
        self._row_upper.append(np.broadcast_to(upper, count))
        self._height += count
        return np.arange(first, self._height)

    def equations(self, terms: Sequence[Term], count: int, total: ArrayLike = 0) -> Ints:
        return self.rows(terms, count, lower=total, upper=total)

    def at_most(self, small: Ints, large: Ints) -> None:
        """Holds each of some columns to at most another."""
        each = np.arange(len(small))
        self.rows([(each, small, 1.0), (each, large, -1.0)], len(small), upper=0)

    @contextmanager
    def weighted(self, weight: float) -> Iterator[None]:
        """Multiplies the costs of the columns that the block adds."""
        first = len(self._cost)
        yield
        self._cost[first:] = [weight * cost for cost in self._cost[first:]]

    def maximise(self, column: Ints) -> None:
        """Drops all costs so far, and maximises one column instead."""
        self._cost = [0 * cost for cost in self._cost]
        gain = self.columns([-1.0], lower=-np.inf, upper=np.inf)
        self.equations([(0, column, 1.0), (0, gain, -1.0)], 1)

    def solve(
        self,
        budget: Budget,
        start: tuple[Ints, ArrayLike] | None = None,
        nodes: int | None = None,
        gap: float = 1e-9,
        proof_only: bool = False,
    ) -> Solved:
        """`start` gives the values of some columns. `nodes` limits the work, repeatably."""
        if budget.is_spent:
            return Solved(None, -np.inf)
        # A parallel tree search would make the answer depend on the number of threads.
        options: dict[str, float | str] = {"threads": budget.threads, "parallel": "off"}
        options["mip_rel_gap"] = gap
        if nodes is not None:
            options["mip_max_nodes"] = nodes
        if (seconds := budget.seconds_left()) is not None:
            options["time_limit"] = seconds
        if proof_only:
            options |= _PROOF_ONLY
        task = self.task(options, start)
        try:
            if self.coefficient_count > MAX_COEFFICIENTS_IN_PROCESS:
                return Solved(*solve_in_process(task, budget))
            return Solved(*highs.solve(task, lambda _: None, budget.interruption.is_set))
        except highs.HighsError as error:
            raise MulsrsError(
                f"The MILP solver HiGHS failed: {error}. If you asked for --method exact, try "
                "--method auto. Otherwise install highspy again, and report this if it stays."
            ) from None

    def task(
        self, options: dict[str, float | str], start: tuple[Ints, ArrayLike] | None = None
    ) -> highs.Task:
        """The model as plain arrays, with options for HiGHS."""
        if start is None:
            known = None
        else:
            columns, values = start
            known = (columns, np.asarray(values, float))
        return highs.Task(
            cost=np.concatenate(self._cost),
            column_lower=np.concatenate(self._column_lower).astype(float),
            column_upper=np.concatenate(self._column_upper).astype(float),
            is_integer=np.concatenate(self._is_integer).astype(bool),
            row_lower=np.concatenate(self._row_lower).astype(float),
            row_upper=np.concatenate(self._row_upper).astype(float),
            row=np.concatenate(self._row).astype(np.int64),
            column=np.concatenate(self._column).astype(np.int64),
            value=np.concatenate(self._value).astype(float),
            start=known,
            options=options,
        )
