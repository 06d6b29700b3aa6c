"""What in a case may make its door-to-door figures mislead."""

import numpy as np

from mulsrs.case import Case, price, road_km, rounds, rows_of
from mulsrs.words import counted, percent

_DEAR_FROM = 10  # times the median price of a direct parcel
_NOTABLE_SHARE = 0.1
_NO_TRUCKS = (
    "No truck may go to any terminal, so by road every parcel goes direct. "
    "The verdict rests on that ban."
)


def case_caveats(case: Case) -> list[str]:
    return [*([] if case.terminals["by_truck"].any() else [_NO_TRUCKS]), *_dear_pairs(case)]


def _dear_pairs(case: Case) -> list[str]:
    """A window that leaves a round time for a door or two can make most of every total."""
    depots = rows_of(case.demand["depot"], case.depots["id"])
    customers = rows_of(case.demand["customer"], case.customers["id"])
    km = road_km(case, "depots", depots, "customers", customers)
    prices = price(case, "direct", rounds(case, "direct", np.arange(len(km)), km))
    if not prices.any():
        return []
    parcels = case.demand["parcels"].to_numpy()
    is_dear = prices > _DEAR_FROM * np.median(prices)
    share = float((prices * parcels)[is_dear].sum() / (prices * parcels).sum())
    if share < _NOTABLE_SHARE:
        return []
    return [
        f"Going direct is over {_DEAR_FROM} times as dear as usual for "
        f"{counted(int(is_dear.sum()), 'pair')}: {percent(parcels[is_dear].sum() / parcels.sum())} "
        f"of the parcels make {percent(share)} of the cost of sending all direct. The way there "
        "and back may leave their rounds time for few doors. Check their windows and the shift."
    ]
