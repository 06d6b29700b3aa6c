"""The problem as arrays by row number, and the parts of a solution to it."""

from mulsrs.solver.instance.conversion import decisions_from, solution_from
from mulsrs.solver.instance.distribution import Consignments
from mulsrs.solver.instance.instance import Instance
from mulsrs.solver.instance.limits import ADMITTED, Limits
from mulsrs.solver.instance.selection import Reason, Selection, rank_pairs
from mulsrs.solver.instance.sites import LocationData
from mulsrs.solver.instance.solution import UNFED, History, Solution
from mulsrs.solver.instance.terminals import Terminals

__all__ = [
    "ADMITTED",
    "UNFED",
    "Consignments",
    "History",
    "Instance",
    "Limits",
    "LocationData",
    "Reason",
    "Selection",
    "Solution",
    "Terminals",
    "decisions_from",
    "rank_pairs",
    "solution_from",
]
