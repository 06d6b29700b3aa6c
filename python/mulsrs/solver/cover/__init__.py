"""Stage 2: as few terminals as possible cover the served customers, with a short last mile."""

from mulsrs.solver.cover.capacity import coverable
from mulsrs.solver.cover.placement import place_terminals
from mulsrs.solver.cover.problem import CoverProblem

__all__ = ["CoverProblem", "coverable", "place_terminals"]
