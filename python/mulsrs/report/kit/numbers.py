"""Numbers as a reader wants them."""

import math
from collections.abc import Callable

Format = Callable[[float], str]


def fixed(digits: int) -> Format:
    """With thousands separators and this many decimals."""
    return lambda value: "unlimited" if value == math.inf else _signed(f"{value:z,.{digits}f}")


whole = fixed(0)


def plain(value: float) -> str:
    """With the decimals that it needs, as for a setting: 0.04, 330,000."""
    return "unlimited" if value == math.inf else _signed(f"{value:z,.12g}")


def percent(share: float) -> str:
    return _signed(f"{share:z.1%}")


def short_percent(share: float) -> str:
    """For axes: 25%, 2.5%."""
    return _signed(f"{100 * share:z.4g}%")


def compact(value: float, digits: int = 3) -> str:
    """3.22M, 450k, 0.35."""
    return _scaled(value, digits, ((1e9, "bn"), (1e6, "M"), (1e3, "k")))


def spoken(value: float) -> str:
    """For sentences: 3.22 million, 45,300."""
    return (
        whole(value)
        if 100 <= abs(value) < 999_500
        else _scaled(value, 3, ((1e9, " billion"), (1e6, " million")))
    )


def _scaled(value: float, digits: int, units: tuple[tuple[float, str], ...]) -> str:
    value = float(f"{value:.{digits}g}")
    size, suffix = next((unit for unit in units if abs(value) >= unit[0]), (1.0, ""))
    return plain(value / size) + suffix


def _signed(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text
