"""A plan for each of many futures: how sure is the answer?"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from mulsrs.api.plan import Plan
from mulsrs.case import Case
from mulsrs.errors import Fault, InputError
from mulsrs.plans import check_folder, counted, document_in, paragraphs, read_kept, write_csv
from mulsrs.solver import Options, a_case
from mulsrs.studies.runs import conduct, remarks
from mulsrs.studies.sweep import tables, words
from mulsrs.studies.sweep.design import design
from mulsrs.studies.sweep.job import SweepJob


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The results of `mulsrs.sweep`."""

    _job: SweepJob
    _tables: tables.Tables
    _remarks: list[str]

    @property
    def runs(self) -> pl.DataFrame:
        """One row for each run: the keys varied and drawn, `total`, the metrics, and an `error` if it failed."""
        return self._tables.runs

    @property
    def sites(self) -> pl.DataFrame:
        """How often each station and hub is open, most often first: kind, station, name, opened, mean_parcels."""
        return self._tables.sites

    @property
    def influence(self) -> pl.DataFrame:
        """Which inputs matter most: result, input, share (of that result's variance), correlation."""
        return self._tables.influence

    def case(self, run: int) -> Case:
        """The case with one run's settings and demand. With the sweep's options, it plans to that run's row."""
        if run not in range(1, len(self._job) + 1):
            raise InputError(
                Fault(f"there is no run {run!r}", f"Give a number from 1 to {len(self._job)}.")
            )
        future = self._job.design.future(run)
        return future.with_demand(self._job.case, self._job.options.seed).with_overrides(
            future.overrides
        )

    def summary(self) -> str:
        """The findings in plain words."""
        given = [(how, f"{key}={values}") for how, key, values in words.inputs(self._job.design)]
        labelled = [*given, *words.each_run(self._job.design, self.runs), *self._paragraphs()]
        return f"{self._title()}. All figures are per day.\n\n{paragraphs(labelled)}"

    def save(self, folder: str | Path) -> None:
        """Writes `runs.csv`, `sites.csv`, `influence.csv` and `report.html`."""
        from mulsrs.studies.sweep.page import sweep_page

        folder = Path(folder)
        check_folder(folder, self._job.case)
        for name, table in self._tables._asdict().items():
            write_csv(table, folder / f"{name}.csv")
        page = sweep_page(
            self._title(), self._paragraphs(), self._job.case, self._job.design, self._tables
        )
        page.write(folder / "report.html")

    def __repr__(self) -> str:
        return f"<Sweep of {self._title()}>"

    def _title(self) -> str:
        job = self._job
        return f"{job.case.name}, {job.options.scenario} scenario, {counted(len(job), 'run')}, seed {job.options.seed}"

    def _paragraphs(self) -> list[tuple[str, str]]:
        job = self._job
        return [
            *words.findings(self._tables, job.case.currency, job.options.keep == "stations"),
            *(("Note", note) for note in (*self._remarks, *job.case.notes)),
        ]


def sweep(
    case: Case,
    *,
    vary: Mapping[str, Iterable[float | int | str]] | None = None,
    samples: int | None = None,
    draw: Mapping[str, float | str] | None = None,
    scenario: str = "networked",
    method: str = "auto",
    service: str = "ranked",
    min_relief: float | None = None,
    max_terminals: int | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    from_plan: Plan | str | Path | None = None,
    keep: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Sweep:
    """Plans every combination of the values in `vary`, each for `samples` draws from the distributions in `draw`.

    The other options are those of `mulsrs.plan`, and hold for each run. With `out`, every finished run is saved
    there at once, and the same call resumes an interrupted sweep.
    """
    options = Options(
        scenario=scenario,
        method=method,
        service=service,
        min_relief=min_relief,
        max_terminals=max_terminals,
        keep=keep,
        seed=seed,
        time_limit=time_limit,
    )
    if (from_plan is None) != (keep is None):
        raise InputError(
            "--from and --keep go together. Give the earlier plan, and what to keep of it."
        )
    if from_plan is not None and keep is not None:
        read_kept(
            case, from_plan, keep
        )  # a plan of another city is one mistake, not a failure of each run
    futures = design(
        a_case(case),
        overrides=overrides or {},
        vary=vary or {},
        samples=samples,
        draw=draw or {},
        seed=int(seed),
    )
    job = SweepJob(case, futures, None if from_plan is None else document_in(from_plan), options)
    folder = None if out is None else Path(out)
    if folder:
        check_folder(folder, case)
    outcomes = conduct(
        job,
        out=folder,
        write_table=lambda done, folder: write_csv(
            tables.runs_table(futures, done), folder / "runs.csv"
        ),
        workers=workers,
        threads=threads,
        scheduler=scheduler,
        progress=progress,
    )
    result = Sweep(job, tables.tabulate(case, futures, outcomes), remarks(outcomes))
    if folder:
        result.save(folder)
    return result
