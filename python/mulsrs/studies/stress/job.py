"""One run of a stress test, and the table of them all, in any scenario."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.report.kit import Map
from mulsrs.report.maps import Marks
from mulsrs.studies.opening import Findings
from mulsrs.studies.runs import Outcome, Outcomes, Task, case_digest
from mulsrs.studies.stress.failures import Failure

P = TypeVar("P", PlanData, DoorToDoorData)

_ROUNDING = 1e-11


@dataclass(frozen=True)
class StressJob(ABC, Generic[P]):
    plan: P
    failures: list[Failure]
    surge: float
    seed: int

    columns: ClassVar[Mapping[str, type]]
    cost_name: ClassVar[str]
    """Of what `extra_cost` adds to."""

    @staticmethod
    @abstractmethod
    def failures_of(plan: P) -> list[Failure]:
        """A stored study knows its runs by their numbers, so a new kind goes last."""

    @abstractmethod
    def rerouted(self, failure: Failure, threads: int = 1) -> P: ...

    @abstractmethod
    def findings(self, table: pl.DataFrame) -> Findings: ...

    @abstractmethod
    def marked_map(self, marks: Marks) -> Map: ...

    @abstractmethod
    def _plan_identity(self) -> dict[str, Any]: ...

    @abstractmethod
    def _figures(self, failure: Failure, rerouted: P) -> dict[str, Any]: ...

    def __len__(self) -> int:
        return len(self.failures)

    def identity(self) -> dict[str, Any]:
        return {
            "kind": "stress",
            "case": case_digest(self.plan.case),
            **self._plan_identity(),
            "surge": self.surge,
            "seed": self.seed,
        }

    def starts(self) -> Mapping[int, int]:
        return {}

    def run(self, task: Task, threads: int) -> Outcome:
        failure = self.failures[task.number - 1]
        return Outcome(self._figures(failure, self.rerouted(failure, threads)))

    def table(self, outcomes: Outcomes) -> pl.DataFrame:
        rows = [self._row(number, outcomes[number]) for number in sorted(outcomes)]
        return pl.DataFrame(rows, self.columns).sort(
            "parcels_lost", "extra_cost", descending=True, nulls_last=True, maintain_order=True
        )

    def _row(self, number: int, outcome: Outcome) -> dict[str, Any]:
        failure = self.failures[number - 1]
        return {
            "kind": failure.kind,
            "id": failure.id,
            "name": failure.name,
            "parcels_affected": failure.parcels,
            "error": outcome.error,
            **outcome.figures,
        }


def extras(before: Mapping[str, float], after: Mapping[str, float]) -> dict[str, float]:
    return {f"extra_{name}": change(before[name], after[name]) for name in before}


def change(before: float, after: float) -> float:
    """The difference, without the rounding noise of two equal sums."""
    return after - before if abs(after - before) > _ROUNDING * abs(before) else 0.0
