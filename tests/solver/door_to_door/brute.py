"""Every design for the hamlet, ten parcels at a time, priced by the figures worked out for it.

All its lots, loads and limits are whole tens. Two ways are left out: by H as a station, which
costs more for each parcel than going direct; and train a1 with b2, for which a2 would do as well.
"""

from itertools import product

import numpy as np

LOT, PICKUP = 100, 20
DIRECT, THROUGH_T, THROUGH_K = 2.16, 1.135 + 0.1, 0.2
ON_THE_METRO = 0.02 + 0.06 + 0.04 + 6.5 * 0.004


def _splits(ways):
    """Of a lot: split × terminal (T, K) × way (truck, second trains, first trains)."""
    to_t, to_k = (
        [
            (*split, 0)[:3]
            for split in product(range(0, most + 1, 10), repeat=ways)
            if sum(split) <= most
        ]
        for most in (LOT, PICKUP)
    )
    return np.array([(t, k) for t, k in product(to_t, to_k) if sum(t) + sum(k) <= LOT], np.int16)


def every_day():
    """The early and the late lot together, which is too late for the first trains."""
    days = (_splits(3)[:, None] + _splits(2)).reshape(-1, 6)
    codes = np.unique(np.ravel_multi_index(days.T // 10, [21] * 6))
    return 10.0 * np.array(np.unravel_index(codes, [21] * 6)).reshape(2, 3, -1)


def least_totals(days, settings):
    """By road, and with the metro. `settings` has each of the overrides that are read here."""

    def shuttle(parcels, load, trip_cost):
        return (parcels > 0) * np.maximum(1, parcels / load) * trip_cost

    (at_t, at_k), on_trains = days.sum(1), days.sum(0)[1:]
    by_metro, cage = on_trains.sum(0), settings["trains.cage_parcels"]
    truck_km = settings["truck.cost_per_km"]
    total = (
        DIRECT * (2 * LOT - at_t - at_k)
        + THROUGH_T * at_t
        + THROUGH_K * at_k
        + ON_THE_METRO * by_metro
        + settings["terminals.fixed_cost"] * (at_t > 0)
        + 5 * (at_k > 0)
        + (10 + 21 + settings["hubs.fixed_cost"]) * (by_metro > 0)
        + 2 * settings["trains.fixed_cost"] * (on_trains > 0).sum(0)
        + shuttle(days[0, 0], 100, 15 * truck_km + 21)
        + shuttle(days[1, 0], 100, 24 * truck_km + 30)
        + shuttle(by_metro, 100, 2 * truck_km + 8)
        + shuttle(days[1, 1:].sum(0), 10, 4.5 + 0.6 * settings["feeder.cost_per_hour"])
    )
    fits = (
        (at_t <= settings["terminals.capacity"])
        & (at_k <= settings["lockers.capacity"])
        & (by_metro <= settings["hubs.capacity"])
        & (np.ceil(on_trains / cage) * cage <= settings["trains.capacity"]).all(0)
    )
    return total[fits & (by_metro == 0)].min(), total[fits].min()
