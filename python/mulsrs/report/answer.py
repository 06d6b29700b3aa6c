"""What the reader sees first: the result in a few sentences and figures."""

import polars as pl

from mulsrs.plans import PlanData, counted, link_id
from mulsrs.report.kit import Block, Notes, Paragraph, Stat, Stats
from mulsrs.report.kit.numbers import fixed, percent, spoken, whole
from mulsrs.report.wording import a_day, held, line_titles, names_of

_MOST_NAMED = 6
_ONE_FULL = {
    "line": "{}",
    "link": "The track of {}",
    "hub": "The hub at {}",
    "station": "The freight station at {}",
    "terminal": "The terminal at {}",
}


def answer(plan: PlanData) -> list[Block | None]:
    return [
        Paragraph(headline(plan), lead=True),
        Paragraph(f"{_built(plan)} {verdict(plan)}".strip()),
        Stats(key_figures(plan)),
        Notes("Limits that bind", limits) if (limits := binding_limits(plan)) else None,
        Notes("Bear in mind", notes) if (notes := caveats(plan)) else None,
    ]


def headline(plan: PlanData) -> str:
    metrics, demand = plan.metrics, _demand(plan)
    if not metrics.parcels_served:
        return f"In this plan the metro carries nothing: all {spoken(demand)} parcels a day stay on the road."
    relief = metrics.road_relief_parcel_km
    road = (
        f"take {spoken(relief)} parcel-km off the road"
        if relief >= 0
        else f"add {spoken(-relief)} parcel-km to the road"
    )
    return (
        f"The metro would carry {spoken(metrics.parcels_served)} parcels a day, "
        f"{percent(metrics.parcels_served / demand)} of all demand, and {road}."
    )


def verdict(plan: PlanData) -> str:
    """How the whole system compares with sending everything by road."""
    all_road = plan.metrics.all_road_cost
    extra = round(plan.metrics.system_cost - all_road, 6)
    if not extra and not plan.metrics.parcels_served:
        return f"Sending everything by road costs {daily(plan, all_road)}."
    opening = "Counting the parcels that stay on the road, the whole system costs"
    if not extra:
        return f"{opening} the same as sending everything by road."
    share = f" ({percent(abs(extra) / all_road)})" if all_road else ""
    return f"{opening} {daily(plan, abs(extra))}{share} {'more' if extra > 0 else 'less'} than sending everything by road."


def daily(plan: PlanData, amount: float) -> str:
    return f"{spoken(amount)} {a_day(plan.case)}"


def key_figures(plan: PlanData) -> list[Stat]:
    case, metrics, total = plan.case, plan.metrics, plan.cost.total
    parcels = metrics.parcels_served
    reached = f"Of {whole(_demand(plan))}; to {metrics.customers_served:,} of {counted(case.customers.height, 'customer')}"
    relieved = (
        f"{percent(metrics.mitigation_rate)} of what these parcels would drive" if parcels else ""
    )
    by_road = f"Against {whole(metrics.all_road_cost)} with everything by road"
    ride = (
        f"For a mean ride of {metrics.mean_rail_km:.1f} km, and delivery"
        if parcels
        else "No parcel is carried"
    )
    return [
        Stat("Parcels carried", parcels, "a day", reached, key="metrics.parcels_served"),
        Stat(
            "Road traffic removed",
            metrics.road_relief_parcel_km,
            "parcel-km a day",
            relieved,
            key="metrics.road_relief_parcel_km",
        ),
        Stat(
            "Cost of the scheme",
            total,
            a_day(case),
            "Sites, trains and delivery vans",
            key="cost.total",
        ),
        Stat(
            "Cost per parcel",
            total / parcels if parcels else None,
            case.currency,
            ride,
            fixed(2),
            "cost_per_parcel",
        ),
        Stat(
            "Cost of the whole system",
            metrics.system_cost,
            a_day(case),
            by_road,
            key="metrics.system_cost",
        ),
        Stat("Proven gap", plan.gap, "", _proof(plan), _gap, "gap"),
    ]


def binding_limits(plan: PlanData) -> list[str]:
    titles, stations = line_titles(plan.case), names_of(plan.case.stations)
    ends = plan.link_loads.select(link_id().alias("id"), "line", "from", "to").iter_rows()
    links = {
        link: f"{titles[line]} from {stations[a]} to {stations[b]}" for link, line, a, b in ends
    }
    sentences = []
    for (kind,), full in plan.binding_limits.group_by("kind", maintain_order=True):
        better = titles if kind in ("intake", "line") else links if kind == "link" else {}
        names = _listed(
            [better.get(one, name) for one, name in full.select("id", "name").iter_rows()]
        )
        if kind == "intake":
            refused = plan.pairs.filter(reason="intake").select(pl.col("parcels").sum()).item()
            cost = f", which leaves {spoken(refused)} parcels a day on the road" if refused else ""
            sentences.append(f"No more can be loaded from the depots onto {names}{cost}.")
        elif full.height > 1:
            sentences.append(f"{counted(full.height, kind)} are full: {names}.")
        else:
            sentences.append(f"{_ONE_FULL[kind].format(names)} is full.")
    if plan.run.shed_by:
        sentences.append(
            f"Parcels were put back on the road because of: {_listed(list(plan.run.shed_by))}."
        )
    return sentences


def caveats(plan: PlanData) -> list[str]:
    stopped = [
        "The run was interrupted. This is the best valid plan found by then."
    ] * plan.run.interrupted
    overrides = ", ".join(f"{key}={value}" for key, value in plan.case.overrides.items())
    return [
        *stopped,
        *([f"The case's settings were overridden: {overrides}."] * bool(overrides)),
        *plan.case.notes,
    ]


def _demand(plan: PlanData) -> float:
    return float(plan.pairs["parcels"].sum())


def _built(plan: PlanData) -> str:
    counts = {
        "freight station": plan.stations.height,
        "hub": plan.hubs.height,
        "ground terminal": plan.terminals.height,
    }
    sites = [counted(count, noun) for noun, count in counts.items() if count]
    if not sites:
        return ""
    if not plan.metrics.parcels_served:
        return f"It still pays for {_listed(sites)}, at {daily(plan, plan.cost.total)}."
    free = "" if binding_limits(plan) else " No limit binds."
    return f"It needs {_listed(sites)}, and costs {daily(plan, plan.cost.total)} to run.{free}"


def _proof(plan: PlanData) -> str:
    if plan.lower_bound is None:
        return "This plan states no lower bound"
    return f"No scheme for {held(plan)} costs less than {whole(plan.lower_bound)}"


def _gap(share: float) -> str:
    return "under 0.01%" if 1e-9 < share < 1e-4 else f"{share:.2%}"


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
