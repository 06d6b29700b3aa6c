"""Telling a network file's format from its content, and making its network."""

import json
import re
import zipfile
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from mulsrs.case import DATUMS
from mulsrs.errors import Fault, InputError
from mulsrs.files import user_path
from mulsrs.importers.columns import Named, Where
from mulsrs.importers.network import (
    ImportedNetwork,
    NetworkSource,
    build_network,
    choices_of,
    imported_network,
)
from mulsrs.importers.network_files.amap import read_amap
from mulsrs.importers.network_files.drawn_lines import layers_source, stops_source
from mulsrs.importers.network_files.layers import (
    drawing_of,
    read_layers,
)
from mulsrs.importers.network_files.osm import read_osm
from mulsrs.importers.network_files.request import NetworkRequest
from mulsrs.importers.network_files.stop_lists import file_sheets
from mulsrs.importers.osm_files import UNPACKING_ERRORS, is_osm, is_packed, unpack
from mulsrs.importers.words import Groups, items
from mulsrs.tables import (
    MARKS,
    MAX_FILE_BYTES,
    ReadOptions,
    checked_encoding,
    quoted,
    read_bytes,
    read_start,
    refuse_forked,
)

MAX_BYTES = 50_000_000  # of an Amap file or a list, unpacked

_HEAD_BYTES = 200
_AMAP_POSITION = b'"sl":'
_WORKBOOK_PARTS = ("[Content_Types].xml", "mimetype")
_MAP_ENDINGS = (".shp", ".shx", ".dbf", ".gpkg", ".geojson")
_MAP_HEAD_BYTES = 100_000
_MAP_START = re.compile(
    rb'(?s)SQLite format 3|\0\0\x27\x0a|.{0,99}\{.*"(Feature|FeatureCollection|features|Topology)"'
)
_OF_TABLES = ("--decimal", "--sheet")
_OF_MAPS = ("--layer",)
_OF_BOTH = ("--line-column", "--column", "--track", "--crs", "--unordered")


def import_network(
    file: str | Path,
    *,
    route_types: str | Iterable[str] | None = None,
    routes: str | Iterable[str] | None = None,
    line_column: str | None = None,
    join: Groups = (),
    merge_routes: Groups = (),
    own_line: str | Iterable[str] | None = None,
    coordinates: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Named | None = None,
    where: Where | None = None,
    unopened: bool = False,
    unordered: bool = False,
    track: str | Path | None = None,
    layer: str | Iterable[str] | None = None,
    crs: str | None = None,
) -> ImportedNetwork:
    """Reads the lines in OpenStreetMap data, an Amap file, a list of stops or a map's layers.

    `route_types` picks OpenStreetMap's routes ("subway" unless given), `routes` some lines by name,
    and `where` the values to keep of a column or a tag. `columns` gives a role its header. `join`
    lists groups of stops that are one station, and `merge_routes` groups of routes that are one
    line. `track` is a second file, in which the lines are drawn.
    """
    refuse_forked()
    path = user_path(file)
    choices = choices_of(join, merge_routes, own_line)
    _check_choice("--coordinates", coordinates, DATUMS)
    _check_choice("--decimal", decimal, MARKS)
    if encoding:
        checked_encoding(encoding)
    request = NetworkRequest(
        routes=items(routes),
        columns=_with_line_column(columns or {}, line_column),
        where=where or {},
        unopened=unopened,
        unordered=unordered,
        datum=coordinates,
        crs=crs,
        options=ReadOptions(encoding=encoding, decimal=decimal, sheet=sheet),
    )
    given = {
        "--route-types": items(route_types),
        "--line-column": line_column,
        "--coordinates": coordinates,
        "--decimal": decimal,
        "--sheet": sheet,
        "--column": columns,
        "--where": where,
        "--unopened": unopened,
        "--unordered": unordered,
        "--track": track,
        "--layer": items(layer),
        "--crs": crs,
    }
    flags = [flag for flag, value in given.items() if value]
    if is_osm(path):
        unfit = (*_OF_TABLES, *_OF_MAPS, *_OF_BOTH, "--coordinates")
        _refuse_given(flags, unfit, "OpenStreetMap data", str(path))
        source = read_osm(path, items(route_types), request)
    else:
        track_path = user_path(track) if track else None
        source = _other_source(path, track_path, items(layer), request, flags)
    network = build_network(source, choices)
    has_colors = any(line.color for line in network.lines)
    return imported_network(network, path, colors=has_colors, keeps_to_its_city=True)


def _with_line_column(columns: Named, header: str | None) -> Named:
    if header and columns.get("line", header) != header:
        raise InputError(Fault("--line-column and --column line name two columns", "Give one."))
    return {**columns, "line": header} if header else columns


