"""Compressed files, and how large they are inside."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from mulsrs.errors import Fault, InputError
from mulsrs.tables import LimitError

_OPENERS = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_ZIP = b"PK\x03\x04"
_MAGIC_BYTES = 8
_CHUNK_BYTES = 1 << 20

# A PBF file is a row of blocks: four bytes of length, a header, and a compressed blob. The header
# and the blob are protocol buffers (https://wiki.openstreetmap.org/wiki/PBF_Format).
_LENGTH_BYTES = 4
_MAX_HEADER_BYTES = 1 << 16
_BLOB_SIZE_FIELD = 3
_UNPACKED_SIZE_FIELD = 2
_NUMBER_TYPE = 0


def is_packed(path: Path) -> bool:
    return _magic(path).startswith((*_OPENERS, _ZIP))


@contextmanager
def content(path: Path) -> Iterator[IO[bytes] | io.BufferedIOBase]:
    """The file's bytes, unpacked if it is gzip, bzip2, xz or zip. Of a zip, its largest file's."""
    magic = _magic(path)
    if magic.startswith(_ZIP):
        with zipfile.ZipFile(path) as archive:
            largest = max(archive.infolist(), key=lambda member: member.file_size)
            with archive.open(largest) as member:
                yield member
        return
    opener = next((opener for start, opener in _OPENERS.items() if magic.startswith(start)), open)
    with opener(path, "rb") as stream:  # type: ignore[operator]
        yield stream


def unpack(path: Path, target: Path, most_bytes: int) -> None:
    """Stops at the limit, whatever size the file declares."""
    with content(path) as stream, target.open("wb") as copy:
        while chunk := stream.read(_CHUNK_BYTES):
            refuse_over(copy.tell() + len(chunk), most_bytes, str(path))
            copy.write(chunk)


def refuse_over(size_bytes: int, most_bytes: int, name: str) -> None:
    if size_bytes > most_bytes:
        problem = f"holds over {most_bytes:,} bytes when unpacked, the limit for its format"
        remedy = "Give an extract of the city or its region, as .osm.pbf."
        raise LimitError(Fault(problem, remedy, name))


def unpacked_pbf_bytes(path: Path, name: str) -> int:
    """The size that a PBF file's blocks declare, which osmium holds them to."""
    file_bytes = path.stat().st_size
    total = 0
    with path.open("rb") as file:
        while file.tell() < file_bytes:
            header_bytes = int.from_bytes(file.read(_LENGTH_BYTES))
            header_end = file.tell() + header_bytes
            blob_bytes = _number_field(file, header_end, _BLOB_SIZE_FIELD)
            blob_end = header_end + blob_bytes
            if header_bytes > _MAX_HEADER_BYTES or not blob_bytes or blob_end > file_bytes:
                raise InputError(Fault("is cut short or damaged", "Download it again.", name))
            file.seek(header_end)
            total += _number_field(file, blob_end, _UNPACKED_SIZE_FIELD) or blob_bytes
            file.seek(blob_end)
    return total


def _number_field(file: IO[bytes], end: int, wanted: int) -> int:
    """A number in the protocol buffer from here to `end`, or 0 if it has none."""
    while file.tell() < end and (key := _varint(file)):
        field, wire_type = divmod(key, 8)
        value = _varint(file)
        if wire_type != _NUMBER_TYPE:
            file.seek(min(file.tell() + value, end))
        elif field == wanted:
            return value
    return 0


def _varint(file: IO[bytes]) -> int:
    value = 0
    for shift in range(0, 63, 7):
        byte = int.from_bytes(file.read(1))
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return value


def _magic(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_MAGIC_BYTES)
