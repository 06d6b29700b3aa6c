"""Stage 1: E-TOPSIS ranks the pairs, and each line admits them in that order up to its intake."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mulsrs.solver.admission import ADMITTED, Limits
from mulsrs.solver.arrays import Flags, Floats, Ints
from mulsrs.solver.city import City

_CUSTOMERS_AT_ONCE = 2000


@dataclass
class Selection:
    """Which pairs are served, and why the others are not. Later stages revise it."""

    closeness: Floats
    """NaN for a pair that is not eligible."""
    reason: NDArray[np.object_]
    """Empty for a served pair."""
    ranking: Ints
    weights: tuple[float, ...] = ()
    shed_by: set[str] = field(default_factory=set)

    @property
    def served(self) -> Flags:
        return np.asarray(self.reason == "")

    def ranked(self, among: Flags) -> Ints:
        return self.ranking[among[self.ranking]]

    def frame(self, city: City) -> pl.DataFrame:
        return city.case.demand.select("depot", "customer").with_columns(
            closeness=pl.Series(self.closeness, nan_to_null=True),
            served=pl.Series(self.served),
            reason=pl.Series([reason or None for reason in self.reason], dtype=pl.String),
        )

    @classmethod
    def from_frame(cls, city: City, pairs: pl.DataFrame) -> "Selection":
        """From a frame in the order of the case's demand."""
        closeness = pairs["closeness"].to_numpy()
        reason = np.where(pairs["served"].to_numpy(), "", pairs["reason"].to_numpy()).astype(object)
        return cls(closeness, reason, _ranking(city, closeness))


def screen(city: City) -> Selection:
    exit_km, rail_km = _exits(city)
    settings = city.case.settings
    too_near = (city.direct_km < settings.screening.min_road_km) | np.isfinite(exit_km) & (
        exit_km >= city.direct_km
    )
    eligible = ~too_near & _within_reach(city, exit_km)
    closeness = np.full(len(eligible), np.nan)
    closeness[eligible], weights = topsis(
        _indicators(city, eligible, exit_km, rail_km), settings.screening.efficacy
    )
    reason = np.where(eligible, "intake", np.where(too_near, "too_near", "unreachable")).astype(
        object
    )
    selection = Selection(closeness, reason, _ranking(city, closeness), weights)
    admit(city, selection)
    return selection


def admit(city: City, selection: Selection) -> None:
    """Fills each line's intake afresh, from the pairs that are served or wait for it."""
    offered = selection.ranked(selection.served | (selection.reason == "intake"))
    selection.reason[offered] = np.where(
        Limits.of_intake(city).admit(offered) == ADMITTED, "", "intake"
    )


def reachable(city: City) -> Flags:
    """The pairs that have an exit near enough."""
    return _within_reach(city, _exits(city)[0])


def _within_reach(city: City, exit_km: Floats) -> Flags:
    return (
        np.isfinite(exit_km) if city.networked else exit_km <= city.case.settings.stations.reach_km
    )


def _exits(city: City) -> tuple[Floats, Floats]:
    """Each pair's road km from its exit and rail km to it; the first is infinite where it has none."""
    by_id = city.case.stations["id"].arg_sort().to_numpy()
    rail_km = city.metro.rail_km(city.hubs.may_open)[by_id]
    groups, group_of = np.unique(
        np.isfinite(rail_km) & city.stations.may_open[by_id, None], axis=1, return_inverse=True
    )
    count = city.case.customers.height
    exit_of, road_km = (
        np.zeros((groups.shape[1], count), np.int64),
        np.zeros((groups.shape[1], count)),
    )
    for first in range(0, count, _CUSTOMERS_AT_ONCE):
        customers = np.arange(first, min(first + _CUSTOMERS_AT_ONCE, count))
        km = city.station_km(customers)[by_id]
        for group, usable in enumerate(groups.T):
            offered = np.where(usable[:, None], km, np.inf)
            exit_of[group, customers], road_km[group, customers] = (
                offered.argmin(axis=0),
                offered.min(axis=0),
            )
    of_pair = group_of.ravel()[city.depot], city.customer
    return road_km[of_pair], rail_km[exit_of[of_pair], city.depot]


def _indicators(city: City, eligible: Flags, exit_km: Floats, rail_km: Floats) -> Floats:
    """Singularity, accessibility and priority, one row for each eligible pair."""
    demand, settings = city.case.demand, city.case.settings.screening
    direct_km, parcels = city.direct_km[eligible], city.parcels[eligible]
    congestion = city.case.customers["congestion"].to_numpy()[city.customer[eligible]]
    road_hours_saved = (direct_km - exit_km[eligible]) * congestion / settings.road_kmh
    hours_saved = road_hours_saved - rail_km[eligible] / settings.rail_kmh
    window = pl.col("window_h")
    urgency = demand.select(
        ((window.max() - window) / (window.max() - window.min())).fill_nan(1).fill_null(1)
    )
    value = (
        demand["profit"].to_numpy() * urgency.to_series().to_numpy() ** settings.time_sensitivity
    )
    return np.column_stack(
        [
            direct_km * parcels**settings.volume_exponent,
            60 * hours_saved / direct_km,
            parcels * value[eligible],
        ]
    )


def topsis(indicators: Floats, efficacy: float) -> tuple[Floats, tuple[float, ...]]:
    """Each row's closeness to the ideal, and the entropy weight of each column."""
    count, weights = len(indicators), np.zeros(indicators.shape[1])
    if count > 1:
        spread = np.ptp(indicators, axis=0)
        varies = spread > 1e-12 * np.abs(indicators).max(axis=0)
        scaled = (
            efficacy * (indicators - indicators.min(axis=0)) / np.where(varies, spread, np.inf)
            + 1
            - efficacy
        )
        p = scaled[:, varies] / scaled[:, varies].sum(axis=0)
        entropy = -(p * np.log(np.where(p > 0, p, 1))).sum(axis=0) / np.log(count)
        weights[varies] = np.maximum(1 - entropy, 0) * (efficacy > 0)
    if not weights.any():
        return np.ones(count), tuple(weights.tolist())
    weights /= weights.sum()
    weighted = scaled * weights
    to_worst, to_best = (
        np.linalg.norm(weighted - end, axis=1)
        for end in (weighted.min(axis=0), weighted.max(axis=0))
    )
    return to_worst / (to_worst + to_best), tuple(weights.tolist())


def _ranking(city: City, closeness: Floats) -> Ints:
    """All pairs, the closest first; ties go by depot id, then customer id."""
    keys = city.case.demand.select(
        pl.Series("rank", -np.nan_to_num(closeness, nan=-1.0)), "depot", "customer"
    )
    return keys.select(pl.arg_sort_by(keys.columns)).to_series().to_numpy().astype(np.int64)
