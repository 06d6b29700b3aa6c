"""The public `sweep`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.plan import Plan
from mulsrs.case import Case
from mulsrs.files import user_path
from mulsrs.plans import checked_case, scenario_of
from mulsrs.results import Illustrated
from mulsrs.solver import Options, Progress
from mulsrs.studies.runs import Workforce
from mulsrs.studies.sweep import SweepStudy, idle_sentence, run_sweep


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Illustrated):
    """The results of `mulsrs.sweep`."""

    _study: SweepStudy

    @property
    def runs(self) -> pl.DataFrame:
        """A row for each run: the keys varied and drawn, `total`, the metrics, and any `error`."""
        return self._study.tables.runs

    @property
    def sites(self) -> pl.DataFrame:
        """How often each site is open, most often first: kind, station, name, opened, and so on."""
        return self._study.tables.sites

    @property
    def influence(self) -> pl.DataFrame:
        """Which inputs matter most: result, input, share (of the variance), correlation."""
        return self._study.tables.influence

    @property
    def levels(self) -> pl.DataFrame:
        """A row for each level of each varied key: key, level, plans, beat_all_road, and so on."""
        return self._study.tables.levels

    def case(self, run: int) -> Case:
        """The case with one run's settings and demand."""
        return self._study.case_of(run)

    def summary(self) -> str:
        """The findings in plain words."""
        return self._study.summary()

    def save(self, folder: str | Path) -> None:
        """Writes `runs.csv`, `sites.csv`, `influence.csv`, `levels.csv` and `report.html`."""
        self._study.save(user_path(folder))

    def __repr__(self) -> str:
        return f"<Sweep of {self._study.title}>"


def sweep(
    case: Case,
    *,
    vary: Mapping[str, Iterable[float | int | str]] | None = None,
    samples: int | None = None,
    draw: Mapping[str, float | str] | None = None,
    scenario: str | None = None,
    method: str = "auto",
    service: str = "ranked",
    objective: str = "system",
    min_relief: float | None = None,
    max_terminals: int | None = None,
    min_parcels: float | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    from_plan: Plan | DoorToDoorPlan | str | Path | None = None,
    keep: str | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Plans every combination of the values in `vary`, each for `samples` draws from `draw`.

    The other options are those of `mulsrs.plan`, and hold for each run, unless `vary` has
    `seed` or `method`. With `out`, every finished run is saved there at once, with its plan, and
    the same call resumes an interrupted sweep.
    """
    options = Options(
        scenario=scenario_of(case, scenario),
        method=method,
        service=service,
        objective=objective,
        min_relief=min_relief,
        max_terminals=max_terminals,
        min_parcels=min_parcels,
        keep=keep,
        seed=seed,
        time_limit=time_limit,
    )
    study = run_sweep(
        checked_case(case),
        options,
        overrides=overrides or {},
        vary=vary or {},
        samples=samples,
        draw=draw or {},
        from_plan=from_plan,
        workforce=Workforce(workers, threads, scheduler),
        out=None if out is None else user_path(out),
        progress=progress,
    )
    return Sweep(study)


def saving_notes(result: Sweep) -> tuple[str, ...]:
    """What the summary says of keys that changed nothing, and of the files that were written."""
    study = result._study
    return tuple(filter(None, [idle_sentence(study.tables.idle_keys), *study.saving_notes]))
