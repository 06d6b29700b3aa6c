"""The pages: one plan, two plans side by side, and a plan in a notebook."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from html import escape

import polars as pl

from mulsrs.plans import PlanData, comparison_rows
from mulsrs.report import figures
from mulsrs.report.answer import (
    answer,
    binding_limits,
    caveats,
    daily,
    headline,
    key_figures,
    verdict,
)
from mulsrs.report.kit import (
    Abreast,
    Block,
    Column,
    Figure,
    Notes,
    Page,
    Paragraph,
    Section,
    Stats,
    Table,
)
from mulsrs.report.kit.numbers import spoken
from mulsrs.report.maps import plan_map
from mulsrs.report.provenance import provenance
from mulsrs.report.tables import plan_tables, screening_table
from mulsrs.report.wording import SCENARIOS

_CHARTS: dict[str, Sequence[Callable[[PlanData], Figure | None]]] = {
    "Cost": (figures.system_cost, figures.cost_by_part),
    "Road traffic": (
        figures.road_traffic,
        figures.carried_traffic,
        figures.traffic_by_station,
        figures.traffic_by_terminal,
    ),
    "Stations": (figures.station_volumes, figures.transfer_rates),
    "Lines": (
        figures.line_loads,
        figures.line_boardings,
        figures.transfers_between_lines,
        figures.hub_volumes,
    ),
    "Which parcels": (
        figures.screening_by_depot,
        figures.screening_by_line,
        figures.closeness,
        figures.screening_weights,
    ),
    "Method": (figures.convergence,),
}
CHART_NAMES = [draw.__name__.replace("_", "-") for part in _CHARTS.values() for draw in part]
# These take any number of plans, so a comparison shows them once, on one scale.
_JOINT = (figures.system_cost, figures.road_traffic, figures.cost_by_part)


def plan_page(plan: PlanData) -> Page:
    charts: dict[str, list[Block | None]] = {
        title: [draw(plan) for draw in part] for title, part in _CHARTS.items()
    }
    charts["Which parcels"] += [screening_table(plan, "depot"), screening_table(plan, "line")]
    method = [*charts.pop("Method"), *provenance(plan)]
    sections = [
        Section("", answer(plan)),
        Section("Map", [plan_map(plan)]),
        *(Section(title, blocks) for title, blocks in charts.items()),
        Section("Tables", plan_tables(plan)),
        Section("Method", method),
    ]
    subtitle = f"The {plan.scenario} scenario: {SCENARIOS[plan.scenario]}."
    return Page(f"{plan.case.name}: parcels by metro", subtitle, sections)


def comparison_page(plans: Sequence[PlanData]) -> Page:
    def abreast(make: Callable[[PlanData], Block | None]) -> Block | None:
        made = {
            plan.scenario.capitalize(): _named_for(block, plan)
            for plan in plans
            if (block := make(plan))
        }
        if len(made) != 1:
            return Abreast(made) if made else None
        [(scenario, only)] = made.items()
        return (
            replace(only, title=f"{only.title} ({scenario.lower()} only)")
            if isinstance(only, Figure)
            else only
        )

    def limits(plan: PlanData) -> Notes:
        return Notes("Limits that bind", binding_limits(plan) or ["None."])

    notes = list(dict.fromkeys(note for plan in plans for note in caveats(plan)))
    opening = [
        Paragraph(_choice(plans), lead=True),
        abreast(lambda plan: Paragraph(f"{headline(plan)} {verdict(plan)}")),
        figures.system_cost(*plans),
        figures.road_traffic(*plans),
        Notes("Bear in mind", notes) if notes else None,
    ]
    charts: dict[str, list[Block | None]] = {
        title: [abreast(draw) for draw in part if draw not in _JOINT]
        for title, part in _CHARTS.items()
    }
    charts["Cost"].append(figures.cost_by_part(*plans))
    method = [*charts.pop("Method"), *provenance(plans[0], "compare")]
    sections = [
        Section("", opening),
        Section("Maps", [abreast(lambda plan: plan_map(plan, beside=plans))]),
        Section("Figures", [_comparison_table(plans), abreast(limits)]),
        *(Section(title, blocks) for title, blocks in charts.items()),
        Section("Method", method),
    ]
    subtitle = " ".join(
        f"{plan.scenario.capitalize()}: {SCENARIOS[plan.scenario]}." for plan in plans
    )
    return Page(f"{plans[0].case.name}: two ways to carry parcels by metro", subtitle, sections)


def plan_html(plan: PlanData) -> str:
    """The answer and the map, for a notebook. The frame keeps their styles and scripts apart from the notebook's."""
    page = Page(
        plan.case.name, "", [Section("", [Stats(key_figures(plan)), plan_map(plan)])], embedded=True
    )
    return (
        f"<p><b>{escape(plan.case.name)}, {plan.scenario} scenario.</b> "
        f"{escape(headline(plan))} {escape(verdict(plan))}</p>"
        '<iframe title="Figures and map of the plan" sandbox="allow-scripts" '
        f'style="width:100%;height:980px;border:0" srcdoc="{escape(page.html())}"></iframe>'
    )


def _named_for(block: Block, plan: PlanData) -> Block:
    return (
        replace(block, name=f"{plan.scenario}-{block.name}") if isinstance(block, Figure) else block
    )


def _choice(plans: Sequence[PlanData]) -> str:
    cheap, *_, dear = sorted(plans, key=lambda plan: plan.metrics.system_cost)
    least, *_, most = sorted(plans, key=lambda plan: plan.metrics.road_relief_parcel_km)
    saving = round(dear.metrics.system_cost - cheap.metrics.system_cost, 6)
    relief = round(most.metrics.road_relief_parcel_km - least.metrics.road_relief_parcel_km, 6)
    cost = f"The {cheap.scenario} scenario is the cheaper, by {daily(cheap, saving)} for the whole system."
    subject = "It also" if most is cheap and saving else f"The {most.scenario} scenario"
    road = f"{subject} takes more off the road, by {spoken(relief)} parcel-km a day."
    return f"{cost if saving else 'Both scenarios cost the same.'} {road if relief else 'Both relieve the road equally.'}"


def _comparison_table(plans: Sequence[PlanData]) -> Table:
    keys = [plan.scenario for plan in plans]
    rows = [(row.label, *row.texts) for row in comparison_rows(plans)]
    columns = [Column("label", "Figure"), *(Column(key, key.capitalize()) for key in keys)]
    currency = plans[0].case.currency
    caption = (
        f"Volumes and costs are per day{f', and costs in {currency}' if currency else ''}. The two plans carry "
        "different parcels, so compare their system costs. The paper is Yang et al. 2025, Sustainability 17, 8824."
    )
    frame = pl.DataFrame(rows, ["label", *keys], orient="row")
    return Table(
        "comparison", "Side by side", frame, columns, caption, sortable=False, numeric=keys
    )
