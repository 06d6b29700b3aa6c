"""One call of HiGHS.

Run as a script, it reads a pickled task and streams each better solution and bound. It imports
nothing of the package, so that such a process starts quickly.
"""

import os
import pickle
import sys
import threading
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, BinaryIO, TypedDict

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

Result = tuple[Floats | None, float, Floats | None]
"""A solution, if there is one; a bound; and the rows' duals, of an LP that was solved."""

# What the process writes before this line is not from us: a banner, say.
FIRST_LINE = b"mulsrs: results follow\n"
# HiGHS's tolerances are absolute, so they suit a model only if its typical cost is of this size.
_TYPICAL_COSTS = (2.0**-3, 2.0**24)


class Task(TypedDict):
    matrix: dict[str, NDArray[Any]]
    """The fields of a `Matrix`."""
    start: tuple[Ints, Floats] | None
    """Some columns, and their values in a solution."""
    options: dict[str, float | str]


class HighsError(Exception):
    """HiGHS refused the task, or broke down."""


def solve(task: Task, tell: Callable[[Result], None], should_stop: Callable[[], bool]) -> Result:
    """`tell` hears of each better solution, and now and then of the bound."""
    import highspy  # slow to load, and most runs never need it

    solver: Any = highspy.Highs
    highs = solver()
    highs.silent()
    for name, setting in task["options"].items():
        if highs.setOptionValue(name, setting) == highspy.HighsStatus.kError:
            raise HighsError(f"it refused the option {name} = {setting}")
    unit = _unit_of_cost(task["matrix"]["cost"])
    if highspy.HighsStatus.kError in _load(highs, task, unit):
        raise HighsError("it refused the model, whose numbers may be out of its range")

    def on_poll(event: Any) -> None:
        tell((None, unit * event.data_out.mip_dual_bound, None))
        if should_stop():
            event.interrupt()

    def on_solution(event: Any) -> None:
        tell((np.array(event.data_out.mip_solution), -np.inf, None))

    highs.cbMipInterrupt += on_poll
    highs.cbMipImprovingSolution += on_solution
    # HiGHS keeps one pool of threads from call to call, and refuses to run with another count.
    solver.resetGlobalScheduler(True)
    try:
        outcome = highs.run()
    finally:
        solver.resetGlobalScheduler(True)

    status = highs.getModelStatus()
    if outcome == highspy.HighsStatus.kError:
        raise HighsError(f"it ended with the status '{highs.modelStatusToString(status)}'")
    if status == highspy.HighsModelStatus.kInfeasible:
        return None, np.inf, None
    info = highs.getInfo()
    solution = highs.getSolution()
    values = None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        values = np.array(solution.col_value)
    if task["matrix"]["is_integer"].any():
        return values, unit * info.mip_dual_bound, None
    if status == highspy.HighsModelStatus.kOptimal:
        return values, unit * info.objective_function_value, unit * np.array(solution.row_dual)
    return values, -np.inf, None


def _unit_of_cost(cost: Floats) -> float:
    """The sum that HiGHS counts as 1. It is a power of two, so that it changes no digit."""
    sizes = np.abs(cost[cost != 0])
    typical = float(np.median(sizes)) if len(sizes) else 1.0
    least, most = _TYPICAL_COSTS
    return 1.0 if least <= typical <= most else float(2 ** np.round(np.log2(typical / 1000)))


def _load(highs: Any, task: Task, unit: float) -> list[object]:
    """Passes the model to HiGHS, and returns the status of each step."""
    matrix = SimpleNamespace(**task["matrix"])
    width = len(matrix.cost)
    rows = (len(matrix.value), matrix.row_start[:-1], matrix.column, matrix.value)
    cost = matrix.cost / unit
    statuses = [
        highs.addCols(width, cost, matrix.column_lower, matrix.column_upper, 0, [], [], []),
        highs.changeColsIntegrality(width, np.arange(width), matrix.is_integer.astype(np.uint8)),
        highs.addRows(len(matrix.row_lower), matrix.row_lower, matrix.row_upper, *rows),
    ]
    if task["start"] is not None:
        columns, values = task["start"]
        statuses.append(highs.setSolution(len(columns), columns.astype(np.int32), values))
    return statuses


def _take_standard_output() -> BinaryIO:
    """A stream for our results alone. Whatever else prints goes to standard error from now on."""
    results = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    results.write(b"\n" + FIRST_LINE)
    return results


def _end_with_the_caller() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _serve() -> None:
    """Each message is a result, and whether it is the last."""
    results = _take_standard_output()
    task = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_the_caller, daemon=True).start()
    best_bound = -np.inf

    def send(result: Result, is_last: bool) -> None:
        pickle.dump((result, is_last), results)
        results.flush()

    def tell(result: Result) -> None:
        nonlocal best_bound
        values, bound, _ = result
        if values is not None or bound > best_bound:
            best_bound = max(bound, best_bound)
            send(result, is_last=False)

    send(solve(task, tell, lambda: False), is_last=True)


if __name__ == "__main__":
    _serve()
