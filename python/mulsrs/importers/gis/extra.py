"""The libraries of the extra `gis`, and their errors as ours."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from mulsrs.errors import Fault, InputError
from mulsrs.tables import first_line


def library(name: str, file: str, purpose: str) -> Any:
    """Imports one of the extra's libraries, which are too large to install for everyone."""
    try:
        return import_module(name)
    except ImportError as error:
        remedy = "Install it with: pip install 'mulsrs[gis]'. Or export GeoJSON in WGS 84."
        raise InputError(Fault(f"{purpose}, which needs the extra gis", remedy, file)) from error


@contextmanager
def reading(path: Path, file: str, damage: tuple[type[Exception], ...]) -> Iterator[None]:
    """Turns GDAL's errors into ours. Its warnings are on matters that the readers check."""
    failures: tuple[type[Exception], ...] = (OSError, ValueError, *damage)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except failures as error:
        reason = first_line(error.__cause__ or error).replace(str(path), file)
        raise damaged(file, reason) from error


def damaged(file: str, reason: str) -> InputError:
    remedy = "It may be damaged or cut short. Download or export it again."
    return InputError(Fault(f"cannot be read ({reason})", remedy, file))
