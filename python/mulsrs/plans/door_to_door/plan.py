"""A door-to-door plan's data: three designs, priced and tabulated, and what lies between them."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import Any

import polars as pl

from mulsrs.case import Case
from mulsrs.plans.door_to_door import pricing, tables, timetable
from mulsrs.plans.door_to_door.design import Design
from mulsrs.plans.door_to_door.document import SCENARIO, DoorToDoorDocument, StatedDesign
from mulsrs.plans.door_to_door.pricing import Carriage
from mulsrs.plans.door_to_door.totals import (
    CARRIER_PARTS,
    OPERATOR_PARTS,
    Accounts,
    DesignCost,
    DoorToDoorMetrics,
    Fleet,
    ParcelsByWay,
    Tariff,
    tariff_of,
)
from mulsrs.plans.metrics import ratio
from mulsrs.plans.plan import ROUNDING_SHARE, room_above
from mulsrs.plans.run import Run


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PricedDesign:
    """One way to deliver every parcel. Volumes and costs are per day."""

    case: Case
    """The case as planned, with its overrides applied."""
    objective: str
    """`system`, or `social`, which counts the external cost too."""
    cost: DesignCost
    external_cost: float
    co2_tonnes: float
    """Of the vehicles and the trains."""
    vehicles: Fleet
    parcels: ParcelsByWay
    bound: float | None
    """No design of this kind has a lower `objective_value`."""
    _design: Design
    _carriage: Carriage

    @property
    def objective_value(self) -> float:
        return self.cost.total + (self.external_cost if self.objective == "social" else 0.0)

    @cached_property
    def flows(self) -> pl.DataFrame:
        """What passes a terminal: depot, customer, ready, parcels, way, entry, station, ..."""
        return tables.flows(self._carriage)

    @cached_property
    def pairs(self) -> pl.DataFrame:
        """Every pair: depot, customer, parcels, direct, by_truck, by_metro."""
        return tables.pairs(self._carriage)

    @cached_property
    def entries(self) -> pl.DataFrame:
        """Those in use: depot, name, station, line, access, access_km, parcels, their costs."""
        return tables.entries(self._carriage)

    @cached_property
    def stations(self) -> pl.DataFrame:
        """The open stations: station, name, parcels, capacity, and their costs."""
        return tables.stations(self._carriage)

    @cached_property
    def hubs(self) -> pl.DataFrame:
        """The open hubs: station, name, parcels, capacity, and their costs."""
        return tables.hubs(self._carriage)

    @cached_property
    def terminals(self) -> pl.DataFrame:
        """The open terminals: terminal, name, kind, parcels, by_truck, by_metro, capacity, ..."""
        return tables.terminals(self._carriage)

    @cached_property
    def shuttles(self) -> pl.DataFrame:
        """part, from, to, road_km, parcels, trips; and the km and hours of all its trips."""
        return self._carriage.shuttles

    @cached_property
    def consignments(self) -> pl.DataFrame:
        """consignment, depot, entry, station, parcels, cages, km, leaves, arrives, and its way."""
        return timetable.consignments(self.case, self._design, self._carriage)

    @cached_property
    def link_loads(self) -> pl.DataFrame:
        """Every link as listed, then the other way: line, from, to, km, parcels, capacity."""
        return tables.link_loads(self.case, self._design, self._carriage)

    @cached_property
    def trains(self) -> pl.DataFrame:
        """Those with freight: train, line, from, starts, to, parcels, cages, peak, peak_share."""
        return timetable.trains(self.train_stops, self.loading_lists)

    @cached_property
    def train_stops(self) -> pl.DataFrame:
        """Each stop of those trains, and the room that is loaded, unloaded and on_board there."""
        return timetable.train_stops(self.case, self._design, self._carriage)

    @cached_property
    def loading_lists(self) -> pl.DataFrame:
        """What gets on and off: train, time, station, action, consignment, parcels, cages, ..."""
        return timetable.loading_lists(self.case, self._design, self._carriage)

    def __repr__(self) -> str:
        return f"<Design of {self.case.name!r}: {self.cost.total:,.0f} a day>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DoorToDoorData(PricedDesign):
    """The design with the metro, beside the one by road and today's."""

    by_road: PricedDesign
    """Without the metro: parcels go direct, or by truck to a terminal."""
    today: PricedDesign
    """Every parcel goes direct."""
    run: Run

    @property
    def scenario(self) -> str:
        return SCENARIO

    @property
    def lower_bound(self) -> float | None:
        """`bound`, under the name that the other scenarios have for it."""
        return self.bound

    @property
    def gain(self) -> float:
        """What the metro saves on the design by road, by the objective."""
        return self.by_road.objective_value - self.objective_value

    @property
    def gain_range(self) -> tuple[float | None, float | None]:
        """The least and the most gain of the two best designs. None where a bound is missing."""
        by_road, with_metro = room_of(self.by_road), room_of(self)
        return (
            None if by_road is None else self.gain - by_road,
            None if with_metro is None else self.gain + with_metro,
        )

    @property
    def saving_on_today(self) -> float:
        """By the objective."""
        return self.today.objective_value - self.objective_value

    @property
    def gap(self) -> float | None:
        """The width of `gain_range`, as a share of `saving_on_today`.

        None without both bounds, and where the range is open but nothing is saved.
        """
        least, most = self.gain_range
        if least is None or most is None:
            return None
        if self.saving_on_today > rounding_of(self):
            return (most - least) / self.saving_on_today
        return 0.0 if most - least <= rounding_of(self) else None

    @property
    def cages(self) -> int | None:
        """Those sent a day, full or not. None without `trains.cage_parcels`."""
        if self.case.settings.trains.cage_parcels is None:
            return None
        return int(self._carriage.consignments["cages"].sum())

    @cached_property
    def accounts(self) -> Accounts:
        """What the operator and the carrier pay, and what each makes at a tariff."""
        return Accounts(
            operator=sum(getattr(self.cost, part) for part in OPERATOR_PARTS),
            carrier=sum(getattr(self.cost, part) for part in CARRIER_PARTS),
            carrier_by_road=self.by_road.cost.total,
            parcels_by_metro=self.parcels.by_metro,
        )

    @property
    def tariff(self) -> Tariff | None:
        """The prices that suit both sides, or the subsidy needed. None if nothing rides."""
        return tariff_of(self.accounts, self.cages)

    @cached_property
    def metrics(self) -> DoorToDoorMetrics:
        """The headline figures."""
        least_gain, most_gain = self.gain_range
        by_road, tariff, design = self.by_road, self.tariff, self._design
        return DoorToDoorMetrics(
            gain=self.gain,
            least_gain=least_gain,
            most_gain=most_gain,
            gap=self.gap,
            saving_on_today=self.saving_on_today,
            total_today=self.today.cost.total,
            total_by_road=by_road.cost.total,
            parcels_by_metro=self.parcels.by_metro,
            parcels_by_truck=self.parcels.by_truck,
            parcels_direct=self.parcels.direct,
            metro_share=ratio(self.parcels.by_metro, self.parcels.total),
            vehicle_km_saved=by_road.vehicles.km - self.vehicles.km,
            vehicle_hours_saved=by_road.vehicles.hours - self.vehicles.hours,
            co2_tonnes_saved=by_road.co2_tonnes - self.co2_tonnes,
            external_cost_saved=by_road.external_cost - self.external_cost,
            least_tariff=tariff.least if tariff else None,
            most_tariff=tariff.most if tariff else None,
            subsidy_a_day=tariff.subsidy_a_day if tariff else None,
            entries=len(design.entries),
            stations=len(design.stations),
            hubs=len(design.hubs),
            terminals=len(design.terminals),
            trains=self._carriage.trains,
            cages=self.cages,
        )


