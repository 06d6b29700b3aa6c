"""stops.txt: the platforms that trains call at, and their parent stations."""

import polars as pl

from mulsrs.errors import Fault
from mulsrs.importers.gtfs.faulty_trips import FaultyTrips
from mulsrs.importers.gtfs.feed import Feed
from mulsrs.importers.gtfs.fields import LATITUDE, LONGITUDE, BadCells, parse, unique
from mulsrs.importers.network import Stop

_FILE = "stops.txt"


class FeedStops:
    """Checks only the stops that are called at: a faulty bus stop is no obstacle to a metro."""

    def __init__(self, feed: Feed) -> None:
        table = feed.read(
            _FILE, ["stop_id", "stop_lon", "stop_lat"], ["stop_name", "parent_station"]
        )
        self._table = table.filter(pl.col("stop_id") != "")
        children = self._table.filter(pl.col("parent_station") != "")
        self.parent_of: dict[str, str] = dict(children.select("stop_id", "parent_station").rows())

    def station_of(self, stop_id: str) -> str:
        """The parent of a platform or entrance, and the grandparent of a boarding area."""
        parent = self.parent_of.get(stop_id, stop_id)
        return self.parent_of.get(parent, parent)

    def called_at(self, calls: pl.DataFrame, faulty: FaultyTrips) -> dict[str, Stop]:
        """The stops of these calls, by id. A trip to an unknown or unplaced stop is faulty."""
        unknown = calls.join(self._table, on="stop_id", how="anti")
        remedy = "Add the stop, or correct the id."
        faulty.report(BadCells(unknown, "stop_times.txt", "stop_id", "is not in stops.txt", remedy))

        called = unique(self._table.join(calls, on="stop_id", how="semi"), _FILE, ["stop_id"])
        parents = self._located_parents(called)
        called = parse(called, _FILE, blank=True, stop_lon=LONGITUDE, stop_lat=LATITUDE)
        stops = {}
        for stop_id, lon, lat, name, parent_id, row in called.sort("row").rows():
            if lon is None or lat is None or lon == lat == 0:
                if parent_id not in parents:
                    _report_unplaced(stop_id, row, calls, faulty)
                    continue
                lon = parents[parent_id].lon
                lat = parents[parent_id].lat
            if parent_id:
                # A parent that is named but not located still tells which platforms are one.
                parents.setdefault(parent_id, Stop(parent_id, name or parent_id, lon, lat))
            parent = parents.get(parent_id or stop_id)
            stops[stop_id] = Stop(stop_id, name or stop_id, lon, lat, parent)
        return stops

    def _located_parents(self, called: pl.DataFrame) -> dict[str, Stop]:
        rows = self._table.join(called, left_on="stop_id", right_on="parent_station", how="semi")
        rows = parse(rows, _FILE, blank=True, stop_lon=LONGITUDE, stop_lat=LATITUDE)
        located = rows.drop_nulls().filter((pl.col("stop_lon") != 0) | (pl.col("stop_lat") != 0))
        return {
            stop_id: Stop(stop_id, name or stop_id, lon, lat)
            for stop_id, lon, lat, name, *_ in located.rows()
        }


def _report_unplaced(stop_id: str, row: int, calls: pl.DataFrame, faulty: FaultyTrips) -> None:
    problem = f"stop {stop_id!r} has no coordinates"
    fault = Fault(problem, "Fill in stop_lat and stop_lon.", _FILE, row, "stop_lat")
    for trip in calls.filter(stop_id=stop_id)["trip_id"]:
        faulty.fault_of.setdefault(trip, fault)
