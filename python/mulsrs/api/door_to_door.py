"""The public DoorToDoorPlan."""

from dataclasses import dataclass
from pathlib import Path

from mulsrs.api.plan_files import save_plan, warn_of
from mulsrs.plans.door_to_door import DoorToDoorData, summarise
from mulsrs.results import Illustrated
from mulsrs.words import amount


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DoorToDoorPlan(DoorToDoorData, Illustrated):
    """The design with the metro, and what it gains over the best design by road.

    Made by `mulsrs.plan` or `mulsrs.load_plan`. `by_road` and `today` have the same figures and
    tables as the plan has for its own design. Volumes and costs are per day.
    """

    def summary(self, *, verbose: bool = True) -> str:
        """The plan in plain words; without `verbose`, what fits one screen."""
        return summarise(self, verbose)

    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes `plan.json`, the tables as CSV, `report.html` and its exports.

        `figures` is svg, png or pdf. The folder's earlier results are replaced. It warns of what
        it has to leave out, such as letters that no installed font has.
        """
        warn_of(save_plan(self, folder, figures))

    def __repr__(self) -> str:
        carried = f"{amount(self.parcels.by_metro)} parcels by metro"
        gain = f"a gain of {amount(round(self.gain, 2))} a day"
        return f"<DoorToDoorPlan of {self.case.name!r}: {carried}, {gain}>"
