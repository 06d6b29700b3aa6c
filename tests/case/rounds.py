"""The km that our rounds give for zones whose real or optimised tours are known."""

import numpy as np
import polars as pl

from mulsrs.case import Case, road_km, rounds, rows_of


def km_of_rounds(depots, zones, settings):
    """Each zone has its depot, coordinates, area_km2, parcels_per_door and parcels."""
    zones = zones.with_columns(id=pl.int_range(pl.len()).cast(pl.String))
    stations = pl.concat([depots.head(1).with_columns(id=pl.lit(name)) for name in "ab"])
    case = Case.from_frames(
        stations=stations,
        links={"line": ["L"], "from": ["a"], "to": ["b"]},
        depots=depots,
        customers=zones.drop("depot", "parcels"),
        demand=zones.select("depot", "parcels", customer="id"),
        settings={"format": 2, "direct.shift_h": 24, **settings},
    )
    pairs = np.arange(zones.height)
    km = road_km(case, "depots", rows_of(zones["depot"], case.depots["id"]), "customers", pairs)
    return rounds(case, "direct", pairs, km).km * zones["parcels"].to_numpy()


def los_angeles_km(real):
    """With the mean load of Amazon's vans there, and the streets' detour."""
    depots = real.select(id="depot", lon="depot_lon", lat="depot_lat").unique("id")
    per_door = (pl.col("parcels") / pl.col("doors")).alias("parcels_per_door")
    zones = real.select("depot", "lon", "lat", "area_km2", "parcels", per_door)
    return km_of_rounds(depots, zones, {"direct.parcels_per_vehicle": 239, "costs.detour": 1.43})
