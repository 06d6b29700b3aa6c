"""Planning a brief's case again under other inputs."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from mulsrs.case import Case, Value
from mulsrs.plans.door_to_door import DoorToDoorData, DoorToDoorDocument, document_in
from mulsrs.solver import Options, Progress, solve_door_to_door
from mulsrs.studies.runs import case_digest, designs_digest, portable

_PAIRS_OF_A_TOWN = 150


@dataclass(frozen=True)
class Planner:
    """It holds all that a worker needs."""

    case: Case
    options: Options
    plan: DoorToDoorDocument

    @staticmethod
    def of(plan: DoorToDoorData, options: Options) -> "Planner":
        return Planner(portable(plan.case), options, document_in(plan))

    def identity(self) -> dict[str, Any]:
        options = asdict(self.options).items()
        return {
            "case": case_digest(self.case),
            "plan": designs_digest(self.plan),
            **{name: value for name, value in options if value is not None},
        }

    def with_riders(self, parcels: float) -> "Planner":
        """One that puts at least so many parcels on the metro."""
        least = max(parcels, self.options.min_parcels or 0)
        return replace(self, options=replace(self.options, min_parcels=least))

    def with_its_sites(self, overrides: Mapping[str, Value], threads: int) -> DoorToDoorData:
        """Parcels and trains are chosen anew."""
        options = replace(self.options, keep="stations", threads=threads)
        return solve_door_to_door(self.case.with_overrides(overrides), options, from_plan=self.plan)

    def anew(
        self,
        overrides: Mapping[str, Value],
        threads: int | None,
        start: DoorToDoorDocument | None,
        progress: Progress | None = None,
    ) -> DoorToDoorData:
        """A town that has no `start` gets the whole search, whose bounds lead to more designs."""
        proves = start is None and self.case.demand.height <= _PAIRS_OF_A_TOWN
        case = self.case.with_overrides(overrides)
        options = replace(self.options, threads=threads)
        return solve_door_to_door(
            case, options, start=start, progress=progress, proves=proves, explains=False
        )
