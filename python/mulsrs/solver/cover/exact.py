"""The cover as a MILP."""

import numpy as np

from mulsrs.model import Program, flags_at
from mulsrs.solver.budget import Budget
from mulsrs.solver.cover.engine import CoverEngine
from mulsrs.solver.mip import solve_program

# The longest possible last mile costs this share of a terminal, so that it only breaks ties.
_LAST_MILE_WEIGHT = 0.4
# Takes the last mile, and rounding, off the MILP's bound.
_BOUND_MARGIN = 0.45
_TINY_PARCEL_KM = 1e-12


def solve_cover(
    engine: CoverEngine, start: list[int], budget: Budget, nodes: int | None
) -> tuple[list[int], int]:
    """The best sites that HiGHS finds from `start`, and its bound on their number."""
    arcs = engine.arcs
    program = Program()
    parcel_km = engine.demand[arcs.client] * arcs.price
    most_parcel_km = max(engine.demand.sum() * arcs.price.max(), _TINY_PARCEL_KM)
    is_open = program.columns("open_terminal", [engine.site_count], 1.0, integer=True)
    share = program.columns("share", [len(arcs)], _LAST_MILE_WEIGHT * parcel_km / most_parcel_km)
    program.equations("covered", [len(engine.demand)], [(arcs.client, share, 1.0)], total=1)
    load = (arcs.site, share, engine.demand[arcs.client] / engine.capacity)
    room = (np.arange(engine.site_count), is_open, -1.0)
    program.rows("terminal_capacity", [engine.site_count], [load, room], upper=0)
    program.at_most("share_needs_terminal", [len(arcs)], share, is_open[arcs.site])

    known = flags_at(np.array(start), engine.site_count)
    solved = solve_program(program, budget, start=(is_open, known), nodes=nodes)
    bound = int(np.ceil(max(solved.bound, 0) - _BOUND_MARGIN))
    if solved.values is None:
        return start, bound
    found = np.flatnonzero(solved.chosen(is_open))
    # HiGHS's tolerances are looser than the cover's own.
    if len(found) <= len(start) and engine.is_covered_by(found):
        return found.tolist(), bound
    return start, bound
