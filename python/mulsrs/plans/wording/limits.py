"""Which limits bind, in sentences."""

import polars as pl

from mulsrs.plans.plan import ROUNDING_AMOUNT, ROUNDING_SHARE, PlanData
from mulsrs.words import amount, counted, first_few, series

_MOST_NAMED = 6
_REASONS_OF_A_LIMIT = ("intake", "capacity")


def limits_sentences(plan: PlanData) -> str:
    """Which limits bind, and whether the plan fits its trains."""
    return " ".join(filter(None, [_binding(plan), _trains(plan)]))


def binding_sentence(plan: PlanData) -> str:
    """The limits that were seen to gain, alone or together."""
    phrases = []
    for limits in plan.run.binding_sets or [(limit,) for limit in plan.run.binding]:
        named = list(limits[:_MOST_NAMED])
        if more := len(limits) - len(named):
            named.append(f"{more:,} more")
        phrases.append(series(named) + (", together" if len(limits) > 1 else ""))
    return f"Relaxing these would help: {first_few(phrases, _MOST_NAMED)}."


def _trains(plan: PlanData) -> str:
    """The checker allows a plan that overfills its trains: it may be older than they are."""
    capacity = plan.case.settings.trains.capacity
    if capacity is None:
        return ""
    room = f"its trains can carry in a day, at {amount(capacity)} parcels a train"
    is_overfull = pl.col("parcels") > pl.col("capacity") * (1 + ROUNDING_SHARE) + ROUNDING_AMOUNT
    if overfull := plan.link_loads.filter(is_overfull).height:
        return f"On {counted(overfull, 'link')}, the plan has more than {room}."
    return f"Each link is limited to what {room}."


def _binding(plan: PlanData) -> str:
    """A limit binds if relaxing it would help, which it can without being full."""
    run = plan.run
    sentences = [binding_sentence(plan)] if run.binding else []
    if reached := _reached(plan):
        sentences.append(f"These are reached: {'; '.join(reached)}.")
    if run.shed_by:
        sentences.append(f"Pairs were shed because of: {first_few(run.shed_by, _MOST_NAMED)}.")
    if sentences:
        return " ".join(sentences)
    if plan.pairs["reason"].is_in(_REASONS_OF_A_LIMIT).any():
        return "None is full, but some pairs did not fit in the room that is left."
    if plan.metrics.parcels_served:
        return "None is full, and none was found to keep a pair out."
    return ""


def _reached(plan: PlanData) -> list[str]:
    """The limits that are full, and the intakes that turned a pair away."""
    phrases = []
    for (kind,), limits in plan.binding_limits.group_by("kind", maintain_order=True):
        if kind == "intake":
            phrases.append(f"the intake of {_named('line', limits['id'].to_list())}")
        else:
            phrases.append(f"the capacity of {_named(kind, limits['id'].to_list())}")
    if is_at_terminal_limit(plan):
        terminals = counted(plan.terminals.height, "terminal")
        phrases.append(f"the limit of {terminals} (`--max-terminals`)")
    return phrases


def is_at_terminal_limit(plan: PlanData) -> bool:
    return plan.scenario.has_terminals and plan.terminals.height == plan.run.max_terminals


def _named(noun: str, ids: list[str]) -> str:
    if len(ids) > _MOST_NAMED:
        return counted(len(ids), noun)
    if len(ids) == 1:
        return f"{noun} {ids[0]}"
    return f"{noun}s {', '.join(ids)}"
