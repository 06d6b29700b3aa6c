"""The files in a folder or an archive, and each one's format as its content shows it."""

import gzip
import re
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory, mkdtemp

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
    listed,
    read_start,
    refuse_beyond,
    refuse_large_zip,
)

MAX_RASTER_BYTES = 20_000_000_000  # only a window of it is read
MAX_FILES = 2000  # in a folder or an archive


class Format(Enum):
    TABLE = auto()
    GEOJSON = auto()
    GEOPACKAGE = auto()
    SHAPEFILE = auto()
    GEOTIFF = auto()
    ASCII_GRID = auto()

    @property
    def is_raster(self) -> bool:
        return self in (Format.GEOTIFF, Format.ASCII_GRID)


_TIFF = rb"II[*+]\0|MM\0[*+]"
_STARTS = {
    rb"SQLite format 3\0": Format.GEOPACKAGE,
    rb"\0\0\x27\x0a": Format.SHAPEFILE,
    _TIFF: Format.GEOTIFF,
    rb"(?i)\s*ncols\s+\d+\s+nrows\s": Format.ASCII_GRID,
    rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0\x1e]*\{": Format.GEOJSON,
}
_XML = rb"(?is)(\xef\xbb\xbf)?\s*(?=<).*"
_UNREAD_STARTS = {
    _XML + rb"<kml": "KML",
    _XML + rb"opengis\.net/(gml|wfs)": "GML",
    _XML + rb"<(!doctype )?html": "a web page",
    rb"fgb\x03": "FlatGeobuf",
    rb"PAR1\x15": "Parquet",
    rb"CDF[\x01\x02\x05]|\x89HDF": "NetCDF or HDF",
    rb"EHFA_HEADER": "an Erdas Imagine raster",
    rb"%PDF-": "PDF",
    rb"7z\xbc\xaf": "a 7z archive",
    rb"Rar!\x1a": "a RAR archive",
    rb"(?s)\x03.[\x01-\x0c][\x01-\x1f]": "a dBase table without its .shp",
}
_UNREAD_ENDINGS = {
    ".kml": "KML",
    ".gml": "GML",
    ".gdbtable": "a file geodatabase",
    ".tab": "a MapInfo layer",
    ".mif": "a MapInfo layer",
}
_READ_FORMATS = "a table, GeoJSON, a GeoPackage, a shapefile or a GeoTIFF"
_GZIP_SIGNATURE = b"\x1f\x8b"
_SNIFFED_BYTES = 1000
_CHUNK_BYTES = 2**20
_STEM = "layer"  # of the files in a scratch folder
_GDAL_SUFFIXES = {
    Format.GEOPACKAGE: ".gpkg",
    Format.SHAPEFILE: ".shp",
    Format.GEOTIFF: ".tif",
    Format.ASCII_GRID: ".asc",
}
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_AFTER_STEM = (*_SHAPEFILE_PARTS, ".tfw", ".tifw", ".tiffw", ".wld")
_AFTER_NAME = (".aux.xml", ".msk")
_TABLES = (".csv", ".tsv", ".xyz", ".xlsx", ".xls")
# Tables count only where there is no map: beside one, they are its documentation.
_MEMBER_SUFFIXES = (
    (".gpkg", ".shp", ".tif", ".tiff", ".geojson"),
    (".asc", ".geojsonl", ".geojsons"),
    _TABLES,
    (".zip",),
    (".json", ".txt"),
)
_MEMBER_ENDINGS = [
    tuple(suffix + packing for suffix in suffixes for packing in ("", ".gz", ".zip"))
    for suffixes in _MEMBER_SUFFIXES
]


@dataclass(frozen=True)
class GisFile:
    path: Path  # where to read it
    file: str  # what messages call it
    format: Format
    layer: str | None  # the user's choice, unless it went to choose a member of an archive
    stem: str  # tells it from the other files of its folder or archive


@dataclass(frozen=True)
class Contents:
    files: list[GisFile]
    passed_over: list[str]  # the names of other kinds of file, such as tables beside a map


@contextmanager
def opened(path: Path, layer: str | None) -> Iterator[GisFile]:
    """A file, or the one member of a folder or an archive that `layer` names."""
    with opened_all(path, layer) as contents:
        stems = [each.stem for each in contents.files]
        chosen_layer(stems, None, printable(str(path)))
        yield contents.files[0]


