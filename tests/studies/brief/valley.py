"""A synthetic town on one line. Its two districts stop paying at different prices.

D · a ══════ b (large district) ══════ c (small district)
"""

from functools import cache

import mulsrs

OPEN_TO_TRUCKS = {"terminals.by_truck": True}
THIN_MARGIN = {"stations.fixed_cost": 420}

_VAN = {"cost_per_km": 0.4, "cost_per_hour": 24, "parcels_per_vehicle": 120, "parcel_min": 1}
_VEHICLES = {
    "direct": _VAN,
    "feeder": _VAN,
    "truck": {"cost_per_km": 0.5, "cost_per_hour": 40, "parcels_per_vehicle": 1000},
    "last_mile": {**_VAN, "cost_per_km": 0.05, "cost_per_hour": 20, "parcels_per_vehicle": 40},
}
_SETTINGS = {
    "format": 2,
    "scenario": "door-to-door",
    "costs.rail_per_parcel_km": 0.002,
    "depots.access": "road",
    "depots.fixed_cost": 100,
    "stations.fixed_cost": 150,
    "terminals.fixed_cost": 50,
    "terminals.by_truck": False,
    "trains.capacity": 900,
    "trains.cage_parcels": 50,
    "trains.fixed_cost": 20,
    "trains.ready": "09:00",
    **{f"{name}.{key}": value for name, one in _VEHICLES.items() for key, value in one.items()},
}


@cache
def valley(name="Valley", place="{}"):
    """`place` turns an id into a name."""

    def places(**x_km):
        names = [place.format(id) for id in x_km]
        return {
            "id": list(x_km),
            "name": names,
            "x_km": list(x_km.values()),
            "y_km": [0] * len(x_km),
        }

    calls = [
        (f"t{hour}", "L", station, f"{hour}:{minute:02}")
        for hour in (10, 11, 12)
        for station, minute in zip("abc", (0, 25, 40), strict=True)
    ]
    columns = ("train", "line", "station", "time")
    return mulsrs.Case.from_frames(
        name=name,
        currency="EUR",
        stations=places(a=1, b=15, c=24),
        links={"line": ["L", "L"], "from": ["a", "b"], "to": ["b", "c"]},
        depots=places(D=0),
        customers=places(large=15.5, small=24.5),
        demand={"depot": ["D", "D"], "customer": ["large", "small"], "parcels": [1800, 600]},
        trains=dict(zip(columns, map(list, zip(*calls, strict=True)), strict=True)),
        settings=_SETTINGS,
    )
