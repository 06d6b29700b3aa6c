"""A future: the case under one run's settings and demand."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from scipy.special import ndtri

from mulsrs.case import Case, Floats, Value, rows_of

NOISES = {"demand.depot_noise": "depot", "demand.customer_noise": "customer"}
"""The keys that only a sweep has, and the kind of place for which each draws a factor."""
OPTIONS = ("seed", "method")
"""The options of a run that are keys too. They change its search, and not its future."""

_FRACTION_BITS = 52  # of the 64 that the generator gives


def uniforms(seed: int, key: str, sample: int, count: int) -> Floats:
    """Numbers strictly between 0 and 1, from a stream that no NumPy release changes."""
    bits = np.random.PCG64([seed, zlib.crc32(key.encode()), sample]).random_raw(count)
    fractions = bits >> np.uint64(64 - _FRACTION_BITS)
    return np.asarray((fractions + 0.5) / 2.0**_FRACTION_BITS)


@dataclass(frozen=True)
class Future:
    """`values` has overrides, noises and options. Futures of one `sample` share their noise."""

    values: Mapping[str, Value]
    sample: int

    @property
    def overrides(self) -> dict[str, Value]:
        return {key: value for key, value in self.values.items() if key not in (*NOISES, *OPTIONS)}

    @property
    def options(self) -> dict[str, Any]:
        return {key: value for key, value in self.values.items() if key in OPTIONS}

    @property
    def has_noise(self) -> bool:
        return any(self.values.get(key) for key in NOISES)

    def with_noise(self, case: Case, seed: int) -> Case:
        """The case with this future's noise in its demand, which no override could record."""
        if not self.has_noise:
            return case
        parcels = case.demand["parcels"].to_numpy()
        for key, place in NOISES.items():
            if spread := float(self.values.get(key, 0)):
                ids = case.depots["id"] if place == "depot" else case.customers["id"]
                factors = _lognormal(uniforms(seed, key, self.sample, len(ids)), spread)
                parcels = parcels * factors[rows_of(case.demand[place], ids)]
        return replace(case, demand=case.demand.with_columns(pl.Series("parcels", parcels)))


def _lognormal(shares: Floats, spread: float) -> Floats:
    """Factors with a mean of 1 and a standard deviation of `spread`."""
    variance = np.log1p(spread**2)
    return np.asarray(np.exp(np.sqrt(variance) * ndtri(shares) - variance / 2))