def _other_source(
    path: Path,
    track: Path | None,
    layer_names: Sequence[str],
    request: NetworkRequest,
    flags: Sequence[str],
) -> NetworkSource:
    file = str(path)
    drawn = read_layers(track, str(track), [], request) if track else []
    drawn = [layer for layer in drawn if layer.is_track]
    if track and not drawn:
        raise InputError(Fault("has no lines", "Give --track a file of lines.", str(track)))
    with _unpacked(path) as plain:
        if _is_map(plain, file):
            _refuse_given(flags, ("--route-types", *_OF_TABLES), "a map of points or lines", file)
            layers = read_layers(plain, file, layer_names, request)
            return layers_source(layers, drawn, file, bool(layer_names), request)
        data = read_bytes(plain, file, MAX_BYTES)
        if _first_character(data) in ("{", "[") or _AMAP_POSITION in data:
            unfit = set(flags) - {"--coordinates"}
            _refuse_given(flags, unfit, "JSON, read as an Amap subway file", file)
            source = read_amap(data, file, request.options, request.datum or "gcj02")
            return _chosen(source, request, file)
        _refuse_markup(data, file)
        _refuse_given(flags, ("--route-types", *_OF_MAPS), "a table", file)
        notes: list[str] = []
        sheets = file_sheets(plain, file, request, notes, "" if drawn else None)
    of_track = replace(request, where={}, columns={})
    source = stops_source(sheets, drawing_of(drawn, drawn, of_track), file, request)
    return replace(source, notes=[*notes, *source.notes])


def _chosen(source: NetworkSource, request: NetworkRequest, file: str) -> NetworkSource:
    routes = request.chosen(source.routes, file)
    ids = {route.id for route in routes}
    patterns = [pattern for pattern in source.patterns if pattern.route in ids]
    return replace(source, routes=routes, patterns=patterns)


def _is_map(path: Path, file: str) -> bool:
    names = {*_zip_members(path), path.name}
    if path.is_dir() or any(name.lower().endswith(_MAP_ENDINGS) for name in names):
        return True
    head = read_start(path, file, _MAP_HEAD_BYTES, MAX_FILE_BYTES)
    return bool(_MAP_START.match(head) or _MAP_START.match(head.replace(b"\0", b"")))


@contextmanager
def _unpacked(path: Path) -> Iterator[Path]:
    """The file or, if it is compressed and neither workbook nor map, a copy of what it holds."""
    with TemporaryDirectory() as scratch:
        plain = path
        try:
            members = _zip_members(path)
            if "stop_times.txt" in members or (path / "stop_times.txt").exists():
                remedy = "Read it with `mulsrs import-gtfs`."
                raise InputError(Fault("is a GTFS feed", remedy, str(path)))
            is_whole = any(
                name in _WORKBOOK_PARTS or name.lower().endswith(_MAP_ENDINGS) for name in members
            )
            if path.is_file() and is_packed(path) and not is_whole:
                plain = Path(scratch, "unpacked")
                unpack(path, plain, MAX_BYTES)
        except (OSError, RuntimeError, *UNPACKING_ERRORS) as error:
            problem = f"cannot be read, and may be cut short ({error})"
            raise InputError(Fault(problem, "Download or save it again.", str(path))) from error
        yield plain


def _zip_members(path: Path) -> set[str]:
    if not (path.is_file() and zipfile.is_zipfile(path)):
        return set()
    with zipfile.ZipFile(path) as archive:
        return {PurePosixPath(name).name for name in archive.namelist()}


def _first_character(data: bytes) -> str:
    head = data[:_HEAD_BYTES]
    return head.decode(json.detect_encoding(head), "ignore").lstrip()[:1]


def _refuse_markup(data: bytes, file: str) -> None:
    """Such as the page of an error, saved in place of the download."""
    if _first_character(data) == "<":
        problem = "is a web page or XML, but not OpenStreetMap data"
        remedy = "Give an OpenStreetMap file, an Amap subway file, a table of stops, or GeoJSON."
        raise InputError(Fault(problem, remedy, file))


def _check_choice(flag: str, value: str | None, known: Iterable[str]) -> None:
    if value is not None and value not in known:
        raise InputError(Fault(f"{flag} is {quoted(value)}", f"Give one of {', '.join(known)}."))


def _refuse_given(flags: Sequence[str], unfit: Collection[str], what: str, file: str) -> None:
    for flag in flags:
        if flag in unfit:
            raise InputError(Fault(f"is {what}, so {flag} does not apply", "Leave it out.", file))
