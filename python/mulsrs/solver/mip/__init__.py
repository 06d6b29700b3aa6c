"""HiGHS, which solves the linear and mixed-integer programs."""

from mulsrs.solver.mip.solving import Solved, solve_program

__all__ = ["Solved", "solve_program"]
