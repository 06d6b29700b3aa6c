"""What a file of points or polygons gives."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError

_MOST_DEGREES = 180


@dataclass(frozen=True)
class Features:
    attributes: dict[str, list[Any]]
    centres: Floats  # n × 2 longitudes and latitudes; NaN where a feature has no geometry
    crs_name: str

    def check(self, file: str) -> None:
        if not len(self.centres):
            raise InputError(Fault("has no features", "Give a file with a zone in each.", file))
        if not self.attributes:
            remedy = "Give a file that has each zone's population too."
            raise InputError(Fault("has shapes, but no attributes", remedy, file))
        if (np.abs(self.centres) > _MOST_DEGREES).any():
            problem = f"is read as {self.crs_name}, but its coordinates are not degrees"
            remedy = "Name its real coordinate reference system, as in --crs EPSG:32723."
            raise InputError(Fault(problem, remedy, file))
