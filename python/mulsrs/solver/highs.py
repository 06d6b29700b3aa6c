"""One call of HiGHS. Run as a script, it reads a pickled task and streams each better solution and bound.

It imports nothing of the package, so that such a process starts quickly.
"""

import os
import pickle
import sys
import threading
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64] | None


def solve(
    task: dict[str, Any], tell: Callable[[Values, float], None], stop: Callable[[], bool]
) -> tuple[Values, float, Values]:
    """The best solution, if any; a bound; and the rows' duals, if the model is an LP and was solved."""
    (cost, lower, upper, integer), (floor, ceiling) = task["columns"], task["limits"]
    row, column, value = task["terms"]
    cells, which = np.unique(
        row.astype(np.int64) * len(cost) + column.astype(np.int64), return_inverse=True
    )
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    for name, setting in task["options"].items():
        if setting is not None:
            highs.setOptionValue(name, setting)
    highs.addCols(len(cost), cost, lower, upper, 0, [], [], [])
    highs.changeColsIntegrality(len(cost), np.arange(len(cost)), integer.astype(np.uint8))
    starts = np.searchsorted(cells // len(cost), np.arange(len(floor)))
    highs.addRows(
        len(floor), floor, ceiling, len(cells), starts, cells % len(cost), np.bincount(which, value)
    )
    if task["start"] is not None:
        columns, values = task["start"]
        highs.setSolution(len(columns), columns.astype(np.int32), np.asarray(values, float))

    def check(event: Any) -> None:
        tell(None, event.data_out.mip_dual_bound)
        if stop():
            event.interrupt()

    highs.cbMipInterrupt += check
    highs.cbMipImprovingSolution += lambda event: tell(
        np.array(event.data_out.mip_solution), -np.inf
    )
    highs.run()
    info, status = highs.getInfo(), highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return None, np.inf, None
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    is_optimal = status == highspy.HighsModelStatus.kOptimal
    bound = (
        info.mip_dual_bound
        if integer.any()
        else info.objective_function_value
        if is_optimal
        else -np.inf
    )
    solution, has_duals = highs.getSolution(), is_optimal and not integer.any()
    return (
        np.array(solution.col_value) if found else None,
        bound,
        np.array(solution.row_dual) if has_duals else None,
    )


def _serve() -> None:
    task, best_bound = pickle.load(sys.stdin.buffer), -np.inf

    def tell(values: Values, bound: float, duals: Values = None) -> None:
        nonlocal best_bound
        if values is not None or bound > best_bound:
            best_bound = max(bound, best_bound)
            pickle.dump((values, bound, duals), sys.stdout.buffer)
            sys.stdout.buffer.flush()

    def end_with_the_caller() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    threading.Thread(target=end_with_the_caller, daemon=True).start()
    tell(*solve(task, tell, lambda: False))


if __name__ == "__main__":
    _serve()
