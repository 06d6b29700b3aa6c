"""The public `frontier`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.interruption import handing_over_the_best_so_far
from mulsrs.api.plan import Plan, as_plan
from mulsrs.api.plan_files import warn_of
from mulsrs.case import Case
from mulsrs.files import user_path
from mulsrs.plans import checked_case, scenario_of
from mulsrs.results import Illustrated
from mulsrs.solver import Options, Progress
from mulsrs.studies.frontier import FrontierStudy, run_frontier, with_factors


@dataclass(frozen=True, eq=False, repr=False)
class Frontier(Illustrated):
    """The results of `mulsrs.frontier`."""

    plans: tuple[Plan | DoorToDoorPlan, ...]
    """One for each row of `points`."""
    ranked: Plan | None
    """The paper's plan, to compare with. Door to door has none."""
    _study: FrontierStudy

    @property
    def points(self) -> pl.DataFrame:
        """One row for each plan, from the cheapest to the one with most relief, or most parcels."""
        return self._study.points

    def summary(self) -> str:
        """The points, and the findings in plain words."""
        return self._study.summary()

    def save(self, folder: str | Path, *, figures: str = "svg") -> None:
        """Writes `frontier.csv`, `report.html`, its figures, and each plan in its own folder."""
        warn_of(save_frontier(self, user_path(folder), figures))

    def __repr__(self) -> str:
        return f"<Frontier of {self._study.title}>"


class FrontierInterrupted(KeyboardInterrupt):
    """Ctrl-C, with the points found by then."""

    def __init__(self, frontier: Frontier) -> None:
        super().__init__()
        self.frontier = frontier


def frontier(
    case: Case,
    *,
    points: int = 10,
    scenario: str | None = None,
    objective: str = "system",
    max_terminals: int | None = None,
    overrides: Mapping[str, float | int | str] | None = None,
    parcels_per_van: float | None = None,
    van_co2_g_per_km: float | None = None,
    rail_co2_g_per_parcel_km: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Frontier:
    """Plans the optimal service at even levels of relief, from the cheapest plan's to the most.

    Door to door, the levels are of parcels by metro. A plan that another matches in level and
    cost is left out, and another level tried in its place. `parcels_per_van` and `van_co2_g_per_km`
    override the settings `parcels_per_vehicle` and `co2_g_per_km` of every vehicle but the truck.
    `time_limit` is for all points together.
    """
    options = Options(
        scenario=scenario_of(case, scenario),
        service="optimal",
        objective=objective,
        max_terminals=max_terminals,
        seed=seed,
        threads=threads,
        time_limit=time_limit,
    )
    case = with_factors(
        checked_case(case),
        overrides or {},
        parcels_per_van=parcels_per_van,
        van_co2_g_per_km=van_co2_g_per_km,
        rail_co2_g_per_parcel_km=rail_co2_g_per_parcel_km,
    )
    with handing_over_the_best_so_far():
        study = run_frontier(case, options, points, progress)
    ranked = None if study.ranked is None else as_plan(study.ranked)
    result = Frontier(tuple(as_plan(plan) for plan in study.plans), ranked, study)
    if study.is_interrupted:
        raise FrontierInterrupted(result)
    return result


def save_frontier(result: Frontier, folder: Path, figures: str) -> list[str]:
    """Returns notes on what could not be drawn."""
    return result._study.save(folder, figures)
