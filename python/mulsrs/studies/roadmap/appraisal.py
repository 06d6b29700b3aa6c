"""A roadmap's accounts by year, and the figures that a treasury asks for.

Capital is spent at the start of a year, and all else falls at its end. Present values are those
at the start of the first year.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from mulsrs.case import Case
from mulsrs.plans import AnyPlan, PlanData
from mulsrs.studies.roadmap.horizon import Horizon
from mulsrs.studies.roadmap.kinds import roadmap_kind

DAILY_AMOUNTS = (
    "road_cost_saved",
    "running_cost",
    "capital_annuity",
    "saving",
    "external_cost_saved",
)
GROWTH_RANGE = (-0.99, 0.99)

_BISECTIONS = 60
# A life such as 0.1 years is not exact in binary, and must not gain a renewal by that.
_DIGITS_OF_LIVES = 9


@dataclass(frozen=True, kw_only=True)
class Appraisal:
    """Sums of money are present values."""

    npv: float
    social_npv: float
    road_cost_saved: float
    running_cost: float
    capital_annuity: float
    external_cost_saved: float
    capital_spent: float
    """With the renewals of what outlives `finance.life_years`."""
    residual_value: float
    """The part of `capital_spent` that serves the years after the last."""
    benefit_cost_ratio: float | None
    """`road_cost_saved` over `running_cost` and `capital_annuity`. None if nothing is spent."""
    social_benefit_cost_ratio: float | None
    payback_year: int | None
    """From its end on, the discounted cash flow adds up to 0 or more. None if it never does."""
    break_even_growth: float | None
    """The growth at which these plans, scaled with the demand, have an `npv` of 0."""


def present_value(horizon: Horizon, plans: Sequence[AnyPlan], objective: str) -> float:
    """The `npv` or, for the social objective, the `social_npv`."""
    value = 0.0
    for days, plan in zip(horizon.discounted_days(plans[0].case), plans, strict=True):
        day = roadmap_kind(plan.scenario).day_of(plan)
        value += days * (day.saving + (day.external_cost_saved if objective == "social" else 0.0))
    return value


def yearly_table(horizon: Horizon, case: Case, stages: pl.DataFrame) -> pl.DataFrame:
    """One row a year, from the stages' table."""
    finance = case.settings.finance
    added = stages.select("year", "capital_added").rows()
    rows = []
    for span, stage in zip(horizon.spans, stages.iter_rows(named=True), strict=True):
        for year in span:
            capital_spent = sum(
                capital * _times_built(year - built_in, finance.life_years)
                for built_in, capital in added
                if built_in <= year
            )
            rows.append(
                {
                    "year": year,
                    "capital_spent": float(capital_spent),
                    **{name: finance.days_per_year * stage[name] for name in DAILY_AMOUNTS},
                    "discount_factor": horizon.discount_factor(case, year),
                }
            )
    discount = pl.col("discount_factor")
    capital_at_year_end = pl.col("capital_spent") * (1 + finance.discount_rate)
    cash = pl.col("road_cost_saved") - pl.col("running_cost") - capital_at_year_end
    social_saving = pl.col("saving") + pl.col("external_cost_saved")
    return pl.DataFrame(rows).with_columns(
        cumulative_npv=(discount * pl.col("saving")).cum_sum(),
        cumulative_social_npv=(discount * social_saving).cum_sum(),
        cumulative_cash=(discount * cash).cum_sum(),
    )


def _times_built(age_years: int, life_years: float) -> int:
    """How often a site is built or renewed in the year in which it has this age."""

    def lives_begun(years: int) -> int:
        return math.ceil(round(years / life_years, _DIGITS_OF_LIVES))

    return lives_begun(age_years + 1) - lives_begun(age_years)


def appraise(horizon: Horizon, plans: Sequence[AnyPlan], yearly: pl.DataFrame) -> Appraisal:
    def discounted(column: str) -> float:
        return float((yearly[column] * yearly["discount_factor"]).sum())

    rate = plans[0].case.settings.finance.discount_rate
    benefit = discounted("road_cost_saved")
    external = discounted("external_cost_saved")
    cost = discounted("running_cost") + discounted("capital_annuity")
    capital_spent = discounted("capital_spent") * (1 + rate)
    return Appraisal(
        npv=present_value(horizon, plans, "system"),
        social_npv=present_value(horizon, plans, "social"),
        road_cost_saved=benefit,
        running_cost=discounted("running_cost"),
        capital_annuity=discounted("capital_annuity"),
        external_cost_saved=external,
        capital_spent=capital_spent,
        residual_value=capital_spent - discounted("capital_annuity"),
        benefit_cost_ratio=benefit / cost if cost else None,
        social_benefit_cost_ratio=(benefit + external) / cost if cost else None,
        payback_year=_payback_year(yearly),
        break_even_growth=_break_even_growth(horizon, plans),
    )


def _payback_year(yearly: pl.DataFrame) -> int | None:
    """None too where nothing is ever built. The years before the first outlay do not count."""
    payback = None
    for year, cash in yearly.select("year", "cumulative_cash").iter_rows():
        if cash < 0:
            payback = None
        elif cash > 0 and payback is None:
            payback = year
    return payback


def _break_even_growth(horizon: Horizon, plans: Sequence[AnyPlan]) -> float | None:
    """Each stage keeps its sites, pairs and routes, so its saving is linear in the demand.

    Door to door it is not, for its rounds, shuttles and cages.
    """
    scaling = [plan for plan in plans if isinstance(plan, PlanData)]
    if not scaling:
        return None
    stages = zip(horizon.years, horizon.discounted_days(plans[0].case), scaling, strict=True)
    fixed_cost = 0.0
    margins = {}
    for year, days, plan in stages:
        cost = plan.cost
        fixed = cost.depots + cost.stations + cost.hubs + cost.terminals
        margin = plan.metrics.all_road_cost - plan.metrics.system_cost + fixed
        fixed_cost += days * fixed
        margins[year - horizon.years[0]] = days * margin / horizon.demand_factor(year)

    def pays(growth: float) -> bool:
        return sum(margin * (1 + growth) ** age for age, margin in margins.items()) > fixed_cost

    low, high = GROWTH_RANGE
    pays_at_high = pays(high)
    if pays(low) == pays_at_high:
        return None
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if pays(middle) == pays_at_high:
            high = middle
        else:
            low = middle
    return high
