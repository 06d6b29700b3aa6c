"""A stress test, from its arguments to its files."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from mulsrs.case import plain_number
from mulsrs.errors import Fault, InputError
from mulsrs.plans import PLAN_FILES, AnyPlan, PlanData, check_folder
from mulsrs.report.kit import Page
from mulsrs.solver import Options, Progress
from mulsrs.studies.folders import update_table, writable_name, write_study
from mulsrs.studies.opening import Findings, notes
from mulsrs.studies.runs import Outcomes, Workforce, conduct, portable, remarks
from mulsrs.studies.stress.door_to_door import DoorToDoorStressJob
from mulsrs.studies.stress.job import StressJob
from mulsrs.studies.stress.page import stress_page
from mulsrs.studies.stress.paper import PaperStressJob
from mulsrs.words import counted, paragraphs

MAX_SURGE = 10
_TABLE = "failures.csv"


@dataclass(frozen=True, eq=False)
class StressStudy:
    plan: AnyPlan
    job: StressJob[Any]
    outcomes: Outcomes
    saving_notes: tuple[str, ...] = ()

    @cached_property
    def failures(self) -> pl.DataFrame:
        return self.job.table(self.outcomes)

    @property
    def title(self) -> str:
        runs = counted(len(self.job), "run")
        return f"{self.plan.case.name}, {self.plan.scenario} scenario, {runs}"

    def rerouted(self, kind: str, id: str) -> AnyPlan:
        for failure in self.job.failures:
            if failure.kind == kind and failure.id == id:
                rerouted: AnyPlan = replace(self.job, plan=self.plan).rerouted(failure)
                return rerouted
        remedy = "Give the kind and id of a row of `failures`."
        raise InputError(Fault(f"there is no failure {kind!r}, {id!r}", remedy))

    def summary(self) -> str:
        return f"{self.title}. All figures are per day.\n\n{paragraphs(self._findings())}"

    def page(self) -> Page:
        job = replace(self.job, plan=self.plan)
        return stress_page(self.title, self._findings(), job, self.failures)

    def save(self, folder: Path, table_name: str = _TABLE) -> None:
        check_folder(folder, self.plan.case)
        write_study(folder, {table_name: self.failures}, self.page(), keep=(_TABLE, *PLAN_FILES))

    def _findings(self) -> Findings:
        return [
            *self.job.findings(self.failures),
            *notes(*self.saving_notes, *remarks(self.outcomes), *self.plan.case.notes),
        ]


def run_stress(
    plan: AnyPlan,
    *,
    surge: float,
    seed: int,
    workforce: Workforce,
    out: Path | None,
    progress: Progress | None,
) -> StressStudy:
    share = plain_number(surge)
    if share is None or not 0 <= share <= MAX_SURGE:
        remedy = f"Give a share from 0 to {MAX_SURGE}: 0.3 is 30% more parcels."
        raise InputError(Fault(f"surge is {surge!r}", remedy))
    travelling_plan = replace(plan, case=portable(plan.case))
    kind: type[StressJob[Any]] = (
        PaperStressJob if isinstance(plan, PlanData) else DoorToDoorStressJob
    )
    job = kind(travelling_plan, kind.failures_of(plan), share, Options(seed=seed).seed)
    if out:
        check_folder(out, plan.case)

    def update(done: Outcomes, folder: Path) -> None:
        update_table(job.table(done), folder / _TABLE)

    outcomes = conduct(job, workforce, out=out, update=update, progress=progress)
    study = StressStudy(plan, job, outcomes)
    if out:
        table_name, saving_notes = writable_name(study.failures, out / _TABLE)
        study = replace(study, saving_notes=tuple(saving_notes))
        study.save(out, table_name)
    return study
