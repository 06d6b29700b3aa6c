"""A network as the layers of a map: stops as points and, if they are drawn, lines as lines."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from mulsrs.case import Floats, in_space, to_wgs84
from mulsrs.errors import Fault, InputError
from mulsrs.importers.columns import Named, Role, Where, choose_columns, chosen_values
from mulsrs.importers.contents import is_text
from mulsrs.importers.gis import Features, Format, check_whole, layer_names, opened_all, read_page
from mulsrs.importers.network_files.rails import Step
from mulsrs.importers.network_files.request import NetworkRequest
from mulsrs.importers.network_files.stop_lists import COLOR, LINE, could_be_lines, lines_in
from mulsrs.tables import (
    Column,
    Grid,
    did_you_mean,
    fold,
    frame_grid,
    listed,
    quoted,
    refuse_beyond,
)

MAX_CORNERS = 500_000  # of all the drawn lines

_MAP_FORMATS = (Format.GEOJSON, Format.GEOPACKAGE, Format.SHAPEFILE)
# Some publishers draw a station as a line along its platform.
_PLATFORM_KM = 0.5
_TRACK_ROLES = (
    replace(LINE, fits=could_be_lines),
    COLOR,
    Role(Column("ref", "id"), unless=("line",)),
    Role(
        Column("name", "id"),
        "*name nom nombre nome naam nazwa adi назва* 名 명",
        tells=is_text,
        unless=("line", "ref"),
        any_will_do=True,
    ),
)


@dataclass(frozen=True, eq=False)
class MapLayer:
    """The points of a layer, or its lines. The grid's row 1 is the file's first feature."""

    name: str
    features: Features
    grid: Grid
    is_track: bool

    def values(self, header: str) -> list[str] | None:
        """None if it has no such column."""
        fields = choose_columns(self.grid, []).spare
        return next((each.values for each in fields if fold(each.header) == fold(header)), None)


@dataclass(frozen=True)
class LineTracks:
    """The track of each line, in WGS 84."""

    courses: dict[str, list[Step]]
    colors: dict[str, str]
    notes: list[str]


def read_layers(
    path: Path, file: str, names: Sequence[str], request: NetworkRequest
) -> list[MapLayer]:
    """Those of a file, an archive or a folder: all, or the named ones."""
    with opened_all(path, None) as contents:
        sources = {}
        for source in contents.files:
            source = replace(source, file=source.file.replace(str(path), file))
            if source.format is Format.GEOPACKAGE:
                for name in layer_names(source.path, source.file):
                    own = replace(source, layer=name, file=f"{source.file}, layer {name}")
                    sources[f"{source.stem}.{name}" if name in sources else name] = own
            elif source.format in _MAP_FORMATS:
                sources[source.stem] = source
        for name in names:
            if name not in sources:
                remedy = f"{did_you_mean(name, sources)}It has {listed([*sources])}."
                raise InputError(Fault(f"has no layer {quoted(name)}", remedy, file))
        pages = {
            name: read_page(sources[name], request.crs, request.options)
            for name in names or sources
        }
    if not pages:
        remedy = "Give GeoJSON, a shapefile or a GeoPackage, or name one file in it."
        raise InputError(Fault("holds no layer of a map", remedy, file))
    check_whole(list(pages.values()))
    return [layer for name, features in pages.items() for layer in _parted(name, features)]


def stop_layers(layers: Sequence[MapLayer], file: str, is_chosen: bool) -> list[MapLayer]:
    """Those of points; or else of areas; or else of lines as short as platforms."""
    stops = [layer for layer in layers if not layer.is_track]
    points = [layer for layer in stops if np.isnan(layer.features.areas_km2).any()]
    stops = points or stops or [layer for layer in layers if _is_platforms(layer)]
    if not stops:
        remedy = "Give the file of the stations, and this one as --track."
        raise InputError(Fault("has lines, but no stops", remedy, file))
    if not is_chosen and len({frozenset(layer.features.attributes) for layer in stops}) > 1:
        problem = f"the layers {listed([layer.name for layer in stops])} could each be the stops"
        remedy = "Name those to read, of stops and of lines, with --layer A,B."
        raise InputError(Fault(problem, remedy, file))
    return stops


def options_for(
    layer: MapLayer, layers: Sequence[MapLayer], request: NetworkRequest
) -> tuple[Named, Where]:
    """What `--column` and `--where` say of this layer. What fits no layer is left to fail."""
    columns = {
        role: header
        for role, header in request.columns.items()
        if not header
        or layer.values(header) is not None
        or all(other.values(header) is None for other in layers)
    }
    where = {}
    for header, asked in request.where.items():
        known = [value for other in layers for value in other.values(header) or ()]
        place = Fault("no feature has", file=layer.grid.file, column=header)
        values = chosen_values(asked, list(dict.fromkeys(known)), place)
        if own := [value for value in layer.values(header) or () if value in values]:
            where[header] = own
    return columns, where


def drawing_of(
    tracks: Sequence[MapLayer], layers: Sequence[MapLayer], request: NetworkRequest
) -> LineTracks:
    drawing = LineTracks(defaultdict(list), {}, [])
    corners = 0
    for layer in tracks:
        corners += sum(len(part) for own in layer.features.polylines.values() for part in own)
        refuse_beyond(corners, MAX_CORNERS, "corners of lines", layer.grid.file)
        _draw(drawing, layer, *options_for(layer, layers, request), request.datum or "wgs84")
    return drawing


def _parted(name: str, features: Features) -> Iterator[MapLayer]:
    """GeoJSON may hold points and lines together, each with properties of their own."""
    count = len(features.centres)
    for is_track in (False, True):
        own = {index for index in range(count) if (index in features.polylines) == is_track}
        if not own:
            continue
        columns = {
            header: [_plain(cell) if index in own else None for index, cell in enumerate(cells)]
            for header, cells in features.attributes.items()
            if any(cells[index] is not None for index in own)
        }
        # A column without a header keeps a feature that has no properties from being no row.
        columns[""] = ["feature" if index in own else None for index in range(count)]
        yield MapLayer(name, features, frame_grid(features.file, columns), is_track)


def _plain(cell: object) -> object:
    """GeoJSON may give a stop's lines as a list, of names or of objects that have one."""
    if not isinstance(cell, list):
        return cell
    names = (each.get("name", "") if isinstance(each, dict) else each for each in cell)
    return "; ".join(map(str, names))


