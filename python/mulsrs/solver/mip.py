"""Solving a program by HiGHS, within a budget."""

import tempfile
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mulsrs import highs
from mulsrs.errors import MulsrsError
from mulsrs.model import Flags, Floats, Ints, Program
from mulsrs.processes import Child
from mulsrs.solver.budget import Budget

# HiGHS can go many seconds without looking at its clock or a callback, so a program with more
# coefficients than this is solved in a process of its own.
MAX_COEFFICIENTS_IN_PROCESS = 15_000
_POLL_SECONDS = 0.02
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
    run = highs.HighsRun(program.matrix(), known, options)
    try:
        if program.coefficient_count > MAX_COEFFICIENTS_IN_PROCESS:
            return _solved_by_child(run, budget)
        return Solved(*highs.solve(run, lambda _: None, budget.interruption.is_set))
    except highs.HighsError as error:
        raise MulsrsError(
            f"The MILP solver HiGHS failed: {error}. If you asked for --method exact, try "
            "--method auto. Otherwise install highspy again, and report this if it stays."
        ) from None


def _solved_by_child(run: highs.HighsRun, budget: Budget) -> Solved:
    """The best result by the time that HiGHS ends or the budget is spent."""
    best = Solved(None, -np.inf)
    has_heard_all = False

    def keep(message: tuple[highs.Result, bool] | None) -> None:
        nonlocal best, has_heard_all
        if message:
            (values, bound, duals), has_heard_all = message
            best = Solved(best.values if values is None else values, max(bound, best.bound), duals)

    with tempfile.TemporaryFile() as printed:
        try:
            child = Child(highs.serve, keep, stderr=printed)
        except OSError as error:
            raise highs.HighsError(f"its process could not start ({error})") from None
        try:
            child.send(run)
            while not has_heard_all and not budget.is_spent and budget.report(0.0):
                if child.has_ended(_POLL_SECONDS) and not has_heard_all:
                    cause = child.cause_of_death()
                    printed.seek(0)
                    lines = printed.read().decode(errors="replace").strip().splitlines()
                    raise highs.HighsError(f"{cause} ({lines[-1]})" if lines else cause)
        finally:
            child.kill()
    return best
