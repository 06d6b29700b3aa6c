"""What the user says about a file of zones."""

from collections.abc import Mapping
from dataclasses import dataclass

from mulsrs.tables import ReadOptions

FAR_KM = 20  # from a station: farther zones are pointed out, and a raster is cut


@dataclass(frozen=True, kw_only=True)
class ZoneRequest:
    """The options of `estimate_demand` that bear on reading the file."""

    id_columns: list[str]
    population_column: str | None
    where: Mapping[str, list[str]]
    within_km: float | None
    datum: str | None
    crs: str | None
    layer: str | None
    nodata: str | None
    cell_km: float
    per_parcel: bool
    day_column: str | None
    options: ReadOptions
