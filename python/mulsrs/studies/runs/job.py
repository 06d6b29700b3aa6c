"""What a study asks of its runs, and what comes back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from mulsrs._core import VERSION
from mulsrs.case import Case
from mulsrs.errors import MulsrsError


@dataclass(frozen=True)
class Task:
    """One run to make."""

    number: int
    start_json: str | None = None
    """The text of the plan that its search starts from."""


@dataclass(frozen=True)
class Outcome:
    """One finished run: its figures, which are plain JSON values, or the cause of its failure."""

    figures: Mapping[str, Any] = field(default_factory=dict)
    plan_json: str | None = None
    error: str | None = None
    settled: bool = True
    """False after a crash, which a later attempt may escape."""
    version: str = VERSION


WORKER_DIED = Outcome(error="the worker process died, perhaps for lack of memory", settled=False)


class Job(Protocol):
    """Runs numbered from 1. A job is pickled with all that it needs, so a worker reads no file."""

    def __len__(self) -> int: ...

    def identity(self) -> dict[str, Any]:
        """All that decides the results, as JSON values."""

    def starts(self) -> Mapping[int, int]:
        """For each run that starts from another's plan, that other. It starts from nothing."""

    def run(self, task: Task, threads: int) -> Outcome: ...


def portable(case: Case) -> Case:
    """The case without its path, which a worker on another operating system could not unpickle."""
    return replace(case, source=None)


def attempt(job: Job, task: Task, threads: int) -> Outcome:
    """Makes one run, and turns its failure into an outcome, so that the rest go on."""
    try:
        return job.run(task, threads)
    except MulsrsError as error:
        return Outcome(error=" ".join(str(error).splitlines()))
    except Exception as error:
        return Outcome(error=f"{type(error).__name__}: {error}", settled=False)
