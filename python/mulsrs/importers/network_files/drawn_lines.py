"""Stops and drawn lines together: which line calls where."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from mulsrs.case import Floats, in_space, to_wgs84
from mulsrs.errors import Fault, InputError
from mulsrs.importers.geometry import nearest_shares
from mulsrs.importers.network import NetworkSource, hex_color
from mulsrs.importers.network_files.layers import (
    LineTracks,
    MapLayer,
    drawing_of,
    options_for,
    stop_layers,
)
from mulsrs.importers.network_files.rails import Step
from mulsrs.importers.network_files.request import NetworkRequest
from mulsrs.importers.network_files.stop_lists import (
    Courses,
    Sheet,
    StopRow,
    StopRows,
    by_line,
    check_is_one_city,
    list_source,
    positions_of,
    read_rows,
    routes_of,
)
from mulsrs.tables import fold, listed, refuse_beyond
from mulsrs.words import counted

MAX_DRAWN_LINES = 500

_OFF_TRACK_KM = 0.3
_TRACK_SPACING_KM = 0.03  # a stop is on every line this little farther than the nearest
# One point may stand for an interchange, and lie this far from a line that has no stop near it.
_INTERCHANGE_KM = 0.15
_OWN_STOP_KM = 0.3
_LEAST_SHARE_ON_TRACK = 0.8
_PAIRS_AT_ONCE = 500_000


def layers_source(
    layers: Sequence[MapLayer],
    drawn: Sequence[MapLayer],
    file: str,
    is_chosen: bool,
    request: NetworkRequest,
) -> NetworkSource:
    """The network of a map. `drawn` has the lines of a second file, if there is one."""
    stops = stop_layers(layers, file, is_chosen)
    drawn = drawn or [layer for layer in layers if layer.is_track and layer not in stops]
    used = [*stops, *drawn]
    is_line_a_layer = len(stops) > 1 or request.columns.get("line", "any") in ("", None)
    sheets = []
    for layer in stops:
        line = "" if drawn else layer.name if is_line_a_layer else None
        columns, where = options_for(layer, used, request)
        sheets.append(Sheet(layer.grid, columns, where, line, layer.features.centres))
    # The order of a layer's features is an accident of its making.
    unordered = replace(request, unordered=True)
    source = stops_source(sheets, drawing_of(drawn, used, request), file, unordered)
    systems = sorted({layer.features.crs_name for layer in used} - {"WGS 84"})
    notes = [f"Coordinates: converted from {name} to WGS 84." for name in systems]
    if unused := [layer.name for layer in layers if layer not in used]:
        notes.append(f"Layers left out: {listed(unused)}. Choose with --layer.")
    warnings = [warning for layer in used for warning in layer.features.warnings]
    return replace(source, notes=[*source.notes, *notes], warnings=[*source.warnings, *warnings])


def stops_source(
    sheets: Sequence[Sheet], drawing: LineTracks, file: str, request: NetworkRequest
) -> NetworkSource:
    """The network of some lists of stops, along such track as is drawn."""
    rows = read_rows(sheets, file, request)
    courses: Courses = {}
    if drawing.courses or not rows.routes:
        rows, courses = _on_drawn_lines(rows, drawing, request, file)
    if courses or len(sheets) > 1:
        check_is_one_city(rows.rows, request.is_narrowed)
    return list_source(rows, request, courses)


def _on_drawn_lines(
    read: StopRows, drawing: LineTracks, request: NetworkRequest, file: str
) -> tuple[StopRows, Courses]:
    """Stops that name their lines get those lines' track; the others, the lines that pass them."""
    refuse_beyond(len(drawing.courses), MAX_DRAWN_LINES, "drawn lines", file)
    positions = to_wgs84(positions_of(read.rows), request.datum or read.datum or "wgs84")
    points = in_space(positions, geographic=True)
    off_km = {line: _off_km(points, steps) for line, steps in drawing.courses.items() if steps}
    notes = [*read.notes, *drawing.notes]
    if read.routes:
        return _with_their_track(replace(read, notes=notes), drawing, off_km)
    stops = _stops_passed(points, off_km)
    routes = routes_of(
        {line: [read.rows[at].name for at in own] for line, own in stops.items()}, drawing.colors
    )
    if not routes:
        problem = f"has no stop within {1000 * _OFF_TRACK_KM:.0f} m of a drawn line"
        raise InputError(Fault(problem, "Check that both are in the stated coordinates.", file))
    chosen = request.chosen(list(routes.values()), file)
    routes = {line: route for line, route in routes.items() if route in chosen}
    rows = [replace(read.rows[index], line=line) for line in routes for index in stops[line]]
    notes.append("The stops name no lines, so each line calls at those that it passes.")
    passed = {index for own in stops.values() for index in own}
    warnings = [
        *read.warnings,
        *_left_out([r for at, r in enumerate(read.rows) if at not in passed]),
    ]
    return StopRows(rows, routes, read.datum, notes, warnings), drawing.courses