def _is_platforms(layer: MapLayer) -> bool:
    ends = [(own[0][0], own[-1][-1]) for own in layer.features.polylines.values()]
    starts, finishes = (in_space(np.array(end), geographic=True) for end in zip(*ends, strict=True))
    return bool(np.linalg.norm(starts - finishes, axis=1).max() <= _PLATFORM_KM) and len(ends) > 1


def _draw(drawing: LineTracks, layer: MapLayer, columns: Named, where: Where, datum: str) -> None:
    named = {role: columns[role] for role in ("line", "color") if role in columns}
    choice = choose_columns(layer.grid, _TRACK_ROLES, named, where)
    fields = [choice.taken[role] for role in ("line", "ref", "name") if role in choice.taken]
    rows = choice.grid.cells["row"][1:].to_list()
    if fields:
        cells = choice.cells_by_row(fields[0])
        drawing.notes.append(
            f"Took {quoted(fields[0].header)} for the line of each drawn track. "
            "To choose another, give --column line=HEADER."
        )
    else:
        cells = dict.fromkeys(rows, layer.name)
        drawing.notes.append(f"Took all the track of {quoted(layer.name)} for one line.")
    colors = choice.cells_by_row(choice.taken["color"]) if "color" in choice.taken else {}
    lines_of = lines_in(filter(None, cells.values()))
    for row in rows:
        lines = lines_of.get(cells[row] or "", [])
        for line in lines:
            for part in layer.features.polylines[row - 1]:
                drawing.courses[line] += _steps(to_wgs84(part, datum))
            if (color := colors.get(row)) and len(lines) == 1:
                drawing.colors[line] = color
    if unnamed := sum(not cells[row] for row in rows):
        drawing.notes.append(f"Pieces of track that name no line were left out: {unnamed:,}.")


def _steps(positions: Floats) -> list[Step]:
    """To a decimetre, so that pieces meet whose ends were rounded differently."""
    corners = np.round(positions[np.isfinite(positions).all(axis=1)], 6).tolist()
    return list(pairwise((lon, lat) for lon, lat in corners))
