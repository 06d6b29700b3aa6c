"""The one door to HiGHS. It imports little, so that a child process for it starts quickly."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mulsrs.processes import Receive, Send

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

Result = tuple[Floats | None, float, Floats | None]
"""A solution, if there is one; a bound; and the rows' duals, of an LP that was solved."""

# HiGHS's tolerances are absolute, so they suit a model only if its typical cost is of this size.
_TYPICAL_COSTS = (2.0**-3, 2.0**24)


class Matrix(NamedTuple):
    """A program as plain arrays, with its coefficients in compressed rows."""

    cost: Floats
    column_lower: Floats
    column_upper: Floats
    is_integer: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats
    row_start: Ints
    """One more than there are rows."""
    column: Ints
    value: Floats


class HighsRun(NamedTuple):
    matrix: Matrix
    start: tuple[Ints, Floats] | None
    """Some columns, and their values in a solution."""
    options: dict[str, float | str]


class HighsError(Exception):
    """HiGHS refused the model, or broke down."""


def solve(run: HighsRun, tell: Callable[[Result], None], should_stop: Callable[[], bool]) -> Result:
    """`tell` hears of each better solution, and now and then of the bound."""
    import highspy  # slow to load, and most runs never need it

    unit = _unit_of_cost(run.matrix.cost)
    highs = _loaded(run.matrix._replace(cost=run.matrix.cost / unit), run.options)
    if run.start is not None:
        columns, known = run.start
        _expect(highs.setSolution(len(columns), columns.astype(np.int32), known))

    def on_poll(event: Any) -> None:
        tell((None, unit * event.data_out.mip_dual_bound, None))
        if should_stop():
            event.interrupt()

    def on_solution(event: Any) -> None:
        tell((np.array(event.data_out.mip_solution), -np.inf, None))

    highs.cbMipInterrupt += on_poll
    highs.cbMipImprovingSolution += on_solution
    # HiGHS keeps one pool of threads from call to call, and refuses to run with another count.
    highs.resetGlobalScheduler(True)
    try:
        outcome = highs.run()
    finally:
        highs.resetGlobalScheduler(True)

    status = highs.getModelStatus()
    if outcome == highspy.HighsStatus.kError:
        raise HighsError(f"it ended with the status '{highs.modelStatusToString(status)}'")
    if status == highspy.HighsModelStatus.kInfeasible:
        return None, np.inf, None
    info = highs.getInfo()
    solution = highs.getSolution()
    is_feasible = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(solution.col_value) if is_feasible else None
    if run.matrix.is_integer.any():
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


def serve(receive: Receive, send: Send) -> None:
    """`solve`, in a child process. Each message is a result, and whether it is the last."""
    best_bound = -np.inf

    def tell(result: Result) -> None:
        nonlocal best_bound
        values, bound, _ = result
        if values is not None or bound > best_bound:
            best_bound = max(bound, best_bound)
            send((result, False))

    send((solve(receive(), tell, lambda: False), True))


def write(matrix: Matrix, columns: list[str], rows: list[str], left_out: Ints, path: Path) -> None:
    """With these names, and without some rows, in the format that the suffix names."""
    highs = _loaded(matrix, {})
    named = highs.getLp()
    named.model_name_ = "mulsrs"
    named.col_names_ = columns
    named.row_names_ = rows
    _expect(highs.passModel(named), highs.deleteRows(len(left_out), left_out))
    if highs.writeModel(str(path)).name == "kError":
        raise HighsError(f"it could not write {path}")


def _loaded(matrix: Matrix, options: dict[str, float | str]) -> Any:
    import highspy

    solver: Any = highspy.Highs
    highs = solver()
    highs.silent()
    for name, setting in options.items():
        if highs.setOptionValue(name, setting).name == "kError":
            raise HighsError(f"it refused the option {name} = {setting}")
    width = len(matrix.cost)
    rows = (len(matrix.value), matrix.row_start[:-1], matrix.column, matrix.value)
    _expect(
        highs.addCols(width, matrix.cost, matrix.column_lower, matrix.column_upper, 0, [], [], []),
        highs.changeColsIntegrality(width, np.arange(width), matrix.is_integer.astype(np.uint8)),
        highs.addRows(len(matrix.row_lower), matrix.row_lower, matrix.row_upper, *rows),
    )
    return highs


def _expect(*statuses: Any) -> None:
    if any(status.name == "kError" for status in statuses):
        raise HighsError("it refused the model, whose numbers may be out of its range")
