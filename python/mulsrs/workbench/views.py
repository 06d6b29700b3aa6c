"""An answer, and two variants side by side, drawn with the report's blocks."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import polars as pl

from mulsrs.case import coordinate_columns
from mulsrs.report.kit import (
    Abreast,
    Block,
    Group,
    Key,
    Layer,
    Map,
    Marker,
    Notes,
    PageColumn,
    Paragraph,
    Stats,
    Table,
    blocks_html,
)
from mulsrs.report.kit.colors import VAN, WHITE
from mulsrs.report.maps import MapLayout
from mulsrs.report.maps.places import Place
from mulsrs.words import amount, money
from mulsrs.workbench.differences import marked, only_in, sites_in_words
from mulsrs.workbench.families import FAMILIES, AnyPlan
from mulsrs.workbench.replanner import Answer
from mulsrs.workbench.variants import Variant

_NOT_EDITED = "–"
_UNUSED_TERMINAL = Marker((0, 0), "triangle", 8, WHITE, VAN, 1.2)


def answer_view(answer: Answer) -> dict[str, Any]:
    """Pieces of HTML, and the coordinates of the depots and stations on this map."""
    plan, edits = answer.plan, answer.question.edits
    family = edits.family
    before = _if_alike(answer.before, plan)
    drawn = family.draw(plan, ())
    if family.has_candidates:
        drawn = _with_unused_terminals(drawn, plan)
    lead = Paragraph(family.outcome(plan), lead=True)
    position = pl.concat_list(coordinate_columns(plan.case.geographic))
    return {
        "map": blocks_html([marked(drawn, plan, edits, before)]),
        "verdict": blocks_html([lead, Stats(family.headlines(plan), abreast=2)]),
        "details": blocks_html([_since_the_edit(plan, before), *family.details(plan)]),
        "depots": plan.case.depots.select("id", position).rows(),
        "stations": plan.case.stations.select("id", position).rows(),
    }


def comparison_view(first: Variant, second: Variant, plans: tuple[AnyPlan, AnyPlan]) -> str:
    def abreast(make: Callable[[Variant, AnyPlan], Block | None]) -> Abreast | None:
        blocks = {
            one.name: make(one, plan) for one, plan in zip((first, second), plans, strict=True)
        }
        present = {name: block for name, block in blocks.items() if block}
        return Abreast(present) if present else None

    alike = _if_alike(*plans)

    def draw(variant: Variant, plan: AnyPlan) -> Map:
        drawn = variant.edits.family.draw(plan, plans if alike else ())
        return marked(drawn, plan, variant.edits, alike if variant is second else None)

    caution = None
    if first.case_digest != second.case_digest:
        text = "The case itself was changed between these two, so more differs than their edits."
        caution = Notes("Not the same case", [text], alert=True)
    unlike = Paragraph("These two scenarios count different things, so no figures are compared.")
    return blocks_html(
        [
            caution,
            abreast(lambda one, plan: Paragraph(one.edits.family.outcome(plan))),
            _edits_table(first, second),
            abreast(draw),
            _figures_table(first, second, plans) if alike else unlike,
            abreast(lambda one, plan: one.edits.family.chart(plan)),
            abreast(lambda one, plan: Paragraph(one.edits.family.proof(plan))),
        ]
    )


def _if_alike(other: AnyPlan | None, plan: AnyPlan) -> AnyPlan | None:
    """Only plans of one family can be set against each other."""
    return other if other and FAMILIES[other.scenario] is FAMILIES[plan.scenario] else None


def _with_unused_terminals(drawn: Map, plan: AnyPlan) -> Map:
    """So that they can be clicked. Those at a station or a customer are reached through that."""
    places: list[dict[str, Any]] = drawn.data["places"]  # type: ignore[assignment]
    on_the_map = {(place["kind"], place["id"]) for place in places}
    candidates = plan.case.terminals.filter(
        pl.col("station").is_null(),
        ~pl.col("id").is_in(FAMILIES[plan.scenario].sites(plan)["terminal"]),
    )
    points = FAMILIES[plan.scenario].terminal_points(plan.case, MapLayout(plan.case))
    unused = [
        Place("terminal", terminal, name, points[terminal], [("Not used", "")])
        for terminal, name, customer in candidates.select("id", "name", "customer").iter_rows()
        if ("customer", customer) not in on_the_map
    ]
    if not unused:
        return drawn
    symbols = Group([replace(_UNUSED_TERMINAL, at=place.at) for place in unused], layer="unused")
    records = [place.record() | {"layer": "unused", "large": False} for place in unused]
    legend = Layer("unused", "Candidates", [[Key("Terminal, not used", [_UNUSED_TERMINAL])]])
    return replace(
        drawn,
        drawing=replace(drawn.drawing, shapes=[*drawn.drawing.shapes, symbols]),
        layers=[*drawn.layers, legend],
        data={**drawn.data, "places": [*places, *records]},
    )


def _since_the_edit(plan: AnyPlan, before: AnyPlan | None) -> Notes | None:
    if before is None:
        return None
    family = FAMILIES[plan.scenario]
    items = []
    for label, value in family.sums(plan).items():
        change = value - family.sums(before)[label]
        items.append(f"{label}: {_signed(change, money(plan.case.currency, abs(change)))}.")
    for label, value in family.parcels(plan).items():
        if round(change := value - family.parcels(before)[label]):
            items.append(f"{label}: {_signed(change, amount(abs(change)))}.")
    if gained := sites_in_words(only_in(plan, before), plan.case):
        items.append(f"Newly used: {gained}.")
    if lost := sites_in_words(only_in(before, plan), before.case):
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


def _figures_table(first: Variant, second: Variant, plans: tuple[AnyPlan, AnyPlan]) -> Table:
    rows = first.edits.family.figures(plans)
    table = _table("figures", "Figures", ["Figure", first.name, second.name], rows)
    caption = "Volumes and costs are per day. Each plan is the best that was found."
    return replace(table, caption=caption, numeric=["first", "second"])


def _table(name: str, title: str, labels: list[str], rows: list[Any]) -> Table:
    keys = ["label", "first", "second"]
    frame = pl.DataFrame(rows, dict.fromkeys(keys, pl.String), orient="row")
    return Table(name, title, frame, list(map(PageColumn, keys, labels)), sortable=False)