def _with_their_track(
    read: StopRows, drawing: LineTracks, off_km: dict[str, Floats]
) -> tuple[StopRows, Courses]:
    """That of the same name, or else the one that passes nearly all of a line's stops."""
    index_of = {row: index for index, row in enumerate(read.rows)}
    lines = by_line(read.rows)
    lineless = lines.pop("", [])
    courses = {}
    routes = dict(read.routes)
    for line, own in lines.items():
        indices = [index_of[row] for row in own]
        ranked = [
            (fold(name) != fold(line), float(np.minimum(km[indices], _OFF_TRACK_KM).mean()), name)
            for name, km in off_km.items()
            if fold(name) == fold(line)
            or (km[indices] <= _OFF_TRACK_KM).mean() >= _LEAST_SHARE_ON_TRACK
        ]
        if ranked:
            *_, name = min(ranked)
            courses[line] = drawing.courses[name]
            color = routes[line].color or hex_color(drawing.colors.get(name, ""))
            routes[line] = replace(routes[line], color=color)
    if undrawn := [line for line in lines if line not in courses]:
        read.notes.append(f"No drawn track passes the stops of {listed(undrawn)}.")
    if lineless:
        names = listed([row.name for row in lineless])
        problem = f"{counted(len(lineless), 'stop')} without a line left out: {names}"
        read.warnings.append(Fault(problem, "Fill in their lines.", lineless[0].file))
    return replace(read, rows=[row for row in read.rows if row.line], routes=routes), courses


def _stops_passed(points: Floats, off_km: dict[str, Floats]) -> dict[str, list[int]]:
    nearest_km = np.min([*off_km.values(), np.full(len(points), np.inf)], axis=0)
    stops = {}
    for line, km in off_km.items():
        is_own = km <= np.minimum(nearest_km + _TRACK_SPACING_KM, _OFF_TRACK_KM)
        own_km, _ = KDTree(points[is_own]).query(points)
        is_shared = (km <= _INTERCHANGE_KM) & (own_km > _OWN_STOP_KM)
        if calls := np.flatnonzero(is_own | is_shared).tolist():
            stops[line] = calls
    return stops


def _off_km(points: Floats, steps: Sequence[Step]) -> Floats:
    """How far each point is from the track, or infinity if it is plainly far."""
    starts, ends = (in_space(np.array(end), geographic=True) for end in zip(*steps, strict=True))
    corners = np.vstack([starts, ends])
    low, high = corners.min(axis=0) - _OFF_TRACK_KM, corners.max(axis=0) + _OFF_TRACK_KM
    near = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
    km = np.full(len(points), np.inf)
    for batch in np.array_split(near, len(near) * len(steps) // _PAIRS_AT_ONCE + 1):
        km[batch] = nearest_shares(points[batch], starts, ends)[1].min(axis=1)
    return km


def _left_out(rows: Sequence[StopRow]) -> list[Fault]:
    if not rows:
        return []
    problem = (
        f"{counted(len(rows), 'stop')} over {1000 * _OFF_TRACK_KM:.0f} m from every line left out: "
        f"{listed([row.name for row in rows])}"
    )
    return [
        Fault(problem, "If they are of this network, move them or draw their line.", rows[0].file)
    ]
