"""A frontier's findings in plain words."""

from collections.abc import Iterator, Sequence
from statistics import median

import polars as pl

from mulsrs.plans import PlanData, minimised_cost, ratio, verdict_of
from mulsrs.plans.door_to_door import LEFT_OUT, DoorToDoorData, rounding_of, verdict_sentences
from mulsrs.studies.frontier.factors import assumptions
from mulsrs.studies.frontier.table import cost_column, total_column
from mulsrs.studies.objectives import SOCIAL, cost_name
from mulsrs.studies.opening import VERDICT, left_out, notes
from mulsrs.words import amount, counted, money, percent

_COLUMN_GAP = "   "
_PROVEN_GAP = 1e-6
_STOPPED = "The run was interrupted. These are the points found by then."


def text_table(points: pl.DataFrame, objective: str) -> str:
    cost = pl.col(cost_column(objective))
    columns = {
        "point": pl.col("point"),
        "relief, parcel-km": pl.col("road_relief_parcel_km"),
        cost_name(objective): cost,
        "no plan under": pl.col("service_bound"),
        "over all-road": cost - pl.col("all_road_cost"),
        "marginal cost": pl.col("marginal_cost_per_parcel_km"),
    }
    return _aligned(points.select(**columns))


def riders_text_table(points: pl.DataFrame, objective: str) -> str:
    columns = {
        "point": "point",
        "parcels by metro": "parcels_by_metro",
        total_name(objective): total_column(objective),
        "no plan under": "bound",
        "gain": "gain",
        "marginal cost": "marginal_cost_per_parcel",
    }
    return _aligned(points.select(**columns))


def total_name(objective: str) -> str:
    return "social cost" if objective == SOCIAL else "total"


def _aligned(table: pl.DataFrame) -> str:
    texts = [
        [column.name, *("" if value is None else amount(value) for value in column)]
        for column in table
        if column.count()
    ]
    aligned = [[text.rjust(max(map(len, column))) for text in column] for column in texts]
    return "\n".join(_COLUMN_GAP.join(row).rstrip() for row in zip(*aligned, strict=True))


def findings(
    plans: Sequence[PlanData], ranked: PlanData, objective: str, is_interrupted: bool
) -> Iterator[tuple[str, str]]:
    cheapest = plans[0]
    yield VERDICT, _verdict(cheapest, objective)
    if is_interrupted:
        yield "Stopped", _STOPPED
    if objective == SOCIAL:
        yield "Objective", "Every cost is the social one: system cost less external cost saved."
    paying = [plan for plan in plans[1:] if _over_all_road(plan, objective) < 0]
    if paying and paying[-1] is not plans[-1]:
        yield "Break-even", f"The last point that beats all-road {_outcome(paying[-1], objective)}."
    if len(plans) > 1:
        yield "Most", f"The point with the most relief found {_outcome(plans[-1], objective)}."
    yield "Ranked", f"The plan with the paper's ranking {_outcome(ranked, objective)}."
    yield "Proof", _proof(plans, objective)
    if cheapest.scenario.has_terminals and cheapest.run.max_terminals is not None:
        yield "Limit", f"No point has more than {counted(cheapest.run.max_terminals, 'terminal')}."
    yield "Factors", assumptions(ranked.case)
    yield from notes(*ranked.case.notes)


def riders_findings(
    plans: Sequence[DoorToDoorData], is_interrupted: bool
) -> Iterator[tuple[str, str]]:
    cheapest, most = plans[0], plans[-1]
    yield VERDICT, verdict_sentences(cheapest)
    if is_interrupted:
        yield "Stopped", _STOPPED
    yield "Cheapest", f"The cheapest plan found {_riding(cheapest)}."
    paying = [plan for plan in plans[1:] if plan.gain > rounding_of(plan)]
    if paying and paying[-1] is not most:
        yield "Break-even", f"The last point that gains {_riding(paying[-1])}."
    if len(plans) > 1:
        yield "Most", f"The point with the most parcels found {_riding(most)}."
    elif not is_interrupted:
        yield "Most", "No design was found that puts more on the metro."
    yield "Proof", _riders_proof(plans)
    yield from left_out(LEFT_OUT)
    yield from notes(*cheapest.case.notes)


def _riding(plan: DoorToDoorData) -> str:
    if not plan.parcels.by_metro:
        return "puts no parcel on the metro"
    return (
        f"puts {amount(plan.parcels.by_metro)} parcels ({percent(plan.metrics.metro_share, 0)}) on "
        f"the metro, for {money(plan.case.currency, abs(plan.gain))} a day "
        f"{'less' if plan.gain > 0 else 'more'} than the design by road"
    )


def _riders_proof(plans: Sequence[DoorToDoorData]) -> str:
    """In money, since most of a total is doorstep work, beside which any gap would look small."""
    found = "Each point is the best found for its parcels"
    gaps = [plan.objective_value - plan.bound for plan in plans if plan.bound is not None]
    if len(gaps) < len(plans):
        return f"{found}, and is not proven."
    text = "Each point is proven the cheapest for its parcels."
    if max(gaps) > rounding_of(plans[0]):
        widest = money(plans[0].case.currency, max(gaps))
        text = f"{found}. The best possible costs at most {widest} a day less."
    if plans[-1].parcels.direct + plans[-1].parcels.by_truck < 1:
        return text
    return f"{text} It is not proven that no more could ride."


def _verdict(cheapest: PlanData, objective: str) -> str:
    if cheapest.metrics.parcels_served:
        return f"The cheapest plan found {_outcome(cheapest, objective)}."
    if verdict_of(cheapest).nothing_is_cheapest:
        return "Building nothing is cheapest."
    return "No plan was found that costs less than carrying nothing."


def _over_all_road(plan: PlanData, objective: str) -> float:
    return minimised_cost(plan, objective) - plan.metrics.all_road_cost


def _outcome(plan: PlanData, objective: str) -> str:
    relief = plan.metrics.road_relief_parcel_km
    effect = "removes" if relief >= 0 else "adds"
    extra = _over_all_road(plan, objective)
    more_or_less = "more" if extra > 0 else "less"
    return (
        f"{effect} {amount(abs(relief))} road parcel-km for "
        f"{money(plan.case.currency, abs(extra))} a day {more_or_less} than all-road"
    )


def _proof(plans: Sequence[PlanData], objective: str) -> str:
    gaps = []
    for plan in plans:
        if plan.service_bound is None:
            return "Each point is the best found for its level of relief, and is not proven."
        cost = minimised_cost(plan, objective)
        gaps.append(ratio(cost - plan.service_bound, abs(cost)))
    if max(gaps) <= _PROVEN_GAP:
        return "Each point is proven the cheapest for its level of relief."
    widest = max(gaps)
    return (
        "Each point is the best found for its level of relief. Its proven gap to the best possible "
        f"is {percent(median(gaps))} at the median, and {percent(widest)} at the most, for point "
        f"{gaps.index(widest) + 1}."
    )
