"""A plan's headline figures. Each key is the figure's name on a `Plan`."""

from mulsrs.plans import PlanData, Verdict, gap_text, verdict_of
from mulsrs.report.kit import Stat
from mulsrs.report.kit.numbers import amount, price
from mulsrs.report.wording import a_day, a_parcel, held
from mulsrs.words import counted, percent


def verdict_stats(plan: PlanData) -> list[Stat]:
    verdict = verdict_of(plan)
    if not plan.metrics.parcels_served:
        return [_saving(plan, verdict), _parcels(plan)]
    return [
        _saving(plan, verdict),
        _saving_per_parcel(plan, verdict),
        _break_even_price(plan, verdict),
        _break_even_load(verdict),
        _parcels(plan),
        *_traffic_saved(plan, verdict),
    ]


def scheme_stats(plan: PlanData) -> list[Stat]:
    metrics = plan.metrics
    parcels = metrics.parcels_served
    daily = a_day(plan.case)
    ride = "No parcel is carried"
    relieved = ""
    if parcels:
        ride = f"For a mean ride of {metrics.mean_rail_km:.1f} km, and delivery"
        relieved = f"{percent(metrics.mitigation_rate)} of what these parcels would drive"
    return [
        Stat(
            "Cost of the scheme",
            plan.cost.total,
            daily,
            "Sites, trains, handling and vans",
            key="cost.total",
        ),
        Stat(
            "Cost per parcel",
            plan.cost.total / parcels if parcels else None,
            plan.case.currency,
            ride,
            price,
            key="cost_per_parcel",
        ),
        Stat(
            "Cost of the whole system",
            metrics.system_cost,
            daily,
            f"Against {amount(metrics.all_road_cost)} with everything by road",
            key="metrics.system_cost",
        ),
        Stat(
            "Road traffic removed",
            metrics.road_relief_parcel_km,
            "parcel-km a day",
            relieved,
            key="metrics.road_relief_parcel_km",
        ),
        _capital(plan),
        _service_gap(verdict_of(plan))
        or Stat("Proven gap", plan.gap, "", _lower_bound(plan), gap_text, key="gap"),
    ]


def gap_stat(plan: PlanData) -> Stat:
    """The gap to the widest bound that the plan has, with what that bound takes as given."""
    given = Stat("Proven gap", plan.gap, f"for {held(plan)}", "", gap_text, key="gap")
    return _service_gap(verdict_of(plan)) or given


def _service_gap(verdict: Verdict) -> Stat | None:
    if verdict.gap_of_cost is None:
        return None
    note = ""
    if verdict.gap_of_saving is not None:
        note = f"{gap_text(verdict.gap_of_saving)} of the saving"
    unit = "of the system cost"
    return Stat("Proven gap", verdict.gap_of_cost, unit, note, gap_text, key="service_gap")


def _saving(plan: PlanData, verdict: Verdict) -> Stat:
    note = f"All by road costs {amount(plan.metrics.all_road_cost)}"
    return Stat("Saving", verdict.saving, a_day(plan.case), note, key="verdict.saving")


def _saving_per_parcel(plan: PlanData, verdict: Verdict) -> Stat:
    by_metro = price(verdict.metro_per_parcel["total"])
    by_road = price(verdict.road_per_parcel or 0.0)
    return Stat(
        "Saving on each parcel carried",
        verdict.saving_per_parcel,
        a_parcel(plan.case),
        f"{by_metro} by metro, {by_road} by road",
        price,
        key="verdict.saving_per_parcel",
    )


def _break_even_price(plan: PlanData, verdict: Verdict) -> Stat:
    note = f"It pays only if the direct vehicle costs more; here {price(verdict.direct_price)}"
    if verdict.break_even_price is None:
        note = "It pays at no price of the direct vehicle"
    return Stat(
        "Break-even price by road",
        verdict.break_even_price,
        f"{plan.case.currency} a parcel-km".strip(),
        note,
        price,
        key="verdict.break_even_price",
    )


def _break_even_load(verdict: Verdict) -> Stat:
    note = f"It pays only if the direct vehicle carries fewer; here {amount(verdict.direct_load)}"
    if verdict.break_even_load is None:
        note = "No load of the direct vehicle changes the verdict"
    return Stat(
        "Break-even load", verdict.break_even_load, "parcels", note, key="verdict.break_even_load"
    )


def _parcels(plan: PlanData) -> Stat:
    metrics = plan.metrics
    demand = amount(float(plan.pairs["parcels"].sum()))
    customers = counted(plan.case.customers.height, "customer")
    note = f"Of {demand}; to {metrics.customers_served:,} of {customers}"
    if staying := verdict_of(plan).parcels_not_boarding:
        note += f"; {amount(staying)} board no train"
    return Stat(
        "Parcels carried", metrics.parcels_served, "a day", note, key="metrics.parcels_served"
    )


def _traffic_saved(plan: PlanData, verdict: Verdict) -> list[Stat]:
    driving = "At this case's loads"
    if verdict.vehicle_km_saved < 0:
        driving = "The scheme adds driving"
    co2 = "After what the trains emit" if verdict.co2_tonnes_saved >= 0 else "The scheme adds CO₂"
    external = "At this case's prices"
    if verdict.external_cost_saved:
        gains = "saves" if verdict.social_saving >= 0 else "loses"
        external = f"Counting it, the plan {gains} {amount(abs(verdict.social_saving))}"
    return [
        Stat(
            "Vehicle-km saved",
            verdict.vehicle_km_saved,
            "a day",
            driving,
            key="metrics.vehicle_km_saved",
        ),
        Stat(
            "CO₂ saved",
            verdict.co2_tonnes_saved,
            "tonnes a day",
            co2,
            key="metrics.co2_tonnes_saved",
        ),
        Stat(
            "External cost saved",
            verdict.external_cost_saved,
            a_day(plan.case),
            external,
            key="metrics.external_cost_saved",
        ),
    ]


def _capital(plan: PlanData) -> Stat:
    sites = (plan.depots, plan.stations, plan.hubs)
    capital = sum(float(table["capital_cost"].sum()) for table in sites)
    annuity = sum(float((table["daily_cost"] - table["fixed_cost"]).sum()) for table in sites)
    note = "The case gives none for these sites"
    if capital:
        note = f"It counts in the scheme's cost as {amount(annuity)} a day"
    return Stat("Capital", capital, f"{plan.case.currency} once".strip(), note, key="capital")


def _lower_bound(plan: PlanData) -> str:
    if plan.lower_bound is None:
        return "This plan states no lower bound"
    return f"No scheme for {held(plan)} costs less than {amount(plan.lower_bound)}"
