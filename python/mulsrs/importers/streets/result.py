"""What `measure_roads` gives."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from mulsrs.case import table_files
from mulsrs.errors import Fault, InputError
from mulsrs.files import user_path
from mulsrs.importers.case_folder import save_tables
from mulsrs.importers.osm_files import OSM_CREDIT
from mulsrs.results import Viewable
from mulsrs.words import counted, paragraphs

BASE_MAP_FILE = "basemap.geojson"
# The column `source` of the rows that we write.
MEASURED = "osm"
ESTIMATED = "estimated"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MeasuredRoads(Viewable):
    """A case's road distances. Made by `mulsrs.measure_roads`.

    `roads` is the table roads.csv, the user's own rows included. `detour` is the fitted
    `costs.detour`, for the pairs without a row. `places` has kind, id, name, street_km (the
    straight way to its street) and measured.
    """

    roads: pl.DataFrame
    detour: float
    places: pl.DataFrame
    warnings: tuple[Fault, ...]
    _base_map: str
    _median_detour: float
    _detour_before: float
    _junctions: int
    _has_water: bool
    _osm_file: Path

    def summary(self) -> str:
        """What was measured and what was not, in plain words."""
        measured = self._count(MEASURED)
        estimated = self._count(ESTIMATED)
        own = self.roads.height - measured - estimated
        labelled = [
            (
                "Measured",
                f"{counted(measured, 'pair')}, on streets with "
                f"{counted(self._junctions, 'junction')}. At the median, a drive is "
                f"{self._median_detour:.2f} times as long as the straight line.",
            )
        ]
        if estimated:
            unmeasured = self.places.filter(measured=False).height
            text = (
                f"{counted(estimated, 'pair')}, for {counted(unmeasured, 'place')} off these "
                "streets, from the detours of measured pairs of like length."
            )
            labelled.append(("Estimated", text))
        if own:
            labelled.append(("Kept", f"{counted(own, 'row')} of your own."))
        detour = f"Any other pair gets costs.detour = {self.detour:g}"
        if self._detour_before != self.detour:
            detour += f", in place of {self._detour_before:g}"
        labelled.append(("Detour", f"{detour}. Three in four measured pairs stay under it."))
        if not self._has_water:
            labelled.append(("Base map", "Roads only: the file holds no water in this area."))
        labelled += [("Warning", str(warning)) for warning in self.warnings]
        labelled.append(("Credit", f"Streets and base map {OSM_CREDIT}."))
        return paragraphs(labelled)

    def save(self, folder: str | Path) -> Path | None:
        """Writes roads.csv and basemap.geojson into the case's folder, and sets `costs.detour`.

        Returns where the table that it replaces was put, if any.
        """
        folder = user_path(folder)
        check_case_folder(folder)
        settings = {"costs.detour": self.detour}
        texts = {BASE_MAP_FILE: self._base_map}
        return save_tables(folder, {"roads": self.roads}, settings, self._osm_file, texts)

    def __repr__(self) -> str:
        return f"<MeasuredRoads: {counted(self.roads.height, 'pair')}, detour {self.detour:g}>"

    def _count(self, source: str) -> int:
        return self.roads.filter(source=source).height


def check_case_folder(folder: Path) -> None:
    if not table_files(folder, "stations") and not (folder / "case.toml").is_file():
        remedy = (
            "Give a case folder with one file per table. "
            "`mulsrs new DIR --example NAME` copies an example."
        )
        raise InputError(Fault("is no case folder", remedy, str(folder)))
