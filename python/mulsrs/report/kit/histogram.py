"""Counts of values in bins."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mulsrs.report.kit.axes import ChartAxis, Frame, ticks
from mulsrs.report.kit.bars import Series
from mulsrs.report.kit.colors import category
from mulsrs.report.kit.drawing import Box, Shape
from mulsrs.report.kit.figure import Chart, box_key
from mulsrs.report.kit.numbers import compact, whole

_MOST_BINS = 25


def histogram(series: Sequence[Series], *, x: ChartAxis, y: ChartAxis) -> Chart:
    """Counts each series' values in some twenty bins of round width, and stacks the counts."""
    all_values = [value for one in series for value in one.values]
    edges = list(ticks(np.asarray(all_values, dtype=float).tolist(), x, _MOST_BINS))
    counts = [_counts(one.values, edges) for one in series]
    stacked = np.zeros(len(edges) - 1)
    count_axis = replace(y, from_zero=True, whole=True)
    frame = Frame(x, count_axis, edges, sum(counts, stacked).tolist())

    write = x.format or compact
    shapes: list[Shape] = []
    keys = []
    for index, (one, count) in enumerate(zip(series, counts, strict=True)):
        color = one.color or category(index)
        for bin in np.flatnonzero(count).tolist():
            left, top = frame.point(edges[bin], stacked[bin] + count[bin])
            right, bottom = frame.point(edges[bin + 1], stacked[bin])
            span = f"{write(edges[bin])} to {write(edges[bin + 1])}"
            tip = f"{one.name} {span}: {whole(count[bin])}".strip()
            shapes.append(Box(left + 0.5, top, right - left - 1, bottom - top, color, tip))
        stacked = stacked + count
        if one.name:
            keys.append(box_key(one.name, color))
    return Chart([frame.around(shapes)], keys)


def _counts(values: Sequence[float], edges: list[float]) -> NDArray[np.intp]:
    sample = np.asarray(values, dtype=float)
    # Clipping keeps a value that rounding has put a hair outside the first or the last edge.
    known = sample[np.isfinite(sample)].clip(edges[0], edges[-1])
    counts, _ = np.histogram(known, edges)
    return counts
