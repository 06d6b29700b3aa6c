"""`roadmap.xlsx`: the stages as numbers, and the years and the results as formulas on them."""

import io
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from mulsrs.case import annuity
from mulsrs.studies.roadmap.record import POLICY_NAMES, RoadmapData
from mulsrs.studies.roadmap.words import title

_NARROWEST_COLUMN = 16
_WIDEST_COLUMN = 90
_WHOLE_FROM = 1000


class _Formula(NamedTuple):
    text: str
    value: float | str
    """What a viewer shows that does not calculate."""


_Cell = _Formula | float | str | None

# `{name}` is the cell of that column in the same row, and `{name_so_far}` the cells down to it.
_YEARLY_FORMULAS = {
    "capital_spent": (
        "SUMPRODUCT((stage_year<={year})*stage_capital_added*"
        "(ROUNDUP(ROUND(({year}+1-stage_year)/life_years,9),0)"
        "-ROUNDUP(ROUND(({year}-stage_year)/life_years,9),0)))"
    ),
    "road_cost_saved": "days_per_year*LOOKUP({year},stage_year,stage_road_cost_saved)",
    "running_cost": "days_per_year*LOOKUP({year},stage_year,stage_running_cost)",
    "capital_annuity": "annuity*SUMPRODUCT((stage_year<={year})*stage_capital_added)",
    "saving": "{road_cost_saved}-{running_cost}-{capital_annuity}",
    "external_cost_saved": "days_per_year*LOOKUP({year},stage_year,stage_external_cost_saved)",
    "discount_factor": "1/(1+discount_rate)^({year}-MIN(stage_year)+1)",
    "cumulative_npv": "SUMPRODUCT({discount_factor_so_far},{saving_so_far})",
    "cumulative_social_npv": (
        "{cumulative_npv}+SUMPRODUCT({discount_factor_so_far},{external_cost_saved_so_far})"
    ),
    "cumulative_cash": (
        "SUMPRODUCT({discount_factor_so_far}*({road_cost_saved_so_far}-{running_cost_so_far}"
        "-(1+discount_rate)*{capital_spent_so_far}))"
    ),
}
_COST = "(pv_running_cost+pv_capital_annuity)"
_LAST_YEAR_IN_DEBT = "SUMPRODUCT(MAX((yearly_cumulative_cash<=0)*(yearly_year+1)))"


def roadmap_workbook(roadmap: RoadmapData) -> bytes:
    # Imported here to spare its loading time to the commands that write no workbook.
    import xlsxwriter

    # These two follow from the rate, so only the years have them, as formulas.
    stages = roadmap.stages.drop("capital_annuity", "saving")
    summary = _summary(roadmap)
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        _write_sheet(book, "summary", ["figure", "value", "meaning"], summary)
        for row, (label, _, _) in enumerate(summary, 2):
            if label.startswith("pv_") or label in _finance(roadmap):
                book.define_name(label, f"=summary!$B${row}")
        _write_sheet(book, "yearly", roadmap.yearly.columns, _yearly_rows(roadmap.yearly))
        _name_columns(book, "yearly", "yearly", roadmap.yearly)
        per_day = (
            roadmap.kind.carried_column,
            "road_cost_saved",
            "running_cost",
            "external_cost_saved",
        )
        headings = [f"{name}_a_day" if name in per_day else name for name in stages.columns]
        _write_sheet(book, "stages", headings, stages.rows())
        _name_columns(book, "stages", "stage", stages)
        _write_sheet(book, "building", roadmap.building.columns, roadmap.building.rows())
    return content.getvalue()


def _finance(roadmap: RoadmapData) -> Mapping[str, tuple[_Cell, str]]:
    finance = roadmap.case.settings.finance
    formula = "IF(discount_rate=0,1/life_years,discount_rate/(1-(1+discount_rate)^(-life_years)))"
    return {
        "discount_rate": (
            finance.discount_rate,
            "Change these three and the figures follow. What is built stays the same.",
        ),
        "life_years": (finance.life_years, "After this long, a site is renewed."),
        "days_per_year": (finance.days_per_year, "On which the scheme runs."),
        "annuity": (_Formula(formula, annuity(finance)), "The payment a year for 1 of capital."),
    }


