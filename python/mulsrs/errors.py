"""What can go wrong, in the terms that a user can act on."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong or suspect, where it is, and what to do about it."""

    problem: str
    remedy: str = ""
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        text = f"{self.problem.rstrip('.')}."
        if place := self._place():
            text = f"{place}: {text}"
        if self.remedy:
            text = f"{text} {self.remedy}"
        return text

    def _place(self) -> str:
        parts = []
        if self.file:
            parts.append(self.file)
        if self.row:
            parts.append(f"row {self.row}")
        if self.column:
            parts.append(f"column {self.column}")
        return ", ".join(parts)


class MulsrsError(Exception):
    """The base of every error that mulsrs raises on purpose."""


class InputError(MulsrsError, ValueError):
    """Bad input or usage. `faults` lists everything that was found."""

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InfeasibleError(MulsrsError, ValueError):
    """The input is well formed, but what was asked cannot be met."""
