"""The entries at which a depot's parcels might board in a door-to-door design."""

import numpy as np
import polars as pl

from mulsrs.case.data import CaseData
from mulsrs.case.distances import road_km
from mulsrs.case.geometry import coordinates, rows_of, straight_km
from mulsrs.case.reader.validation import line_stops

_KEYS = ("depot", "station", "line")
_OF_THE_DEPOT = ("access", "fixed_cost", "capital_cost", "handling_cost")


def usable_entries(case: CaseData) -> pl.DataFrame:
    """Those that are not at a closed station."""
    closed = case.stations.filter(status="closed")["id"]
    return all_entries(case).filter(~pl.col("station").is_in(closed.implode()))


def all_entries(case: CaseData) -> pl.DataFrame:
    """By depot: those listed for it, or else those within `depots.entry_km`, or else its own."""
    depots = case.depots.rename({"id": "depot"})
    entries = _unlisted(case)
    if case._entries is not None:
        others = entries.join(case._entries, on="depot", how="anti", maintain_order="left")
        entries = pl.concat([case._entries, others], how="diagonal")
    defaults = depots.select("depot", pl.col(_OF_THE_DEPOT).name.prefix("own_"))
    entries = defaults.join(entries, on="depot", maintain_order="left_right").select(
        *_KEYS, *(pl.coalesce(f"^{name}$", f"own_{name}").alias(name) for name in _OF_THE_DEPOT)
    )
    return _with_lengths(case, entries)


def _unlisted(case: CaseData) -> pl.DataFrame:
    reach_km = case.settings.depots.entry_km
    if reach_km is None:
        return case.depots.select(depot="id", station="station", line="line")
    stops = line_stops(case.links)
    stations = rows_of(stops["station"], case.stations["id"])
    km = road_km(case, "depots", np.arange(case.depots.height)[:, None], "stations", stations)
    depots, near_stops = np.nonzero(km <= reach_km)
    return stops[near_stops].with_columns(depot=case.depots["id"].gather(depots)).select(_KEYS)


def _with_lengths(case: CaseData, entries: pl.DataFrame) -> pl.DataFrame:
    """An entry has a tunnel or a road, and the other's length is 0."""
    depots = rows_of(entries["depot"], case.depots["id"])
    stations = rows_of(entries["station"], case.stations["id"])
    starts = coordinates(case.depots)[depots]
    ends = coordinates(case.stations)[stations]
    has_tunnel = (entries["access"] == "tunnel").to_numpy()
    return entries.with_columns(
        tunnel_km=np.where(has_tunnel, straight_km(starts, ends, case.geographic), 0.0),
        road_km=np.where(has_tunnel, 0.0, road_km(case, "depots", depots, "stations", stations)),
    )
