"""Sharing a run's time, and its bar of progress, among many searches."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from mulsrs.solver.budget import Budget


class OutOfTimeError(Exception):
    """The clock or an interruption ends the search."""


class Pacing:
    """`effort` is that of all the steps together. An optimal plan's is 1."""

    def __init__(self, budget: Budget, effort: float) -> None:
        self.budget = budget
        self._total = effort
        self._done = 0.0

    def skip(self, effort: float) -> None:
        self._done += effort

    @contextmanager
    def step(self, label: str, effort: float) -> Iterator[Budget]:
        """Its budget has the step's share of the time that is left, and the run's full effort."""
        most_done = 0.0

        def report(_: str, share_done: float) -> None:
            nonlocal most_done
            most_done = max(most_done, share_done)
            if self.budget.progress:
                done = self._done + most_done * effort
                self.budget.progress(label, min(done / self._total, 1.0))

        share_of_time = effort / max(self._total - self._done, effort)
        with replace(self.budget.part(share_of_time), progress=report).stage("service") as budget:
            yield budget
        self._done += effort
