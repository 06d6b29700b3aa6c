"""What a study asks of its runs, and what comes back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from mulsrs._core import VERSION
from mulsrs.errors import MulsrsError


@dataclass(frozen=True)
class Outcome:
    """One finished run: its figures, which are plain JSON values, or the cause of its failure."""

    figures: Mapping[str, Any] = field(default_factory=dict)
    plan_json: str | None = None
    error: str | None = None
    settled: bool = True
    """False after a crash, which a later attempt may escape."""
    version: str = VERSION


class Job(Protocol):
    """Runs numbered from 1. A job is picklable and holds all that it needs, so a worker reads no file."""

    def __len__(self) -> int: ...

    def identity(self) -> dict[str, Any]:
        """All that decides the results, as JSON values."""

    def run(self, number: int, threads: int) -> Outcome: ...


WORKER_DIED = "the worker process died, perhaps for lack of memory"


def attempt(job: Job, number: int, threads: int) -> Outcome:
    """Runs one, and turns its failure into an outcome, so that the rest go on."""
    try:
        return job.run(number, threads)
    except MulsrsError as error:
        return Outcome(error=" ".join(str(error).splitlines()))
    except Exception as error:
        return Outcome(error=f"{type(error).__name__}: {error}", settled=False)
