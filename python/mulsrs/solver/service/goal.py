"""What the optimal service is asked for, and what is on offer."""

import math
from dataclasses import dataclass

import numpy as np

from mulsrs.solver.arrays import Flags, Floats
from mulsrs.solver.instance import (
    Instance,
    Solution,
)


@dataclass(frozen=True)
class Goal:
    eligible: Flags
    min_relief: float
    max_terminals: int


@dataclass(frozen=True)
class Offer:
    """A draft that fits, with its figures."""

    draft: Solution
    system_cost: float
    relief: float

    def standing(self, goal: Goal) -> tuple[float, float]:
        """Lower is better: first the relief that is missing, then the cost."""
        if len(self.draft.terminals.sites) > goal.max_terminals:
            return math.inf, math.inf
        return max(goal.min_relief - self.relief, 0.0), self.system_cost


@dataclass(frozen=True)
class Prices:
    """What one more unit of each limit would save: of relief per parcel-km, of the others per parcel."""

    relief: float
    intake: Floats
    tolls: Floats
    station: Floats

    def toward(self, other: "Prices", stride: float) -> "Prices":
        mine, theirs = vars(self), vars(other)
        return Prices(**{name: mine[name] + stride * (theirs[name] - mine[name]) for name in mine})

    def km_price(self, city: Instance) -> float:
        return city.case.settings.costs.road_per_parcel_km + self.relief

    def fares(self, city: Instance, hubs: Flags) -> Floats:
        """Station × depot: a parcel's price by rail, with what it takes of intake and capacities."""
        return np.asarray(
            city.railway.prices(hubs, self.tolls) + self.intake[city.railway.depot_line]
        )


def dearest_relief(city: Instance) -> float:
    """The price of a missing parcel-km of relief: far more than carrying a parcel a km could cost."""
    costs, fixed = (
        city.case.settings.costs,
        city.stations.fixed_cost.sum() + city.hubs.fixed_cost.sum(),
    )
    per_km = (
        costs.road_per_parcel_km
        + costs.rail_per_parcel_km
        + fixed / max(city.parcels @ city.direct_km, 1e-9)
    )
    return 100 * float(per_km) or 1.0
