"""The running order of a list's rows, and the lengths of track that it states."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from mulsrs.case import Floats, in_space
from mulsrs.errors import Fault, InputError
from mulsrs.importers.geometry import steps_km
from mulsrs.importers.network import MAX_CALLS_OF_A_TRAIN
from mulsrs.importers.network_files.stop_lists.rows import StopRow
from mulsrs.tables import quoted

_ALONG = "along the line"
_FROM_PREVIOUS = "from the stop before"
_TO_NEXT = "to the next stop"
_KM_PER_UNIT = {"km": 1.0, "metres": 0.001}
# Track is usually between these multiples of the straight line, give or take a rounding.
_LEAST_DETOUR = 0.8
_MOST_DETOUR = 1.7
_ROUNDING_KM = 0.1
# Rows in no order zigzag: far longer than the shortest tree through their stops.
_ZIGZAG_FACTOR = 2.2


class Stretch(NamedTuple):
    """Successive stops of a line, and the km between them (NaN where the list has none)."""

    rows: list[StopRow]
    km: Floats
    unplaced: StopRow | None = None  # one without a distance, among rows that are sorted by theirs


class _Agreement(NamedTuple):
    """How well stated lengths agree with the straight lines. The greater is the better."""

    fitting: int
    closeness: float
    stated: int


def sections_of(rows: Sequence[StopRow]) -> tuple[list[Stretch], str]:
    """Also how the summary says that they were measured, if they were."""
    parts: dict[object, list[StopRow]] = defaultdict(list)
    for row in rows:
        parts[row.line, row.part].append(row)
    blocks = [block for part in parts.values() for block in _by_sequence(part)]
    for block in blocks:
        _check_size(block)
    if all(row.distance is None for row in rows):
        sections = [Stretch(block, np.full(len(block) - 1, np.nan)) for block in blocks]
        return sections, ""

    # A column called "distance" may mean any of these. The map tells which.
    readings = {
        f"as the list states them ({unit} {meaning})": [
            _measured(block, meaning, km_per_unit) for block in blocks
        ]
        for meaning, (unit, km_per_unit) in product(
            (_ALONG, _FROM_PREVIOUS, _TO_NEXT), _KM_PER_UNIT.items()
        )
    }
    fits = {text: _fit(sections) for text, sections in readings.items()}
    best = max(fits, key=lambda text: fits[text])
    if 2 * fits[best].fitting < fits[best].stated:
        problem = "its distances do not fit its coordinates, in km or in metres"
        remedy = "Put their unit in the header, as in distance (mi), or remove the column."
        raise InputError(Fault(problem, remedy, rows[0].file))
    for section in readings[best]:
        if stop := section.unplaced:
            problem = f"{quoted(stop.name)} has no distance, so its place on the line is unknown"
            raise InputError(Fault(problem, "Fill it in.", stop.file, stop.number))
    return readings[best], best


def check_is_in_order(section: Stretch) -> None:
    """Refuses stops that are sorted by name, or not at all, and have no distances to sort by."""
    if np.isfinite(section.km).any():
        return
    points = _points(section.rows)
    spots = np.unique(points, axis=0)
    tree_km = minimum_spanning_tree(np.linalg.norm(spots - spots[:, None], axis=2)).sum()
    km = steps_km(points).sum()
    if km > _ZIGZAG_FACTOR * tree_km:
        first = section.rows[0]
        problem = (
            f"the stops of {quoted(first.line)} are not in running order: "
            f"they zigzag over {km:,.0f} km, where {tree_km:,.0f} km would join them"
        )
        remedy = "Sort the rows, or add a column sequence or distance."
        raise InputError(Fault(problem, remedy, first.file, first.number))


def _by_sequence(rows: list[StopRow]) -> list[list[StopRow]]:
    """Numbers that start again mark another branch or direction."""
    numbers = [row.sequence for row in rows if row.sequence is not None]
    if not numbers:
        return [rows]
    for row in rows:
        if row.sequence is None:
            raise InputError(Fault("has no sequence number", "Fill it in.", row.file, row.number))
    if len(set(numbers)) == len(numbers):
        return [[rows[index] for index in np.argsort(numbers)]]
    restarts = np.flatnonzero(np.diff(numbers) < 0) + 1
    return [rows[start:end] for start, end in pairwise([0, *restarts, len(rows)])]


def _check_size(rows: list[StopRow]) -> None:
    if len(rows) > MAX_CALLS_OF_A_TRAIN:
        line = quoted(rows[0].line)
        problem = f"{line} has {len(rows):,} stops, and the limit is {MAX_CALLS_OF_A_TRAIN:,}"
        raise InputError(Fault(problem, "Check which column holds the line.", rows[0].file))


def _measured(rows: list[StopRow], meaning: str, km_per_unit: float) -> Stretch:
    km = km_per_unit * np.array([row.distance for row in rows], dtype=float)
    if meaning == _FROM_PREVIOUS:
        return Stretch(rows, km[1:])
    if meaning == _TO_NEXT:
        return Stretch(rows, km[:-1])
    steps = np.diff(km[np.isfinite(km)])
    is_in_order = rows[0].sequence is not None or (steps >= 0).all() or (steps <= 0).all()
    if is_in_order:
        if np.isnan(km[0]) and (steps >= 0).all():
            km[0] = 0  # the first stop's cell is often left empty
        return Stretch(rows, np.abs(np.diff(km)))
    order = np.argsort(km, kind="stable")
    unplaced = next((row for row in rows if row.distance is None), None)
    return Stretch([rows[index] for index in order], np.diff(km[order]), unplaced)


def _fit(sections: list[Stretch]) -> _Agreement:
    stated = np.concatenate([section.km for section in sections])
    straight = np.concatenate([steps_km(_points(section.rows)) for section in sections])
    is_known = np.isfinite(stated)
    if not is_known.any():
        return _Agreement(0, 0, 0)
    is_long_enough = stated >= _LEAST_DETOUR * straight - _ROUNDING_KM
    is_short_enough = stated <= _MOST_DETOUR * straight + _ROUNDING_KM
    fitting = int((is_long_enough & is_short_enough).sum())
    return _Agreement(fitting, -float(np.nanmedian(np.abs(stated - straight))), int(is_known.sum()))


def _points(rows: Sequence[StopRow]) -> Floats:
    return in_space(np.array([(row.lon, row.lat) for row in rows]), geographic=True)
