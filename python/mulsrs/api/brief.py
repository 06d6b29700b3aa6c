"""The public `brief`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.plan import as_plan
from mulsrs.api.plan_files import save_plan, warn_of
from mulsrs.case import Case
from mulsrs.files import results_folder, user_path
from mulsrs.plans import check_folder, checked_case
from mulsrs.plans.door_to_door import SCENARIO
from mulsrs.results import Viewable
from mulsrs.solver import Options, Progress
from mulsrs.studies.brief import (
    PLAN_FOLDER,
    BriefData,
    check_language,
    read_brief,
    record_data,
    run_brief,
)
from mulsrs.studies.runs import Workforce


@dataclass(frozen=True, eq=False, repr=False)
class Brief(Viewable):
    """The result of `mulsrs.brief`."""

    _data: BriefData
    _language: str = "en"

    @property
    def verdict(self) -> str:
        """`pays`, `does_not_pay` or `too_close`."""
        return self._data.record.verdict

    @property
    def plan(self) -> DoorToDoorPlan:
        return as_plan(self._data.plan)

    @property
    def record(self) -> dict[str, Any]:
        """What `brief.json` holds: every figure on the pages."""
        return record_data(self._data.record)

    def summary(self) -> str:
        """The findings in a few lines of English."""
        return self._data.summary()

    def save(self, folder: str | Path, *, language: str | None = None) -> None:
        """Writes `brief.html`, `brief.json` and `plan/`; by default in the brief's own language."""
        warn_of(_save(self._data, user_path(folder), language or self._language))

    def __repr__(self) -> str:
        return f"<Brief of {self._data.record.case!r}: {self.verdict}>"


def brief(
    case: Case,
    *,
    futures: int = 50,
    tariff: float | None = None,
    language: str = "en",
    method: str = "auto",
    objective: str = "system",
    min_parcels: float | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    start: DoorToDoorPlan | str | Path | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    progress: Progress | None = None,
) -> Brief:
    """Plans a case door to door, tries the plan in `futures`, and finds what would turn its gain.

    With `tariff`, a price a parcel, it also tells what each side makes. The other options are
    those of `mulsrs.sweep`. With `out`, each finished run is kept there, so that the same call
    resumes, and the brief is saved there.
    """
    check_language(language)
    options = Options(
        scenario=SCENARIO,
        method=method,
        objective=objective,
        min_parcels=min_parcels,
        seed=seed,
        time_limit=time_limit,
    )
    folder = None if out is None else user_path(out)
    data = run_brief(
        checked_case(case),
        options,
        overrides=overrides or {},
        start=start,
        futures=futures,
        tariff=tariff,
        workforce=Workforce(workers, threads, scheduler),
        out=folder,
        progress=progress,
    )
    if folder:
        data = replace(data, remarks=(*data.remarks, *_save(data, folder, language)))
    return Brief(data, language)


def load_brief(case: Case, path: str | Path) -> Brief:
    """Reads `brief.json`, or the folder that holds it, and the plan beside it."""
    return Brief(read_brief(checked_case(case), path))


def _save(data: BriefData, folder: Path, language: str) -> list[str]:
    """Returns notes on what could not be exported."""
    check_folder(folder, data.plan.case)
    check_folder(folder / PLAN_FOLDER, data.plan.case)
    with results_folder(folder) as stage:
        data.write(stage, language)
        return save_plan(data.plan, stage / PLAN_FOLDER, "svg")
