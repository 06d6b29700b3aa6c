"""Stage 2: as few terminals as possible cover the served customers, with a short last mile."""

from mulsrs.solver.cover.capacity import coverable
from mulsrs.solver.cover.engine import CoverEngine
from mulsrs.solver.cover.placement import place_terminals

__all__ = ["CoverEngine", "coverable", "place_terminals"]
