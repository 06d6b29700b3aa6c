"""The report of a frontier."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from mulsrs.case import Case
from mulsrs.plans import PlanData, minimised_cost
from mulsrs.plans.door_to_door import DoorToDoorData
from mulsrs.report import a_day, settings_table
from mulsrs.report.kit import (
    ALERT,
    RAIL,
    ROAD,
    Chart,
    ChartAxis,
    Curve,
    Figure,
    Page,
    PageColumn,
    Section,
    Table,
    amount,
    plot,
)
from mulsrs.report.kit.colors import MUTED
from mulsrs.studies.frontier.table import cost_column, total_column
from mulsrs.studies.frontier.words import total_name
from mulsrs.studies.objectives import SOCIAL, cost_name
from mulsrs.studies.opening import Findings, opening


@dataclass(frozen=True, kw_only=True)
class FrontierTerms:
    """How a page names a frontier's columns, and what it sets the points beside."""

    question: str
    reach: str
    """Its word, as in "relief"."""
    reach_column: str
    reach_axis: str
    unit: str
    """Of the reach."""
    step: str
    cost: str
    cost_column: str
    level_column: str
    bound_column: str
    marginal_column: str
    curve: str
    baseline: tuple[str, float]
    """The name and the cost of doing without the metro."""
    beside: Sequence[Curve] = ()
    table_columns: Sequence[PageColumn]


def frontier_page(
    title: str, findings: Findings, case: Case, points: pl.DataFrame, terms: FrontierTerms
) -> Page:
    charts = _Charts(case, points, terms)
    figures = [
        charts.close_up(),
        charts.marginal_cost(),
        charts.overview(),
        Figure(
            "co2", "CO2 saved, net of the trains'", charts.of("co2_tonnes_saved", "tonnes a day")
        ),
    ]
    caption = f"Each point's plan is in its own folder, from {points['plan'][0]} on."
    heading = f"From the cheapest to the most {terms.reach}"
    sections = [
        opening(case, findings),
        Section("The frontier", figures),
        Section("Every point", [Table("points", heading, points, terms.table_columns, caption)]),
        Section("Settings", [settings_table(case)]),
    ]
    return Page(f"{case.name}: {terms.question}", title, sections)


@dataclass(frozen=True)
class _Charts:
    case: Case
    points: pl.DataFrame
    terms: FrontierTerms

    @property
    def _reach(self) -> list[float]:
        return self.points[self.terms.reach_column].to_list()

    @property
    def _cost(self) -> list[float]:
        return self.points[self.terms.cost_column].to_list()

    @property
    def _reach_axis(self) -> ChartAxis:
        return ChartAxis(self.terms.reach_axis)

    @property
    def _cost_axis(self) -> ChartAxis:
        return ChartAxis(f"{self.terms.cost}, {a_day(self.case)}")

    @property
    def _tips(self) -> list[str]:
        money = a_day(self.case)
        return [
            f"Point {point}: {amount(cost)} {money}" for point, cost in enumerate(self._cost, 1)
        ]

    def close_up(self) -> Figure:
        terms = self.terms
        found = Curve(terms.curve, self._reach, self._cost, color=RAIL, tips=self._tips)
        curves = [found, *terms.beside]
        caption = "Lower and further right is better."
        if self.points[terms.bound_column].count():
            curves.append(self._bound())
            caption += (
                " No plan lies below the bound. It rises in steps, since what is proven for one "
                f"level of {terms.reach} holds for all higher ones."
            )
        chart = plot(curves, x=self._reach_axis, y=self._cost_axis, levels=dict([terms.baseline]))
        title = f"Least {terms.cost} found for each level of {terms.reach}"
        return Figure("frontier", title, chart, caption)

    def marginal_cost(self) -> Figure | None:
        if self.points.height < 2:
            return None
        chart = self.of(self.terms.marginal_column, _price_of(self.case, self.terms.unit))
        caption = (
            "What each step up from the point before costs: the subsidy that a city would have to "
            "pay for it."
        )
        return Figure("marginal", f"Cost of the next {self.terms.step}", chart, caption)

    def overview(self) -> Figure | None:
        if self._reach[0] <= 0:
            return None
        terms = self.terms
        from_none = Curve(
            terms.curve,
            [0.0, *self._reach],
            [self._cost[0], *self._cost],
            color=RAIL,
            tips=[self._tips[0], *self._tips],
        )
        name, cost = terms.baseline
        curves = [from_none, *terms.beside, Curve(name, [0.0], [cost], "points", ROAD)]
        chart = plot(curves, x=self._reach_axis, y=self._cost_axis)
        caption = f"Up to the first point's {terms.reach}, that plan is the cheapest found."
        return Figure("overview", f"From no {terms.reach} to the most", chart, caption)

    def of(self, column: str, unit: str) -> Chart:
        curve = Curve("", self._reach, self.points[column].to_list(), color=RAIL)
        return plot([curve], x=self._reach_axis, y=ChartAxis(unit, from_zero=True))

    def _bound(self) -> Curve:
        """Each bound holds from its level on. The chart begins at the first point."""
        levels = self.points[self.terms.level_column].clip(lower_bound=self._reach[0]).to_list()
        bounds = self.points[self.terms.bound_column].to_list()
        return Curve(
            "Proven bound", [*levels, self._reach[-1]], [*bounds, bounds[-1]], "steps", MUTED
        )


