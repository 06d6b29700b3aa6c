"""The limits that keep a plan from saving more, in words, and the pairs that they keep out."""

import numpy as np

from mulsrs.model import flags_at
from mulsrs.solver.instance import Instance, Reason, Selection
from mulsrs.solver.service.search import Relaxed


def name_binding_limits(
    instance: Instance, relaxed: list[Relaxed], selection: Selection
) -> tuple[str, ...]:
    """The limits that cheaper plans break. It revises the reasons of the pairs that they stop."""
    names: list[str] = []
    first_intake = len(instance.railway.layout.capacity)
    for plan in relaxed:
        names += [_name(instance, limit) for limit in plan.exceeded]
        if plan.has_too_many_terminals:
            names.append("number of terminals (--max-terminals)")
        is_stopped = flags_at(plan.rows, len(instance.parcels)) & ~selection.served
        at_intake = np.isin(first_intake + instance.line, plan.exceeded)
        selection.reason[is_stopped & at_intake] = Reason.INTAKE
        selection.reason[is_stopped & selection.has_reason(Reason.NOT_WORTH_IT)] = Reason.CAPACITY
    return tuple(dict.fromkeys(names))


def _name(instance: Instance, limit: int) -> str:
    case = instance.case
    line = limit - len(instance.railway.layout.capacity)
    station = line - case.lines.height
    if line < 0:
        return instance.railway.limit_name(limit)
    if station < 0:
        is_intake = case.lines["intake"][line] <= case.lines["capacity"][line]
        return f"{'intake' if is_intake else 'capacity'} of line {case.lines['id'][line]}"
    if station < case.stations.height:
        return f"capacity of station {case.stations['id'][station]}"
    return "capacity of terminals"
