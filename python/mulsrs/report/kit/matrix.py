"""A matrix of shaded cells."""

from collections.abc import Sequence

from mulsrs.report.kit.axes import WIDTH
from mulsrs.report.kit.colors import MUTED, RAIL, blend, ink_on
from mulsrs.report.kit.drawing import Box, Drawing, Shape, Text, shorten, text_width
from mulsrs.report.kit.figure import Chart
from mulsrs.report.kit.numbers import amount, compact

_WIDEST_LABEL = 120
_ROOMY_CELL_WIDTH = 36
_HEADINGS_Y = 25
_TOP = 35
_PALEST = "#dcebf5"
_EMPTY = "#f5f6f8"


def matrix(
    rows: Sequence[str],
    columns: Sequence[str],
    values: Sequence[Sequence[float]],
    *,
    down: str,
    across: str,
) -> Chart:
    """Cells as dark as their value, which is written in them where it fits.

    `down` and `across` name the two sides.
    """
    left = min(_WIDEST_LABEL, max(map(text_width, [*rows, down]))) + 9
    cell_width = (WIDTH - left) / len(columns)
    cell_height = max(14, min(44, 240 / len(rows)))
    is_roomy = cell_width > _ROOMY_CELL_WIDTH
    font_size = 11 if is_roomy else 8
    digits = 3 if is_roomy else 2
    largest = max(max(row) for row in values)

    shapes: list[Shape] = [
        Text(((left + WIDTH) / 2, 8), across, color=MUTED, anchor="middle"),
        Text((left - 7, _HEADINGS_Y), down, color=MUTED, anchor="end"),
    ]
    for column, name in enumerate(columns):
        heading = shorten(name, cell_width - 1, font_size)
        x = left + (column + 0.5) * cell_width
        shapes.append(Text((x, _HEADINGS_Y), heading, font_size, anchor="middle"))
    for row, name in enumerate(rows):
        top = _TOP + row * cell_height
        y = top + cell_height / 2
        shapes.append(Text((left - 7, y), shorten(name, _WIDEST_LABEL), anchor="end"))
        for column, value in enumerate(values[row]):
            fill = blend(_PALEST, RAIL, value / largest) if value else _EMPTY
            tip = f"{name} → {columns[column]}: {amount(value)}"
            x = left + column * cell_width
            shapes.append(Box(x, top, cell_width - 1, cell_height - 1, fill, tip))
            text = compact(value, digits)
            if value and text_width(text, font_size) < cell_width:
                middle = (x + cell_width / 2, y)
                shapes.append(Text(middle, text, font_size, ink_on(fill), "middle"))
    return Chart([Drawing(WIDTH, _TOP + 2 + len(rows) * cell_height, shapes)])
