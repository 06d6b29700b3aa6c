"""Osmium's writer, for temporary files on a disk that may be full."""

import ctypes
import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import osmium


@contextmanager
def osm_writer(
    path: Path, format: str, header: osmium.io.Header | None = None
) -> Iterator[osmium.SimpleWriter]:
    """Raises OSError if the file cannot be written, where osmium would abort the process."""
    file = osmium.io.File(path, format)
    writer = osmium.SimpleWriter(file, header=header or osmium.io.Header(), overwrite=True)
    try:
        yield writer
    finally:
        try:
            writer.close()
        except RuntimeError as error:
            # Its destructor would close it again, and an exception there is fatal. So it stays.
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(writer))
            raise OSError(errno.ENOSPC, "writing failed") from error
