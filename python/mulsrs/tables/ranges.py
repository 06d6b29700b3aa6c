"""The numbers that a value may take."""

from dataclasses import dataclass
from typing import Any

from mulsrs.tables.limits import MAX_NUMBER


@dataclass(frozen=True)
class Range:
    """The numbers that a setting or a column accepts."""

    low: float = 0.0
    high: float = MAX_NUMBER
    above: bool = False  # `low` itself is excluded

    def holds(self, value: Any) -> Any:
        """Whether a number, or each number of a series, lies in the range."""
        is_high_enough = value > self.low if self.above else value >= self.low
        return is_high_enough & (value <= self.high)

    def __str__(self) -> str:
        if self.high == MAX_NUMBER and self.low >= 0:
            return f"above {self.low:g}" if self.above else f"{self.low:g} or more"
        if self.above:
            return f"above {self.low:g}, up to {self.high:g}"
        return f"from {self.low:g} to {self.high:g}"

    def remedy(self, value: float) -> str:
        """What to give instead of a number outside the range."""
        if value > self.high == MAX_NUMBER:
            return f"Give a number up to {MAX_NUMBER:g}."
        return f"Give a number that is {self}."


NOT_NEGATIVE = Range()
POSITIVE = Range(above=True)
