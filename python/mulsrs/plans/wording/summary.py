"""A plan in plain words, and the same for scripts."""

from dataclasses import asdict
from typing import Any

from mulsrs.plans.plan import PlanData
from mulsrs.plans.pricing import ratio
from mulsrs.words import counted, money, paragraphs

_REASONS = {
    "too_near": "too near to gain",
    "unreachable": "out of reach",
    "intake": "over a line's intake",
    "capacity": "shed for capacity",
    "not_worth_it": "not worth carrying",
}
_NAMED = 6


def summarise(plan: PlanData) -> str:
    overrides = ", ".join(f"{key}={value}" for key, value in plan.case.overrides.items())
    stopped = (
        "The run was interrupted. This is the best valid plan found by then."
        if plan.run.interrupted
        else ""
    )
    labelled = [
        ("Stopped", stopped),
        ("Overrides", overrides),
        ("Carried", _carried(plan)),
        ("Left out", _left_out(plan)),
        ("Built", _built(plan)),
        ("Cost", _cost(plan)),
        ("Road", _road(plan)),
        ("Verdict", verdict(plan)),
        ("Limits", _limits(plan)),
        ("Proof", _proof(plan)),
        *(("Note", note) for note in plan.case.notes),
    ]
    return f"{plan.case.name}, {plan.scenario} scenario. All figures are per day.\n\n{paragraphs(labelled)}"


def summary_data(plan: PlanData) -> dict[str, Any]:
    """What `--json` prints."""
    return {
        "case": plan.case.name,
        "currency": plan.case.currency,
        "scenario": plan.scenario,
        "overrides": dict(plan.case.overrides),
        "cost": asdict(plan.cost),
        "metrics": asdict(plan.metrics),
        "beats_all_road": _saving(plan) > 0,
        "lower_bound": plan.lower_bound,
        "gap": plan.gap,
        "stations": plan.stations["station"].to_list(),
        "hubs": plan.hubs["station"].to_list(),
        "terminals": plan.terminals["site"].to_list(),
        "terminals_bound": plan.run.terminals_bound,
        "binding_limits": plan.binding_limits.to_dicts(),
        "shed_by": list(plan.run.shed_by),
        "notes": list(plan.case.notes),
        "interrupted": plan.run.interrupted,
        "seconds": dict(plan.run.seconds),
    }


def verdict(plan: PlanData) -> str:
    """Whether the plan beats sending everything by road."""
    metrics, saving, currency = plan.metrics, _saving(plan), plan.case.currency
    all_road = money(currency, metrics.all_road_cost)
    if not metrics.parcels_served and not saving:
        chosen = plan.run.service == "optimal" and not plan.run.interrupted
        opening = "Building nothing is cheapest" if chosen else "Nothing is built"
        return f"{opening}: every parcel goes by road, for {all_road}."
    system = f"With the parcels that stay on the road, the whole system costs {money(currency, metrics.system_cost)}"
    if not saving:
        return f"{system}, the same as sending everything by road."
    margin = f"{money(currency, abs(saving))} ({ratio(abs(saving), metrics.all_road_cost):.1%})"
    if saving > 0:
        return f"This beats sending everything by road, at {all_road}. {system}: {margin} less."
    dearer = (
        f"This does not beat sending everything by road, at {all_road}. {system}: {margin} more."
    )
    if plan.run.service == "optimal":
        return dearer
    return f"{dearer} The ranking ignores cost; `--service optimal` chooses the pairs by what they save."


def _saving(plan: PlanData) -> float:
    return round(plan.metrics.all_road_cost - plan.metrics.system_cost, 6)


def _carried(plan: PlanData) -> str:
    metrics, total = plan.metrics, float(plan.pairs["parcels"].sum())
    if not metrics.parcels_served:
        return f"The metro carries none of the {total:,.0f} parcels."
    changing = (
        f", and {metrics.transfer_rate:.1%} change line" if plan.scenario == "networked" else ""
    )
    return (
        f"The metro carries {metrics.parcels_served:,.0f} of {total:,.0f} parcels "
        f"({metrics.parcels_served / total:.1%}) to {metrics.customers_served:,} of "
        f"{counted(plan.case.customers.height, 'customer')}. "
        f"They ride {metrics.mean_rail_km:.1f} km on average{changing}."
    )


