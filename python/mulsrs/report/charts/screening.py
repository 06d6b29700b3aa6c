"""Which parcels are carried, and why the others are not."""

from collections.abc import Sequence

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report import volumes
from mulsrs.report.charts.common import PARCELS
from mulsrs.report.kit import ChartAxis, Figure, Series, bars, histogram, percent, short_percent
from mulsrs.report.kit.colors import GREY, RAIL
from mulsrs.report.wording import OUTCOME_COLORS, OUTCOMES, line_titles, names_of, outcome

_INDICATORS = ("Singularity", "Accessibility", "Priority")


def screening_by_depot(plan: PlanData) -> Figure | None:
    return _outcomes(plan, "depot", names_of(plan.case.depots))


def screening_by_line(plan: PlanData) -> Figure | None:
    return _outcomes(plan, "line", line_titles(plan.case))


def _outcomes(plan: PlanData, by: str, names: dict[str, str]) -> Figure | None:
    sums = volumes.pairs_with_lines(plan).group_by(by, outcome()).agg(pl.col("parcels").sum())
    if sums.is_empty():
        return None
    parcels = {(owner, why): count for owner, why, count in sums.iter_rows()}
    owners = [owner for owner in names if owner in sums[by]]
    series = [
        Series(words, [parcels.get((owner, why), 0.0) for owner in owners], OUTCOME_COLORS[why])
        for why, words in OUTCOMES.items()
        if why in sums["outcome"]
    ]
    chart = bars([names[owner] for owner in owners], series, axis=PARCELS)
    return Figure(f"screening-by-{by}", f"What is carried, and why not, by {by}", chart)


def screening_weights(plan: PlanData) -> Figure | None:
    return weights_chart(plan.run.weights)


def weights_chart(weights: Sequence[float]) -> Figure | None:
    if len(weights) != len(_INDICATORS) or not any(weights):
        return None
    axis = ChartAxis("weight", short_percent)
    chart = bars(_INDICATORS, [Series("", weights)], axis=axis, format=percent)
    caption = (
        "Singularity favours long, heavy flows; accessibility, time saved; priority, valuable and "
        "urgent parcels. Unless its weight is set, an indicator weighs the more, the more it "
        "tells flows apart."
    )
    return Figure("screening-weights", "What the ranking weighs", chart, caption)


def closeness(plan: PlanData) -> Figure | None:
    return closeness_chart(plan.pairs)


def closeness_chart(pairs: pl.DataFrame) -> Figure | None:
    ranked = pairs.filter(pl.col("closeness").is_finite())
    if ranked.is_empty():
        return None
    series = [
        Series("Carried by metro", ranked.filter(served=True)["closeness"].to_list(), RAIL),
        Series("Left on the road", ranked.filter(served=False)["closeness"].to_list(), GREY),
    ]
    chart = histogram(series, x=ChartAxis("closeness"), y=ChartAxis("pairs"))
    caption = (
        "A pair is the flow from one depot to one customer. "
        "The closer to 1, the better it suits the metro."
    )
    return Figure("closeness", "How the pairs rank", chart, caption)
