"""HiGHS from a cold start on the MILP of stage 3."""

import math
import time
from dataclasses import dataclass
from unittest.mock import patch

from benches.cities import Stage3
from mulsrs.solver import highs, milp
from mulsrs.solver.budget import Budget
from mulsrs.solver.exact import solve_exactly

# HiGHS's own default, and the closest that any target asks us to come.
GAP = 1e-4


@dataclass(frozen=True)
class Solved:
    seconds: float
    total: float | None
    bound: float
    curve: list[tuple[float, float]]
    """The seconds and the total cost at each better solution."""


def solve(stage: Stage3, time_limit: float) -> Solved:
    """In this process, so that no start-up is counted against HiGHS."""
    curve, unwatched, sunk_cost = [], highs.solve, stage.clients.sunk_cost

    def watched(task, _tell, stop):
        def note(values, _bound):
            if values is not None:
                curve.append(
                    (time.monotonic() - started, float(task["columns"][0] @ values) + sunk_cost)
                )

        return unwatched(task, note, stop)

    with patch.object(milp, "_SMALL", math.inf), patch.object(highs, "solve", watched):
        started = time.monotonic()
        design, bound = solve_exactly(
            stage.city, stage.clients, Budget(deadline=started + time_limit), None, GAP
        )
        seconds = time.monotonic() - started
    return Solved(seconds, stage.total(*design) if design else None, bound + sunk_cost, curve)
