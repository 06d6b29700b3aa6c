"""The years, the growth and the budgets of a roadmap, checked once."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from numbers import Integral, Real
from typing import Any

from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.words import amount, counted

MAX_STAGES = 20
MAX_YEARS = 200
_LAST_YEAR = 9999
_MAX_DEMAND_FACTOR = 1000


@dataclass(frozen=True)
class Horizon:
    years: tuple[int, ...]
    """In which the stages start."""
    until: int
    """The last year that counts."""
    growth: float
    budgets: tuple[float, ...] | None
    """By stage."""

    @property
    def spans(self) -> list[range]:
        """The years of each stage."""
        return [range(start, end) for start, end in pairwise([*self.years, self.until + 1])]

    def demand_factor(self, year: int) -> float:
        return (1 + self.growth) ** (year - self.years[0])

    def discount_factor(self, case: Case, year: int) -> float:
        """From the end of a year to the start of the first."""
        return (1 + case.settings.finance.discount_rate) ** -(year - self.years[0] + 1)

    def discounted_days(self, case: Case) -> list[float]:
        """By stage: the present value of 1 a day."""
        days = case.settings.finance.days_per_year
        return [
            days * sum(self.discount_factor(case, year) for year in span) for span in self.spans
        ]


def checked_horizon(years: Any, until: Any, growth: Any, budget: Any) -> Horizon:
    """`budget` is None, one amount for every stage, or one for each. Reports all faults at once."""
    starts = _listed(years)
    budgets = None if budget is None else _listed(budget)
    faults = [*_faults_of_years(starts, until), *_faults_of_growth(growth)]
    if budgets is not None:
        faults += _faults_of_budgets(budgets, len(starts))
    if faults:
        raise InputError(faults)

    if budgets is not None and len(budgets) == 1:
        budgets *= len(starts)
    horizon = Horizon(
        years=tuple(map(int, starts)),
        until=int(until),
        growth=float(growth),
        budgets=None if budgets is None else tuple(map(float, budgets)),
    )
    last_factor = horizon.demand_factor(horizon.years[-1])
    if not 1 / _MAX_DEMAND_FACTOR <= last_factor <= _MAX_DEMAND_FACTOR:
        problem = f"that growth multiplies demand by {amount(last_factor)} up to {starts[-1]}"
        remedy = f"Keep the change within a factor of {_MAX_DEMAND_FACTOR}. Write 6% as 0.06."
        raise InputError(Fault(problem, remedy))
    return horizon


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _is_number(value: Any, kind: type = Real) -> bool:
    is_of_kind = isinstance(value, kind) and not isinstance(value, bool)
    return is_of_kind and math.isfinite(value)


def _is_year(value: Any) -> bool:
    return _is_number(value, Integral) and 0 <= value <= _LAST_YEAR


def _faults_of_years(years: list[Any], until: Any) -> Iterator[Fault]:
    if not 1 <= len(years) <= MAX_STAGES:
        yield Fault(f"--years has {counted(len(years), 'year')}", f"Give 1 to {MAX_STAGES}.")
        return
    if odd := [year for year in [*years, until] if not _is_year(year)]:
        yield Fault(f"{odd[0]!r} is not a year", "Give whole numbers, such as 2028.")
        return
    in_order = sorted(set(years))
    if years != in_order:
        earlier, later = next(pair for pair in pairwise(years) if pair[0] >= pair[1])
        problem = f"has {later} twice" if earlier == later else f"has {later} after {earlier}"
        remedy = f"Give each stage's first year once, in order: {','.join(map(str, in_order))}."
        yield Fault(f"--years {problem}", remedy)
    if until < in_order[-1]:
        problem = f"--until {until} is before the last stage, which starts in {in_order[-1]}"
        yield Fault(problem, f"Give the last year that counts: {in_order[-1]} or later.")
    elif until - in_order[0] >= MAX_YEARS:
        problem = f"{in_order[0]} to {until} is more than {MAX_YEARS} years"
        yield Fault(problem, "Check --years and --until.")


def _faults_of_growth(growth: Any) -> Iterator[Fault]:
    if not _is_number(growth):
        yield Fault(f"--growth is {growth!r}", "Give a share a year, such as 0.06 for 6%.")
    elif abs(growth) >= 1:
        problem = f"--growth {growth:g} would be {100 * growth:g}% a year"
        yield Fault(problem, f"Write {growth:g}% as {growth / 100:g}.")


def _faults_of_budgets(budgets: list[Any], stages: int) -> Iterator[Fault]:
    if len(budgets) not in (1, stages):
        problem = f"--budget has {counted(len(budgets), 'amount')} for {counted(stages, 'stage')}"
        yield Fault(problem, "Give one amount, which every stage gets, or one for each stage.")
    if odd := [budget for budget in budgets if not (_is_number(budget) and budget >= 0)]:
        yield Fault(f"a budget is {odd[0]!r}", "Give a finite amount of 0 or more.")
