"""The public `stress`."""

from dataclasses import dataclass, fields
from pathlib import Path

import polars as pl

from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.plan import Plan
from mulsrs.api.plan_files import save_plan, warn_of
from mulsrs.errors import Fault, InputError
from mulsrs.files import results_folder, user_path
from mulsrs.plans import AnyPlan, PlanData, check_folder
from mulsrs.results import Illustrated
from mulsrs.solver import Progress
from mulsrs.studies.case_files import check_room_for_case, write_case
from mulsrs.studies.runs import Workforce
from mulsrs.studies.stress import StressStudy, run_stress


@dataclass(frozen=True, eq=False, repr=False)
class Stress(Illustrated):
    """The results of `mulsrs.stress`."""

    _study: StressStudy

    @property
    def failures(self) -> pl.DataFrame:
        """A row for each failure and surge, worst first: by `parcels_lost`, then `extra_cost`."""
        return self._study.failures

    def rerouted(self, kind: str, id: str) -> Plan | DoorToDoorPlan:
        """The plan behind one row, made again.

        Its `case` is the case as failed or surged, which its `save` writes to the subfolder `case`.
        """
        data = self._study.rerouted(kind, id)
        as_rerouted = _Rerouted if isinstance(data, PlanData) else _ReroutedDoorToDoor
        return as_rerouted(**{field.name: getattr(data, field.name) for field in fields(data)})

    def summary(self) -> str:
        """The findings in plain words."""
        return self._study.summary()

    def save(self, folder: str | Path) -> None:
        """Writes `failures.csv` and `report.html`."""
        self._study.save(user_path(folder))

    def __repr__(self) -> str:
        return f"<Stress of {self._study.title}>"


class _Rerouted(Plan):
    """A plan for a case that is in no folder yet."""

    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes the plan's results, and in `case` the case to check and draw it with."""
        warn_of(_save_with_case(self, user_path(folder), figures))


class _ReroutedDoorToDoor(DoorToDoorPlan):
    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes the plan's results, and in `case` the case to check and draw it with."""
        warn_of(_save_with_case(self, user_path(folder), figures))


def _save_with_case(plan: AnyPlan, folder: Path, figures: str) -> list[str]:
    check_folder(folder, plan.case)
    check_room_for_case(folder / "case")
    with results_folder(folder) as stage:
        notes = save_plan(plan, stage, figures)
        write_case(plan.case, stage / "case")
    return notes


def stress(
    plan: Plan | DoorToDoorPlan,
    *,
    surge: float = 0.3,
    seed: int = 1,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    progress: Progress | None = None,
) -> Stress:
    """Fails each open station and hub, and each link and line in use, and reroutes over the rest.

    Door to door it fails each open site, and each lift, train and line in use. It also gives each
    depot in turn more parcels, by the share `surge`. With `out`, every finished run is saved there
    at once, and the same call resumes an interrupted test.
    """
    if not isinstance(plan, AnyPlan):
        remedy = "Get one from mulsrs.plan or mulsrs.load_plan."
        raise InputError(Fault("stress takes a Plan", remedy))
    study = run_stress(
        plan,
        surge=surge,
        seed=seed,
        workforce=Workforce(workers, threads, scheduler),
        out=None if out is None else user_path(out),
        progress=progress,
    )
    return Stress(study)


def saving_notes(result: Stress) -> tuple[str, ...]:
    """What the summary says of a table that could not be written under its own name."""
    return result._study.saving_notes
