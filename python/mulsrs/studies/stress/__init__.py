"""A plan under each single failure and surge: what breaks it?"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from mulsrs.api.plan import Plan
from mulsrs.case import plain_number
from mulsrs.errors import Fault, InputError
from mulsrs.plans import check_folder, counted, money, paragraphs, write_csv
from mulsrs.solver import Options
from mulsrs.studies.runs import Outcome, conduct, remarks
from mulsrs.studies.stress import words
from mulsrs.studies.stress.failures import failures_of
from mulsrs.studies.stress.job import StressJob

MAX_SURGE = 10


@dataclass(frozen=True, eq=False, repr=False)
class Stress:
    """The results of `mulsrs.stress`."""

    _job: StressJob
    _outcomes: Mapping[int, Outcome]

    @cached_property
    def failures(self) -> pl.DataFrame:
        """One row for each failure and surge, by `parcels_lost` and then `extra_cost`, worst first."""
        return self._job.table(self._outcomes)

    def rerouted(self, kind: str, id: str) -> Plan:
        """The plan behind one row, made again. Its `case` is the case as failed or surged."""
        for failure in self._job.failures:
            if (failure.kind, failure.id) == (kind, id):
                return self._job.rerouted(failure)
        raise InputError(
            Fault(
                f"there is no failure {kind!r}, {id!r}",
                "Give the kind and id of a row of `failures`.",
            )
        )

    def summary(self) -> str:
        """The findings in plain words."""
        return f"{self._title()}. All figures are per day.\n\n{paragraphs(self._paragraphs())}"

    def save(self, folder: str | Path) -> None:
        """Writes `failures.csv` and `report.html`."""
        from mulsrs.studies.stress.page import stress_page

        folder = Path(folder)
        check_folder(folder, self._job.plan.case)
        write_csv(self.failures, folder / "failures.csv")
        page = stress_page(
            self._title(), self._paragraphs(), self._job.plan, self._job.failures, self.failures
        )
        page.write(folder / "report.html")

    def __repr__(self) -> str:
        return f"<Stress of {self._title()}>"

    def _title(self) -> str:
        plan = self._job.plan
        return f"{plan.case.name}, {plan.scenario} scenario, {counted(len(self._job), 'run')}"

    def _paragraphs(self) -> list[tuple[str, str]]:
        case, metrics = self._job.plan.case, self._job.plan.metrics
        cost = money(case.currency, metrics.system_cost)
        intact = (
            f"The plan carries {metrics.parcels_served:,.0f} parcels at a system cost of {cost}."
        )
        return [
            ("Verdict", words.headline(self.failures)),
            ("Intact", f"{intact} Parcels that it can no longer carry are lost to the road."),
            *words.findings(self.failures, self._job.surge, case.currency),
            *(("Note", note) for note in (*remarks(self._outcomes), *case.notes)),
        ]


def stress(
    plan: Plan,
    *,
    surge: float = 0.3,
    seed: int = 1,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Stress:
    """Fails each open station, open hub, used link and used line in turn, and reroutes over what is built.

    It also gives each depot in turn more parcels, by the share `surge`. With `out`, every finished run is saved
    there at once, and the same call resumes an interrupted test.
    """
    if not isinstance(plan, Plan):
        raise InputError(
            Fault("stress takes a Plan", "Get one from mulsrs.plan or mulsrs.load_plan.")
        )
    share = plain_number(surge)
    if share is None or not 0 <= share <= MAX_SURGE:
        raise InputError(
            Fault(
                f"surge is {surge!r}",
                f"Give a share from 0 to {MAX_SURGE}: 0.3 is 30% more parcels.",
            )
        )
    job = StressJob(plan, failures_of(plan), share, Options(seed=seed).seed)
    folder = None if out is None else Path(out)
    if folder:
        check_folder(folder, plan.case)
    outcomes = conduct(
        job,
        out=folder,
        write_table=lambda done, folder: write_csv(job.table(done), folder / "failures.csv"),
        workers=workers,
        threads=threads,
        scheduler=scheduler,
        progress=progress,
    )
    result = Stress(job, outcomes)
    if folder:
        result.save(folder)
    return result
