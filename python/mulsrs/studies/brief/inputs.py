"""The inputs as a board knows them. Each stands for settings that move together."""

from collections.abc import Iterable
from dataclasses import dataclass

from mulsrs.case import DEMAND_FACTOR, Value
from mulsrs.plans.door_to_door import OPERATOR_PARTS


def prices_of(vehicle: str) -> tuple[str, ...]:
    return (f"{vehicle}.cost_per_km", f"{vehicle}.cost_per_hour")


def _costs_of(*sites: str) -> tuple[str, ...]:
    costs = ("fixed_cost", "capital_cost", "handling_cost")
    return tuple(f"{site}.{cost}" for site in sites for cost in costs)


_HUB_COSTS = ("hubs.fixed_cost", "hubs.capital_cost", "hubs.transfer_cost")
METRO_SITE_COSTS = (*_costs_of("stations", "depots"), *_HUB_COSTS)
TRAIN_COSTS = ("trains.fixed_cost", "costs.rail_per_parcel_km")
TERMINAL_COSTS = _costs_of("terminals", "lockers")


def scaled(settings: Iterable[str], factor: float) -> dict[str, Value]:
    return dict.fromkeys(settings, f"x{factor:.6g}")


@dataclass(frozen=True)
class Input:
    name: str
    settings: tuple[str, ...]
    parts: tuple[str, ...]
    """Those of the cost that are in proportion to it, if it is a price."""
    more_helps: bool
    """Whether more of it favours the metro, as a rule."""
    limits: tuple[float, float] = (0.01, 10)
    """The least and the most factor that is tried."""

    @property
    def is_price(self) -> bool:
        return bool(self.parts)


DEMAND = Input("demand", (DEMAND_FACTOR,), (), more_helps=True, limits=(0.02, 5))
METRO = Input("metro", (*METRO_SITE_COSTS, *TRAIN_COSTS), OPERATOR_PARTS, more_helps=False)
CARRIERS_PRICES = (
    Input("direct", prices_of("direct"), ("direct",), more_helps=True),
    Input("truck", prices_of("truck"), ("truck", "access"), more_helps=True),
    Input("last_mile", prices_of("last_mile"), ("last_mile",), more_helps=False),
    Input("terminals", TERMINAL_COSTS, ("terminals",), more_helps=False),
    Input("feeder", prices_of("feeder"), ("feeder",), more_helps=False),
)
