"""The public `roadmap`."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.plan import Plan, as_plan
from mulsrs.api.plan_files import warn_of
from mulsrs.case import Case
from mulsrs.files import user_path
from mulsrs.plans import checked_case, scenario_of
from mulsrs.results import Illustrated
from mulsrs.solver import Options, Progress
from mulsrs.studies import roadmap as study
from mulsrs.studies.roadmap import Appraisal, RoadmapData, SimplePolicy


@dataclass(frozen=True, eq=False, repr=False)
class Roadmap(Illustrated):
    """What to build when, and what that is worth. Made by `roadmap` or `load_roadmap`."""

    _data: RoadmapData

    @property
    def npv(self) -> float:
        """The present value of the savings, in which capital is an annuity.

        Door to door, they are those on the design by road in the same years.
        """
        return self.appraisal.npv

    @property
    def social_npv(self) -> float:
        """With the external cost saved."""
        return self.appraisal.social_npv

    @property
    def bound(self) -> float | None:
        """No roadmap has a greater `npv` or, with the social objective, `social_npv`."""
        return self._data.bound

    @property
    def appraisal(self) -> Appraisal:
        """The parts of the `npv`, the benefit-cost ratio, payback, and the break-even growth."""
        return self._data.appraisal

    @property
    def policies(self) -> Mapping[str, SimplePolicy]:
        """`stage_by_stage` and `at_once`, each with `npv`, `social_npv` and `keeps_budget`."""
        return self._data.policies

    @cached_property
    def plans(self) -> Mapping[int, Plan | DoorToDoorPlan]:
        """By the year in which the stage starts."""
        stages = zip(self._data.horizon.years, self._data.plans, strict=True)
        return {year: as_plan(plan) for year, plan in stages}

    @property
    def stages(self) -> pl.DataFrame:
        """One row a stage: its years, capital and sites, and what it costs and saves a day."""
        return self._data.stages

    @property
    def building(self) -> pl.DataFrame:
        """The order of building: year, kind, id, name, capital_cost, and the site's parcels."""
        return self._data.building

    @property
    def yearly(self) -> pl.DataFrame:
        """One row a year: capital spent, running cost, costs saved, and their discounted sums."""
        return self._data.yearly

    def summary(self) -> str:
        """The stages, and the findings in plain words."""
        return study.summary(self._data)

    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes `roadmap.json`, `roadmap.xlsx`, `report.html`, and a folder for each stage."""
        warn_of(study.save_roadmap(self._data, user_path(folder), figures))

    def __repr__(self) -> str:
        return f"<Roadmap of {study.title(self._data)}>"


class RoadmapInterrupted(KeyboardInterrupt):
    """Ctrl-C or `cancel`, with the best roadmap found by then."""

    def __init__(self, roadmap: Roadmap) -> None:
        super().__init__()
        self.roadmap = roadmap


def roadmap(
    case: Case,
    *,
    years: Sequence[int],
    until: int,
    growth: float = 0.0,
    budget: float | Sequence[float] | None = None,
    scenario: str | None = None,
    objective: str = "system",
    max_terminals: int | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Roadmap:
    """Chooses what to build in the stages that start in `years`, for the greatest present value.

    `until` is the last year that counts, and `growth` that of demand: 0.06 is 6% a year. `budget`
    limits the capital that a stage adds: one amount for every stage, or one for each. Ctrl-C, or
    setting `cancel`, raises a KeyboardInterrupt whose `roadmap` is the best so far.
    """
    horizon = study.checked_horizon(years, until, growth, budget)
    options = Options(
        scenario=scenario_of(case, scenario),
        service="optimal",
        objective=objective,
        max_terminals=max_terminals,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
    )
    case = checked_case(case).with_overrides(overrides or {})
    found = study.run_roadmap(case, horizon, options, progress, cancel)
    if found.is_interrupted:
        raise RoadmapInterrupted(Roadmap(found))
    return Roadmap(found)


def load_roadmap(case: Case, path: str | Path) -> Roadmap:
    """Reads `roadmap.json`, or the folder that holds it, and the stages' plans beside it."""
    return Roadmap(study.read_roadmap(checked_case(case), path))


def data_of(result: Roadmap) -> RoadmapData:
    return result._data
