"""The gain at any factor of one input, by pricing the designs that are known."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypedDict

import numpy as np
import polars as pl

from mulsrs.plans.door_to_door import Design, DoorToDoorDocument, StatedDesign, price_design
from mulsrs.studies.brief.inputs import CARRIERS_PRICES, METRO, Input, scaled
from mulsrs.studies.brief.planner import Planner

_FEWER = (0.7, 0.4)  # the shares of its parcels at which a design is priced again

_Curve = Callable[[float], float]


class Bill(TypedDict):
    """A design's costs at the case's own prices. No price breaks a rule, so it holds at any."""

    uses_metro: bool
    total: float
    by_input: dict[str, float]
    """The part of the total that is in proportion to each price."""


class Estimate:
    """Of the gain above a hurdle."""

    def __init__(self, planner: Planner, moved: Input, hurdle: float) -> None:
        self._case = planner.case
        self._objective = planner.options.objective
        self._moved = moved
        self._hurdle = hurdle
        self._by_road: list[_Curve] = []
        self._with_metro: list[_Curve] = []
        self.bills: list[Bill] = []
        """Those of the plans that were added, if the input is a price."""

    def add_plan(self, plan: DoorToDoorDocument, planned_at: float) -> None:
        if self._moved.is_price:
            bills = [self._bill(stated, planned_at) for stated in _rivals_in(plan)]
            self.bills += bills
            self.add_bills(bills)
            return
        for stated in _rivals_in(plan):
            self._curves(_uses_metro(stated)).append(self._demand_curve(stated, planned_at))

    def add_bills(self, bills: Iterable[Bill]) -> None:
        """For a price."""
        for bill in bills:
            self._curves(bill["uses_metro"]).append(self._price_curve(bill))

    def at(self, factor: float) -> float:
        with_metro = min((cost(factor) for cost in self._with_metro), default=math.inf)
        return min(cost(factor) for cost in self._by_road) - with_metro - self._hurdle

    def turn(self, paying: float, failing: float) -> float | None:
        """The factor between these two at which it is 0, if they are as they are called."""
        from scipy.optimize import brentq

        if not self.at(paying) > 0 > self.at(failing):
            return None
        return float(brentq(self.at, paying, failing, xtol=1e-4, rtol=1e-3))

    def _curves(self, uses_metro: bool) -> list[_Curve]:
        return self._with_metro if uses_metro else self._by_road

    def _value(self, stated: StatedDesign) -> float:
        external = stated.figures["external_cost"] if self._objective == "social" else 0.0
        return stated.figures["cost.total"] + external

    def _bill(self, stated: StatedDesign, planned_at: float) -> Bill:
        by_input = {
            price.name: sum(stated.figures[f"cost.{part}"] for part in price.parts)
            for price in (METRO, *CARRIERS_PRICES)
        }
        as_planned = by_input[self._moved.name]
        by_input[self._moved.name] /= planned_at
        total = self._value(stated) - as_planned + by_input[self._moved.name]
        return Bill(uses_metro=_uses_metro(stated), total=total, by_input=by_input)

    def _price_curve(self, bill: Bill) -> _Curve:
        return lambda factor: bill["total"] + (factor - 1) * bill["by_input"][self._moved.name]

    def _demand_curve(self, stated: StatedDesign, planned_at: float) -> _Curve:
        """Sites cost the same, driving between doors grows as the root, and the rest in step."""
        costs = [self._with_fewer(stated.design, planned_at, share) for share in _FEWER]
        roots = np.sqrt(planned_at * np.array([1, *_FEWER]))
        curve = np.polynomial.Polynomial.fit(roots, [self._value(stated), *costs], deg=2)
        return lambda factor: float(curve(math.sqrt(factor)))

    def _with_fewer(self, design: Design, planned_at: float, share: float) -> float:
        """What a design costs with this share of the parcels on each of its ways."""
        case = self._case.with_overrides(scaled(self._moved.settings, planned_at * share))
        flows = design.flows.with_columns(pl.col("parcels") * share)
        return price_design(case, replace(design, flows=flows), self._objective).objective_value


def _uses_metro(stated: StatedDesign) -> bool:
    return bool(stated.design.consignments)


def _rivals_in(plan: DoorToDoorDocument) -> Iterator[StatedDesign]:
    yield plan.by_road
    if _uses_metro(plan.with_metro):
        yield plan.with_metro
