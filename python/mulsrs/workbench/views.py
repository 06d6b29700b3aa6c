"""An answer, and two variants side by side, drawn with the report's blocks."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import polars as pl

from mulsrs.case import coordinate_columns
from mulsrs.plans import PlanData, comparison_rows, proof_sentences
from mulsrs.report.charts import costs
from mulsrs.report.kit import (
    Abreast,
    Block,
    Notes,
    PageColumn,
    Paragraph,
    Stats,
    Table,
    blocks_html,
)
from mulsrs.report.maps import plan_map
from mulsrs.report.opening import (
    carried,
    case_warnings,
    default_prices,
    gap_stat,
    limits_box,
    outcome,
    scheme_stats,
    verdict_stats,
)
from mulsrs.words import amount, money
from mulsrs.workbench.differences import marked, only_in, sites_in_words
from mulsrs.workbench.replanner import Answer
from mulsrs.workbench.variants import Variant

_HEADLINES = ("verdict.saving", "metrics.parcels_served", "metrics.road_relief_parcel_km")
_NOT_EDITED = "–"


def answer_view(answer: Answer) -> dict[str, Any]:
    """Pieces of HTML, and where the depots stand on this map."""
    plan = answer.plan
    drawn = marked(plan_map(plan), plan, answer.question.edits, answer.before)
    stats = {stat.key: stat for stat in [*verdict_stats(plan), *scheme_stats(plan)]}
    headlines = [replace(stats[key], note="") for key in _HEADLINES]
    headlines.append(gap_stat(plan))
    verdict: list[Block] = [Paragraph(outcome(plan), lead=True), Stats(headlines, abreast=2)]
    details: list[Block | None] = [
        _since_the_edit(plan, answer.before),
        Paragraph(f"{carried(plan)} {proof_sentences(plan)}"),
        case_warnings(plan.case, plan.scenario),
        limits_box(plan),
        default_prices(plan),
    ]
    axes = coordinate_columns(plan.case.geographic)
    return {
        "map": blocks_html([drawn]),
        "verdict": blocks_html(verdict),
        "details": blocks_html(details),
        "depots": plan.case.depots.select("id", pl.concat_list(axes)).rows(),
    }


def comparison_view(first: Variant, second: Variant, plans: tuple[PlanData, PlanData]) -> str:
    def abreast(make: Callable[[PlanData], Block | None]) -> Abreast | None:
        blocks = zip((first.name, second.name), map(make, plans), strict=True)
        present = {name: block for name, block in blocks if block}
        return Abreast(present) if present else None

    maps = {
        first.name: marked(plan_map(plans[0], beside=plans), plans[0], first.edits, None),
        second.name: marked(plan_map(plans[1], beside=plans), plans[1], second.edits, plans[0]),
    }
    caution = None
    if first.case_digest != second.case_digest:
        text = "The case itself was changed between these two, so more differs than their edits."
        caution = Notes("Not the same case", [text], alert=True)
    return blocks_html(
        [
            caution,
            abreast(lambda plan: Paragraph(outcome(plan))),
            _edits_table(first, second),
            Abreast(maps),
            _figures_table(first, second, plans),
            abreast(costs.cost_per_parcel),
            abreast(lambda plan: Paragraph(proof_sentences(plan))),
        ]
    )


def _since_the_edit(plan: PlanData, before: PlanData | None) -> Notes | None:
    if before is None:
        return None
    cost = plan.metrics.system_cost - before.metrics.system_cost
    parcels = plan.metrics.parcels_served - before.metrics.parcels_served
    items = [f"System cost: {_signed(cost, money(plan.case.currency, abs(cost)))}."]
    if round(parcels):
        items.append(f"Parcels carried: {_signed(parcels, amount(abs(parcels)))}.")
    if gained := sites_in_words(only_in(plan, before), plan):
        items.append(f"Newly used: {gained}.")
    if lost := sites_in_words(only_in(before, plan), before):
        items.append(f"No longer used: {lost}.")
    return Notes("Against the plan before this edit", items)


def _signed(change: float, size: str) -> str:
    if not round(change, 2):
        return "the same"
    return f"{size} {'more' if change > 0 else 'less'} a day"


def _edits_table(first: Variant, second: Variant) -> Table:
    rows = [
        (subject, first.words.get(subject, _NOT_EDITED), second.words.get(subject, _NOT_EDITED))
        for subject in {**first.words, **second.words}
    ]
    return _table("edits", "Edits", ["Edit", first.name, second.name], rows)


def _figures_table(first: Variant, second: Variant, plans: tuple[PlanData, PlanData]) -> Table:
    rows = [(row.label, *row.texts) for row in comparison_rows(plans)]
    table = _table("figures", "Figures", ["Figure", first.name, second.name], rows)
    caption = "Volumes and costs are per day. Each plan is the best that was found."
    return replace(table, caption=caption, numeric=["first", "second"])


def _table(name: str, title: str, labels: list[str], rows: list[Any]) -> Table:
    keys = ["label", "first", "second"]
    frame = pl.DataFrame(rows, dict.fromkeys(keys, pl.String), orient="row")
    return Table(name, title, frame, list(map(PageColumn, keys, labels)), sortable=False)
