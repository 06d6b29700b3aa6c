"""The one place where a leg, a site and a route are priced. Only the checker keeps its own."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.distances import road_km
from mulsrs.case.geometry import Floats, rows_of
from mulsrs.case.settings import SETTINGS, FinanceSettings, VehicleSettings
from mulsrs.errors import Fault, InputError
from mulsrs.tables import quoted

OBJECTIVES = ("system", "social")


@dataclass(frozen=True, kw_only=True)
class RoadLeg:
    """What one parcel-km takes on a kind of road leg."""

    vehicle_km: float
    money: float
    external_cost: float
    co2_g: float
    counted_external_cost: float
    """The external cost if the objective counts it, else 0."""

    @property
    def price(self) -> float:
        """What the objective counts."""
        return self.money + self.counted_external_cost


class Prices:
    """A case's prices under an objective. With "social", road legs include their external cost.

    Each array has an entry for each row of the table of depots, stations or hubs.
    """

    def __init__(self, case: CaseData, objective: str = "system") -> None:
        if objective not in OBJECTIVES:
            remedy = f"Use {' or '.join(OBJECTIVES)}."
            raise InputError(Fault(f"there is no objective {quoted(objective)}", remedy))
        settings = case.settings
        self.objective = objective
        self._costs = settings.costs
        self._reach_km = settings.stations.reach_km

        # For a parcel-km.
        self.direct = self._road_leg(settings.direct)
        self.feeder = self._road_leg(settings.feeder)
        self.last_mile = self._road_leg(settings.last_mile)
        self.rail = settings.costs.rail_per_parcel_km
        self.rail_co2_g = settings.costs.rail_co2_g_per_parcel_km

        # From each depot to its station. One of the two lengths is 0.
        has_tunnel = (case.depots["access"] == "tunnel").to_numpy()
        self.access_rail_km: Floats = np.where(has_tunnel, case.depots["tunnel_km"].to_numpy(), 0.0)
        self.access_road_km: Floats = np.where(has_tunnel, 0.0, _depot_road_km(case))

        # For a parcel.
        self.access_price: Floats = (
            self.rail * self.access_rail_km + self.direct.price * self.access_road_km
        )
        self.depot_handling: Floats = case.depots["handling_cost"].to_numpy()
        self.station_handling: Floats = case.stations["handling_cost"].to_numpy()
        self.terminal_handling = settings.terminals.handling_cost
        self.transfer: Floats = case.hubs["transfer_cost"].to_numpy()

        # For a day.
        self.capital_per_day = annuity(settings.finance) / settings.finance.days_per_year
        self.depot_per_day = self.per_day(case.depots)
        self.station_per_day = self.per_day(case.stations)
        self.hub_per_day = self.per_day(case.hubs)
        self.terminal_per_day = settings.terminals.fixed_cost

    def far_factors(self, km: Floats) -> Floats:
        """What multiplies the money for feeder legs of these lengths."""
        return np.where(km > self._reach_km, self._costs.far_factor, 1.0)

    def feeder_price(self, km: Floats) -> Floats:
        """A parcel's price over feeder legs of these lengths."""
        money = self.far_factors(km) * (self.feeder.money * km)
        return money + self.feeder.counted_external_cost * km

    def _road_leg(self, vehicle: VehicleSettings) -> RoadLeg:
        vehicle_km = (1 + vehicle.empty_return) / vehicle.parcels_per_vehicle
        if vehicle.cost_per_km is None:
            money = self._costs.road_per_parcel_km
        else:
            money = vehicle_km * vehicle.cost_per_km
        external_cost = vehicle_km * vehicle.external_cost_per_km
        return RoadLeg(
            vehicle_km=vehicle_km,
            money=money,
            external_cost=external_cost,
            co2_g=vehicle_km * vehicle.co2_g_per_km,
            counted_external_cost=external_cost if self.objective == "social" else 0.0,
        )

    def per_day(self, sites: pl.DataFrame) -> Floats:
        """The fixed cost of each site, with its capital spread over its life."""
        capital = sites["capital_cost"].to_numpy()
        return np.asarray(sites["fixed_cost"].to_numpy() + capital * self.capital_per_day)


def annuity(finance: FinanceSettings) -> float:
    """The payment a year that pays off one unit of capital over its life."""
    rate = finance.discount_rate
    paid_off = -math.expm1(-finance.life_years * math.log1p(rate))  # 1 − (1 + rate)^−life
    return rate / paid_off if paid_off else 1 / finance.life_years


def default_prices(case: CaseData, scenario: str = "networked") -> dict[str, float]:
    """The prices that a plan rests on and that still have our default value, by setting.

    A case cannot tell a default that its user kept on purpose from one that was never looked at.
    """
    found = {}
    for key in _price_keys(case, has_terminals=scenario == "networked"):
        setting = SETTINGS[key]
        if key in case.overrides:
            continue
        has_table = setting.section in ("depots", "stations", "hubs")
        if has_table and setting.name in getattr(case, setting.section).columns:
            is_default = (getattr(case, setting.section)[setting.name] == setting.default).any()
        else:
            is_default = setting.get(case.settings) == setting.default
        if is_default:
            found[key] = float(setting.default)
    return found


def _price_keys(case: CaseData, has_terminals: bool) -> list[str]:
    """The settings that enter a plan's cost, or its external cost."""
    legs = ["direct", "feeder", "last_mile"] if has_terminals else ["direct", "last_mile"]
    sites = ["depots", "stations", "hubs"] if has_terminals else ["depots", "stations"]
    costed_legs = [leg for leg in legs if getattr(case.settings, leg).cost_per_km is not None]
    keys = ["costs.rail_per_parcel_km"]
    if costed_legs != legs:
        keys.append("costs.road_per_parcel_km")
    keys += [
        f"{leg}.{name}" for leg in costed_legs for name in ("parcels_per_vehicle", "empty_return")
    ]
    keys += [f"{site}.{name}" for name in ("fixed_cost", "capital_cost") for site in sites]
    keys += ["depots.handling_cost", "stations.handling_cost"]
    if has_terminals:
        keys += ["hubs.transfer_cost", "terminals.fixed_cost", "terminals.handling_cost"]
    if any((getattr(case, site)["capital_cost"] > 0).any() for site in sites):
        keys += ["finance.discount_rate", "finance.life_years"]
    return keys + [f"{leg}.external_cost_per_km" for leg in legs]


def _depot_road_km(case: CaseData) -> Floats:
    stations = rows_of(case.depots["station"], case.stations["id"])
    return road_km(case, "depots", np.arange(case.depots.height), "stations", stations)
