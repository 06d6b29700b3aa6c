"""All in which a door-to-door sweep differs from one of the paper's scenarios."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, NamedTuple

from mulsrs import plans
from mulsrs.case import Case, Value, require_door_to_door
from mulsrs.errors import InfeasibleError
from mulsrs.plans import door_to_door
from mulsrs.solver import Options, solve, solve_door_to_door
from mulsrs.solver.door_to_door import problems_of_run
from mulsrs.studies.runs import decisions_digest, designs_digest
from mulsrs.studies.sites import SITE_KINDS, site_names
from mulsrs.studies.sweep import figures, keys

MONEY = "money"
"""Stands for the case's currency, a day, as a unit."""


class Measure(NamedTuple):
    """A column of the runs, as a page names it."""

    column: str
    title: str
    unit: str
    caption: str = ""


@dataclass(frozen=True, kw_only=True)
class SweepKind:
    solve: Callable[..., Any]
    figures_of: Callable[[Any], dict[str, Any]]
    plan_json: Callable[[Any], str]
    parse_plan: Callable[[str], Any]
    earlier_plan: Callable[[Case, Options, Mapping[str, Value], Any], Any]
    """What the plan to keep states, if there is one. It refuses what would fail every run."""
    digest: Callable[[Any], str]
    default_draws: Callable[[Case], dict[str, str]]

    main_columns: Mapping[str, type]
    further_columns: Mapping[str, type]
    cost_parts: Mapping[str, str]
    idle_columns: tuple[str, ...]
    """Beside the main results, all that a setting can change, but for the bounds."""
    site_kinds: tuple[str, ...]
    site_column: str
    site_names: Callable[[Case], Mapping[tuple[str, str], str]]

    baseline: str
    """What a plan is measured against."""
    wins_column: str
    saving: Measure
    """Its column is also its word."""
    saving_is_by_objective: bool = False
    """If not, it never counts external costs."""
    cost: Measure
    carried: Measure
    traffic: Measure
    """What it takes off the road."""
    traffic_word: str
    price: Measure
    """That at which a plan breaks even."""
    break_evens: Mapping[str, tuple[str, str]]
    """For each price, its column and the side of it on which the metro wins."""
    left_out: tuple[str, ...] = ()

    @property
    def social_saving(self) -> str:
        return f"social_{self.saving.column}"


def sweep_kind(options: Options) -> SweepKind:
    return DOOR_TO_DOOR if options.is_door_to_door else PAPER


def _earlier_plan(case: Case, options: Options, _: Mapping[str, Value], plan: Any) -> Any:
    if options.keep is None:
        return None
    plans.read_kept(case, plan, options.keep)
    return plans.document_in(plan)


def _earlier_designs(
    case: Case, options: Options, overrides: Mapping[str, Value], plan: Any
) -> Any:
    if options.keep is None:
        require_door_to_door(case.with_overrides(overrides))
        return None
    with suppress(InfeasibleError):  # the other runs may give its sites another status
        problems_of_run(case, options, overrides, plan)
    return door_to_door.document_in(plan)


def _decisions_digest(plan: plans.Document) -> str:
    return decisions_digest(plan.decisions)


def _station_names(case: Case) -> dict[tuple[str, str], str]:
    names = case.stations.select("id", "name").rows()
    return {(kind, station): name for kind in ("station", "hub") for station, name in names}


def _columns_of(metrics: type) -> dict[str, type]:
    return {one.name: int if one.type in (int, int | None) else float for one in fields(metrics)}


_MORE_DRIVING = "Below zero, the metro's vans drive more than the vehicles that they replace."
DRIVING = Measure("vehicle_km_saved", "Driving saved", "vehicle-km", _MORE_DRIVING)

PAPER = SweepKind(
    solve=solve,
    figures_of=figures.figures_of,
    plan_json=plans.plan_json,
    parse_plan=plans.parse_document,
    earlier_plan=_earlier_plan,
    digest=_decisions_digest,
    default_draws=keys.default_draws,
    main_columns={
        "total": float,
        **_columns_of(plans.Metrics),
        **dict.fromkeys(("saving", "break_even_rail_price", "break_even_road_price"), float),
        **dict.fromkeys(("lower_bound", "parcels"), float),
        **dict.fromkeys(("stations", "hubs", "terminals"), int),
    },
    further_columns={
        "depots": int,
        **dict.fromkeys(("social_saving", "break_even_direct_price", "service_bound"), float),
    },
    cost_parts=figures.COST_PARTS,
    idle_columns=("system_cost", "vehicle_km_saved", "service_area_km2"),
    site_kinds=("station", "hub"),
    site_column="station",
    site_names=_station_names,
    baseline="all-road",
    wins_column="beat_all_road",
    saving=Measure(
        "saving",
        "Saving against all-road",
        MONEY,
        "All-road cost less system cost: above zero, the metro wins.",
    ),
    cost=Measure(
        "total", "Cost of the metro scheme", MONEY, "Without the parcels that stay on the road."
    ),
    carried=Measure("parcels_served", "Parcels carried", "parcels"),
    traffic=Measure("road_relief_parcel_km", "Road relief", "parcel-km"),
    traffic_word="relief",
    price=Measure("break_even_rail_price", "Break-even rail price", "a parcel-km"),
    break_evens={
        "rail": ("break_even_rail_price", "below"),
        "road": ("break_even_road_price", "above"),
        "direct": ("break_even_direct_price", "above"),
    },
)

DOOR_TO_DOOR = SweepKind(
    solve=partial(solve_door_to_door, explains=False),
    figures_of=figures.door_to_door_figures,
    plan_json=door_to_door.plan_json,
    parse_plan=door_to_door.parse_document,
    earlier_plan=_earlier_designs,
    digest=designs_digest,
    default_draws=keys.door_to_door_draws,
    main_columns={"total": float, **_columns_of(door_to_door.DoorToDoorMetrics)},
    further_columns=dict.fromkeys(("social_gain", "lower_bound", "parcels"), float),
    cost_parts=figures.DOOR_TO_DOOR_PARTS,
    idle_columns=("total_today", "parcels_by_truck", "entries", "trains", "cages"),
    site_kinds=SITE_KINDS,
    site_column="id",
    site_names=site_names,
    baseline="the design by road",
    wins_column="beat_by_road",
    saving=Measure(
        "gain",
        "Gain over the design by road",
        MONEY,
        "What the design by road costs, less that with the metro: above zero, the metro wins.",
    ),
    saving_is_by_objective=True,
    cost=Measure("total", "Cost with the metro", MONEY, "Of all parcels, whichever way they go."),
    carried=Measure("parcels_by_metro", "Parcels by metro", "parcels"),
    traffic=DRIVING,
    traffic_word="driving saved",
    price=Measure("least_tariff", "Operator's break-even tariff", "a parcel"),
    break_evens={},
    left_out=door_to_door.LEFT_OUT,
)