def _left_out(plan: PlanData) -> str:
    unserved = plan.pairs.filter(served=False)
    parcels = {
        words: unserved.filter(reason=reason)["parcels"].sum() for reason, words in _REASONS.items()
    }
    parts = [f"{count:,.0f} {words}" for words, count in parcels.items() if count]
    return f"Parcels that stay on the road: {'; '.join(parts)}." if parts else ""


def _built(plan: PlanData) -> str:
    if not plan.stations.height + plan.hubs.height:
        return ""
    sites = counted(plan.stations.height, "freight station")
    if plan.scenario == "networked":
        sites += (
            f", {counted(plan.hubs.height, 'hub')} and {counted(plan.terminals.height, 'terminal')}"
        )
    return f"{sites}, covering {plan.metrics.service_area_km2:,.0f} km²."


def _cost(plan: PlanData) -> str:
    total, parcels = plan.cost.total, plan.metrics.parcels_served
    if not total:
        return ""
    each = f", or {money(plan.case.currency, total / parcels)} a parcel" if parcels else ""
    parts = {
        part.replace("_", " "): cost
        for part, cost in asdict(plan.cost).items()
        if cost and part != "total"
    }
    ranked = sorted(parts, key=lambda part: -parts[part])
    shares = ", ".join(f"{part} {parts[part] / total:.0%}" for part in ranked)
    return f"{money(plan.case.currency, total)}{each}: {shares}."


def _road(plan: PlanData) -> str:
    metrics = plan.metrics
    if not metrics.parcels_served:
        return ""
    if metrics.road_relief_parcel_km < 0:
        return f"Road traffic grows by {-metrics.road_relief_parcel_km:,.0f} parcel-km."
    return (
        f"{metrics.road_relief_parcel_km:,.0f} parcel-km leave the road, {metrics.mitigation_rate:.1%} of what these "
        f"parcels would have driven. Vans still drive {metrics.road_parcel_km:,.0f} to deliver them."
    )


def _limits(plan: PlanData) -> str:
    groups = []
    for (kind,), limits in plan.binding_limits.group_by("kind", maintain_order=True):
        what, noun = ("intake", "line") if kind == "intake" else ("capacity", kind)
        named = f"{noun}{'s' * (limits.height > 1)} {', '.join(limits['id'])}"
        groups.append(
            f"the {what} of {named if limits.height <= _NAMED else counted(limits.height, noun)}"
        )
    full = f"These bind: {'; '.join(groups)}." if groups else ""
    shed = f"Pairs were shed because of: {'; '.join(plan.run.shed_by)}." if plan.run.shed_by else ""
    return f"{full} {shed}".strip() or ("No limit binds." if plan.metrics.parcels_served else "")


def _proof(plan: PlanData) -> str:
    if not plan.metrics.parcels_served:
        return ""
    sentences = []
    if plan.gap is not None and plan.lower_bound is not None:
        given = "these pairs and terminals" if plan.scenario == "networked" else "these pairs"
        gap = "under 0.01%" if 1e-9 < plan.gap < 1e-4 else f"{plan.gap:.2%}"
        sentences.append(
            f"No plan with {given} costs less than {money(plan.case.currency, plan.lower_bound)}: the gap is {gap}."
        )
        if plan.run.service == "optimal":
            sentences.append("The choice of pairs is the best found, and has no such proof.")
    bound = plan.run.terminals_bound
    if bound is not None and plan.scenario == "networked":
        fewest = bound >= plan.terminals.height
        needed = f"These customers need at least {counted(bound, 'terminal')}"
        sentences.append(f"{needed}, so the cover is minimal." if fewest else f"{needed}.")
    return " ".join(sentences)
