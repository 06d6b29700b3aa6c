"""Paths as users give them."""

import os
import re
from pathlib import Path

from mulsrs.errors import InputError

_SURROGATE = re.compile("[\ud800-\udfff]")


def user_path(path: str | os.PathLike[str]) -> Path:
    """The path that the user means, with `~` as the home folder."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file or folder, not a {type(path).__name__}.")
    return Path(os.path.expanduser(os.fsdecode(path)))


def printable(text: str) -> str:
    """Text that UTF-8 can hold. A file's name may have bytes that are no letter: each becomes �."""
    return _SURROGATE.sub("\N{REPLACEMENT CHARACTER}", text)
