"""What in a case may make its door-to-door figures mislead."""

from dataclasses import dataclass

import numpy as np

from mulsrs.case import Case, price, road_km, rounds, rows_of
from mulsrs.words import counted, percent

_DEAR_FROM = 10  # times the median price of a direct parcel
_NOTABLE_SHARE = 0.1
_NO_TRUCKS = (
    "No truck may go to any terminal, so by road every parcel goes direct. "
    "The verdict rests on that ban."
)


@dataclass(frozen=True, kw_only=True)
class DearPairs:
    """Those for which going direct is over `times` as dear as usual."""

    times: int
    count: int
    share_of_parcels: float
    share_of_cost: float
    """Of sending all direct."""


def case_caveats(case: Case) -> list[str]:
    caveats = [] if case.terminals["by_truck"].any() else [_NO_TRUCKS]
    if dear := dear_pairs(case):
        caveats.append(
            f"Going direct is over {dear.times} times as dear as usual for "
            f"{counted(dear.count, 'pair')}: {percent(dear.share_of_parcels)} of the parcels make "
            f"{percent(dear.share_of_cost)} of the cost of sending all direct. The way there and "
            "back may leave their rounds time for few doors. Check their windows and the shift."
        )
    return caveats


def dear_pairs(case: Case) -> DearPairs | None:
    """A window or shift that leaves a round time for a door or two can make most of every total."""
    depots = rows_of(case.demand["depot"], case.depots["id"])
    customers = rows_of(case.demand["customer"], case.customers["id"])
    km = road_km(case, "depots", depots, "customers", customers)
    prices = price(case, "direct", rounds(case, "direct", np.arange(len(km)), km))
    if not prices.any():
        return None
    parcels = case.demand["parcels"].to_numpy()
    is_dear = prices > _DEAR_FROM * np.median(prices)
    share = float((prices * parcels)[is_dear].sum() / (prices * parcels).sum())
    if share < _NOTABLE_SHARE:
        return None
    return DearPairs(
        times=_DEAR_FROM,
        count=int(is_dear.sum()),
        share_of_parcels=float(parcels[is_dear].sum() / parcels.sum()),
        share_of_cost=share,
    )
