"""How far places are from the metro, and from each other."""

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, coordinate_columns, coordinates, in_space, straight_km


class StationFinder:
    def __init__(self, case: Case) -> None:
        from scipy.spatial import KDTree

        self._geographic = case.geographic
        self._stations = KDTree(in_space(coordinates(case.stations), case.geographic))

    def km(self, points: Floats) -> Floats:
        """From each point to its nearest station, in a straight line."""
        return np.asarray(self._stations.query(in_space(points, self._geographic))[0])


def km_from_middle(rows: pl.DataFrame, case: Case) -> Floats:
    """From each row to the median of the rows with its `id`."""
    axes = pl.col(coordinate_columns(case.geographic))
    middles = coordinates(rows.select(axes.median().over("id")))
    return straight_km(coordinates(rows), middles, case.geographic)


def scattered(rows: pl.DataFrame, case: Case, km: float) -> list[str]:
    """The ids of which a quarter of the rows are farther than this from their middle."""
    far = rows.select("id", is_far=pl.Series(km_from_middle(rows, case) > km))
    shares = far.group_by("id", maintain_order=True).agg(pl.col("is_far").mean())
    return shares.filter(pl.col("is_far") >= 1 / 4)["id"].to_list()
