"""Which pairs are served, and why the others are not."""

from dataclasses import dataclass, field, replace
from enum import StrEnum

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.case import Case
from mulsrs.model import Flags, Floats, Ints


class Reason(StrEnum):
    SERVED = ""
    TOO_NEAR = "too_near"
    UNREACHABLE = "unreachable"
    INTAKE = "intake"
    CAPACITY = "capacity"
    NOT_WORTH_IT = "not_worth_it"


@dataclass
class Selection:
    """By pair. The screening makes it, and the feedback revises it."""

    closeness: Floats
    """NaN for a pair that is not eligible."""
    reason: NDArray[np.object_]
    ranking: Ints
    weights: tuple[float, ...] = ()
    shed_by: set[str] = field(default_factory=set)
    """The limits that made pairs be shed, in words."""
    indicators: Floats | None = None
    """Pair × indicator, before scaling, if this run screened them. NaN where closeness is."""

    @classmethod
    def from_frame(cls, case: Case, pairs: pl.DataFrame) -> "Selection":
        """From a frame in the order of the case's demand."""
        closeness = pairs["closeness"].to_numpy()
        reason = pairs["reason"].to_numpy().astype(object)
        reason[pairs["served"].to_numpy()] = Reason.SERVED
        return cls(closeness, reason, rank_pairs(case, closeness))

    def frame(self, case: Case) -> pl.DataFrame:
        reasons = [str(reason) or None for reason in self.reason]
        return case.demand.select("depot", "customer").with_columns(
            closeness=pl.Series(self.closeness, nan_to_null=True),
            served=pl.Series(self.served),
            reason=pl.Series(reasons, dtype=pl.String),
        )

    def copy(self) -> "Selection":
        return replace(self, reason=self.reason.copy(), shed_by=self.shed_by.copy())

    def has_reason(self, reason: Reason) -> Flags:
        return np.asarray(self.reason == reason.value)

    @property
    def served(self) -> Flags:
        return self.has_reason(Reason.SERVED)

    @property
    def offered(self) -> Flags:
        """The pairs that are served or wait for intake. After the screening: the eligible ones."""
        return self.served | self.has_reason(Reason.INTAKE)

    def ranked(self, among: Flags) -> Ints:
        """These pairs, the closest first."""
        return self.ranking[among[self.ranking]]


def rank_pairs(case: Case, closeness: Floats) -> Ints:
    """All pairs, the closest first; ties go by depot id, then customer id."""
    distance = pl.Series("distance", -np.nan_to_num(closeness, nan=-1.0))
    keys = case.demand.select(distance, "depot", "customer")
    return keys.select(pl.arg_sort_by(keys.columns)).to_series().to_numpy().astype(np.int64)
