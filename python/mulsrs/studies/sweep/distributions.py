"""The distributions that a sweep draws from, written as `uniform:0.03,0.05`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mulsrs.case import Floats, Value, plain_number
from mulsrs.errors import Fault, InputError

_MOST_SIGMA = 10


@dataclass(frozen=True)
class _Family:
    parameters: tuple[str, ...]
    condition: str
    holds: Callable[..., bool]
    scipy: Callable[..., Any]
    """Given `scipy.stats` and the parameters, the distribution."""
    ends_with_spread: bool = False
    """Its last parameter is no value of the key, and so need not be written as a factor."""


_FAMILIES = {
    "uniform": _Family(
        parameters=("LOW", "HIGH"),
        condition="0 <= LOW <= HIGH",
        holds=lambda low, high: 0 <= low <= high,
        scipy=lambda stats, low, high: stats.uniform(low, high - low),
    ),
    "triangular": _Family(
        parameters=("LOW", "MODE", "HIGH"),
        condition="0 <= LOW <= MODE <= HIGH",
        holds=lambda low, mode, high: 0 <= low <= mode <= high,
        scipy=lambda stats, low, mode, high: stats.triang(
            (mode - low) / (high - low), low, high - low
        ),
    ),
    "normal": _Family(
        parameters=("MEAN", "SD"),
        condition="MEAN >= 0 and SD > 0",
        holds=lambda mean, sd: mean >= 0 and sd > 0,
        scipy=lambda stats, mean, sd: stats.truncnorm(-mean / sd, np.inf, mean, sd),
        ends_with_spread=True,
    ),
    "lognormal": _Family(
        parameters=("MEDIAN", "SIGMA"),
        condition=f"MEDIAN > 0 and 0 <= SIGMA <= {_MOST_SIGMA}",
        holds=lambda median, sigma: median > 0 and 0 <= sigma <= _MOST_SIGMA,
        scipy=lambda stats, median, sigma: stats.lognorm(sigma, scale=median),
        ends_with_spread=True,
    ),
}
# NAME:A,B or NAME(A, B)
_FORM = re.compile(r"(?P<name>\w+)\s*(?::(?P<listed>.*)|\((?P<bracketed>.*)\))")


@dataclass(frozen=True)
class Choice:
    """Each value equally often. A constant is a choice of one."""

    values: tuple[str, ...]

    def at(self, shares: Floats) -> list[Value]:
        return [self.values[int(share * len(self.values))] for share in shares]


@dataclass(frozen=True)
class Continuous:
    family: str
    parameters: tuple[float, ...]
    scales: bool
    """Whether the values are factors, as in `uniform:x0.8,x1.2`."""

    def at(self, shares: Floats) -> list[Value]:
        """The values below which these shares of the draws lie, short enough to type."""
        from scipy import stats  # slow to load, and only draws need it

        family = _FAMILIES[self.family]
        first, *_, last = self.parameters
        if last == (0 if family.ends_with_spread else first):  # SciPy refuses a spread of 0
            quantiles = np.full(len(shares), first)
        else:
            quantiles = family.scipy(stats, *self.parameters).ppf(shares)
        texts = [f"{quantile:.6g}" for quantile in quantiles]
        return [f"x{text}" if self.scales else float(text) for text in texts]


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
