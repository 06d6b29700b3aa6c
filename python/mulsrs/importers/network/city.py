"""Keeping a network out of the case of another city."""

from pathlib import Path

import numpy as np
import polars as pl
from scipy.spatial import KDTree

from mulsrs.case import LAT, LON, coordinates, in_space, table_files
from mulsrs.errors import Fault, InputError
from mulsrs.tables import read_table

_ANOTHER_CITY_KM = 100


def check_is_same_city(folder: Path, stations: pl.DataFrame) -> None:
    """Refuses a folder whose customers or depots all lie far from these stations."""
    tree = KDTree(in_space(coordinates(stations), geographic=True))
    for table in ("customers", "depots"):
        for path in table_files(folder, table) if folder.is_dir() else []:
            places = _located_places(path)
            if places.is_empty():
                continue
            distances_km, _ = tree.query(in_space(coordinates(places), geographic=True))
            if (nearest_km := np.min(distances_km)) > _ANOTHER_CITY_KM:
                problem = (
                    f"is of another city: the nearest of its {table} is {nearest_km:,.0f} km "
                    "from the new stations"
                )
                raise InputError(Fault(problem, "Write the network to a new folder.", str(path)))


def _located_places(path: Path) -> pl.DataFrame:
    """None of a table that cannot be read yet. `mulsrs check` reports that, and no import need."""
    try:
        frame = read_table(path, [LON, LAT]).frame
    except InputError:
        return pl.DataFrame()
    return frame.drop_nulls() if {"lon", "lat"} <= set(frame.columns) else pl.DataFrame()