def build_plan(
    case: Case,
    with_metro: Design,
    by_road: Design,
    *,
    objective: str = "system",
    bound: float | None = None,
    road_bound: float | None = None,
    run: Run | None = None,
) -> DoorToDoorData:
    """Prices designs whose places, links and trains exist in the case. It checks no rule."""
    priced = price_design(case, with_metro, objective, bound)
    return DoorToDoorData(
        **{field.name: getattr(priced, field.name) for field in fields(priced)},
        by_road=price_design(case, by_road, objective, road_bound),
        today=price_design(case, Design(), objective),
        run=run or Run(),
    )


def price_design(
    case: Case, design: Design, objective: str = "system", bound: float | None = None
) -> PricedDesign:
    carriage = pricing.carriage_of(case, design)
    vehicles = pricing.fleet(carriage)
    return PricedDesign(
        case=case,
        objective=objective,
        cost=pricing.cost(case, carriage),
        external_cost=pricing.external_cost(case, vehicles),
        co2_tonnes=pricing.co2_tonnes(case, vehicles, carriage),
        vehicles=vehicles,
        parcels=pricing.parcels_by_way(carriage),
        bound=None if bound is None else float(bound),
        _design=design,
        _carriage=carriage,
    )


def design_of(priced: PricedDesign) -> Design:
    """Of a plan, it is the design with the metro."""
    return priced._design


def room_of(priced: PricedDesign) -> float | None:
    """The most that a better design of this kind could save."""
    if priced.bound is None:
        return None
    return room_above(priced.bound, priced.objective_value, scale=priced.objective_value)


def rounding_of(plan: DoorToDoorData) -> float:
    """The sum of money below which two designs cost the same."""
    return ROUNDING_SHARE * plan.today.objective_value


def figures_of(priced: PricedDesign) -> dict[str, Any]:
    """What `plan.json` states of a design."""
    return {
        "cost": asdict(priced.cost),
        "external_cost": priced.external_cost,
        "vehicles": asdict(priced.vehicles),
        "parcels": asdict(priced.parcels),
    }


def figures_by_place(priced: PricedDesign) -> dict[str, float]:
    """The same, by keys such as `vehicles.truck.km`."""
    return dict(_by_place(figures_of(priced)))


def document_of(plan: DoorToDoorData) -> DoorToDoorDocument:
    with_metro, by_road, today = (
        StatedDesign(one._design, figures_by_place(one), one.bound)
        for one in (plan, plan.by_road, plan.today)
    )
    return DoorToDoorDocument(
        plan.case.overrides, plan.objective, with_metro, by_road, today, plan.run
    )


def _by_place(figures: Mapping[str, Any], place: str = "") -> Iterator[tuple[str, float]]:
    for key, value in figures.items():
        if isinstance(value, Mapping):
            yield from _by_place(value, f"{place}{key}.")
        else:
            yield place + key, value
