"""Solving a program by HiGHS, within a budget."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mulsrs.errors import MulsrsError
from mulsrs.model import Flags, Floats, Ints, Program
from mulsrs.solver.budget import Budget
from mulsrs.solver.mip import highs
from mulsrs.solver.mip.process import solve_in_process

# HiGHS can go many seconds without looking at its clock or a callback, so a program with more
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
    """Without the program's constant. Infinite if it is proven to have no solution."""
    duals: Floats | None = None

    def chosen(self, columns: Ints) -> Flags:
        """Which of these binary columns are 1."""
        assert self.values is not None
        return self.values[columns] > 0.5


def solve_program(
    program: Program,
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
    known = None if start is None else (start[0], np.asarray(start[1], float))
    task = highs.Task(matrix=program.matrix()._asdict(), start=known, options=options)
    try:
        if program.coefficient_count > MAX_COEFFICIENTS_IN_PROCESS:
            return Solved(*solve_in_process(task, budget))
        return Solved(*highs.solve(task, lambda _: None, budget.interruption.is_set))
    except highs.HighsError as error:
        raise MulsrsError(
            f"The MILP solver HiGHS failed: {error}. If you asked for --method exact, try "
            "--method auto. Otherwise install highspy again, and report this if it stays."
        ) from None
