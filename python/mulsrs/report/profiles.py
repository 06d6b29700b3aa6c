"""The load along each line."""

from collections import defaultdict
from itertools import pairwise

from mulsrs.plans import PlanData
from mulsrs.report.kit import Chart
from mulsrs.report.kit.axes import WIDTH, Scale
from mulsrs.report.kit.colors import INK, MUTED, WHITE, blend
from mulsrs.report.kit.drawing import Box, Drawing, Line, Shape, Text, shorten
from mulsrs.report.kit.figure import Key, box_key, line_key
from mulsrs.report.kit.numbers import compact, whole
from mulsrs.report.wording import line_colors, line_titles, names_of

Step = tuple[str, str]

_TALLEST = 42


def line_profiles(plan: PlanData) -> Chart | None:
    """A panel for each line that carries parcels: one direction above the axis, the other below, all on one scale."""
    loaded = plan.link_loads.filter(plan.link_loads["parcels"] > 0)
    if loaded.is_empty():
        return None
    per_parcel = _TALLEST / max(loaded["parcels"])
    lines = [line for line in plan.case.lines["id"] if line in set(loaded["line"])]
    keys = [
        box_key("Travelling right", MUTED),
        box_key("Travelling left", blend(MUTED, WHITE, 0.5)),
    ]
    if (loaded["capacity"] * per_parcel <= _TALLEST * 1.001).any():
        keys.append(line_key("Capacity", INK, 1.5))
    walks = {
        line: walk(plan.case.links.filter(line=line).select("from", "to").rows()) for line in lines
    }
    if any(before[1] != after[0] for steps in walks.values() for before, after in pairwise(steps)):
        keys.append(Key("Start of a branch", [Line([(0, -7), (0, 7)], MUTED, dashed=True)]))
    return Chart([_profile(plan, line, steps, per_parcel) for line, steps in walks.items()], keys)


def walk(links: list[Step]) -> list[Step]:
    """Each link once, turned and ordered as a train would meet them from one end. Branches follow the trunk."""
    onward: dict[str, list[str]] = defaultdict(list)
    for start, end in links:
        onward[start].append(end)
        onward[end].append(start)
    steps = []
    # The stack's top is an end of the line, if it has one.
    stack = sorted(onward, key=lambda stop: len(onward[stop]) != 1)[::-1]
    while stack:
        here = stack[-1]
        if not onward[here]:
            stack.pop()
            continue
        there = onward[here].pop(0)
        onward[there].remove(here)
        steps.append((here, there))
        stack.append(there)
    return steps


def _profile(plan: PlanData, line: str, steps: list[Step], per_parcel: float) -> Drawing:
    loads = {
        (row["from"], row["to"]): row
        for row in plan.link_loads.filter(line=line).iter_rows(named=True)
    }
    names, color = names_of(plan.case.stations), line_colors(plan.case)[line]
    length = sum(loads[step]["km"] for step in steps)
    x, axis = Scale(0, length or 1, 0, WIDTH), 22 + _TALLEST
    peak = max(row["parcels"] for row in loads.values())
    shapes: list[Shape] = [
        Text((0, 8), shorten(line_titles(plan.case)[line], 220, 12), 12, bold=True),
        Text(
            (WIDTH, 8), f"{length:.1f} km; at most {compact(peak)} a day", color=MUTED, anchor="end"
        ),
    ]
    km = 0.0
    for at, (start, end) in enumerate(steps):
        left, right = x(km), x(km := km + loads[start, end]["km"])
        for (a, b), sign, fill in (
            ((start, end), -1, color),
            ((end, start), 1, blend(color, WHITE, 0.5)),
        ):
            height, limit = (loads[a, b][key] * per_parcel for key in ("parcels", "capacity"))
            tip = f"{names[a]} → {names[b]}: {whole(loads[a, b]['parcels'])}"
            if height:
                shapes.append(
                    Box(
                        left,
                        min(axis, axis + sign * height),
                        max(right - left - 0.7, 0.3),
                        height,
                        fill,
                        tip,
                    )
                )
            if height and limit <= _TALLEST * 1.001:
                shapes.append(
                    Line([(left, axis + sign * limit), (right, axis + sign * limit)], INK, 1.5)
                )
        if at and steps[at - 1][1] != start:
            shapes.append(
                Line([(left, axis - _TALLEST), (left, axis + _TALLEST)], MUTED, dashed=True)
            )
    bottom = axis + _TALLEST + 10
    shapes += [
        Line([(0, axis), (WIDTH, axis)], MUTED, 0.6),
        Text((0, bottom), shorten(names[steps[0][0]], 200), color=MUTED),
        Text((WIDTH, bottom), shorten(names[steps[-1][1]], 200), color=MUTED, anchor="end"),
    ]
    return Drawing(WIDTH, bottom + 12, shapes)
