"""Mixed-integer models built from arrays, and solved by HiGHS within a budget."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mulsrs.solver.arrays import Flags, Floats, Ints
from mulsrs.solver.budget import Budget

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows, columns and coefficients, which broadcast."""

# HiGHS can go many seconds without looking at its clock or a callback, so a model with more
# coefficients than this is solved in a process of its own, which can be stopped at any time.
_SMALL = 15_000
# Where only the bound is wanted, HiGHS's search for solutions is most of its time.
_PROOF_ONLY = {
    "mip_heuristic_effort": 0.0,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 2,
    **{
        f"mip_heuristic_run_{name}": False
        for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
    },
}


@dataclass(frozen=True)
class Solved:
    values: Floats | None
    bound: float
    """Infinite if the model is proven to have no solution."""
    duals: Floats | None = None

    def chosen(self, columns: Ints) -> Flags:
        assert self.values is not None
        return self.values[columns] > 0.5


class Model:
    """Minimises over columns that run from zero, unless given another floor."""

    def __init__(self) -> None:
        self._columns: list[tuple[Any, ...]] = []
        self._limits: list[tuple[Any, ...]] = []
        self._terms: list[tuple[Any, ...]] = []
        self._width = self._height = 0

    def columns(
        self,
        cost: ArrayLike,
        lower: ArrayLike = 0,
        upper: ArrayLike = 1,
        integer: ArrayLike = False,
    ) -> Ints:
        """Adds a column for each cost, and returns their numbers in the same shape."""
        cost = np.asarray(cost, float)
        self._columns.append(
            tuple(np.broadcast_to(a, cost.shape).ravel() for a in (cost, lower, upper, integer))
        )
        self._width += cost.size
        return np.arange(self._width - cost.size, self._width).reshape(cost.shape)

    def rows(
        self,
        terms: Sequence[Term],
        count: int,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> Ints:
        """Adds `count` rows, which the terms number from 0, and returns their numbers in the model."""
        for term in terms:
            row, column, value = (array.ravel() for array in np.broadcast_arrays(*term))
            self._terms.append((row + self._height, column, value))
        self._limits.append((np.broadcast_to(lower, count), np.broadcast_to(upper, count)))
        self._height += count
        return np.arange(self._height - count, self._height)

    def maximise(self, column: Ints) -> None:
        """Drops all costs so far, and maximises one column instead."""
        self._columns = [(0 * cost, *rest) for cost, *rest in self._columns]
        self.rows([(0, column, 1.0), (0, self.columns([-1.0], -np.inf, np.inf), -1.0)], 1, 0, 0)

    def at_most(self, small: Ints, large: Ints) -> None:
        """Holds each of some columns to at most another."""
        each = np.arange(len(small))
        self.rows([(each, small, 1.0), (each, large, -1.0)], len(small), upper=0)

    def solve(
        self,
        budget: Budget,
        start: tuple[Ints, ArrayLike] | None = None,
        nodes: int | None = None,
        gap: float = 1e-9,
        proof_only: bool = False,
    ) -> Solved:
        """`start` gives the values of some columns. With `nodes`, the work is limited, and so repeatable."""
        from mulsrs.solver import highs

        if budget.spent:
            return Solved(None, -np.inf)
        task: dict[str, Any] = {
            "columns": [
                np.concatenate(part).astype(float) for part in zip(*self._columns, strict=True)
            ],
            "limits": [
                np.concatenate(part).astype(float) for part in zip(*self._limits, strict=True)
            ],
            "terms": [np.concatenate(part) for part in zip(*self._terms, strict=True)],
            "start": start,
            "options": {
                "mip_rel_gap": gap,
                "mip_max_nodes": nodes,
                "time_limit": budget.seconds_left(),
            },
        }
        if proof_only:
            task["options"] |= _PROOF_ONLY
        if len(task["terms"][0]) <= _SMALL:
            return Solved(*highs.solve(task, lambda *_: None, budget.interruption.is_set))
        return _solve_apart(Path(highs.__file__), task, budget)


def _solve_apart(script: Path, task: dict[str, Any], budget: Budget) -> Solved:
    best = Solved(None, -np.inf)
    command = [sys.executable, "-P", str(script)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:

        def listen() -> None:
            nonlocal best
            assert process.stdin
            assert process.stdout
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                pickle.dump(task, process.stdin)
                process.stdin.flush()
                while True:
                    values, bound, duals = pickle.load(process.stdout)
                    best = Solved(
                        best.values if values is None else values, max(bound, best.bound), duals
                    )

        listener = threading.Thread(target=listen, daemon=True)
        listener.start()
        try:
            while listener.is_alive() and not budget.spent and budget.report(0.0):
                listener.join(0.02)
        finally:
            process.kill()
            listener.join()
            with suppress(OSError):
                assert process.stdin
                process.stdin.close()
    return best
