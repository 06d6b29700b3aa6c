"""HiGHS from a cold start on the MILP of stage 3, with its default options.

The clock runs only while HiGHS does. Building and loading the model are not counted.
"""

import math
from dataclasses import dataclass
from time import perf_counter

import highspy
import numpy as np

from benches.inputs.stage3 import Stage3
from mulsrs.model import FeedMilp

PROVEN_GAP = 1e-4
"""Where HiGHS stops by default, and the closest that any target asks us to come."""


@dataclass(frozen=True)
class Solved:
    seconds: float
    total: float
    """Infinite if it found no plan."""
    bound: float
    finds: list[tuple[float, float]]
    """The seconds and the total cost at each better solution."""
    proofs: list[tuple[float, float]]
    """The seconds and the gap proven by then, as a share of the cost."""

    def seconds_to_prove(self, gap: float) -> float:
        """Infinite if it never proved so small a gap."""
        return next((seconds for seconds, proven in self.proofs if proven <= gap), math.inf)


def solve(stage: Stage3, time_limit: float) -> Solved:
    highs = _loaded(stage)
    highs.setOptionValue("time_limit", float(time_limit))
    highs.setOptionValue("mip_rel_gap", PROVEN_GAP)
    finds = []
    proofs = []

    def note_proof(gap):
        if not proofs or gap < proofs[-1][1]:
            proofs.append((perf_counter() - started, gap))

    def note_find(event):
        finds.append((perf_counter() - started, event.data_out.objective_function_value))

    highs.cbMipImprovingSolution += note_find
    highs.cbMipInterrupt += lambda event: note_proof(event.data_out.mip_gap)
    highspy.Highs.resetGlobalScheduler(True)  # mulsrs may have left one with other threads
    started = perf_counter()
    assert highs.run() != highspy.HighsStatus.kError
    seconds = perf_counter() - started

    info = highs.getInfo()
    note_proof(info.mip_gap)
    total = info.objective_function_value if finds else math.inf
    return Solved(seconds, total, info.mip_dual_bound, finds, proofs)


def _loaded(stage: Stage3) -> highspy.Highs:
    """Its objective is `cost.total`, so that its gaps and ours are shares of the same."""
    matrix = FeedMilp(stage.engine.feeds).program.matrix()
    width = len(matrix.cost)
    highs = highspy.Highs()
    highs.silent()
    highs.addCols(width, matrix.cost, matrix.column_lower, matrix.column_upper, 0, [], [], [])
    highs.changeColsIntegrality(width, np.arange(width), matrix.is_integer.astype(np.uint8))
    rows = (len(matrix.value), matrix.row_start[:-1], matrix.column, matrix.value)
    highs.addRows(len(matrix.row_lower), matrix.row_lower, matrix.row_upper, *rows)
    highs.changeObjectiveOffset(stage.problem.sunk_cost)
    return highs
