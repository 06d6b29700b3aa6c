"""The declaration of a setting, and how a value for it is checked."""

import math
import re
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, Literal, TypeVar

from mulsrs.errors import Fault, InputError
from mulsrs.tables import (
    DAY_SECONDS,
    NOT_NEGATIVE,
    Range,
    clock_spans,
    clock_times,
    did_you_mean,
    quoted,
    spans_text,
    times_text,
)

Value = float | int | str
Sections = TypeVar("Sections", bound=Any)

# The words for a number that is not given, and what the settings then hold.
ABSENT: dict[str, float | None] = {"none": None, "unlimited": math.inf}

FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "wahr", "vrai", "verdadero", "是"), True),
    **dict.fromkeys(("false", "no", "n", "0", "falsch", "faux", "falso", "否"), False),
}

_EXAMPLES = {
    "flag": "true or false",
    "times": "times like 09:00,13:30",
    "span": "one span within a day, like 08:00-21:00",
    "spans": "spans like 09:30-16:00,20:00-23:00",
}
_PLAIN_NUMBER = re.compile(r"\s*[+-]?[\d_]*\.?\d*([eE][+-]?\d+)?\s*")


@dataclass(frozen=True, kw_only=True)
class Setting:
    """One setting. Its methods give and take values as a file can hold them: numbers and text."""

    section: str
    name: str
    kind: Literal["number", "whole", "choice", "flag", "times", "span", "spans"]
    default: Value
    help: str
    unit: str = ""
    range: Range = NOT_NEGATIVE
    choices: tuple[str, ...] = ()
    hint: str = ""  # on the usual mistake
    format: int = 1  # the first format of a case that has it

    @property
    def key(self) -> str:
        return f"{self.section}.{self.name}"

    @property
    def takes_fractions(self) -> bool:
        return self.kind == "number"

    @property
    def is_optional(self) -> bool:
        """Whether it is a number that need not be given. Its default is then a word of ABSENT."""
        return self.default in ABSENT

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        if self.kind == "choice":
            return ", ".join(self.choices)
        return _EXAMPLES.get(self.kind) or str(self.range)

    def held(self, settings: object) -> Value | None:
        """As the settings hold it: None or inf where it is not given."""
        value: Value | None = getattr(getattr(settings, self.section), self.name)
        return value

    def get(self, settings: object) -> Value:
        value = self.held(settings)
        return self.default if value is None or value == math.inf else value

    def put(self, settings: Sections, value: Value) -> Sections:
        held = ABSENT.get(value, value) if isinstance(value, str) else value
        section = replace(getattr(settings, self.section), **{self.name: held})
        changed: Sections = replace(settings, **{self.section: section})
        return changed

    def parse(self, given: object) -> Value:
        """The checked value, in one spelling, of what a file or the command line gives."""
        if self.kind == "choice":
            return self._choice(given)
        if self.kind == "flag":
            return self._flag(given)
        if self.kind in ("times", "span", "spans"):
            return self._clock(given)
        if self.is_optional and self._means_absent(given):
            return self.default
        return self._number(given)

    def _means_absent(self, given: object) -> bool:
        word = str(given).strip().lower()
        return word in ("none", self.default) or (word == "inf" and self.default == "unlimited")

    def _choice(self, given: object) -> str:
        choice = str(given).strip().lower()
        if choice not in self.choices:
            remedy = f"{did_you_mean(choice, self.choices)}Use {self.allowed}."
            raise self._refusal(given, self.not_a_choice, remedy)
        return choice

    def _flag(self, given: object) -> bool:
        flag = FLAGS.get(str(given).strip().lower())
        if flag is None:
            raise self._refusal(given, "is neither true nor false", "Write one of the two.")
        return flag

    @property
    def not_a_choice(self) -> str:
        return "is not a status" if self.name == "status" else f"is no kind of {self.name}"

    def _clock(self, given: object) -> str:
        parts = given if isinstance(given, list | tuple) else [given]
        text = ",".join(map(str, parts))
        try:
            if self.kind == "times":
                return times_text(clock_times(text))
            spans = clock_spans(text)
            if self.kind == "span" and (len(spans) > 1 or spans[0][1] > DAY_SECONDS):
                raise ValueError("it has a break, or runs past midnight")
            return spans_text(spans)
        except ValueError as error:
            raise self._refusal(text, f"cannot be read: {error}", f"Give {self.allowed}.") from None

    def _number(self, given: object) -> float | int:
        number = plain_number(given)
        if number is None:
            remedy = (
                "Write a plain finite number, with a point for decimals "
                "and no thousands separator or unit."
            )
            raise self._refusal(given, "is not a number", remedy)
        if not self.range.holds(number):
            raise self._refusal(given, "is out of range", self.range.remedy(number))
        if self.kind == "number":
            return number
        if not number.is_integer():
            remedy = f"Give a whole number {self.range}."
            raise self._refusal(given, "is not a whole number", remedy)
        return int(number)

    def _refusal(self, given: object, problem: str, remedy: str) -> InputError:
        problem = f"{self.key} = {quoted(given)} {problem}"
        return InputError(Fault(problem, f"{remedy} {self.hint}".rstrip()))


def plain_number(given: object) -> float | None:
    """A finite number, or the one that plain text spells; None for anything else."""
    if isinstance(given, bool) or not isinstance(given, str | Real):
        return None
    if isinstance(given, str) and not _PLAIN_NUMBER.fullmatch(given):
        return None
    try:
        number = float(given)
    except (ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None
