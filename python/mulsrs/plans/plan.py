"""A plan's data: decisions, priced and tabulated."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from mulsrs.case import Case, Prices
from mulsrs.errors import MulsrsError
from mulsrs.plans import limits, tables
from mulsrs.plans.decisions import Decisions
from mulsrs.plans.flows import Rides, flows_of, pairs_of, rides_of
from mulsrs.plans.metrics import Metrics, measure, ratio
from mulsrs.plans.pricing import Cost, price
from mulsrs.plans.run import Run
from mulsrs.plans.scenario import Scenario

# Two sums of money that differ by no more than this, as a share or outright, count as equal.
ROUNDING_SHARE = 1e-6
ROUNDING_AMOUNT = 1e-9


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PlanData:
    """Which parcels the metro carries, how, and at what cost. Volumes and costs are per day."""

    case: Case
    """The case as planned, with its overrides applied."""
    cost: Cost
    lower_bound: float | None
    """No plan with these pairs and these terminals has a lower `cost.total`."""
    service_bound: float | None
    """Optimal service: no plan within the run's limits has a lower value of its objective."""
    run: Run
    pairs: pl.DataFrame
    """Every pair: depot, customer, parcels, road_km, closeness, served, reason."""
    flows: pl.DataFrame
    """Each way of each served pair: depot, customer, parcels, line, station, terminal (or null).

    Then a parcel's km: direct_km, which it is spared; access_km by road; rail_km, the mean of its
    routes; feeder_km; and last_mile_km.
    """
    _decisions: Decisions
    _prices: Prices
    _rides: Rides

    @property
    def scenario(self) -> Scenario:
        """`networked` or `independent`."""
        return Scenario(self._decisions.scenario)

    @cached_property
    def metrics(self) -> Metrics:
        """What is carried, and what that takes off the road."""
        return measure(
            self.case, self._prices, self._decisions, self.pairs, self.flows, self._rides, self.cost
        )

    @property
    def gap(self) -> float | None:
        """The most that other stations, hubs and routes could save, as a share of `cost.total`."""
        if self.lower_bound is None:
            return None
        total = self.cost.total
        return ratio(room_above(self.lower_bound, total, scale=total), total)

    @cached_property
    def depots(self) -> pl.DataFrame:
        """The connected depots: depot, name, line, station, parcels, access, access_km, costs."""
        return tables.depots(self.case, self._prices, self._decisions, self.pairs)

    @cached_property
    def terminals(self) -> pl.DataFrame:
        """Networked: site, name, station, parcels, capacity, and their feeders and last miles."""
        return tables.terminals(self.case, self._prices, self._decisions, self.flows)

    @cached_property
    def shares(self) -> pl.DataFrame:
        """Networked, from terminal to customer: site, customer, share, parcels, km."""
        return tables.shares(self.case, self._decisions, self.flows)

    @cached_property
    def deliveries(self) -> pl.DataFrame:
        """Independent, from station to customer: customer, line, station, parcels, km."""
        return tables.deliveries(self.case, self._decisions, self.flows)

    @cached_property
    def stations(self) -> pl.DataFrame:
        """The open stations: station, name, parcels, transferred, capacity, and their costs."""
        return tables.stations(self.case, self._prices, self._decisions, self._rides)

    @cached_property
    def hubs(self) -> pl.DataFrame:
        """The open hubs: station, name, parcels, capacity, and their costs."""
        return tables.hubs(self.case, self._prices, self._decisions, self._rides)

    @cached_property
    def routes(self) -> pl.DataFrame:
        """depot, station, parcels, km (with any tunnel), transfers; lists: lines, hubs, stops."""
        return tables.routes(self._decisions, self._rides)

    @cached_property
    def link_loads(self) -> pl.DataFrame:
        """Every link as listed, then the other way: line, from, to, km, parcels, capacity."""
        return tables.link_loads(self.case, self._rides)

    @cached_property
    def line_loads(self) -> pl.DataFrame:
        """Every line: line, name, from_depots, intake, boardings, capacity, parcel_km."""
        return tables.line_loads(self.case, self._rides)

    @cached_property
    def binding_limits(self) -> pl.DataFrame:
        """What is full, or turned a pair away: kind, id, name, parcels, limit.

        `kind` is intake, line, link, hub, station or terminal. `run.binding` has the limits that
        optimal service found to bind, full or not.
        """
        found = [
            limits.binding_lines(self.case, self.pairs, self.line_loads),
            limits.full_links(self.link_loads),
            limits.full_sites(self.hubs, "hub", key="station"),
            limits.full_sites(self.stations, "station", key="station"),
            limits.full_sites(self.terminals, "terminal", key="site"),
        ]
        return pl.concat(found)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or `cancel` stopped the planner. `plan` is the best valid plan so far, if any."""

    def __init__(self, plan: object = None) -> None:
        super().__init__()
        self.plan: Any = plan  # a caller of the public functions finds a `Plan` here


def build_plan(
    case: Case,
    decisions: Decisions,
    *,
    lower_bound: float | None = None,
    service_bound: float | None = None,
    run: Run | None = None,
) -> PlanData:
    """Prices decisions whose ids, links and hubs exist in the case. It checks no rule."""
    prices = Prices(case)
    pairs = pairs_of(case, decisions)
    rides = rides_of(case, prices, decisions)
    flows = flows_of(case, prices, decisions, pairs, rides)
    return PlanData(
        case=case,
        cost=price(case, prices, decisions, flows, rides),
        lower_bound=lower_bound,
        service_bound=service_bound,
        run=run or Run(),
        pairs=pairs,
        flows=flows,
        _decisions=decisions,
        _prices=prices,
        _rides=rides,
    )


def decisions_of(plan: PlanData) -> Decisions:
    return plan._decisions


def room_above(bound: float, value: float, scale: float) -> float:
    """How far a plan's value lies above a lower bound on it. A false bound is an error."""
    if value >= bound:
        return value - bound
    if bound - value <= ROUNDING_SHARE * scale + ROUNDING_AMOUNT:
        return 0.0
    raise MulsrsError(f"The bound of {bound!r} is false, since this plan reaches {value!r}.")
