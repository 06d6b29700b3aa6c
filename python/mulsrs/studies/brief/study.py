"""A brief, from its arguments to its files."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path

from mulsrs._core import VERSION
from mulsrs.case import Case, Value, plain_number, require_door_to_door
from mulsrs.errors import Fault, InfeasibleError, InputError
from mulsrs.files import sole_writer, user_path, write_text
from mulsrs.plans import check_folder
from mulsrs.plans.door_to_door import DoorToDoorData, document_in, plan_from, plan_json
from mulsrs.solver import Options, Progress, solve_door_to_door
from mulsrs.studies.brief import figures
from mulsrs.studies.brief.futures import FuturesJob
from mulsrs.studies.brief.page import brief_html, brief_summary
from mulsrs.studies.brief.planner import Planner
from mulsrs.studies.brief.record import FILE, BriefRecord, read_record, record_json
from mulsrs.studies.brief.rivals import with_the_better_road, with_what_a_pilot_found
from mulsrs.studies.brief.switching import SwitchingJob, find_turns
from mulsrs.studies.runs import (
    Job,
    Outcomes,
    Workforce,
    case_digest,
    check_count,
    conduct,
    designs_digest,
    digest,
    remarks,
)

PAGE = "brief.html"
PLAN_FOLDER = "plan"

_PILOT_PARCELS = 1000  # about what Madrid's carries
_MOST_PILOT_SHARE = 0.1
_NO_TRUCKS: dict[str, Value] = {"terminals.by_truck": False, "lockers.by_truck": False}


@dataclass(frozen=True, eq=False)
class BriefData:
    plan: DoorToDoorData
    record: BriefRecord
    remarks: tuple[str, ...] = ()
    """On how the runs went."""

    def summary(self) -> str:
        return brief_summary(self.record, self.remarks)

    def html(self, language: str) -> str:
        return brief_html(self.record, self.plan, language)

    def write(self, folder: Path, language: str) -> None:
        """All but the plan."""
        write_text(folder / PAGE, self.html(language))
        write_text(folder / FILE, record_json(self.record))


def read_brief(case: Case, path: str | Path) -> BriefData:
    path = user_path(path)
    file = path / FILE if path.is_dir() else path
    record = read_record(file)
    plan_folder = file.parent / PLAN_FOLDER
    return BriefData(plan_from(case, document_in(plan_folder), str(plan_folder)), record)


def run_brief(
    case: Case,
    options: Options,
    *,
    overrides: Mapping[str, Value],
    start: object,
    futures: int,
    tariff: float | None,
    workforce: Workforce,
    out: Path | None,
    progress: Progress | None,
) -> BriefData:
    case = case.with_overrides(overrides)
    require_door_to_door(case)
    check_count("futures", futures or 0)
    _check_tariff(tariff)
    if out:
        check_folder(out, case)
    with sole_writer(out, "a study") if out else nullcontext():
        runs = _Runs(case, options, workforce, out, progress)
        plan = runs.plan(start)
        pilot = None if plan.parcels.by_metro else runs.pilot(Planner.of(plan, options))
        if pilot:
            plan = with_what_a_pilot_found(plan, pilot)
            pilot = None if plan.parcels.by_metro else with_the_better_road(pilot, plan)
        planner = Planner.of(plan, options)
        drawn = runs.conduct("futures", FuturesJob(planner, futures))
        prospects = figures.futures_of(plan, drawn)
        hurdle = figures.hurdle_of(plan, prospects)
        is_beaten_by_trucks = plan.gain <= hurdle and plan.by_road.parcels.by_truck > 0
        under_ban = runs.under_ban(planner) if is_beaten_by_trucks else None
        job = SwitchingJob.of(planner, filter(None, [plan, pilot]), hurdle)
        turns = find_turns(job, partial(runs.conduct, "switching values"))
    values = figures.switching_values_of(plan, turns)
    record = figures.record_of(
        plan, prospects, values, pilot=pilot, under_ban=under_ban, tariff=tariff
    )
    return BriefData(plan, record, tuple(remarks(drawn)))


def _check_tariff(tariff: object) -> None:
    if tariff is None:
        return
    if isinstance(tariff, str) or (price := plain_number(tariff)) is None or price < 0:
        raise InputError(Fault(f"the tariff is {tariff!r}", "Give a price a parcel, of 0 or more."))


@dataclass(frozen=True)
class _Runs:
    """Stores each run under a digest of its inputs, so that a folder serves an edited case too."""

    case: Case
    options: Options
    workforce: Workforce
    out: Path | None
    progress: Progress | None

    def plan(self, start: object) -> DoorToDoorData:
        earlier = None if start is None else document_in(start)
        inputs = {
            "case": case_digest(self.case),
            "overrides": dict(self.case.overrides),
            "options": repr(asdict(self.options)),
            "start": earlier and designs_digest(earlier),
        }
        options = replace(self.options, threads=self.workforce.threads)
        return self._stored(
            "plan",
            inputs,
            lambda: solve_door_to_door(self.case, options, start=earlier, progress=self.progress),
        )

    def pilot(self, planner: Planner) -> DoorToDoorData | None:
        """None if no way was found for so many parcels to ride."""
        parcels = min(_PILOT_PARCELS, _MOST_PILOT_SHARE * float(self.case.demand["parcels"].sum()))
        try:
            return self._variant("pilot", planner.with_riders(parcels), {})
        except InfeasibleError:
            return None

    def under_ban(self, planner: Planner) -> DoorToDoorData:
        return self._variant("ban on trucks", planner, _NO_TRUCKS)

    def conduct(self, name: str, job: Job) -> Outcomes:
        return conduct(
            job,
            self.workforce,
            out=self._place(name, job.identity()),
            update=lambda *_: None,
            progress=self._progress_of(name),
        )

    def _variant(
        self, name: str, planner: Planner, overrides: Mapping[str, Value]
    ) -> DoorToDoorData:
        threads, progress = self.workforce.threads, self._progress_of(name)
        return self._stored(
            name,
            planner.identity(),
            lambda: planner.anew(overrides, threads, planner.plan, progress),
        )

    def _stored(
        self, name: str, inputs: Mapping[str, object], make: Callable[[], DoorToDoorData]
    ) -> DoorToDoorData:
        folder = self._place(name, inputs)
        if folder is None:
            return make()
        with suppress(InputError):  # it is missing or damaged, and so is made again
            return plan_from(self.case, document_in(folder))
        plan = make()
        write_text(folder / "plan.json", plan_json(plan))
        return plan

    def _place(self, name: str, inputs: Mapping[str, object]) -> Path | None:
        folder = f"{name.replace(' ', '-')}-{digest([VERSION, repr(inputs)])}"
        return self.out / "runs" / folder if self.out else None

    def _progress_of(self, name: str) -> Progress | None:
        progress = self.progress
        return (lambda _, done: progress(name, done)) if progress else None
