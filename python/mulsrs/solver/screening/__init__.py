"""Stage 1: E-TOPSIS ranks the pairs, and each line admits them in that order up to its intake."""

from mulsrs.solver.screening.ranking import INDICATORS, restrict_to_reach, screen

__all__ = ["INDICATORS", "restrict_to_reach", "screen"]
