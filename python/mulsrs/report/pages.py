"""The pages: one plan, two plans side by side, and a plan in a notebook."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import polars as pl

from mulsrs.plans import PlanData, comparison_rows
from mulsrs.report.charts import costs, loads, profiles, screening, traffic
from mulsrs.report.kit import (
    Abreast,
    Block,
    Figure,
    Notes,
    Page,
    PageColumn,
    Paragraph,
    Section,
    Stats,
    Table,
)
from mulsrs.report.maps import plan_map
from mulsrs.report.notebook import in_a_notebook
from mulsrs.report.opening import (
    carried,
    case_warnings,
    caveats,
    choice,
    default_prices,
    limits_box,
    opening,
    outcome,
    scheme_stats,
    verdict_stats,
)
from mulsrs.report.provenance import provenance
from mulsrs.report.tables import plan_tables, screening_table
from mulsrs.report.wording import SCENARIOS

Make = Callable[[PlanData], Block | None]

_CHARTS_OF_EACH_PLAN: dict[str, Sequence[Make]] = {
    "Road traffic": (
        traffic.carried_traffic,
        traffic.traffic_by_station,
        traffic.traffic_by_terminal,
    ),
    "Stations": (loads.station_volumes, loads.transfer_rates),
    "Lines": (
        profiles.line_loads,
        loads.line_boardings,
        loads.transfers_between_lines,
        loads.hub_volumes,
    ),
    "Which parcels": (
        screening.screening_by_depot,
        screening.screening_by_line,
        screening.closeness,
        screening.screening_weights,
    ),
}


def plan_page(plan: PlanData) -> Page:
    charts = {title: [make(plan) for make in part] for title, part in _CHARTS_OF_EACH_PLAN.items()}
    charts["Road traffic"][:0] = [traffic.road_traffic(plan), traffic.vehicle_traffic(plan)]
    charts["Which parcels"] += [screening_table(plan, "depot"), screening_table(plan, "line")]
    cost: list[Block | None] = [
        Stats(scheme_stats(plan)),
        costs.system_cost(plan),
        costs.cost_by_part(plan),
    ]
    sections = [
        Section("", opening(plan)),
        Section("Cost", cost),
        *(Section(title, blocks) for title, blocks in charts.items()),
        Section("Tables", plan_tables(plan)),
        Section("Method", [costs.convergence(plan), *provenance(plan)]),
    ]
    subtitle = f"The {plan.scenario} scenario: {SCENARIOS[plan.scenario]}."
    return Page(f"{plan.case.name}: parcels by metro", subtitle, sections)


def comparison_page(plans: Sequence[PlanData]) -> Page:
    case = plans[0].case
    notes = list(dict.fromkeys(note for plan in plans for note in caveats(plan)))
    first_screen = [
        case_warnings(case, "networked", "independent"),
        Paragraph(choice(plans), lead=True),
        _abreast(plans, lambda plan: Paragraph(f"{outcome(plan)} {carried(plan)}")),
        _abreast(plans, lambda plan: Stats(verdict_stats(plan), abreast=2)),
        _abreast(plans, costs.cost_per_parcel),
        costs.system_cost(*plans),
        default_prices(*plans),
        Notes("Bear in mind", notes) if notes else None,
    ]
    charts = {
        title: [_abreast(plans, make) for make in part]
        for title, part in _CHARTS_OF_EACH_PLAN.items()
    }
    charts["Road traffic"][:0] = [traffic.road_traffic(*plans), traffic.vehicle_traffic(*plans)]
    sections = [
        Section("", first_screen),
        Section("Maps", [_abreast(plans, lambda plan: plan_map(plan, beside=plans))]),
        Section("Figures", [_comparison_table(plans), _abreast(plans, limits_box)]),
        Section("Cost", [costs.cost_by_part(*plans)]),
        *(Section(title, blocks) for title, blocks in charts.items()),
        Section("Method", [_abreast(plans, costs.convergence), *provenance(plans[0], "compare")]),
    ]
    scenarios = [f"{plan.scenario.capitalize()}: {SCENARIOS[plan.scenario]}." for plan in plans]
    return Page(f"{case.name}: two ways to carry parcels by metro", " ".join(scenarios), sections)


def plan_html(plan: PlanData) -> str:
    """The verdict and the map, for a notebook."""
    blocks = [
        case_warnings(plan.case, plan.scenario),
        Stats(verdict_stats(plan), abreast=4),
        plan_map(plan),
    ]
    title = f"{plan.case.name}, {plan.scenario} scenario"
    return in_a_notebook(title, f"{outcome(plan)} {carried(plan)}", blocks)


def _abreast(plans: Sequence[PlanData], make: Make) -> Block | None:
    """Each plan's block under its scenario. A chart that only one plan has says so in its title."""
    blocks = {}
    for plan in plans:
        block = make(plan)
        if isinstance(block, Figure):
            block = replace(block, name=f"{plan.scenario}-{block.name}")
        if block:
            blocks[plan.scenario.capitalize()] = block
    if len(blocks) == 1:
        [(scenario, only)] = blocks.items()
        if isinstance(only, Figure):
            return replace(only, title=f"{only.title} ({scenario.lower()} only)")
    return Abreast(blocks) if blocks else None


def _comparison_table(plans: Sequence[PlanData]) -> Table:
    keys = [str(plan.scenario) for plan in plans]
    rows = [(row.label, *row.texts) for row in comparison_rows(plans)]
    frame = pl.DataFrame(rows, ["label", *keys], orient="row")
    columns = [PageColumn("label", "Figure"), *(PageColumn(key, key.capitalize()) for key in keys)]
    units = "Volumes and costs are per day"
    if currency := plans[0].case.currency:
        units += f", and costs in {currency}"
    caption = (
        f"{units}. The two plans carry different parcels, so compare their system costs. "
        "The paper is Yang et al. 2025, Sustainability 17, 8824."
    )
    return Table(
        "comparison", "Side by side", frame, columns, caption, sortable=False, numeric=keys
    )