@contextmanager
def opened_all(path: Path, layer: str | None, tables_first: bool = False) -> Iterator[Contents]:
    """A file, or the members of a folder or an archive: all, unless `layer` names one."""
    if path.suffix.lower() in _SHAPEFILE_PARTS and path.with_suffix(".shp").exists():
        path = path.with_suffix(".shp")
    given = GisFile(path, printable(str(path)), Format.TABLE, layer, _stem(path.name))
    with TemporaryDirectory() as scratch:
        unpacker = _Unpacker(Path(scratch), tables_first)
        yield Contents(unpacker.files(given, depth=0), unpacker.passed_over)


class _Unpacker:
    """Puts files where they can be read, and holds all that it unpacks to one limit."""

    _DEEPEST = 2  # a zip of zips, as portals give each ward

    def __init__(self, scratch: Path, tables_first: bool) -> None:
        self._tables_first = tables_first
        self._scratch = scratch
        self._bytes = 0
        self._files = 0
        self.passed_over: list[str] = []

    def files(self, given: GisFile, depth: int) -> list[GisFile]:
        if given.path.is_dir():
            return self._of_folder(given)
        start = read_start(given.path, given.file, _SNIFFED_BYTES, MAX_RASTER_BYTES)
        beside = given.path
        try:
            if start.startswith(ZIP_SIGNATURE) and depth < self._DEEPEST:
                with zipfile.ZipFile(given.path) as archive:
                    if not _is_workbook(archive):
                        return self._of_zip(given, archive, depth)
            if start.startswith(_GZIP_SIGNATURE):
                beside = beside.with_name(beside.name.removesuffix(".gz") or beside.name)
                given = self._from_gzip(given)
        except InputError:
            raise
        except ZIP_DAMAGE as error:
            raise damaged(given.file, first_line(error)) from error
        given = replace(given, format=_format_of(given))
        return [self._for_gdal(given, beside) if given.format in _GDAL_SUFFIXES else given]

    def _of_folder(self, given: GisFile) -> list[GisFile]:
        paths = (path for path in given.path.rglob("*") if path.is_file())
        names = sorted(path.relative_to(given.path).as_posix() for path in paths)
        files = []
        for name, member in self._members(given, names):
            path = given.path / name
            files += self.files(replace(member, path=path, file=printable(str(path))), depth=0)
        return files

    def _of_zip(self, given: GisFile, archive: zipfile.ZipFile, depth: int) -> list[GisFile]:
        refuse_large_zip(archive, given.file)
        names = {name.lower(): name for name in archive.namelist()}
        files = []
        for name, member in self._members(given, archive.namelist()):
            folder = Path(mkdtemp(dir=self._scratch))
            path = folder / f"{_STEM}{PurePosixPath(name).suffix.lower()}"
            companions = _companions(name.lower(), path.name).items()
            parts = {names[old]: folder / new for old, new in companions if old in names}
            for part, target in {name: path, **parts}.items():
                self._count(archive.getinfo(part).file_size, given.file)
                with archive.open(part) as source, target.open("wb") as copy:
                    shutil.copyfileobj(source, copy)
            file = f"{given.file}, {PurePosixPath(name).name}"
            files += self.files(replace(member, path=path, file=file), depth + 1)
        return files

    def _members(self, given: GisFile, names: list[str]) -> list[tuple[str, GisFile]]:
        """The names that hold data, each with its stem and the layer to take from it."""
        ranks = _ranked(names, given.file)
        if self._tables_first:
            ranks.sort(key=lambda rank: not rank[0].lower().endswith(_TABLES))
        members = _by_stem(ranks[0])
        layer = given.layer
        everything = _by_stem([name for rank in ranks for name in rank])
        is_of_layers = all(name.lower().endswith((".gpkg", ".tif", ".tiff")) for name in ranks[0])
        if layer and (layer in members or layer in everything) and len(everything) > 1:
            members, layer = {layer: (everything | members)[layer]}, None
        elif layer and len(members) > 1 and not is_of_layers:
            chosen_layer(list(members), layer, given.file)
        else:
            others = (name for rank in ranks[1:] for name in rank)
            self.passed_over += [name for name in others if not name.lower().endswith(".txt")]
        self._files += len(members)
        refuse_beyond(self._files, MAX_FILES, "files", given.file)
        return [
            (name, replace(given, layer=layer, stem=stem if len(members) > 1 else given.stem))
            for stem, name in members.items()
        ]

    def _from_gzip(self, given: GisFile) -> GisFile:
        """A gzip file does not declare its size, so it is counted."""
        target = Path(mkdtemp(dir=self._scratch), _STEM)
        with gzip.open(given.path) as source, target.open("wb") as copy:
            while chunk := source.read(_CHUNK_BYTES):
                self._count(len(chunk), given.file)
                copy.write(chunk)
        return replace(given, path=target)

    def _count(self, size: int, file: str) -> None:
        self._bytes += size
        if self._bytes > MAX_UNPACKED_BYTES:
            problem = f"unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes"
            raise LimitError(Fault(problem, "Cut it to the city's area.", file))

    def _for_gdal(self, given: GisFile, beside: Path) -> GisFile:
        """The file and the companions of `beside`, under plain names.

        GDAL picks a driver by the extension, reads some names as addresses, and needs them in
        UTF-8.
        """
        if given.format is not Format.GEOTIFF:
            refuse_beyond(given.path.stat().st_size, MAX_UNPACKED_BYTES, "bytes", given.file)
        path = Path(mkdtemp(dir=self._scratch), _STEM + _GDAL_SUFFIXES[given.format])
        sources = {path.name: given.path}
        for old, new in _companions(beside.name, path.name).items():
            capitals = beside.stem + old.removeprefix(beside.stem).upper()
            for spelling in map(beside.with_name, (capitals, old)):
                if spelling.is_file():
                    sources[new] = spelling
        mask = sources.get(f"{path.name}.msk")
        if mask and not re.match(_TIFF, read_start(mask, given.file, _SNIFFED_BYTES)):
            raise damaged(given.file, "its .msk is no TIFF")
        for name, source in sources.items():
            try:
                path.with_name(name).symlink_to(source.absolute())
            except OSError:  # Windows allows links only to administrators
                shutil.copyfile(source, path.with_name(name))
        return replace(given, path=path)


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    return bool({"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(archive.namelist()))


def _format_of(given: GisFile) -> Format:
    start = read_start(given.path, given.file, _SNIFFED_BYTES, MAX_RASTER_BYTES)
    for pattern, name in _UNREAD_STARTS.items():
        if re.match(pattern, start):
            raise _unread(f"is {name}", given.file)
    return next(
        (kind for pattern, kind in _STARTS.items() if re.match(pattern, start)), Format.TABLE
    )


def _unread(what: str, file: str) -> InputError:
    remedy = f"Unpack or convert it, as with QGIS, to {_READ_FORMATS}."
    return InputError(Fault(f"{what}, which is not read", remedy, file))


def _companions(name: str, new_name: str) -> dict[str, str]:
    """The names that a file's companions may have, and theirs once it has a new name."""
    stem = name.removesuffix(PurePosixPath(name).suffix)
    after_stem = {stem + ending: _STEM + ending for ending in _AFTER_STEM}
    after_stem[f"{stem}.tiffw"] = f"{_STEM}.tfw"
    return after_stem | {name + ending: new_name + ending for ending in _AFTER_NAME}


def _ranked(names: Iterable[str], file: str) -> list[list[str]]:
    """The names that may hold data, the likeliest kind first."""
    visible = [name for name in names if not re.search(r"(^|/)(\.[^./]|~\$)", name)]
    ranks: list[list[str]] = [[] for _ in _MEMBER_ENDINGS]
    for name in visible:
        fitting = (at for at, ends in enumerate(_MEMBER_ENDINGS) if name.lower().endswith(ends))
        if (at := next(fitting, None)) is not None:
            ranks[at].append(name)
    if not any(ranks[:-1]):
        for ending, kind in _UNREAD_ENDINGS.items():
            if any(name.lower().endswith(ending) for name in visible):
                raise _unread(f"holds {kind}", file)
    if not any(ranks):
        problem = f"holds no file of data ({listed(visible) or 'it is empty'})"
        raise InputError(Fault(problem, f"Give {_READ_FORMATS}.", file))
    return [rank for rank in ranks if rank]


def _by_stem(names: list[str]) -> dict[str, str]:
    """By the shortest form of their names that tells them apart."""
    by_stem = {_stem(name): name for name in names}
    return by_stem if len(by_stem) == len(names) else {printable(name): name for name in names}


def _stem(name: str) -> str:
    return printable(PurePosixPath(name.removesuffix(".gz")).stem)
