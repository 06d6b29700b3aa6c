"""An imported network as a case's tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from mulsrs.errors import Fault
from mulsrs.files import user_path
from mulsrs.importers.case_folder import save_tables
from mulsrs.importers.network.assembly import BuiltNetwork
from mulsrs.importers.network.city import check_is_same_city
from mulsrs.importers.network.findings import findings, warnings
from mulsrs.results import Viewable

_SHORTEST_LINK_KM = 0.001
_KM_DECIMALS = 3


@dataclass(frozen=True, eq=False)
class ImportedNetwork(Viewable):
    """The stations, links and lines of a feed, map or list, and its trains if asked for."""

    stations: pl.DataFrame
    links: pl.DataFrame
    lines: pl.DataFrame
    _findings: tuple[str, ...] = field(repr=False)
    trains: pl.DataFrame | None = None
    warnings: tuple[Fault, ...] = ()
    _settings: Mapping[str, float] = field(default_factory=dict, repr=False)
    _credit: str = field(default="", repr=False)
    _source: Path | None = field(default=None, repr=False)
    _keeps_to_its_city: bool = field(default=False, repr=False)

    def summary(self) -> str:
        """What was found, what was merged, and what is doubtful."""
        return "\n".join([*self._findings, *(f"Warning: {fault}" for fault in self.warnings)])

    def save(self, folder: str | Path) -> Path | None:
        """Writes the tables into a case folder. Returns where those that they replace were put."""
        if self._keeps_to_its_city:
            check_is_same_city(user_path(folder), self.stations)
        tables = {"stations": self.stations, "links": self.links, "lines": self.lines}
        if self.trains is not None:
            tables["trains"] = self.trains
        settings: dict[str, float | str] = dict(self._settings)
        if self._credit:
            settings["credit"] = self._credit
        return save_tables(user_path(folder), tables, settings, self._source)


def imported_network(
    network: BuiltNetwork, path: Path, *, colors: bool, keeps_to_its_city: bool = False
) -> ImportedNetwork:
    """The tables of a network that was read from `path`.

    With `keeps_to_its_city`, they are never saved into the case of another city.
    """
    links = _links_table(network)
    return ImportedNetwork(
        _stations_table(network, links),
        links,
        _lines_table(network, colors),
        tuple(findings(network)),
        warnings=tuple(dict.fromkeys(warnings(network))),
        _credit=network.source.credit,
        _source=path.absolute(),
        _keeps_to_its_city=keeps_to_its_city,
    )


def noting(
    imported: ImportedNetwork, text: Iterable[str], doubts: Iterable[Fault] = ()
) -> ImportedNetwork:
    """With more lines in its summary, and more warnings."""
    all_text = (*imported._findings, *text)
    return replace(imported, _findings=all_text, warnings=(*imported.warnings, *doubts))


def _links_table(network: BuiltNetwork) -> pl.DataFrame:
    rows = [
        (line_id, a, b, max(round(track.hop(a, b).km, _KM_DECIMALS), _SHORTEST_LINK_KM))
        for line_id, track in network.tracks.items()
        for a, b in track.links
    ]
    return pl.DataFrame(rows, schema=["line", "from", "to", "km"], orient="row")


def _stations_table(network: BuiltNetwork, links: pl.DataFrame) -> pl.DataFrame:
    linked = dict.fromkeys(end for ends in links.select("from", "to").rows() for end in ends)
    stations = (network.merged.stations[station] for station in linked)
    rows = [(station.id, station.name, station.lon, station.lat) for station in stations]
    return pl.DataFrame(rows, schema=["id", "name", "lon", "lat"], orient="row")


def _lines_table(network: BuiltNetwork, colors: bool) -> pl.DataFrame:
    rows = [(line.id, line.name, line.color) for line in network.lines]
    schema = dict.fromkeys(["id", "name", "color"], pl.String)
    table = pl.DataFrame(rows, schema=schema, orient="row")
    return table if colors else table.drop("color")
