"""The libraries of the extra `gis`, and coordinate reference systems."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError
from mulsrs.tables import first_line, quoted

_WGS84 = "EPSG:4326"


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


def no_crs(file: str) -> InputError:
    remedy = "Name the one that its publisher gives, as in --crs EPSG:4326 for degrees."
    return InputError(Fault("has no coordinate reference system (CRS)", remedy, file))


class Projection:
    """Between a file's coordinates and WGS 84, both with east first. A failed point is NaN."""

    def __init__(self, crs: str | None, file: str) -> None:
        if not crs:
            raise no_crs(file)
        pyproj = library("pyproj", file, f"has coordinates in {quoted(crs)}")
        try:
            system = pyproj.CRS.from_user_input(crs)
            self._transformer = pyproj.Transformer.from_crs(system, _WGS84, always_xy=True)
        except (pyproj.exceptions.ProjError, ValueError) as error:
            problem = f"the CRS {quoted(crs)} cannot be converted to longitude and latitude"
            remedy = "Name the right one by its code, as in --crs EPSG:32723."
            raise InputError(Fault(problem, remedy, file)) from error
        self.name: str = system.name

    def to_degrees(self, points: Floats) -> Floats:
        return self._converted(points, "FORWARD")

    def from_degrees(self, points: Floats) -> Floats:
        return self._converted(points, "INVERSE")

    def _converted(self, points: Floats, direction: str) -> Floats:
        east, north = points.T.tolist() if len(points) == 1 else points.T
        converted = np.column_stack(self._transformer.transform(east, north, direction=direction))
        return np.where(np.isfinite(converted), converted, np.nan)
