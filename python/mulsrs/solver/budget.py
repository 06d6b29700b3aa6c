"""What a run may spend: time, threads and effort; and how it is watched and stopped."""

import os
import signal
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

Progress = Callable[[str, float], None]
"""Is told the name of the stage, and the share of it that is done."""


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Budget:
    """The parts of a budget share its clock, its interruption, and its records of what ran."""

    seed: int = 1
    threads: int = 1
    deadline: float | None = None
    effort: float = 1.0
    """Scales the work of the searches."""
    progress: Progress | None = None
    stage_name: str = ""
    interruption: threading.Event = field(default_factory=threading.Event)
    seconds: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    """The time taken so far, by stage."""
    methods_run: set[str] = field(default_factory=set)
    """The methods that have searched for stations and hubs so far."""

    def seconds_left(self) -> float | None:
        if self.interruption.is_set():
            return 0.0
        if self.deadline is None:
            return None
        return max(0.0, self.deadline - time.monotonic())

    @property
    def is_spent(self) -> bool:
        return self.seconds_left() == 0.0

    def part(self, share_of_time: float = 1.0, effort: float = 1.0) -> "Budget":
        """A share of the time that is left, and of the effort."""
        left = self.seconds_left()
        deadline = None if left is None else time.monotonic() + share_of_time * left
        return replace(self, deadline=deadline, effort=self.effort * effort)

    def report(self, share_done: float) -> bool:
        """Tells the watcher how far the stage is, and returns whether to go on."""
        if self.progress:
            self.progress(self.stage_name, share_done)
        return not self.interruption.is_set()

    @contextmanager
    def stage(self, name: str) -> Iterator["Budget"]:
        """The budget of a stage, whose progress is reported and whose time is recorded."""
        started = time.monotonic()
        budget = replace(self, stage_name=name)
        budget.report(0.0)
        yield budget
        self.seconds[name] += time.monotonic() - started

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Makes the first Ctrl-C use up the budget, so that the run winds down to a valid plan."""
        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def interrupt(*_: object) -> None:
            self.interruption.set()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
