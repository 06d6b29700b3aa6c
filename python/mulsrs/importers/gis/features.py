"""What a file of points or polygons gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mulsrs.case import Floats
from mulsrs.errors import Fault, InputError

_MOST_DEGREES = 180


@dataclass(frozen=True)
class Features:
    file: str
    attributes: dict[str, list[Any]]
    centres: Floats  # n × 2 longitudes and latitudes; NaN where a feature has no geometry
    areas_km2: Floats  # NaN where a feature is no polygon
    crs_name: str
    primary_key: dict[str, list[Any]] = field(default_factory=dict)  # a GeoPackage's, by its name
    warnings: tuple[Fault, ...] = ()
    # Of one page of a download: how many features all pages have, or inf if it only says "more".
    matched: float = 0
    # Of each feature that is a line, by its index: the longitudes and latitudes of each part.
    polylines: dict[int, list[Floats]] = field(default_factory=dict)

    def check(self) -> None:
        if not len(self.centres):
            raise InputError(Fault("has no features", "Export it again.", self.file))
        if (np.abs(self.centres) > _MOST_DEGREES).any():
            problem = f"is read as {self.crs_name}, but its coordinates are not degrees"
            remedy = "Name its real coordinate reference system, as in --crs EPSG:32723."
            raise InputError(Fault(problem, remedy, self.file))


def check_whole(pages: Sequence[Features]) -> None:
    """Refuses some pages of a download without the others. The last does not say "more"."""
    count = sum(len(page.centres) for page in pages)
    has_last = any(math.isfinite(page.matched) for page in pages)
    for page in pages:
        if math.isfinite(page.matched) and page.matched > count:
            extent = f"{count:,} of {page.matched:,.0f} features"
        elif not has_last:
            extent = f"{count:,} features, and says that there are more"
        else:
            continue
        remedy = "Download all of it: raise the server's limit, or fetch every page."
        raise InputError(Fault(f"the download is cut short: it has {extent}", remedy, page.file))