def _price_of(case: Case, unit: str) -> str:
    return f"{case.currency} a {unit}".strip()


def relief_terms(points: pl.DataFrame, ranked: PlanData, objective: str) -> FrontierTerms:
    money = a_day(ranked.case)
    columns = [
        PageColumn("point", "Point"),
        PageColumn("road_relief_parcel_km", "Road relief", "parcel-km a day"),
        PageColumn("system_cost", "System cost", money),
        PageColumn("cost_over_all_road", "Over all-road", money),
    ]
    if objective == SOCIAL or (points["external_cost_saved"] != 0).any():
        columns.append(PageColumn("external_cost_saved", "External cost saved", money))
    if objective == SOCIAL:
        columns.append(PageColumn("social_cost", "Social cost", money))
    if points["service_bound"].count():
        columns.append(PageColumn("service_bound", f"Bound on the {cost_name(objective)}", money))
    columns += [
        PageColumn(
            "marginal_cost_per_parcel_km", "Marginal cost", _price_of(ranked.case, "parcel-km")
        ),
        PageColumn("vehicle_km_saved", "Driving saved", "vehicle-km a day"),
        PageColumn("co2_tonnes_saved", "CO2 saved", "t a day"),
        PageColumn("parcels_served", "Parcels", "a day"),
        PageColumn("stations", "Stations"),
    ]
    relief, cost = ranked.metrics.road_relief_parcel_km, minimised_cost(ranked, objective)
    return FrontierTerms(
        question="what does road relief cost?",
        reach="relief",
        reach_column="road_relief_parcel_km",
        reach_axis="road relief, parcel-km a day",
        unit="parcel-km",
        step="parcel-km removed",
        cost=cost_name(objective),
        cost_column=cost_column(objective),
        level_column="min_relief",
        bound_column="service_bound",
        marginal_column="marginal_cost_per_parcel_km",
        curve="Optimal service",
        baseline=("All by road", ranked.metrics.all_road_cost),
        beside=[Curve("Ranked plan", [relief], [cost], "points", ALERT)],
        table_columns=columns,
    )


def riders_terms(plan: DoorToDoorData) -> FrontierTerms:
    """From any one of the points."""
    money, a_parcel = a_day(plan.case), _price_of(plan.case, "parcel")
    cost, column = total_name(plan.objective), total_column(plan.objective)
    return FrontierTerms(
        question="what do more parcels on the metro cost?",
        reach="parcels",
        reach_column="parcels_by_metro",
        reach_axis="parcels by metro, a day",
        unit="parcel",
        step="parcel by metro",
        cost=cost,
        cost_column=column,
        level_column="min_parcels",
        bound_column="bound",
        marginal_column="marginal_cost_per_parcel",
        curve="With the metro",
        baseline=("By road", plan.by_road.objective_value),
        table_columns=[
            PageColumn("point", "Point"),
            PageColumn("parcels_by_metro", "By metro", "parcels a day"),
            PageColumn(column, cost.capitalize(), money),
            PageColumn("bound", "Bound", money),
            PageColumn("gain", "Gain", money),
            PageColumn("marginal_cost_per_parcel", "Marginal cost", a_parcel),
            PageColumn("subsidy_a_day", "Subsidy needed", money),
            PageColumn("vehicle_km_saved", "Driving saved", "vehicle-km a day"),
            PageColumn("co2_tonnes_saved", "CO2 saved", "t a day"),
            PageColumn("stations", "Stations"),
        ],
    )
