"""One run of a sweep."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from mulsrs.case import Case
from mulsrs.plans import Document
from mulsrs.plans.door_to_door import DoorToDoorDocument
from mulsrs.solver import Options
from mulsrs.studies.runs import Outcome, Task, case_digest, trains_digest
from mulsrs.studies.sweep.experiment import Experiment
from mulsrs.studies.sweep.neighbours import nearest_leaders

# Options that came after the first release, which count only where they are not at these values.
_LATER_DEFAULTS = {"objective": "system"}


@dataclass(frozen=True)
class SweepJob:
    case: Case
    experiment: Experiment
    earlier: Document | DoorToDoorDocument | None
    options: Options

    def __len__(self) -> int:
        return len(self.experiment)

    def identity(self) -> dict[str, Any]:
        kept = None
        if self.earlier:
            kept = [self.experiment.kind.digest(self.earlier), dict(self.earlier.overrides)]
        options = asdict(self.options).items()
        uses_trains = "trains.capacity" in self.experiment.future(1).values
        return {
            "kind": "sweep",
            "case": case_digest(self.case),
            "trains": trains_digest(self.case) if uses_trains else None,
            "set": self.experiment.fixed,
            "vary": list(self.experiment.varied.items()),
            "draw": self.experiment.draws,
            "samples": self.experiment.samples,
            "from": kept,
            **{name: value for name, value in options if value != _LATER_DEFAULTS.get(name)},
        }

    def starts(self) -> Mapping[int, int]:
        """Only the search for the optimal service gains from a neighbour's plan.

        Every other run starts from nothing, and so gives the very plan that `mulsrs plan` would.
        So does each run of a sweep over seeds or methods.
        """
        compares_searches = bool(self.experiment.future(1).options)
        if (
            self.options.service == "optimal"
            and self.options.method == "auto"
            and not compares_searches
        ):
            return nearest_leaders(self.experiment)
        return {}

    def noisy_case(self, number: int) -> Case:
        """The case that a run's plan is for, before that plan's overrides."""
        return self.experiment.future(number).with_noise(self.case, self.options.seed)

    def run(self, task: Task, threads: int) -> Outcome:
        future = self.experiment.future(task.number)
        kind = self.experiment.kind
        found = kind.solve(
            self.noisy_case(task.number),
            replace(self.options, threads=threads, **future.options),
            overrides=future.overrides,
            from_plan=self.earlier,
            start=kind.parse_plan(task.start_json) if task.start_json else None,
        )
        figures = kind.figures_of(found) | {"has_own_case": future.has_noise}
        return Outcome(figures, kind.plan_json(found))
