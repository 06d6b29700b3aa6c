"""The verdict, and what it rests on, in sentences."""

import math

from mulsrs.plans.appraisal import Verdict, builds_nothing, verdict_of
from mulsrs.plans.plan import PlanData
from mulsrs.plans.wording.proof import within_limits
from mulsrs.words import amount, money, percent, series


def verdict_paragraphs(plan: PlanData) -> list[tuple[str, str]]:
    """Labelled texts: Verdict, A parcel, Traffic, Break-even and Defaults, where they apply."""
    verdict = verdict_of(plan)
    labelled = [("Verdict", verdict_sentences(plan))]
    if plan.metrics.parcels_served:
        labelled += [
            ("A parcel", _cost_of_a_parcel(plan.case.currency, verdict)),
            ("Traffic", _traffic(plan.case.currency, verdict)),
            ("Break-even", _break_even(plan.case.currency, verdict)),
        ]
    if verdict.default_prices:
        labelled.append(("Defaults", _defaults(verdict)))
    return labelled


def verdict_sentences(plan: PlanData) -> str:
    """Whether the plan beats sending everything by road, and whether its trains can carry it."""
    verdict = verdict_of(plan)
    return f"{shortfall_sentences(plan, verdict)} {_headline(plan, verdict)}".strip()


def shortfall_sentences(plan: PlanData, verdict: Verdict) -> str:
    """Empty unless the trains or their stops are known to be too few for the plan."""
    most = verdict.most_parcels_on_trains
    if most is None:
        return ""
    planned = plan.metrics.parcels_served - verdict.parcels_not_boarding
    saving = verdict.saving_on_trains or 0.0
    outcome = "saves" if saving > 0 else "loses"
    trains = plan.case.settings.trains
    sizes = f"{amount(trains.capacity or 0)} parcels a train"
    if math.isfinite(trains.parcels_per_stop):
        sizes += f" and {amount(trains.parcels_per_stop)} a stop"
    return (
        f"The trains cannot carry this plan: at {sizes}, they take at most {amount(most)} of the "
        f"{amount(planned)} parcels that it puts on them ({percent(most / planned)}). The rest go "
        f"by road while every site is paid for. If the routes share the room evenly, the day "
        f"{outcome} about {money(plan.case.currency, abs(saving))}; `mulsrs schedule` prices it."
    )


def _headline(plan: PlanData, verdict: Verdict) -> str:
    currency = plan.case.currency
    all_road = money(currency, plan.metrics.all_road_cost)
    if builds_nothing(plan):
        return f"{_why_nothing(plan, verdict)}: every parcel goes by road, for {all_road}."

    system_cost = money(currency, plan.metrics.system_cost)
    system = f"With the parcels that stay on the road, the whole system costs {system_cost}"
    if not verdict.saving:
        return f"{system}, the same as sending everything by road."
    margin = money(currency, abs(verdict.saving))
    if verdict.saving_share:
        margin += f" ({percent(abs(verdict.saving_share))})"
    if verdict.saving > 0:
        beats = "This beats"
        if verdict.most_parcels_on_trains is not None:
            beats = "With all on board it would beat"
        return f"{beats} sending everything by road, at {all_road}. {system}: {margin} less."
    text = f"This does not beat sending everything by road, at {all_road}. {system}: {margin} more."
    if not plan.metrics.parcels_served and plan.cost.total:
        return f"{text} That is the cost of sites that are open, though they carry nothing."
    if plan.run.service != "optimal" and plan.run.keep not in ("pairs", "terminals"):
        text += (
            " The ranking ignores cost; `--service optimal` chooses the pairs by what they save."
        )
    return text


def _why_nothing(plan: PlanData, verdict: Verdict) -> str:
    if verdict.nothing_is_cheapest:
        return f"Building nothing is cheapest{within_limits(plan)}"
    if plan.run.service == "optimal":
        return "A plan that beats the road was sought, and none was found"
    return "Nothing is built"


def _cost_of_a_parcel(currency: str, verdict: Verdict) -> str:
    parts = {part: cost for part, cost in verdict.metro_per_parcel.items() if cost}
    by_metro = money(currency, parts.pop("total", 0.0))
    dearest_first = sorted(parts, key=parts.__getitem__, reverse=True)
    listed = [f"{part.replace('_', ' ')} {money('', parts[part])}" for part in dearest_first]
    if listed:
        by_metro += f": {', '.join(listed)}"
    by_road = money(currency, verdict.road_per_parcel or 0.0)
    saving = verdict.saving_per_parcel or 0.0
    outcome = "saves" if saving >= 0 else "loses"
    return (
        f"By metro {by_metro}. By road {by_road}, all of it the direct vehicle. "
        f"Each parcel carried {outcome} {money(currency, abs(saving))}."
    )


def _traffic(currency: str, verdict: Verdict) -> str:
    vehicle_km = verdict.vehicle_km_saved
    co2_tonnes = verdict.co2_tonnes_saved
    external = verdict.external_cost_saved
    text = (
        f"Vehicle-km {_change(vehicle_km, 'fall', 'rise')} by {amount(abs(vehicle_km))}. "
        f"CO2, with the trains', {_change(co2_tonnes)} by {amount(abs(co2_tonnes))} tonnes. "
    )
    if not external:
        return f"{text}The external cost saved, at this case's prices, is 0."
    outcome = "saves" if verdict.social_saving >= 0 else "loses"
    return (
        f"{text}External cost {_change(external)} by {money(currency, abs(external))}; "
        f"counting that, the plan {outcome} {money(currency, abs(verdict.social_saving))}."
    )


def _change(saved: float, down: str = "falls", up: str = "rises") -> str:
    return down if saved >= 0 else up


def _break_even(currency: str, verdict: Verdict) -> str:
    if verdict.break_even_price is None:
        return (
            "This plan pays at no price of the direct vehicle, which drives as far to the "
            "depots' stations as it would to the customers."
        )
    pays = "pays while" if verdict.saving > 0 else "would pay if"
    costs = "costs" if verdict.saving > 0 else "cost"
    text = (
        f"This plan {pays} the direct vehicle {costs} more than "
        f"{money(currency, verdict.break_even_price)} a parcel-km; "
        f"here it costs {money(currency, verdict.direct_price)}."
    )
    if verdict.break_even_load is not None:
        text += (
            f" At its {money(currency, verdict.direct_cost_per_km)} a km, that is a load under "
            f"{amount(verdict.break_even_load)} parcels; here it is {amount(verdict.direct_load)}."
        )
    return text


def _defaults(verdict: Verdict) -> str:
    prices = verdict.default_prices
    valued = [f"{key}={_as_typed(value)}" for key, value in prices.items() if value != 0]
    zero = [key for key, value in prices.items() if value == 0]
    sentences = []
    if valued:
        sentences.append(f"Still at our default, so put in your own: {', '.join(valued)}.")
    if zero:
        sentences.append(f"Left at our default of 0: {series(zero)}.")
    return " ".join(sentences)


def _as_typed(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.12g}"
