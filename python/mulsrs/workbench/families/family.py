"""What the workbench needs to know of the scenarios that share one kind of plan."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from mulsrs.case import Case, Setting
from mulsrs.plans import PlanData
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.report.kit import Block, Map, Stat
from mulsrs.report.kit.drawing import Point
from mulsrs.report.maps import MapLayout

AnyPlan = PlanData | DoorToDoorData
P = TypeVar("P", PlanData, DoorToDoorData)

SitesInUse = dict[str, set[str]]
"""The ids of each kind: station, hub, entry (by its station), depot and terminal."""


@dataclass(frozen=True)
class Try:
    """One of the searches that an edit gets."""

    time_limit: float | None
    switches: Mapping[str, bool] = field(default_factory=dict)
    """Keywords of the solver."""


@dataclass(frozen=True, kw_only=True)
class Family(Generic[P]):
    scenarios: tuple[str, ...]
    case_format: int
    """The first that has them."""

    options: tuple[str, ...]
    """The choices and limits of a run that it heeds, beside the scenario."""
    reads: Callable[[Setting], bool]
    has_candidates: bool
    """Whether it chooses among the case's entries and terminals."""
    has_one_role_a_station: bool
    studies: tuple[str, ...]

    tries: tuple[Try, ...]
    """From the quickest to a whole run of `mulsrs plan`."""
    better_of: Callable[[P, P], P]
    """Of an earlier and a later plan for the same edits."""
    options_of: Callable[[P], dict[str, str | float | None]]
    """Those that a plan was made with."""
    plan_json: Callable[[P], str]

    outcome: Callable[[P], str]
    headlines: Callable[[P], list[Stat]]
    details: Callable[[P], list[Block | None]]
    proof: Callable[[P], str]
    draw: Callable[[P, Sequence[P]], Map]
    """A plan's map, at the scale of those that it stands beside."""
    sites: Callable[[P], SitesInUse]
    terminal_points: Callable[[Case, MapLayout], dict[str, Point]]
    sums: Callable[[P], dict[str, float]]
    """The money a day by which a plan is set against the one before, by its label."""
    parcels: Callable[[P], dict[str, float]]
    """Likewise."""
    figures: Callable[[Sequence[P]], list[tuple[str, ...]]]
    """Rows of a label, and a text for each plan."""
    chart: Callable[[P], Block | None]
