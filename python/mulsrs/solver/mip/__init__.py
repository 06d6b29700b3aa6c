"""Linear and mixed-integer models, built from arrays and solved by HiGHS within a budget."""

from mulsrs.solver.mip.model import Model, Solved, Term

__all__ = ["Model", "Solved", "Term"]
