"""Telling an OpenStreetMap file's format from its content, within the limits on its size."""

import errno
import json
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Literal
from xml.etree import ElementTree

import osmium

from mulsrs.errors import Fault, InputError
from mulsrs.importers.osm_files import compression, overpass
from mulsrs.importers.osm_files.versions import current_map

OSM_CREDIT = "© OpenStreetMap contributors (ODbL)"

Format = Literal["pbf", "xml", "overpass xml", "overpass json"]

MAX_UNPACKED_BYTES: dict[Format, int] = {
    "pbf": 20_000_000_000,
    "xml": 2_000_000_000,
    "overpass xml": 500_000_000,
    "overpass json": 300_000_000,
}

_HEAD_BYTES = 4096
UNPACKING_ERRORS = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError)
_MALFORMED_ANSWER = (ValueError, KeyError, TypeError, AttributeError, ElementTree.ParseError)
_OSMIUM_ERRORS = (RuntimeError, UnicodeError, osmium.InvalidLocationError)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@dataclass(frozen=True)
class OsmFile:
    name: str
    """The user's file, as errors name it."""
    file: osmium.io.File
    """It can be read many times. Its ways may come before their nodes, lack some, or carry their
    positions."""
    unpacked_bytes: int
    scratch: Path
    """A folder that is removed when the file is closed."""


def is_osm(path: Path) -> bool:
    try:
        return _format_of(path) is not None
    except (OSError, RuntimeError, *UNPACKING_ERRORS):
        return False


@contextmanager
def opened_osm(path: Path) -> Iterator[OsmFile]:
    """Opens PBF, XML or an Overpass answer, packed or not.

    What osmium raises inside the block becomes an InputError, so let the block do little but read.
    """
    with TemporaryDirectory(prefix="mulsrs-osm-", ignore_cleanup_errors=True) as scratch:
        try:
            yield _prepared(path, Path(scratch))
        except (*_OSMIUM_ERRORS, *UNPACKING_ERRORS) as error:
            if any(os.strerror(number) in str(error) for number in _NO_ROOM):
                raise _no_room() from error
            raise _damaged(path, error) from error
        except OSError as error:
            if error.errno in _NO_ROOM:
                raise _no_room() from error
            if error.errno is None:  # as gzip and bzip2 report bad data
                raise _damaged(path, error) from error
            problem = f"cannot be read ({error.strerror})"
            raise InputError(Fault(problem, "Check the path.", str(path))) from error


def _prepared(path: Path, scratch: Path) -> OsmFile:
    name = str(path)
    format = _format_of(path)
    if format is None:
        remedy = "Give an .osm.pbf or .osm file, or an answer of the Overpass API."
        raise InputError(Fault("is not an OpenStreetMap file", remedy, name))

    most_bytes = MAX_UNPACKED_BYTES[format]
    # Absolute, since osmium would fetch a name that starts like a web address.
    readable = path.absolute()
    if compression.is_packed(path) or not _is_utf8(str(readable)):
        readable = scratch / "unpacked"
        compression.unpack(path, readable, most_bytes)
    if format == "pbf":
        size_bytes = compression.unpacked_pbf_bytes(readable, name)
    else:
        size_bytes = readable.stat().st_size
    compression.refuse_over(size_bytes, most_bytes, name)
    if format in ("pbf", "xml"):
        file = current_map(readable, format, size_bytes, name, copy=scratch / "current.pbf")
        return OsmFile(name, file, size_bytes, scratch)

    converted = scratch / "converted.pbf"
    read = overpass.json_elements if format == "overpass json" else overpass.xml_elements
    try:
        overpass.write_pbf(list(read(readable, name)), converted)
    except InputError:
        raise
    except _MALFORMED_ANSWER as error:
        raise _damaged(path, error) from error
    return OsmFile(name, osmium.io.File(converted, "pbf"), size_bytes, scratch)


def _format_of(path: Path) -> Format | None:
    with compression.content(path) as stream:
        head = stream.read(_HEAD_BYTES)
    if b"OSMHeader" in head[:32]:
        return "pbf"
    text = head.decode(json.detect_encoding(head), errors="ignore").lstrip()
    if text.startswith("<") and re.search(r"<osm[\s>]", text):
        return "overpass xml" if re.search(r"generator=.Overpass", text) else "xml"
    if text.startswith("{") and re.search(r'"elements"\s*:\s*\[', text):
        return "overpass json"
    return None


def _is_utf8(text: str) -> bool:
    return text.encode(errors="replace").decode() == text


def _no_room() -> InputError:
    problem = f"There is no room for temporary files in {gettempdir()}"
    return InputError(Fault(problem, "Free some space, or name another folder with TMPDIR."))


def _damaged(path: Path, error: BaseException) -> InputError:
    problem = f"is cut short or damaged ({error})"
    return InputError(Fault(problem, "Download it again.", str(path)))
