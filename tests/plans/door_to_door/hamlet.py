"""A door-to-door case of one pair, and two designs for it, small enough to price by hand.

    D(0) · A(1) ══ H(4) ══ X(7.5), with terminal T · · · C(12), with lockers K

Each way has these figures:

    direct     stem 14 km, 100 parcels a round: 0.78 km and 0.069 h a parcel, 2.16 EUR
    last mile  stem 8.5 km, 20 parcels a round: 1.35 km and 0.1 h a parcel, 1.135 EUR; 94.5 min
    truck      to A: 2 km and 16 min a trip, 12 EUR; to T: 15 km and 0.7 h, 51 EUR
    feeder     X to K: 9 km and 0.6 h a trip, 10.50 EUR
"""

from dataclasses import replace
from functools import cache
from pathlib import Path

import polars as pl

import mulsrs
from mulsrs.api.plan import as_plan
from mulsrs.plans import Leg
from mulsrs.plans.door_to_door import FLOWS, Consignment, Design, Entry, Ride, build_plan

FROZEN = Path(__file__).parents[1] / "format-2"
CASE = FROZEN / "case"
EARLY, LATE = 480.0, 660.25
LEGS = (Leg("1", ("A", "H")), Leg("2", ("H", "X")))


_load = cache(mulsrs.load)


def flows(*rows):
    return pl.DataFrame([("D", "C", *row) for row in rows], FLOWS, orient="row")


WITH_METRO = Design(
    entries=(Entry("D", "A", "1"),),
    stations=("X",),
    hubs=("H",),
    terminals=("T", "K"),
    consignments=tuple(
        Consignment("D", LEGS, (Ride(f"a{n}", 0, 0, 1), Ride(f"b{n}", 0, 0, 1))) for n in (1, 2)
    ),
    flows=flows(
        (EARLY, "T", 80, 0), (EARLY, "K", 20, 0), (LATE, "T", 50, 1), (LATE, "T", 30, None)
    ),
)
BY_ROAD = Design(terminals=("T",), flows=flows((EARLY, "T", 100, None), (LATE, "T", 100, None)))
DEAR_TRUCKS = {"truck.cost_per_km": 12}
"""By road then costs 689, and with the metro 628.70."""


def plan(overrides=None, *, with_metro=WITH_METRO, by_road=BY_ROAD, case=CASE, **findings):
    loaded = _load(case).with_overrides(overrides) if overrides else _load(case)
    return as_plan(build_plan(loaded, with_metro, by_road, **findings))


def without_trains(folder):
    """A copy of the case in this folder, and the design with the metro for it."""
    for file in CASE.iterdir():
        if file.name != "trains.csv":
            (folder / file.name).write_text(file.read_text().replace("capacity = 120\n", ""))
    consignments = tuple(replace(one, rides=()) for one in WITH_METRO.consignments)
    return {"case": folder, "with_metro": replace(WITH_METRO, consignments=consignments)}
