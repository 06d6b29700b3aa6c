"""A future: the case under one run's settings and demand."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from mulsrs.case import Case, Floats, Value, rows_of

FACTOR = "demand.factor"
NOISES = {"demand.depot_noise": "depot", "demand.customer_noise": "customer"}
DEMAND_KEYS = (FACTOR, *NOISES)


def uniforms(seed: int, key: str, sample: int, count: int) -> Floats:
    """Numbers strictly between 0 and 1, from a stream of their own that no NumPy release changes."""
    bits = np.random.PCG64([seed, zlib.crc32(key.encode()), sample]).random_raw(count)
    return ((bits >> np.uint64(12)) + 0.5) / 2.0**52


@dataclass(frozen=True)
class Future:
    """`values` has settings and demand keys. Futures with the same `sample` share their noise."""

    values: Mapping[str, Value]
    sample: int

    @property
    def overrides(self) -> dict[str, Value]:
        return {key: value for key, value in self.values.items() if key not in DEMAND_KEYS}

    def with_demand(self, case: Case, seed: int) -> Case:
        """The case with this future's demand. Its settings are left to the planner, which records them."""
        if not any(key in self.values for key in DEMAND_KEYS):
            return case
        parcels = case.demand["parcels"].to_numpy() * float(self.values.get(FACTOR, 1))
        for key, place in NOISES.items():
            if spread := float(self.values.get(key, 0)):
                ids = case.depots["id"] if place == "depot" else case.customers["id"]
                parcels *= _noise(uniforms(seed, key, self.sample, len(ids)), spread)[
                    rows_of(case.demand[place], ids)
                ]
        return replace(case, demand=case.demand.with_columns(pl.Series("parcels", parcels)))


def _noise(shares: Floats, spread: float) -> Floats:
    """Lognormal factors with a mean of 1 and a standard deviation of `spread`."""
    from scipy.special import ndtri

    variance = np.log1p(spread**2)
    return np.asarray(np.exp(np.sqrt(variance) * ndtri(shares) - variance / 2))
