"""All in which a door-to-door roadmap differs from one of the paper's scenarios."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from mulsrs.plans import PlanData
from mulsrs.plans.door_to_door import SCENARIO, DoorToDoorData
from mulsrs.report.door_to_door import design_map
from mulsrs.report.kit import Map
from mulsrs.report.maps import plan_map
from mulsrs.solver import StagedPlans, plan_door_to_door_stages, plan_stages
from mulsrs.studies.sites import OpenSite, open_sites


class StageDay(NamedTuple):
    """A stage's figures, a day."""

    parcels: float
    baseline_cost: float
    """Of all parcels, without the metro."""
    scheme_cost: float
    """Of what the metro scheme runs and builds. Door to door, that is the operator's part."""
    saving: float
    external_cost_saved: float


@dataclass(frozen=True, kw_only=True)
class RoadmapKind:
    format: int
    """Of `roadmap.json`."""
    plan_stages: Callable[..., StagedPlans]
    day_of: Callable[[Any], StageDay]
    sites_of: Callable[[Any], Iterable[OpenSite]]
    """Those that stay once they are built."""
    map_of: Callable[[Any, Sequence[Any]], Map]
    """Of a stage's plan, among all the stages'."""
    funded: tuple[str, ...]
    """The kinds of site whose capital is the scheme's."""
    carried_column: str
    scales_with_demand: bool
    """Whether a plan's saving is linear in the demand."""
    terminals_note: str


def roadmap_kind(scenario: str) -> RoadmapKind:
    return DOOR_TO_DOOR if scenario == SCENARIO else PAPER


def _day_of(plan: PlanData) -> StageDay:
    metrics = plan.metrics
    return StageDay(
        parcels=float(metrics.parcels_served),
        baseline_cost=metrics.all_road_cost,
        scheme_cost=plan.cost.total,
        saving=metrics.all_road_cost - metrics.system_cost,
        external_cost_saved=float(metrics.external_cost_saved),
    )


def _door_to_door_day(plan: DoorToDoorData) -> StageDay:
    return StageDay(
        parcels=plan.parcels.by_metro,
        baseline_cost=plan.by_road.cost.total,
        scheme_cost=plan.accounts.operator,
        saving=plan.by_road.cost.total - plan.cost.total,
        external_cost_saved=plan.metrics.external_cost_saved,
    )


def _sites_of(plan: PlanData) -> Iterator[OpenSite]:
    case = plan.case
    tables = {
        "depot": (plan.depots.rename({"depot": "id"}), case.depots),
        "hub": (plan.hubs.rename({"station": "id"}), case.hubs.rename({"station": "id"})),
        "station": (plan.stations.rename({"station": "id"}), case.stations),
    }
    for kind, (built, possible) in tables.items():
        capital = dict(possible.select("id", "capital_cost").iter_rows())
        for site, name, parcels in built.select("id", "name", "parcels").iter_rows():
            yield OpenSite(kind, site, name, capital[site], parcels)


PAPER = RoadmapKind(
    format=1,
    plan_stages=plan_stages,
    day_of=_day_of,
    sites_of=_sites_of,
    map_of=lambda plan, plans: plan_map(plan, beside=plans),
    funded=("depot", "hub", "station"),
    carried_column="parcels_served",
    scales_with_demand=True,
    terminals_note="Terminals are not listed, since they may move.",
)
DOOR_TO_DOOR = RoadmapKind(
    format=2,
    plan_stages=plan_door_to_door_stages,
    day_of=_door_to_door_day,
    sites_of=open_sites,
    map_of=lambda plan, _: design_map(plan),
    funded=("entry", "hub", "station"),
    carried_column="parcels_by_metro",
    scales_with_demand=False,
    terminals_note="Terminals are the carrier's, so no budget holds their capital.",
)
