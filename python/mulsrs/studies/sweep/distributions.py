"""The distributions that a sweep draws from, written as `uniform:0.03,0.05`."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from mulsrs.case import Floats, Value, plain_number
from mulsrs.errors import Fault, InputError

_MOST_SIGMA = 10
_standard_normal = NormalDist().inv_cdf


def _uniform(share: float, low: float, high: float) -> float:
    return low + share * (high - low)


def _triangular(share: float, low: float, mode: float, high: float) -> float:
    if share * (high - low) < mode - low:
        return low + math.sqrt(share * (high - low) * (mode - low))
    return high - math.sqrt((1 - share) * (high - low) * (high - mode))


def _normal_above_zero(share: float, mean: float, sd: float) -> float:
    below_zero = NormalDist(mean, sd).cdf(0)
    return mean + sd * _standard_normal(below_zero + share * (1 - below_zero))


def _lognormal(share: float, median: float, sigma: float) -> float:
    return median * math.exp(sigma * _standard_normal(share))


@dataclass(frozen=True)
class _Family:
    parameters: tuple[str, ...]
    condition: str
    holds: Callable[..., bool]
    quantile: Callable[..., float]
    ends_with_spread: bool = False
    """Its last parameter is no value of the key, and so need not be written as a factor."""


_FAMILIES = {
    "uniform": _Family(
        parameters=("LOW", "HIGH"),
        condition="0 <= LOW <= HIGH",
        holds=lambda low, high: 0 <= low <= high,
        quantile=_uniform,
    ),
    "triangular": _Family(
        parameters=("LOW", "MODE", "HIGH"),
        condition="0 <= LOW <= MODE <= HIGH",
        holds=lambda low, mode, high: 0 <= low <= mode <= high,
        quantile=_triangular,
    ),
    "normal": _Family(
        parameters=("MEAN", "SD"),
        condition="MEAN >= 0 and SD > 0",
        holds=lambda mean, sd: mean >= 0 and sd > 0,
        quantile=_normal_above_zero,
        ends_with_spread=True,
    ),
    "lognormal": _Family(
        parameters=("MEDIAN", "SIGMA"),
        condition=f"MEDIAN > 0 and 0 <= SIGMA <= {_MOST_SIGMA}",
        holds=lambda median, sigma: median > 0 and 0 <= sigma <= _MOST_SIGMA,
        quantile=_lognormal,
        ends_with_spread=True,
    ),
}
# NAME:A,B or NAME(A, B)
_FORM = re.compile(r"(?P<name>\w+)\s*(?::(?P<listed>.*)|\((?P<bracketed>.*)\))")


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
        """The value below which this share of the draws lie, short enough to type after `--set`."""
        text = f"{_FAMILIES[self.family].quantile(share, *self.parameters):.6g}"
        return f"x{text}" if self.scales else float(text)


def is_factor(value: Value) -> bool:
    return isinstance(value, str) and value.strip().startswith(("x", "X", "×"))


def number_in(value: Value) -> float | None:
    """The number in a plain value or in a factor such as `x1.2`."""
    return plain_number(str(value).strip()[1:] if is_factor(value) else value)


def numbers_of(values: Sequence[Value]) -> Floats | None:
    """A key's values on one scale, if they are all plain numbers or all factors."""
    numbers = [number_in(value) for value in values]
    if None in numbers or len(set(map(is_factor, values))) > 1:
        return None
    return np.array(numbers, dtype=np.float64)


def distribution(key: str, text: str) -> Choice | Continuous:
    form = _FORM.fullmatch(text.strip())
    if not form and "," not in text:
        return Choice((text.strip(),))
    name = form["name"].lower() if form else ""
    if not form or name not in ("choice", *_FAMILIES):
        forms = ", ".join(_written(known) for known in _FAMILIES)
        raise _refusal(key, text, f"Use {forms}, or choice:A,B,C.")
    listed = form["listed"] or form["bracketed"] or ""
    given = tuple(part.strip() for part in listed.split(","))
    if name == "choice":
        return Choice(given)

    family = _FAMILIES[name]
    numbers = tuple(number for part in given if (number := number_in(part)) is not None)
    is_complete = len(numbers) == len(given) == len(family.parameters)
    if not is_complete or not family.holds(*numbers):
        raise _refusal(key, text, f"Write {_written(name)}, with {family.condition}.")
    values = given[:-1] if family.ends_with_spread else given
    if any(map(is_factor, given)) and not all(map(is_factor, values)):
        remedy = "To scale the setting, write each value as a factor, as in uniform:x0.8,x1.2."
        raise _refusal(key, text, remedy)
    return Continuous(name, numbers, is_factor(given[0]))


def _written(name: str) -> str:
    return f"{name}:{','.join(_FAMILIES[name].parameters)}"


def _refusal(key: str, text: str, remedy: str) -> InputError:
    return InputError(Fault(f"{key} cannot be drawn from {text!r}", remedy))
