"""The report of a roadmap."""

from dataclasses import replace

from mulsrs.report import a_day, settings_table
from mulsrs.report.kit import (
    RAIL,
    ROAD,
    ChartAxis,
    Curve,
    Figure,
    Page,
    PageColumn,
    Section,
    Series,
    Slider,
    Stat,
    Stats,
    Table,
    bars,
    compact,
    fixed,
    percent,
    plot,
)
from mulsrs.report.kit.colors import VAN
from mulsrs.studies.opening import opening
from mulsrs.studies.roadmap import words
from mulsrs.studies.roadmap.record import AT_ONCE, STAGE_BY_STAGE, RoadmapData
from mulsrs.words import plural

_SHORT_NAMES = {STAGE_BY_STAGE: "No looking ahead", AT_ONCE: "All at once"}
_DIGITS_TO_COMPARE = 4


def roadmap_page(roadmap: RoadmapData) -> Page:
    is_built = roadmap.builds_the_scheme
    worth = [_cumulative(roadmap), _policies(roadmap)] if is_built else []
    order = [_building_table(roadmap)] if is_built else []
    sections = [
        opening(roadmap.case, words.findings(roadmap), _key_figures(roadmap)),
        Section("Stages", [_maps(roadmap), _stage_table(roadmap)]),
        Section("What it is worth", worth),
        Section("Order of building", order),
        Section("Year by year", [_yearly_table(roadmap)]),
        Section("Settings", [settings_table(roadmap.case)]),
    ]
    return Page(f"{roadmap.case.name}: what to build when", f"{words.title(roadmap)}.", sections)


def _year(year: float) -> str:
    return f"{year:.0f}"


def _key_figures(roadmap: RoadmapData) -> Stats:
    appraisal = roadmap.appraisal
    rate = percent(roadmap.case.settings.finance.discount_rate)
    currency = roadmap.case.currency
    at_rate = f"at {rate} a year, to the start of {roadmap.horizon.years[0]}"
    stats = [Stat("Net present value", appraisal.npv, currency, at_rate, compact, "npv")]
    if appraisal.external_cost_saved:
        note = "with external costs counted"
        social_npv = appraisal.social_npv
        stats.append(Stat("Social value", social_npv, currency, note, compact, "social_npv"))
    for label, key, note, format in (
        ("Benefit-cost ratio", "benefit_cost_ratio", "road cost saved, over all costs", fixed(2)),
        ("Paid back in", "payback_year", "in discounted cash", _year),
        ("Break-even growth", "break_even_growth", "a year, with these plans", percent),
    ):
        if key != "break_even_growth" or roadmap.kind.scales_with_demand:
            stats.append(Stat(label, getattr(appraisal, key), "", note, format, key))
    return Stats(stats, abreast=len(stats))


def _maps(roadmap: RoadmapData) -> Slider:
    maps = {}
    for span, plan in zip(roadmap.horizon.spans, roadmap.plans, strict=True):
        drawn = roadmap.kind.map_of(plan, roadmap.plans)
        added = f"The stage of {span.start} adds {words.additions(roadmap, span.start)}."
        maps[str(span.start)] = replace(
            drawn, title=f"{drawn.title}, from {span.start}", caption=f"{added} {drawn.caption}"
        )
    return Slider("Stage", maps)


def _cumulative(roadmap: RoadmapData) -> Figure:
    yearly = roadmap.yearly
    years = yearly["year"].to_list()

    def curve(name: str, column: str, color: str) -> Curve:
        values = yearly[column].to_list()
        tips = [f"{year}: {compact(value)}" for year, value in zip(years, values, strict=True)]
        return Curve(name, years, values, color=color, tips=tips)

    curves = [curve("Saving, after annuities", "cumulative_npv", RAIL)]
    caption = "At the end of each year. The saving ends at the net present value."
    if roadmap.appraisal.capital_spent:
        curves.append(curve("Cash, after capital spent", "cumulative_cash", ROAD))
        caption += " The cash ends below it by the value of what is left."
    if roadmap.appraisal.external_cost_saved:
        curves.append(curve("Saving, with external costs", "cumulative_social_npv", VAN))
    money = ChartAxis(roadmap.case.currency, from_zero=True)
    chart = plot(curves, x=ChartAxis("year", _year, whole=True), y=money)
    return Figure("cumulative", "Cumulative discounted saving", chart, caption)


def _policies(roadmap: RoadmapData) -> Figure:
    labels = ["This roadmap"]
    simple = []
    for name, policy in roadmap.policies.items():
        breach = "" if policy.keeps_budget else " (over budget)"
        labels.append(f"{_SHORT_NAMES[name]}{breach}")
        simple.append(policy.value(roadmap.objective))
    series = [Series("", [roadmap.value, *simple], RAIL)]
    chart = bars(
        labels,
        series,
        axis=ChartAxis(roadmap.case.currency),
        format=lambda value: compact(value, _DIGITS_TO_COMPARE),
    )
    caption = (
        "Without looking ahead, each stage adds what is best for its own demand. All at once, the "
        "network that is best for the last stage stands from the first year."
    )
    title = f"{words.value_name(roadmap).capitalize()}, beside two simpler policies"
    return Figure("policies", title, chart, caption)


def _stage_table(roadmap: RoadmapData) -> Table:
    currency = roadmap.case.currency
    columns = [
        PageColumn("year", "From", format=_year),
        PageColumn("last_year", "To", format=_year),
        PageColumn("demand_factor", "Demand", "× the first year's", fixed(2)),
        *([PageColumn("budget", "Budget", currency)] if roadmap.horizon.budgets else []),
        PageColumn("capital_added", "Capital added", currency),
        *(PageColumn(sites, sites.capitalize()) for sites in map(plural, roadmap.kind.funded)),
        PageColumn(roadmap.kind.carried_column, "Parcels", "a day"),
        PageColumn("saving", "Saving", a_day(roadmap.case)),
    ]
    caption = (
        "A saving is net of the capital's annuities. "
        f"Each stage's plan is in its own folder, from {roadmap.horizon.years[0]} on."
    )
    return Table("stages", "The stages", roadmap.stages, columns, caption, sortable=False)


def _building_table(roadmap: RoadmapData) -> Table:
    columns = [
        PageColumn("year", "Year", format=_year),
        PageColumn("kind", "Kind"),
        PageColumn("id", "Id"),
        PageColumn("name", "Name"),
        PageColumn("capital_cost", "Capital", roadmap.case.currency),
        PageColumn("first_parcels", "Parcels at first", "a day"),
        PageColumn("last_parcels", "In the last stage", "a day"),
    ]
    caption = f"What a stage builds stays. {roadmap.kind.terminals_note}"
    return Table("building", "What each stage builds", roadmap.building, columns, caption)


def _yearly_table(roadmap: RoadmapData) -> Table:
    currency = roadmap.case.currency
    columns = [
        PageColumn("year", "Year", format=_year),
        PageColumn("capital_spent", "Capital spent", currency),
        PageColumn("capital_annuity", "Annuities", currency),
        PageColumn("running_cost", "Running cost", currency),
        PageColumn("road_cost_saved", "Road cost saved", currency),
        PageColumn("external_cost_saved", "External cost saved", currency),
        PageColumn("discount_factor", "Discount", "factor", fixed(3)),
        PageColumn("cumulative_npv", "Saving so far", "discounted"),
    ]
    caption = (
        "Capital is spent at the start of a year, and again when a site's life ends. All else "
        "falls at the year's end. roadmap.xlsx has these figures as formulas."
    )
    return Table("yearly", "The accounts", roadmap.yearly, columns, caption, sortable=False)
