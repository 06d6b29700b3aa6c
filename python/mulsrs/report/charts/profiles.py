"""The load along each line."""

from collections import defaultdict
from itertools import pairwise

import polars as pl

from mulsrs.plans import PlanData
from mulsrs.report.kit import Chart, Figure
from mulsrs.report.kit.axes import WIDTH, Scale
from mulsrs.report.kit.colors import INK, MUTED, WHITE, blend
from mulsrs.report.kit.drawing import Box, Drawing, Line, Shape, Text, shorten
from mulsrs.report.kit.figure import Key, box_key, line_key
from mulsrs.report.kit.numbers import amount, compact
from mulsrs.report.wording import line_colors, line_titles, names_of

Step = tuple[str, str]

_TALLEST = 42
_HIGHEST_LIMIT = _TALLEST * 1.001
_AXIS_Y = 22 + _TALLEST
_LIMIT_WIDTH = 1.5
_UP = -1
_DOWN = 1


def line_loads(plan: PlanData) -> Figure | None:
    """A panel for each line that carries parcels: one direction above the axis, the other below."""
    loaded = plan.link_loads.filter(pl.col("parcels") > 0)
    if loaded.is_empty():
        return None
    pixels_a_parcel = _TALLEST / max(loaded["parcels"])
    walks = {
        line: walk(plan.case.links.filter(line=line).select("from", "to").rows())
        for line in plan.case.lines["id"]
        if line in loaded["line"]
    }
    panels = [_Profile(plan, line, pixels_a_parcel).draw(steps) for line, steps in walks.items()]

    keys = [box_key("Travelling right", MUTED), box_key("Travelling left", _paler(MUTED))]
    if (loaded["capacity"] * pixels_a_parcel <= _HIGHEST_LIMIT).any():
        keys.append(line_key("Capacity", INK, _LIMIT_WIDTH))
    if any(_branch_starts(steps) for steps in walks.values()):
        keys.append(Key("Start of a branch", [Line([(0, -7), (0, 7)], MUTED, dashed=True)]))
    caption = "Parcels a day between stops, on one scale."
    return Figure("line-loads", "The load along each line", Chart(panels, keys), caption)


def walk(links: list[Step]) -> list[Step]:
    """Each link once, as a train would meet them from one end. Branches follow the trunk."""
    onward: dict[str, list[str]] = defaultdict(list)
    for start, end in links:
        onward[start].append(end)
        onward[end].append(start)
    ends_first = sorted(onward, key=lambda stop: len(onward[stop]) != 1)
    stack = list(reversed(ends_first))
    steps = []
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


class _Profile:
    def __init__(self, plan: PlanData, line: str, pixels_a_parcel: float) -> None:
        rows = plan.link_loads.filter(line=line).iter_rows(named=True)
        self._links = {(row["from"], row["to"]): row for row in rows}
        self._names = names_of(plan.case.stations)
        self._title = line_titles(plan.case)[line]
        self._color = line_colors(plan.case)[line]
        self._pixels_a_parcel = pixels_a_parcel

    def draw(self, steps: list[Step]) -> Drawing:
        length_km = sum(self._links[step]["km"] for step in steps)
        peak = max(link["parcels"] for link in self._links.values())
        summary = f"{length_km:.1f} km; at most {compact(peak)} a day"
        shapes: list[Shape] = [
            Text((0, 8), shorten(self._title, 220, 12), 12, bold=True),
            Text((WIDTH, 8), summary, color=MUTED, anchor="end"),
        ]

        x = Scale(0, length_km or 1, 0, WIDTH)
        branch_starts = _branch_starts(steps)
        km = 0.0
        for start, end in steps:
            left = x(km)
            km += self._links[start, end]["km"]
            shapes += self._load((start, end), left, x(km), _UP)
            shapes += self._load((end, start), left, x(km), _DOWN)
            if (start, end) in branch_starts:
                across = [(left, float(_AXIS_Y - _TALLEST)), (left, float(_AXIS_Y + _TALLEST))]
                shapes.append(Line(across, MUTED, dashed=True))

        first_stop = shorten(self._names[steps[0][0]], 200)
        last_stop = shorten(self._names[steps[-1][1]], 200)
        bottom = _AXIS_Y + _TALLEST + 10
        shapes += [
            Line([(0, _AXIS_Y), (WIDTH, _AXIS_Y)], MUTED, 0.6),
            Text((0, bottom), first_stop, color=MUTED),
            Text((WIDTH, bottom), last_stop, color=MUTED, anchor="end"),
        ]
        return Drawing(WIDTH, bottom + 12, shapes)

    def _load(self, step: Step, left: float, right: float, side: int) -> list[Shape]:
        link = self._links[step]
        if not link["parcels"]:
            return []
        height = link["parcels"] * self._pixels_a_parcel
        top = _AXIS_Y - height if side == _UP else _AXIS_Y
        fill = self._color if side == _UP else _paler(self._color)
        start, end = step
        tip = f"{self._names[start]} → {self._names[end]}: {amount(link['parcels'])}"
        shapes: list[Shape] = [Box(left, top, max(right - left - 0.7, 0.3), height, fill, tip)]

        limit = link["capacity"] * self._pixels_a_parcel
        if limit <= _HIGHEST_LIMIT:
            y = _AXIS_Y + side * limit
            shapes.append(Line([(left, y), (right, y)], INK, _LIMIT_WIDTH))
        return shapes


def _branch_starts(steps: list[Step]) -> set[Step]:
    """The steps that do not go on from the one before."""
    return {step for (_, reached), step in pairwise(steps) if step[0] != reached}


def _paler(color: str) -> str:
    return blend(color, WHITE, 0.5)
