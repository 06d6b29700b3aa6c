"""Feedback: shedding the pairs that do not fit, and offering their intake to others."""

from mulsrs.solver.feedback.admission import admit_feasible
from mulsrs.solver.feedback.reinsertion import reinsert
from mulsrs.solver.feedback.rounds import shed_and_refill, shed_uncoverable

__all__ = ["admit_feasible", "reinsert", "shed_and_refill", "shed_uncoverable"]
