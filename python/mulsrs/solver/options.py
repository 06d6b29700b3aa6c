"""The options of a run, checked once."""

import math
import time
from dataclasses import dataclass
from numbers import Integral, Real

from mulsrs.errors import InputError
from mulsrs.plans import SCENARIOS
from mulsrs.solver.budget import Budget, Progress, all_cores


@dataclass(frozen=True, kw_only=True)
class Options:
    scenario: str = "networked"
    method: str = "auto"
    service: str = "ranked"
    min_relief: float | None = None
    max_terminals: int | None = None
    keep: str | None = None
    seed: int = 1
    threads: int | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        _one_of("scenario", self.scenario, *SCENARIOS)
        _one_of("method", self.method, "auto", "icsa", "exact")
        _one_of("service", self.service, "ranked", "optimal")
        if self.keep is not None:
            _one_of("keep", self.keep, "pairs", "terminals", "stations")
        _in_range("seed", self.seed, Integral, 0, 2**63)
        for name, kind, least in (
            ("threads", Integral, 1),
            ("max_terminals", Integral, 0),
            ("min_relief", Real, 0),
            ("time_limit", Real, 0),
        ):
            if getattr(self, name) is not None:
                _in_range(name, getattr(self, name), kind, least, math.inf)
        if self.service == "ranked" and (
            self.min_relief is not None or self.max_terminals is not None
        ):
            raise InputError(
                "--min-relief and --max-terminals are limits of the optimal service. Add --service optimal."
            )
        if self.service == "optimal" and self.keep in ("pairs", "terminals"):
            raise InputError(
                f"--service optimal chooses the pairs, which --keep {self.keep} fixes. Drop one of the two."
            )

    def budget(self, progress: Progress | None = None, reserve: float = 0.0) -> Budget:
        """Starts the clock, holding back `reserve` seconds, or at most half the limit, for after the search."""
        deadline = None
        if self.time_limit is not None:
            deadline = time.monotonic() + self.time_limit - min(reserve, self.time_limit / 2)
        # More threads than tasks would only wait.
        return Budget(
            int(self.seed), min(int(self.threads or all_cores()), 64), deadline, progress=progress
        )


def _one_of(name: str, value: object, *choices: str) -> None:
    if value not in choices:
        raise InputError(f"{name} is {value!r}. Choose one of: {', '.join(choices)}.")


def _in_range(name: str, value: float, kind: type, least: float, end: float) -> None:
    if isinstance(value, bool) or not isinstance(value, kind) or not least <= value < end:
        number, below = (
            "whole" if kind is Integral else "finite",
            f" and below {end}" * (end < math.inf),
        )
        raise InputError(f"{name} is {value!r}. Give a {number} number from {least}{below}.")
