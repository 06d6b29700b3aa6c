"""A plan in the making: which pairs are served, and through which stations and hubs."""

from mulsrs.solver.solution.conversion import decisions_from, solution_from
from mulsrs.solver.solution.limits import ADMITTED, Limits
from mulsrs.solver.solution.selection import Reason, Selection, rank_pairs
from mulsrs.solver.solution.solution import History, Solution

__all__ = [
    "ADMITTED",
    "History",
    "Limits",
    "Reason",
    "Selection",
    "Solution",
    "decisions_from",
    "rank_pairs",
    "solution_from",
]
