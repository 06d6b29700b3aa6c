"""Writing one file so that a crash never leaves half of it."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mulsrs.errors import Fault, InputError
from mulsrs.files.paths import printable


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path beside `path`, which takes its place only if the block ends well."""
    scratch = path.with_name(f".{path.stem}-{secrets.token_hex(4)}{path.suffix}")
    with explaining_failure(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            os.replace(scratch, path)
        finally:
            scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Writes UTF-8 text atomically."""
    write_bytes(path, printable(text).encode("utf-8"))


def write_bytes(path: Path, content: bytes) -> None:
    """Writes a file atomically."""
    with replacing(path) as scratch:
        scratch.write_bytes(content)


@contextmanager
def explaining_failure(path: Path) -> Iterator[None]:
    """Turns the system's refusal to write `path` into an error that names a remedy."""
    try:
        yield
    except OSError as error:
        problem = f"cannot be written ({error.strerror or error})"
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        first = "Free some space" if is_full else "Close any program that has it open"
        remedy = f"{first}, or choose another place."
        raise InputError(Fault(problem, remedy, str(path))) from error
