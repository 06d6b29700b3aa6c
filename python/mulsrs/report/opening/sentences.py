"""A plan's result in a few sentences. What is said to be proven is said in the summary's words."""

from collections.abc import Sequence

from mulsrs.plans import (
    PlanData,
    proof_sentences,
    shortfall_sentences,
    verdict_of,
    verdict_sentences,
)
from mulsrs.report.kit.numbers import spoken
from mulsrs.report.wording import a_day
from mulsrs.words import counted, percent, series

_NOISE_DECIMALS = 6


def outcome(plan: PlanData) -> str:
    """Whether the plan pays."""
    verdict = verdict_of(plan)
    if not plan.metrics.parcels_served and not plan.cost.total:
        return verdict_sentences(plan)
    if not verdict.saving:
        return "This plan costs the same as sending everything by road."
    margin = _daily(plan, abs(verdict.saving))
    if verdict.saving_share:
        margin += f" ({percent(abs(verdict.saving_share))})"
    against = f"{margin} against sending everything by road."
    if shortfall := shortfall_sentences(plan, verdict).replace("`", ""):
        result = "save" if verdict.saving > 0 else "lose"
        return f"{shortfall} With all on board, it would {result} {against}"
    return f"At these prices, this plan {'saves' if verdict.saving > 0 else 'loses'} {against}"


def carried(plan: PlanData) -> str:
    parcels = plan.metrics.parcels_served
    demand = float(plan.pairs["parcels"].sum())
    if not parcels:
        return f"The metro carries nothing: all {spoken(demand)} parcels a day stay on the road."
    relief = plan.metrics.road_relief_parcel_km
    if relief >= 0:
        road = f"take {spoken(relief)} parcel-km off the road"
    else:
        road = f"add {spoken(-relief)} parcel-km to the road"
    staying = verdict_of(plan).parcels_not_boarding
    riding = f"{spoken(parcels - staying)} parcels a day, {percent((parcels - staying) / demand)}"
    if staying:
        return (
            f"The metro would carry {riding} of all demand. Another {spoken(staying)} would leave "
            f"the station where they enter, on no train. Together they {road}."
        )
    return f"The metro would carry {riding} of all demand, and {road}."


def scheme(plan: PlanData) -> str:
    """What it carries and needs, and how much better another plan could be."""
    sentences = [carried(plan), _built(plan)]
    if plan.run.service == "optimal" or plan.service_bound is not None:
        sentences.append(proof_sentences(plan))
    elif plan.run.service == "ranked" and verdict_of(plan).saving < 0:
        sentences.append(
            "The ranking ignores cost; optimal service chooses parcels by their saving."
        )
    return " ".join(filter(None, sentences))


def choice(plans: Sequence[PlanData]) -> str:
    """Which of two plans does better. It claims nothing of the best plan in each scenario."""
    cheaper, *_, dearer = sorted(plans, key=lambda plan: plan.metrics.system_cost)
    weaker, *_, stronger = sorted(plans, key=lambda plan: plan.metrics.road_relief_parcel_km)
    saving = round(dearer.metrics.system_cost - cheaper.metrics.system_cost, _NOISE_DECIMALS)
    relief = stronger.metrics.road_relief_parcel_km - weaker.metrics.road_relief_parcel_km

    cost = "Both plans cost the same."
    if saving:
        margin = _daily(cheaper, saving)
        cost = f"The {cheaper.scenario} plan is the cheaper, by {margin} for the whole system."
    road = "Both relieve the road equally."
    if round(relief, _NOISE_DECIMALS):
        subject = "It also" if saving and stronger is cheaper else f"The {stronger.scenario} plan"
        road = f"{subject} takes more off the road, by {spoken(relief)} parcel-km a day."
    return f"{cost} {road}"


def _built(plan: PlanData) -> str:
    counts = {
        "connected depot": plan.depots.height,
        "freight station": plan.stations.height,
        "hub": plan.hubs.height,
        "ground terminal": plan.terminals.height,
    }
    sites = series([counted(count, noun) for noun, count in counts.items() if count])
    if not sites:
        return ""
    cost = _daily(plan, plan.cost.total)
    if not plan.metrics.parcels_served:
        return f"It still pays for {sites}, at {cost}."
    return f"It needs {sites}, and costs {cost}."


def _daily(plan: PlanData, cost: float) -> str:
    return f"{spoken(cost)} {a_day(plan.case)}"
