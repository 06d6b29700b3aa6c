"""Terminals, and the customers' shares among them."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from mulsrs.case import Case, road_km, rows_of
from mulsrs.model.arrays import Floats, Ints, totals


@dataclass(frozen=True)
class Terminals:
    """Each `share` of a `customer` goes through the terminal at a `site`. Sites are customers."""

    sites: Ints
    """Sorted, and with any terminal that has no share."""
    site: Ints
    customer: Ints
    share: Floats
    bound: int | None = None
    """No cover of the same customers has fewer terminals."""

    @classmethod
    def none(cls, bound: int | None = None) -> "Terminals":
        nothing = np.empty(0, np.int64)
        return cls(nothing, nothing, nothing, np.empty(0), bound)

    @classmethod
    def from_frames(cls, case: Case, sites: pl.Series, shares: pl.DataFrame) -> "Terminals":
        ids = case.customers["id"]
        shares = shares.filter(pl.col("share") > 0)
        return cls(
            sites=np.unique(rows_of(sites, ids)),
            site=rows_of(shares["site"], ids),
            customer=rows_of(shares["customer"], ids),
            share=shares["share"].to_numpy(),
        )

    def frame(self, case: Case) -> pl.DataFrame:
        ids = case.customers["id"]
        return pl.DataFrame(
            {
                "site": ids.gather(self.site),
                "customer": ids.gather(self.customer),
                "share": self.share,
            }
        )

    def serving(self, volume: Floats, keep_idle: bool = False) -> "Terminals":
        """Without the shares of customers that have no volume, or the terminals left idle."""
        kept = volume[self.customer] > 0
        sites = self.sites if keep_idle else np.unique(self.site[kept])
        return Terminals(sites, self.site[kept], self.customer[kept], self.share[kept])

    def reaching(self, customers: Ints) -> "Terminals":
        """With a terminal at its own site for each of these customers that has none."""
        new = np.setdiff1d(customers, self.customer)
        return Terminals(
            sites=np.union1d(self.sites, new),
            site=np.append(self.site, new),
            customer=np.append(self.customer, new),
            share=np.append(self.share, np.ones(len(new))),
        )

    def loads(self, volume: Floats) -> Floats:
        """The parcels at each site, given each customer's."""
        return totals(self.site, volume[self.customer] * self.share, len(volume))

    def last_mile_km(self, case: Case) -> Floats:
        """By share."""
        return road_km(case, "customers", self.site, "customers", self.customer)

    def last_mile_parcel_km(self, case: Case, volume: Floats) -> float:
        return float((volume[self.customer] * self.share) @ self.last_mile_km(case))
