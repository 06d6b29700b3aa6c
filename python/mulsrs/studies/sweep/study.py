"""A sweep, from its arguments to its files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from mulsrs.case import Case, Value
from mulsrs.errors import Fault, InputError
from mulsrs.plans import PLAN_FILES, AnyPlanSource, check_folder
from mulsrs.report.kit import Page
from mulsrs.solver import Options, Progress
from mulsrs.studies import case_files
from mulsrs.studies.folders import update_table, writable_name, write_study
from mulsrs.studies.opening import Findings, notes
from mulsrs.studies.runs import (
    Outcome,
    Outcomes,
    Workforce,
    conduct,
    holds_study,
    portable,
    remarks,
    stored_identity,
)
from mulsrs.studies.sweep import first_release, words
from mulsrs.studies.sweep.experiment import experiment
from mulsrs.studies.sweep.job import SweepJob
from mulsrs.studies.sweep.kinds import sweep_kind
from mulsrs.studies.sweep.page import sweep_page
from mulsrs.studies.sweep.tables import Tables, case_name, runs_table, tabulate
from mulsrs.words import counted, paragraphs

_TABLE = "runs.csv"


@dataclass(frozen=True, eq=False)
class SweepStudy:
    case: Case
    job: SweepJob
    tables: Tables
    remarks: tuple[str, ...]
    saving_notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        options = self.job.options
        runs = counted(len(self.job), "run")
        title = f"{self.case.name}, {options.scenario} scenario, {runs}"
        is_seeded_otherwise = "seed" in self.job.experiment.future(1).options
        return title if is_seeded_otherwise else f"{title}, seed {options.seed}"

    def case_of(self, run: int) -> Case:
        if run not in range(1, len(self.job) + 1):
            remedy = f"Give a number from 1 to {len(self.job)}."
            raise InputError(Fault(f"there is no run {run!r}", remedy))
        future = self.job.experiment.future(run)
        return future.with_noise(self.case, self.job.options.seed).with_overrides(future.overrides)

    def summary(self) -> str:
        experiment = self.job.experiment
        inputs = [(how, f"{key}={values}") for how, key, values in words.inputs(experiment)]
        parts = [
            f"{self.title}. All figures are per day.",
            paragraphs(inputs),
            words.grid_text(experiment, self.tables.runs),
            paragraphs(self._findings()),
        ]
        return "\n\n".join(filter(None, parts))

    def page(self) -> Page:
        return sweep_page(self.title, self._findings(), self.case, self.job.experiment, self.tables)

    def save(self, folder: Path, table_name: str = _TABLE) -> None:
        check_folder(folder, self.case)
        tables = {
            table_name: self.tables.runs,
            "sites.csv": self.tables.sites,
            "influence.csv": self.tables.influence,
        }
        if self.job.experiment.varied:
            tables["levels.csv"] = self.tables.levels
        keep = (_TABLE, *(PLAN_FILES if self.job.earlier else ()))
        write_study(folder, tables, self.page(), keep=keep)

    def _findings(self) -> Findings:
        return [
            *words.findings(self.tables, self.job.experiment, self.case.currency, self.job.options),
            *notes(*self.remarks, *self.saving_notes, *self.case.notes),
        ]


def run_sweep(
    case: Case,
    options: Options,
    *,
    overrides: Mapping[str, Value],
    vary: Mapping[str, Iterable[Value]],
    samples: int | None,
    draw: Mapping[str, Value],
    from_plan: AnyPlanSource | None,
    workforce: Workforce,
    out: Path | None,
    progress: Progress | None,
) -> SweepStudy:
    options.check_kept_plan(from_plan)
    kind = sweep_kind(options)
    futures = experiment(
        case,
        overrides=overrides,
        vary=vary,
        samples=samples,
        draw=draw,
        seed=int(options.seed),
        stored_draws=stored_identity(out).get("draw") if out else None,
        kind=kind,
    )
    # A plan of another city is one mistake, not a failure of each run.
    earlier = kind.earlier_plan(case, options, futures.future(1).overrides, from_plan)
    job = SweepJob(portable(case), futures, earlier, options)
    if out:
        check_folder(out, case)
        _check_cases_folder(out, len(job))

    files = _RunFiles(job, is_resumed=out is not None and holds_study(out))
    outcomes = conduct(job, workforce, out=out, update=files.update, progress=progress)
    if out:
        outcomes = files.complete(outcomes, out)
    study = SweepStudy(case, job, tabulate(case, futures, outcomes), tuple(remarks(outcomes)))
    if out:
        table_name, saving_notes = writable_name(study.tables.runs, out / _TABLE)
        study = replace(study, saving_notes=(*saving_notes, *words.checking(study.tables.runs)))
        study.save(out, table_name)
    return study


def _check_cases_folder(out: Path, runs: int) -> None:
    """A sweep that has not begun there must not write over cases that the user keeps there."""
    if not holds_study(out):
        for number in range(1, runs + 1):
            case_files.check_room_for_case(out / case_name(number))


class _RunFiles:
    """Keeps `runs.csv` and `cases/` in step with the runs that are stored."""

    def __init__(self, job: SweepJob, is_resumed: bool) -> None:
        self._job = job
        self._is_resumed = is_resumed
        self._completed: dict[int, Outcome] = {}

    def update(self, done: Outcomes, folder: Path) -> None:
        update_table(runs_table(self._job.experiment, self.complete(done, folder)), folder / _TABLE)

    def complete(self, done: Outcomes, folder: Path) -> Outcomes:
        """The outcomes with all of today's figures. Writes each case that they name."""
        for number in sorted(done.keys() - self._completed.keys()):
            outcome = done[number]
            case_of: Callable[[int], Case] = self._job.noisy_case
            if first_release.made(outcome):
                outcome = first_release.upgraded(self._job, number, outcome, folder)
                case_of = partial(first_release.case_of, self._job)
            place = folder / case_name(number)
            is_there = self._is_resumed and case_files.is_written(place)
            if outcome.figures.get("has_own_case") and not is_there:
                case_files.write_case(case_of(number), place)
            self._completed[number] = outcome
        return self._completed
