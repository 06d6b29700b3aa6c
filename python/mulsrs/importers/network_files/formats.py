"""Telling a network file's format from its content, and making its network."""

import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from mulsrs.case import DATUMS
from mulsrs.errors import Fault, InputError
from mulsrs.files import user_path
from mulsrs.importers.network import (
    ImportedNetwork,
    NetworkSource,
    build_network,
    choices_of,
    imported_network,
    routes_named,
)
from mulsrs.importers.network_files.amap import read_amap
from mulsrs.importers.network_files.osm import read_osm
from mulsrs.importers.network_files.stop_lists import read_stop_list
from mulsrs.importers.osm_files import UNPACKING_ERRORS, is_osm, is_packed, unpack
from mulsrs.importers.words import Groups, items
from mulsrs.tables import MARKS, ReadOptions, checked_encoding, quoted, read_bytes, refuse_forked

MAX_BYTES = 50_000_000  # of an Amap file or a list, unpacked

_HEAD_BYTES = 200
_AMAP_POSITION = b'"sl":'
_WORKBOOK_PARTS = ("[Content_Types].xml", "mimetype")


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
) -> ImportedNetwork:
    """Reads the lines in an OpenStreetMap file, an Amap subway file, or a list of stops.

    `route_types` picks OpenStreetMap's routes ("subway" unless given), and `routes` some lines by
    name. `join` lists groups of stops that are one station, and `merge_routes` groups of routes
    that are one line. `line_column` and `coordinates` say what a list's header does not.
    """
    refuse_forked()
    path = user_path(file)
    choices = choices_of(join, merge_routes, own_line)
    _check_choice("--coordinates", coordinates, DATUMS)
    _check_choice("--decimal", decimal, MARKS)
    if encoding:
        checked_encoding(encoding)
    of_lists = {"--line-column": line_column, "--decimal": decimal, "--sheet": sheet}
    of_maps = {"--route-types": items(route_types)}
    name = str(path)
    if is_osm(path):
        _refuse_given(of_lists | {"--coordinates": coordinates}, "OpenStreetMap data", name)
        source = read_osm(path, items(route_types))
    else:
        options = ReadOptions(encoding=encoding, decimal=decimal, sheet=sheet)
        with _unpacked(path) as plain:
            data = read_bytes(plain, name, MAX_BYTES)
            if _first_character(data) in ("{", "[") or _AMAP_POSITION in data:
                _refuse_given(of_lists | of_maps, "JSON, read as an Amap subway file", name)
                source = read_amap(data, name, options, coordinates or "gcj02")
            else:
                _refuse_markup(data, name)
                _refuse_given(of_maps, "a table", name)
                source = read_stop_list(plain, name, options, line_column, coordinates)
    network = build_network(_chosen(source, items(routes), name), choices)
    has_colors = any(line.color for line in network.lines)
    return imported_network(network, path, colors=has_colors, keeps_to_its_city=True)


def _chosen(source: NetworkSource, names: list[str], file: str) -> NetworkSource:
    if not names:
        return source
    ids = {route.id for name in names for route in routes_named(source.routes, name, file)}
    return replace(
        source,
        routes=[route for route in source.routes if route.id in ids],
        patterns=[pattern for pattern in source.patterns if pattern.route in ids],
    )


@contextmanager
def _unpacked(path: Path) -> Iterator[Path]:
    """The file or, if it is compressed and no workbook, a copy of what it holds."""
    with TemporaryDirectory() as scratch:
        plain = path
        try:
            members = _zip_members(path)
            if "stop_times.txt" in members or (path / "stop_times.txt").exists():
                remedy = "Read it with `mulsrs import-gtfs`."
                raise InputError(Fault("is a GTFS feed", remedy, str(path)))
            if path.is_file() and is_packed(path) and members.isdisjoint(_WORKBOOK_PARTS):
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
        remedy = "Give an OpenStreetMap file, an Amap subway file, or a table of stops."
        raise InputError(Fault(problem, remedy, file))


def _check_choice(flag: str, value: str | None, known: Iterable[str]) -> None:
    if value is not None and value not in known:
        raise InputError(Fault(f"{flag} is {quoted(value)}", f"Give one of {', '.join(known)}."))


def _refuse_given(options: Mapping[str, object], what: str, file: str) -> None:
    for flag, value in options.items():
        if value:
            raise InputError(Fault(f"is {what}, so {flag} does not apply", "Leave it out.", file))
