"""Numbers and codes of stops, such as 12, R3A or 211-1, and the order that they give."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mulsrs.importers.geometry import steps_km
from mulsrs.importers.network_files.stop_lists.rows import StopRow, by_line, row_points

Key = tuple[str | float, ...]

_CODE = re.compile(r"(.*?)(\d{1,15})(?:[.,]0+)?([A-Za-z]?)")
_NUMBER = re.compile(r"-?\d+([.,]\d+)?")
_MAX_CHARACTERS = 40
_MOSTLY = 0.6
_WIDEST_STEP = 10  # between the numbers of neighbours: coordinates and ridership have wider ones
_LEAST_GAIN = 0.1  # the share by which a sorting must shorten the usual hop
_TINY_KM = 0.1


def sort_key(code: str) -> Key:
    """Puts R2 before R10, and R3A and 3-1 between their neighbours."""
    if _NUMBER.fullmatch(code):
        return ("", float(code.replace(",", ".")))
    parts = re.split(r"(\d+)", code[:_MAX_CHARACTERS])
    return tuple(float(part) if index % 2 else part for index, part in enumerate(parts))


def follows(a: str | None, b: str | None, step: int = 1) -> bool:
    """Whether the two are codes of neighbours, as R3 and R4 are, and R3 and R3A."""
    one, other = (_CODE.fullmatch((code or "")[:_MAX_CHARACTERS]) for code in (a, b))
    if not (one and other):
        return False
    is_next = one[1] == other[1] and abs(int(one[2]) - int(other[2])) <= step
    return (is_next and bool(one[3]) == bool(other[3])) or parent_code(b) == a


def parent_code(code: str | None) -> str | None:
    """That of the stop where this one's spur starts: R3 of R3A, and 211 of 211-1."""
    spur = re.fullmatch(r"(.*\d)(?:[Aa]|-1)", code or "")
    return spur[1] if spur else None


def are_running(codes: Sequence[str | None], step: int = 1) -> bool:
    """Whether most of them follow each other."""
    steps = [follows(a, b, step) for a, b in pairwise(codes)]
    return bool(steps) and sum(steps) >= _MOSTLY * len(steps)


def in_best_order(
    rows: list[StopRow], columns: Mapping[str, Mapping[int, str | None]]
) -> tuple[list[StopRow], str | None]:
    """Numbers the rows by the column, if any, that gives shorter lines than the file's own order.

    `columns` has the cells by header and row. Also returns the header that was taken.
    """
    lines = by_line(row for row in rows if row.line)
    gains = {
        header: {line: _gain(own, cells) for line, own in lines.items()}
        for header, cells in columns.items()
    }
    best = max(gains, key=lambda header: sum(gains[header].values()), default=None)
    if best is None or not any(gains[best].values()):
        return rows, None
    cells = columns[best]
    return [
        replace(row, order=cells[row.number]) if gains[best].get(row.line) else row for row in rows
    ], best


def _gain(rows: Sequence[StopRow], cells: Mapping[int, str | None]) -> float:
    """By the logarithms of the hops, which a stop astray does not outweigh."""
    rows = [row for row in rows if not row.is_shared]
    codes = [cells[row.number] or "" for row in rows]
    if not all(codes) or len(set(codes)) < max(3, _MOSTLY * len(codes)):
        return 0
    order = sorted(range(len(rows)), key=lambda index: sort_key(codes[index]))
    if not are_running([codes[index] for index in order], _WIDEST_STEP):
        return 0
    points = row_points(rows)
    gains = np.log(steps_km(points) + _TINY_KM) - np.log(steps_km(points[order]) + _TINY_KM)
    return float(gains.sum()) if gains.mean() > _LEAST_GAIN else 0
