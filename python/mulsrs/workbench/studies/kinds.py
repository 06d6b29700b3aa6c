"""Each study: what it asks the user, and how it is made from a variant's plan."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from mulsrs.api.brief import brief
from mulsrs.api.door_to_door import DoorToDoorPlan
from mulsrs.api.frontier import frontier
from mulsrs.api.plan import as_plan
from mulsrs.api.roadmap import roadmap
from mulsrs.api.schedule import schedule
from mulsrs.api.stress import stress
from mulsrs.case import plain_number
from mulsrs.errors import InputError
from mulsrs.plans import PlanData
from mulsrs.solver import Progress
from mulsrs.studies.brief import languages
from mulsrs.tables import quoted
from mulsrs.workbench.families import AnyPlan


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    value: str = ""
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Request:
    plan: AnyPlan
    values: Mapping[str, str]
    """What the user typed, by the key of the field."""
    out: Path
    threads: int | None
    progress: Progress

    def number(self, key: str) -> float:
        return _number(key, self.values[key])

    def whole(self, key: str) -> int:
        return _whole(key, self.values[key])

    def items(self, key: str) -> list[str]:
        """The parts of a list with commas."""
        return [item.strip() for item in self.values[key].split(",") if item.strip()]


@dataclass(frozen=True)
class Study:
    title: str
    fields: tuple[Field, ...]
    make: Callable[[Request], None]
    page: str = "report.html"


def _brief(request: Request) -> None:
    plan = as_plan(request.plan)
    assert isinstance(plan, DoorToDoorPlan)  # no other family offers it
    brief(
        plan.case,
        futures=request.whole("futures"),
        tariff=request.number("tariff") if request.values["tariff"].strip() else None,
        language=request.values["language"],
        objective=plan.objective,
        min_parcels=plan.run.min_parcels,
        start=plan,
        threads=request.threads,
        progress=request.progress,
    ).save(request.out)


def _frontier(request: Request) -> None:
    plan = request.plan
    frontier(
        plan.case,
        points=request.whole("points"),
        scenario=plan.scenario,
        objective=plan.run.objective or "system",
        threads=request.threads,
        progress=request.progress,
    ).save(request.out)


def _stress(request: Request) -> None:
    stress(
        as_plan(request.plan),
        surge=request.number("surge"),
        threads=request.threads,
        progress=request.progress,
    ).save(request.out)


def _schedule(request: Request) -> None:
    assert isinstance(request.plan, PlanData)  # a door-to-door plan is its own schedule
    overrides = {key: value for key, value in request.values.items() if value.strip()}
    if not overrides and request.plan.case.settings.trains.capacity is None:
        raise InputError("The variant does not say how many parcels a train holds. Give that here.")
    schedule(request.plan, overrides=overrides, progress=request.progress).save(request.out)


def _roadmap(request: Request) -> None:
    plan = request.plan
    budgets = request.items("budget")
    roadmap(
        plan.case,
        years=[_whole("years", year) for year in request.items("years")],
        until=request.whole("until"),
        growth=request.number("growth"),
        budget=[_number("budget", budget) for budget in budgets] or None,
        scenario=plan.scenario,
        objective=plan.run.objective or "system",
        threads=request.threads,
        progress=request.progress,
    ).save(request.out)


def _number(key: str, text: str) -> float:
    number = plain_number(text)
    if number is None:
        raise InputError(f"{key} is {quoted(text)}. Give a plain number.")
    return number


def _whole(key: str, text: str) -> int:
    number = _number(key, text)
    if not number.is_integer():
        raise InputError(f"{key} is {quoted(text)}. Give a whole number.")
    return int(number)


STUDIES = {
    "brief": Study(
        "Brief",
        (
            Field("futures", "futures", "50"),
            Field("tariff", "tariff a parcel, if any"),
            Field("language", "language", "en", tuple(languages())),
        ),
        _brief,
        page="brief.html",
    ),
    "frontier": Study("Frontier", (Field("points", "points", "10"),), _frontier),
    "stress": Study("Stress test", (Field("surge", "surge, as a share", "0.3"),), _stress),
    "schedule": Study(
        "Schedule", (Field("trains.capacity", "parcels a train, if not the variant's"),), _schedule
    ),
    "roadmap": Study(
        "Roadmap",
        (
            Field("years", "stages start in", "2030, 2034, 2038"),
            Field("until", "until", "2059"),
            Field("growth", "growth a year, as a share", "0"),
            Field("budget", "budget a stage, if any"),
        ),
        _roadmap,
    ),
}
