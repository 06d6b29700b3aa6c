"""Numbers as a reader wants them."""

import math
from collections.abc import Callable

from mulsrs import words

Format = Callable[[float], str]

_UNLIMITED = "unlimited"
_SUFFIXES = {1e9: "bn", 1e6: "M", 1e3: "k"}
_SPOKEN_SUFFIXES = {1e9: " billion", 1e6: " million"}
_SPOKEN_FROM = 999_500
_NOISE_DECIMALS = 7
"""What a difference of two equal sums leaves beyond this many decimals is rounding."""


def fixed(digits: int) -> Format:
    """With thousands separators and this many decimals."""

    def write(value: float) -> str:
        return _UNLIMITED if value == math.inf else _with_minus(f"{value:z,.{digits}f}")

    return write


whole = fixed(0)


def amount(value: float) -> str:
    """Whole where it is large, and with three digits where it is small: 1,234, 12.5, 0.0035."""
    if value == math.inf:
        return _UNLIMITED
    return _with_minus(words.amount(round(value, _NOISE_DECIMALS) + 0.0))


def price(value: float) -> str:
    """Like `amount`, but with two decimals at the least where it is small: 0.10, 0.00131."""
    return _with_minus(words.money("", round(value, _NOISE_DECIMALS) + 0.0))


def plain(value: float) -> str:
    """With the decimals that it needs, as for a setting: 0.04, 330,000."""
    return _UNLIMITED if value == math.inf else _with_minus(f"{value:z,.12g}")


def percent(share: float) -> str:
    return _with_minus(f"{share:z.1%}")


def short_percent(share: float) -> str:
    """For axes: 25%, 2.5%."""
    return _with_minus(f"{100 * share:z.4g}%")


def compact(value: float, digits: int = 3) -> str:
    """3.22M, 450k, 0.35."""
    return _scaled(value, digits, _SUFFIXES)


def spoken(value: float) -> str:
    """For sentences: 3.22 million, 45,300, 0.25."""
    if abs(value) < _SPOKEN_FROM:
        return amount(value)
    return _scaled(value, 3, _SPOKEN_SUFFIXES)


def _scaled(value: float, digits: int, suffixes: dict[float, str]) -> str:
    rounded = float(f"{value:.{digits}g}")
    for size, suffix in suffixes.items():
        if abs(rounded) >= size:
            return plain(rounded / size) + suffix
    return plain(rounded)


def _with_minus(text: str) -> str:
    """A true minus sign in place of a leading hyphen."""
    return f"−{text[1:]}" if text.startswith("-") else text
