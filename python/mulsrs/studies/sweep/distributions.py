"""The distributions that a sweep draws from, written as `uniform:0.03,0.05`."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

from mulsrs.case import Value, plain_number
from mulsrs.errors import Fault, InputError

_normal = NormalDist().inv_cdf


def _triangular(share: float, low: float, mode: float, high: float) -> float:
    if share * (high - low) < mode - low:
        return low + math.sqrt(share * (high - low) * (mode - low))
    return high - math.sqrt((1 - share) * (high - low) * (high - mode))


def _normal_above_zero(share: float, mean: float, sd: float) -> float:
    below = NormalDist(mean, sd).cdf(0)
    return mean + sd * _normal(below + share * (1 - below))


class _Family(NamedTuple):
    parameters: str
    condition: str
    holds: Callable[..., bool]
    quantile: Callable[..., float]


_FAMILIES = {
    "uniform": _Family(
        "LOW,HIGH",
        "0 <= LOW <= HIGH",
        lambda a, b: 0 <= a <= b,
        lambda share, a, b: a + share * (b - a),
    ),
    "triangular": _Family(
        "LOW,MODE,HIGH",
        "0 <= LOW <= MODE <= HIGH",
        lambda a, mode, b: 0 <= a <= mode <= b,
        _triangular,
    ),
    "normal": _Family(
        "MEAN,SD", "MEAN >= 0 and SD > 0", lambda mean, sd: mean >= 0 and sd > 0, _normal_above_zero
    ),
    "lognormal": _Family(
        "MEDIAN,SIGMA",
        "MEDIAN > 0 and 0 <= SIGMA <= 10",
        lambda median, sigma: median > 0 and 0 <= sigma <= 10,
        lambda share, median, sigma: median * math.exp(sigma * _normal(share)),
    ),
}


@dataclass(frozen=True)
class Choice:
    """Each value equally often. A constant is a choice of one."""

    values: tuple[str, ...]

    def at(self, share: float) -> Value:
        return self.values[int(share * len(self.values))]


@dataclass(frozen=True)
class Continuous:
    family: str
    parameters: tuple[float, ...]
    scales: bool
    """Whether the values are factors, as in `uniform:x0.8,x1.2`."""

    def at(self, share: float) -> Value:
        """The value below which this share of the draws lie, short enough to be typed after `--set`."""
        text = f"{_FAMILIES[self.family].quantile(share, *self.parameters):.6g}"
        return f"x{text}" if self.scales else float(text)


def is_factor(value: Value) -> bool:
    return isinstance(value, str) and value.strip().startswith(("x", "X", "×"))


def number_in(value: Value) -> float | None:
    """The number in a plain value or in a factor such as `x1.2`."""
    return plain_number(str(value).strip()[1:] if is_factor(value) else value)


def distribution(key: str, text: str) -> Choice | Continuous:
    form = re.fullmatch(r"(\w+)\s*(?::(.*)|\((.*)\))", text.strip())
    if not form and "," not in text:
        return Choice((text.strip(),))
    name, listed = (form[1].lower(), form[2] or form[3] or "") if form else ("", "")
    given = tuple(part.strip() for part in listed.split(","))
    if name == "choice":
        return Choice(given)

    def refusal(remedy: str) -> InputError:
        return InputError(Fault(f"{key} cannot be drawn from {text!r}", remedy))

    if name not in _FAMILIES:
        forms = ", ".join(f"{known}:{family.parameters}" for known, family in _FAMILIES.items())
        raise refusal(f"Use {forms}, or choice:A,B,C.")
    family = _FAMILIES[name]
    numbers = tuple(number for part in given if (number := number_in(part)) is not None)
    if not len(numbers) == len(given) == len(family.parameters.split(",")) or not family.holds(
        *numbers
    ):
        raise refusal(f"Write {name}:{family.parameters}, with {family.condition}.")
    values = given[:1] if name in ("normal", "lognormal") else given
    if any(map(is_factor, given)) and not all(map(is_factor, values)):
        raise refusal(
            "To scale the setting, write each value as a factor, as in uniform:x0.8,x1.2."
        )
    return Continuous(name, numbers, is_factor(given[0]))
