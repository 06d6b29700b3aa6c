"""What the user says about the files of zones."""

from collections.abc import Mapping
from dataclasses import dataclass

from mulsrs.importers.columns import Where
from mulsrs.importers.gis import Format, GisFile
from mulsrs.tables import ReadOptions

FAR_KM = 20  # from a station: farther zones are pointed out, and a raster is cut


@dataclass(frozen=True, kw_only=True)
class ZoneRequest:
    """The options of `estimate_demand` that bear on reading the files."""

    columns: Mapping[str, str | None]  # a header by role
    id_columns: list[str]
    count_columns: list[str]  # of people or of parcels, to be added up
    where: Where
    within_km: float | None
    datum: str | None
    table_datum: str | None  # the one that the case declares for its own tables
    crs: str | None
    nodata: list[str]
    cell_km: float
    per_parcel: bool
    days: float | None
    options: ReadOptions

    def datum_of(self, source: GisFile) -> str:
        is_like_the_case = source.format is Format.TABLE and not self.crs
        return self.datum or (is_like_the_case and self.table_datum) or "wgs84"
