"""The running order of a list's rows, and the lengths of track that it states."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise, product
from typing import NamedTuple

import numpy as np

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError
from mulsrs.importers.geometry import steps_km
from mulsrs.importers.network import MAX_CALLS_OF_A_TRAIN
from mulsrs.importers.network_files.stop_lists.codes import sort_key
from mulsrs.importers.network_files.stop_lists.rows import StopRow, row_points
from mulsrs.tables import quoted

_ALONG = "along the line"
_ALONG_EACH = "along each branch"
_FROM_PREVIOUS = "from the stop before"
_TO_NEXT = "to the next stop"
_KM_PER_UNIT = {"km": 1.0, "metres": 0.001}
# Track is usually between these multiples of the straight line, give or take a rounding.
_LEAST_DETOUR = 0.8
_MOST_DETOUR = 1.7
_ROUNDING_KM = 0.1
_LEAST_RUN = 4  # rows, on average, between numbers that start again: fewer are rows in no order
_MOST_BRANCHES = 12


class ListedStops(NamedTuple):
    """Successive stops of a line, and the km between them (NaN where the list has none)."""

    rows: list[StopRow]
    km: Floats
    unplaced: StopRow | None = None  # one without a distance, among rows that are sorted by theirs


class _Agreement(NamedTuple):
    """How well stated lengths agree with the straight lines. The greater is the better."""

    fitting: int
    closeness: float
    stated: int


def stretches_of(rows: Sequence[StopRow]) -> tuple[list[ListedStops], str]:
    """Also how the summary says that they were measured, if they were."""
    parts: dict[object, list[StopRow]] = defaultdict(list)
    for row in rows:
        parts[row.line, row.part].append(row)
    blocks = [block for part in parts.values() for block in _in_order(part)]
    if all(row.distance is None for row in rows):
        stretches = [ListedStops(block, np.full(len(block) - 1, np.nan)) for block in blocks]
        return stretches, ""

    # A column called "distance" may mean any of these. The map tells which.
    readings = {
        f"as the list states them ({unit} {meaning})": [
            _measured(block, meaning, km_per_unit) for block in blocks
        ]
        for meaning, (unit, km_per_unit) in product(
            (_ALONG, _ALONG_EACH, _FROM_PREVIOUS, _TO_NEXT), _KM_PER_UNIT.items()
        )
    }
    fits = {text: _fit(stretches) for text, stretches in readings.items()}
    best = max(fits, key=lambda text: fits[text])
    if 2 * fits[best].fitting < fits[best].stated:
        problem = "its distances do not fit its coordinates, in km or in metres"
        remedy = "Put their unit in the header, as in distance (mi), or give --column distance=."
        raise InputError(Fault(problem, remedy, rows[0].file))
    for stretch in readings[best]:
        if stop := stretch.unplaced:
            problem = f"{quoted(stop.name)} has no distance, so its place on the line is unknown"
            raise InputError(Fault(problem, "Fill it in.", stop.file, stop.number))
    return readings[best], best


def _in_order(rows: list[StopRow]) -> list[list[StopRow]]:
    """A row that names several lines may stand, and be numbered, for any one of them."""
    check_size(rows)
    own = [row for row in rows if not row.is_shared]
    if not own or len(own) == len(rows):
        return _by_number(rows)
    runs = _by_number(own)
    for row in rows:
        if row.is_shared:
            places = ((_detours_km(run, row), run) for run in runs)
            detours_km, run = min(places, key=lambda place: place[0].min())
            run.insert(int(detours_km.argmin()), row)
    is_numbered = any(row.order for row in own)
    is_no_better = len(runs) == 1 and _km(rows) <= _km(runs[0]) + _ROUNDING_KM
    return [rows] if is_no_better and not is_numbered else runs


def _km(rows: list[StopRow]) -> float:
    return float(steps_km(row_points(rows)).sum())


def _detours_km(run: list[StopRow], row: StopRow) -> Floats:
    """What the stop adds to the run before each of its stops, and after the last."""
    points = row_points(run)
    km = np.linalg.norm(points - row_points([row]), axis=1)
    return np.array([km[0], *(km[:-1] + km[1:] - steps_km(points)), km[-1]])


def _by_number(rows: list[StopRow]) -> list[list[StopRow]]:
    """Numbers that start again mark another branch or direction."""
    if not any(row.order for row in rows):
        return [rows]
    for row in rows:
        if not any(map(str.isdigit, row.order or "")):
            raise InputError(Fault("has no sequence number", "Fill it in.", row.file, row.number))
    keys = {row: sort_key(row.order or "") for row in rows}
    if len(set(keys.values())) == len(rows):
        return [sorted(rows, key=keys.__getitem__)]
    is_falling = [keys[b] < keys[a] for a, b in pairwise(rows)]
    is_level = [keys[b] == keys[a] for a, b in pairwise(rows)]
    if 2 * sum(is_falling) > len(rows) and not any(is_level):
        is_falling = [not falls for falls in is_falling]  # the numbers count down
    restarts = np.flatnonzero(is_falling) + 1
    if not any(is_level) and len(restarts) <= max(1, len(rows) / _LEAST_RUN):
        return [rows[start:end] for start, end in pairwise([0, *restarts, len(rows)])]
    levels = groupby(sorted(rows, key=keys.__getitem__), key=keys.__getitem__)
    return _side_by_side([list(level) for _, level in levels])


def _side_by_side(levels: list[list[StopRow]]) -> list[list[StopRow]]:
    """Where branches share numbers, each stop continues the run that ends nearest to it."""
    runs: list[list[StopRow]] = []
    for level in levels:
        pairs = sorted(
            (_km([run[-1], row]), at, index)
            for at, run in enumerate(runs)
            for index, row in enumerate(level)
        )
        continued: dict[int, int] = {}
        for _, at, index in pairs:
            if index not in continued and at not in continued.values():
                continued[index] = at
                runs[at].append(level[index])
        runs += [[row] for index, row in enumerate(level) if index not in continued]
        if len(runs) > _MOST_BRANCHES:
            row = level[0]
            problem = f"many stops of {quoted(row.line)} have the number {row.order}"
            remedy = "Name the running order with --column order=HEADER, or none with order=."
            raise InputError(Fault(problem, remedy, row.file, row.number))
    return sorted(runs, key=len, reverse=True)


def check_size(rows: list[StopRow]) -> None:
    if len(rows) > MAX_CALLS_OF_A_TRAIN:
        line = quoted(rows[0].line)
        problem = f"{line} has {len(rows):,} stops, and the limit is {MAX_CALLS_OF_A_TRAIN:,}"
        raise InputError(Fault(problem, "Check which column holds the line.", rows[0].file))


def _measured(rows: list[StopRow], meaning: str, km_per_unit: float) -> ListedStops:
    km = km_per_unit * np.array([row.distance for row in rows], dtype=float)
    if meaning == _FROM_PREVIOUS:
        return ListedStops(rows, km[1:])
    if meaning == _TO_NEXT:
        return ListedStops(rows, km[:-1])
    if meaning == _ALONG_EACH:
        rises = np.diff(km)
        is_listed_so = (rises < 0).sum() <= len(rows) / _LEAST_RUN and np.isfinite(km).all()
        if is_listed_so:
            return ListedStops(rows, np.where(rises < 0, np.nan, rises))
    steps = np.diff(km[np.isfinite(km)])
    is_in_order = rows[0].order is not None or (steps >= 0).all() or (steps <= 0).all()
    if is_in_order:
        if np.isnan(km[0]) and (steps >= 0).all():
            km[0] = 0  # the first stop's cell is often left empty
        return ListedStops(rows, np.abs(np.diff(km)))
    order = np.argsort(km, kind="stable")
    unplaced = next((row for row in rows if row.distance is None), None)
    return ListedStops([rows[index] for index in order], np.diff(km[order]), unplaced)


def _fit(stretches: list[ListedStops]) -> _Agreement:
    stated = np.concatenate([stretch.km for stretch in stretches])
    straight = np.concatenate([steps_km(row_points(stretch.rows)) for stretch in stretches])
    is_known = np.isfinite(stated)
    if not is_known.any():
        return _Agreement(0, 0, 0)
    is_long_enough = stated >= _LEAST_DETOUR * straight - _ROUNDING_KM
    is_short_enough = stated <= _MOST_DETOUR * straight + _ROUNDING_KM
    fitting = int((is_long_enough & is_short_enough).sum())
    return _Agreement(fitting, -float(np.nanmedian(np.abs(stated - straight))), int(is_known.sum()))