def _summary(roadmap: RoadmapData) -> list[tuple[str, _Cell, str]]:
    appraisal = roadmap.appraisal

    def result(name: str, formula: str, meaning: str) -> tuple[str, _Cell, str]:
        value = getattr(appraisal, name.removeprefix("pv_"))
        return name, _Formula(formula, "none" if value is None else value), meaning

    def discounted(column: str) -> str:
        return f"SUMPRODUCT(yearly_discount_factor,yearly_{column})"

    def present(column: str) -> tuple[str, _Cell, str]:
        meaning = f"The present value of the yearly {column}."
        return result(f"pv_{column}", discounted(column), meaning)

    objective = "social_npv" if roadmap.objective == "social" else "npv"
    as_planned = "At the rate that was planned with; it does not follow."
    return [
        ("roadmap", None, title(roadmap)),
        ("currency", roadmap.case.currency, "Present values are at the start of the first year."),
        *((name, *entry) for name, entry in _finance(roadmap).items()),
        result("npv", discounted("saving"), "Road cost saved, less running cost and annuities."),
        result(
            "social_npv",
            f"{discounted('saving')}+pv_external_cost_saved",
            "With the external cost saved.",
        ),
        result(
            "benefit_cost_ratio",
            f'IF({_COST}=0,"none",pv_road_cost_saved/{_COST})',
            "Road cost saved, over running cost and annuities.",
        ),
        result(
            "social_benefit_cost_ratio",
            f'IF({_COST}=0,"none",(pv_road_cost_saved+pv_external_cost_saved)/{_COST})',
            "With the external cost saved.",
        ),
        result(
            "payback_year",
            f'IF({_LAST_YEAR_IN_DEBT}>MAX(yearly_year),"none",'
            f"MAX({_LAST_YEAR_IN_DEBT},MIN(yearly_year)))",
            "From its end on, cumulative_cash is above 0.",
        ),
        present("road_cost_saved"),
        present("running_cost"),
        present("capital_annuity"),
        present("external_cost_saved"),
        result(
            "pv_capital_spent",
            f"(1+discount_rate)*{discounted('capital_spent')}",
            "Capital is spent at the start of its year, and all else falls at the end.",
        ),
        result(
            "pv_residual_value",
            "pv_capital_spent-pv_capital_annuity",
            "What serves the years after the last. The last cumulative_cash plus this is the npv.",
        ),
        ("break_even_growth", appraisal.break_even_growth, as_planned),
        (f"bound_on_{objective}", roadmap.bound, as_planned),
        *(
            (f"{name}_{objective}", policy.value(roadmap.objective), f"{POLICY_NAMES[name]}.")
            for name, policy in roadmap.policies.items()
        ),
    ]


def _letters(table: pl.DataFrame) -> dict[str, str]:
    return {name: chr(ord("A") + number) for number, name in enumerate(table.columns)}


def _yearly_rows(yearly: pl.DataFrame) -> list[list[_Cell]]:
    letters = _letters(yearly)
    rows = []
    for row, values in enumerate(yearly.iter_rows(named=True), 2):
        cells = {name: f"{letter}{row}" for name, letter in letters.items()}
        cells |= {f"{name}_so_far": f"{at}$2:{at}{row}" for name, at in letters.items()}
        year = values.pop("year")
        formulas = [
            _Formula(_YEARLY_FORMULAS[name].format(**cells), value)
            for name, value in values.items()
        ]
        rows.append([year, *formulas])
    return rows


def _name_columns(book: Any, sheet: str, prefix: str, table: pl.DataFrame) -> None:
    for name, at in _letters(table).items():
        book.define_name(f"{prefix}_{name}", f"={sheet}!${at}$2:${at}${table.height + 1}")


def _write_sheet(
    book: Any, name: str, headings: Sequence[str], rows: Sequence[Sequence[_Cell]]
) -> None:
    """Text is written as text, so that no name of the user's becomes a formula."""
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, headings, book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 1)
    large = book.add_format({"num_format": "#,##0"})
    widths = [len(heading) for heading in headings]
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            value = cell.value if isinstance(cell, _Formula) else cell
            is_large = isinstance(value, float) and abs(value) >= _WHOLE_FROM
            style = large if is_large else None
            if isinstance(cell, _Formula):
                sheet.write_formula(row, column, f"={cell.text}", style, cell.value)
            elif isinstance(cell, str):
                sheet.write_string(row, column, cell)
                widths[column] = max(widths[column], len(cell))
            elif cell is not None:
                sheet.write_number(row, column, cell, style)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(max(width + 2, _NARROWEST_COLUMN), _WIDEST_COLUMN))
