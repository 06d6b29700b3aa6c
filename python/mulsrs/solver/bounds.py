"""Holding a bound to the solution that it is stated beside."""

from mulsrs.errors import MulsrsError

# As a share of the cost. It is the tolerance of the checker and of HiGHS.
_ROUNDING = 1e-6
# A bound beside a cost of 0 is a difference of larger numbers.
_ROUNDING_AT_ZERO = 1e-9


def checked_bound(bound: float, cost: float) -> float:
    """A lower bound, less any rounding that lifts it above the cost of a valid solution.

    A bound that is higher still is false, and would show as a gap of 0. So it is an error.
    """
    if not bound <= cost + _ROUNDING * abs(cost) + _ROUNDING_AT_ZERO:
        raise MulsrsError(
            f"The lower bound, {bound:.10g}, is above the cost of a valid solution, {cost:.10g}. "
            "This is a bug in mulsrs. Please report it."
        )
    return min(bound, cost)
