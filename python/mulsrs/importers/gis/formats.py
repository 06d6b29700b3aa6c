"""Telling a file's format from its content, and unpacking it if need be."""

import gzip
import re
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from mulsrs.errors import Fault, InputError
from mulsrs.files import printable
from mulsrs.importers.gis.extra import damaged
from mulsrs.importers.gis.vector import chosen_layer
from mulsrs.tables import (
    MAX_UNPACKED_BYTES,
    ZIP_DAMAGE,
    ZIP_SIGNATURE,
    LimitError,
    first_line,
    read_start,
    refuse_beyond,
    refuse_large_zip,
)

MAX_RASTER_BYTES = 20_000_000_000  # only a window of it is read


class Format(Enum):
    TABLE = auto()
    GEOJSON = auto()
    GEOPACKAGE = auto()
    SHAPEFILE = auto()
    GEOTIFF = auto()


_SIGNATURES = {
    b"SQLite format 3\0": Format.GEOPACKAGE,
    b"\0\0\x27\x0a": Format.SHAPEFILE,
    **dict.fromkeys((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), Format.GEOTIFF),
}
_GZIP_SIGNATURE = b"\x1f\x8b"
_JSON_START = re.compile(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{")
_SNIFFED_BYTES = 100
_CHUNK_BYTES = 2**20
_STEM = "zones"  # of the files in the scratch folder
_GDAL_SUFFIXES = {Format.GEOPACKAGE: ".gpkg", Format.SHAPEFILE: ".shp", Format.GEOTIFF: ".tif"}
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_COMPANIONS = (*_SHAPEFILE_PARTS, ".tfw", ".tif.aux.xml")
# An archive's tables count only if it has no map: beside one, they are its documentation.
_MEMBER_SUFFIXES = (
    (".gpkg", ".shp", ".tif", ".tiff", ".geojson"),
    (".csv", ".tsv", ".xyz", ".xlsx", ".xls"),
    (".json", ".txt"),
)


@dataclass(frozen=True)
class GisFile:
    path: Path  # where to read it
    file: str  # what messages call it
    format: Format
    layer: str | None  # the user's choice, unless it went to choose a member of an archive


@contextmanager
def opened(path: Path, layer: str | None) -> Iterator[GisFile]:
    if path.suffix.lower() in _SHAPEFILE_PARTS and path.with_suffix(".shp").exists():
        path = path.with_suffix(".shp")
    given = GisFile(path, printable(str(path)), Format.TABLE, layer)
    start = read_start(path, given.file, _SNIFFED_BYTES, MAX_RASTER_BYTES)
    with TemporaryDirectory() as scratch:
        unpacked = Path(scratch, "unpacked")
        unpacked.mkdir()
        try:
            if start.startswith(_GZIP_SIGNATURE):
                given = _from_gzip(given, unpacked)
            elif start.startswith(ZIP_SIGNATURE):
                given = _from_zip(given, unpacked)
        except InputError:
            raise
        except ZIP_DAMAGE as error:
            raise damaged(given.file, first_line(error)) from error
        given = replace(given, format=_format_of(given))
        yield _for_gdal(given, Path(scratch)) if given.format in _GDAL_SUFFIXES else given


def _format_of(given: GisFile) -> Format:
    start = read_start(given.path, given.file, _SNIFFED_BYTES, MAX_RASTER_BYTES)
    for signature, format_ in _SIGNATURES.items():
        if start.startswith(signature):
            return format_
    return Format.GEOJSON if _JSON_START.match(start) else Format.TABLE


def _from_gzip(given: GisFile, folder: Path) -> GisFile:
    """A gzip file does not declare its size, so it is counted."""
    target = folder / _STEM
    with gzip.open(given.path) as source, target.open("wb") as copy:
        while chunk := source.read(_CHUNK_BYTES):
            copy.write(chunk)
            if copy.tell() > MAX_UNPACKED_BYTES:
                problem = f"unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes"
                raise LimitError(Fault(problem, "Cut it to the city's area.", given.file))
    return replace(given, path=target)


def _from_zip(given: GisFile, folder: Path) -> GisFile:
    with zipfile.ZipFile(given.path) as archive:
        names = archive.namelist()
        if {"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(names):
            return given  # a workbook
        refuse_large_zip(archive, given.file)
        members = _candidates(names, given.file)
        layer = given.layer
        if len(members) > 1:
            member = PurePosixPath(members[chosen_layer(list(members), layer, given.file)])
            layer = None
        else:
            member = PurePosixPath(*members.values())
        stem = str(member.with_suffix("")).lower()
        for name in names:
            suffix = name.lower().removeprefix(stem)
            if name.lower().startswith(stem) and suffix in (member.suffix.lower(), *_COMPANIONS):
                with archive.open(name) as source, (folder / f"{_STEM}{suffix}").open("wb") as copy:
                    shutil.copyfileobj(source, copy)
    path = folder / f"{_STEM}{member.suffix.lower()}"
    return replace(given, path=path, file=f"{given.file}, {member.name}", layer=layer)


def _candidates(names: list[str], file: str) -> dict[str, str]:
    """The members that may hold the zones, by the name that chooses each."""
    visible = [name for name in names if not PurePosixPath(name).name.startswith(".")]
    for suffixes in _MEMBER_SUFFIXES:
        if members := [name for name in visible if name.lower().endswith(suffixes)]:
            by_stem = {PurePosixPath(name).stem: name for name in members}
            return by_stem if len(by_stem) == len(members) else {name: name for name in members}
    remedy = "Give a zip of a GeoPackage, shapefile, GeoTIFF, GeoJSON file or table."
    raise InputError(Fault("holds no file of zones", remedy, file))


def _for_gdal(given: GisFile, folder: Path) -> GisFile:
    """The file and its companions under plain names.

    GDAL picks a driver by the extension, reads some names as addresses, and needs them in UTF-8.
    """
    if given.format is not Format.GEOTIFF:
        refuse_beyond(given.path.stat().st_size, MAX_UNPACKED_BYTES, "bytes", given.file)
    suffix = _GDAL_SUFFIXES[given.format]
    sources = {suffix: given.path}
    for companion in _COMPANIONS:
        for spelling in (companion.upper(), companion):
            beside = given.path.with_name(given.path.stem + spelling)
            if beside.is_file():
                sources[companion] = beside
    for ending, source in sources.items():
        link = folder / f"{_STEM}{ending}"
        try:
            link.symlink_to(source.absolute())
        except OSError:  # Windows allows links only to administrators
            shutil.copyfile(source, link)
    return replace(given, path=folder / f"{_STEM}{suffix}")
