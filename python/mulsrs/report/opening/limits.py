"""The limits that a plan runs up against, by the names of their sites and lines."""

import polars as pl

from mulsrs.plans import PlanData, binding_sentence, is_at_terminal_limit, limits_sentences, link_id
from mulsrs.report.kit import Notes
from mulsrs.report.kit.numbers import spoken
from mulsrs.report.wording import line_titles, names_of
from mulsrs.words import counted, series

_MOST_NAMED = 6
_ONE_THAT_IS_FULL = {
    "line": "{}",
    "link": "The track of {}",
    "hub": "The hub at {}",
    "station": "The freight station at {}",
    "terminal": "The terminal at {}",
}


def limits_box(plan: PlanData) -> Notes | None:
    sentences = limits_reached(plan)
    if not sentences and (why_none := limits_sentences(plan)):
        sentences = [why_none]
    return Notes("Limits", sentences) if sentences else None


def limits_reached(plan: PlanData) -> list[str]:
    """A limit binds if relaxing it would help, which it can without being full."""
    run = plan.run
    sentences = []
    if run.binding:
        sentences.append(binding_sentence(plan))
    for (kind,), limits in plan.binding_limits.group_by("kind", maintain_order=True):
        sentences.append(_reached(plan, kind, _names(plan, kind, limits)))
    if is_at_terminal_limit(plan):
        terminals = counted(plan.terminals.height, "terminal")
        sentences.append(f"The run allowed no more than {terminals}, and the plan has that many.")
    if run.shed_by:
        causes = _listed(list(run.shed_by))
        sentences.append(f"Parcels were put back on the road because of: {causes}.")
    return sentences


def _reached(plan: PlanData, kind: str, names: list[str]) -> str:
    if kind == "intake":
        sentence = f"The intake from the depots is reached on {_listed(names)}"
        if refused := plan.pairs.filter(reason="intake")["parcels"].sum():
            sentence += f", which leaves {spoken(float(refused))} parcels a day on the road"
        return f"{sentence}."
    if len(names) > 1:
        return f"{counted(len(names), kind)} are at capacity: {_listed(names)}."
    return f"{_ONE_THAT_IS_FULL[kind].format(names[0])} is at capacity."


def _names(plan: PlanData, kind: str, limits: pl.DataFrame) -> list[str]:
    titles = line_titles(plan.case)
    if kind in ("intake", "line"):
        return [titles[line] for line in limits["id"]]
    if kind != "link":
        return limits["name"].to_list()
    stations = names_of(plan.case.stations)
    links = plan.link_loads.select(link_id().alias("id"), "line", "from", "to")
    return [
        f"{titles[line]} from {stations[start]} to {stations[end]}"
        for _, line, start, end in links.join(limits, "id", "semi", maintain_order="left").rows()
    ]


def _listed(names: list[str]) -> str:
    if len(names) <= _MOST_NAMED:
        return series(names)
    shown = names[: _MOST_NAMED - 1]
    return series([*shown, f"{len(names) - len(shown):,} more"])
