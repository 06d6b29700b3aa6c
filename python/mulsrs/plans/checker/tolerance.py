"""How far a figure may be off before it breaks a rule."""

RELATIVE = 1e-6
_NEGLIGIBLE = 1e-9
_A_CENT = 0.01


def exceeds(value: float, limit: float, scale: float | None = None) -> bool:
    """`scale` is the size of the sums that made the limit, where that is a difference of them."""
    slack = RELATIVE * abs(limit if scale is None else scale) + _NEGLIGIBLE
    return not value <= limit + slack


def differs(value: float, other: float) -> bool:
    """For parcels and money, which may be rounded to a hundredth."""
    return not abs(value - other) <= RELATIVE * min(abs(value), abs(other)) + _A_CENT


def figure(value: float) -> str:
    return f"{value:,.6f}".rstrip("0").rstrip(".")
