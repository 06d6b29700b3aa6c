"""The report of a frontier."""

from dataclasses import dataclass

import polars as pl

from mulsrs.plans import PlanData, minimised_cost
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
from mulsrs.studies.frontier.table import cost_column
from mulsrs.studies.objectives import SOCIAL, cost_name
from mulsrs.studies.opening import Findings, opening

_RELIEF = ChartAxis("road relief, parcel-km a day")
_SERVICE = "Optimal service"


def frontier_page(
    title: str, findings: Findings, points: pl.DataFrame, ranked: PlanData, objective: str
) -> Page:
    charts = _Charts(points, ranked, objective)
    figures = [
        charts.close_up(),
        charts.marginal_cost(),
        charts.overview(),
        Figure(
            "co2", "CO2 saved, net of the trains'", charts.of("co2_tonnes_saved", "tonnes a day")
        ),
    ]
    sections = [
        opening(ranked.case, findings),
        Section("The frontier", figures),
        Section("Every point", [_points_table(points, ranked, objective)]),
        Section("Settings", [settings_table(ranked.case)]),
    ]
    return Page(f"{ranked.case.name}: what does road relief cost?", title, sections)


@dataclass(frozen=True)
class _Charts:
    points: pl.DataFrame
    ranked: PlanData
    objective: str

    @property
    def _relief(self) -> list[float]:
        return self.points["road_relief_parcel_km"].to_list()

    @property
    def _cost(self) -> list[float]:
        return self.points[cost_column(self.objective)].to_list()

    @property
    def _cost_axis(self) -> ChartAxis:
        return ChartAxis(f"{cost_name(self.objective)}, {a_day(self.ranked.case)}")

    @property
    def _tips(self) -> list[str]:
        money = a_day(self.ranked.case)
        return [
            f"Point {point}: {amount(cost)} {money}" for point, cost in enumerate(self._cost, 1)
        ]

    def close_up(self) -> Figure:
        curves = [
            Curve(_SERVICE, self._relief, self._cost, color=RAIL, tips=self._tips),
            self._ranked_plan(),
        ]
        caption = "Lower and further right is better."
        if self.points["service_bound"].count():
            curves.append(self._bound())
            caption += (
                " No plan lies below the bound. It rises in steps, since what is proven for one "
                "level of relief holds for all higher ones."
            )
        all_road = {"All by road": self.ranked.metrics.all_road_cost}
        chart = plot(curves, x=_RELIEF, y=self._cost_axis, levels=all_road)
        title = f"Least {cost_name(self.objective)} found for each level of relief"
        return Figure("frontier", title, chart, caption)

    def marginal_cost(self) -> Figure | None:
        if self.points.height < 2:
            return None
        chart = self.of("marginal_cost_per_parcel_km", _per_parcel_km(self.ranked))
        caption = (
            "What each step up from the point before costs: the subsidy that a city would have to "
            "pay for it."
        )
        return Figure("marginal", "Cost of the next parcel-km removed", chart, caption)

    def overview(self) -> Figure | None:
        if self._relief[0] <= 0:
            return None
        from_no_relief = Curve(
            _SERVICE,
            [0.0, *self._relief],
            [self._cost[0], *self._cost],
            color=RAIL,
            tips=[self._tips[0], *self._tips],
        )
        all_road = Curve("All by road", [0.0], [self.ranked.metrics.all_road_cost], "points", ROAD)
        chart = plot([from_no_relief, self._ranked_plan(), all_road], x=_RELIEF, y=self._cost_axis)
        caption = "Up to the first point's relief, that plan is the cheapest found."
        return Figure("overview", "From no relief to the most", chart, caption)

    def of(self, column: str, unit: str) -> Chart:
        curve = Curve("", self._relief, self.points[column].to_list(), color=RAIL)
        return plot([curve], x=_RELIEF, y=ChartAxis(unit, from_zero=True))

    def _ranked_plan(self) -> Curve:
        relief = self.ranked.metrics.road_relief_parcel_km
        cost = minimised_cost(self.ranked, self.objective)
        return Curve("Ranked plan", [relief], [cost], "points", ALERT)

    def _bound(self) -> Curve:
        """Each bound holds from its level on. The chart begins at the first point."""
        levels = self.points["min_relief"].clip(lower_bound=self._relief[0]).to_list()
        bounds = self.points["service_bound"].to_list()
        return Curve(
            "Proven bound", [*levels, self._relief[-1]], [*bounds, bounds[-1]], "steps", MUTED
        )


def _per_parcel_km(plan: PlanData) -> str:
    return f"{plan.case.currency} a parcel-km".strip()


def _points_table(points: pl.DataFrame, ranked: PlanData, objective: str) -> Table:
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
        PageColumn("marginal_cost_per_parcel_km", "Marginal cost", _per_parcel_km(ranked)),
        PageColumn("vehicle_km_saved", "Driving saved", "vehicle-km a day"),
        PageColumn("co2_tonnes_saved", "CO2 saved", "t a day"),
        PageColumn("parcels_served", "Parcels", "a day"),
        PageColumn("stations", "Stations"),
    ]
    caption = f"Each point's plan is in its own folder, from {points['plan'][0]} on."
    return Table("points", "From the cheapest to the most relief", points, columns, caption)
