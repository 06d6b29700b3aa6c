"""Whether a plan pays, and what that rests on."""

from collections.abc import Mapping
from dataclasses import dataclass

from mulsrs.case import Value, default_prices
from mulsrs.plans.carriage import most_parcels_on_trains, parcels_not_boarding, saving_on_trains
from mulsrs.plans.flows import parcel_km
from mulsrs.plans.metrics import ratio
from mulsrs.plans.plan import ROUNDING_SHARE, PlanData, room_above
from mulsrs.plans.pricing import cost_parts

# A difference of two sums that is below this share of them is noise in the last digits.
_NOISE_SHARE = 1e-12


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """A plan against sending everything by road. Sums are per day, and a loss is negative.

    A figure for each parcel is over those that the metro carries, and None if it carries none.
    """

    saving: float
    """`all_road_cost` less `system_cost`."""
    saving_share: float
    """Of `all_road_cost`."""
    saving_per_parcel: float | None
    metro_per_parcel: Mapping[str, float]
    """By part of the cost, with `total`. It is empty if no parcel is carried."""
    road_per_parcel: float | None
    """What the same parcels cost on the direct vehicle, which is the road's only part."""
    vehicle_km_saved: float
    co2_tonnes_saved: float
    external_cost_saved: float
    social_saving: float
    """The saving and the external cost saved, together."""
    direct_price: float
    """Of a parcel-km on the direct vehicle."""
    direct_cost_per_km: float
    """Of that vehicle: as set, or else as its price and its load imply."""
    direct_load: float
    break_even_price: float | None
    """This plan pays at any higher `direct_price`. None if it pays at none."""
    break_even_cost_per_km: float | None
    """The `direct.cost_per_km` that gives that price."""
    break_even_load: float | None
    """At `direct_cost_per_km`, this plan pays at any lower load. None if no load is the limit."""
    default_prices: Mapping[str, Value]
    """The prices in use that still have our default values."""
    most_saving: float | None
    """No plan within the run's limits saves more, as the run's objective counts a saving."""
    is_proven_best: bool
    nothing_is_cheapest: bool
    """The plan builds nothing, and is proven best."""
    gap_of_cost: float | None = None
    """How far `most_saving` lies above the plan's own saving, as a share of `system_cost`."""
    gap_of_saving: float | None = None
    """The same, as a share of the plan's own saving. None if it saves nothing."""
    parcels_not_boarding: float = 0.0
    """Of `parcels_served`, those that leave the metro at the station where they enter."""
    most_parcels_on_trains: float | None = None
    """Where the trains or their stops cannot carry the plan: no schedule puts more on trains."""
    saving_on_trains: float | None = None
    """Then, an estimate of `saving` with just the parcels that fit. A schedule has the figure."""


def verdict_of(plan: PlanData) -> Verdict:
    metrics = plan.metrics
    parcels = metrics.parcels_served
    direct = plan._prices.direct
    direct_load = plan.case.settings.direct.parcels_per_vehicle
    replaced = parcel_km(plan.flows, "direct_km")
    saving = _saving(plan)
    social_saving = saving + metrics.external_cost_saved

    break_even_price = _break_even_price(plan)
    break_even_cost_per_km = None
    break_even_load = None
    if break_even_price is not None:
        break_even_cost_per_km = break_even_price / direct.vehicle_km
    if break_even_price and direct.money:
        break_even_load = direct_load * direct.money / break_even_price

    most_saving = None
    is_proven_best = False
    gap_of_cost = None
    gap_of_saving = None
    if plan.service_bound is not None:
        achieved = objective_saving(plan)
        scale = metrics.system_cost + abs(metrics.external_cost_saved)
        room = room_above(plan.service_bound, metrics.all_road_cost - achieved, scale)
        most_saving = achieved + room
        is_proven_best = room <= ROUNDING_SHARE * scale
        gap_of_cost = ratio(room, metrics.system_cost)
        gap_of_saving = room / achieved if achieved > 0 else None

    most_on_trains = most_parcels_on_trains(plan)
    return Verdict(
        saving=saving,
        saving_share=ratio(saving, metrics.all_road_cost),
        saving_per_parcel=saving / parcels if parcels else None,
        metro_per_parcel=_metro_per_parcel(plan),
        road_per_parcel=direct.money * replaced / parcels if parcels else None,
        vehicle_km_saved=metrics.vehicle_km_saved,
        co2_tonnes_saved=metrics.co2_tonnes_saved,
        external_cost_saved=metrics.external_cost_saved,
        social_saving=social_saving,
        direct_price=direct.money,
        direct_cost_per_km=direct.money / direct.vehicle_km,
        direct_load=direct_load,
        break_even_price=break_even_price,
        break_even_cost_per_km=break_even_cost_per_km,
        break_even_load=break_even_load,
        default_prices=default_prices(plan.case, plan.scenario),
        most_saving=most_saving,
        is_proven_best=is_proven_best,
        nothing_is_cheapest=is_proven_best and builds_nothing(plan),
        gap_of_cost=gap_of_cost,
        gap_of_saving=gap_of_saving,
        parcels_not_boarding=parcels_not_boarding(plan),
        most_parcels_on_trains=most_on_trains,
        saving_on_trains=None if most_on_trains is None else saving_on_trains(plan),
    )


def social_cost(plan: PlanData) -> float:
    """The system cost, less what the plan spares others in congestion, crashes, air and noise."""
    return plan.metrics.system_cost - plan.metrics.external_cost_saved


def minimised_cost(plan: PlanData, objective: str) -> float:
    return social_cost(plan) if objective == "social" else plan.metrics.system_cost


def objective_saving(plan: PlanData) -> float:
    """The saving, as the run's objective counts it."""
    external = plan.metrics.external_cost_saved if plan.run.objective == "social" else 0.0
    return _saving(plan) + external


def builds_nothing(plan: PlanData) -> bool:
    """An empty plan still builds the sites whose status is `open`."""
    return not plan.metrics.parcels_served and not plan.cost.total


def _saving(plan: PlanData) -> float:
    saving = plan.metrics.all_road_cost - plan.metrics.system_cost
    return saving if abs(saving) > _NOISE_SHARE * plan.metrics.all_road_cost else 0.0


def _metro_per_parcel(plan: PlanData) -> dict[str, float]:
    parcels = plan.metrics.parcels_served
    if not parcels:
        return {}
    parts = cost_parts(plan.cost) | {"total": plan.cost.total}
    return {part: cost / parcels for part, cost in parts.items()}


def _break_even_price(plan: PlanData) -> float | None:
    """The direct price at which the plan saves nothing, its decisions staying as they are.

    The direct vehicle also drives the depots' access, so its price stands on both sides:
    price × replaced parcel-km = price × access parcel-km + the rest of the cost.
    """
    parcel_km_saved = parcel_km(plan.flows, "direct_km") - parcel_km(plan.flows, "access_km")
    if parcel_km_saved <= 0:
        return None
    return (plan.cost.total - plan.cost.access) / parcel_km_saved
