"""The Plan: decisions, priced and tabulated."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from mulsrs.case import Case
from mulsrs.errors import MulsrsError
from mulsrs.plans import limits, tables
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.flows import RailFlows, RoadFlows, rail_flows, road_flows
from mulsrs.plans.pricing import Cost, Metrics, measure, price, ratio
from mulsrs.plans.run import Run
from mulsrs.plans.scenario import Scenario

_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PlanData:
    """Which parcels the metro carries, how, and at what cost.

    `case` is the case as planned, with its overrides applied. No plan with these pairs and these terminals has a
    `cost.total` below `lower_bound`. Volumes and costs are per day.
    """

    case: Case
    cost: Cost
    lower_bound: float | None
    service_bound: float | None
    run: Run
    _decisions: Decisions
    _road: RoadFlows
    _rail: RailFlows

    @property
    def scenario(self) -> Scenario:
        """`networked` or `independent`."""
        return Scenario(self._decisions.scenario)

    @cached_property
    def metrics(self) -> Metrics:
        """What is carried, and what that takes off the road."""
        return measure(self.case, self._decisions, self._road, self._rail, self.cost)

    @property
    def gap(self) -> float | None:
        """The most that other stations, hubs and routes could save, as a share of `cost.total`."""
        if self.lower_bound is None:
            return None
        room = self.cost.total - self.lower_bound
        if room < -_ROUNDING * max(self.cost.total, 1e-3):
            raise MulsrsError(
                f"The lower bound of {self.lower_bound!r} is false: "
                f"this plan costs only {self.cost.total!r}."
            )
        return ratio(room, self.cost.total) if room > 0 else 0.0

    @cached_property
    def pairs(self) -> pl.DataFrame:
        """Every pair: depot, customer, parcels, road_km, closeness, served, reason."""
        return tables.pairs(self._decisions, self._road)

    @cached_property
    def terminals(self) -> pl.DataFrame:
        """Networked: site, name, station, parcels, capacity, feeder_km, feeder_cost, last_mile_parcel_km."""
        return tables.terminals(self.case, self._decisions, self._road)

    @cached_property
    def shares(self) -> pl.DataFrame:
        """Networked, from terminal to customer: site, customer, share, parcels, km."""
        return tables.shares(self._decisions, self._road)

    @cached_property
    def deliveries(self) -> pl.DataFrame:
        """Independent, from station to customer: customer, line, station, parcels, km."""
        return tables.deliveries(self._decisions, self._road)

    @cached_property
    def stations(self) -> pl.DataFrame:
        """The open stations: station, name, parcels, transferred (those that changed line), capacity, fixed_cost."""
        return tables.stations(self.case, self._decisions, self._rail)

    @cached_property
    def hubs(self) -> pl.DataFrame:
        """The open hubs: station, name, parcels, capacity, fixed_cost, transfer_cost."""
        return tables.hubs(self.case, self._decisions, self._rail)

    @cached_property
    def routes(self) -> pl.DataFrame:
        """depot, station, parcels, km (with the depot's tunnel), transfers, and the lists lines, hubs and stops."""
        return tables.routes(self._decisions, self._rail)

    @cached_property
    def link_loads(self) -> pl.DataFrame:
        """Every link as listed, then every link the other way: line, from, to, km, parcels, capacity."""
        return tables.link_loads(self.case, self._rail)

    @cached_property
    def line_loads(self) -> pl.DataFrame:
        """Every line: line, name, from_depots, intake, boardings, capacity, parcel_km."""
        return tables.line_loads(self.case, self._rail)

    @cached_property
    def binding_limits(self) -> pl.DataFrame:
        """What is full: kind (intake, line, link, hub, station or terminal), id, name, parcels, limit."""
        found = [
            limits.binding_lines(self.case, self.pairs, self.line_loads),
            limits.full_links(self.link_loads),
            limits.full_sites(self.hubs, "hub", key="station"),
            limits.full_sites(self.stations, "station", key="station"),
            limits.full_sites(self.terminals, "terminal", key="site"),
        ]
        return pl.concat(found)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the planner. `plan` is the best valid plan so far, if there is one."""

    def __init__(self, plan: PlanData | None = None) -> None:
        super().__init__()
        self.plan = plan


def build_plan(
    case: Case,
    decisions: Decisions,
    *,
    lower_bound: float | None = None,
    service_bound: float | None = None,
    run: Run | None = None,
) -> PlanData:
    """Prices decisions whose ids, links and hubs exist in the case. It checks no rule."""
    road, rail = road_flows(case, decisions), rail_flows(case, decisions)
    return PlanData(
        case=case,
        cost=price(case, decisions, road, rail),
        lower_bound=lower_bound,
        service_bound=service_bound,
        run=run or Run(),
        _decisions=decisions,
        _road=road,
        _rail=rail,
    )


def decisions_of(plan: PlanData) -> Decisions:
    return plan._decisions
