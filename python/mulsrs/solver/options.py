"""The options of a run, checked once."""

import math
import threading
import time
from dataclasses import dataclass
from numbers import Integral, Real

from mulsrs.errors import InputError
from mulsrs.plans import OBJECTIVES, SCENARIOS, door_to_door
from mulsrs.solver.budget import Budget, Progress, all_cores

_SEEDS = 2**63
# More threads than a search has tasks would only wait.
_MAX_THREADS = 64


@dataclass(frozen=True, kw_only=True)
class Options:
    """Plain values, so that a study can store them and send them to its workers."""

    scenario: str = "networked"
    method: str = "auto"
    service: str = "ranked"
    objective: str = "system"
    min_relief: float | None = None
    max_terminals: int | None = None
    min_parcels: float | None = None
    keep: str | None = None
    seed: int = 1
    threads: int | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        _check_choice("scenario", self.scenario, *SCENARIOS, door_to_door.SCENARIO)
        _check_choice("method", self.method, "auto", "icsa", "exact")
        _check_choice("service", self.service, "ranked", "optimal")
        _check_choice("objective", self.objective, *OBJECTIVES)
        if self.keep is not None:
            _check_choice("keep", self.keep, "pairs", "terminals", "stations")
        _check_number("seed", self.seed, Integral, least=0, below=_SEEDS)
        for name, kind, least in (
            ("threads", Integral, 1),
            ("max_terminals", Integral, 0),
            ("min_relief", Real, 0),
            ("min_parcels", Real, 0),
            ("time_limit", Real, 0),
        ):
            if getattr(self, name) is not None:
                _check_number(name, getattr(self, name), kind, least)
        if self.is_door_to_door:
            self._check_for_door_to_door()
        else:
            self._check_for_the_paper()

    def _check_for_door_to_door(self) -> None:
        if self.method == "icsa":
            raise InputError(
                "--method icsa is the paper's algorithm, and cannot plan door to door. "
                "Use --method auto or exact."
            )
        if self.min_relief is not None or self.max_terminals is not None:
            raise InputError(
                "--min-relief and --max-terminals are limits of the optimal service, which door to "
                "door does not have. Use --min-parcels, or close terminals by their status."
            )
        if self.keeps_pairs:
            raise InputError(
                f"Door to door splits pairs, so it cannot --keep {self.keep}. "
                "Use --keep stations, which keeps all sites."
            )

    def _check_for_the_paper(self) -> None:
        if self.min_parcels is not None:
            raise InputError(
                "--min-parcels is a limit of door to door. Add --scenario door-to-door, or use "
                "--service optimal with --min-relief."
            )
        has_limits = self.min_relief is not None or self.max_terminals is not None
        if self.service == "ranked" and has_limits:
            raise InputError(
                "--min-relief and --max-terminals are limits of the optimal service. "
                "Add --service optimal."
            )
        if self.service == "ranked" and self.objective != "system":
            raise InputError(
                f"--objective {self.objective} is what the optimal service minimises. "
                "Add --service optimal."
            )
        if self.service == "optimal" and self.keeps_pairs:
            raise InputError(
                f"--service optimal chooses the pairs, which --keep {self.keep} fixes. "
                "Drop one of the two."
            )

    def check_kept_plan(self, from_plan: object) -> None:
        if (from_plan is None) != (self.keep is None):
            raise InputError(
                "--from and --keep go together. Give the earlier plan, and what to keep of it."
            )

    @property
    def is_door_to_door(self) -> bool:
        return self.scenario == door_to_door.SCENARIO

    @property
    def keeps_pairs(self) -> bool:
        return self.keep in ("pairs", "terminals")

    def budget(
        self,
        progress: Progress | None = None,
        reserve: float = 0.0,
        cancel: threading.Event | None = None,
    ) -> Budget:
        """Starts the clock. `reserve` seconds, or at most half the limit, are left for afterwards.

        Setting `cancel`, from any thread, stops the run as Ctrl-C does.
        """
        if cancel is None:
            cancel = threading.Event()
        elif not callable(getattr(cancel, "is_set", None)):
            raise InputError(f"cancel is {cancel!r}. Give a threading.Event.")
        deadline = None
        if self.time_limit is not None:
            deadline = time.monotonic() + self.time_limit - min(reserve, self.time_limit / 2)
        threads = min(int(self.threads or all_cores()), _MAX_THREADS)
        return Budget(int(self.seed), threads, deadline, progress=progress, interruption=cancel)


def _check_choice(name: str, value: object, *choices: str) -> None:
    if value not in choices:
        raise InputError(f"{name} is {value!r}. Choose one of: {', '.join(choices)}.")


def _check_number(
    name: str, value: float, kind: type, least: float, below: float = math.inf
) -> None:
    is_number = isinstance(value, kind) and not isinstance(value, bool)
    if is_number and least <= value < below:
        return
    adjective = "whole" if kind is Integral else "finite"
    ceiling = f" and below {below}" if below < math.inf else ""
    raise InputError(f"{name} is {value!r}. Give a {adjective} number from {least}{ceiling}.")
